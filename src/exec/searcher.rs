//! A call as the API sees it: a source of matches, with a cache from the pool and one budget.

use std::ops::Range;

use regex_automata::util::pool::PoolGuard;

use super::bounded::{Output, Request};
use super::call::{Call, Phase};
use super::walk::Hit;
use super::{Cache, Engine};
use crate::backtrack::CalloutHandler;
use crate::error::Error;
use crate::limits::{Budget, Limit};
use crate::subject::Partial;

/// One call.
///
/// Each `next_*` gives the next match. After no match, a partial match or an error there are no more.
/// With `\K` in look-around a match's start can be above its end.
#[derive(Debug)]
pub(crate) struct Searcher<'p, 'h> {
    call: Call<'p, 'h>,
    cache: Option<PoolGuard<'p, Cache, fn() -> Cache>>,
    budget: Budget<'h>,
    /// The matches of the last sweep that have not been handed out.
    swept: Range<usize>,
    /// Where the search goes on after them.
    after_sweep: Option<usize>,
    /// No sweep has been declined.
    may_sweep: bool,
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
    #[inline(always)]
    pub(super) fn new(call: Call<'p, 'h>, budget: Budget<'h>) -> Self {
        Searcher { call, cache: None, budget, swept: 0..0, after_sweep: None, may_sweep: true }
    }

    /// Whether the next search for a whole match is worth making.
    #[inline(always)]
    pub(crate) fn may_match(&mut self) -> Result<bool, Error> {
        self.call.may_match(&mut self.budget)
    }

    #[inline(always)]
    pub(crate) fn next_span(&mut self) -> Result<Option<Range<usize>>, Error> {
        if let Some(span) = self.next_swept() {
            return Ok(Some(span));
        }
        self.end_sweep();
        if self.may_match()? { self.search_span() } else { Ok(None) }
    }

    #[inline(always)]
    fn next_swept(&mut self) -> Option<Range<usize>> {
        let index = self.swept.next()?;
        Some(self.cache.as_ref()?.automaton.dfa.swept(index))
    }

    fn search_span(&mut self) -> Result<Option<Range<usize>>, Error> {
        if let Some(found) = self.call.exact(&mut self.budget) {
            return found;
        }
        // A caller who asks for a second match will probably ask for all.
        if self.call.has_searched && self.may_sweep {
            let (call, cache, budget) = self.parts();
            let swept = call.sweep(cache, budget).inspect_err(|_| call.phase = Phase::Failed)?;
            self.may_sweep = swept.is_some();
            if let Some((count, resume)) = swept {
                (self.swept, self.after_sweep) = (0..count, Some(resume));
                if let Some(span) = self.next_swept() {
                    return Ok(Some(span));
                }
                self.end_sweep();
                if !self.may_match()? {
                    return Ok(None);
                }
            }
        }
        let (call, cache, budget) = self.parts();
        Ok(call.span(cache, budget)?.map(|hit| hit.start..hit.end))
    }

    /// Moves the call past the matches of the last sweep that were handed out, and drops the rest.
    #[inline(always)]
    fn end_sweep(&mut self) {
        if let Some(after) = self.after_sweep.take() {
            self.pass_swept(after);
        }
    }

    fn pass_swept(&mut self, after: usize) {
        let unread = std::mem::take(&mut self.swept);
        let last = unread.start.checked_sub(1).zip(self.cache.as_ref());
        let last = last.map(|(index, cache)| cache.automaton.dfa.swept(index));
        if let Some(Range { start, end }) = last {
            self.call.walk.pass(Hit { began: start, start, end });
        }
        if unread.is_empty() && last.is_none_or(|last| last.end < after) {
            self.call.walk.resume_at(after, false);
        }
    }

    /// What a search needs. The cache is taken from the pool when the first engine runs.
    #[inline(always)]
    fn parts(&mut self) -> (&mut Call<'p, 'h>, &mut Cache, &mut Budget<'h>) {
        let program = self.call.program;
        (&mut self.call, self.cache.get_or_insert_with(|| program.pool().get()), &mut self.budget)
    }

    /// `slots` has two entries for each group; `UNSET` marks a group that took no part.
    #[inline(always)]
    pub(crate) fn next_captures(&mut self, slots: &mut [usize]) -> Result<bool, Error> {
        Ok(self.may_match()? && self.search_captures(slots)?.is_some())
    }

    fn search_captures(&mut self, slots: &mut [usize]) -> Result<Option<Hit>, Error> {
        if let [start, end] = slots
            && self.call.engines.runs_on_automata
            && !self.call.engines.plan.has_keep
        {
            let Some(span) = self.next_span()? else { return Ok(None) };
            (*start, *end) = (span.start, span.end);
            return Ok(Some(Hit { began: span.start, start: span.start, end: span.end }));
        }
        self.end_sweep();
        let (call, cache, budget) = self.parts();
        call.captures(cache, budget, slots)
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
        let hit = if self.may_match()? { self.search_captures(slots)? } else { None };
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
        let (call, cache, budget) = self.parts();
        let hit = call.backtrack(cache, budget, request)?;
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
    pub(crate) fn charge(&mut self, steps: usize) -> Result<(), Limit> {
        self.budget.charge(steps)
    }

    #[inline]
    pub(crate) fn steps(&self) -> u64 {
        self.budget.spent()
    }
}
