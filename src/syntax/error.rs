//! A fault in a pattern, and how it is shown.

use std::fmt;
use std::ops::Range;

use super::PatternErrorKind;
use crate::ir::Span;
use crate::limits::Limit;
use crate::options::Dialect;
use crate::utf8::{is_boundary, is_continuation};

/// How many bytes of the pattern are shown before a fault, and the most that are shown in and after
/// it.
const CONTEXT: usize = 36;

/// What is wrong with a pattern, and where.
///
/// ```
/// let error = pawl::Regex::new("ab[z-a]c").unwrap_err();
/// assert_eq!(
///     error.to_string(),
///     "this range ends before it starts, at offset 5
///     ab[z-a]c
///        ^^^"
/// );
/// ```
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct PatternError(Box<Details>);

#[derive(Clone, Debug, Eq, PartialEq)]
struct Details {
    fault: Fault,
    code: i32,
    /// The pattern's text before, in and after the span, fit to print.
    excerpt: [String; 3],
    accepted_by: Vec<Dialect>,
}

impl PatternError {
    pub(crate) fn new(kind: PatternErrorKind, pattern: &[u8], span: Range<usize>) -> PatternError {
        Fault { kind, offset: span.end, span }.in_pattern(pattern)
    }

    /// What is wrong.
    pub fn kind(&self) -> &PatternErrorKind {
        &self.0.fault.kind
    }

    /// The bytes of the pattern that are at fault. It is empty if no one part is.
    pub fn span(&self) -> Range<usize> {
        self.0.fault.span.clone()
    }

    /// The offset that PCRE2 reports for this error.
    pub fn offset(&self) -> usize {
        self.0.fault.offset
    }

    /// PCRE2's code for this error. Unlike the kind's, it tells apart the faults of UTF-8.
    pub fn pcre2_code(&self) -> i32 {
        self.0.code
    }

    /// The other dialects in which the pattern is valid. They may read it in different ways.
    ///
    /// ```
    /// use pawl::{Dialect, Error, Regex};
    ///
    /// let Err(Error::Pattern(error)) = Regex::new(r"(?<=\d+)px") else { unreachable!() };
    /// assert_eq!(error.accepted_by(), [Dialect::Ecmascript, Dialect::Oniguruma]);
    /// ```
    pub fn accepted_by(&self) -> &[Dialect] {
        &self.0.accepted_by
    }

    /// What is wrong, and which dialects would accept the pattern, on one line.
    pub fn message(&self) -> String {
        format!("{}{}", self.kind(), self.hint())
    }

    fn hint(&self) -> String {
        let names: Vec<_> = self.accepted_by().iter().map(|dialect| dialect.name()).collect();
        match names.split_last() {
            None => String::new(),
            Some((only, [])) => format!(" (valid in the {only} dialect)"),
            Some((last, rest)) => {
                format!(" (valid in the {} and {last} dialects)", rest.join(", "))
            }
        }
    }

    pub(super) fn valid_in(mut self, dialects: Vec<Dialect>) -> PatternError {
        self.0.accepted_by = dialects;
        self
    }
}

impl fmt::Display for PatternError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [before, inside, after] = &self.0.excerpt;
        if self.span().end == 0 {
            return f.write_str(&self.message());
        }
        let indent = " ".repeat(before.chars().count());
        let carets = "^".repeat(inside.chars().count().max(1));
        writeln!(f, "{}, at offset {}{}", self.kind(), self.offset(), self.hint())?;
        write!(f, "    {before}{inside}{after}\n    {indent}{carets}")
    }
}

impl std::error::Error for PatternError {}

/// A [`PatternError`] without the pattern's text.
#[derive(Clone, Debug, Eq, PartialEq)]
pub(super) struct Fault {
    pub kind: PatternErrorKind,
    pub span: Range<usize>,
    /// Where PCRE2 places the fault, which may be anywhere near the span.
    pub offset: usize,
}

impl Fault {
    pub fn new(kind: PatternErrorKind, span: Span, offset: usize) -> Fault {
        Fault { kind, span: span.range(), offset }
    }

    /// A fault that is in no part of the pattern.
    pub fn in_options(kind: PatternErrorKind) -> Fault {
        Fault { kind, span: 0..0, offset: 0 }
    }

    pub fn in_pattern(self, pattern: &[u8]) -> PatternError {
        let end = self.span.end.min(pattern.len());
        let (before, rest) = pattern.split_at(self.span.start.min(end));
        let (inside, after) = rest.split_at(end - before.len());
        let after = if inside.len() > CONTEXT { String::new() } else { head(after) };
        let code = match self.kind {
            PatternErrorKind::InvalidUtf8 => utf8_code(rest),
            _ => self.kind.pcre2_code(),
        };
        let excerpt = [tail(before), head(inside), after];
        PatternError(Box::new(Details { fault: self, code, excerpt, accepted_by: Vec::new() }))
    }
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Fault {
        Fault::in_options(PatternErrorKind::Limit(limit))
    }
}

fn head(text: &[u8]) -> String {
    if text.len() <= CONTEXT {
        return printable(text);
    }
    printable(&text[..boundary_near(text, CONTEXT)]) + "..."
}

fn tail(text: &[u8]) -> String {
    if text.len() <= CONTEXT {
        return printable(text);
    }
    format!("...{}", printable(&text[boundary_near(text, text.len() - CONTEXT)..]))
}

/// The start of the UTF-8 sequence that `at` is in.
fn boundary_near(text: &[u8], at: usize) -> usize {
    (at.saturating_sub(3)..=at).rfind(|&index| is_boundary(text, index)).unwrap_or(at)
}

/// `text` on one line, with nothing that a terminal would act on.
fn printable(text: &[u8]) -> String {
    let mut shown = String::new();
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            // Besides controls: the line and paragraph separators, and changes of direction.
            if c.is_control() || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}') {
                shown.extend(c.escape_default());
            } else {
                shown.push(c);
            }
        }
        shown.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    shown
}

/// PCRE2's code for the invalid UTF-8 sequence that starts `bad`.
fn utf8_code(bad: &[u8]) -> i32 {
    // `PCRE2_ERROR_UTF8_ERRn` is `-2 - n`.
    -2 - utf8_fault_number(bad) as i32
}

/// Which of the 21 faults of UTF-8 that PCRE2 tells apart is at the start of `bad`.
fn utf8_fault_number(bad: &[u8]) -> usize {
    let Some((&lead, rest)) = bad.split_first() else { return 1 };
    let needed = match lead.leading_ones() {
        ..=1 => return 20, // A continuation byte with no lead.
        length @ ..=6 => length as usize - 1,
        _ => return 21, // 0xFE or 0xFF.
    };
    // 1 to 5: that many bytes are missing.
    let Some(tail) = rest.get(..needed) else { return needed - rest.len() };
    // 6 to 10: a byte does not continue the sequence.
    if let Some(index) = tail.iter().position(|&byte| !is_continuation(byte)) {
        return 6 + index;
    }
    let lead_bits = u32::from(lead & (0x3F >> needed));
    let value = tail.iter().fold(lead_bits, |value, &byte| value << 6 | u32::from(byte & 0x3F));
    let least = [0x80, 0x800, 0x1_0000, 0x20_0000, 0x400_0000][needed - 1];
    match needed {
        _ if value < least => 14 + needed, // 15 to 19: overlong.
        2 => 14,                           // A surrogate.
        3 => 13,                           // Above U+10FFFF.
        _ => 7 + needed,                   // 11 and 12: five or six bytes.
    }
}
