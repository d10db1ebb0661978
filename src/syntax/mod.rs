//! Pattern text to [`Ir`].

use std::ops::Range;

use crate::ir::Ir;
use crate::limits::{Limit, Limits};
use crate::options::Options;

/// Parses `pattern`, within the length, nesting, size and compile-work limits.
pub fn parse(_pattern: &[u8], _options: &Options, _limits: &Limits) -> Result<Ir, PatternError> {
    todo!()
}

/// What is wrong with a pattern, and where.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct PatternError(Box<(PatternErrorKind, Vec<u8>, Range<usize>)>);

impl PatternError {
    pub(crate) fn new(kind: PatternErrorKind, pattern: &[u8], span: Range<usize>) -> PatternError {
        PatternError(Box::new((kind, pattern.to_vec(), span)))
    }

    /// What is wrong.
    pub fn kind(&self) -> &PatternErrorKind {
        &self.0.0
    }

    /// The bytes of the pattern that are at fault.
    pub fn span(&self) -> Range<usize> {
        self.0.2.clone()
    }

    /// The offset that PCRE2 reports for this error.
    pub fn offset(&self) -> usize {
        self.0.2.end
    }
}

impl std::fmt::Display for PatternError {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.kind().fmt(f)
    }
}

impl std::error::Error for PatternError {}

/// The ways in which a pattern can be wrong.
#[derive(Clone, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum PatternErrorKind {
    /// The pattern is over a limit.
    Limit(Limit),
    /// Linear time was required, and this construct needs the backtracker.
    NotLinear(crate::limits::Reason),
}

impl PatternErrorKind {
    /// PCRE2's code for this error.
    pub fn pcre2_code(&self) -> i32 {
        todo!()
    }
}

impl std::fmt::Display for PatternErrorKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{self:?}")
    }
}
