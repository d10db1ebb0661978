//! Runs a plan: builds what a strategy names, and drives it through the matches of one call.
//!
//! From the top: the `searcher` is a call as the API sees it. A `call` makes one search after
//! another along its `walk` through the subject, and each search climbs the plan's `ladder`. The
//! commonest call, a `single` search, goes to the ladder directly. The
//! `program` is the compiled pattern. Its `engines` are built when a search first needs them, and
//! their scratch space is a `cache` from the `pool`.

mod automaton;
mod cache;
mod call;
mod delegate;
mod engines;
mod horizon;
mod ladder;
mod pool;
mod program;
mod read_ahead;
mod searcher;
mod single;
mod stream;
mod validate;
mod walk;

pub(crate) use self::cache::Cache;
pub(crate) use self::call::{is_match, is_match_in};
pub(crate) use self::engines::Building;
pub(crate) use self::horizon::Horizon;
pub(crate) use self::pool::{Lease, Pool, Scratch};
pub(crate) use self::program::Program;
pub(crate) use self::searcher::{Found, Searcher};
pub(crate) use self::single::Single;
pub(crate) use self::stream::{
    Alarm, Finder, Hit, MatchStream, Overlap, Rules, Session, Settled, Shares, VerdictStream,
    Wanted,
};
pub(crate) use self::validate::is_valid_utf8;
