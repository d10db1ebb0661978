"""What `Pattern.explain` gives."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ._native import Pattern


@dataclass(frozen=True)
class Part:
    """A stretch of a pattern, and how it runs. `reason` is why it needs the backtracker."""

    text: str
    span: tuple[int, int]
    description: str
    reason: str | None


@dataclass(frozen=True)
class Explanation:
    """How a pattern runs. `str()` makes a report of it. The wording may change between versions.

    `parts` begins with the whole pattern. `stages` is what a search can go through, in order.
    """

    guarantee: str
    prefilter: str | None
    stages: tuple[str, ...]
    parts: tuple[Part, ...]

    def __str__(self) -> str:
        lines = [f"guarantee: {self.guarantee}", f"prefilter: {self.prefilter or 'none'}"]
        lines += [f"stage {number}: {stage}" for number, stage in enumerate(self.stages, 1)]
        lines += [f"{part.text}: {part.description}" for part in self.parts]
        return "\n".join(lines)


def assemble(
    pattern: Pattern[Any],
    source: bytes,
    prefilter: str | None,
    stages: list[str],
    parts: list[tuple[int, int, str, str | None]],
) -> Explanation:
    """Puts together what the native part gives, whose offsets are in the bytes of `source`."""
    encoding = "utf-8" if isinstance(pattern.pattern, str) else "latin-1"
    text, offsets = source.decode(encoding), {0: 0}
    cuts = sorted({0, *(offset for part in parts for offset in part[:2])})
    for before, cut in pairwise(cuts):
        offsets[cut] = offsets[before] + len(source[before:cut].decode(encoding, "ignore"))
    described = (
        Part(text[offsets[start] : offsets[end]], (offsets[start], offsets[end]), how, reason)
        for start, end, how, reason in parts
    )
    return Explanation(pattern.guarantee, prefilter, tuple(stages), tuple(described))
