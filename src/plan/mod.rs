//! The planner: every choice of an engine is made here, as data that `exec` runs.
//!
//! A pattern is planned in two steps, since most patterns are used only a few times.
//!
//! 1. Compiling makes a [`Plan`]: the guarantee, and the steps of the *cold start*. Until its
//!    searches have taken those, a pattern runs on the plainest code of the backtracker.
//! 2. Then it has earned a [`Strategy`]: a prefilter, and a *ladder* of engines. A call begins on
//!    the first [`Rung`]. An engine that is not doing well gives up, which is a return value, and
//!    the next rung goes on from there. The last never gives up.
//!
//! `strategy` has the ladders, `pieces` routes the regular parts of a bounded pattern, and
//! `thresholds` has every number at which one engine makes way for another. `explain` puts all of it
//! in words. `stream` plans for text that comes a stretch at a time.
//!
//! Whether a pattern has needles worth a scan is for `prefilter` to say, from its guesses at how common
//! bytes are. How an engine runs the part that it is given is its own affair.

mod approximate;
mod automaton;
mod explain;
mod pieces;
mod rewrite;
mod rung;
mod strategy;
mod stream;
mod summary;
mod thresholds;

pub(crate) use automaton::AutomatonPlan;
pub(crate) use explain::{Description, Part, describe, obstacles};
#[cfg(feature = "internals")]
pub(crate) use rewrite::rewrite;
pub(crate) use rung::{Patience, Rung};
pub(crate) use strategy::{Entry, Strategy, ladder_goes_first, observed_ladder};
pub(crate) use stream::{StreamPlan, cheap_search, pause, round_length, short_tail, stream_margin};
pub(crate) use summary::Plan;
pub(crate) use thresholds::{
    Record, SHORT_SUBJECT, cold_allowance, cold_cost, delegate_steps, first_utf8_window,
    longest_presence_test,
};
