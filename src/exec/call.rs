//! One call: its searches in turn, each on the engine that suits it.

use std::ops::Range;

use super::bounded::Request;
use super::walk::{Hit, Walk};
use super::{Cache, Engines, Program};
use crate::error::Error;
use crate::input::MatchOptions;
use crate::ir::MarkId;
use crate::limits::{Budget, Limits};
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
    #[inline]
    pub(super) fn new(
        program: &'p Program,
        haystack: &'h [u8],
        options: &MatchOptions<'h>,
    ) -> Call<'p, 'h> {
        let engines = program.engines();
        Call {
            program,
            engines,
            walk: Walk::new(haystack, &program.ir.settings, options, engines.plan.anchored),
            phase: Phase::Fresh,
            limits: options.limits,
            has_backtracked: false,
            mark: None,
            partial: None,
        }
    }

    #[inline]
    pub(super) fn is_match(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
    ) -> Result<bool, Error> {
        if !self.engines.runs_on_automata {
            return Ok(self.span(cache, budget)?.is_some());
        }
        Ok(self.drive(cache, budget, Self::any_on_automata)?.is_some())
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

    #[inline]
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

    /// Makes the next search: runs `attempt` on each fragment in turn, and moves past its match.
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
        match std::mem::replace(&mut self.phase, Phase::Failed) {
            Phase::Going if self.walk.follow_start() => self.begin_fragment(cache, budget)?,
            Phase::Going => {}
            Phase::Fresh => {
                self.walk.open(&self.program.ir.settings)?;
                cache.automaton.begin(self.walk.subject.end());
            }
            over => {
                (self.phase, self.mark, self.partial) = (over, None, None);
                return Ok(None);
            }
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
        budget.release(cache.automaton.begin(self.walk.subject.end()));
        self.has_backtracked = false;
        Ok(budget.charge(4)?)
    }
}
