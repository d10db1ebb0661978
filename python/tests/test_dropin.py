"""`pawl.re` beside `re`, where CPython's own tests do not go."""

import array
import mmap
import os
import random
import re
import sys
import typing
import warnings
from collections.abc import Iterator
from typing import Any

import pytest

import pawl
import pawl.re

SCALE = int(os.environ.get("PAWL_SCALE", "1"))
LETTERS = ["a", "b", " ", "\n", "é", "É", "я", "😀", "\ud800", "\udc80"]
ATOMS = [*LETTERS, ".", r"\w", r"\W", r"\s", r"\S", "[ab]", "[^a]", "[é-😀]"]
ATOMS += [r"[\ud800-\udfff]", r"[^\ud800-\udfff]", r"[^\ud800-\udfff\n]", "\\\udc80"]
ANCHORS = ["^", "$", r"\b", r"\A", r"\Z", "(?<=a)", r"(?<!\W)", "(?<=\ud800)"]


def random_pattern(rng: random.Random, depth: int = 2) -> str:
    def item() -> str:
        if rng.random() < 0.12:
            return rng.choice(ANCHORS)
        repeat = rng.choice(["", "", "", "*", "+", "?", "*?", "{1,2}"])
        if depth == 0 or rng.random() < 0.6:
            return rng.choice(ATOMS) + repeat
        if rng.random() < 0.15:
            return f"({rng.choice(['?=', '?!'])}{rng.choice(ATOMS)})"
        # A letter in front keeps a loop from being empty, where `re` has faults of its own.
        body = "|".join(rng.choice(ATOMS) + random_pattern(rng, depth - 1) for _ in range(2))
        return f"({rng.choice(['', '', '?:'])}{body}){repeat}"

    return "".join(item() for _ in range(rng.randint(1, 3)))


def facts(found: Any) -> object:
    if found is None:
        return None
    return found.regs, found.group(), found.groups(), found.lastindex, found.pos, found.endpos


def answers(module: Any, pattern: Any, flags: int, text: Any, pos: int, endpos: int) -> list[Any]:
    compiled = module.compile(pattern, flags)
    template = r"<\g<0>é\1>" if compiled.groups else r"\n\g<0>"
    scanner = compiled.scanner(text, pos, endpos)
    return [
        (compiled.flags, compiled.groups, repr(compiled)),
        facts(compiled.search(text, pos, endpos)),
        facts(compiled.match(text, pos, endpos)),
        facts(compiled.fullmatch(text, pos, endpos)),
        [facts(found) for found in compiled.finditer(text, pos, endpos)],
        [facts(step()) for step in (scanner.search, scanner.match, scanner.search)],
        compiled.findall(text, pos, endpos),
        compiled.split(text),
        compiled.subn(template if isinstance(text, str) else template.encode(), text),
        compiled.subn(lambda found: found[0] * found.start(), text[:20], 3),
    ]


def random_cases(seed: int) -> Iterator[tuple[str, int, str, int, int]]:
    rng = random.Random(seed)
    for _ in range(100 * SCALE):
        pattern, flags = (
            random_pattern(rng),
            rng.choice([0, 0, re.IGNORECASE, re.MULTILINE, re.DOTALL, re.ASCII]),
        )
        # Enough subjects for a pattern to leave its cold start.
        for _ in range(12):
            letters = rng.choice([LETTERS[:4], LETTERS[:8], LETTERS])
            text = "".join(rng.choices(letters, k=rng.randrange(9)))
            pos = rng.choice([0, rng.randint(-1, len(text) + 1)])
            yield pattern, flags, text, pos, rng.choice([sys.maxsize, max(pos, len(text) - 2)])


def test_random_patterns_on_strings() -> None:
    for case in random_cases(1):
        assert answers(pawl.re, *case) == answers(re, *case), ascii(case)


def test_random_patterns_on_bytes() -> None:
    for pattern, flags, text, pos, endpos in random_cases(2):
        source = pattern.replace(r"\ud800-\udfff", "é").encode(errors="surrogatepass")
        case = (source, flags, text.encode(errors="surrogatepass")[:10], pos, endpos)
        assert answers(pawl.re, *case) == answers(re, *case), case


