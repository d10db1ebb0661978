"""A drop-in for `re`: `import pawl.re as re`.

Patterns without back references or conditions take linear time. The others run under a budget,
and raise `pawl.LimitError` when it is spent. A long search releases the GIL and heeds Ctrl-C.
"""

# mypy: no-warn-return-any

import re as _re
import warnings as _warnings
from collections.abc import Callable, Iterator, Sequence
from operator import index as _index
from re import (
    ASCII,
    DEBUG,
    DOTALL,
    IGNORECASE,
    LOCALE,
    MULTILINE,
    NOFLAG,
    UNICODE,
    VERBOSE,
    A,
    I,
    L,
    M,
    RegexFlag,
    S,
    U,
    X,
    error,
    escape,
)
from typing import TYPE_CHECKING, Any, AnyStr, TypeAlias

from . import _dropin, _native, _python, _template
from ._native import Match, Pattern

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

__all__ = [
    "ASCII",
    "DEBUG",
    "DOTALL",
    "IGNORECASE",
    "LOCALE",
    "MULTILINE",
    "NOFLAG",
    "UNICODE",
    "VERBOSE",
    "A",
    "I",
    "L",
    "M",
    "Match",
    "Pattern",
    "PatternError",
    "RegexFlag",
    "S",
    "U",
    "X",
    "compile",
    "error",
    "escape",
    "findall",
    "finditer",
    "fullmatch",
    "match",
    "purge",
    "search",
    "split",
    "sub",
    "subn",
    "template",
]

PatternError = error

_Source: TypeAlias = AnyStr | Pattern[AnyStr] | _re.Pattern[AnyStr]
_Subject: TypeAlias = "AnyStr | ReadableBuffer"
_Replacement: TypeAlias = AnyStr | Callable[[Match[AnyStr]], AnyStr]

_MOST_CACHED = 512
_cache: dict[tuple[type, object, int], Pattern[Any]] = {}


def __getattr__(name: str) -> Any:
    """Whatever else the running version's `re` has, such as the parser that other tools borrow."""
    if name.startswith("__") and name != "__version__" or not hasattr(_re, name):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_re, name)


def compile(pattern: _Source[AnyStr], flags: int = 0) -> Pattern[AnyStr]:
    """Compiles a pattern. The last 512 are kept, also for the functions below."""
    return _compile(pattern, flags)


def search(
    pattern: _Source[AnyStr], string: "_Subject[AnyStr]", flags: int = 0
) -> Match[AnyStr] | None:
    """The first match anywhere in `string`, or None."""
    return _compile(pattern, flags).search(string)


def match(
    pattern: _Source[AnyStr], string: "_Subject[AnyStr]", flags: int = 0
) -> Match[AnyStr] | None:
    """The match at the start of `string`, or None."""
    return _compile(pattern, flags).match(string)


def fullmatch(
    pattern: _Source[AnyStr], string: "_Subject[AnyStr]", flags: int = 0
) -> Match[AnyStr] | None:
    """The match of all of `string`, or None."""
    return _compile(pattern, flags).fullmatch(string)


def findall(pattern: _Source[AnyStr], string: "_Subject[AnyStr]", flags: int = 0) -> list[Any]:
    """The text of every match: of its group if there is one, and a tuple if there are several."""
    return _compile(pattern, flags).findall(string)


def finditer(
    pattern: _Source[AnyStr], string: "_Subject[AnyStr]", flags: int = 0
) -> Iterator[Match[AnyStr]]:
    """An iterator over every match."""
    return _compile(pattern, flags).finditer(string)


def split(
    pattern: _Source[AnyStr], string: "_Subject[AnyStr]", maxsplit: int = 0, flags: int = 0
) -> list[AnyStr | Any]:
    """The text between the matches, with that of their groups. A `maxsplit` of 0 is no limit."""
    return _compile(pattern, flags).split(string, maxsplit)


def sub(
    pattern: _Source[AnyStr],
    repl: _Replacement[AnyStr],
    string: "_Subject[AnyStr]",
    count: int = 0,
    flags: int = 0,
) -> AnyStr:
    """`string` with its matches replaced by a template, or by what a function makes of each."""
    return _compile(pattern, flags).sub(repl, string, count)


def subn(
    pattern: _Source[AnyStr],
    repl: _Replacement[AnyStr],
    string: "_Subject[AnyStr]",
    count: int = 0,
    flags: int = 0,
) -> tuple[AnyStr, int]:
    """Like `sub`, with the number of replacements."""
    return _compile(pattern, flags).subn(repl, string, count)


def purge() -> None:
    """Forgets the patterns, templates and strings that are kept between calls."""
    _cache.clear()
    _template.parse.cache_clear()
    _native.forget_strings()


def template(pattern: _Source[AnyStr], flags: int = 0) -> Pattern[AnyStr]:
    """Deprecated: use `compile`."""
    message = "The re.template() function is deprecated. Use re.compile()."
    _warnings.warn(message, DeprecationWarning, stacklevel=2)
    with _warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        return _compile(pattern, flags | _dropin.TEMPLATE)


def _compile(pattern: object, flags: int) -> Any:
    compiled = _cache.get((type(pattern), pattern, flags))
    if compiled is not None:
        return compiled
    if isinstance(pattern, (str, bytes)):
        compiled = _dropin.compile(pattern, _index(flags))
    elif not isinstance(pattern, (Pattern, _re.Pattern)):
        raise TypeError("first argument must be string or compiled pattern")
    elif flags:
        raise ValueError("cannot process flags argument with a compiled pattern")
    elif isinstance(pattern, Pattern):
        return pattern
    else:
        compiled = _dropin.compile(pattern.pattern, pattern.flags)
    if compiled.flags & _dropin.DEBUG:
        print(compiled.explain())
        return compiled
    if len(_cache) >= _MOST_CACHED:
        try:
            del _cache[next(iter(_cache))]
        except (KeyError, RuntimeError, StopIteration):
            pass  # Another thread has changed it.
    _cache[type(pattern), pattern, flags] = compiled
    return compiled


class Scanner:
    """A lexer made of pairs of a pattern and an action, as `re.Scanner` is."""

    def __init__(self, lexicon: Sequence[tuple[Any, Any]], flags: int = 0) -> None:
        self.lexicon = lexicon
        self._actions: dict[int | None, Any] = {}
        group, branches = 1, []
        for phrase, action in lexicon:
            self._actions[group] = action
            group += 1 + compile(phrase, flags).groups
            branches.append(f"({_python.as_text(phrase)}" + ("\n)" if flags & VERBOSE else ")"))
        # As in `re`, classes are ASCII unless a flag says otherwise.
        flags |= 0 if flags & (UNICODE | LOCALE) else ASCII
        joined: Any = "|".join(branches)
        is_text = all(isinstance(phrase, str) for phrase, _ in lexicon)
        self.scanner: Pattern[Any] = compile(joined if is_text else joined.encode("latin-1"), flags)

    def scan(self, string: AnyStr) -> tuple[list[Any], AnyStr]:
        """What the actions made of the tokens, and the text from where no pattern matched."""
        tokens, end = [], 0
        for found in iter(self.scanner.scanner(string).match, None):
            if found.end() == end:
                break
            token, end = self._actions[found.lastindex], found.end()
            if callable(token):
                self.match = found
                token = token(self, found.group())
            if token is not None:
                tokens.append(token)
        return tokens, string[end:]
