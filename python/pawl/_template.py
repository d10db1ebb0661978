"""Templates are those of `re.sub` in every dialect, and the interpreter's own parser reads them."""

import functools
import sys
from re import _parser  # type: ignore[attr-defined]
from typing import Any

from ._native import Pattern, Template


@functools.lru_cache(maxsize=512, typed=True)
def parse(pattern: Pattern[Any], template: str | bytes) -> Template:
    """`template` for `pattern`. Warnings count on one frame between this and the user's code."""
    return Template(_parts(pattern, template), isinstance(template, str))


def _parts(pattern: Pattern[Any], template: str | bytes) -> list[str | bytes | int]:
    """Texts, and the numbers of groups."""
    if sys.version_info >= (3, 12):
        parts = _parser.parse_template(template, pattern)
    else:
        groups, parts = _parser.parse_template(template, pattern)
        for index, group in groups:
            parts[index] = group
    return [part for part in parts if isinstance(part, int) or part]
