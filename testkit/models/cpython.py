"""Answers batch requests with CPython's own `re`, as a model for the python dialect."""

import itertools
import json
import re
import sys
import warnings
from typing import Any


def answer(request: dict[str, Any]) -> dict[str, Any]:
    is_bytes = "never_utf" in request.get("options", [])

    def text(field: str) -> Any:
        return request[field].encode() if is_bytes else request[field]

    try:
        flags = sum({getattr(re, letter.upper()) for letter in request.get("flags", "")})
        pattern = re.compile(text("pattern"), flags)
    except (re.error, ValueError, OverflowError, DeprecationWarning):
        return {"error": {"kind": "pattern"}}
    subject = text("subject")

    def offset(index: int) -> int:
        return index if is_bytes else len(subject[:index].encode())

    def groups(match: re.Match[Any]) -> list[list[int] | None]:
        return [[offset(start), offset(end)] if start >= 0 else None for start, end in match.regs]

    try:
        if "replace" in request:
            replaced = pattern.sub(text("replace"), subject, count=0 if request.get("all") else 1)
            return {"replaced": replaced.decode() if is_bytes else replaced}
        found = itertools.islice(pattern.finditer(subject), None if request.get("all") else 1)
        return {"matches": [{"groups": groups(match)} for match in found]}
    except (re.error, IndexError, DeprecationWarning):
        return {"error": {"kind": "replacement"}}
    except (SystemError, UnicodeDecodeError):
        return {"error": {"kind": "engine"}}


if __name__ == "__main__":
    if sys.version_info[:2] != (3, 11):
        sys.exit(f"CPython 3.11 is needed, not {sys.version}")
    warnings.simplefilter("ignore")
    # What 3.11 deprecates, 3.12 refuses.
    warnings.simplefilter("error", DeprecationWarning)
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)
