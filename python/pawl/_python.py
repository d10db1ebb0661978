"""What the Python dialect needs besides Pawl's parser: surrogates, the locale and `flags`."""

import functools
import locale
from typing import Any

from . import _native
from ._native import Match, Pattern
from ._recipe import ASCII, LETTERS, LOCALE, UNICODE, VERBOSE, Recipe


def helper(pattern: str) -> Pattern[str]:
    """A pattern that reads patterns."""
    return _native.compile(Recipe(True, pattern, "s", "python"), pattern.encode(), 0)


_FLAGS_OR_COMMENT = r"\(\?([aiLmsux]+)\)|\(\?#(?:\\.|[^\\)])*\)"
_LEADING = helper(_FLAGS_OR_COMMENT)
_LEADING_IF_VERBOSE = helper(_FLAGS_OR_COMMENT + r"|[ \t-\r]+|#(?:\\.|[^\\\n])*")
_SURROGATE_OR_ESCAPE = helper(r"\\?([\ud800-\udfff])|\\.")
_SCOPED_LOCALE = helper(r"\(\?[aimsux]*L")


def as_text(pattern: str | bytes) -> str:
    return pattern if isinstance(pattern, str) else pattern.decode("latin-1")


def build(
    recipe: Recipe, text: str, flags: int, real_names: dict[str, str] | None = None
) -> Pattern[Any]:
    """Compiles `text`, which is the recipe's pattern or another spelling of it."""
    flags = _with_leading_flags(text, flags)
    if recipe.is_text:
        flags |= 0 if flags & ASCII else UNICODE
        return _native.compile(recipe, _encode(text), flags, real_names=real_names)
    source = text.encode("latin-1")
    if not flags & LOCALE and not _SCOPED_LOCALE.search(text):
        return _native.compile(recipe, source, flags, real_names=real_names)

    @functools.cache
    def in_encoding(encoding: str) -> object:
        return _native.compile(recipe, source, flags, code_page=_code_page(encoding))._groups

    def localize() -> object:
        return in_encoding(locale.getencoding())

    return _native.compile(recipe, source, flags, real_names=real_names, localize=localize)


def _with_leading_flags(text: str, flags: int) -> int:
    at = 0
    while item := (_LEADING_IF_VERBOSE if flags & VERBOSE else _LEADING).match(text, at):
        at = item.end()
        for letter in item[1] or "":
            flags |= LETTERS[letter]
    return flags


def _encode(text: str) -> bytes:
    """`text` in UTF-8, with an escape for each surrogate."""

    def escape(item: Match[str]) -> str:
        return f"\\u{ord(item[1]):04x}" if item[1] else item[0]

    try:
        return str.encode(text)
    except UnicodeEncodeError:
        return _SURROGATE_OR_ESCAPE.sub(escape, text).encode()


def _code_page(encoding: str) -> str:
    """The character of each byte, or U+FFFD where it is none by itself."""
    return "".join(bytes([byte]).decode(encoding, "replace")[:1] or "\ufffd" for byte in range(256))