@pytest.mark.parametrize("letters", [LETTERS[:8], LETTERS])
def test_offsets_far_into_long_strings(letters: list[str]) -> None:
    rng = random.Random(3)
    # More strings than have an index at one time.
    texts = ["".join(rng.choices(letters, k=3000)) for _ in range(12)]
    patterns = [r"(?<=(\W))(\w+)\s", r"[^\ud800-\udfff]+", "[\ud800-\udc80]+b", r".*\udc80"]
    for _ in range(400):
        text, pos, pattern = rng.choice(texts), rng.randrange(3000), rng.choice(patterns)
        ours, theirs = pawl.re.compile(pattern), re.compile(pattern)
        window = (text, pos, rng.randint(pos, 3001))
        assert facts(ours.search(*window)) == facts(theirs.search(*window))
        assert [*map(facts, ours.finditer(*window))] == [*map(facts, theirs.finditer(*window))]


def test_an_indexed_string_is_let_go() -> None:
    text = "é" * 1000 + str(id(ATOMS))
    before = sys.getrefcount(text)
    assert pawl.re.compile("é").match(text, 900)
    assert sys.getrefcount(text) == before + 1
    pawl.re.purge()
    assert sys.getrefcount(text) == before


@pytest.mark.parametrize(
    ("pattern", "text"),
    [
        ("((a)(b))", "ab"),
        ("(a)(b)?", "a"),
        ("(?=(abc))(a)", "abc"),
        ("(a)(?<=(a))", "a"),
        ("(?:(a)|(b))+", "ba"),
        ("(?:(a)|(b))+", "ab"),
        ("(?:(a)|b|(c))+(d)?", "cab"),
        ("(?:()a|(b))+", "ba"),
        ("(?:a()|(b))+", "ba"),
        ("(?:(a)())+", "aa"),
        ("((a)|(b))*", "ba"),
        ("""(["'])(.*?)\\1(x)?""", "'a'"),
        ("""(?:(["'])(a)\\1|(b))+""", "b'a'"),
        ("(?:(a)|(b)){2}", "ba"),
    ],
)
def test_lastindex(pattern: str, text: str) -> None:
    assert facts(pawl.re.match(pattern, text)) == facts(re.match(pattern, text))


def test_buffers() -> None:
    with mmap.mmap(-1, 8) as mapped:
        mapped.write(b"ab 12 cd")
        for buffer in (
            mapped,
            bytearray(mapped),
            memoryview(b"ab 12 cd"),
            array.array("H", mapped[:]),
        ):
            pattern = pawl.re.compile(rb"\d+")
            assert pattern.findall(buffer) == [b"12"]
            assert pattern.sub(b"#", buffer) == b"ab # cd"
            assert [(found.span(), found[0]) for found in pattern.finditer(buffer)] == [
                ((3, 5), b"12")
            ]
    with pytest.raises(TypeError):
        pawl.re.compile(b"a").search(memoryview(b"abcd")[::2])


@pytest.mark.parametrize(
    "pattern", ["é(", "a\ud800)", "(?<=a+)b", "(?<=a|bc)", "[z-a]", b"(?u)a", r"(?P<n>a)\2", "a**"]
)
def test_errors_are_those_of_re(pattern: Any) -> None:
    with pytest.raises(re.error) as theirs:
        re.compile(pattern)
    with pytest.raises(pawl.re.error) as ours:
        pawl.re.compile(pattern)
    assert (ours.value.args, vars(ours.value)) == (theirs.value.args, vars(theirs.value))


def test_a_warning_points_at_the_caller() -> None:
    pawl.re.purge()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        pawl.re.compile("[[:alpha:]]")
        pawl.re.compile("a--b&&[c]||")
    assert [(each.category, each.filename) for each in caught] == [(FutureWarning, __file__)]


def test_patterns_of_re_are_accepted_and_types_take_parameters() -> None:
    assert pawl.re.findall(re.compile("a", re.IGNORECASE), "aA") == ["a", "A"]
    assert typing.get_args(pawl.re.Pattern[str]) == typing.get_args(pawl.re.Match[str]) == (str,)
    assert set(re.__all__) <= set(dir(pawl.re))


def test_a_scanner_takes_groups_in_its_phrases() -> None:
    lexicon = [(r"(\d)+(px)?", lambda _, text: len(text)), (" ", None), (r"\w+", "word")]
    assert pawl.re.Scanner(lexicon).scan("12px ab 3!") == ([4, "word", 1], "!")


def test_what_hangs_re_is_answered() -> None:
    assert pawl.re.match(r"^(\w+\s?)*$", "ab " * 300_000 + "!") is None
    # Each search alone reads to the end, so only an iterator that remembers is linear.
    assert sum(1 for _ in pawl.re.finditer(r"a.*z|a", "a" * 300_000)) == 300_000
