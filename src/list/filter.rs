//! A Bloom filter of how the literals begin, and the scan that asks it about each position.
//!
//! A *gram* is the first few bytes of a chunk: as many as the shortest literal has. Very short
//! literals have grams of their own, so that one of them does not blunt the filter for all. If
//! every literal is long, each enters `n` consecutive grams, and every `n`th position is enough.

use std::ops::RangeInclusive;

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
            budget.charge(1)?;
            let width = fold.read(word, 0).len;
            let gram = &mut grams[usize::from(width < LEAST_GOOD_WIDTH)];
            *gram = Some(gram.unwrap_or(u64::MAX) & mask(width));
            (count, shortest) = (count + 1, shortest.min(word.len()));
        }
        // Folded characters can change their length, and then that of a literal means nothing.
        let shortest = if fold.is_bytewise() { shortest } else { 1 };
        let narrowest = if count <= MOST_WITH_NARROW_GRAMS { NARROW_WIDTH } else { CHUNK };
        let stride = shortest.saturating_sub(narrowest - 1);
        let stride = stride.min(CHUNK).min(MOST_BITS / BITS_PER_KEY / count.max(1)).max(1);
        // Under eager tuning the filter is tiny, so that tests see it let the wrong places through.
        let bits = tuning.threshold(count * (stride + 1) * BITS_PER_KEY).clamp(64, MOST_BITS);
        let blocks = bits.next_power_of_two() / 64;
        budget.reserve(blocks * size_of::<u64>())?;
        let [mut gram, short_gram] = grams.map(Option::unwrap_or_default);
        if stride > 1 {
            gram = mask(CHUNK.min(shortest + 1 - stride));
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
        for offset in 0..self.stride {
            self.insert(fold.read(word, offset).bytes & gram);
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
        // Whatever begins in `start..start + stride` has a gram at the last of those positions.
        let lead = self.stride - 1;
        while start < end {
            let (first, limit) = (start + lead, end.min(start + STRETCH) + lead);
            let point = self.next_gram(text, first, limit, fold);
            let cost = if fold.is_bytewise() { 1 } else { 2 };
            budget.charge(1 + cost * (point - first) / self.stride)?;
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
    fn next_gram(&self, text: &[u8], mut at: usize, limit: usize, fold: &Fold) -> usize {
        let has = |bytes: u64, gram: u64| gram != 0 && self.may_have(bytes & gram);
        let has_either = |bytes| has(bytes, self.gram) || has(bytes, self.short_gram);
        if !fold.is_bytewise() {
            return self.skip_while(at, limit, |at| !has_either(fold.read(text, at).bytes));
        }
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
        self.skip_while(at, limit, |at| !has_either(load(text, at).bytes))
    }

    #[inline(always)]
    fn skip_while(&self, mut at: usize, limit: usize, is_clear: impl Fn(usize) -> bool) -> usize {
        while at < limit && is_clear(at) {
            at += self.stride;
        }
        at
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.blocks)
    }
}
