//! The one error type of the crate.

use std::fmt;

use crate::limits::Limit;
use crate::syntax::PatternError;
use crate::template::TemplateError;

/// Why a pattern did not compile, or a search has no answer.
///
/// A [`Regex`](crate::Regex) stays usable after any error.
///
/// ```
/// use pawl::{Error, Regex};
///
/// let Err(Error::Pattern(error)) = Regex::new("a(b") else { unreachable!() };
/// assert_eq!(error.offset(), 3);
/// ```
#[derive(Clone, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The pattern is not valid, or is over a limit.
    Pattern(PatternError),
    /// The template of a [`Substitution`](crate::Substitution) is not valid for this match.
    Template(TemplateError),
    /// The subject is not valid UTF-8 from this offset on.
    InvalidUtf8 {
        /// The first byte of the bad sequence.
        offset: usize,
    },
    /// The start offset is past the end of the subject.
    StartOutOfRange,
    /// The start offset is inside a character.
    StartInsideCharacter,
    /// A limit ran out. Whether the pattern matches is not known.
    Limit(Limit),
    /// The engine that was asked for cannot run this pattern or this search.
    Engine,
    /// A call reached itself with nothing consumed, and would never end.
    RecursionLoop,
    /// A callout ended the search with this code.
    Aborted(i32),
    /// `\C` made a match or a group start or end inside a character of a `&str`.
    SplitCharacter,
    /// `\K` in look-around gave a match that cannot be cut out of the subject: it ends before it
    /// starts, or starts before the end of the previous one.
    MatchOutOfOrder,
    /// A rule of a set did not compile, or is undecided.
    Rule(RuleError),
    /// A replacement has a template for each rule, but not as many as there are rules.
    TemplateCount,
}

/// A result whose error is an [`Error`], unless another is named.
///
/// ```
/// fn has_digit(text: &str) -> pawl::Result<bool> {
///     pawl::Regex::new(r"\d")?.is_match(text)
/// }
/// assert_eq!(has_digit("route 66"), Ok(true));
/// ```
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// An error, with the index of the rule of a set that met it.
///
/// ```
/// let Err(pawl::Error::Rule(rule)) = pawl::RegexSet::new(["a", "b("]) else { unreachable!() };
/// assert_eq!(rule.index(), 1);
/// assert!(matches!(rule.error(), pawl::Error::Pattern(_)));
/// ```
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct RuleError(Box<Details>);

/// Boxed together, so that the [`Error`] of every search stays small.
#[derive(Clone, Debug, Eq, PartialEq)]
struct Details {
    index: usize,
    error: Error,
}

impl RuleError {
    pub(crate) fn new(index: usize, error: Error) -> RuleError {
        RuleError(Box::new(Details { index, error }))
    }

    /// The index of the rule in its set.
    pub fn index(&self) -> usize {
        self.0.index
    }

    /// What went wrong.
    pub fn error(&self) -> &Error {
        &self.0.error
    }
}

impl fmt::Display for RuleError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rule {}: {}", self.index(), self.error())
    }
}

impl std::error::Error for RuleError {}

impl From<RuleError> for Error {
    fn from(error: RuleError) -> Error {
        Error::Rule(error)
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Error {
        Error::Limit(limit)
    }
}

impl From<PatternError> for Error {
    fn from(error: PatternError) -> Error {
        Error::Pattern(error)
    }
}

impl From<TemplateError> for Error {
    fn from(error: TemplateError) -> Error {
        Error::Template(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Error::Pattern(error) => return error.fmt(f),
            Error::Rule(error) => return error.fmt(f),
            Error::Template(error) => return error.fmt(f),
            Error::Limit(limit) => return limit.fmt(f),
            Error::InvalidUtf8 { offset } => {
                return write!(f, "the subject is not valid UTF-8 at byte {offset}");
            }
            Error::Aborted(code) => {
                return write!(f, "a callout ended the search with code {code}");
            }
            Error::TemplateCount => "there must be as many templates as rules",
            Error::StartOutOfRange => "the start offset is past the end of the subject",
            Error::StartInsideCharacter => "the start offset is inside a character",
            Error::Engine => "the engine that was asked for cannot run this pattern or this search",
            Error::RecursionLoop => "a group calls itself without consuming any text",
            Error::SplitCharacter => r"\C split a character; search bytes instead of a string",
            Error::MatchOutOfOrder => {
                r"\K in look-around moved the start of a match past its end or into earlier text"
            }
        })
    }
}

impl std::error::Error for Error {}
