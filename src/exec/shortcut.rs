//! Ways to settle a search for less than it costs to set up an engine.
//!
//! Each serves only a search that no option restricts, which [`Walk::free_start`] tells.
//!
//! [`Walk::free_start`]: super::walk::Walk::free_start

use std::ops::Range;

use super::Cache;
use super::call::{Call, Phase};
use super::walk::SHORT_SUBJECT;
use crate::dfa::Glimpse;
use crate::limits::{Budget, Limit};
use crate::plan::Anchoring;
use crate::prefilter::Exact;

impl<'h> Call<'_, 'h> {
    /// Asks the prefilter about a short subject before any cache is taken, and says whether it can
    /// match. Most lines of a log get no further than this.
    #[inline(always)]
    pub(super) fn screen(&mut self, budget: &mut Budget<'h>) -> Result<bool, Limit> {
        if self.engines.runs_on_automata
            && self.walk.haystack_len() <= SHORT_SUBJECT
            && let Some(prefilter) = &self.engines.prefilter
            && !prefilter.is_exact()
            && let Some(start) = self.walk.free_start()
        {
            let found = prefilter.find(self.walk.subject.bytes, start, budget);
            self.phase = Phase::after(&found);
            let Some(candidate) = found? else { return Ok(false) };
            self.walk.skip_to(candidate.start);
            self.prefilter_resume = candidate.resume;
        }
        Ok(true)
    }

    /// Makes the next search on the prefilter alone, if the pattern is nothing but its needles.
    /// Once that has given up, the rest of the call is left to the engines.
    #[inline(always)]
    pub(super) fn exact(
        &mut self,
        budget: &mut Budget<'h>,
    ) -> Option<Result<Option<Range<usize>>, Limit>> {
        let is_trusted = self.engines.is_exact && !self.has_searched;
        let prefilter = self.engines.prefilter.as_ref().filter(|_| is_trusted)?;
        let start = self.walk.free_start()?;
        let found = match prefilter.find_exact(self.walk.subject.bytes, start, budget) {
            Ok(Exact::Done(found)) => Ok(found),
            Ok(Exact::GaveUp) => {
                self.prefilter_resume = start + SHORT_SUBJECT;
                return None;
            }
            Err(limit) => Err(limit),
        };
        self.phase = Phase::after(&found);
        if let Ok(Some(span)) = &found {
            self.walk.resume_at(span.end);
        }
        Some(found)
    }

    /// Whether an anchored pattern matches, if the DFA can tell from its first few bytes.
    #[inline(always)]
    pub(super) fn glance(
        &self,
        cache: &Cache,
        budget: &mut Budget<'h>,
    ) -> Option<Result<bool, Limit>> {
        if !self.engines.runs_on_automata || self.engines.plan.anchoring == Anchoring::None {
            return None;
        }
        let (automaton, start) = (self.engines.automaton(self.program), self.walk.free_start()?);
        let Glimpse { matches, read } =
            automaton.glance(&cache.automaton, &self.walk.subject, start)?;
        Some(budget.charge(read + 1).map(|()| matches))
    }
}
