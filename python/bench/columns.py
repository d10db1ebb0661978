"""Times `pawl.columns` beside Polars and pandas, on a million lines and one thread each.

    python bench/columns.py LOG [ROWS]

The lines of LOG are repeated to make the rows. Times are CPU seconds, the least of three turns.
"""

import itertools
import os
import re
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

os.environ["POLARS_MAX_THREADS"] = "1"

import pandas as pd
import polars as pl

from pawl import columns

REGULAR = [
    ("contains", "error"),
    ("contains", r"(?i)fail(?:ed|ure)|denied"),
    ("contains", r"\d+\.\d+\.\d+\.\d+"),
    ("count", r"\d+"),
    ("count", r"[A-Z]\w+"),
    ("extract", r"(\d\d:\d\d:\d\d)"),
    ("extract", r"(\w+)=\d+"),
    ("replace", r"\d+\.\d+\.\d+\.\d+"),
    ("replace", r"\d+"),
]
LOOK_AROUND = [
    ("contains", r"(?<=uid=)\d+"),
    ("contains", r"^(?!.*INFO).*\berror\b"),
    ("count", r"(?<![\d.])\d+(?![\d.])"),
    ("extract", r"(?<=\s)(\w+)(?=:\s)"),
    ("replace", r"(?<![\d.])\d{1,3}(?:\.\d{1,3}){3}(?![\d.])"),
]

Ways = dict[str, Callable[[Any, str], Any]]
PAWL: Ways = {
    "contains": lambda column, pattern: columns.contains(column, pattern, threads=1),
    "count": lambda column, pattern: columns.count(column, pattern, threads=1),
    "extract": lambda column, pattern: columns.extract(column, pattern, threads=1),
    "replace": lambda column, pattern: columns.replace(column, pattern, "#", threads=1),
}
POLARS: Ways = {
    "contains": lambda column, pattern: column.str.contains(pattern),
    "count": lambda column, pattern: column.str.count_matches(pattern),
    "extract": lambda column, pattern: column.str.extract(pattern),
    "replace": lambda column, pattern: column.str.replace_all(pattern, "#"),
}
PANDAS: Ways = {
    "contains": lambda column, pattern: column.str.contains(re.compile(pattern)),
    "count": lambda column, pattern: column.str.count(pattern),
    "extract": lambda column, pattern: column.str.extract(pattern, expand=False),
    "replace": lambda column, pattern: column.str.replace(pattern, "#", regex=True),
}


def timed(way: Callable[[Any, str], Any], column: Any, pattern: str) -> tuple[float, list[Any]]:
    """The time, and the first rows of the result."""
    times: list[float] = []
    while len(times) < 3 and sum(times) < 1.5:
        began = time.process_time()
        result = way(column, pattern)
        times.append(time.process_time() - began)
    return min(times), [None if pd.isna(value) else value for value in result[:10_000]]


def compare(jobs: list[tuple[str, str]], ours: Any, peer: str, ways: Ways, theirs: Any) -> None:
    for job, pattern in jobs:
        own_time, own_result = timed(PAWL[job], ours, pattern)
        peer_time, peer_result = timed(ways[job], theirs, pattern)
        if own_result != peer_result:
            sys.exit(f"{job} {pattern}: the results differ")
        ratio = own_time / peer_time
        print(f"{job:9}{pattern:45}{own_time:7.3f} s, {ratio:.2f} of {peer}'s", flush=True)


def main(log: str, rows: str = "1000000") -> None:
    lines = Path(log).read_text(encoding="utf-8").splitlines()
    series = pl.Series(list(itertools.islice(itertools.cycle(lines), int(rows))))
    compare(REGULAR, series, "Polars", POLARS, series)
    arrow = pd.Series(series.to_arrow(), dtype="string[pyarrow]")
    compare(LOOK_AROUND, arrow, "pandas", PANDAS, arrow.astype(object))


if __name__ == "__main__":
    main(*sys.argv[1:])
