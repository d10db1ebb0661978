//! The searches of a call that run on the automata.

use super::Cache;
use super::automaton::{self, Run};
use super::call::Call;
use super::walk::Hit;
use crate::batch::Sequel;
use crate::error::Error;
use crate::limits::Budget;
use crate::subject::{Query, UNSET};

impl<'h> Call<'_, 'h> {
    /// `Some` if there is a match.
    #[inline(always)]
    pub(super) fn any_on_automata(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        query: &Query,
    ) -> Result<Option<()>, Error> {
        // Only a match's start tells whether it is within an offset limit.
        if query.last_start != query.start && query.last_start < self.walk.subject.end() {
            return Ok(self.captures_on_automata(cache, budget, query, &mut [UNSET; 2])?.map(drop));
        }
        Ok(self.run(&mut cache.automaton, budget, query)?.is_match()?.then_some(()))
    }

    #[inline]
    pub(super) fn span_on_automata(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        query: &Query,
    ) -> Result<Option<Hit>, Error> {
        let found = self.run(&mut cache.automaton, budget, query)?.find()?;
        Ok(found.map(|found| Hit { began: found.began, start: found.began, end: found.end }))
    }

    #[inline(never)]
    pub(super) fn captures_on_automata(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        query: &Query,
        slots: &mut [usize],
    ) -> Result<Option<Hit>, Error> {
        slots.fill(UNSET);
        budget.charge(slots.len() / 8)?;
        let found = self.run(&mut cache.automaton, budget, query)?.captures(slots)?;
        Ok(found.map(|found| {
            found.complete(slots);
            Hit { began: found.began, start: slots[0], end: found.end }
        }))
    }

    #[inline]
    pub(super) fn sweep_on_automata(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        query: &Query,
    ) -> Result<Option<Sequel>, Error> {
        Ok(self.run(&mut cache.automaton, budget, query)?.sweep(&mut cache.batch)?)
    }

    #[inline(always)]
    fn run<'a>(
        &'a self,
        cache: &'a mut automaton::Cache,
        budget: &'a mut Budget<'h>,
        query: &'a Query,
    ) -> Result<Run<'a, 'h>, Error> {
        let automaton = self.engines.automaton(self.program);
        if automaton.refuses() {
            return Err(Error::Engine);
        }
        let prefilter = self.engines.prefilter.as_ref().filter(|_| query.start < query.last_start);
        Ok(automaton.run(cache, &self.walk.subject, query.start, query, prefilter, budget))
    }
}
