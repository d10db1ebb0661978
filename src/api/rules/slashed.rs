//! A line such as `NAME /pattern/flags # comment`.
//!
//! rspamd wants a slash in the pattern escaped, and Hyperscan does not. So the pattern ends at the
//! first slash that could end it: one that only flags follow before a space or the end of the line.
//! What could then be read in two ways is refused.

use super::rule::{BadLine, IDLE_FLAGS, Rule, column};

const NO_RULE: &str = "expected /pattern/flags, with at most one word before it as its name";
const UNCLOSED: &str = "the pattern has no closing /, or something that is not a flag follows it";
const EMPTY: &str = "the pattern is empty, and would match everything; a comment starts with #";
const STRAY_SLASH: &str = r"a / follows the end of the pattern; inside a pattern, write \/";
const TWO_NAMES: &str = "the rule has a name before it already; a comment starts with #";
const LOOSE_FLAGS: &str = "this looks like flags, which follow the closing / with no space";
const PARAMETERS: &str = "Hyperscan's extended parameters are not supported";

/// The rule of this line, unless it is blank or a comment.
pub(super) fn read(line: &[u8]) -> Result<Option<Rule>, BadLine> {
    if matches!(line.trim_ascii(), [] | [b'#', ..]) {
        return Ok(None);
    }
    let fault = |rest: &[u8], message| BadLine::new(line, line.len() - rest.len(), message);
    let (before, body) = opening(line).ok_or_else(|| fault(line.trim_ascii_start(), NO_RULE))?;
    let length = closing(body, true).or_else(|| closing(body, false));
    let (pattern, rest) = body.split_at(length.ok_or_else(|| fault(b"", UNCLOSED))?);
    let (flags, rest) = split_flags(&rest[1..]);
    let after = without_comment(rest).trim_ascii();
    let objection = match after {
        _ if pattern.is_empty() => return Err(fault(body, EMPTY)),
        [] => None,
        [b'{', ..] => Some(PARAMETERS),
        _ if after.contains(&b'/') => Some(STRAY_SLASH),
        _ if !before.is_empty() => Some(TWO_NAMES),
        [_] | [_, _] if after.iter().all(|byte| b"imsx".contains(byte)) => Some(LOOSE_FLAGS),
        _ => None,
    };
    if let Some(message) = objection {
        return Err(fault(rest.trim_ascii_start(), message));
    }
    let name = [before, after].into_iter().find(|name| !name.is_empty());
    Ok(Some(Rule {
        name: name.map(|name| String::from_utf8_lossy(name).into()),
        flags: String::from_utf8_lossy(flags).into(),
        column: Some(column(line, line.len() - body.len())),
        ..Rule::new(pattern)
    }))
}

/// The name before the opening slash, and the text after it.
fn opening(line: &[u8]) -> Option<(&[u8], &[u8])> {
    let slash = memchr::memchr(b'/', line)?;
    let head = line[..slash].trim_ascii_start();
    let name = match head.trim_ascii_end() {
        [name @ .., b':' | b'='] => name.trim_ascii_end(),
        name => name,
    };
    let is_set_apart = head.is_empty() || name.len() < head.len();
    let is_word = |c: char| c.is_alphanumeric() || "_-.".contains(c);
    let is_name = String::from_utf8_lossy(name).chars().all(is_word);
    (is_set_apart && is_name).then_some((name, &line[slash + 1..]))
}

/// The offset of the slash that ends the pattern. One in a class does not, if `sees_classes`.
fn closing(body: &[u8], sees_classes: bool) -> Option<usize> {
    let (mut bytes, mut in_class) = (body.iter().enumerate(), false);
    while let Some((at, byte)) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'[' | b']' => in_class = sees_classes && *byte == b'[',
            b'/' if !in_class => match split_flags(&body[at + 1..]).1 {
                [] | [b' ' | b'\t', ..] | [b'{', b'a'..=b'z', ..] => return Some(at),
                _ => {}
            },
            _ => {}
        }
    }
    None
}

fn split_flags(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count())
}

/// A comment starts at a `#` that follows white space.
fn without_comment(text: &[u8]) -> &[u8] {
    let start = text.windows(2).position(|pair| pair[0].is_ascii_whitespace() && pair[1] == b'#');
    &text[..start.unwrap_or(text.len())]
}

/// How much a line looks like a slashed rule, as opposed to a pattern for a path.
pub(super) enum Resemblance {
    None,
    /// As `/word/` does.
    Weak,
    /// It ignores case, or has an anchor next to a slash.
    Strong,
}

pub(super) fn resemblance(line: &[u8]) -> Resemblance {
    let rule = line.contains(&b'/').then(|| read(line));
    let Some(Ok(Some(Rule { pattern, flags, .. }))) = rule else { return Resemblance::None };
    let is_usual = |letter: char| "imsxu8W".contains(letter) || IDLE_FLAGS.contains(letter);
    let is_path = pattern.windows(2).any(|pair| pair[0] != b'\\' && pair[1] == b'/');
    match &*flags {
        _ if !flags.chars().all(is_usual) => Resemblance::None,
        "" if is_path => Resemblance::None,
        "" if pattern.starts_with(b"^") || pattern.ends_with(b"$") => Resemblance::Strong,
        "" => Resemblance::Weak,
        // `/usr/go` is as likely to be a path.
        _ if !flags.contains('i') || flags.len() > 3 => Resemblance::Weak,
        _ => Resemblance::Strong,
    }
}
