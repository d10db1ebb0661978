//! Runs a plan: owns the engines of a pattern, and drives them through the matches of one call.
//!
//! A `program` is the compiled pattern, and builds its `engines` when a search first needs them. A
//! `call` walks through the subject. Each of its searches is settled by a `shortcut`, or is
//! `linear` and runs on an `automaton`, or is `bounded` and runs on the backtracker. The `searcher`
//! is a call as the API sees it.

mod automaton;
mod bounded;
mod call;
mod cold;
mod config;
mod delegate;
mod engines;
mod linear;
mod parts;
mod program;
mod searcher;
mod shortcut;
mod stream;
mod walk;

pub(crate) use self::config::Config;
pub use self::config::Engine;
pub(crate) use self::engines::Cache;
pub(crate) use self::parts::Part;
pub(crate) use self::program::Program;
pub(crate) use self::searcher::{Found, Searcher};
pub(crate) use self::stream::{Rules, Shares, Stream};
