//! The compiled forms of classic patterns, for the whole process, within a bound.
//!
//! An entry is found by its recipe, so a copied or reloaded block finds it too. An entry that was
//! evicted is compiled again. Entries are added only by compiling, and that is when the cache does
//! its accounts: it weighs again each entry that was used since last time, because searches grow a
//! pattern's DFA, and then drops the entries that have gone unused for longest.

use std::collections::BTreeMap;
use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError, RwLock};

use super::block::{self, Block};
use super::{error, options};
use crate::pattern::Pattern;
use crate::recipe::{Recipe, Refusal};

pub static CACHE: Cache = Cache::new(64 << 20);

/// Added to each entry's weight, for the allocator's overhead and for this cache's own.
const OVERHEAD: usize = 2048;

/// The hash of a recipe, and the options with which a search overrides it.
type Key = (u64, u32);

pub struct Cache {
    most_bytes: usize,
    table: RwLock<Table>,
    /// The entries whose `is_used` is set.
    used: Mutex<Vec<Key>>,
}

struct Table {
    entries: BTreeMap<Key, Entry>,
    /// The sum of the entries' weights.
    bytes: usize,
    /// The number of insertions so far.
    now: u64,
}

struct Entry {
    pattern: Arc<Pattern>,
    /// The block's recipe, if the pattern's own differs by overrides. Hashes can collide.
    original: Option<Box<[u8]>>,
    weight: usize,
    last_use: u64,
    is_used: AtomicBool,
}

impl Entry {
    fn weigh(&self) -> usize {
        let original = self.original.as_deref().map_or(0, <[u8]>::len);
        OVERHEAD + original + self.pattern.size() + self.pattern.regex.cache_memory_usage()
    }
}

impl Cache {
    pub const fn new(most_bytes: usize) -> Cache {
        let table = Table { entries: BTreeMap::new(), bytes: 0, now: 0 };
        Cache { most_bytes, table: RwLock::new(table), used: Mutex::new(Vec::new()) }
    }

    /// The pattern of `recipe`. A program that compiles one again and again gets it back warm.
    pub fn compile(&self, recipe: &Recipe<'_>) -> Result<Arc<Pattern>, Refusal> {
        let encoded = recipe.encode();
        let key = (block::hash(&encoded), 0);
        match self.find(key, &encoded) {
            Some(known) => Ok(known),
            None => Ok(self.insert(key, &encoded, Pattern::new(recipe)?)),
        }
    }

    /// The pattern of `block`, as compiled with these [`options::OVERRIDES`].
    #[inline]
    pub fn get(&self, block: &Block<'_>, overrides: u32) -> Result<Arc<Pattern>, c_int> {
        let key = (block.header.hash, overrides);
        let pattern = self.find(key, block.recipe).map_or_else(|| self.restore(key, block), Ok)?;
        // The caller gets pointers into the block, at places that the pattern gives. The two differ
        // if the block is damaged, or if another newline ends a comment of `(?x)` elsewhere.
        match overrides {
            _ if block.shows(&pattern) => Ok(pattern),
            0 => Err(error::BAD_MAGIC),
            _ => Err(error::BAD_NEWLINE),
        }
    }

    #[inline]
    fn find(&self, key: Key, recipe: &[u8]) -> Option<Arc<Pattern>> {
        let table = self.table.read().unwrap_or_else(PoisonError::into_inner);
        let entry = table.entries.get(&key)?;
        if !entry.is_used.load(Relaxed) && !entry.is_used.swap(true, Relaxed) {
            self.used.lock().unwrap_or_else(PoisonError::into_inner).push(key);
        }
        let known = entry.original.as_deref().unwrap_or(&entry.pattern.recipe);
        (known == recipe).then(|| Arc::clone(&entry.pattern))
    }

