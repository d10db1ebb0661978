"""Compiling for `pawl.re`, with the errors and warnings of `re`.

Pawl parses every pattern. One that it refuses, or that may deserve a warning, is also shown to the
interpreter's own parser, so that the wording and the position are those of the running version.
"""

import re
import warnings
from re import _parser  # type: ignore[attr-defined]
from typing import Any

from ._errors import LimitError, PatternError
from ._limits import Limits
from ._native import Match, Pattern
from ._python import as_text, build, helper
from ._recipe import Recipe, letters_of

TEMPLATE, DEBUG = 1, 128

# `re` nests as deeply as the interpreter's recursion limit lets it.
_LIMITS = Limits(nesting=1000)
# The interpreter's parser takes quadratic time on some patterns.
_LONGEST_SHOWN = 50_000

# What may be a set operation, which `re` warns of, or a look-behind that is too long for it.
_SUSPECT = helper(r"\[\[|\[\^?\]?(?:\\.|[^\\\]])*?(?:--|&&|~~|\|\|)|\(\?<[=!].*\d{4}\}")
_NAME = helper(r"\\.|(\(\?(?:P<|P=|\())([^>)]*)")


def compile(pattern: str | bytes, flags: int) -> Pattern[Any]:
    """Compiles a pattern. Warnings count on two frames between this and the user's code."""
    letters = letters_of(flags, "python") if flags else ""
    recipe = Recipe(isinstance(pattern, str), pattern, letters, "python", _LIMITS, re_flags=flags)
    text, parsed = as_text(pattern), None
    if flags & TEMPLATE and hasattr(re, "TEMPLATE"):
        message = "The re.TEMPLATE/re.T flag is deprecated, and has no effect."
        warnings.warn(message, DeprecationWarning, stacklevel=4)
    if len(text) <= _LONGEST_SHOWN and _SUSPECT.search(text):
        parsed = _parser.parse(pattern, flags & ~DEBUG)
        _check_look_behinds(parsed)
    try:
        return build(recipe, text, flags)
    except PatternError as refusal:
        if isinstance(refusal, LimitError) or len(text) > _LONGEST_SHOWN:
            raise
    _check_look_behinds(parsed or _parser.parse(pattern, flags & ~DEBUG))
    return _build_deprecated(recipe, text, flags)


def _check_look_behinds(parsed: Any) -> None:
    """Raises the errors that `re` finds only after parsing."""
    pending = [parsed]
    while pending:
        item = pending.pop()
        match item:
            case (_parser.ASSERT | _parser.ASSERT_NOT, (-1, _parser.SubPattern() as body)):
                least, most = body.getwidth()
                if least >= 1 << 32:
                    raise re.error("looks too much behind")
                if least != most:
                    raise re.error("look-behind requires fixed-width pattern")
        if isinstance(item, (tuple, list, _parser.SubPattern)):
            pending.extend(item)


def _build_deprecated(recipe: Recipe, text: str, flags: int) -> Pattern[Any]:
    """Compiles what only Python 3.11 accepts: `(?( +1 )`, and names outside ASCII in `bytes`."""
    real_names: dict[str, str] = {}

    def respell(item: Match[str]) -> str:
        opener, name = item.groups()
        if opener and name.isidentifier() and not name.isascii() and not recipe.is_text:
            alias = "_" + name.encode().hex()
            real_names[alias] = name
            return opener + alias
        if opener == "(?(" and not name.isidentifier():
            try:
                return f"{opener}{int(name)}"
            except ValueError:
                pass  # It is in a class or a comment.
        return item[0]

    return build(recipe, _NAME.sub(respell, text), flags, real_names)
