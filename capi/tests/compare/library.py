"""A PCRE library behind ctypes, and the record of what it answered."""

import ctypes
import re
from ctypes import c_size_t, c_void_p
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

UNSET = c_size_t(-1).value
RETURNS_POINTER = re.compile(
    r"_create|_(code|context)_copy|^pcre2?_compile2?(_8)?$|_get_mark|_pointer|maketables(_8)?$"
    r"|_study$|_alloc$"
)
RETURNS_SIZE = re.compile(r"_startchar|_size_8|regerror")


def read_constants() -> dict[str, int]:
    headers = (Path(__file__).parents[2] / "include").glob("*.h")
    text = "".join(header.read_text() for header in headers)
    found = re.findall(r"#define (\w+) +\(?(-?(?:0x[0-9A-Fa-f]+|\d+))u?\)?\s", text)
    return {name: int(value, 0) for name, value in found}


CONSTANTS = read_constants()


def bits(names: list[str], prefix: str = "PCRE2_") -> int:
    """The options of these names, together."""
    return sum({CONSTANTS[prefix + name] for name in names})


class Library:
    """Its functions are attributes, named without their prefix and suffix."""

    def __init__(self, path: str, template: str) -> None:
        self.library = ctypes.CDLL(path)
        self.template = template

    def __getattr__(self, short: str) -> Any:
        name = self.template.format(short)
        function = self.library[name]
        is_pointer = RETURNS_POINTER.search(name)
        if is_pointer or RETURNS_SIZE.search(name):
            function.restype = c_size_t

        def call(*arguments: Any) -> Any:
            wide = (c_size_t(it) if isinstance(it, int) else it for it in arguments)
            result = function(*wide)
            return c_void_p(result) if is_pointer else result

        setattr(self, short, call)
        return call


@dataclass
class Trace:
    """The inputs of one case, and the answers in the order in which they were asked for."""

    inputs: dict[str, Any] = field(default_factory=dict)
    answers: dict[str, Any] = field(default_factory=dict)


def string(address: int | None) -> bytes | None:
    return ctypes.string_at(address) if address else None
