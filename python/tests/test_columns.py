"""`pawl.columns` beside `re` on each row."""

import random
import re
from collections.abc import Callable
from typing import Any

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import pawl
from pawl import columns

PATTERN = r"(?<![\d.])(?P<whole>\d+)(\.\d)?"
WORDS = ["", "a", "12", "3.5", "né", "😀", " ", "a text longer than a view"]
_rng = random.Random(1)
ROWS = [
    None if _rng.random() < 0.1 else "".join(_rng.choices(WORDS, k=_rng.randrange(6)))
    for _ in range(3000)
]

MAKERS: dict[str, Callable[[list[Any]], Any]] = {
    "string": lambda rows: pa.array(rows, pa.string()),
    "large": lambda rows: pa.array(rows, pa.large_string()),
    "view": lambda rows: pa.array(rows, pa.string_view()),
    "slice": lambda rows: pa.array(["x", None, "9"] + rows + ["7"])[3:-1],
    "view slice": lambda rows: pa.array(["x", None, "9"] + rows, pa.string_view())[3:],
    "chunks": lambda rows: pa.chunked_array([rows[:5], [], rows[5:900], rows[900:]], pa.string()),
    "polars": lambda rows: pl.Series("log", rows, pl.String),
    "polars chunks": lambda rows: pl.Series(rows[:7], dtype=pl.String).append(
        pl.Series(rows[7:], dtype=pl.String)
    ),
    "pandas": lambda rows: pd.Series(rows, dtype="string[pyarrow]"),
    "pandas objects": lambda rows: pd.Series(rows, dtype=object),
}


def values(column: Any) -> list[Any]:
    return list(
        pa.array(column).to_pylist()
        if isinstance(column, pa.Array)
        else pa.chunked_array(column).to_pylist()
    )


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("rows", [ROWS, [], [None]], ids=["mixed", "empty", "null"])
@pytest.mark.parametrize("maker", MAKERS)
def test_each_row_has_the_answer_of_re(maker: str, rows: list[Any], threads: int) -> None:
    column, model = MAKERS[maker](rows), re.compile(PATTERN)

    def check(result: Any, expected: Callable[[str], object]) -> None:
        assert isinstance(result, pa.Array if isinstance(column, pa.Array) else type(column))
        assert values(result) == [None if row is None else expected(row) for row in rows]

    def group(name: int | str) -> Callable[[str], object]:
        return lambda row: found[name] if (found := model.search(row)) else None

    check(columns.contains(column, PATTERN, threads=threads), lambda row: bool(model.search(row)))
    check(columns.count(column, PATTERN, threads=threads), lambda row: len(model.findall(row)))
    check(columns.extract(column, PATTERN, threads=threads), group("whole"))
    check(columns.extract(column, PATTERN, 2, threads=threads), group(2))
    for count in 0, 1:
        replaced = columns.replace(column, PATTERN, r"<\2é\g<whole>>", count, threads=threads)
        check(replaced, lambda row: model.sub(r"<\2é\g<whole>>", row, count=count))  # noqa: B023


@pytest.mark.parametrize("pattern", [r"needle\d", r"^needle", r"(?<!\d)needle$", r"\bneedle\b"])
def test_rows_that_are_passed_over_do_not_match(pattern: str) -> None:
    rng = random.Random(2)
    words, weights = ["needle", "nee", "dle", "1", " ", "a stack of hay"], [1, 9, 9, 9, 9, 40]
    rows = ["".join(rng.choices(words, weights, k=rng.randrange(5))) for _ in range(20_000)]
    shuffled = pl.Series(rows).shuffle(seed=1)
    for column, texts in (
        (pa.array(rows), rows),
        (pl.Series(rows), rows),
        (shuffled, list(shuffled)),
    ):
        expected = [len(re.findall(pattern, text)) for text in texts]
        assert values(columns.count(column, pattern)) == expected
        assert values(columns.contains(column, pattern)) == [count > 0 for count in expected]


def test_a_result_keeps_the_name_the_index_and_the_type() -> None:
    series = pd.Series(["a1", "b"], index=[7, 3], name="log", dtype="string[pyarrow]")
    expected = pd.Series(["a#", "b"], index=[7, 3], name="log", dtype="string[pyarrow]")
    pd.testing.assert_series_equal(columns.replace(series, r"\d", "#"), expected)
    assert list(series[columns.contains(series, r"\d")]) == ["a1"]
    assert columns.count(pl.Series("log", ["a"]), "a").name == "log"
    for kind in pa.string(), pa.large_string(), pa.string_view():
        assert columns.extract(pa.array(["a"], kind), "a").type == kind


def test_any_producer_gets_a_column_that_any_consumer_takes() -> None:
    class Producer:
        def __arrow_c_array__(self, requested_schema: object = None) -> object:
            return pa.array(["a", None, "b"]).__arrow_c_array__()

    result = columns.contains(Producer(), "a")
    assert len(result) == 3 and values(result) == pl.Series(result).to_list() == [True, None, False]


def test_bytes_patterns_take_binary_columns() -> None:
    for kind in pa.binary(), pa.large_binary(), pa.binary_view():
        result = columns.replace(pa.array([b"a\xff", None], kind), rb"\xff", b"\xfe")
        assert result.equals(pa.array([b"a\xfe", None], kind))


@pytest.mark.parametrize("threads", [1, 4])
def test_each_row_has_its_own_budget(threads: int) -> None:
    pattern = pawl.compile(r"^(aa+)\1+$", limits=pawl.Limits(steps=2000, steps_per_byte=0))
    rows: list[str | None] = ["aaaa", "aaa", None] * 1000
    rows[1700] = rows[2900] = "a" * 1009
    column = pa.chunked_array([rows[:1000], rows[1000:]])
    with pytest.raises(pawl.LimitError, match="row 1700") as caught:
        columns.contains(column, pattern, threads=threads)
    assert (caught.value.row, caught.value.limit) == (1700, "steps")

    marked = columns.replace(column, pattern, "x", threads=threads, on_limit="mark")
    assert values(marked.exhausted) == [index in (1700, 2900) for index in range(3000)]
    assert values(marked.values) == [{"aaaa": "x", "aaa": "aaa"}.get(row or "") for row in rows]


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: columns.contains(["a"], "a"), TypeError),
        (lambda: columns.contains(pa.array([1]), "a"), TypeError),
        (lambda: columns.contains(pa.table({"a": ["a"]}), "a"), TypeError),
        (lambda: columns.contains(pa.array(["a"]).dictionary_encode(), "a"), TypeError),
        (lambda: columns.contains(pa.array([b"a"]), "a"), TypeError),
        (lambda: columns.contains(pa.array(["a"]), "a", threads=0), ValueError),
        (lambda: columns.extract(pa.array(["a"]), "a", 1), IndexError),
        (lambda: columns.extract(pa.array(["a"]), "a", "name"), IndexError),
        (lambda: columns.replace(pa.array(["a"]), "a", b"\xff"), TypeError),
        (lambda: columns.replace(pa.array(["a"]), "a", "\ud800"), UnicodeEncodeError),
        (lambda: columns.replace(pa.array(["a"]), "a", r"\1"), re.error),
    ],
)
def test_bad_input(call: Callable[[], object], error: type[Exception]) -> None:
    with pytest.raises(error):
        call()
