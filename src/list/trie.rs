//! A trie whose edges are chunks of up to eight bytes, kept in hash tables.

use std::collections::hash_map::Entry;

use foldhash::HashMap;

use super::fold::{Chunk, Fold, mask};
use super::words::{WordId, Words};
use crate::byte_set::ones;
use crate::id::define_id;
use crate::limits::{Budget, Limit};

define_id! {
    /// What some words begin with: a whole number of chunks.
    PrefixId
}

const ROOT: PrefixId = PrefixId(0);
/// Entering a chunk in a large table is a cache miss or two.
const STEPS_PER_INSERTION: usize = 12;

/// A chunk after a prefix. It is packed so that an entry of a table has 16 bytes.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[repr(Rust, packed(4))]
struct Edge {
    bytes: u64,
    /// The prefix, and in the low three bits the chunk's length less one.
    origin: u32,
}

impl Edge {
    const MOST_PREFIXES: usize = 1 << 29;

    /// The first `len` bytes of `chunk`, after `prefix`.
    #[inline(always)]
    fn new(prefix: PrefixId, chunk: Chunk, len: usize) -> Edge {
        Edge { bytes: chunk.bytes & mask(len), origin: prefix.0 << 3 | (len - 1) as u32 }
    }
}

/// The lengths of the edges after a prefix: bit 0 is one byte, and bit 7 is eight.
#[derive(Clone, Copy, Debug, Default)]
struct Lengths {
    last: u8,
    inner: u8,
}

#[derive(Debug, Default)]
pub(super) struct Trie {
    /// The last chunk of each word.
    last: HashMap<Edge, WordId>,
    /// The other chunks.
    inner: HashMap<Edge, PrefixId>,
    lengths: Vec<Lengths>,
    /// For a word, the later ones that equal it.
    duplicates: HashMap<WordId, Vec<WordId>>,
}

impl Trie {
    pub(super) fn new(words: &Words, fold: &Fold, budget: &mut Budget<'_>) -> Result<Trie, Limit> {
        let mut trie = Trie { lengths: vec![Lengths::default()], ..Trie::default() };
        make_room(&mut trie.last, words.len(), budget)?;
        for (index, word) in words.iter().enumerate().filter(|(_, word)| !word.is_empty()) {
            trie.insert(WordId::new(index), word, fold, budget)?;
        }
        Ok(trie)
    }

    fn insert(
        &mut self,
        id: WordId,
        word: &[u8],
        fold: &Fold,
        budget: &mut Budget<'_>,
    ) -> Result<(), Limit> {
        let (mut prefix, mut at) = (ROOT, 0);
        loop {
            budget.charge(STEPS_PER_INSERTION)?;
            let chunk = fold.read(word, at);
            let (edge, length) = (Edge::new(prefix, chunk, chunk.len), 1 << (chunk.len - 1));
            at = fold.skip(word, at, chunk.len);
            if at == word.len() {
                self.lengths[prefix.index()].last |= length;
                return self.end(edge, id, budget);
            }
            self.lengths[prefix.index()].inner |= length;
            prefix = self.descend(edge, budget)?;
        }
    }

    fn descend(&mut self, edge: Edge, budget: &mut Budget<'_>) -> Result<PrefixId, Limit> {
        if self.lengths.len() == Edge::MOST_PREFIXES {
            return Err(Limit::CompiledSize);
        }
        make_room(&mut self.inner, 1, budget)?;
        Ok(*self.inner.entry(edge).or_insert_with(|| {
            self.lengths.push(Lengths::default());
            PrefixId::new(self.lengths.len() - 1)
        }))
    }

    fn end(&mut self, edge: Edge, id: WordId, budget: &mut Budget<'_>) -> Result<(), Limit> {
        match self.last.entry(edge) {
            Entry::Vacant(place) => _ = place.insert(id),
            Entry::Occupied(first) => {
                make_room(&mut self.duplicates, 1, budget)?;
                budget.reserve(4 * size_of::<WordId>())?;
                self.duplicates.entry(*first.get()).or_default().push(id);
            }
        }
        Ok(())
    }

    /// Reports each word that `text` has at `at` with its end, shortest first, and returns the
    /// number of look-ups. `may_begin` can rule out a first chunk without one.
    #[inline(always)]
    pub(super) fn walk(
        &self,
        text: &[u8],
        mut at: usize,
        fold: &Fold,
        may_begin: impl Fn(u64) -> bool,
        mut report: impl FnMut(WordId, usize),
    ) -> usize {
        let (mut prefix, mut lookups) = (ROOT, 0);
        loop {
            let (chunk, lengths) = (fold.read(text, at), self.lengths[prefix.index()]);
            let mut edge = |len: usize| {
                let edge = Edge::new(prefix, chunk, len);
                (prefix != ROOT || may_begin(edge.bytes)).then_some(edge).inspect(|_| lookups += 1)
            };
            for bit in ones(u64::from(lengths.last) & ((1 << chunk.len) - 1)) {
                if let Some(&word) = edge(bit + 1).and_then(|edge| self.last.get(&edge)) {
                    report(word, fold.skip(text, at, bit + 1));
                }
            }
            // A word that goes on has filled its chunk, just as the text has.
            let goes_on = u32::from(lengths.inner) << 1 >> chunk.len & 1 == 1;
            match goes_on.then(|| self.inner.get(&edge(chunk.len)?)).flatten() {
                Some(&longer) => (prefix, at) = (longer, fold.skip(text, at, chunk.len)),
                None => return lookups,
            }
        }
    }

    pub(super) fn duplicates(&self, word: WordId) -> &[WordId] {
        self.duplicates.get(&word).map_or(&[], Vec::as_slice)
    }

    pub(super) fn memory_usage(&self) -> usize {
        let duplicates: usize = self.duplicates.values().map(Vec::capacity).sum();
        table_size::<Edge, WordId>(self.last.capacity())
            + table_size::<Edge, PrefixId>(self.inner.capacity())
            + table_size::<WordId, Vec<WordId>>(self.duplicates.capacity())
            + duplicates * size_of::<WordId>()
            + self.lengths.capacity() * size_of::<Lengths>()
    }
}

/// The bytes of a table for `entries`: a power of two of buckets, an eighth of them empty.
fn table_size<K, V>(entries: usize) -> usize {
    (entries * 8).div_ceil(7).next_power_of_two() * (size_of::<(K, V)>() + 1)
}

/// Pays for `table` to take `more` entries. It moves them itself, so that the budget can stop it.
fn make_room<K: Eq + std::hash::Hash, V>(
    table: &mut HashMap<K, V>,
    more: usize,
    budget: &mut Budget<'_>,
) -> Result<(), Limit> {
    let entries = table.len() + more;
    if entries <= table.capacity() {
        return Ok(());
    }
    let capacity = entries.max(2 * table.capacity());
    budget.reserve(table_size::<K, V>(capacity) - table_size::<K, V>(table.capacity()))?;
    let larger = HashMap::with_capacity_and_hasher(capacity, table.hasher().clone());
    for (key, value) in std::mem::replace(table, larger) {
        budget.charge(STEPS_PER_INSERTION / 4)?;
        table.insert(key, value);
    }
    Ok(())
}
