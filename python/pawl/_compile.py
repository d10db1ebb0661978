"""`pawl.compile`."""

import functools
from typing import Any, AnyStr, Literal

from . import _native, _python
from ._limits import DEFAULT, Limits
from ._native import Pattern
from ._recipe import LETTERS, Recipe, flags_of, letters_of

Dialect = Literal["pcre2", "pcre1", "perl", "ecmascript", "oniguruma", "python"]


def compile(
    pattern: AnyStr,
    flags: int | str = 0,
    *,
    dialect: Dialect = "pcre2",
    limits: Limits | None = None,
    timeout: float | None = None,
    require_linear: bool = False,
) -> Pattern[AnyStr]:
    """Compiles a pattern, whose methods are those of `re.Pattern`.

    `flags` are those of `re`, or the dialect's letters. `limits` cap compiling and each call: give
    `Limits.untrusted()` for a stranger's pattern. `timeout` is the most seconds for compiling, for
    each call, and for each step of an iterator. `require_linear` refuses a pattern whose
    `guarantee` would not be "linear".

    Raises `PatternError`. The pattern's methods raise `LimitError`, of which `Timeout` is a kind.
    """
    return from_recipe(recipe_of(pattern, flags, dialect, limits, timeout, require_linear))


def recipe_of(
    pattern: str | bytes,
    flags: int | str,
    dialect: str,
    limits: Limits | None,
    timeout: float | None,
    require_linear: bool,
) -> Recipe:
    """Checks the arguments of `compile`."""
    if not isinstance(pattern, (str, bytes)):
        raise TypeError(f"a pattern must be str or bytes, not {type(pattern).__name__}")
    if not isinstance(limits, Limits | None):
        raise TypeError(f"limits must be a pawl.Limits, not {type(limits).__name__}")
    if not isinstance(flags, (int, str)):
        raise TypeError(f"flags must be those of re or letters, not {type(flags).__name__}")
    if isinstance(flags, int) and int(flags) & ~sum(LETTERS.values()):
        raise ValueError(f"unknown flags in {flags!r}")
    letters = flags if isinstance(flags, str) else letters_of(flags, dialect)
    options = (limits or DEFAULT, checked_timeout(timeout), bool(require_linear))
    return Recipe(isinstance(pattern, str), pattern, letters, dialect, *options)


def checked_timeout(timeout: float | None) -> float | None:
    if timeout is not None and not timeout > 0:
        raise ValueError(f"timeout must be a positive number of seconds or None, not {timeout!r}")
    return None if timeout is None else float(timeout)


def build(recipe: Recipe) -> Pattern[Any]:
    pattern, flags = recipe.pattern, flags_of(recipe.letters, recipe.dialect)
    if recipe.dialect == "python":
        return _python.build(recipe, _python.as_text(pattern), flags)
    source = pattern if isinstance(pattern, bytes) else str.encode(pattern, errors="surrogatepass")
    return _native.compile(recipe, source, flags)


# Small, since each of a stranger's patterns may hold megabytes of automata.
from_recipe = functools.lru_cache(maxsize=64)(build)
