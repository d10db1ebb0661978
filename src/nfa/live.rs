//! Keeps a search for all matches linear.
//!
//! `.*[^A-Z]|[A-Z]` on a run of capitals reads to the end of the text for each one-letter match,
//! since its first branch might still win. Once too much has been read beyond the ends of matches,
//! one backward pass records, at evenly spaced checkpoints, the states that can still reach a
//! match. A search that has a match then stops at the first checkpoint where none of its threads
//! can.

use std::ops::Range;

use super::guards::KEPT_SCRATCH;
use super::{Context, Nfa, Prober, RegionId, State, StateId};
use crate::limits::Limit;

/// The bytes that any search may read beyond its match. A constant for each search is linear
/// anyway.
const FREE_OVERRUN: usize = 8;

/// The live states at each checkpoint: the first character boundary of each block of the text.
#[derive(Debug, Default)]
pub(crate) struct LiveSets {
    /// The bytes read beyond the ends of matches.
    overrun: usize,
    /// One row for each checkpoint. It is empty until the backward pass has run.
    bits: Vec<u64>,
    words_per_row: usize,
    /// A block has `1 << shift` bytes.
    shift: u32,
    first_block: usize,
}

impl LiveSets {
    #[inline]
    pub(super) fn forget(&mut self) {
        self.overrun = 0;
        if self.are_known() {
            self.bits.clear();
            self.bits.shrink_to(KEPT_SCRATCH / 8);
        }
    }

    #[inline]
    pub(crate) fn are_known(&self) -> bool {
        !self.bits.is_empty()
    }

    /// The start of the block after that of `at`.
    pub(crate) fn next_checkpoint(&self, at: usize) -> usize {
        ((at >> self.shift) + 1) << self.shift
    }

    /// Records the states that consume the character at `start..end` and go on to match, and
    /// returns the steps to charge.
    #[inline]
    pub(crate) fn record(
        &mut self,
        nfa: &Nfa,
        Range { start, end }: Range<usize>,
        consumers: impl Iterator<Item = StateId>,
    ) -> usize {
        let Some(row) = self.row(start, end) else { return 0 };
        let mut work = 0;
        for consumer in consumers {
            work += 1;
            if let State::Consume { next, .. } = nfa.state(consumer) {
                self.bits[row + next.index() / 64] |= 1 << (next.index() % 64);
            }
        }
        work
    }

    /// The row for position `end`, if the character that ends there leaves a block.
    fn row(&self, start: usize, end: usize) -> Option<usize> {
        let block = end >> self.shift;
        let index = block.checked_sub(self.first_block).filter(|_| start >> self.shift != block)?;
        Some(index * self.words_per_row)
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.bits.capacity() * 8
    }
}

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
    pub(crate) fn bound_overrun(&mut self, prober: &mut impl Prober) -> Result<(), Limit> {
        let live = &self.answers.live;
        if live.overrun == 0 || live.are_known() || live.overrun <= self.allowance() {
            return Ok(());
        }
        self.find_live_sets(prober)
    }

    #[cold]
    fn find_live_sets(&mut self, prober: &mut impl Prober) -> Result<(), Limit> {
        let (lowest, end) = (self.lowest(), self.subject.end());
        let words_per_row = self.nfa.states.len().div_ceil(64);
        // A short text gets a checkpoint at every position; a long one pays two bytes a byte.
        let most_rows = (KEPT_SCRATCH / 4).max(2 * (end - lowest)) / (8 * words_per_row) + 1;
        let shift = (end - lowest).div_ceil(most_rows).next_power_of_two().ilog2();
        let first_block = lowest >> shift;
        let words = ((end >> shift) - first_block + 1) * words_per_row;
        self.reserve(words * 8)?;
        let live = &mut self.answers.live;
        (live.words_per_row, live.shift, live.first_block) = (words_per_row, shift, first_block);
        live.bits.resize(words, 0);
        // `\G` never holds at the checkpoints that are consulted.
        let mut subject = self.subject.clone();
        subject.origin = usize::MAX;
        prober.survey(&mut self.on(&subject), RegionId::MAIN)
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
        let Some(row) = row.filter(|_| !sees_search_start) else { return Ok(false) };
        self.budget.charge(threads.len() / 2)?;
        Ok(threads
            .all(|state| live.bits[row + state.index() / 64] >> (state.index() % 64) & 1 == 0))
    }
}
