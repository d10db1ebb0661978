"""The differences that are meant. Each has the words by which docs/c-library.md lists it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

ANCHORED, CLASSIC_ANCHORED = 1 << 31, 0x10
HINTS = """
    FIRSTCODETYPE FIRSTCODEUNIT FIRSTBITMAP LASTCODETYPE LASTCODEUNIT MINLENGTH FIRSTBYTE
    FIRSTCHAR FIRSTCHARACTER FIRSTCHARACTERFLAGS LASTLITERAL REQUIREDCHAR REQUIREDCHARFLAGS
""".split()
NO_MATCH, PARTIAL, CLASSIC_PARTIAL = -1, -2, -12


@dataclass
class Difference:
    question: str
    real: Any
    ours: Any
    inputs: dict[str, Any]
    # All those of the real library.
    answers: dict[str, Any]

    def __str__(self) -> str:
        inputs = {key: value for key, value in self.inputs.items() if value}
        return f"{self.question} {inputs}\n  real {self.real}\n  Pawl {self.ours}"

    def has(self, *options: str) -> bool:
        """Whether any of these options was given, to either call."""
        return bool({*self.inputs.get("options", []), *self.inputs.get("match", [])} & {*options})

    def uses(self, syntax: bytes) -> bool:
        return bool(re.search(syntax, self.inputs.get("pattern", b"")))


def is_hint(it: Difference) -> bool:
    if it.question == "classic OPTIONS":
        return bool(it.real[1] ^ it.ours[1] == CLASSIC_ANCHORED)
    elif it.question == "ALLOPTIONS":
        return bool(it.real ^ it.ours == ANCHORED)
    return it.question.removeprefix("classic ") in HINTS


def is_the_jits_own(it: Difference) -> bool:
    is_unsupported = it.question == "jit_compile" and it.real == -68
    return bool(is_unsupported or it.inputs.get("jit") and it.question.startswith("callout"))


def shows_skipped_work(it: Difference) -> bool:
    if it.has("NO_START_OPTIMIZE") and it.has("NO_AUTO_POSSESS"):
        return False
    elif it.question == "match: mark":
        return bool(it.answers["match"][0] < 0)
    elif it.question == "after substitute: mark":
        return it.has("SUBSTITUTE_GLOBAL") or it.answers["substitute"][0] == 0
    elif it.question == "match":
        return it.has("ANCHORED") and (it.real[0], it.ours[0]) == (NO_MATCH, PARTIAL)
    return it.question == "callouts"


def is_partial_on_no_text(it: Difference) -> bool:
    if it.question not in ("match", "dfa_match", "restart", "exec", "dfa_exec"):
        return False
    partials = (at for status, at in (it.real, it.ours) if status in (PARTIAL, CLASSIC_PARTIAL))
    return any(at[-2] == at[-1] for at in partials)


def allows_for_look_behind(it: Difference) -> bool:
    if it.question not in ("exec", "dfa_exec") or not it.real[0] == it.ours[0] == CLASSIC_PARTIAL:
        return False
    return bool(it.ours[1][0] < it.real[1][0] and it.ours[1][1:] == it.real[1][1:])


def lacks_room(it: Difference) -> bool:
    if it.question != "exec" or it.inputs["room"] == 30:
        return False
    return bool(min(it.real[0], it.ours[0]) == 0 and it.real[1][:2] == it.ours[1][:2])


def differs_in_backtracks(it: Difference) -> bool:
    return it.question == "callout flags" and all(
        (a ^ b) & 1 == 0 for a, b in zip(it.real, it.ours)
    )


def restart_looks_back(it: Difference) -> bool:
    looks = it.uses(rb"\\b|\(\?<=|(?<!\[)\^|\$|NOTEMPTY") or it.has(
        "EXTRA_MATCH_WORD", "EXTRA_MATCH_LINE"
    )
    return it.question == "restart" and looks


def asserts_at_the_end(it: Difference) -> bool:
    asserts = it.uses(rb"\$|\(\?[=!]") or it.has("EXTRA_MATCH_WORD", "EXTRA_MATCH_LINE")
    is_search = it.question in ("dfa_match", "restart", "dfa_exec", "exec")
    return is_search and asserts and bool({it.real[0], it.ours[0]} & {PARTIAL, CLASSIC_PARTIAL})


def is_unsupported_item(it: Difference) -> bool:
    refusals = {"dfa_match": [-42], "restart": [-42], "dfa_exec": [-16, -17]}
    return it.question in refusals and it.real[0] in refusals[it.question]


def asks_for_less(it: Difference) -> bool:
    is_measured = it.question == "substitute" and (
        it.inputs["answers"] or it.inputs["case callout"]
    )
    return bool(
        is_measured and it.real[0] == it.ours[0] == -48 and it.ours[1] < it.real[1] < 1 << 32
    )


def accepts_in_a_group(it: Difference) -> bool:
    return it.question == "MATCHEMPTY" and it.ours == 1 and it.uses(rb"\|\(\*ACCEPT\)\)")


def stops_on_another_path(it: Difference) -> bool:
    """The same callouts are reached, unless the search ends before it has tried every path."""
    if (
        it.question not in ("dfa_match", "dfa callouts", "restart")
        or not it.inputs["callouts answer"]
    ):
        return False
    return it.inputs["callouts answer"][0] < 0 or it.has(
        "DFA_SHORTEST", "PARTIAL_SOFT", "PARTIAL_HARD"
    )


def tries_after_a_verb(it: Difference) -> bool:
    is_anchored_late = it.question == "callouts" and it.uses(rb"\(\*\w*:\w+\).*(\^|\\A)")
    return bool(is_anchored_late and it.ours[: len(it.real)] == it.real)


def possesses_other_repeats(it: Difference) -> bool:
    is_crlf = it.uses(rb"CRLF") or it.inputs.get("settings", {}).get("newline") == 3
    if it.question != "dfa_match" or not (is_crlf or it.has("NO_AUTO_CAPTURE")):
        return False
    return bool(min(it.real[0], it.ours[0]) >= 0 and it.real[1][:2] == it.ours[1][:2])


def is_partial_in_a_call(it: Difference) -> bool:
    is_partial = it.question == "dfa_exec" and it.ours[0] == CLASSIC_PARTIAL
    return is_partial and it.uses(rb"\(\?1\)")


def is_read_as_by_pcre2(it: Difference) -> bool:
    return it.question == "classic compile" and (it.real[0], it.ours[0]) in [(64, 0), (15, 22)]


def names_an_unset_duplicate(it: Difference) -> bool:
    return it.question == "classic substrings" and it.has("DUPNAMES") and -7 in it.real


def has_two_faults(it: Difference) -> bool:
    """PCRE2 names a buffer that is too small or missing first."""
    is_call = it.question in ("dfa_match", "substitute", "convert")
    return (
        is_call and it.real[0] in (-43, -48, -51) and it.ours[0] in (-33, -34, -36, -64, 101, 106)
    )


def is_wild_negated_class(it: Difference) -> bool:
    is_wild = it.question == "convert" and it.has("GLOB_NO_WILD_SEPARATOR")
    return is_wild and bool(re.search(rb"\[[!^]", it.inputs["text"]))


KNOWN: dict[str, Callable[[Difference], bool]] = {
    "the last word of": lambda it: it.question in ("config VERSION", "config JITTARGET"),
    "Sizes are those of": lambda it: bool(
        re.fullmatch(r"(\w+ )?(FRAME|LINK|STUDY)?SIZE", it.question)
    ),
    "come from Pawl's own analysis": is_hint,
    "The JIT calls succeed": is_the_jits_own,
    "end anchoring": lambda it: it.question == "dfa_match" and it.has("ENDANCHORED"),
    "an assertion meets the end": asserts_at_the_end,
    "answers where PCRE refuses": is_unsupported_item,
    "may ask for less room": asks_for_less,
    "that a group can reach first": accepts_in_a_group,
    "one path at a time": stops_on_another_path,
    "past the end of the pattern": lambda it: (
        "callout" in it.question and it.uses(rb"\(\?i\)$") and it.has("CASELESS")
    ),
    "opens with a verb": tries_after_a_verb,
    "make other repeats possessive": possesses_other_repeats,
    "partial match inside a call": is_partial_in_a_call,
    "A lone `]`": is_read_as_by_pcre2,
    "named group that is unset": names_an_unset_duplicate,
    "skips other starts": shows_skipped_work,
    "partial match of no text": is_partial_on_no_text,
    "allows for the longest look-behind": allows_for_look_behind,
    "has no room in the ovector": lacks_room,
    "tells of Pawl's own backtracking": differs_in_backtracks,
    "A restart sees the text before": restart_looks_back,
    "A call with two faults": has_two_faults,
    "stray character": is_wild_negated_class,
}
