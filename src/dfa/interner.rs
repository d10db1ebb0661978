//! Stores each distinct list of words once, in one allocation.
//!
//! A DFA that thrashes makes a state for every character, so this must not allocate for each.

use std::hash::{BuildHasher, RandomState};

/// Lists of words, each with one word of value.
#[derive(Debug)]
pub(super) struct Interner {
    /// Records of hash, value, length and then the list.
    words: Vec<u32>,
    /// An open-addressed table of the offsets of lists. No list is at offset 0.
    slots: Vec<u32>,
    count: usize,
    /// Random, so that a pattern cannot be made to collide.
    seed: u64,
}

// How many words before its list each field of a record stands.
const HASH: usize = 3;
const VALUE: usize = 2;
const LENGTH: usize = 1;

impl Default for Interner {
    fn default() -> Interner {
        Interner {
            words: Vec::new(),
            slots: Vec::new(),
            count: 0,
            seed: RandomState::new().hash_one(0),
        }
    }
}

impl Interner {
    /// The offset of `list` and its value. A new list gets `value`.
    pub(super) fn intern(&mut self, list: &[u32], value: u32) -> (u32, u32) {
        if self.count * 2 >= self.slots.len() {
            self.grow();
        }
        let hash = self.hash(list);
        let slot =
            self.probe(hash, |at| self.words[at - HASH] == hash && self.get(at as u32) == list);
        if self.slots[slot] == 0 {
            self.words.extend([hash, value, list.len() as u32]);
            self.slots[slot] = self.words.len() as u32;
            self.words.extend_from_slice(list);
            self.count += 1;
        }
        let offset = self.slots[slot];
        (offset, self.words[offset as usize - VALUE])
    }

    #[inline]
    pub(super) fn get(&self, offset: u32) -> &[u32] {
        &self.words[offset as usize..][..self.words[offset as usize - LENGTH] as usize]
    }

    /// All lists, for reading one by its offset without a look at its length.
    #[inline]
    pub(super) fn words(&self) -> &[u32] {
        &self.words
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    pub(super) fn clear(&mut self) {
        self.words.clear();
        self.slots.clear();
        self.count = 0;
    }

    /// The bytes in use.
    pub(super) fn size(&self) -> usize {
        (self.words.len() + self.slots.len()) * 4
    }

    pub(super) fn memory_usage(&self) -> usize {
        (self.words.capacity() + self.slots.capacity()) * 4
    }

    fn hash(&self, list: &[u32]) -> u32 {
        let mix = |hash: u64, pair: &[u32]| {
            let word = u64::from(pair[0]) << 32 | u64::from(pair[pair.len() - 1]);
            let product = u128::from(hash ^ word) * 0x9E37_79B9_7F4A_7C15;
            product as u64 ^ (product >> 64) as u64
        };
        list.chunks(2).fold(self.seed, mix) as u32
    }

    /// The first slot for `hash` that is free or whose list `is_wanted`.
    fn probe(&self, hash: u32, is_wanted: impl Fn(usize) -> bool) -> usize {
        let mask = self.slots.len() - 1;
        let mut slot = hash as usize & mask;
        while self.slots[slot] != 0 && !is_wanted(self.slots[slot] as usize) {
            slot = (slot + 1) & mask;
        }
        slot
    }

    fn grow(&mut self) {
        let slots = (self.slots.len() * 2).max(16);
        self.slots.clear();
        self.slots.resize(slots, 0);
        let mut offset = HASH;
        while offset <= self.words.len() {
            let slot = self.probe(self.words[offset - HASH], |_| false);
            self.slots[slot] = offset as u32;
            offset += self.words[offset - LENGTH] as usize + HASH;
        }
    }
}
