//! The vector loop that tells which of eight sets of bytes have a member in a text.

use super::{ANY, Isa, Lookup, MOST_LANES, Vector};
use crate::byte_set::ByteSet;

/// Up to eight sets of bytes, each with a bit.
#[derive(Debug)]
pub(crate) struct ByteSets {
    table: Lookup,
    run: unsafe fn(&ByteSets, &[u8]) -> u8,
}

impl ByteSets {
    #[inline]
    pub(crate) fn new(isa: Isa) -> ByteSets {
        let table = Lookup { exact: [0; 256], halves: [[0; 16]; 2], bits: (0, 0) };
        ByteSets { table, run: isa.sets_seen }
    }

    /// Adds `members` to the set with this `bit`.
    #[inline]
    pub(crate) fn insert(&mut self, bit: u8, mut members: ByteSet) {
        let Lookup { exact, halves: [low, high], .. } = &mut self.table;
        if ByteSet::LEAD.is_subset(members) {
            exact[0xC0..]
                .iter_mut()
                .chain(&mut *low)
                .chain(&mut high[0xC..])
                .for_each(|it| *it |= bit);
            members = members & !ByteSet::LEAD;
        }
        for byte in members.iter().map(usize::from) {
            exact[byte] |= bit;
            low[byte % 16] |= bit;
            high[byte / 16] |= bit;
        }
    }

    /// The bits of the sets that have `byte`.
    #[inline(always)]
    pub(crate) fn sets_of(&self, byte: u8) -> u8 {
        self.table.exact[usize::from(byte)]
    }

    /// The bits of the sets that have a member in `text`, and perhaps others.
    #[inline(always)]
    pub(crate) fn seen_in(&self, text: &[u8]) -> u8 {
        // SAFETY: the loop came from an `Isa`, so the processor has its features.
        unsafe { (self.run)(self, text) }
    }
}

/// The body of [`ByteSets::seen_in`]. Needs the features of `V`.
///
/// The lengths of lines cannot be predicted, so up to two vectors it has no branch on that.
#[inline(always)]
pub(super) unsafe fn sets_seen<V: Vector>(sets: &ByteSets, text: &[u8]) -> u8 {
    let Some(last) = text.len().checked_sub(1) else { return 0 };
    let mut lanes = [0u8; MOST_LANES];
    // SAFETY: the caller vouches for the features, and no vector is longer than `lanes`.
    unsafe {
        let mut seen = V::load(lanes.as_ptr());
        let mut at = 0;
        while at <= last {
            let first = V::load_words(text, at).look_up::<ANY>(&sets.table);
            seen =
                seen.or(first).or(V::load_words(text, at + V::LANES).look_up::<ANY>(&sets.table));
            at += 2 * V::LANES;
        }
        lanes.as_mut_ptr().cast::<V>().write_unaligned(seen);
    }
    let mut word = 0;
    for &chunk in lanes.as_chunks().0 {
        word |= u64::from_ne_bytes(chunk);
    }
    word |= word >> 32;
    word |= word >> 16;
    (word | word >> 8) as u8
        | sets.sets_of(text[last])
        | sets.sets_of(text[last.saturating_sub(1)])
        | sets.sets_of(text[last.saturating_sub(2)])
}
