//! A Bloom filter of how the literals begin, and the scan that asks it about each position.
//!
//! A *gram* is the first few bytes of a chunk: as many as the shortest literal has. Very short
//! literals have grams of their own, so that one of them does not blunt the filter for all. If
//! every literal is long, each enters `n` consecutive grams, and every `n`th position is enough.

use std::ops::RangeInclusive;

use smallvec::SmallVec;

use super::fold::{CHUNK, Fold, load, mask};
use super::words::Words;
use crate::limits::{Budget, Limit};
use crate::tuning::Tuning;

/// A gram of fewer bytes than this occurs all over a text.
const LEAST_GOOD_WIDTH: usize = 4;
/// For a longer stride, a gram is cut to as few bytes as this, if the list is short enough that
/// such grams are still rare.
const NARROW_WIDTH: usize = 6;
const MOST_WITH_NARROW_GRAMS: usize = 8192;
const BITS_PER_KEY: usize = 32;
/// A filter of more bits than this misses the processor's cache at every position.
const MOST_BITS: usize = 1 << 24;
/// The positions that are read between two charges.
const STRETCH: usize = 4096;
/// The positions that are checked for being ASCII at once, where other characters have cases.
const ASCII_STRETCH: usize = 112;

#[derive(Debug)]
pub(super) struct Filter {
    /// A key sets two bits of one block. There is a power of two of them.
    blocks: Box<[u64]>,
    blur: u64,
    /// What is kept of a chunk, for the gram of a literal and for that of a very short one. Each is
    /// zero if there is no such literal.
    gram: u64,
    short_gram: u64,
    stride: usize,
    /// No match has fewer bytes.
    shortest: usize,
}

