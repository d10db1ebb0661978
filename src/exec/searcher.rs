//! A call as the API sees it: a source of matches, with a cache from the pool and one budget.

use std::ops::Range;

use regex_automata::util::pool::PoolGuard;

use super::bounded::{Output, Request};
use super::call::{Call, Phase};
use super::walk::Hit;
use super::{Cache, Engine};
use crate::backtrack::CalloutHandler;
use crate::error::Error;
use crate::limits::Budget;
use crate::subject::Partial;

/// One call.
///
/// Each `next_*` gives the next match. After no match, a partial match or an error there are no more.
/// With `\K` in look-around a match's start can be above its end.
#[derive(Debug)]
pub(crate) struct Searcher<'p, 'h> {
    call: Call<'p, 'h>,
    cache: PoolGuard<'p, Cache, fn() -> Cache>,
    budget: Budget<'h>,
    /// The matches of the last sweep that have not been handed out.
    swept: Range<usize>,
    /// Where the search goes on after them.
    after_sweep: Option<usize>,
}

/// What a search found.
#[derive(Clone, Debug, Eq, PartialEq)]
pub(crate) enum Found {
    /// A match, whose attempt began at `began`.
    Match {
        began: usize,
    },
    Partial(Range<usize>),
    Nothing,
}

impl<'p, 'h> Searcher<'p, 'h> {
    #[inline]
    pub(super) fn new(
        call: Call<'p, 'h>,
        cache: PoolGuard<'p, Cache, fn() -> Cache>,
        budget: Budget<'h>,
    ) -> Self {
        Searcher { call, cache, budget, swept: 0..0, after_sweep: None }
    }

    #[inline]
    pub(crate) fn next_span(&mut self) -> Result<Option<Range<usize>>, Error> {
        match self.swept.next() {
            Some(index) => Ok(Some(self.cache.automaton.dfa.swept(index))),
            None => self.search_span(),
        }
    }

    fn search_span(&mut self) -> Result<Option<Range<usize>>, Error> {
        self.end_sweep();
        // A caller who asks for a second match will probably ask for all.
        if self.call.phase == Phase::Going {
            let swept = self.call.sweep(&mut self.cache, &mut self.budget);
            if let Some((count, resume)) = swept.inspect_err(|_| self.call.phase = Phase::Failed)? {
                (self.swept, self.after_sweep) = (0..count, Some(resume));
                if let Some(index) = self.swept.next() {
                    return Ok(Some(self.cache.automaton.dfa.swept(index)));
                }
                self.end_sweep();
            }
        }
        Ok(self.call.span(&mut self.cache, &mut self.budget)?.map(|hit| hit.start..hit.end))
    }

    /// Moves the call to the first match of the last sweep that was not handed out, or past them all.
    #[inline]
    fn end_sweep(&mut self) {
        if let Some(after) = self.after_sweep.take() {
            let unread = std::mem::take(&mut self.swept).next();
            let start = unread.map_or(after, |index| self.cache.automaton.dfa.swept(index).start);
            self.call.walk.resume_at(start, false);
        }
    }

    /// `slots` has two entries for each group; `UNSET` marks a group that took no part.
    pub(crate) fn next_captures(&mut self, slots: &mut [usize]) -> Result<bool, Error> {
        self.end_sweep();
        Ok(self.call.captures(&mut self.cache, &mut self.budget, slots)?.is_some())
    }

    /// The same, with partial matching or callouts.
    pub(crate) fn next_with(
        &mut self,
        slots: &mut [usize],
        partial: Option<Partial>,
        callout: Option<&mut CalloutHandler<'_>>,
    ) -> Result<Found, Error> {
        let callout = callout.filter(|_| !self.call.program.ir.callouts.is_empty());
        if partial.is_some() || callout.is_some() {
            return self.backtrack(Request { output: Output::Slots(slots), partial, callout });
        }
        self.end_sweep();
        let hit = self.call.captures(&mut self.cache, &mut self.budget, slots)?;
        Ok(self.found(hit))
    }

    /// The start of the next match, and the end of every match from there, longest first.
    pub(crate) fn next_all_ends(
        &mut self,
        partial: Option<Partial>,
        ends: &mut Vec<usize>,
    ) -> Result<Found, Error> {
        self.backtrack(Request { output: Output::AllEnds(ends), partial, callout: None })
    }

    fn backtrack(&mut self, request: Request<'_, '_>) -> Result<Found, Error> {
        if matches!(self.call.program.engine, Engine::Dfa | Engine::Pike) {
            return Err(Error::Engine);
        }
        self.end_sweep();
        let hit = self.call.backtrack(&mut self.cache, &mut self.budget, request)?;
        Ok(self.found(hit))
    }

    fn found(&mut self, hit: Option<Hit>) -> Found {
        match hit {
            Some(hit) => Found::Match { began: hit.began },
            None => self.call.partial.take().map_or(Found::Nothing, Found::Partial),
        }
    }

    /// Starts the next search at `start`, no earlier than the last, even if that found nothing.
    /// With `retry` it is anchored there and not empty.
    pub(crate) fn resume_at(&mut self, start: usize, retry: bool) {
        self.end_sweep();
        self.call.walk.resume_at(start, retry);
        if self.call.phase == Phase::Exhausted {
            self.call.phase = Phase::Going;
        }
    }

    /// The mark of the last search, whether it matched or not.
    #[inline]
    pub(crate) fn mark(&self) -> Option<&'p [u8]> {
        self.call.mark.map(|mark| &*self.call.program.ir.marks[mark.index()])
    }

    /// Charges work done outside the engines, such as expanding a template.
    #[inline]
    pub(crate) fn charge(&mut self, steps: usize) -> Result<(), Error> {
        Ok(self.budget.charge(steps)?)
    }

    #[inline]
    pub(crate) fn steps(&self) -> u64 {
        self.budget.spent()
    }
}
