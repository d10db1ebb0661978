//! Compiled patterns whose owners may never say that they are done with them.
//!
//! A classic pattern is released with `free`, and a `pcre2_code` from a pool goes with the pool. So
//! such a handle holds only a recipe, and what that compiles to lives here, within a bound. An
//! entry that was evicted is compiled again at its next search.
//!
//! Nothing here waits for another thread, so the child of a `fork` can always go on. A search finds
//! its entry by a hash that the handle stores, and protects it without writing to shared memory.
//!
//! Only insertions do the accounts. They move a clock hand over the slots, which weighs again the
//! entries that were used since it last came by, and evicts the others while there are too many.

use std::ops::Deref;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize};

use arc_swap::{ArcSwapOption, Guard};
use siphasher::sip::SipHasher13;

use crate::pattern::Pattern;

pub static CACHE: Cache<{ 32 << 20 }, { 512 << 20 }> = Cache::new();

const SLOTS: usize = 1 << 16;
/// An entry lies in one of this many slots from the one that its hash names.
const WINDOW: usize = 32;
/// An entry is first weighed this many insertions after its own, once it has been searched with.
const RECENT: usize = 8;
/// Added to each entry's weight, for the allocator's overhead and for this cache's own.
const OVERHEAD: usize = 2048;

/// The number under which an encoded recipe is kept. Classic blocks store it, so it is fixed.
pub fn hash(recipe: &[u8]) -> u64 {
    SipHasher13::new().hash(recipe)
}

/// What an entry is found by.
#[derive(Clone, Copy, Debug)]
pub struct Key<'a> {
    pub recipe: &'a [u8],
    pub hash: u64,
    /// The options with which a classic search overrides the recipe.
    pub overrides: u32,
}

impl Key<'_> {
    pub fn new(recipe: &[u8]) -> Key<'_> {
        Key { recipe, hash: hash(recipe), overrides: 0 }
    }
}

/// Entries are in two classes, each with a bound of its own in bytes.
///
/// A pattern that is only compiled may be forgotten at once, so the bound for those is `FRESH`. One
/// that a search had to compile again has proved that it lives long, and counts against `REVIVED`.
pub struct Cache<const FRESH: usize, const REVIVED: usize> {
    slots: [Slot; SLOTS],
    fresh_bytes: AtomicUsize,
    revived_bytes: AtomicUsize,
    insertions: AtomicU64,
    /// The slots of the last insertions.
    recent: [AtomicUsize; RECENT],
    hand: AtomicUsize,
}

struct Slot {
    /// The entry's hash with its low bit set, or 0. A thread claims the slot by setting it.
    tag: AtomicU64,
    entry: ArcSwapOption<Entry>,
}

struct Entry {
    /// No other entry has had it, and it is not 0.
    serial: u64,
    is_used: AtomicBool,
    pattern: Pattern,
    recipe: Box<[u8]>,
    hash: u64,
    overrides: u32,
    /// The handles that have not been freed. A wrong count costs time, never an answer.
    holders: AtomicUsize,
    weight: AtomicUsize,
    /// The sum of the weights in its class, and the bound on that.
    class: (&'static AtomicUsize, usize),
}

/// A pattern of the cache, which stays whole while this lives.
pub struct Lease(Guard<Option<Arc<Entry>>>);

impl<const FRESH: usize, const REVIVED: usize> Cache<FRESH, REVIVED> {
    pub const fn new() -> Self {
        Cache {
            slots: [const { Slot { tag: AtomicU64::new(0), entry: ArcSwapOption::const_empty() } };
                SLOTS],
            fresh_bytes: AtomicUsize::new(0),
            revived_bytes: AtomicUsize::new(0),
            insertions: AtomicU64::new(0),
            recent: [const { AtomicUsize::new(0) }; RECENT],
            hand: AtomicUsize::new(0),
        }
    }

    /// The pattern for a new handle. A program that compiles one again and again gets it back warm.
    pub fn acquire<E>(
        &'static self,
        key: Key<'_>,
        compile: impl FnOnce() -> Result<Pattern, E>,
    ) -> Result<Lease, E> {
        let Some((_, lease)) = self.find(key, 0) else {
            return Ok(self.insert(key, compile()?, (&self.fresh_bytes, FRESH)));
        };
        lease.entry().holders.fetch_add(1, Relaxed);
        Ok(lease)
    }

    /// The entry with this [`serial`](Lease::serial), if it is in the first slot that it could be in.
    #[inline(always)]
    pub fn get_again(&self, hash: u64, serial: u64) -> Option<Lease> {
        let lease = self.slots[home(hash)].lease().filter(|lease| lease.serial() == serial)?;
        lease.entry().note_use();
        Some(lease)
    }

