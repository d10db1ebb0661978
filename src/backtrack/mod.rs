//! The backtracker: runs any pattern, in PCRE2's order, under a budget.
//!
//! A pattern is compiled to [`Code`] for a machine with registers and one explicit stack. The plan
//! says which code is run, and for how long:
//!
//! - *Cold* code is a plain translation. It is all that a few short searches pay for.
//! - *Fast* code knows which bytes can come next, so it leaves fewer choices and skips starts.
//! - Code that *remembers* records every state that failed, which makes most catastrophic patterns
//!   linear and the rest polynomial. It also hands regular pieces to the automata.
//!
//! A search that gives up drops the attempt in progress, and other code begins it again. All give
//! the same answers. Partial matching and callouts can see what fast code skips, so each has code of
//! its own: see [`Purpose`].
//!
//! A *call* is one use of the API, and makes a *search* for each match. A search makes an *attempt*
//! at each start position. A *run* is a repeat of one character or class.

mod callout;
mod class;
mod code;
mod compile;
mod inst;
mod machine;
mod memo;
mod recipe;
mod search;
mod start;
#[cfg(test)]
mod tests;

pub(crate) use callout::CalloutHandler;
pub use callout::{Callout, CalloutAction};
pub(crate) use code::Code;
pub(crate) use compile::compile;
pub(crate) use machine::Cache;
pub(crate) use recipe::{Piece, PieceId, Purpose, Recipe, Role};
pub(crate) use search::{Allowance, Delegate, Progress, Search, Stop};
