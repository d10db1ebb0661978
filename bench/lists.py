#!/usr/bin/env python3
"""Times `pawl grep -f` on long lists beside `grep -F -f` in the C locale, and prints a table.

Each line of the text gets one more token of the list's kind, and one in a hundred of those is on
the list. A figure is the least of several runs. Pawl may take 1.5 times grep's CPU time plus 0.1 s,
and 1.5 times its memory plus 32 MiB.
"""

import argparse
import itertools
import multiprocessing
import os
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple

LETTERS = "eeeeettttaaaooooiiinnnssshhrrrddllcumwfgypbvk"
HANZI = [chr(code) for code in range(0x4E00, 0x4E00 + 3000)]
TOKENS: dict[str, Callable[[random.Random], str]] = {
    "words": lambda rng: "".join(rng.choices(LETTERS, k=rng.randint(4, 10))),
    "ids": lambda rng: f"{rng.getrandbits(64):016x}",
    "serial ids": lambda rng: f"customer-{rng.randrange(10**7):010}",
    "numbers": lambda rng: str(rng.randrange(10**8, 10**10)),
    "short numbers": lambda rng: str(rng.randrange(1, 2_000_000)),
    "URLs": lambda rng: f"https://www.example.com/shop/catalogue/item/{rng.randrange(10**6)}.html",
    "CJK words": lambda rng: "".join(rng.choices(HANZI, k=rng.randint(2, 4))),
}


class Search(NamedTuple):
    flags: str
    size: int
    kind: str
    form: Literal["strings", "rules", "rules with bare dots", "one alternation"] = "strings"
    locale: str = "C"


SEARCHES = [
    Search("-ci", 200, "words"),
    Search("-ci", 2_000, "words"),
    Search("-ci", 10_000, "words"),
    Search("-ci", 10_000, "words", locale="C.UTF-8"),
    Search("-cw", 1_000, "words"),
    Search("-ci", 10_000, "words", "rules"),
    Search("-ci", 10_000, "words", "one alternation"),
    Search("-o", 10_000, "words"),
    Search("-c", 100_000, "ids"),
    Search("-cx", 100_000, "ids"),
    Search("-cw", 100_000, "ids", "rules"),
    Search("-c", 100_000, "serial ids"),
    Search("-c", 1_000_000, "numbers"),
    Search("-c", 1_000_000, "numbers", "one alternation"),
    Search("-c", 1_000_000, "short numbers"),
    Search("-c", 5_000, "URLs"),
    Search("-c", 5_000, "URLs", "rules"),
    Search("-c", 5_000, "URLs", "rules with bare dots"),
    Search("-c", 17_000, "CJK words", locale="C.UTF-8"),
    Search("-c", 17_000, "CJK words", "one alternation", "C.UTF-8"),
]


def write_files(search: Search, source: Path, megabytes: int, folder: Path) -> None:
    rng, token = random.Random(1), TOKENS[search.kind]
    strings = [token(rng) for _ in range(search.size)]
    (folder / "strings").write_text("\n".join(strings) + "\n", encoding="utf-8")
    if search.form != "strings":
        separator = "|" if search.form == "one alternation" else "\n"
        escaped = strings if search.form == "rules with bare dots" else map(re.escape, strings)
        patterns = separator.join(escaped) + "\n"
        (folder / search.form).write_text(patterns, encoding="utf-8")
    # Pawl's words are Unicode's outside the C locale, so the text is kept to ASCII.
    lines = itertools.cycle(source.read_text(encoding="ascii", errors="ignore").splitlines())
    with (folder / "text").open("w", encoding="utf-8") as text:
        left = megabytes * 10**6
        while left > 0:
            extra = rng.choice(strings) if rng.random() < 0.01 else token(rng)
            left -= text.write(f"{extra}\n" if "x" in search.flags else f"{next(lines)} {extra}\n")


class Run(NamedTuple):
    seconds: float
    mib: float
    output: bytes


def run(command: list[str | Path], locale: str) -> Run:
    with tempfile.TemporaryFile() as output:
        child = subprocess.Popen(command, stdout=output, env=os.environ | {"LC_ALL": locale})
        _, status, usage = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        if child.returncode != 0:
            sys.exit(f"{command} ended with status {child.returncode}")
        output.seek(0)
        return Run(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read())


def compare(search: Search, pawl: str, runs: int, folder: Path) -> tuple[Run, Run]:
    fixed = ["-F"] if search.form == "strings" else []
    text = folder / "text"
    ours: list[str | Path] = [pawl, "grep", search.flags, *fixed, "-f", folder / search.form, text]
    theirs: list[str | Path] = ["grep", search.flags, "-F", "-f", folder / "strings", text]
    rounds = [(run(ours, search.locale), run(theirs, "C")) for _ in range(runs)]
    return min(pair[0] for pair in rounds), min(pair[1] for pair in rounds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("text", type=Path, help="lines of text, repeated up to --megabytes")
    parser.add_argument("--megabytes", type=int, default=30)
    parser.add_argument("--filter", default="", help="run only the searches whose names hold this")
    parser.add_argument("--pawl", default="target/release/pawl")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    misses = []
    print("| search | pawl grep, ms | grep, ms | pawl grep, MiB | grep, MiB |\n|---|--:|--:|--:|--:|")
    for search in SEARCHES:
        name = f"`{search.flags}`, {search.size:,} {search.kind} as {search.form}"
        name += ", in UTF-8" if search.locale != "C" else ""
        if args.filter not in name:
            continue
        with tempfile.TemporaryDirectory() as folder:
            # A child's peak memory starts at its parent's, so this process has to stay small.
            with multiprocessing.Pool(1) as pool:
                pool.apply(write_files, (search, args.text, args.megabytes, Path(folder)))
            ours, theirs = compare(search, args.pawl, args.runs, Path(folder))
        if ours.output != theirs.output:
            sys.exit(f"the outputs differ for {name}")
        if ours.seconds > 1.5 * theirs.seconds + 0.1 or ours.mib > 1.5 * theirs.mib + 32:
            misses.append(name)
        figures = (1000 * ours.seconds, 1000 * theirs.seconds, ours.mib, theirs.mib)
        print("|", name, *(f"| {figure:.0f}" for figure in figures), "|", flush=True)
    if misses:
        sys.exit("over the allowance: " + "; ".join(misses))


if __name__ == "__main__":
    main()
