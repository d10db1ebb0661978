//! Worked examples, each under its dialect.
//!
//! In the files under `examples/`, a line at the margin is a pattern, with any options after it in
//! ⟨⟩, and flag letters there after a slash. The indented lines under it are subjects, in which
//! `\xHH` is a byte, or else the word `refused`. «» mark the first match, and after → come the
//! groups, each in quotes or `-` if it is unset.

use pawl::bytes::Regex;
use pawl::{Dialect, Error};

use crate::{builder, pattern};

fn unescape(text: &str) -> Vec<u8> {
    let mut parts = text.split(r"\x");
    let mut bytes = Vec::from(parts.next().unwrap());
    for part in parts {
        bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
        bytes.extend(part[2..].bytes());
    }
    bytes
}

fn check_subject(regex: &Regex, line: &str) {
    let (marked, groups) = line.split_once(" → ").map_or((line, None), |(a, b)| (a, Some(b)));
    let offset_of = |mark| Some(unescape(&marked[..marked.find(mark)?].replace('«', "")).len());
    let subject = unescape(&marked.replace(['«', '»'], ""));
    let captures = regex.captures(&subject).unwrap();
    let span = captures.as_ref().and_then(|captures| captures.get(0)).map(|m| (m.start(), m.end()));
    assert_eq!(span, offset_of('«').zip(offset_of('»')), "{regex} on {line}");
    if let Some((captures, expected)) = captures.zip(groups) {
        let texts = captures.iter().skip(1).map(|group| match group {
            Some(group) => format!("\"{}\"", String::from_utf8_lossy(group.as_bytes())),
            None => "-".into(),
        });
        assert_eq!(Vec::from_iter(texts).join(" "), expected, "{regex} on {line}");
    }
}

fn check(dialect: Dialect, examples: &str) {
    let is_available =
        |line: &str| cfg!(feature = "character-names") || !line.starts_with(r"\N{GREEK");
    let mut lines =
        examples.lines().filter(|line| !line.is_empty() && !line.starts_with("# ")).peekable();
    while let Some(line) = lines.next() {
        let (text, options) = line.split_once("  ⟨").unwrap_or((line, ""));
        let options = options.trim_end_matches('⟩');
        let (options, flags) = options.split_once('/').unwrap_or((options, ""));
        let regex = builder(&pattern(text, options)).dialect(dialect).flags(flags).build();
        while let Some(subject) = lines.next_if(|line| line.starts_with("    ")) {
            match (&regex, &subject[4..]) {
                (_, "refused") => assert!(matches!(regex, Err(Error::Pattern(_))), "{line}"),
                (Ok(regex), subject) => check_subject(regex, subject),
                (Err(error), _) => assert!(!is_available(line), "{error}"),
            }
        }
    }
}

#[test]
fn pcre1() {
    check(Dialect::Pcre1, include_str!("examples/pcre1.txt"));
}

#[test]
fn perl() {
    check(Dialect::Perl, include_str!("examples/perl.txt"));
}

#[test]
fn ecmascript() {
    check(Dialect::Ecmascript, include_str!("examples/ecmascript.txt"));
}

#[test]
fn oniguruma() {
    check(Dialect::Oniguruma, include_str!("examples/oniguruma.txt"));
}

#[test]
fn python() {
    check(Dialect::Python, include_str!("examples/python.txt"));
}
