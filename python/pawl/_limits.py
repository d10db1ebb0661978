"""The caps on a pattern and on each call."""

from dataclasses import dataclass, replace

_KIB = 1 << 10
_MIB = 1 << 20
_MOST_32 = (1 << 32) - 1
_MOST_64 = (1 << 64) - 1


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Caps on the size of a pattern, and on the work and memory of one call. Sizes are in bytes.

    The defaults are for your own patterns on anybody's text, and `Limits.untrusted()` for
    anybody's patterns. A call gets `steps`, and `steps_per_byte` more for each byte of its subject,
    and memory likewise. Linear patterns can run out of steps only under `meter_linear`.
    `output_size` is how much more text than its subject a call may return.
    """

    pattern_length: int = 16 * _MIB
    nesting: int = 250
    compiled_size: int = 256 * _MIB
    compile_work: int = 1_000_000_000
    cache_size: int = 16 * _MIB
    memory: int = 256 * _MIB
    memory_per_byte: int = 32
    steps: int = 100_000_000
    steps_per_byte: int = 1_000
    meter_linear: bool = False
    depth: int = _MOST_32
    output_size: int = 2047 * _MIB

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            kind = bool if name == "meter_linear" else int
            if not isinstance(value, kind):
                raise TypeError(f"{name} must be {kind.__name__}, not {type(value).__name__}")
            most = _MOST_32 if name in ("nesting", "depth") else _MOST_64
            if not 0 <= value <= most:
                raise ValueError(f"{name} must be from 0 to {most}, not {value}")

    @classmethod
    def untrusted(cls, **changes: int) -> "Limits":
        """The limits for anybody's patterns on anybody's text, with any `changes`."""
        return replace(_UNTRUSTED, **changes)  # type: ignore[arg-type]


DEFAULT = Limits()
_UNTRUSTED = Limits(
    pattern_length=128 * _KIB,
    compiled_size=8 * _MIB,
    compile_work=20_000_000,
    cache_size=8 * _MIB,
    memory=48 * _MIB,
    memory_per_byte=0,
    steps=10_000_000,
    steps_per_byte=30,
    meter_linear=True,
    output_size=16 * _MIB,
)
