//! Keeps a search for all matches linear.
//!
//! `.*[^A-Z]|[A-Z]` on a run of capitals reads to the end of the text for each one-letter match,
//! since its first branch might still win. Once too much has been read beyond the ends of matches,
//! one backward pass records, at evenly spaced checkpoints, the states that can still reach a
//! match. A search that has a match then stops at the first checkpoint where none of its threads
//! can.

use super::{Context, GuardRunner, RegionId, StateId};
use crate::limits::{Bits, Limit};

/// The bytes that any search may read beyond its match. A constant for each search is linear
/// anyway.
const FREE_OVERRUN: usize = 8;

/// The bytes that the checkpoints of even a short text may take.
const LEAST_BYTES: usize = 1 << 18;

impl Context<'_, '_> {
    /// Notes that a search read on to `stopped`, in vain from `end` on: the end of its match, or
    /// the start of an anchored search that failed.
    #[inline]
    pub(crate) fn note_overrun(&mut self, end: usize, stopped: usize) {
        let free = self.nfa.tuning.threshold(FREE_OVERRUN);
        self.answers.live.overrun += stopped.saturating_sub(end + free);
    }

    /// Runs the backward pass, if searches have overrun their matches for long enough.
    #[inline]
    pub(crate) fn bound_overrun(&mut self, runner: &mut impl GuardRunner) -> Result<(), Limit> {
        let live = &self.answers.live;
        if live.overrun == 0 || live.are_known() || live.overrun <= self.allowance() {
            return Ok(());
        }
        self.find_live_sets(runner)
    }

    #[cold]
    fn find_live_sets(&mut self, runner: &mut impl GuardRunner) -> Result<(), Limit> {
        let (lowest, end) = (self.lowest(), self.subject.end());
        let states = self.nfa.states.len().next_multiple_of(64);
        // A short text gets a checkpoint at every position; a long one pays two bytes a byte.
        let most_rows = LEAST_BYTES.max(2 * (end - lowest)) / (states / 8) + 1;
        let shift = (end - lowest).div_ceil(most_rows).next_power_of_two().ilog2();
        let first_block = lowest >> shift;
        let bits = Bits::new(((end >> shift) - first_block + 1) * states, self.budget)?;
        let live = &mut self.answers.live;
        (live.bits, live.states, live.shift, live.first_block) =
            (Some(bits), states, shift, first_block);
        // `\G` never holds at the checkpoints that are consulted.
        let mut subject = self.subject.clone();
        subject.origin = usize::MAX;
        runner.tabulate(&mut self.on(&subject), RegionId::MAIN)
    }

    /// Whether `at` is a checkpoint from which none of `threads` can reach a match.
    pub(crate) fn is_hopeless(
        &mut self,
        at: usize,
        mut threads: impl ExactSizeIterator<Item = StateId>,
    ) -> Result<bool, Limit> {
        let live = &self.answers.live;
        let sees_search_start =
            self.nfa.has_search_start && at <= self.subject.origin.saturating_add(self.nfa.reach);
        let row = self.subject.previous_char(at).and_then(|(_, start)| live.row(start, at));
        let (Some(row), Some(bits)) = (row.filter(|_| !sees_search_start), &live.bits) else {
            return Ok(false);
        };
        self.budget.charge(threads.len() / 2)?;
        Ok(threads.all(|state| !bits.contains(row + state.index())))
    }
}
