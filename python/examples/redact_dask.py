"""Redacts the text in a folder of Parquet files on Dask, one task for each file.

On a cluster, every worker needs `pawl-regex[dask]` and has to see both folders at the same paths.
"""

import argparse
import uuid
from contextlib import ExitStack
from pathlib import Path

import pyarrow.parquet as pq
from distributed import Client, LocalCluster

import pawl


def redact_file(source: Path, target: Path, rules: pawl.RuleSet[str], threads: int) -> int:
    """Writes `target` whole or not at all, so Dask can run this again if a worker dies."""
    target.parent.mkdir(parents=True, exist_ok=True)
    # Readers of Parquet folders pass over names that start with a dot.
    draft = target.with_name(f".{target.name}.{uuid.uuid4().hex}.draft")
    try:
        with pq.ParquetFile(source) as reader, pq.ParquetWriter(draft, reader.schema_arrow) as out:
            for batch in reader.iter_batches():
                out.write(pawl.columns.redact_table(batch, rules, threads=threads))
            rows: int = reader.metadata.num_rows
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rules", type=Path, help="a file of rules, such as secrets.rules")
    parser.add_argument("source", type=Path, help="the folder to read")
    parser.add_argument("target", type=Path, help="the folder to write, which must be new or empty")
    parser.add_argument("--cluster", help="a scheduler's address (default: two local workers)")
    arguments = parser.parse_args()
    source, target = arguments.source.resolve(), arguments.target.resolve()
    files = sorted(path for path in source.rglob("*.parquet") if path.is_file())
    if not files:
        parser.error(f"there is no Parquet file in {source}")
    if target.exists() and (target.is_file() or any(target.iterdir())):
        parser.error(f"{target} is not an empty folder")
    try:
        rules = pawl.RuleSet.from_file(arguments.rules)
    except (OSError, ValueError, pawl.PatternError) as error:
        parser.error(str(error))
    if not rules:
        parser.error(f"{arguments.rules} has no rules, so nothing would be redacted")

    with ExitStack() as stack:
        cluster = arguments.cluster or stack.enter_context(
            LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None)
        )
        client = stack.enter_context(Client(cluster))
        targets = [target / file.relative_to(source) for file in files]
        # Dask already runs a task on each core.
        tasks = client.map(redact_file, files, targets, rules=rules, threads=1, pure=False)
        rows = sum(client.gather(tasks))
    for left_by_the_dead in target.rglob(".*.draft"):
        left_by_the_dead.unlink()
    print(f"redacted {rows} rows in {len(files)} files")


if __name__ == "__main__":
    main()
