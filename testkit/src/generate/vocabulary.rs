//! The pieces from which patterns and subjects are made. A piece that is listed twice is twice as likely.

use super::tree::Atom;
use crate::flags::Flag::{self, *};

/// Atoms, subject text and options that have something to do with each other.
#[derive(Clone, Copy)]
pub(super) struct Theme {
    pub atoms: &'static [Atom],
    pub noise: &'static [&'static [u8]],
    /// Always set.
    pub flags: &'static [Flag],
    /// Each is set now and then.
    pub optional_flags: &'static [Flag],
}

/// Few letters, so that paths through the pattern overlap.
#[rustfmt::skip]
const LETTERS: Theme = Theme {
    atoms: &[
        ("a", "a"), ("a", "a"), ("a", "a"), ("b", "b"), ("b", "b"), ("c", "c"), (".", "b"),
        ("[ab]", "a"), ("[^a]", "c"), ("ab", "ab"),
    ],
    noise: &[b"a", b"a", b"b", b"b", b"c", b" "],
    flags: &[],
    optional_flags: &[],
};

/// Literals and classes for the prefilters to find.
#[rustfmt::skip]
const WORDS: Theme = Theme {
    atoms: &[
        ("foo", "foo"), ("foobar", "foobar"), ("bar", "bar"), ("oba", "oba"), ("Quiz", "Quiz"),
        ("(?i:quiz)", "qUIz"), ("aaaa", "aaaa"), ("@", "@"), ("=", "="), (r"\.", "."), (" ", " "),
        ("o", "o"), (r"\w", "f"), (r"\w", "_"), (r"\d", "7"), (r"\s", " "), (r"\S", "o"), (r"\W", "="),
        (r"\D", "r"), (".", "x"), ("[a-z]", "z"), ("[A-Z]", "Q"), ("[^=]", "b"), ("[0-9a-f]", "f"),
        ("[[:punct:]]", "@"), (r"\Q.=\E", ".="), (r"\x66", "f"), (r"\157", "o"), (r"[^\W\d]", "a"),
    ],
    noise: &[b"foo", b"bar", b"FOO", b"fo", b"Quiz", b"aaa", b" ", b" ", b"7", b"@", b"=", b".", b"\n", b"x"],
    flags: &[],
    optional_flags: &[Caseless, MatchWord, MatchLine, Utf, Ucp, Extended],
};

#[rustfmt::skip]
const LINES: Theme = Theme {
    atoms: &[
        ("a", "a"), ("a", "a"), (".", "a"), (".", "\r"), (r"\N", "b"), (r"\R", "\r\n"), (r"\R", "\n"),
        (r"\n", "\n"), (r"\r", "\r"), (r"\s", "\n"), (r"\v", "\r"), (r"\V", "a"), (r"\h", " "),
        ("[^a]", "\n"), (r"[^\n]", "\r"), ("(?s:.)", "\n"), (r"\X", "\r\n"), ("^", ""), ("$", ""),
        ("(?m:^)", ""), ("(?m:$)", ""), (r"\Z", ""),
    ],
    noise: &[b"a", b"a", b"b", b"\n", b"\n", b"\r", b"\r\n", b"\r\n", b"\0", b"\x0B", b"\xC2\x85", b"\xE2\x80\xA8"],
    flags: &[],
    optional_flags: &[
        NewlineCr, NewlineNul, NewlineCrLf, NewlineAnyCrLf, NewlineAny, BsrAnyCrLf, Multiline,
        Multiline, Dotall, DollarEndonly, AltCircumflex, Firstline, Utf,
    ],
};

/// Characters of every length, those with more than two cases, and parts of graphemes.
#[rustfmt::skip]
const UNICODE: Theme = Theme {
    atoms: &[
        ("a", "a"), ("k", "k"), ("s", "s"), ("é", "é"), ("é", "é"), ("σ", "σ"), ("я", "я"), ("€", "€"),
        ("😀", "😀"), ("мир", "мир"), ("(?i:k)", "\u{212A}"), ("(?i:sσ)", "ſς"), (r"\x{301}", "\u{301}"),
        (".", "€"), (".", "😀"), (r"\w", "я"), (r"\W", "€"), (r"\d", "٣"), (r"\s", "\u{2028}"),
        (r"\X", "e\u{301}"), (r"\X", "🇩🇪"), (r"\R", "\u{85}"), (r"\pL", "é"), (r"\p{Lu}", "Σ"),
        (r"\P{Ll}", "É"), (r"\p{Greek}", "ς"), ("[^é]", "я"), ("[à-я]", "σ"), ("[[:alpha:]]", "k"),
        (r"(?[[^a-z]])", "я"), (r"\b", ""), (r"\B", ""),
    ],
    noise: &[
        b"a", b"K", b"s", b" ", b"\n", "é".as_bytes(), "É".as_bytes(), "Σ".as_bytes(), "ς".as_bytes(),
        "я".as_bytes(), "МИР".as_bytes(), "€".as_bytes(), "ſ".as_bytes(), "\u{212A}".as_bytes(),
        "😀".as_bytes(), "\u{301}".as_bytes(), "\u{200D}".as_bytes(), "🇩".as_bytes(), "🇩🇪".as_bytes(),
        "\u{1100}".as_bytes(), "가".as_bytes(),
    ],
    flags: &[Utf],
    optional_flags: &[Ucp, Ucp, Ucp, Caseless, CaselessRestrict, AsciiBsw, AsciiBsd, NewlineAny],
};

