//! A stream gives the whole text's answer, in bounded memory.

use std::io::Write;

use pawl::bytes::{Regex, RegexSet};
use pawl::{Error, Limit, Limits};

use super::{compile, noise};

const PATTERNS: &[&str] = &[
    r"end$",
    r"(*CRLF)(?m)^end$",
    r"(*ANYCRLF)\s\sx",
    r"(*UTF)(*UCP)\bé\b",
    r"(?<=start-)x(?!-end)",
    r"\Ax|\Gy",
    r"(?>ab|a)b",
    r"x.*(?=end)",
    r"(*NOTEMPTY)y*",
    r"(?=.*end)x",
    r"(\w)\1",
];
const TEXTS: &[&str] = &[
    "",
    "end\n",
    "end\r\nx",
    "\r\nend\r\n",
    " é.",
    "aéa",
    "start-x-end",
    "start-x-en",
    "abb",
    "y",
];

#[test]
fn every_cut_gives_the_answer_of_the_whole() {
    let set = RegexSet::new(PATTERNS).unwrap();
    for padding in [String::new(), "-+".repeat(90)] {
        for text in
            TEXTS.iter().flat_map(|text| [[&padding, *text].concat(), [*text, &padding].concat()])
        {
            let expected = set.matches(text.as_bytes()).unwrap();
            for size in [1, 2, 3, 7, 50, 1_000] {
                let mut stream = set.stream();
                text.as_bytes().chunks(size).for_each(|chunk| stream.feed(chunk));
                assert!(stream.matched_so_far().all(|rule| expected.matched(rule)));
                assert_eq!(stream.finish().into_matches().unwrap(), expected, "{text:?} by {size}");
            }
        }
    }
}

#[test]
fn bounded_context_takes_constant_memory() {
    let mut stream = Regex::new(r"(?<!a)<.*>(?=bb)").unwrap().stream();
    assert!(!stream.is_buffering());
    assert_eq!(stream.feed("<"), Ok(false));
    let chunk = noise(b"ab", 1_000);
    for _ in 0..500 {
        stream.write_all(chunk.as_bytes()).unwrap();
        assert!(stream.buffer_size() < 4_000);
    }
    assert_eq!(stream.feed([">bb", &chunk].concat()), Ok(true));
}

#[test]
fn other_patterns_buffer_up_to_their_memory_limit() {
    let limits = Limits::default().memory(10_000);
    let set: RegexSet = [r"(k)\1+!", "k!"].into_iter().map(|rule| compile(rule, limits)).collect();
    let mut stream = set.stream();
    assert!(stream.is_buffering());
    stream.feed("k".repeat(20_000));
    stream.feed("!");
    let verdicts = stream.finish();
    assert_eq!(verdicts.matched(0), Err(&Error::Limit(Limit::Memory)));
    assert_eq!(verdicts.matched(1), Ok(true));
}

#[test]
fn invalid_utf8_is_an_error_even_after_a_match() {
    let regex = Regex::new("(*UTF)k").unwrap();
    for tail in [&b"\xFF"[..], b"\xE2\x82"] {
        let mut stream = regex.stream();
        assert_eq!(stream.feed("k".repeat(100)), Ok(true));
        stream.write_all(tail).unwrap();
        assert_eq!(stream.finish(), Err(Error::InvalidUtf8 { offset: 100 }));
    }
}
