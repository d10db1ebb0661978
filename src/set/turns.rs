//! Runs the candidates of one call, and shares the set's steps among them.
//!
//! Each candidate first gets a short turn, which nearly all finish in. Those that do not then share
//! what is left equally, so a slow rule cannot starve a quick one of steps or of time.

use std::ops::ControlFlow;

use super::caches::Caches;
use super::gate::Candidate;
use super::{Allowance, Rule, Verdict};
use crate::error::Error;
use crate::input::MatchOptions;
use crate::limits::{Budget, Limit};

const SHORT_TURN: Allowance = Allowance { steps: 50_000, steps_per_byte: 8 };

/// One call on a set, once its candidates are known.
pub(super) struct Turns<'a, 'h, R, F> {
    pub(super) rules: &'a [R],
    pub(super) caches: &'a mut Caches,
    pub(super) haystack: &'h [u8],
    pub(super) options: MatchOptions<'h>,
    /// What remains of the set's steps.
    pub(super) left: u64,
    /// Whether rules that have no step limit of their own draw on those steps too.
    pub(super) meters_all: bool,
    pub(super) report: F,
    /// Only rules below this are of interest to `report`.
    pub(super) wanted: usize,
}

impl<'h, R: Rule, F: FnMut(usize, Verdict) -> ControlFlow<usize>> Turns<'_, 'h, R, F> {
    #[inline]
    pub(super) fn take(mut self, candidates: &mut Vec<Candidate>) {
        let fair = self.left / (2 * candidates.len().max(1) as u64);
        let short = SHORT_TURN.for_subject(self.haystack).min(fair);
        candidates.retain(|candidate| !self.turn(candidate, short, false));
        for (index, candidate) in candidates.iter().enumerate() {
            self.turn(candidate, self.left / (candidates.len() - index) as u64, true);
        }
    }

    /// Runs a candidate for up to `share` steps, and says whether that settled it.
    #[inline]
    fn turn(&mut self, candidate: &Candidate, share: u64, is_last: bool) -> bool {
        let index = candidate.rule.index();
        if index >= self.wanted {
            return true;
        }
        let answer = match candidate.is_certain {
            true => Ok(true),
            false => {
                let mut budget =
                    self.rules[index].program().budget(self.haystack.len(), &self.options);
                let own = budget.lower_most_steps(share);
                let is_free = own == u64::MAX && !self.meters_all;
                if is_free && is_last {
                    budget.set_most_steps(own);
                }
                let answer = self.search(candidate, &mut budget);
                if !is_free {
                    self.left = self.left.saturating_sub(budget.spent());
                }
                if !is_last && share < own && matches!(answer, Err(Error::Limit(Limit::Steps))) {
                    return false;
                }
                answer
            }
        };
        if !matches!(answer, Ok(false))
            && let ControlFlow::Break(below) = (self.report)(index, answer.map(drop))
        {
            self.wanted = below;
        }
        true
    }

    #[inline]
    fn search(&mut self, candidate: &Candidate, budget: &mut Budget<'h>) -> Result<bool, Error> {
        // A first run builds the rule's automata, which must not begin once a limit has passed.
        budget.charge(1)?;
        let program = self.rules[candidate.rule.index()].program();
        let options = MatchOptions { start: candidate.start, ..self.options };
        self.caches.with(candidate.rule, |cache| {
            program.is_match_in(cache, self.haystack, &options, budget)
        })
    }
}
