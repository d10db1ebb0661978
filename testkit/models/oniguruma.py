"""Answers batch requests with the Oniguruma library named on the command line."""

import json
import sys
from ctypes import (
    CDLL,
    POINTER,
    Structure,
    addressof,
    byref,
    c_char_p,
    c_int,
    c_void_p,
    create_string_buffer,
)
from typing import Any

CAPTURE_GROUP = 1 << 8
FLAGS = {"i": 1, "x": 2, "m": 4, "I": 1 << 15, "W": 1 << 16, "D": 1 << 17, "S": 1 << 18, "P": 1 << 19}
MISMATCH = -1


class Region(Structure):
    _fields_ = [("allocated", c_int), ("count", c_int), ("starts", POINTER(c_int)), ("ends", POINTER(c_int))]


onig = CDLL(sys.argv[1])
onig.onig_version.restype = c_char_p
onig.onig_region_new.restype = POINTER(Region)
utf8 = c_void_p(addressof(c_int.in_dll(onig, "OnigEncodingUTF8")))
syntax = c_void_p.in_dll(onig, "OnigDefaultSyntax")
region = onig.onig_region_new()


def search(regex: c_void_p, subject: bytes, every: bool) -> dict[str, Any]:
    """The library has no iterator, so this steps over a character after an empty match, as Ruby does."""
    buffer = create_string_buffer(subject, len(subject) + 8)
    start, end = c_void_p(addressof(buffer)), c_void_p(addressof(buffer) + len(subject))
    matches: list[dict[str, Any]] = []
    at = 0
    while at <= len(subject) and (every or not matches):
        status = onig.onig_search(regex, start, end, c_void_p(addressof(buffer) + at), end, region, 0)
        if status == MISMATCH:
            break
        if status < 0 or len(matches) > len(subject) + 1:
            return {"error": {"kind": "limit"}}
        found = region.contents
        spans = [[found.starts[group], found.ends[group]] for group in range(found.count)]
        matches.append({"groups": [span if span[0] >= 0 else None for span in spans]})
        at = spans[0][1] + (spans[0][0] == spans[0][1])
        while at < len(subject) and subject[at] & 0xC0 == 0x80:
            at += 1
    return {"matches": matches}


def answer(request: dict[str, Any]) -> dict[str, Any]:
    pattern = request["pattern"].encode()
    buffer, regex = create_string_buffer(pattern), c_void_p()
    options = CAPTURE_GROUP | sum({FLAGS[letter] for letter in request.get("flags", "")})
    end = c_void_p(addressof(buffer) + len(pattern))
    if onig.onig_new(byref(regex), buffer, end, options, utf8, syntax, None) != 0:
        return {"error": {"kind": "pattern"}}
    response = search(regex, request["subject"].encode(), request.get("all", False))
    onig.onig_free(regex)
    return response


if __name__ == "__main__":
    if onig.onig_version() != b"6.9.10":
        sys.exit(f"Oniguruma 6.9.10 is needed, not {onig.onig_version()}")
    onig.onig_initialize(byref(utf8), 1)
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)
