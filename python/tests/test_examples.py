"""The examples give what one process gives, also when one of their workers is killed midway."""

import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import pawl

EXAMPLES = Path(__file__).parents[1] / "examples"
RULES = EXAMPLES / "secrets.rules"
FILES, ROWS = 16, 10_000


def line(number: int) -> str | None:
    kinds = [None, f"né {number}", f"user=u{number} from 10.0.0.{number % 256}", f"{number}@b.org"]
    return kinds[number % 4]


@pytest.fixture
def source(tmp_path: Path) -> Path:
    (tmp_path / "source").mkdir()
    for file in range(FILES):
        numbers = range(file * ROWS, (file + 1) * ROWS)
        table = pa.table({"id": numbers, "line": [line(number) for number in numbers]})
        pq.write_table(table, tmp_path / f"source/{file}.parquet")
    return tmp_path / "source"


def check(target: Path) -> None:
    rules, table = pawl.RuleSet.from_file(RULES), pq.read_table(target).sort_by("id")
    lines = table["line"].to_pylist()
    assert table["id"].to_pylist() == list(range(FILES * ROWS))
    assert lines[:4] == [None, "né 1", "user=[REDACTED] from [REDACTED]", "[REDACTED]"]
    assert lines == [text and rules.redact(text) for text in map(line, range(FILES * ROWS))]


def kill_one(run: Any, is_worker: Callable[[Any], bool]) -> bool:
    for process in run.children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            if is_worker(process):
                process.kill()
                return True
    return False


def run_and_kill_a_worker(example: str, source: Path, is_worker: Callable[[Any], bool]) -> str:
    """Runs the example on its own local cluster, checks the result, and gives its log."""
    target, log = source.with_name("target"), source.with_name("log")
    command = [sys.executable, str(EXAMPLES / example), str(RULES), str(source), str(target)]
    with log.open("w") as output, psutil.Popen(command, stdout=output, stderr=output) as run:
        try:
            # `os.walk` bears with files that vanish.
            while not (any(files for _, _, files in os.walk(target)) and kill_one(run, is_worker)):
                assert run.poll() is None, log.read_text()
                time.sleep(0.01)
            assert run.wait(300) == 0, log.read_text()
        except BaseException:
            for process in [*run.children(recursive=True), run] if run.is_running() else []:
                process.kill()
            raise
    check(target)
    return log.read_text()


def test_dask_outlives_a_worker(source: Path) -> None:
    def is_worker(process: Any) -> bool:
        return "--multiprocessing-fork" in process.cmdline()

    log = run_and_kill_a_worker("redact_dask.py", source, is_worker)
    assert "Restarting worker" in log
    assert sorted(os.listdir(source.with_name("target"))) == sorted(os.listdir(source))


def test_dask_takes_an_address_and_overwrites_nothing(source: Path) -> None:
    from distributed import LocalCluster

    target = source.with_name("target")
    command = [sys.executable, str(EXAMPLES / "redact_dask.py"), str(RULES), str(source)]
    options = {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=1, processes=False, **options) as cluster:
        subprocess.run([*command, str(target), "--cluster", cluster.scheduler_address], check=True)
    check(target)
    refused = subprocess.run([*command, str(source)], capture_output=True, text=True, check=False)
    assert refused.returncode == 2 and "not an empty folder" in refused.stderr


@pytest.mark.skipif(not os.environ.get("PAWL_SPARK"), reason="set PAWL_SPARK=1; it needs Java")
def test_spark_outlives_a_worker(source: Path) -> None:
    def is_worker(process: Any) -> bool:
        """A daemon forks the workers."""
        return all("pyspark.daemon" in each.cmdline() for each in (process, process.parent()))

    assert "Lost task" in run_and_kill_a_worker("redact_spark.py", source, is_worker)