    /// The pattern of a handle. The [`serial`](Lease::serial) that it last saw, or else 0, saves
    /// comparing the recipes.
    #[inline]
    pub fn get<E>(
        &'static self,
        key: Key<'_>,
        serial: u64,
        compile: impl FnOnce() -> Result<Pattern, E>,
    ) -> Result<Lease, E> {
        match self.find(key, serial) {
            Some((_, lease)) => Ok(lease),
            None => self.revive(key, compile),
        }
    }

    /// Notes that a handle was freed. The last one takes its pattern with it.
    pub fn release(&self, key: Key<'_>, serial: u64) {
        if let Some((slot, lease)) = self.find(key, serial)
            && lease.entry().holders.fetch_sub(1, Relaxed) == 1
        {
            slot.evict(&lease);
        }
    }

    #[inline]
    fn find(&self, key: Key<'_>, serial: u64) -> Option<(&Slot, Lease)> {
        window(key.hash).find_map(|index| {
            let slot = &self.slots[index];
            let lease = (slot.tag.load(Relaxed) == key.hash | 1).then(|| slot.lease())??;
            let entry = lease.entry();
            let is_wanted = entry.serial == serial || entry.is_for(key);
            is_wanted.then(|| entry.note_use())?;
            Some((slot, lease))
        })
    }

    #[cold]
    fn revive<E>(
        &'static self,
        key: Key<'_>,
        compile: impl FnOnce() -> Result<Pattern, E>,
    ) -> Result<Lease, E> {
        Ok(self.insert(key, compile()?, (&self.revived_bytes, REVIVED)))
    }

    fn insert(
        &self,
        key: Key<'_>,
        pattern: Pattern,
        class: (&'static AtomicUsize, usize),
    ) -> Lease {
        let serial = self.insertions.fetch_add(1, Relaxed) + 1;
        let entry = Arc::new(Entry {
            serial,
            is_used: AtomicBool::new(true),
            pattern,
            recipe: key.recipe.into(),
            hash: key.hash,
            overrides: key.overrides,
            holders: AtomicUsize::new(1),
            weight: AtomicUsize::new(0),
            class,
        });
        self.sweep();
        if let Some(index) = self.claim(key.hash) {
            self.slots[index].entry.store(Some(Arc::clone(&entry)));
            let older = self.recent[serial as usize % RECENT].swap(index, Relaxed);
            if older != index {
                self.slots[older].lease().inspect(|lease| lease.entry().weigh());
            }
        }
        Lease(Guard::from_inner(Some(entry)))
    }

    /// An empty slot for this hash, unless other threads take each one that is freed.
    fn claim(&self, hash: u64) -> Option<usize> {
        let take = |index: &usize| {
            let tag = &self.slots[*index].tag;
            tag.load(Relaxed) == 0 && tag.compare_exchange(0, hash | 1, Relaxed, Relaxed).is_ok()
        };
        let free_and_take = |index: &usize| {
            self.slots[*index].visit(|_| true);
            take(index)
        };
        window(hash).find(take).or_else(|| window(hash).chain(window(hash)).find(free_and_take))
    }

    /// Moves the hand over one window, and on until both classes are within their bounds.
    fn sweep(&self) {
        // The first turn may only find that everything was used.
        for _ in 0..2 * SLOTS / WINDOW {
            let start = self.hand.fetch_add(WINDOW, Relaxed) % SLOTS;
            self.slots[start..][..WINDOW].iter().for_each(|slot| slot.visit(Entry::is_surplus));
            if self.fresh_bytes.load(Relaxed) <= FRESH
                && self.revived_bytes.load(Relaxed) <= REVIVED
            {
                break;
            }
        }
    }
}

#[inline]
fn home(hash: u64) -> usize {
    (hash >> 48) as usize % SLOTS
}

#[inline]
fn window(hash: u64) -> impl Iterator<Item = usize> {
    (0..WINDOW).map(move |step| (home(hash) + step) % SLOTS)
}

impl Slot {
    #[inline(always)]
    fn lease(&self) -> Option<Lease> {
        let guard = self.entry.load();
        guard.is_some().then(|| Lease(guard))
    }

    /// Gives an entry that was used another chance, and evicts one that was not if it `may_go`.
    #[inline]
    fn visit(&self, may_go: fn(&Entry) -> bool) {
        if self.tag.load(Relaxed) != 0
            && let Some(lease) = self.lease()
        {
            if lease.entry().is_used.swap(false, Relaxed) {
                lease.entry().weigh();
            } else if may_go(lease.entry()) {
                self.evict(&lease);
            }
        }
    }

    /// Empties the slot, unless another thread has done so since `lease` was taken from it.
    fn evict(&self, lease: &Lease) {
        let before = self.entry.compare_and_swap(&*lease.0, None);
        if before.as_ref().is_some_and(|entry| entry.serial == lease.serial()) {
            self.tag.store(0, Relaxed);
        }
    }
}

impl Entry {
    /// It writes only once in a turn of the hand, so threads that share a pattern do not contend.
    #[inline]
    fn note_use(&self) {
        if !self.is_used.load(Relaxed) {
            self.is_used.store(true, Relaxed);
        }
    }

