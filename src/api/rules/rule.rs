//! What a line of a rule file gives: a rule, or an error.

use std::fmt;

use crate::api::builder::RegexBuilder;
use crate::api::text::Text;
use crate::options::Dialect;

/// Flags of Perl, JavaScript, Hyperscan and rspamd that say how matches are found or reported,
/// and not what matches.
pub(super) const IDLE_FLAGS: &str = "goHLOPV";

/// A pattern, with what its file says about it.
#[derive(Clone, Debug, Default, Eq, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// As it is to be compiled.
    pub pattern: Vec<u8>,
    /// The name or number that the file gives it.
    pub name: Option<Box<str>>,
    /// Its flag letters, as they were written.
    pub flags: Box<str>,
    /// Its dialect, if the file names one.
    pub dialect: Option<Dialect>,
    /// What is to replace its matches, if the file says.
    pub template: Option<Box<str>>,
    /// From 1, or 0 if it is from no file.
    pub line: usize,
    /// Where the pattern starts, in characters from 1, if it stands in the line letter for letter.
    pub column: Option<usize>,
}

impl Rule {
    /// A bare pattern.
    pub fn new(pattern: impl Into<Vec<u8>>) -> Rule {
        Rule { pattern: pattern.into(), ..Rule::default() }
    }

    /// Gives `builder` the rule's dialect and flags. Call it after setting the file's defaults.
    ///
    /// Besides the [letters of the dialect](Dialect::flag_letters), there are those of other
    /// programs' files. `u` turns Unicode on, `8` UTF-8 alone and `W` Unicode's classes alone; `r`
    /// (raw) turns both off. `g`, `o`, `H`, `L`, `O`, `P` and `V` change nothing. Any other letter
    /// makes building fail.
    pub fn configure<'b, T: Text + ?Sized>(
        &self,
        builder: &'b mut RegexBuilder<T>,
    ) -> &'b mut RegexBuilder<T> {
        let dialect = self.dialect.unwrap_or(builder.config.options.dialect);
        let mut own = String::new();
        for letter in self.flags.chars() {
            match letter {
                'r' => _ = builder.unicode(false).match_invalid_utf(false),
                _ if dialect.flag_letters().contains(letter) => own.push(letter),
                'u' => _ = builder.unicode(true).match_invalid_utf(true),
                '8' => _ = builder.utf(true).match_invalid_utf(true),
                'W' => _ = builder.ucp(true),
                _ if IDLE_FLAGS.contains(letter) => {}
                _ => own.push(letter),
            }
        }
        builder.dialect(dialect);
        if own.is_empty() { builder } else { builder.flags(&own) }
    }
}

/// A line that is not a rule in its file's format.
#[derive(Clone, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub struct BadLine {
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// What is wrong, for people.
    pub message: String,
}

impl BadLine {
    /// A fault at byte `offset` of `text`. The reader adds the line.
    pub(super) fn new(text: &[u8], offset: usize, message: impl Into<String>) -> BadLine {
        BadLine { line: 0, column: column(text, offset), message: message.into() }
    }
}

pub(super) fn column(text: &[u8], offset: usize) -> usize {
    1 + String::from_utf8_lossy(&text[..offset.min(text.len())]).chars().count()
}

impl fmt::Display for BadLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for BadLine {}
