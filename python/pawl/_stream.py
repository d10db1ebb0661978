"""What a stream reports."""

from typing import AnyStr, Generic, NamedTuple


class StreamMatch(NamedTuple, Generic[AnyStr]):
    """A match in a stream. Offsets are in the whole text, and `rule` is 0 for a lone pattern."""

    rule: int
    start: int
    end: int
    text: AnyStr
    groups: tuple[AnyStr | None, ...]
