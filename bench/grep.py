#!/usr/bin/env python3
"""Times `pawl grep` beside `grep -P` and `rg -P` on 100 MB of logs, and prints a Markdown table.

Each figure is the least CPU time of several runs. All three must print the same.
"""

import argparse
import hashlib
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

SIZE = 100_000_000
SEARCHES = [
    ("-c", "authentication failure"),
    ("-ci", "connection closed"),
    ("-cw", "root"),
    ("-vc", "INFO"),
    ("-n", "error|warn|fatal"),
    ("-n", "e"),
    ("-no", r"(?<=rhost=)\S+"),
    ("-o", r"\b\d{1,3}(?:\.\d{1,3}){3}\b"),
    ("-o", r"\w+"),
    ("-c", r"[A-Z]{3}\d{2,}"),
    ("-c", r"^\d"),
    ("-c", r"\d+$"),
    ("-c", r"\w{25}"),
    ("-c", r"^(?=.*user)(?!.*root).*\d$"),
    ("-c", r"\b(\w+) \1\b"),
]


def cpu_time_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(command: list[str], output: Path) -> tuple[float, bytes]:
    """The seconds that `command` takes, and a digest of what it prints."""
    before = cpu_time_of_children()
    # Not /dev/null, which GNU grep notices, and then stops at the first match.
    with output.open("wb") as file:
        environment = os.environ | {"LC_ALL": "C.UTF-8"}
        status = subprocess.run(command, stdout=file, env=environment, check=False).returncode
    if status not in (0, 1):
        sys.exit(f"{command} ended with status {status}")
    return cpu_time_of_children() - before, hashlib.sha256(output.read_bytes()).digest()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", nargs="+", type=Path, help="ASCII logs, repeated up to 100 MB")
    parser.add_argument("--pawl", default="target/release/pawl")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    tools = [[args.pawl, "grep"], ["grep", "-P"], ["rg", "-P", "--include-zero"]]
    text = b"".join(path.read_bytes() for path in args.logs)
    print("| search | pawl grep, ms | grep -P, ms | rg -P, ms |\n|---|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        log, output = Path(folder, "log"), Path(folder, "output")
        log.write_bytes(text * (SIZE // len(text) + 1))
        for flags, pattern in SEARCHES:
            commands = [[*tool, flags, pattern, str(log)] for tool in tools]
            rounds = [[run(command, output) for command in commands] for _ in range(args.runs)]
            if len({digest for results in rounds for _, digest in results}) > 1:
                sys.exit(f"the outputs differ for {flags} '{pattern}'")
            best = (min(seconds for seconds, _ in runs) for runs in zip(*rounds, strict=True))
            search = f"`{flags} '{pattern}'`".replace("|", r"\|")
            print("|", search, *(f"| {1000 * seconds:.0f}" for seconds in best), "|", flush=True)


if __name__ == "__main__":
    main()
