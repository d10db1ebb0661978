//! Runs the candidates of one call, and shares the set's steps among them.
//!
//! Each candidate first gets a short turn, which nearly all finish in. Those that do not then share
//! what is left equally, so a slow rule cannot starve a quick one of steps or of time.

use std::ops::ControlFlow;

use super::building::Quota;
use super::caches::Caches;
use super::gate::Candidate;
use super::rule::{Allowance, Rule, Verdict};
use crate::error::Error;
use crate::exec::is_match_in;
use crate::input::MatchOptions;
use crate::limits::{Budget, Limit};

pub(super) const SHORT_TURN: Allowance = Allowance { steps: 50_000, steps_per_byte: 8 };

/// The short turn of each of `rules` on `len` bytes. Together they take at most half of `total`.
#[inline]
pub(super) fn short_turn(len: usize, total: u64, rules: usize) -> u64 {
    SHORT_TURN.for_length(len).min(total / (2 * rules.max(1) as u64))
}

/// A candidate's turn, with its share of the steps.
#[derive(Clone, Copy)]
enum Turn {
    /// If these run out, the rule begins again in a last turn.
    Short(u64),
    /// If these run out, the rule is undecided.
    Last(u64),
}

/// One call on a set, once its candidates are known.
pub(super) struct Turns<'a, 'h, R, F> {
    pub(super) rules: &'a [R],
    pub(super) caches: &'a mut Caches,
    pub(super) quota: Quota<'a>,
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
        let short = short_turn(self.haystack.len(), self.left, candidates.len());
        candidates.retain(|candidate| !self.settle(candidate, Turn::Short(short)));
        for (index, candidate) in candidates.iter().enumerate() {
            self.settle(candidate, Turn::Last(self.left / (candidates.len() - index) as u64));
        }
    }

    /// Gives a candidate a turn, and says whether that settled it.
    #[inline]
    fn settle(&mut self, candidate: &Candidate, turn: Turn) -> bool {
        let index = candidate.rule.index();
        if index >= self.wanted {
            return true;
        }
        let answer = if candidate.is_certain { Some(Ok(true)) } else { self.run(candidate, turn) };
        let Some(answer) = answer else { return false };
        if !matches!(answer, Ok(false))
            && let ControlFlow::Break(below) = (self.report)(index, answer.map(drop))
        {
            self.wanted = below;
        }
        true
    }

    /// The candidate's answer, unless a short turn ran out first.
    #[inline]
    fn run(&mut self, candidate: &Candidate, turn: Turn) -> Option<Result<bool, Error>> {
        let program = self.rules[candidate.rule.index()].program();
        let mut budget = program.budget(self.haystack.len(), &self.options);
        let own = budget.most_steps();
        // A rule that is not metered has a short turn too, so that it cannot use up a deadline.
        let is_free = own == u64::MAX && !self.meters_all;
        match turn {
            Turn::Last(_) if is_free => {}
            Turn::Short(share) | Turn::Last(share) => budget.lower_most_steps(share),
        }
        let answer = self.search(candidate, &mut budget);
        if !is_free {
            self.left = self.left.saturating_sub(budget.spent());
        }
        let was_cut = matches!(turn, Turn::Short(share) if share < own);
        (!(was_cut && matches!(answer, Err(Error::Limit(Limit::Steps))))).then_some(answer)
    }

    #[inline]
    fn search(&mut self, candidate: &Candidate, budget: &mut Budget<'h>) -> Result<bool, Error> {
        // Even a rule that would fail at once is not begun when a limit has passed.
        budget.charge(1)?;
        let program = self.rules[candidate.rule.index()].program();
        let options = MatchOptions { start: candidate.start, ..self.options };
        self.caches.with(candidate.rule, &mut self.quota, |cache| {
            is_match_in(program, cache, self.haystack, &options, budget)
        })
    }
}
