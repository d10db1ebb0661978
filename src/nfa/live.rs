//! The states that can still reach a match, at checkpoints of the text. `overrun` says what for.

use std::ops::Range;

use super::{Nfa, State, StateId};
use crate::limits::Bits;

/// The live states at each checkpoint: the first character boundary of each block of the text.
#[derive(Debug, Default)]
pub(crate) struct LiveSets {
    /// The bytes read beyond the ends of matches.
    pub(super) overrun: usize,
    /// A row of `states` bits for each checkpoint, once the backward pass has run.
    pub(super) bits: Option<Bits>,
    pub(super) states: usize,
    /// A block has `1 << shift` bytes.
    pub(super) shift: u32,
    pub(super) first_block: usize,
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
    pub(super) fn row(&self, start: usize, end: usize) -> Option<usize> {
        let block = end >> self.shift;
        let index = block.checked_sub(self.first_block).filter(|_| start >> self.shift != block)?;
        Some(index * self.states)
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.bits.as_ref().map_or(0, Bits::memory_usage)
    }
}
