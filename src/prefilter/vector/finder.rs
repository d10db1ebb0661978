//! The vector loop that finds the first byte of a set.

use super::{Isa, Vector};
use crate::byte_set::ByteSet;
use crate::tuning::Tuning;

/// A set of bytes, laid out for a vector search.
#[derive(Clone, Debug)]
pub(crate) struct ByteFinder {
    /// For ASCII and for the rest: for each low half of a byte, a bit for each high half.
    pub(super) rows: [[u8; 16]; 2],
    run: unsafe fn(&ByteFinder, &[u8]) -> Option<usize>,
}

impl ByteFinder {
    pub(crate) fn new(set: ByteSet, tuning: Tuning) -> ByteFinder {
        ByteFinder::with_isa(set, Isa::best(tuning))
    }

    pub(crate) fn with_isa(set: ByteSet, isa: Isa) -> ByteFinder {
        let mut rows = [[0; 16]; 2];
        for (high, members) in set.to_table().as_chunks::<16>().0.iter().enumerate() {
            let row =
                u128::from_le_bytes(rows[high / 8]) | u128::from_le_bytes(*members) << (high % 8);
            rows[high / 8] = row.to_le_bytes();
        }
        // `(?s).*` need not read what it skips.
        ByteFinder { rows, run: if set.is_empty() { |_, _| None } else { isa.find_byte } }
    }

    #[inline]
    pub(super) fn contains(&self, byte: u8) -> bool {
        let byte = usize::from(byte);
        self.rows[byte / 128][byte % 16] >> (byte / 16 % 8) & 1 == 1
    }

    /// The offset of the first member in `haystack`.
    #[inline]
    pub(crate) fn find(&self, haystack: &[u8]) -> Option<usize> {
        // SAFETY: the loop came from an `Isa`, so the processor has its features.
        unsafe { (self.run)(self, haystack) }
    }
}

/// The body of [`ByteFinder::find`]. Needs the features of `V`.
#[inline(always)]
pub(super) unsafe fn first_member<V: Vector>(set: &ByteFinder, haystack: &[u8]) -> Option<usize> {
    let mut at = 0;
    while at + V::LANES <= haystack.len() {
        // SAFETY: the caller vouches for the features, and the block is within the haystack.
        let mask = unsafe { V::load(haystack.as_ptr().add(at)).members(set) };
        if mask != 0 {
            return Some(at + mask.trailing_zeros() as usize);
        }
        at += V::LANES;
    }
    // What the last block shares with the one before holds no member.
    let at = haystack.len().saturating_sub(V::LANES);
    // SAFETY: the caller vouches for the features.
    let mask = unsafe { V::load_padded(haystack, at as isize).members(set) };
    let found = at + mask.trailing_zeros() as usize;
    (found < haystack.len()).then_some(found)
}