impl Filter {
    pub(super) fn new(
        words: &Words,
        fold: &Fold,
        tuning: Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Filter, Limit> {
        let words = || words.iter().filter(|word| !word.is_empty());
        let (mut count, mut shortest, mut grams) = (0, usize::MAX, [None; 2]);
        for word in words() {
            budget.charge(4)?;
            let width = fold.read(word, 0).len;
            let gram = &mut grams[usize::from(width < LEAST_GOOD_WIDTH)];
            *gram = Some(gram.unwrap_or(u64::MAX) & mask(width));
            (count, shortest) = (count + 1, shortest.min(beginning(word, fold).len()));
        }
        let narrowest = if count <= MOST_WITH_NARROW_GRAMS { NARROW_WIDTH } else { CHUNK };
        let stride = shortest.saturating_sub(narrowest - 1);
        let stride = stride.min(CHUNK).min(MOST_BITS / BITS_PER_KEY / count.max(1)).max(1);
        // Under eager tuning the filter is tiny, so that tests see it let the wrong places through.
        let bits = tuning.threshold(count * (stride + 1) * BITS_PER_KEY).clamp(64, MOST_BITS);
        let blocks = bits.next_power_of_two() / 64;
        budget.reserve(blocks * size_of::<u64>())?;
        let [mut gram, short_gram] = grams.map(Option::unwrap_or_default);
        if stride > 1 {
            gram &= mask(CHUNK.min(shortest + 1 - stride));
        }
        let mut filter = Filter {
            blocks: vec![0; blocks].into(),
            blur: fold.blur(),
            gram,
            short_gram,
            stride,
            shortest,
        };
        for word in words() {
            budget.charge(2 * (stride + 1))?;
            filter.insert_word(word, fold);
        }
        Ok(filter)
    }

    fn insert_word(&mut self, word: &[u8], fold: &Fold) {
        let first = fold.read(word, 0);
        let gram = if first.len < LEAST_GOOD_WIDTH { self.short_gram } else { self.gram };
        self.insert(first.bytes);
        let beginning = beginning(word, fold);
        for offset in 0..self.stride {
            self.insert(load(&beginning, offset).bytes & gram);
        }
    }

    fn insert(&mut self, bytes: u64) {
        let (block, bits) = self.place(bytes);
        self.blocks[block] |= bits;
    }

    /// False only if `bytes` are neither a gram nor the first chunk of any literal.
    #[inline(always)]
    pub(super) fn may_have(&self, bytes: u64) -> bool {
        let (block, bits) = self.place(bytes);
        self.blocks[block] & bits == bits
    }

    #[inline(always)]
    fn place(&self, bytes: u64) -> (usize, u64) {
        let product = u128::from(bytes | self.blur) * 0x9E37_79B9_7F4A_7C15;
        let hash = (product >> 64) as u64 ^ product as u64;
        ((hash >> 12) as usize & (self.blocks.len() - 1), 1 << (hash & 63) | 1 << (hash >> 6 & 63))
    }

    /// Calls `attempt` on each of `starts` where a literal may begin, until it finds something.
    #[inline(always)]
    pub(super) fn scan<'b, T>(
        &self,
        text: &[u8],
        starts: RangeInclusive<usize>,
        fold: &Fold,
        budget: &mut Budget<'b>,
        mut attempt: impl FnMut(usize, &mut Budget<'b>) -> Result<Option<T>, Limit>,
    ) -> Result<Option<T>, Limit> {
        let fits = (text.len() + 1).saturating_sub(self.shortest);
        let (mut start, end) = (*starts.start(), fits.min(starts.end().saturating_add(1)));
        while start < end {
            // Folding can change the length of other characters, so only ASCII is read in strides.
            let window = || &text[start..text.len().min(start + ASCII_STRETCH + 2 * CHUNK)];
            let is_bytewise = fold.is_bytewise() || window().is_ascii();
            let stretch = if fold.is_bytewise() { STRETCH } else { ASCII_STRETCH };
            // Whatever begins in `start..start + stride` has a gram at the last of those positions.
            let lead = if is_bytewise { self.stride - 1 } else { 0 };
            let (first, limit) = (start + lead, end.min(start + stretch) + lead);
            let point = if is_bytewise {
                self.next_gram(text, first, limit)
            } else {
                self.next_folded_gram(text, first, limit, fold)
            };
            let read = point - first;
            budget.charge(1 + if is_bytewise { read / self.stride } else { 2 * read })?;
            start = point - lead;
            if point < limit {
                for at in start..end.min(point + 1) {
                    if let Some(found) = attempt(at, budget)? {
                        return Ok(Some(found));
                    }
                }
                start = point + 1;
            }
        }
        Ok(None)
    }

    /// The first position of the stride from `at` on that may have a gram, or else is not below
    /// `limit`.
    #[inline(never)]
    fn next_gram(&self, text: &[u8], mut at: usize, limit: usize) -> usize {
        // Most lists have no very short literal, and most positions have a whole chunk after them.
        if self.short_gram == 0 {
            let body = &text[..text.len().min(limit + CHUNK - 1)];
            while let Some(&bytes) = body.get(at..at + CHUNK).and_then(<[u8]>::first_chunk) {
                if self.may_have(u64::from_le_bytes(bytes) & self.gram) {
                    return at;
                }
                at += self.stride;
            }
        }
        while at < limit && !self.may_have_gram(load(text, at).bytes) {
            at += self.stride;
        }
        at
    }

    /// The same, at every position.
    #[inline(never)]
    fn next_folded_gram(&self, text: &[u8], at: usize, limit: usize, fold: &Fold) -> usize {
        (at..limit).find(|&at| self.may_have_gram(fold.read(text, at).bytes)).unwrap_or(limit)
    }

    #[inline(always)]
    fn may_have_gram(&self, bytes: u64) -> bool {
        let has = |gram: u64| gram != 0 && self.may_have(bytes & gram);
        has(self.gram) || has(self.short_gram)
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.blocks)
    }
}

/// As much of `word`, folded, as its grams can cover. No case of it is shorter.
fn beginning(word: &[u8], fold: &Fold) -> SmallVec<[u8; 3 * CHUNK]> {
    let (mut folded, mut at) = (SmallVec::new(), 0);
    while at < word.len() && folded.len() < 2 * CHUNK {
        let chunk = fold.read(word, at);
        folded.extend_from_slice(&chunk.bytes.to_le_bytes()[..chunk.len]);
        at = fold.skip(word, at, chunk.len);
    }
    folded
}
