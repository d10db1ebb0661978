"""All that it takes to compile a pattern, and the flags of `re` as a dialect's letters."""

from typing import NamedTuple

from ._limits import DEFAULT, Limits

LETTERS = {"a": 256, "i": 2, "L": 4, "m": 8, "s": 16, "u": 32, "x": 64}
ASCII, LOCALE, UNICODE, VERBOSE = (LETTERS[letter] for letter in "aLux")
_NAMES = ["TEMPLATE", "IGNORECASE", "LOCALE", "MULTILINE", "DOTALL", "UNICODE", "VERBOSE", "DEBUG"]
_NAMES += ["ASCII"]

# Where a dialect has another letter for a flag of `re`, or needs none.
_RESPELLED = {
    "pcre2": {"u": ""},
    "pcre1": {"u": ""},
    "oniguruma": {"a": "DIPSW", "m": "", "s": "m", "u": ""},
    "ecmascript": {"a": ""},
}


class Recipe(NamedTuple):
    # First, so that comparing two recipes never compares a `str` with `bytes`.
    is_text: bool
    pattern: str | bytes
    letters: str
    dialect: str
    limits: Limits = DEFAULT
    timeout: float | None = None
    require_linear: bool = False
    # The letters are those of a rule file.
    filed: bool = False
    # The flags that `pawl.re` was given, if the pattern is from there.
    re_flags: int | None = None

    def key(self, flags: int) -> object:
        """What equal patterns share. `flags` are those in effect."""
        return self if self.re_flags is None else (self.is_text, self.pattern, flags)

    def describe(self, flags: int) -> str:
        """The call that gives the pattern."""
        arguments = [repr(self.pattern)[:200]]
        if self.re_flags is not None:
            arguments += _spell(flags & ~UNICODE)
            return f"re.compile({', '.join(arguments)})"
        arguments += [repr(self.letters)] if self.letters else []
        arguments += [f"dialect={self.dialect!r}"]
        for name in ("limits", "timeout", "require_linear"):
            if (value := getattr(self, name)) != self._field_defaults[name]:
                shown = "Limits.untrusted()" if value == Limits.untrusted() else repr(value)
                arguments.append(f"{name}={shown}")
        return f"pawl.compile({', '.join(arguments)})"


def _spell(flags: int) -> list[str]:
    names = [f"re.{name}" for bit, name in enumerate(_NAMES) if flags >> bit & 1]
    if unknown := flags >> len(_NAMES) << len(_NAMES):
        names.append(hex(unknown))
    return ["|".join(names)] if names else []


def letters_of(flags: int, dialect: str) -> str:
    """The flags of `re` as letters of `dialect`."""
    flags, respelled = int(flags), _RESPELLED.get(dialect, {})
    return "".join([respelled.get(name, name) for name, bit in LETTERS.items() if flags & bit])


def flags_of(letters: str, dialect: str) -> int:
    """The flags of `re` that the `letters` of `dialect` amount to."""
    if dialect == "oniguruma":
        letters = letters.replace("m", "s")
    return sum(bit for name, bit in LETTERS.items() if name in letters)
