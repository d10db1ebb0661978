//! From the command line's patterns and `-F`, `-w`, `-x`, `-z` and `-U` to regexes.

use std::cmp::Reverse;
use std::ffi::OsString;
use std::path::Path;

use pawl::Dialect;
use pawl::bytes::Regex;

use super::args::{Args, PatternArgs};
use crate::complaint::{complain, describe_regex_error};
use crate::invisible;
use crate::rules::{EMPTY_RULE, NO_RULES, Rule, RuleFile};

/// The rules of `-e`, or else of the first operand, and then those of `-f`, each handed to
/// `take`.
pub fn gather(
    args: &Args,
    operand: Option<&OsString>,
    mut take: impl FnMut(Rule),
) -> Result<(), String> {
    let Args { patterns: args, files, .. } = args;
    if args.fixed_strings && args.format.has_names() {
        return Err("-F reads plain strings, so it goes only with --rules-format plain".into());
    }
    for text in args.regexp.iter().chain(operand).map(|text| text.as_encoded_bytes()) {
        // As in grep a newline separates patterns, unless a match could hold one.
        let whole = args.multiline || args.null_data;
        let patterns = text.split(|&byte| byte == b'\n' && !whole);
        patterns.for_each(|pattern| take(Rule::bare(pattern.to_vec())));
    }
    args.file.iter().try_for_each(|path| read(path, args, files.no_messages, &mut take))
}

/// The rules of one file. One warning of a kind is enough to act on, and `pawl check` gives all.
fn read(
    path: &Path,
    args: &PatternArgs,
    is_quiet: bool,
    mut take: impl FnMut(Rule),
) -> Result<(), String> {
    let (mut count, mut empty, mut unseen) = (0, None, invisible::First::default());
    let RuleFile { bad_lines, doubt } = args.options.read(path, &args.format, |rule| {
        count += 1;
        empty = empty.or(rule.written.pattern.is_empty().then_some(rule.written.line));
        unseen.add(&rule);
        take(rule);
    })?;
    let name = path.display();
    if let Some(bad) = bad_lines.first() {
        return Err(format!("{name}:{bad}"));
    }
    // A filter that lets everything through must not do so in silence, so `-s` hides neither.
    if let Some((line, advice)) = doubt.filter(|_| !args.fixed_strings) {
        complain(format_args!("{name}:{line}: warning: {advice}"));
    }
    if count == 0 && args.format.has_names() {
        complain(format_args!("{name}: warning: {NO_RULES}"));
    }
    let is_doubtful = count > 1 && !args.line_regexp && !args.format.is_given() && !is_quiet;
    if let Some(line) = empty.filter(|_| is_doubtful) {
        complain(format_args!("{name}:{line}: warning: {EMPTY_RULE}"));
    }
    if let Some((line, invisible)) = unseen.get().filter(|_| !is_quiet) {
        complain(format_args!("{name}:{line}: warning: {invisible}, and it has to match"));
    }
    Ok(())
}

/// Makes one pattern of quoted strings, which is cheaper than a set.
pub fn join(mut strings: Vec<Rule>) -> Vec<Rule> {
    if strings.len() < 2 {
        return strings;
    }
    // Of the strings that match at one place, grep prints the longest.
    strings.sort_by_key(|rule| Reverse(rule.written.pattern.len()));
    let patterns: Vec<Vec<u8>> = strings.into_iter().map(|rule| rule.written.pattern).collect();
    vec![Rule::bare(patterns.join(&b'|'))]
}

/// Compiles `rule`, or says what is wrong with it and where it is.
pub fn compile(rule: &Rule, args: &PatternArgs) -> Result<Regex, String> {
    let Rule { written, .. } = rule;
    let is_word = args.word_regexp && !args.line_regexp;
    // The text that goes around a word is in Perl's syntax. The other dialects use `\b`.
    let dialect = written.dialect.unwrap_or(args.options.dialect);
    let is_perlish = matches!(dialect, Dialect::Pcre2 | Dialect::Pcre1 | Dialect::Perl);
    let build = |pattern: &[u8]| {
        let mut builder = args.options.builder_for(written, pattern);
        builder
            .match_line(args.line_regexp)
            .match_word(is_word && !is_perlish)
            .multi_line(args.multiline)
            .dollar_end_only(args.null_data);
        builder.build().map_err(|error| match rule.clone().into_origin() {
            Some(origin) => format!("{origin}: {}", describe_regex_error(&error)),
            None => describe_regex_error(&error),
        })
    };
    // The bare pattern goes first, so that an error shows it as it was written.
    let bare = build(&written.pattern)?;
    if !(is_word && is_perlish) {
        return Ok(bare);
    }
    // `\E` ends an open `\Q`. The newline ends an open comment, and otherwise `(?x)` hides it.
    build(&[br"(?<!\w)(?:", &written.pattern[..], b"\\E(?x)\n)(?!\\w)"].concat())
}

/// A pattern of `--and` or `--and-not`.
pub struct Condition {
    pub regex: Regex,
    /// A line has to match it.
    pub is_wanted: bool,
    pub mentions_cr: bool,
}

pub fn conditions(args: &PatternArgs) -> Result<Vec<Condition>, String> {
    let condition = |(pattern, is_wanted): (&OsString, bool)| {
        let mut rule = Rule::bare(pattern.as_encoded_bytes().to_vec());
        if args.fixed_strings {
            rule.quote();
        }
        let mentions_cr = mentions_cr(&rule.written.pattern);
        Ok(Condition { regex: compile(&rule, args)?, is_wanted, mentions_cr })
    };
    let wanted = args.and.iter().map(|pattern| (pattern, true));
    wanted.chain(args.and_not.iter().map(|pattern| (pattern, false))).map(condition).collect()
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
