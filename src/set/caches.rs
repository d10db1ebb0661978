//! The caches of a set's rules on one thread, held within one total size.
//!
//! A rule gets a cache when it first runs. Left to their own pools, ten thousand rules could each
//! keep a full one.

use super::building::Quota;
use super::rule::RuleId;
use crate::exec::{Cache, Scratch};

#[derive(Debug, Default)]
struct Held {
    cache: Cache,
    /// Its bytes after its last use.
    size: usize,
}

#[derive(Debug)]
pub(super) struct Caches {
    by_rule: Box<[Option<Box<Held>>]>,
    /// The rules that have one.
    holders: Vec<RuleId>,
    size: usize,
    most_size: usize,
}

impl Caches {
    pub(super) fn new(rules: usize, most_size: usize) -> Caches {
        Caches {
            by_rule: (0..rules).map(|_| None).collect(),
            holders: Vec::new(),
            size: 0,
            most_size,
        }
    }

    /// Lends `work` the cache of `rule`. The total is within its limit again afterwards.
    #[inline]
    pub(super) fn with<T>(
        &mut self,
        rule: RuleId,
        quota: &mut Quota<'_>,
        work: impl FnOnce(&mut Cache) -> T,
    ) -> T {
        let result = work(self.lend(rule, quota));
        self.reclaim(rule, quota, true);
        result
    }

    #[inline]
    pub(super) fn lend(&mut self, rule: RuleId, quota: &Quota<'_>) -> &mut Cache {
        let held = self.by_rule[rule.index()].get_or_insert_with(|| {
            self.holders.push(rule);
            Box::default()
        });
        *held.cache.building() = quota.open();
        &mut held.cache
    }

    /// Takes back a cache that was lent, and brings the total within its limit.
    #[inline]
    pub(super) fn reclaim(&mut self, rule: RuleId, quota: &mut Quota<'_>, ends_call: bool) {
        let Some(held) = &mut self.by_rule[rule.index()] else { return };
        quota.close(*held.cache.building());
        if ends_call {
            held.cache.end_call();
        }
        let size = size_of::<Held>() + held.cache.memory_usage();
        self.size = self.size + size - std::mem::replace(&mut held.size, size);
        if self.size > self.most_size {
            self.evict();
        }
    }

    /// Drops the largest caches until half the room is free, so that it happens seldom and the
    /// rules that caused it are the ones to pay.
    #[cold]
    fn evict(&mut self) {
        let size_of = |held: &Option<Box<Held>>| held.as_ref().map_or(0, |held| held.size);
        self.holders.sort_unstable_by_key(|rule| size_of(&self.by_rule[rule.index()]));
        while self.size > self.most_size / 2
            && let Some(rule) = self.holders.pop()
        {
            self.size -= size_of(&self.by_rule[rule.index()].take());
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.size + size_of_val(&*self.by_rule) + self.holders.capacity() * size_of::<RuleId>()
    }
}
