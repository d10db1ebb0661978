//! Perl-compatible regular expressions that a service can hand a stranger's pattern.

mod api;
mod backtrack;
mod dfa;
mod error;
mod exec;
mod id;
mod input;
mod ir;
mod limits;
mod nfa;
mod options;
mod plan;
mod prefilter;
mod set;
mod subject;
mod syntax;
mod template;
mod tuning;
mod unicode;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;

pub use api::*;
