//! Checks a whole needle at one place, eight bytes at a time.

use smallvec::SmallVec;

use crate::byte_set::ByteSet;
use crate::prefilter::needle::{ClassId, Classes, Needle};

/// A needle, laid out for checking.
#[derive(Debug)]
pub(super) struct Check {
    pub(super) needle: Needle,
    /// For each eight positions, the bits that their classes fix, and the values of those bits.
    words: SmallVec<[(u64, u64); 2]>,
    /// The positions whose classes are more than some fixed bits.
    rest: Box<[(usize, ByteSet)]>,
}

impl Check {
    pub(super) fn new(needle: Needle, classes: &Classes) -> Check {
        let mut words = smallvec::smallvec![(0, 0); needle.classes.len().div_ceil(8)];
        let mut rest = Vec::new();
        for (index, &id) in needle.classes.iter().enumerate() {
            let (mask, value) = classes.fixed_bits(id);
            let word: &mut (u64, u64) = &mut words[index / 8];
            word.0 |= u64::from(mask) << (index % 8 * 8);
            word.1 |= u64::from(value) << (index % 8 * 8);
            if id.as_byte().is_none() && classes[id].bytes.len() != 1 << mask.count_zeros() {
                rest.push((index, classes[id].bytes));
            }
        }
        Check { needle, words, rest: rest.into() }
    }

    /// The steps that one check can take.
    #[inline]
    pub(super) fn steps(&self) -> usize {
        1 + self.rest.len() / 2
    }

    #[inline]
    pub(super) fn occurs(&self, classes: &Classes, haystack: &[u8], point: usize) -> bool {
        let first = point.wrapping_sub(usize::from(self.needle.behind));
        let words = &self.words[..];
        let Some(bytes) = haystack.get(first..first.wrapping_add(8 * words.len())) else {
            return self.occurs_at_end(classes, haystack, first);
        };
        let mut words = bytes.as_chunks().0.iter().zip(words);
        words.all(|(&text, &(mask, value))| u64::from_le_bytes(text) & mask == value)
            && self.rest.iter().all(|(index, class)| class.contains(bytes[*index]))
    }

    /// Checks byte by byte from `first`, which has wrapped around if it is before the haystack.
    #[inline(never)]
    fn occurs_at_end(&self, classes: &Classes, haystack: &[u8], first: usize) -> bool {
        let fits = |(index, &id)| match haystack.get(first.wrapping_add(index)) {
            Some(&byte) => id == ClassId::byte(byte) || classes[id].bytes.contains(byte),
            None => classes[id].outside,
        };
        self.needle.classes.iter().enumerate().all(fits)
    }

    pub(super) fn memory_usage(&self) -> usize {
        let spilled = |is_spilled: bool, bytes: usize| if is_spilled { bytes } else { 0 };
        size_of::<Check>()
            + spilled(self.needle.classes.spilled(), size_of_val(&*self.needle.classes))
            + spilled(self.words.spilled(), size_of_val(&*self.words))
            + size_of_val(&*self.rest)
    }
}
