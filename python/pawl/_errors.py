"""The exceptions."""

import re


class PatternError(re.error):
    """A pattern is not valid. As for `re.error`, `msg`, `pattern` and `pos` say why and where."""

    __module__ = "pawl"


class LimitError(Exception):
    """A limit ran out, so the answer is not known. The pattern stays usable.

    `limit` is the name of a field of `Limits`, or "timeout". `rule` is the index of the rule of a
    set that ran out, and `row` that of the row of a column, where there is one.
    """

    __module__ = "pawl"

    def __init__(
        self, message: str, limit: str = "", rule: int | None = None, row: int | None = None
    ) -> None:
        super().__init__(message)
        self.limit, self.rule, self.row = limit, rule, row


class Timeout(LimitError, TimeoutError):
    """The pattern's timeout passed."""

    __module__ = "pawl"


class PatternLimitError(PatternError, LimitError):
    """A pattern is too long, too deeply nested or too costly to compile under its limits."""

    __module__ = "pawl"

    def __init__(
        self, msg: str, pattern: str | bytes | None = None, pos: int | None = None, limit: str = ""
    ) -> None:
        super().__init__(msg, pattern, pos)
        self.limit = limit
