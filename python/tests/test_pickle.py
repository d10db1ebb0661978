"""Pickles, and the stored format `pawl-pickle-1`."""

import pickle
import re
from pathlib import Path

import pytest

import pawl

GOLDEN = Path(__file__).with_name("golden")


def patterns() -> list[object]:
    limits = pawl.Limits.untrusted(steps=12_345)
    return [
        pawl.re.compile("(?m)^(?P<word>é\\w+)\ud800?", re.IGNORECASE),
        pawl.re.compile(rb"\xff+"),
        pawl.compile(r"(?<=\d+)px", "u", dialect="ecmascript", limits=limits, timeout=1.5),
        pawl.compile(b"a b", re.VERBOSE, require_linear=True),
    ]


def rules() -> pawl.RuleSet[str]:
    own = pawl.re.compile("\ud83d\ude00")
    return pawl.RuleSet({"key": r"(?<=key=)\w+", "halves": own}, "i", timeout=2)


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_pattern_comes_back_equal_and_is_compiled_once(protocol: int) -> None:
    pickled = pickle.dumps(patterns(), protocol)
    first, second = pickle.loads(pickled), pickle.loads(pickled)
    assert first == patterns()
    assert all(one is other for one, other in zip(first, second, strict=True))


def test_the_golden_patterns_load() -> None:
    loaded = pickle.loads((GOLDEN / "patterns-1.pickle").read_bytes())
    assert loaded == patterns()
    assert loaded[0].findall("x\nÉa") == ["Éa"]
    assert loaded[2].search("12px").span() == (2, 4)


def test_a_rule_set_comes_back_and_is_compiled_once() -> None:
    for pickled in pickle.dumps(rules()), (GOLDEN / "rules-1.pickle").read_bytes():
        loaded = pickle.loads(pickled)
        assert (loaded.patterns, loaded.names) == (rules().patterns, ("key", "halves"))
        assert loaded.redact("KEY=é1 😀 \ud83d\ude00", "*") == "KEY=* 😀 *"
        assert pickle.loads(pickled) is loaded


def test_another_format_is_refused_by_name() -> None:
    with pytest.raises(pickle.UnpicklingError, match="pawl-pickle-9"):
        pickle.loads(pickle.dumps(patterns()).replace(b"pawl-pickle-1", b"pawl-pickle-9"))
