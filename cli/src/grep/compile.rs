//! From the command line's patterns and `-F`, `-w`, `-x`, `-z` and `-U` to regexes.

use std::cmp::Reverse;
use std::ffi::OsString;

use pawl::bytes::Regex;

use super::args::{Args, PatternArgs};
use crate::complaint::{complain, describe_regex_error};
use crate::invisible;
use crate::rules::Rule;

/// The rules of `-e`, or else of the first operand, and then those of `-f`.
pub fn gather(args: &Args, operand: Option<&OsString>) -> Result<Vec<Rule>, String> {
    let Args { patterns: args, files, .. } = args;
    let mut rules = Vec::new();
    for text in args.regexp.iter().chain(operand).map(|text| text.as_encoded_bytes()) {
        // As in grep a newline separates patterns, unless a match could hold one.
        let whole = args.multiline || args.null_data;
        let patterns = text.split(|&byte| byte == b'\n' && !whole);
        rules.extend(patterns.map(|pattern| Rule { pattern: pattern.to_vec(), origin: None }));
    }
    for path in &args.file {
        let read = args.options.read(path)?;
        // One warning is enough to act on, and `pawl check` gives them all.
        let first =
            invisible::find(&read).zip(&read).find_map(|(it, rule)| it.zip(rule.origin.as_ref()));
        if let Some((invisible, origin)) = first.filter(|_| !files.no_messages) {
            complain(format_args!("{origin}: warning: {invisible}, and it has to match"));
        }
        rules.extend(read);
    }
    Ok(rules)
}

/// Turns plain strings into patterns.
pub fn quote(strings: &mut [Rule]) {
    let escaped =
        |&byte: &u8| byte.is_ascii_punctuation().then_some(b'\\').into_iter().chain([byte]);
    for rule in strings {
        rule.pattern = rule.pattern.iter().flat_map(escaped).collect();
    }
}

/// Makes one pattern of quoted strings, which is cheaper than a set.
pub fn join(mut strings: Vec<Rule>) -> Vec<Rule> {
    if strings.len() < 2 {
        return strings;
    }
    // Of the strings that match at one place, grep prints the longest.
    strings.sort_by_key(|rule| Reverse(rule.pattern.len()));
    let patterns: Vec<Vec<u8>> = strings.into_iter().map(|rule| rule.pattern).collect();
    vec![Rule { pattern: patterns.join(&b'|'), origin: None }]
}

/// Compiles `rule`, or says what is wrong with it and where it is.
pub fn compile(rule: &Rule, args: &PatternArgs) -> Result<Regex, String> {
    let build = |pattern: &[u8]| {
        let mut builder = args.options.builder(pattern);
        builder
            .match_line(args.line_regexp)
            .multi_line(args.multiline)
            .dollar_end_only(args.null_data);
        builder.build().map_err(|error| match &rule.origin {
            Some(origin) => format!("{origin}: {}", describe_regex_error(&error)),
            None => describe_regex_error(&error),
        })
    };
    // The bare pattern goes first, so that an error shows it as it was written.
    let bare = build(&rule.pattern)?;
    if !args.word_regexp || args.line_regexp {
        return Ok(bare);
    }
    // `\E` ends an open `\Q`. The newline ends an open comment, and otherwise `(?x)` hides it.
    build(&[br"(?<!\w)(?:", &rule.pattern[..], b"\\E(?x)\n)(?!\\w)"].concat())
}

/// Whether `pattern` spells out a carriage return.
pub fn mentions_cr(pattern: &[u8]) -> bool {
    const SPELLINGS: [&[u8]; 8] = [b"r", b"x0d", b"x0D", b"x{0d}", b"x{0D}", b"015", b"cM", b"cm"];
    let mut rest = pattern;
    while let Some(backslash) = memchr::memchr(b'\\', rest) {
        let escape = &rest[backslash + 1..];
        if SPELLINGS.iter().any(|spelling| escape.starts_with(spelling)) {
            return true;
        }
        rest = escape.get(1..).unwrap_or_default();
    }
    pattern.contains(&b'\r')
}
