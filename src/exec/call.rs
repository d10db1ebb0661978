//! One call: its searches in turn, each on the engine that suits it.

use std::ops::{DerefMut, Range};

use super::bounded::Request;
use super::walk::{Hit, SHORT_SUBJECT, Walk};
use super::{Cache, Engines, Program};
use crate::error::Error;
use crate::input::MatchOptions;
use crate::ir::MarkId;
use crate::limits::{Budget, Limits};
use crate::plan::Anchoring;
use crate::subject::{Query, UNSET};

/// The state of a call, apart from its cache and its budget.
#[derive(Debug)]
pub(super) struct Call<'p, 'h> {
    pub(super) program: &'p Program,
    pub(super) engines: &'p Engines,
    pub(super) walk: Walk<'h>,
    pub(super) phase: Phase,
    /// The limits that the caller gave for this call.
    pub(super) limits: Option<&'h Limits>,
    /// How far the prefilter has seen before any engine ran.
    prefilter_resume: usize,
    /// Whether the automata's cache is about this call.
    pub(super) has_searched: bool,
    /// Whether the backtracker's cache is about the current fragment.
    pub(super) has_backtracked: bool,
    /// The mark of the last search.
    pub(super) mark: Option<MarkId>,
    /// The partial match of the last search.
    pub(super) partial: Option<Range<usize>>,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Phase {
    Fresh,
    Going,
    /// The last search found nothing.
    Exhausted,
    /// The last search ended in an error.
    Failed,
}

impl<'p, 'h> Call<'p, 'h> {
    #[inline(always)]
    pub(super) fn new(
        program: &'p Program,
        haystack: &'h [u8],
        options: &MatchOptions<'h>,
    ) -> Call<'p, 'h> {
        let engines = program.engines();
        let mut walk = Walk::new(haystack, &program.ir.settings, options);
        walk.narrow(engines.plan.anchoring);
        Call {
            program,
            engines,
            walk,
            phase: Phase::Fresh,
            limits: options.limits,
            prefilter_resume: 0,
            has_searched: false,
            has_backtracked: false,
            mark: None,
            partial: None,
        }
    }

    /// Checks the subject.
    #[inline(always)]
    pub(super) fn open(&mut self) -> Result<(), Error> {
        self.phase = Phase::Failed;
        self.walk.open(&self.program.ir.settings)?;
        self.phase = Phase::Going;
        Ok(())
    }

    /// Whether the next search for a whole match has to be made, as far as that shows without a
    /// cache. Most short subjects, such as the lines of a log, get no further than this.
    #[inline(always)]
    pub(super) fn may_match(&mut self, budget: &mut Budget<'h>) -> Result<bool, Error> {
        if self.phase != Phase::Fresh {
            return Ok(self.phase == Phase::Going && self.walk.has_room(self.engines.plan.min_len));
        }
        self.open()?;
        if self.engines.runs_on_automata
            && self.walk.haystack_len() <= SHORT_SUBJECT
            && let Some(prefilter) =
                self.engines.prefilter.as_ref().filter(|found| !found.is_exact())
            && let Some(start) = self.walk.free_start()
        {
            self.phase = Phase::Failed;
            let Some(candidate) = prefilter.find(self.walk.subject.bytes, start, budget)? else {
                self.phase = Phase::Exhausted;
                return Ok(false);
            };
            self.walk.skip_to(candidate.start);
            (self.phase, self.prefilter_resume) = (Phase::Going, candidate.resume);
        }
        Ok(self.walk.has_room(self.engines.plan.min_len))
    }

