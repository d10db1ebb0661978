//! A call whose matches may have been found ahead of the caller.
//!
//! While matches are handed out from the cache's batch, the call itself stays where it was. It is
//! private to this file, and each way to it first brings it up to date.

use std::ops::Range;

use super::cache::Cache;
use super::call::Call;
use super::pool::{Lease, Pool};
use super::walk::Hit;
use crate::error::Error;
use crate::goal::Outcome;
use crate::limits::Budget;

#[derive(Debug)]
pub(super) struct ReadAhead<'p, 'h> {
    call: Call<'p, 'h>,
    cache: LazyCache<'p>,
    /// What comes after the batch, while matches are handed out from it.
    sequel: Option<Sequel>,
    /// No batch has been declined, and none was in vain. At most one in a call is thus wasted.
    is_worthwhile: bool,
}

#[derive(Clone, Copy, Debug)]
enum Sequel {
    /// No other match starts before this position.
    From(usize),
    Nothing,
}

/// A cache that is taken from its pool when the first engine runs.
#[derive(Debug)]
pub(super) struct LazyCache<'p> {
    pool: &'p Pool<Cache>,
    lease: Option<Lease<'p, Cache>>,
}

impl LazyCache<'_> {
    #[inline(always)]
    pub(super) fn get(&mut self) -> &mut Cache {
        self.lease.get_or_insert_with(|| self.pool.get())
    }
}

impl<'p, 'h> ReadAhead<'p, 'h> {
    #[inline(always)]
    pub(super) fn new(call: Call<'p, 'h>, pool: &'p Pool<Cache>) -> Self {
        ReadAhead {
            call,
            cache: LazyCache { pool, lease: None },
            sequel: None,
            is_worthwhile: true,
        }
    }

    /// The call, for what does not depend on where it stands.
    #[inline(always)]
    pub(super) fn about(&self) -> &Call<'p, 'h> {
        &self.call
    }

    /// Whether there is a batch, whose matches come before any that the call would find.
    #[inline(always)]
    pub(super) fn has_batch(&self) -> bool {
        self.sequel.is_some()
    }

    /// The next match of the batch, if it has one with `width` slots or more.
    #[inline(always)]
    pub(super) fn take(&mut self, width: usize) -> Option<&[usize]> {
        let batch = &mut self.cache.lease.as_mut().filter(|_| self.sequel.is_some())?.batch;
        if batch.width() < width { None } else { batch.take() }
    }

    /// The span of the last match that was taken from the batch.
    #[inline]
    pub(super) fn last_taken(&self) -> Option<Range<usize>> {
        self.cache.lease.as_ref().filter(|_| self.sequel.is_some())?.batch.last_taken()
    }

    /// Finds a new batch, unless this is the first search: a caller who asks for a second match will
    /// probably ask for all.
    #[inline(always)]
    pub(super) fn refill(&mut self, width: usize, budget: &mut Budget<'h>) -> Result<(), Error> {
        if self.call.has_searched && self.is_worthwhile {
            let (call, cache) = self.for_whole_matches();
            self.sequel = match call.read_ahead(cache.get(), budget, width)? {
                Outcome::Paused(at) => Some(Sequel::From(at)),
                Outcome::NoBatch => None,
                _ => Some(Sequel::Nothing),
            };
            self.is_worthwhile = self.sequel.is_some();
        }
        Ok(())
    }

    /// The call, past all the text that is known to hold no further whole match.
    #[inline(always)]
    pub(super) fn for_whole_matches(&mut self) -> (&mut Call<'p, 'h>, &mut LazyCache<'p>) {
        if let Some(sequel) = self.sequel.take() {
            self.follow(sequel);
        }
        (&mut self.call, &mut self.cache)
    }

    /// The call, just past the last match that was handed out. Text with no whole match can still
    /// have a partial one, or call a callout.
    pub(super) fn for_anything(&mut self) -> (&mut Call<'p, 'h>, &mut LazyCache<'p>) {
        if self.sequel.take().is_some() {
            self.pass_taken();
            self.is_worthwhile = false;
        }
        (&mut self.call, &mut self.cache)
    }

    fn follow(&mut self, sequel: Sequel) {
        let last_end = self.pass_taken();
        match sequel {
            _ if !self.cache.get().batch.is_drained() => self.is_worthwhile = false,
            Sequel::From(at) if last_end.is_none_or(|end| end < at) => self.call.walk.resume_at(at),
            Sequel::From(_) => {}
            Sequel::Nothing => self.call.exhaust(),
        }
    }

    /// Moves the call past the last match that was taken from the batch, and returns its end.
    fn pass_taken(&mut self) -> Option<usize> {
        let Range { start, end } = self.cache.get().batch.last_taken()?;
        self.call.walk.pass(Hit { began: start, start, end });
        Some(end)
    }
}