    #[inline]
    fn is_for(&self, key: Key<'_>) -> bool {
        (self.hash, self.overrides, &*self.recipe) == (key.hash, key.overrides, key.recipe)
    }

    fn weigh(&self) {
        let weight = OVERHEAD + self.recipe.len() + self.pattern.memory_usage();
        self.class.0.fetch_add(weight.wrapping_sub(self.weight.swap(weight, Relaxed)), Relaxed);
    }

    fn is_surplus(&self) -> bool {
        let (bytes, bound) = self.class;
        bytes.load(Relaxed) > bound
    }
}

impl Drop for Entry {
    fn drop(&mut self) {
        self.class.0.fetch_sub(*self.weight.get_mut(), Relaxed);
    }
}

impl Lease {
    #[inline]
    fn entry(&self) -> &Entry {
        self.0.as_deref().expect("only a full slot is leased")
    }

    /// What tells this entry from every other, past or present.
    #[inline]
    pub fn serial(&self) -> u64 {
        self.entry().serial
    }
}

impl Deref for Lease {
    type Target = Pattern;

    #[inline]
    fn deref(&self) -> &Pattern {
        &self.entry().pattern
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::recipe::{Recipe, Refusal, Settings};

    const SMALL: usize = 256 << 10;
    type Small = Cache<SMALL, { 16 * SMALL }>;

    /// Here a recipe is only its text.
    fn compile(text: &str) -> impl FnOnce() -> Result<Pattern, Refusal> {
        let settings = Settings::default();
        move || Pattern::new(&Recipe { text: text.as_bytes(), tables: None, settings })
    }

    fn acquire(cache: &'static Small, text: &str) -> Lease {
        cache.acquire(Key::new(text.as_bytes()), compile(text)).unwrap()
    }

    fn get(cache: &'static Small, text: &str) -> Lease {
        cache.get(Key::new(text.as_bytes()), 0, compile(text)).unwrap()
    }

    fn entries(cache: &Small) -> impl Iterator<Item = Lease> {
        let full = cache.slots.iter().filter(|slot| slot.tag.load(Relaxed) != 0);
        full.filter_map(Slot::lease)
    }

    #[test]
    fn forgotten_patterns_are_dropped_and_one_in_use_is_kept() {
        static CACHE: Small = Cache::new();
        let [busy, idle] = ["busy", "idle"].map(|text| acquire(&CACHE, text).serial());
        for number in 0..2000 {
            let forgotten = acquire(&CACHE, &format!(r"x\d+{number}"));
            assert_eq!(forgotten.regex.is_match(b"x12"), Ok(number == 2));
            assert_eq!(get(&CACHE, "busy").serial(), busy);
        }
        let held: usize = entries(&CACHE).map(|it| OVERHEAD + it.memory_usage()).sum();
        assert!(held < 2 * SMALL, "{held}");
        let revived = get(&CACHE, "idle");
        assert_ne!(revived.serial(), idle);
        assert_eq!(revived.regex.is_match(b"idler"), Ok(true));
    }

    #[test]
    fn more_live_patterns_than_the_first_bound_holds_are_compiled_at_most_twice() {
        static CACHE: Small = Cache::new();
        let texts: Vec<_> = (0..400).map(|number| format!("route{number}")).collect();
        texts.iter().for_each(|text| _ = acquire(&CACHE, text));
        for text in texts.iter().cycle().take(5 * texts.len()) {
            get(&CACHE, text);
        }
        assert!((401..=800).contains(&CACHE.insertions.load(Relaxed)));
    }

    #[test]
    fn the_last_handle_to_be_freed_takes_its_pattern_along() {
        static CACHE: Small = Cache::new();
        let [first, second] = ["a", "a"].map(|text| acquire(&CACHE, text).serial());
        assert_eq!(first, second);
        let searching = get(&CACHE, "a");
        for left in [1, 0] {
            CACHE.release(Key::new(b"a"), first);
            assert_eq!(entries(&CACHE).count(), left);
        }
        assert_eq!(searching.regex.is_match(b"a"), Ok(true));
    }

    #[test]
    fn recipes_with_one_hash_are_told_apart_even_when_they_overflow_their_window() {
        static CACHE: Small = Cache::new();
        for number in (0..2 * WINDOW).cycle().take(6 * WINDOW) {
            let text = number.to_string();
            let key = Key { recipe: text.as_bytes(), hash: u64::MAX, overrides: 0 };
            assert_eq!(CACHE.get(key, 0, compile(&text)).unwrap().regex.as_str(), text);
        }
        assert_eq!(entries(&CACHE).count(), WINDOW);
    }
}
