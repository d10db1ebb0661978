"""Redacts the text in a folder of Parquet files on Spark.

On a cluster, every executor needs `pawl-regex[spark]`. The folders are paths or URLs for Spark.
"""

import argparse
import os
import sys
from collections.abc import Iterator

import pyarrow as pa
from pyspark.sql import SparkSession

import pawl

# Two Python workers, and four tries for each task. Plain `local[2]` gives up after one.
LOCAL = "local[2,4]"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rules", help="a file of rules, such as secrets.rules")
    parser.add_argument("source", help="the folder to read")
    parser.add_argument("target", help="the folder to write, which must not exist")
    parser.add_argument("--cluster", help="a master's URL (default: two local workers)")
    arguments = parser.parse_args()
    try:
        rules = pawl.RuleSet.from_file(arguments.rules)
    except (OSError, ValueError, pawl.PatternError) as error:
        parser.error(str(error))
    if not rules:
        parser.error(f"{arguments.rules} has no rules, so nothing would be redacted")

    def redact(batches: Iterator[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        # The rules arrive pickled, and Spark already runs a task on each core.
        for batch in batches:
            yield pawl.columns.redact_table(batch, rules, threads=1)

    builder = SparkSession.builder.appName("pawl-redact").master(arguments.cluster or LOCAL)
    if not arguments.cluster:
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
        os.environ.setdefault("SPARK_LOCAL_IP", "127.0.0.1")
        builder = builder.config("spark.ui.enabled", "false")
    with builder.getOrCreate() as spark:
        table = spark.read.parquet(arguments.source)
        table.mapInArrow(redact, table.schema).write.parquet(arguments.target)
    print(f"redacted {arguments.source} into {arguments.target}")


if __name__ == "__main__":
    main()
