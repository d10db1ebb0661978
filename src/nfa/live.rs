//! Keeps a search for all matches linear.
//!
//! `.*[^A-Z]|[A-Z]` on a run of capitals reads to the end of the text for each one-letter match,
//! since its first branch might still win. Once too much has been read beyond the ends of matches,
//! one backward pass records, at evenly spaced checkpoints, the states that can still reach a
//! match. A search that has a match then stops at the first checkpoint where none of its threads
//! can.

use std::ops::Range;

use super::{Context, Nfa, Prober, RegionId, State, StateId};
use crate::limits::{Bits, Limit};

/// The bytes that any search may read beyond its match. A constant for each search is linear
/// anyway.
const FREE_OVERRUN: usize = 8;

/// The bytes that the checkpoints of even a short text may take.
const LEAST_BYTES: usize = 1 << 18;

/// The live states at each checkpoint: the first character boundary of each block of the text.
#[derive(Debug, Default)]
pub(crate) struct LiveSets {
    /// The bytes read beyond the ends of matches.
    overrun: usize,
    /// A row of `states` bits for each checkpoint, once the backward pass has run.
    bits: Option<Bits>,
    states: usize,
    /// A block has `1 << shift` bytes.
    shift: u32,
    first_block: usize,
}

impl LiveSets {
    /// Returns the bytes that were reserved.
    #[inline]
    pub(super) fn forget(&mut self) -> usize {
        self.overrun = 0;
        self.bits.take().map_or(0, |bits| bits.memory_usage())
    }

    #[inline]
    pub(crate) fn are_known(&self) -> bool {
        self.bits.is_some()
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
        let (Some(row), Some(bits)) = (self.row(start, end), &mut self.bits) else { return 0 };
        let mut work = 0;
        for consumer in consumers {
            work += 1;
            if let State::Consume { next, .. } = nfa.state(consumer) {
                bits.insert(row + next.index());
            }
        }
        work
    }

    /// The row for position `end`, if the character that ends there leaves a block.
    fn row(&self, start: usize, end: usize) -> Option<usize> {
        let block = end >> self.shift;
        let index = block.checked_sub(self.first_block).filter(|_| start >> self.shift != block)?;
        Some(index * self.states)
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.bits.as_ref().map_or(0, Bits::memory_usage)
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
        let (Some(row), Some(bits)) = (row.filter(|_| !sees_search_start), &live.bits) else {
            return Ok(false);
        };
        self.budget.charge(threads.len() / 2)?;
        Ok(threads.all(|state| !bits.contains(row + state.index())))
    }
}
