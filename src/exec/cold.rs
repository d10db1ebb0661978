//! The first search of a pattern, when it is short.
//!
//! Building automata takes tens of microseconds, which a pattern that is used once never earns
//! back. So the first `is_match` on a short subject goes to the backtracker, for about as many
//! steps as the building would take. That is a constant for each pattern, so no bound is the worse
//! for it.

use std::sync::atomic::Ordering;

use super::walk::Walk;
use super::{Engine, Program};
use crate::backtrack::{self, Goal, Outcome, Search};
use crate::input::MatchOptions;
use crate::limits::Budget;
use crate::subject::UNSET;
use crate::tuning::Optimisation;

const LONGEST_SUBJECT: usize = 512;
const STEPS: u64 = 4_000;
const STEPS_PER_NODE: u64 = 16;

impl Program {
    /// The answer, if this is the first search and it comes quickly. Errors are left to the
    /// engines.
    pub(super) fn try_cold(&self, haystack: &[u8], options: &MatchOptions<'_>) -> Option<bool> {
        let (ir, limits) = (&self.ir, options.limits.unwrap_or(&self.limits));
        let steps = STEPS + STEPS_PER_NODE * ir.nodes.len() as u64;
        if haystack.len() > LONGEST_SUBJECT
            || self.engine != Engine::Auto
            || !self.tuning.allows(Optimisation::ColdStart)
            || ir.settings.match_invalid_utf
            || self.is_warm.swap(true, Ordering::Relaxed)
        {
            return None;
        }
        let mut budget = Budget::new(limits, haystack.len());
        budget.obey(&ir.settings.limits);
        budget.watch(options.deadline, options.cancel);
        budget.lower_most_steps(steps);
        let mut walk = Walk::new(haystack, &ir.settings, options);
        walk.open(&ir.settings, 0).ok()?;
        let query = walk.query(&mut budget).ok()??;
        let search = Search {
            ir,
            subject: &walk.subject,
            query: &query,
            prefilter: None,
            callout: None,
            regular: None,
        };
        let backtracker = backtrack::Program::compile(ir, self.tuning);
        let outcome = backtracker.search(
            search,
            &mut Default::default(),
            &mut budget,
            &mut Goal::First(&mut [UNSET; 2]),
        );
        Some(matches!(outcome.ok()?, Outcome::Match { .. }))
    }
}
