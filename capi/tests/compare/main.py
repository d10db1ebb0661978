"""Gives the real libraries and Pawl the same generated calls, and prints where they differ.

usage: main.py PAWL PCRE2 [COUNT [FIRST_SEED [CASE...]]]

PAWL and PCRE2 are the paths of shared libraries. libpcre and libpcre2-posix are the system's.
"""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from random import Random

import classic
import pcre2
from known import KNOWN, Difference
from library import Library, Trace

Case = Callable[[Library, Random, Trace], None]

MANUAL = Path(__file__).parents[3] / "docs/c-library.md"
MOST_SHOWN = 8


def differences(case: Case, libraries: list[Library], seed: int) -> Iterator[Difference]:
    real, ours = traces = [Trace(), Trace()]
    for library, trace in zip(libraries, traces):
        case(library, Random(seed), trace)
    for question in real.answers | ours.answers:
        expected, found = real.answers.get(question), ours.answers.get(question)
        if expected != found:
            yield Difference(question, expected, found, real.inputs, real.answers)
            # Facts, which are named in capitals, stand alone. Later calls depend on the others.
            if not question.split()[-1].isupper():
                return


def main(pawl: str, real: str, count: str = "3000", first_seed: str = "0", *only: str) -> int:
    apis: list[tuple[str, str, list[Case]]] = [
        (real, "pcre2_{}_8", pcre2.CASES),
        ("libpcre.so.3", "pcre_{}", [classic.classic]),
        ("libpcre2-posix.so.3", "pcre2_{}", [classic.posix]),
    ]
    listed: Counter[str] = Counter()
    unlisted: Counter[str] = Counter()
    for path, template, cases in apis:
        libraries = [Library(path, template), Library(pawl, template)]
        for case in (it for it in cases if not only or it.__name__ in only):
            for seed in range(int(first_seed), int(first_seed) + int(count)):
                for it in differences(case, libraries, seed):
                    reason = next((words for words, covers in KNOWN.items() if covers(it)), None)
                    (listed if reason else unlisted)[reason or it.question] += 1
                    if not reason and unlisted[it.question] <= MOST_SHOWN:
                        print(f"{case.__name__}, seed {seed}: {it}")
    manual = " ".join(MANUAL.read_text().split())
    missing = [words for words in KNOWN if words not in manual]
    print(f"listed: {dict(listed)}\nnot listed: {dict(unlisted)}\nnot in the manual: {missing}")
    return bool(unlisted or missing)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
