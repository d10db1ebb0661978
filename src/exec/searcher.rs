//! A call as the API sees it: a source of matches, with a cache from the pool and one budget.

use std::ops::Range;

use regex_automata::util::pool::PoolGuard;

use super::bounded::Request;
use super::call::{Call, Phase};
use super::walk::{Hit, Walk};
use super::{Cache, Engine};
use crate::backtrack::{CalloutHandler, Goal};
use crate::batch::Sequel;
use crate::error::Error;
use crate::limits::{Budget, Limit};
use crate::subject::{Partial, UNSET};

/// One call.
///
/// Each `next_*` gives the next match. After no match, a partial match or an error there are no
/// more. With `\K` in look-around a match's start can be above its end.
///
/// A sweep leaves `call` where it was. Whatever uses `call` next must first bring it up to date,
/// with `end_sweep` or `abandon_sweep`.
#[derive(Debug)]
pub(crate) struct Searcher<'p, 'h> {
    call: Call<'p, 'h>,
    cache: Option<PoolGuard<'p, Cache, fn() -> Cache>>,
    budget: Budget<'h>,
    /// Set while matches are handed out from the cache's batch. The call has not moved meanwhile.
    sequel: Option<Sequel>,
    /// No sweep has been declined, and none was in vain. At most one in a call is thus wasted.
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
        Searcher { call, cache: None, budget, sequel: None, may_sweep: true }
    }

    /// Whether the next search for a whole match is worth making.
    #[inline(always)]
    pub(crate) fn may_match(&mut self) -> Result<bool, Error> {
        self.call.may_match(&mut self.budget)
    }

    #[inline(always)]
    pub(crate) fn next_span(&mut self) -> Result<Option<Range<usize>>, Error> {
        if let Some(&[start, end, ..]) = self.next_swept(2) {
            return Ok(Some(start..end));
        }
        self.end_sweep();
        if self.may_match()? { self.search_span() } else { Ok(None) }
    }

    fn search_span(&mut self) -> Result<Option<Range<usize>>, Error> {
        if let Some(found) = self.call.exact(&mut self.budget) {
            return Ok(found?);
        }
        let mut slots = [UNSET; 2];
        Ok(self.search(&mut slots)?.then_some(slots[0]..slots[1]))
    }

    /// `slots` has two entries for each group; `UNSET` marks a group that took no part.
    #[inline(always)]
    pub(crate) fn next_captures(&mut self, slots: &mut [usize]) -> Result<bool, Error> {
        if self.copy_swept(slots) {
            return Ok(true);
        }
        self.end_sweep();
        if !self.may_match()? {
            return Ok(false);
        }
        let [start, end] = slots else { return self.search(slots) };
        Ok(self.search_span()?.map(|span| (*start, *end) = (span.start, span.end)).is_some())
    }

    /// Finds the next match on an engine.
    #[inline(never)]
    fn search(&mut self, slots: &mut [usize]) -> Result<bool, Error> {
        // A caller who asks for a second match will probably ask for all.
        if self.call.has_searched && self.may_sweep {
            let (call, cache, budget) = self.parts();
            self.sequel = call.sweep(cache, budget, slots.len())?;
            self.may_sweep = self.sequel.is_some();
            if self.copy_swept(slots) {
                return Ok(true);
            }
            self.end_sweep();
        }
        let (call, cache, budget) = self.parts();
        Ok(call.captures(cache, budget, slots)?.is_some())
    }

    /// The next match of the last sweep, if it has one with `width` slots or more.
    #[inline(always)]
    fn next_swept(&mut self, width: usize) -> Option<&[usize]> {
        let batch = &mut self.cache.as_mut().filter(|_| self.sequel.is_some())?.batch;
        if batch.width() < width { None } else { batch.take() }
    }

    #[inline(always)]
    fn copy_swept(&mut self, slots: &mut [usize]) -> bool {
        let width = slots.len();
        self.next_swept(width).map(|swept| slots.copy_from_slice(&swept[..width])).is_some()
    }

    /// Catches the call up with the last sweep, before a search for the next whole match.
    #[inline(always)]
    fn end_sweep(&mut self) {
        if let Some(sequel) = self.sequel.take() {
            self.pass_swept(sequel);
        }
    }

    fn pass_swept(&mut self, sequel: Sequel) {
        let last_end = self.pass_taken();
        let (call, Cache { batch, .. }, _) = self.parts();
        match sequel {
            _ if !batch.is_drained() => self.may_sweep = false,
            Sequel::From(at) if last_end.is_none_or(|end| end < at) => call.walk.resume_at(at),
            Sequel::From(_) => {}
            Sequel::Nothing => call.phase = Phase::Exhausted,
        }
    }

    /// Forgets all that the last sweep saw beyond the matches that were handed out. Text with no
    /// whole match can still have a partial one, or call a callout.
    fn abandon_sweep(&mut self) {
        if self.sequel.take().is_some() {
            self.pass_taken();
            self.may_sweep = false;
        }
    }

    /// Moves the call past the last match that was taken from the batch, and returns its end.
    fn pass_taken(&mut self) -> Option<usize> {
        let (call, Cache { batch, .. }, _) = self.parts();
        let Range { start, end } = batch.last_taken()?;
        call.walk.pass(Hit { began: start, start, end });
        Some(end)
    }

    /// What a search needs. The cache is taken from the pool when the first engine runs.
    #[inline(always)]
    fn parts(&mut self) -> (&mut Call<'p, 'h>, &mut Cache, &mut Budget<'h>) {
        let program = self.call.program;
        (&mut self.call, self.cache.get_or_insert_with(|| program.pool().get()), &mut self.budget)
    }

    /// As [`Searcher::next_captures`], with partial matching or callouts.
    pub(crate) fn next_with(
        &mut self,
        slots: &mut [usize],
        partial: Option<Partial>,
        callout: Option<&mut CalloutHandler<'_>>,
    ) -> Result<Found, Error> {
        let callout = callout.filter(|_| !self.call.program.ir.callouts.is_empty());
        if partial.is_some() || callout.is_some() {
            return self.backtrack(Request { goal: Goal::First(slots), partial, callout });
        } else if !self.call.engines.plan.has_keep {
            let matched = self.next_captures(slots)?;
            return Ok(if matched { Found::Match { began: slots[0] } } else { Found::Nothing });
        }
        // A sweep does not keep where an attempt began.
        self.end_sweep();
        if !self.may_match()? {
            return Ok(Found::Nothing);
        }
        let (call, cache, budget) = self.parts();
        let hit = call.captures(cache, budget, slots)?;
        Ok(self.found(hit))
    }

    /// The start of the next match, and the end of every match from there, longest first.
    pub(crate) fn next_all_ends(
        &mut self,
        partial: Option<Partial>,
        ends: &mut Vec<usize>,
    ) -> Result<Found, Error> {
        self.backtrack(Request { goal: Goal::AllEnds(ends), partial, callout: None })
    }

    fn backtrack(&mut self, request: Request<'_, '_>) -> Result<Found, Error> {
        if matches!(self.call.program.engine, Engine::Dfa | Engine::Pike) {
            return Err(Error::Engine);
        }
        self.abandon_sweep();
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
    pub(crate) fn resume_at(&mut self, start: usize) {
        // After a match that is not empty, the sweep went on from its end in just this way.
        let sweep = self.cache.as_ref().filter(|_| self.sequel.is_some());
        let last = sweep.and_then(|cache| cache.batch.last_taken());
        if last.is_none_or(|last| last.is_empty() || last.end != start) {
            self.reopen().resume_at(start);
        }
    }

    /// As [`Searcher::resume_at`], for one search that is anchored at `start` and not empty.
    pub(crate) fn retry_at(&mut self, start: usize) {
        self.reopen().retry_at(start);
    }

    /// The walk, for the caller to move, of a call that goes on unless it has failed.
    fn reopen(&mut self) -> &mut Walk<'h> {
        self.abandon_sweep();
        if self.call.phase == Phase::Exhausted {
            self.call.phase = Phase::Going;
        }
        &mut self.call.walk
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
