#!/usr/bin/env python3
"""Times a set's stream beside Hyperscan's streaming mode, on the rules that Hyperscan accepts.

Both are fed the text in chunks of 4 KB, and say which rules match. A figure is the least CPU time of
three runs. Pawl's comes from the example `redact`.
"""

import argparse
import ctypes
import subprocess
import tempfile
import time
from pathlib import Path

CHUNK = 4096
SINGLE_MATCH = 8
STREAM_MODE = 2
Handle = ctypes.c_void_p
OnMatch = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_uint)


def is_accepted(hs: ctypes.CDLL, rule: bytes) -> bool:
    info, error = Handle(), Handle()
    return not hs.hs_expression_info(rule, 0, ctypes.byref(info), ctypes.byref(error))


def compile_accepted(hs: ctypes.CDLL, rules: list[bytes]) -> Handle:
    """Takes out of `rules` those that Hyperscan refuses."""

    class Error(ctypes.Structure):
        _fields_ = (("message", ctypes.c_char_p), ("rule", ctypes.c_int))

    rules[:] = [rule for rule in rules if is_accepted(hs, rule)]
    while True:
        database, error, count = Handle(), ctypes.POINTER(Error)(), len(rules)
        patterns = (ctypes.c_char_p * count)(*rules)
        flags = (ctypes.c_uint * count)(*[SINGLE_MATCH] * count)
        ids = (ctypes.c_uint * count)(*range(count))
        results = ctypes.byref(database), ctypes.byref(error)
        if not hs.hs_compile_multi(patterns, flags, ids, count, STREAM_MODE, None, *results):
            return database
        if error.contents.rule < 0:
            raise SystemExit(error.contents.message.decode())
        del rules[error.contents.rule]


def hyperscan(hs: ctypes.CDLL, database: Handle, text: bytes) -> tuple[int, float]:
    """How many rules match, and the seconds that it takes."""
    scratch, matched, times = Handle(), set[int](), []
    chunks = [text[at : at + CHUNK] for at in range(0, len(text), CHUNK)]
    hs.hs_alloc_scratch(database, ctypes.byref(scratch))

    def note(rule: int) -> int:
        matched.add(rule)
        return 0

    # The timed runs have no callback, which would be Python's time.
    for on_match in [OnMatch(note), *[None] * 3]:
        stream, began = Handle(), time.thread_time()
        hs.hs_open_stream(database, 0, ctypes.byref(stream))
        for chunk in chunks:
            hs.hs_scan_stream(stream, chunk, len(chunk), 0, scratch, on_match, None)
        hs.hs_close_stream(stream, scratch, on_match, None)
        times.append(time.thread_time() - began)
    return len(matched), min(times[1:])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path)
    parser.add_argument("rules", type=Path)
    parser.add_argument("--example", default="target/release/examples/redact")
    args = parser.parse_args()

    hs, rules = ctypes.CDLL("libhs.so.5"), args.rules.read_bytes().splitlines()
    database = compile_accepted(hs, rules)
    theirs, their_time = hyperscan(hs, database, args.text.read_bytes())
    with tempfile.NamedTemporaryFile() as accepted:
        accepted.write(b"\n".join(rules))
        accepted.flush()
        ours, our_time = subprocess.check_output([args.example, args.text, accepted.name]).split()
    print(f"{len(rules)} rules; {int(ours)} match for Pawl and {theirs} for Hyperscan")
    print(f"{float(our_time) * 1e3:.2f} ms against {their_time * 1e3:.2f} ms", end=": ")
    print(f"{float(our_time) / their_time:.2f}")


if __name__ == "__main__":
    main()
