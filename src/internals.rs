//! The insides that this repository's tests and fuzzers need. Not part of the stable API.

pub use crate::options::Options;
pub use crate::syntax::parse;
pub use crate::tuning::{Optimisation, Tuning};
pub use crate::unicode::CaseRule;

/// The intermediate representation.
pub mod ir {
    pub use crate::ir::*;
}