    /// Makes the next search on the prefilter alone, if that gives the answer by itself.
    #[inline(always)]
    pub(super) fn exact(
        &mut self,
        budget: &mut Budget<'h>,
    ) -> Option<Result<Option<Range<usize>>, Error>> {
        let prefilter = self.engines.prefilter.as_ref().filter(|_| self.engines.is_exact)?;
        let found = prefilter.find_exact(self.walk.subject.bytes, self.walk.free_start()?, budget);
        match &found {
            Ok(Some(span)) => self.walk.resume_at(span.end, false),
            Ok(None) => self.phase = Phase::Exhausted,
            Err(_) => self.phase = Phase::Failed,
        }
        Some(found.map_err(Error::Limit))
    }

    /// The whole of a call that asks only whether there is a match.
    #[inline(always)]
    pub(super) fn is_match<C: DerefMut<Target = Cache>>(
        &mut self,
        cache: impl FnOnce() -> C,
        budget: &mut Budget<'h>,
    ) -> Result<bool, Error> {
        if !self.may_match(budget)? {
            return Ok(false);
        } else if let Some(found) = self.exact(budget) {
            return Ok(found?.is_some());
        }
        let cache = &mut *cache();
        if self.engines.plan.anchoring != Anchoring::None
            && let (Some(automaton), Some(start)) =
                (self.engines.automaton.get(), self.walk.free_start())
            && let Some((matches, read)) =
                automaton.glance(&cache.automaton, &self.walk.subject, start)
        {
            budget.charge(read + 1)?;
            return Ok(matches);
        }
        self.is_match_on_engines(cache, budget)
    }

    fn is_match_on_engines(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
    ) -> Result<bool, Error> {
        if self.engines.runs_on_automata {
            Ok(self.drive(cache, budget, Self::any_on_automata)?.is_some())
        } else {
            Ok(self.captures(cache, budget, &mut [UNSET; 2])?.is_some())
        }
    }

    #[inline]
    pub(super) fn span(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
    ) -> Result<Option<Hit>, Error> {
        if self.engines.runs_on_automata && !self.engines.plan.has_keep {
            self.drive(cache, budget, Self::span_on_automata)
        } else {
            self.captures(cache, budget, &mut [UNSET; 2])
        }
    }

    pub(super) fn captures(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        slots: &mut [usize],
    ) -> Result<Option<Hit>, Error> {
        if !self.engines.runs_on_automata {
            return self.backtrack(cache, budget, Request::captures(slots));
        }
        self.drive(cache, budget, |call, cache, budget, query| {
            call.captures_on_automata(cache, budget, query, slots)
        })
    }

    /// Makes the next search of an open call: runs `attempt` on each fragment in turn, and moves past its match.
    #[inline(always)]
    pub(super) fn drive(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        mut attempt: impl FnMut(
            &mut Self,
            &mut Cache,
            &mut Budget<'h>,
            &Query,
        ) -> Result<Option<Hit>, Error>,
    ) -> Result<Option<Hit>, Error> {
        if self.phase != Phase::Going {
            return Ok(None);
        }
        self.phase = Phase::Failed;
        if !std::mem::replace(&mut self.has_searched, true) {
            cache.automaton.begin(self.walk.subject.end(), self.prefilter_resume);
        } else if self.walk.follow_start() {
            self.begin_fragment(cache, budget)?;
        }
        loop {
            if let Some(query) = self.walk.query(budget)?
                && let Some(hit) = attempt(self, cache, budget, &query)?
            {
                self.walk.pass(hit);
                self.phase = Phase::Going;
                return Ok(Some(hit));
            }
            // Only the real end of the subject can cut a match short.
            if self.walk.subject.cut_short {
                self.partial = None;
            }
            if !self.walk.next_fragment() {
                self.phase = Phase::Exhausted;
                return Ok(None);
            }
            self.begin_fragment(cache, budget)?;
        }
    }

    #[cold]
    fn begin_fragment(&mut self, cache: &mut Cache, budget: &mut Budget<'h>) -> Result<(), Error> {
        budget.release(cache.automaton.begin(self.walk.subject.end(), 0));
        self.has_backtracked = false;
        Ok(budget.charge(4)?)
    }
}
