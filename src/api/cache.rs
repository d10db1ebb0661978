//! Scratch space that the caller owns.

use std::any::Any;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::{Arc, Weak};

use crate::exec::{self, Pool};
use crate::set::SetCache;

/// The scratch space of searches: DFA states, stacks and tables.
///
/// A pattern or a set keeps a pool of these, with one for each thread that uses it at the same time.
/// Own one instead to decide how long it lives: its memory goes when it is dropped. It serves one
/// pattern or set at a time, and is emptied if it is passed to another.
///
/// ```
/// let re = pawl::Regex::new(r"(?<=\$)\d+")?;
/// let mut cache = pawl::Cache::new();
/// assert!(re.is_match_in(&mut cache, "pay $12")?);
/// assert_eq!(re.search_in(&mut cache, "pay $12").find()?.unwrap().as_str(), "12");
/// assert!(cache.memory_usage() > 0 && re.cache_memory_usage() == 0);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Default)]
pub struct Cache {
    /// Keeps the address of the pattern or set from being used again, and nothing else of it.
    owner: Option<Weak<dyn Owner>>,
    for_pattern: Pool<exec::Cache>,
    for_set: Pool<SetCache>,
}

/// A pattern or a set.
pub(super) trait Owner: Any + Send + Sync + RefUnwindSafe {}

impl<T: Any + Send + Sync + RefUnwindSafe> Owner for T {}

impl Cache {
    /// An empty cache. It allocates nothing until it is used.
    pub fn new() -> Cache {
        Cache::default()
    }

    /// Frees its memory.
    pub fn clear(&mut self) {
        *self = Cache::new();
    }

    /// The bytes that it holds on the heap.
    pub fn memory_usage(&self) -> usize {
        self.for_pattern.memory_usage() + self.for_set.memory_usage()
    }

    #[inline]
    pub(super) fn for_pattern(&mut self, owner: &Arc<impl Owner>) -> &Pool<exec::Cache> {
        &self.of(owner).for_pattern
    }

    #[inline]
    pub(super) fn for_set(&mut self, owner: &Arc<impl Owner>) -> &Pool<SetCache> {
        &self.of(owner).for_set
    }

    #[inline]
    fn of(&mut self, owner: &Arc<impl Owner>) -> &Cache {
        let is_own = |own: &Weak<dyn Owner>| std::ptr::addr_eq(own.as_ptr(), Arc::as_ptr(owner));
        if !self.owner.as_ref().is_some_and(is_own) {
            *self = Cache { owner: Some(Arc::downgrade(owner) as _), ..Cache::new() };
        }
        self
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cache").field("memory_usage", &self.memory_usage()).finish_non_exhaustive()
    }
}
