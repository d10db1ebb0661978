//! The one error type of the crate.

use std::fmt;

use crate::limits::Limit;
use crate::syntax::PatternError;

/// Why a pattern did not compile, or a search has no answer.
#[derive(Clone, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The pattern is not valid, or is over a limit.
    Pattern(PatternError),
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

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self:?}")
    }
}

impl std::error::Error for Error {}