    #[cold]
    fn restore(&self, key: Key, block: &Block<'_>) -> Result<Arc<Pattern>, c_int> {
        let (hash, overrides) = key;
        let intact = Recipe::decode(block.recipe).filter(|_| block::hash(block.recipe) == hash);
        let recipe = intact.ok_or(error::BAD_MAGIC)?;
        let settings = options::overridden(recipe.settings, overrides).ok_or(error::BAD_NEWLINE)?;
        let refusal = if overrides == 0 { error::INTERNAL } else { error::BAD_NEWLINE };
        let pattern = Pattern::new(&Recipe { settings, ..recipe }).or(Err(refusal))?;
        Ok(self.insert(key, block.recipe, pattern))
    }

    fn insert(&self, key: Key, encoded: &[u8], pattern: Pattern) -> Arc<Pattern> {
        let pattern = Arc::new(pattern);
        let entry = Entry {
            pattern: Arc::clone(&pattern),
            original: (*encoded != *pattern.recipe).then(|| encoded.into()),
            weight: 0,
            last_use: 0,
            is_used: AtomicBool::new(true),
        };
        let mut table = self.table.write().unwrap_or_else(PoisonError::into_inner);
        let mut used = self.used.lock().unwrap_or_else(PoisonError::into_inner);
        table.bytes -= table.entries.insert(key, entry).map_or(0, |old| old.weight);
        for key in used.drain(..).chain([key]) {
            table.renew(key);
        }
        if table.bytes > self.most_bytes {
            // Making room for many entries at once spreads the cost of sorting.
            table.shrink_to(self.most_bytes / 4 * 3, key);
        }
        table.now += 1;
        pattern
    }
}

impl Table {
    fn renew(&mut self, key: Key) {
        if let Some(entry) = self.entries.get_mut(&key) {
            let weight = entry.weigh();
            self.bytes = self.bytes - entry.weight + weight;
            (entry.weight, entry.last_use, *entry.is_used.get_mut()) = (weight, self.now, false);
        }
    }

    /// Drops the oldest entries, but never `newest`.
    fn shrink_to(&mut self, bytes: usize, newest: Key) {
        let mut by_age: Vec<_> = self.entries.iter().map(|(&key, it)| (it.last_use, key)).collect();
        by_age.sort_unstable();
        for (_, key) in by_age {
            if self.bytes > bytes && key != newest {
                self.bytes -= self.entries.remove(&key).map_or(0, |old| old.weight);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn compiled(text: &str) -> Pattern {
        let settings = options::settings(0).unwrap();
        Pattern::new(&Recipe { text: text.as_bytes(), tables: None, settings }).unwrap()
    }

    fn fetch(cache: &Cache, pattern: &Pattern) -> Arc<Pattern> {
        cache.get(&Block::describing(pattern, 0).unwrap(), 0).unwrap()
    }

    #[test]
    fn forgotten_patterns_are_dropped_and_one_in_use_is_kept() {
        let cache = Cache::new(256 << 10);
        let (busy, idle) = (compiled("busy"), compiled("idle"));
        let kept = fetch(&cache, &busy);
        let dropped = Arc::downgrade(&fetch(&cache, &idle));
        for number in 0..500 {
            fetch(&cache, &compiled(&format!("x{number}")));
            assert!(Arc::ptr_eq(&fetch(&cache, &busy), &kept));
            let table = cache.table.read().unwrap();
            assert!(table.entries.values().map(Entry::weigh).sum::<usize>() <= cache.most_bytes);
        }
        assert!(dropped.upgrade().is_none());
        assert_eq!(fetch(&cache, &idle).regex.is_match(b"idler"), Ok(true));
    }

    #[test]
    fn recipes_with_the_same_hash_are_told_apart() {
        let cache = Cache::new(1 << 20);
        let (one, two, key) = (compiled("one").recipe, compiled("two").recipe, (1, 0));
        cache.insert(key, &one, compiled("one"));
        assert!(cache.find(key, &one).is_some() && cache.find(key, &two).is_none());
        cache.insert(key, &two, compiled("two"));
        assert_eq!(cache.find(key, &two).unwrap().regex.as_bytes(), b"two");
    }
}
