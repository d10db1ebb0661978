"""Rule sets, on strings, columns and streams."""

import random
from pathlib import Path
from typing import Any

import pyarrow as pa
import pytest

import pawl
from pawl import columns

RULES = {"mail": r"(\w+)@(\w+)", "number": r"(?<![\d.])\d+", "pair": r"é\w"}
WORDS = ["a", "é", "12", "@", " ", ".", "😀"]


def texts() -> list[str]:
    rng = random.Random(1)
    return ["".join(rng.choices(WORDS, k=rng.randrange(30))) for _ in range(200)]


def test_each_rule_has_the_matches_of_its_pattern() -> None:
    rules = pawl.RuleSet(RULES)
    assert (len(rules), rules.names) == (3, ("mail", "number", "pair"))
    lexer = pawl.compile("|".join(f"(?<{name}>{rule})" for name, rule in RULES.items()))
    for text in texts():
        own = sorted(
            (found.start(), index, found.regs)
            for index, pattern in enumerate(rules.patterns)
            for found in pattern.finditer(text)
        )
        every = rules.finditer(text, overlapping=True)
        assert [(found.start(), found.rule, found.regs) for found in every] == own
        assert rules.which_rules(text) == sorted({index for _, index, _ in own})
        taken = [(found.span(), rules.names[found.rule or 0]) for found in rules.finditer(text)]
        assert taken == [(found.span(), found.lastgroup) for found in lexer.finditer(text)]


def test_replacing() -> None:
    rules, text = pawl.RuleSet(RULES), "😀 ann@home 12 éx"
    assert rules.sub(r"$<\g<0>>", text) == "😀 $<ann@home> $<12> $<éx>"
    assert rules.sub([r"\2", "#", ""], text) == "😀 home # "
    assert rules.sub({"pair": "P", "number": "N", "mail": r"\1"}, text) == "😀 ann N P"
    assert rules.sub(lambda found: f"{found.rule}:{found.start()}", text) == "😀 0:2 1:11 2:14"
    for repl in ["a", "b"], {"mail": "a"}:
        with pytest.raises(ValueError, match="template"):
            rules.sub(repl, text)


def test_redaction_leaves_nothing_of_matches_that_overlap() -> None:
    rules = pawl.RuleSet([b"abc", b"bcdef", b"x*"])
    assert rules.redact(b"-abcdef-abc") == b"-[REDACTED]-[REDACTED]"
    assert rules.redact(b"abcxx", rb"\1") == rb"\1\1"
    assert pawl.RuleSet[str]([]).redact("a") == "a"


def test_an_undecided_rule_raises() -> None:
    costly = pawl.compile(r"^(aa+)\1+$", limits=pawl.Limits(steps=2000, steps_per_byte=0))
    rules, text = pawl.RuleSet[str](["b", costly]), "a" * 1009
    calls: list[Any] = [rules.which_rules, rules.search, rules.redact]
    for call in calls:
        with pytest.raises(pawl.LimitError) as caught:
            call(text)
        assert (caught.value.rule, caught.value.limit) == (1, "steps")
    marked = columns.redact(pa.array(["b", text]), rules, on_limit="mark")
    assert [part.to_pylist() for part in marked] == [["[REDACTED]", None], [False, True]]


def test_bad_rules_say_where_they_are(tmp_path: Path) -> None:
    with pytest.raises(pawl.PatternError, match="rule 'b'"):
        pawl.RuleSet({"a": "a", "b": "("})
    mixed: list[Any] = ["a", b"b"]
    for rules in "abc", mixed:
        with pytest.raises(TypeError):
            pawl.RuleSet(rules)
    (tmp_path / "bad").write_text("/a/i A\n\n/(/ B\n")
    with pytest.raises(pawl.PatternError, match="bad:3"):
        pawl.RuleSet.from_file(tmp_path / "bad")


@pytest.mark.parametrize(
    "content",
    ["(?i)é\r\nb\r\n", "\ufeff# Two\n/é/i\n/b/g\n", '{"pattern":"é","flags":"i"}\n{"pattern":"b"}'],
)
def test_files_of_rules(tmp_path: Path, content: str) -> None:
    (tmp_path / "rules").write_bytes(content.encode())
    assert pawl.RuleSet.from_file(tmp_path / "rules").redact("aÉb", "*") == "a**"


def test_columns_give_the_answers_of_each_row() -> None:
    rules, rows = pawl.RuleSet(RULES), [*texts(), None] * 20
    column = pa.array(rows)
    cases: list[tuple[Any, Any]] = [
        (columns.which_rules(column, rules), rules.which_rules),
        (columns.redact(column, rules), rules.redact),
        (columns.replace(column, rules, r"<\g<0>>"), lambda row: rules.sub(r"<\g<0>>", row)),
    ]
    for result, expected in cases:
        assert result.to_pylist() == [None if row is None else expected(row) for row in rows]


def test_a_table_keeps_its_schema_and_no_text_gets_by() -> None:
    rules = pawl.RuleSet([r"\d+"])

    def table(text: str) -> Any:
        kinds = pa.array([text, None]).dictionary_encode()
        return pa.table({"id": [1, 2], "text": [text, None], "kind": kinds})

    assert columns.redact_table(table("a1"), rules, "#").equals(table("a#"))
    nested = pa.table({"text": ["1"], "tags": [[{"tag": "2"}]]})
    with pytest.raises(TypeError, match="tags"):
        columns.redact_table(nested, rules)
    assert columns.redact_table(nested, rules, "#", columns=["text"])["text"].to_pylist() == ["#"]
    with pytest.raises(KeyError, match="txet"):
        columns.redact_table(nested, rules, columns=["txet"])


@pytest.mark.parametrize("size", [1, 3, 1000])
def test_streams_give_the_answers_of_the_whole_text(size: int) -> None:
    text = "\n".join(texts()[:40])
    chunks = [text[at : at + size] for at in range(0, len(text), size)]
    sources: list[Any] = [pawl.RuleSet(RULES), pawl.compile(RULES["mail"])]
    for source in sources:
        stream, replacing = source.stream(), source.sub_stream(r"$\g<0>é")
        found = [each for chunk in chunks for each in stream.feed(chunk)] + stream.finish()
        assert found == [
            (each.rule or 0, each.start(), each.end(), each[0], each.groups())
            for each in source.finditer(text)
        ]
        output = "".join(map(replacing.feed, chunks)) + replacing.finish()
        assert output == source.sub(r"$\g<0>é", text)


def test_a_stream_holds_back_what_may_match_and_stays_closed_after_an_error() -> None:
    stream = pawl.compile(rb"key=\w+").sub_stream(b"*", window=1000)
    assert b"key" not in stream.feed(b"a key=se")
    with pytest.raises(pawl.LimitError) as caught:
        stream.feed(b"c" * 100_000)
    assert caught.value.limit == "window"
    with pytest.raises(ValueError, match="failed"):
        stream.finish()
