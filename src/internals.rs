//! The insides that this repository's tests and fuzzers need. Not part of the stable API.

pub use crate::options::Options;
pub use crate::plan::rewrite;
pub use crate::syntax::parse;
pub use crate::tuning::{Optimisation, Tuning};
pub use crate::unicode::{CaseRule, CharSet, is_script_run};

/// The intermediate representation.
pub mod ir {
    pub use crate::ir::*;
}

/// The Ir of the pattern in `builder`, as the parser gives it.
pub fn parse_built(builder: &crate::bytes::RegexBuilder) -> Result<ir::Ir, crate::PatternError> {
    parse(&builder.pattern, &builder.config.options, &builder.config.limits)
}
