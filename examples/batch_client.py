#!/usr/bin/env python3
"""Uses Pawl from Python, with `pawl batch` as a co-process.

cargo build --release
python3 examples/batch_client.py target/release/pawl
"""

import json
import subprocess
import sys
from typing import Any


class PawlError(Exception):
    """An error response. `kind` is "limit" where the answer is unknown, which is not "no match"."""

    def __init__(self, error: dict[str, Any]) -> None:
        super().__init__(error["message"])
        self.kind: str = error["kind"]


class Pawl:
    """A running `pawl batch`, which keeps compiled patterns from call to call."""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        if process.stdin is None or process.stdout is None:
            raise ValueError("the process needs pipes for its input and output")
        self._requests, self._responses = process.stdin, process.stdout

    def ask(self, pattern: str, subject: str, **fields: object) -> dict[str, Any]:
        """Sends one request, in Unicode mode and under the limits for a stranger's pattern."""
        request = {"pattern": pattern, "subject": subject, "options": ["utf", "ucp"]}
        self._requests.write(
            json.dumps({**request, "limits": "untrusted", **fields}).encode()
        )
        self._requests.write(b"\n")
        self._requests.flush()
        line = self._responses.readline()
        if not line:
            raise EOFError("pawl batch has ended")
        response: dict[str, Any] = json.loads(line)
        if "error" in response:
            raise PawlError(response["error"])
        return response

    def find_all(self, pattern: str, subject: str) -> list[str]:
        """The text of every match. Offsets count UTF-8 bytes, not Python's characters."""
        data = subject.encode()
        spans = (
            match["groups"][0]
            for match in self.ask(pattern, subject, all=True)["matches"]
        )
        return [data[start:end].decode(errors="replace") for start, end in spans]

    def replace_all(self, pattern: str, subject: str, template: str) -> str:
        """The subject with every match replaced."""
        return str(self.ask(pattern, subject, all=True, replace=template)["replaced"])


def main() -> None:
    """Shows two answers, a hostile pattern that is answered too, and two errors."""
    command = [sys.argv[1] if len(sys.argv) > 1 else "pawl", "batch"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as process:
        pawl = Pawl(process)
        print(pawl.find_all(r"(?<=€)\d+", "café €3, thé €12"))
        print(pawl.replace_all(r"\b(\w+) \1\b", "it is is done", "$1"))
        print(pawl.find_all(r"^(\w+\s?)*$", "word " * 100_000 + "!"))
        for pattern in ["a(b", r"^(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5$"]:
            try:
                print(pawl.find_all(pattern, "a" * 1001))
            except PawlError as error:
                print(f"{error.kind}: {error}")


if __name__ == "__main__":
    main()
