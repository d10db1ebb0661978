"""`pawl.compile`: dialects, limits, timeouts, and long searches among threads and signals."""

import pickle
import re
import signal
import threading
import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pyarrow as pa
import pytest

import pawl

# It takes years on `RUN`, and no limit stops it.
ENDLESS = r"^(a*)(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5\6b$"
RUN = "a" * 2001 + "b"
NO_LIMITS = pawl.Limits(steps=1 << 62)

CALLS: list[Callable[[pawl.Pattern[str]], object]] = [
    lambda pattern: pattern.match(RUN),
    lambda pattern: pattern.findall(RUN),
    lambda pattern: next(pattern.finditer(RUN)),
    lambda pattern: pattern.split(RUN),
    lambda pattern: pattern.sub("", RUN),
    lambda pattern: pattern.sub(lambda _: "", RUN),
    lambda pattern: pawl.columns.contains(pa.array([RUN]), pattern),
    lambda pattern: pawl.columns.count(pa.array([RUN]), pattern),
    lambda pattern: pawl.RuleSet([pattern]).which_rules(RUN),
    lambda pattern: pawl.RuleSet([pattern]).redact(RUN),
]


def test_dialects_and_flags() -> None:
    assert pawl.compile(r"(?<n>\p{Lu})\K\d").findall("é1 É2") == ["É"]
    assert pawl.compile(r"(?<=\d+)px", dialect="ecmascript").sub("em", "12px px") == "12em px"
    assert pawl.compile("a.b", re.DOTALL | re.IGNORECASE, dialect="oniguruma").match("A\nb")
    assert not pawl.compile("a.b", re.MULTILINE, dialect="oniguruma").match("a\nb")
    assert pawl.compile(r"\w", re.ASCII).findall("aé") == ["a"]
    assert pawl.compile(rb"\xe9", "i").findall(b"\xe9\xc9") == [b"\xe9"]
    assert pawl.compile("\ud800", dialect="python").match("\ud800")
    assert repr(pawl.compile("a", "i", timeout=1)) == (
        "pawl.compile('a', 'i', dialect='pcre2', timeout=1.0)"
    )


def test_a_name_that_repeats_gives_the_group_that_is_set() -> None:
    found = pawl.compile("(?J)(?<n>a)|(?<n>b)").match("b")
    assert found and (found["n"], found.groupdict(), found.lastgroup) == ("b", {"n": "b"}, "n")


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({"pattern": 5}, TypeError),
        ({"dialect": "sed"}, ValueError),
        ({"limits": "none"}, TypeError),
        ({"timeout": 0}, ValueError),
        ({"timeout": float("nan")}, ValueError),
        ({"flags": 1 << 20}, ValueError),
        ({"flags": "q"}, pawl.PatternError),
        ({"pattern": r"\C"}, pawl.PatternError),
        ({"pattern": r"(.)\1", "require_linear": True}, pawl.PatternError),
    ],
)
def test_bad_arguments(arguments: dict[str, Any], error: type[Exception]) -> None:
    with pytest.raises(error):
        pawl.compile(**{"pattern": "a", **arguments})


def test_an_error_has_its_position_in_characters() -> None:
    with pytest.raises(re.error) as caught:
        pawl.compile("éé[z-a]")
    assert (type(caught.value), caught.value.pos) == (pawl.PatternError, 3)


def test_guarantee_and_explanation() -> None:
    assert pawl.compile(r"^(?=.*\d)(a+)+$").guarantee == "linear"
    explanation = pawl.compile(r"é(\w+) \1").explain()
    assert explanation.guarantee == "bounded"
    assert [(part.text, part.span) for part in explanation.parts[1:] if part.reason] == [
        (r"\1", (7, 9))
    ]
    assert "guarantee: bounded" in str(explanation)


def test_the_limits_are_those_of_the_library() -> None:
    source = (Path(__file__).parents[2] / "src/limits/caps.rs").read_text()
    names = {"KIB": 1 << 10, "MIB": 1 << 20, "true": True, "false": False}
    presets = [
        eval(f"dict({fields.replace('u32::MAX', '0xFFFFFFFF').replace(':', '=')})", names)
        for fields in re.findall(r"Limits \{(\s+pattern_length: \d[^}]+)\}", source)
    ]
    assert presets == [asdict(pawl.Limits()), asdict(pawl.Limits.untrusted())]
    with pytest.raises(ValueError, match="steps"):
        pawl.Limits(steps=-1)


def test_a_pattern_over_a_limit_is_both_kinds_of_error() -> None:
    with pytest.raises(pawl.PatternError) as caught:
        pawl.compile("a" * 200_000, limits=pawl.Limits.untrusted())
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, pawl.LimitError) and error.limit == "pattern_length"


@pytest.mark.parametrize("call", CALLS)
def test_an_exhausted_limit_raises(call: Callable[[pawl.Pattern[str]], object]) -> None:
    pattern = pawl.compile(ENDLESS, limits=pawl.Limits(steps=200_000, steps_per_byte=0))
    with pytest.raises(pawl.LimitError) as caught:
        call(pattern)
    assert pickle.loads(pickle.dumps(caught.value)).limit == "steps"
    assert pattern.match("aab")


def test_an_iterator_does_not_end_quietly_after_an_error() -> None:
    matches = pawl.compile(ENDLESS, limits=pawl.Limits(steps=1000, steps_per_byte=0)).finditer(RUN)
    for _ in range(2):
        with pytest.raises(pawl.LimitError):
            next(matches)


def test_output_has_a_limit() -> None:
    pattern = pawl.compile("(?=(.*))", limits=pawl.Limits(output_size=1000))
    calls: list[Callable[[str], object]] = [pattern.findall, pattern.split]
    calls.append(lambda text: pattern.sub(r"\1", text))
    for call in calls:
        assert call("a" * 10)
        with pytest.raises(pawl.LimitError, match="too large"):
            call("a" * 100)


@pytest.mark.parametrize("call", CALLS)
def test_a_timeout_raises(call: Callable[[pawl.Pattern[str]], object]) -> None:
    with pytest.raises(TimeoutError) as caught:
        call(pawl.compile(ENDLESS, limits=NO_LIMITS, timeout=0.2))
    assert isinstance(caught.value, pawl.Timeout) and caught.value.limit == "timeout"


@pytest.mark.parametrize("call", CALLS)
def test_another_thread_runs_and_can_interrupt(call: Callable[[pawl.Pattern[str]], object]) -> None:
    def interrupt() -> None:
        time.sleep(0.05)
        signal.raise_signal(signal.SIGINT)

    # The timeout only keeps a failure from hanging.
    pattern = pawl.compile(ENDLESS, limits=NO_LIMITS, timeout=30)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt) as caught:
            threading.Thread(target=interrupt).start()
            call(pattern)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert caught.value.__context__ is None
