//! Matches that an engine finds ahead of the caller.
//!
//! Entering an engine costs several hundred instructions, which is more than a short match does.
//! An engine that reads ahead stays in its loop for a bounded stretch, and leaves its matches here.

use std::ops::Range;

use crate::limits::KEPT_SCRATCH;
use crate::subject::UNSET;

/// The capture slots of some consecutive matches.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    slots: Vec<usize>,
    /// The slots of one match.
    width: usize,
    /// Where the next match to hand out is in `slots`.
    next: usize,
}

impl Batch {
    /// Wider matches are found one by one: copying them would cost what reading ahead saves.
    pub(crate) const MOST_WIDTH: usize = 32;

    /// Empties the batch, for matches of `width` slots.
    #[inline]
    pub(crate) fn begin(&mut self, width: usize) {
        self.slots.clear();
        (self.width, self.next) = (width, 0);
    }

    #[inline]
    pub(crate) fn width(&self) -> usize {
        self.width
    }

    /// Adds a match, and returns its slots, which are all unset.
    #[inline]
    pub(crate) fn push(&mut self) -> &mut [usize] {
        let first = self.slots.len();
        self.slots.extend(std::iter::repeat_n(UNSET, self.width));
        &mut self.slots[first..]
    }

    /// Adds matches that are nothing but their spans.
    #[inline]
    pub(crate) fn extend(&mut self, spans: &[[usize; 2]]) {
        self.slots.extend_from_slice(spans.as_flattened());
    }

    /// The end of the last match that was added.
    #[inline]
    pub(crate) fn last_end(&self) -> Option<usize> {
        self.slots.len().checked_sub(self.width).map(|first| self.slots[first + 1])
    }

    /// Hands out the next match.
    #[inline(always)]
    pub(crate) fn take(&mut self) -> Option<&[usize]> {
        let slots = self.slots.get(self.next..self.next + self.width)?;
        self.next += self.width;
        Some(slots)
    }

    /// The span of the last match that was handed out.
    #[inline]
    pub(crate) fn last_taken(&self) -> Option<Range<usize>> {
        let &[start, end] = self.slots[self.next.checked_sub(self.width)?..].first_chunk()?;
        Some(start..end)
    }

    /// Whether every match has been handed out.
    #[inline]
    pub(crate) fn is_drained(&self) -> bool {
        self.next == self.slots.len()
    }

    /// Frees the room for a batch of many matches.
    pub(crate) fn trim(&mut self) {
        self.begin(self.width);
        self.slots.shrink_to(KEPT_SCRATCH / size_of::<usize>());
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.slots.capacity() * size_of::<usize>()
    }
}
