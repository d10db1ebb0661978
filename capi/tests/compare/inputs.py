"""Random patterns, subjects and options.

Other tests compare the engines. These patterns are there to reach each part of the interface, so
they avoid the corners of matching that docs/compatibility.md lists.
"""

from random import Random

SETTINGS = """
    (*UTF) (*UCP) (*NO_START_OPT) (*NO_AUTO_POSSESS) (*NO_DOTSTAR_ANCHOR) (*NO_JIT) (*CRLF)
    (*CR) (*ANY) (*NUL) (*BSR_ANYCRLF) (*NOTEMPTY) (*NOTEMPTY_ATSTART) (*LIMIT_MATCH=99999)
    (*LIMIT_DEPTH=9999) (*LIMIT_HEAP=9999) (*CASELESS_RESTRICT) (*UTF)(*TURKISH_CASING)
""".split()
REGULAR = r"""
    a a b ab c é . \d \w [ab] [^a] a* b+ c? d* \w+ a{2} b{1,2} a+? .* ^ $ \b \n (a) (b) (c)?
    (a|ab) (?:b|c) (?<n>a) (?<m>b)? (?<long>\w) (?=a) (?!b) (?<=a) (?i) | (?:ab)* (a|b)+
    (?:b|c)+? (?:a|b){2} [ab]*? a??
""".split()
IRREGULAR = r"""
    (a)\1 (?<n>b)\k<n> (a)(?1) (a?)(?1) (a)?(?(1)b|c) (?(DEFINE)(b)) (b)(?(R1)a) \2 (?1) (*:x)
    (*MARK:yy) (*PRUNE:z) (*ACCEPT) (*F) a\K (?J)(?<n>b)|(?<n>c) (?|(a)|(b)) (?<=ab|c) \A \r
    (a)(*scs:(1)a) (b)\g{-1} (?>a) ^a \A(ab) ^(?:é)b? (?<r>a)(?(R&r)b) (?:a|(*ACCEPT))
""".split()
CALLOUTS = ["(?C)", "(?C1)", "(?C7)", "(?C'it''s')", "(?C{x})"]
BROKEN = ["(", ")", "[", "*", "\\", "a{2,1}", "(?<n", "\\y", "\udcff", "[b-a]", "(?P>q)", "\\C"]
PIECES = ["a", "a", "b", "ab", "c", "d", "A", "1", " ", "é", "\n"]
TEMPLATES = r"""
    x é $0 $1 $2 ${1} $n ${m} $9 $q $$ $*MARK $& $` $' $_ $+ \U \L \u \E \n \1 \g<n> ${1:+y:n}
    ${2:-d} $ ${ \ \Q$1
""".split()


def encode(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def some(random: Random, choices: list[str], most: int) -> list[str]:
    return random.choices(choices, k=random.randint(0, most))


def rarely(random: Random, choices: list[str], chance: float = 0.05) -> list[str]:
    return [random.choice(choices)] if random.random() < chance else []


def pattern(random: Random, items: list[str], settings: list[str] = SETTINGS) -> bytes:
    parts = random.choices(items, k=random.randint(1, 4)) + rarely(random, BROKEN)
    random.shuffle(parts)
    return encode("".join(rarely(random, settings, 0.2) + parts))


def subject(random: Random) -> bytes:
    parts = some(random, PIECES, 7) + rarely(random, ["\udcff", "\udcc3"], 0.03)
    random.shuffle(parts)
    return encode("".join(parts))


def start(random: Random, text: bytes) -> int:
    return random.randint(0, len(text) + 1) if random.random() < 0.2 else 0