/// Bytes that are not UTF-8, outside UTF mode.
#[rustfmt::skip]
const HIGH_BYTES: Theme = Theme {
    atoms: &[
        ("a", "a"), (".", "a"), (r"\xC3", "é"), (r"\xA9", "é"), (r"\xFF", "a"), (r"[\x80-\xFF]", "é"),
        (r"\w", "a"), (r"\W", " "), (r"\pL", "a"), (r"\X", "a"), (r"\R", "\n"), (r"\C", "a"), (r"\b", ""),
    ],
    noise: &[b"a", b" ", b"\n", b"\xC3", b"\xA9", b"\xE3", b"\xFF", b"\x85", b"\0"],
    flags: &[],
    optional_flags: &[Ucp, Caseless, NewlineAny],
};

/// The same bytes in UTF mode, where they are barriers.
#[rustfmt::skip]
const INVALID_UTF: Theme = Theme {
    atoms: &[
        ("a", "a"), ("a", "a"), ("b", "b"), ("é", "é"), ("ab", "ab"), (".", "é"), ("[^a]", "€"), (r"\w", "b"),
        (r"\X", "a"), (r"\b", ""),
    ],
    noise: &[b"a", b"a", b"b", b"\n", b"\xC3\xA9", b"\xFF", b"\x80", b"\xC3", b"\xE2\x82", b"\xED\xA0\x80"],
    flags: &[Utf, MatchInvalidUtf],
    optional_flags: &[Ucp, Multiline, Caseless],
};

pub(super) const THEMES: &[&Theme] = &[
    &LETTERS,
    &LETTERS,
    &LETTERS,
    &LETTERS,
    &WORDS,
    &WORDS,
    &LINES,
    &LINES,
    &UNICODE,
    &UNICODE,
    &HIGH_BYTES,
    &INVALID_UTF,
];

/// Options that suit any theme.
pub(super) const RARE_FLAGS: &[Flag] = &[
    Caseless,
    Multiline,
    Dotall,
    Ungreedy,
    Anchored,
    EndAnchored,
    Firstline,
    NoStartOptimize,
    MatchUnsetBackref,
];

#[rustfmt::skip]
pub(super) const ZERO_WIDTH: &[&str] = &[
    "^", "$", r"\b", r"\b", r"\B", r"\A", r"\z", r"\Z", r"\G", r"\K", r"\K", "(*F)", "(?i)", "(?m)", "(?s)",
    "(?U)", "(?#c)",
];

#[rustfmt::skip]
pub(super) const VERBS: &[&str] = &[
    "(*ACCEPT)", "(*COMMIT)", "(*PRUNE)", "(*SKIP)", "(*THEN)", "(*:m)", "(*:m)", "(*:n)", "(*SKIP:m)",
    "(*PRUNE:p)", "(*THEN:t)", "(*COMMIT:c)", "(*SKIP)(*F)", "(?C1)",
];

#[rustfmt::skip]
pub(super) const BOUNDED_QUANTIFIERS: &[&str] = &[
    "?", "?", "?", "??", "?+", "{2}", "{0,2}", "{1,2}", "{1,3}", "{1,2}?", "{0,2}?", "{,2}+", "{2,3}+", "{0}",
    "{3,9}",
];

pub(super) const LOOPS: &[&str] =
    &["*", "*", "*", "+", "+", "+", "*?", "*?", "+?", "*+", "++", "{2,}", "{2,}?", "{2,}+"];

pub(super) const GROUPS: &[&str] =
    &["(", "(", "(", "(", "(", "(", "(?>", "(?>", "(?>", "(?:", "(?|", "(?i:", "(?<n>"];

pub(super) const LOOK_AHEADS: &[&str] = &["(?=", "(?=", "(?=", "(?=", "(?!", "(?!", "(?!"];

pub(super) const LOOK_BEHINDS: &[&str] = &["(?<=", "(?<!"];

pub(super) const IRREGULAR_GROUPS: &[&str] = &["(*sr:", "(*asr:", "(*scs:(#)", "(*scs:(#)"];

/// `#` stands for the number of a group, so `(?#)` is a call.
pub(super) const REFERENCES: &[&str] =
    &[r"\g{#}", r"\g{#}", r"\g{#}", r"\g{#}", r"(?i:\g{#})", r"\k<n>", "(?#)", "(?#)", "(?R)"];

pub(super) const CONDITIONS: &[&str] =
    &["(#)", "(#)", "(#)", "(<n>)", "(R)", "(R#)", "(VERSION>=10)"];

#[rustfmt::skip]
pub(super) const TEMPLATE_PIECES: &[&str] = &[
    "x", "Y", "é", "-", "$0", "$1", "$1", "$2", "${1}", "$n", "${n}", "$<n>", "$$", "$&", "$`", "$'", "$_", "$*MARK",
    "${*MARK}", "${1:-d}", "${1:+y:n}", "${2:+", "${n:-", ":", "}", "$", "${", "$9", r"\U", r"\L", r"\u", r"\l",
    r"\E", r"\Q", r"\n", r"\x{41}", r"\1", r"\g<1>", r"\0", r"\$", r"\", r"\q",
];
