//! One call: its searches in turn, each on the engine that suits it.

use std::ops::{DerefMut, Range};

use super::bounded::Request;
use super::engines::Engines;
use super::walk::{Hit, Walk};
use super::{Cache, Program};
use crate::backtrack::Goal;
use crate::batch::{Batch, Sequel};
use crate::error::Error;
use crate::input::MatchOptions;
use crate::ir::MarkId;
use crate::limits::{Budget, Limits};
use crate::subject::{Query, UNSET};
use crate::tuning::Optimisation;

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
    pub(super) prefilter_resume: usize,
    /// Whether an engine has run, so that the automata's cache is about this call.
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
    /// The subject has not been checked yet.
    Fresh,
    Going,
    /// The last search found nothing.
    Exhausted,
    /// The last search ended in an error.
    Failed,
}

impl Phase {
    /// The phase after a search with this result.
    #[inline(always)]
    pub(super) fn after<T, E>(result: &Result<Option<T>, E>) -> Phase {
        match result {
            Ok(Some(_)) => Phase::Going,
            Ok(None) => Phase::Exhausted,
            Err(_) => Phase::Failed,
        }
    }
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
        self.walk.open(&self.program.ir.settings, self.engines.plan.reach)?;
        self.phase = Phase::Going;
        Ok(())
    }

    /// Whether the next search for a whole match has to be made, as far as shows without a cache.
    #[inline(always)]
    pub(super) fn may_match(&mut self, budget: &mut Budget<'h>) -> Result<bool, Error> {
        let is_going = match self.phase {
            Phase::Fresh => {
                self.open()?;
                self.screen(budget)?
            }
            phase => phase == Phase::Going,
        };
        Ok(is_going && self.walk.has_room(self.engines.plan.min_len))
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
        match self.glance(cache, budget) {
            Some(matches) => Ok(matches?),
            None => self.is_match_on_engines(cache, budget),
        }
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

    /// Finds the next match, fills `slots` with its first groups, and moves past it.
    #[inline]
    pub(super) fn captures(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        slots: &mut [usize],
    ) -> Result<Option<Hit>, Error> {
        if !self.engines.runs_on_automata {
            return self.backtrack(cache, budget, Request::plain(Goal::First(slots)));
        }
        let hit = if slots.len() == 2 && !self.engines.plan.has_keep {
            let hit = self.drive(cache, budget, Self::span_on_automata)?;
            hit.inspect(|hit| slots.copy_from_slice(&[hit.start, hit.end]))
        } else {
            self.drive(cache, budget, |call, cache, budget, query| {
                call.captures_on_automata(cache, budget, query, slots)
            })?
        };
        Ok(hit.inspect(|&hit| self.walk.pass(hit)))
    }

    /// Puts the next few matches in the cache's batch, `width` slots for each, if an engine can.
    /// The call stays where it is.
    pub(super) fn sweep(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        width: usize,
    ) -> Result<Option<Sequel>, Error> {
        let suits = width <= Batch::MOST_WIDTH
            && self.program.tuning.allows(Optimisation::Sweep)
            && self.walk.is_uniform()
            && !self.walk.subject.cut_short;
        if !suits {
            return Ok(None);
        }
        // Only `firstline` can make this fail, and that is not uniform.
        let Some(query) = self.walk.query(budget)? else { return Ok(None) };
        cache.batch.begin(width);
        let swept = if self.engines.runs_on_automata {
            self.sweep_on_automata(cache, budget, &query)
        } else {
            self.sweep_on_backtracker(cache, budget, query)
        };
        swept.inspect_err(|_| self.phase = Phase::Failed)
    }

    /// Makes the next search of an open call, by running `attempt` on each fragment in turn.
    #[inline(always)]
    pub(super) fn drive<T>(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        mut attempt: impl FnMut(
            &mut Self,
            &mut Cache,
            &mut Budget<'h>,
            &Query,
        ) -> Result<Option<T>, Error>,
    ) -> Result<Option<T>, Error> {
        if self.phase != Phase::Going {
            return Ok(None);
        }
        // So it stays if an error leaves this function.
        self.phase = Phase::Failed;
        if !std::mem::replace(&mut self.has_searched, true) {
            cache.automaton.begin(self.walk.subject.end(), self.prefilter_resume);
        } else if self.walk.follow_start() {
            self.begin_fragment(cache, budget)?;
        }
        loop {
            if let Some(query) = self.walk.query(budget)?
                && let Some(found) = attempt(self, cache, budget, &query)?
            {
                self.phase = Phase::Going;
                return Ok(Some(found));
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
