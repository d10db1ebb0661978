//! The insides that this repository's tests and fuzzers need. Not part of the stable API.

pub use crate::options::Options;
pub use crate::syntax::parse;
pub use crate::tuning::{Optimisation, Tuning};
pub use crate::unicode::{CaseRule, CharSet, is_script_run};
pub use crate::witness::sample;

/// The intermediate representation.
pub mod ir {
    pub use crate::ir::*;
}

/// `ir` as the automata are built from it.
pub fn rewrite(ir: &ir::Ir) -> ir::Ir {
    let budget = &mut crate::limits::Budget::for_building(Default::default());
    crate::plan::rewrite(ir, budget).ok().flatten().unwrap_or_else(|| ir.clone())
}

/// The Ir of the pattern in `builder`, as the parser gives it.
pub fn parse_built(builder: &crate::bytes::RegexBuilder) -> Result<ir::Ir, crate::PatternError> {
    parse(&builder.pattern, &builder.config.options, &builder.config.limits)
}
