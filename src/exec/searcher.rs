//! A call as the API sees it: a source of matches, with one budget.

use std::ops::Range;

use super::cache::Cache;
use super::call::{Call, Observers};
use super::pool::Pool;
use super::program::Program;
use super::read_ahead::ReadAhead;
use crate::backtrack::CalloutHandler;
use crate::error::Error;
use crate::goal::{Attempt, Goal, Outcome};
use crate::input::MatchOptions;
use crate::limits::{Budget, Limit};
use crate::subject::{Partial, UNSET};

/// One call.
///
/// Each `next_*` gives the next match. After no match, a partial match or an error there are no
/// more. With `\K` in look-around a match's start can be above its end.
#[derive(Debug)]
pub(crate) struct Searcher<'p, 'h> {
    call: ReadAhead<'p, 'h>,
    budget: Budget<'h>,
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
    /// Begins a call, with a cache from `pool`. A bad subject is reported by its first search.
    #[inline(always)]
    pub(crate) fn new(
        program: &'p Program,
        pool: &'p Pool<Cache>,
        haystack: &'h [u8],
        options: &MatchOptions<'h>,
    ) -> Self {
        let call = ReadAhead::new(Call::new(program, haystack, options), pool);
        Searcher { call, budget: program.budget(haystack.len(), options) }
    }

    /// Whether the next search for a whole match is worth making.
    #[inline(always)]
    pub(crate) fn may_match(&mut self) -> Result<bool, Error> {
        Ok(self.call.has_batch() || self.call_may_match()?)
    }

    #[inline(always)]
    fn call_may_match(&mut self) -> Result<bool, Error> {
        self.call.for_whole_matches().0.may_match(&mut self.budget)
    }

    #[inline(always)]
    pub(crate) fn next_span(&mut self) -> Result<Option<Range<usize>>, Error> {
        if let Some(&[start, end, ..]) = self.call.take(2) {
            return Ok(Some(start..end));
        }
        if self.call_may_match()? { self.search_span() } else { Ok(None) }
    }

    fn search_span(&mut self) -> Result<Option<Range<usize>>, Error> {
        let (call, _) = self.call.for_whole_matches();
        if let Attempt::Done(found) = call.enter_by_literals(&mut self.budget)? {
            return Ok(found);
        }
        let mut slots = [UNSET; 2];
        Ok(self.search(&mut slots)?.then_some(slots[0]..slots[1]))
    }

    /// `slots` has two entries for each group; `UNSET` marks a group that took no part.
    #[inline(always)]
    pub(crate) fn next_captures(&mut self, slots: &mut [usize]) -> Result<bool, Error> {
        if self.copy_from_batch(slots) {
            return Ok(true);
        } else if !self.call_may_match()? {
            return Ok(false);
        }
        let [start, end] = slots else { return self.search(slots) };
        Ok(self.search_span()?.map(|span| (*start, *end) = (span.start, span.end)).is_some())
    }

    /// Finds the next match on an engine.
    #[inline(never)]
    fn search(&mut self, slots: &mut [usize]) -> Result<bool, Error> {
        self.call.refill(slots.len(), &mut self.budget)?;
        Ok(self.copy_from_batch(slots) || self.search_once(slots)?.is_some())
    }

    #[inline(always)]
    fn search_once(&mut self, slots: &mut [usize]) -> Result<Option<usize>, Error> {
        let (call, cache) = self.call.for_whole_matches();
        call.captures(&mut cache.get().engines, &mut self.budget, slots)
    }

    #[inline(always)]
    fn copy_from_batch(&mut self, slots: &mut [usize]) -> bool {
        let width = slots.len();
        self.call.take(width).map(|found| slots.copy_from_slice(&found[..width])).is_some()
    }

    /// As [`Searcher::next_captures`], with partial matching or callouts.
    pub(crate) fn next_with(
        &mut self,
        slots: &mut [usize],
        partial: Option<Partial>,
        callout: Option<&mut CalloutHandler<'_>>,
    ) -> Result<Found, Error> {
        let program = self.call.about().program;
        let callout = callout.filter(|_| !program.ir().callouts.is_empty());
        let began = if partial.is_some() || callout.is_some() {
            return self.observe(Goal::First(slots), Observers { partial, callout });
        } else if !program.plan().has_keep {
            self.next_captures(slots)?.then(|| slots[0])
        } else if self.call_may_match()? {
            // A batch does not keep where an attempt began.
            self.search_once(slots)?
        } else {
            None
        };
        Ok(began.map_or(Found::Nothing, |began| Found::Match { began }))
    }

    /// The start of the next match, and the end of every match from there, longest first.
    pub(crate) fn next_all_ends(
        &mut self,
        partial: Option<Partial>,
        callout: Option<&mut CalloutHandler<'_>>,
        ends: &mut Vec<usize>,
    ) -> Result<Found, Error> {
        self.observe(Goal::AllEnds(ends), Observers { partial, callout })
    }

    fn observe(&mut self, goal: Goal<'_>, observers: Observers<'_, '_>) -> Result<Found, Error> {
        let (call, cache) = self.call.for_anything();
        Ok(match call.observe(&mut cache.get().engines, &mut self.budget, goal, observers)? {
            Outcome::Match { began, .. } => Found::Match { began },
            Outcome::Partial { span, .. } => Found::Partial(span),
            _ => Found::Nothing,
        })
    }

    /// Starts the next search at `start`, no earlier than the last, even if that found nothing.
    pub(crate) fn resume_at(&mut self, start: usize) {
        // After a match that is not empty, the batch went on from its end in just this way.
        if self.call.last_taken().is_none_or(|last| last.is_empty() || last.end != start) {
            self.reopen().walk.resume_at(start);
        }
    }

    /// As [`Searcher::resume_at`], for one search that is anchored at `start` and not empty.
    pub(crate) fn retry_at(&mut self, start: usize) {
        self.reopen().walk.retry_at(start);
    }

    fn reopen(&mut self) -> &mut Call<'p, 'h> {
        let (call, _) = self.call.for_anything();
        call.reopen();
        call
    }

    /// The mark of the last search, whether it matched or not.
    #[inline]
    pub(crate) fn mark(&self) -> Option<&'p [u8]> {
        let call = self.call.about();
        call.mark.map(|mark| &*call.program.ir().marks[mark.index()])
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
