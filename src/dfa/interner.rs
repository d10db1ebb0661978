//! Stores each distinct list of words once, in one allocation.
//!
//! A DFA that thrashes makes a state for every character, so this must not allocate for each.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

/// Lists of words, each with one word of value.
#[derive(Debug, Default)]
pub(super) struct Interner {
    /// Records of hash, value, length and then the list.
    words: Vec<u32>,
    /// The offsets of the lists. None is 0.
    offsets: HashTable<u32>,
    /// Random, so that a pattern cannot be made to collide.
    hasher: RandomState,
}

// How many words before its list each field of a record stands.
const HASH: usize = 3;
const VALUE: usize = 2;
const LENGTH: usize = 1;

impl Interner {
    /// The offset of `list` and its value. A new list gets `value`.
    pub(super) fn intern(&mut self, list: &[u32], value: u32) -> (u32, u32) {
        // The table looks at both ends of a hash.
        let spread = |hash: u32| u64::from(hash) * 0x1_0000_0001;
        let hash = self.hasher.hash_one(list) as u32;
        let known = self.offsets.find(spread(hash), |&offset| self.get(offset) == list);
        if let Some(&offset) = known {
            return (offset, self.words[offset as usize - VALUE]);
        }
        self.words.extend([hash, value, list.len() as u32]);
        let offset = self.words.len() as u32;
        self.words.extend_from_slice(list);
        let rehash = |&offset: &u32| spread(self.words[offset as usize - HASH]);
        self.offsets.insert_unique(spread(hash), offset, rehash);
        (offset, value)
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
        self.offsets.len()
    }

    pub(super) fn clear(&mut self) {
        self.words.clear();
        self.offsets.clear();
    }

    /// The bytes in use.
    pub(super) fn size(&self) -> usize {
        (self.words.len() + 2 * self.count()) * 4
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.words.capacity() * 4 + self.offsets.allocation_size()
    }
}
