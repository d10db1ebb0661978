//! Runs a plan: owns the engines of a pattern, and drives them through the matches of one call.

use std::ops::Range;

use crate::backtrack::CalloutHandler;
use crate::error::Error;
use crate::input::MatchOptions;
use crate::ir::Ir;
use crate::limits::{Guarantee, Limits, Reason};
use crate::options::Options;
use crate::subject::Partial;
use crate::tuning::Tuning;

/// Which engine runs a pattern.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Engine {
    /// The planner's choice.
    #[default]
    Auto,
    /// The lazy DFA.
    Dfa,
    /// The Pike VM.
    Pike,
    /// The backtracker.
    Backtrack,
}

/// Everything that a builder collects.
#[derive(Clone, Debug, Default)]
pub(crate) struct Config {
    pub(crate) options: Options,
    pub(crate) limits: Limits,
    pub(crate) require_linear: bool,
    pub(crate) engine: Engine,
    pub(crate) tuning: Tuning,
}

/// A compiled pattern with its pool of caches. `Send + Sync`; the API keeps it in an `Arc`.
#[derive(Debug)]
pub(crate) struct Program {}

/// A construct of the pattern and where it runs.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) span: Range<usize>,
    pub(crate) engine: Engine,
    /// Set where the construct needs the backtracker.
    pub(crate) reason: Option<Reason>,
    /// A sentence for people: how it runs, and why.
    pub(crate) how: String,
}

impl Program {
    pub(crate) fn new(_pattern: &[u8], _config: &Config) -> Result<Program, Error> {
        todo!()
    }
    pub(crate) fn pattern(&self) -> &[u8] {
        todo!()
    }
    pub(crate) fn ir(&self) -> &Ir {
        todo!()
    }
    pub(crate) fn limits(&self) -> &Limits {
        todo!()
    }
    pub(crate) fn guarantee(&self) -> Guarantee {
        todo!()
    }
    /// The whole pattern first, then each construct that is worth a remark.
    pub(crate) fn parts(&self) -> Vec<Part> {
        todo!()
    }
    /// A description of the prefilter.
    pub(crate) fn prefilter_description(&self) -> Option<String> {
        todo!()
    }
    /// The heap bytes of what has been built so far.
    pub(crate) fn memory_usage(&self) -> usize {
        todo!()
    }
    /// The heap bytes of this thread's cache.
    pub(crate) fn cache_memory_usage(&self) -> usize {
        todo!()
    }
    /// The same as `self.searcher(..).next_span()?.is_some()`, and cheaper.
    pub(crate) fn is_match(
        &self,
        _haystack: &[u8],
        _options: &MatchOptions<'_>,
    ) -> Result<bool, Error> {
        todo!()
    }
    /// Begins a call. A bad subject is reported by the first search.
    pub(crate) fn searcher<'p, 'h>(
        &'p self,
        _haystack: &'h [u8],
        _options: &MatchOptions<'h>,
    ) -> Searcher<'p, 'h> {
        todo!()
    }
}

/// One call: a cache from the pool, one budget, and the position after the last match.
///
/// Each `next_*` gives the next match. After no match, a partial match or an error there are no more.
/// With `\K` in look-around a match's start can be above its end.
#[derive(Debug)]
pub(crate) struct Searcher<'p, 'h>(std::marker::PhantomData<(&'p (), &'h ())>);

/// What `Searcher::next_with` found.
#[derive(Clone, Debug, Eq, PartialEq)]
pub(crate) enum Found {
    /// The slots hold a match, whose attempt began at `began`.
    Match {
        began: usize,
    },
    Partial(Range<usize>),
    Nothing,
}

impl<'p, 'h> Searcher<'p, 'h> {
    pub(crate) fn next_span(&mut self) -> Result<Option<Range<usize>>, Error> {
        todo!()
    }
    /// `slots` has two entries for each group; `UNSET` marks a group that took no part.
    pub(crate) fn next_captures(&mut self, _slots: &mut [usize]) -> Result<bool, Error> {
        todo!()
    }
    pub(crate) fn next_with(
        &mut self,
        _slots: &mut [usize],
        _partial: Option<Partial>,
        _callout: Option<&mut CalloutHandler<'_>>,
    ) -> Result<Found, Error> {
        todo!()
    }
    /// The start of the next match, and the end of every match from there, longest first.
    pub(crate) fn next_all_ends(
        &mut self,
        _partial: Option<Partial>,
        _ends: &mut Vec<usize>,
    ) -> Result<Found, Error> {
        todo!()
    }
    /// Starts the next search at `start`. With `retry` it is anchored there and not empty.
    pub(crate) fn resume_at(&mut self, _start: usize, _retry: bool) {
        todo!()
    }
    /// The mark of the last search, whether it matched or not.
    pub(crate) fn mark(&self) -> Option<&'p [u8]> {
        todo!()
    }
    /// Charges work done outside the engines, such as expanding a template.
    pub(crate) fn charge(&mut self, _steps: usize) -> Result<(), Error> {
        todo!()
    }
    pub(crate) fn steps(&self) -> u64 {
        todo!()
    }
}
