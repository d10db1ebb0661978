//! The searches of a call that run on the automata.

use super::automaton::{Automaton, Run};
use super::call::Call;
use super::walk::Hit;
use super::{Cache, Program};
use crate::error::Error;
use crate::ir::facts::Analysis;
use crate::limits::Budget;
use crate::nfa::Found;
use crate::plan::rewrite;
use crate::subject::{Query, UNSET};
use crate::tuning::Optimisation;

impl Program {
    #[inline(never)]
    pub(super) fn automaton(&self) -> &Automaton {
        self.engines().automaton.get_or_init(|| self.build_automaton())
    }

    fn build_automaton(&self) -> Automaton {
        let rewritten = self.tuning.allows(Optimisation::Rewrite).then(|| rewrite(&self.ir));
        let ir = rewritten.as_ref().unwrap_or(&self.ir);
        Automaton::new(ir, &Analysis::new(ir), ir.root, &self.limits, self.engine, self.tuning)
    }
}

impl From<Found> for Hit {
    #[inline]
    fn from(Found { began, end }: Found) -> Hit {
        Hit { began, start: began, end }
    }
}

impl<'p, 'h> Call<'p, 'h> {
    /// Some hit, with no meaningful span, if there is a match.
    #[inline(always)]
    pub(super) fn any_on_automata(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        query: &Query,
    ) -> Result<Option<Hit>, Error> {
        // Only a match's start tells whether it is within an offset limit.
        if query.last_start != query.start && query.last_start < self.walk.subject.end() {
            return self.first_on_automata(cache, budget, query);
        }
        let matched = self.run(cache, budget, query)?.is_match()?;
        Ok(matched.then_some(Hit { began: 0, start: 0, end: 0 }))
    }

    #[cold]
    fn first_on_automata(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        query: &Query,
    ) -> Result<Option<Hit>, Error> {
        self.captures_on_automata(cache, budget, query, &mut [UNSET; 2])
    }

    #[inline]
    pub(super) fn span_on_automata(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        query: &Query,
    ) -> Result<Option<Hit>, Error> {
        Ok(self.run(cache, budget, query)?.find()?.map(Hit::from))
    }

    #[inline]
    pub(super) fn captures_on_automata(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        query: &Query,
        slots: &mut [usize],
    ) -> Result<Option<Hit>, Error> {
        slots.fill(UNSET);
        budget.charge(slots.len() / 8)?;
        let hit = self.run(cache, budget, query)?.captures(slots)?.map(Hit::from);
        let Some(mut hit) = hit else { return Ok(None) };
        if slots[0] != UNSET {
            hit.start = slots[0];
        }
        (slots[0], slots[1]) = (hit.start, hit.end);
        Ok(Some(hit))
    }

    /// Finds the next few matches at once, where that is possible: how many, and where to go on.
    #[inline]
    pub(super) fn sweep(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
    ) -> Result<Option<(usize, usize)>, Error> {
        let plan = &self.engines.plan;
        if !self.engines.runs_on_automata || plan.has_keep || self.walk.is_never_empty_at_start() {
            return Ok(None);
        }
        // A search that restarts at a cut can match there, where one that runs into it cannot.
        if plan.min_len == 0 && self.walk.subject.cut_short {
            return Ok(None);
        }
        let end = self.walk.subject.end();
        let is_free =
            |query: &Query| query.start < end && query.last_start == end && !query.end_anchored;
        let Some(query) = self.walk.query(budget)?.filter(is_free) else { return Ok(None) };
        Ok(self.run(cache, budget, &query)?.sweep(plan.min_len == 0)?)
    }

    #[inline(always)]
    fn run<'a>(
        &'a self,
        cache: &'a mut Cache,
        budget: &'a mut Budget<'h>,
        query: &'a Query,
    ) -> Result<Run<'a, 'h>, Error> {
        let automaton = self.engines.automaton.get().unwrap_or_else(|| self.program.automaton());
        if automaton.refuses() {
            return Err(Error::Engine);
        }
        let prefilter = self.engines.prefilter.as_ref().filter(|_| query.start < query.last_start);
        Ok(automaton.run(
            &mut cache.automaton,
            (&self.walk.subject, query.start),
            query,
            prefilter,
            budget,
        ))
    }
}
