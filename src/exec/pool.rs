//! The scratch space that threads take turns with.
//!
//! Nothing here waits for another thread, so a call meets its deadline and survives a `fork`.
//! Threads that never overlap share one slot. Those that do get a slot each, which only they touch.

use std::cell::Cell;
use std::ops::{Deref, DerefMut};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use atomic_refcell::{AtomicRefCell, AtomicRefMut};
use once_cell::race::OnceBox;

/// The threads that can have a slot to themselves.
const HOMES: usize = 64;

/// What a pool holds.
pub(crate) trait Scratch: Default {
    /// Frees what only the last call needed. Says whether that call may have changed its size much.
    fn end_call(&mut self) -> bool;

    /// The bytes that it holds on the heap.
    fn memory_usage(&self) -> usize;
}

#[derive(Debug, Default)]
pub(crate) struct Pool<T> {
    first: OnceBox<Slot<T>>,
    /// By thread, once two have met.
    homes: OnceBox<[OnceBox<Slot<T>>; HOMES]>,
}

#[derive(Debug, Default)]
struct Slot<T> {
    scratch: AtomicRefCell<T>,
    /// Its bytes when they were last counted, for whoever asks while it is in use.
    bytes: AtomicUsize,
    /// Where to go when it is taken. A tree keeps the way short, however many iterators are open.
    spares: [OnceBox<Slot<T>>; 2],
}

/// The use of one slot, for one call.
#[derive(Debug)]
pub(crate) struct Lease<'p, T: Scratch> {
    scratch: AtomicRefMut<'p, T>,
    bytes: &'p AtomicUsize,
}

// Each call begins by forgetting what the last one left, however that ended.
impl<T> RefUnwindSafe for Slot<T> {}
impl<T: Scratch> UnwindSafe for Lease<'_, T> {}
impl<T: Scratch> RefUnwindSafe for Lease<'_, T> {}

thread_local! {
    /// The number of this thread, and a count of the times that it looked for a spare slot.
    static THREAD: (usize, Cell<usize>) = {
        static THREADS: AtomicUsize = AtomicUsize::new(0);
        (THREADS.fetch_add(1, Relaxed), Cell::new(0))
    };
}

impl<T: Scratch> Pool<T> {
    #[inline(always)]
    pub(crate) fn get(&self) -> Lease<'_, T> {
        let usual = if self.homes.get().is_none() { self.first.get() } else { self.own_slot() };
        usual.and_then(Slot::lease).unwrap_or_else(|| self.get_another())
    }

    #[inline(never)]
    fn own_slot(&self) -> Option<&Slot<T>> {
        self.homes.get()?[home()].get().or(self.first.get())
    }

    #[cold]
    fn get_another(&self) -> Lease<'_, T> {
        if let Some(lease) = self.first.get_or_init(Box::default).lease() {
            return lease;
        }
        let homes = self.homes.get_or_init(|| Box::new([const { OnceBox::new() }; HOMES]));
        let mut slot = homes[home()].get_or_init(Box::default);
        let mut way = THREAD.with(|(_, count)| count.replace(count.get().wrapping_add(1)));
        loop {
            if let Some(lease) = slot.lease() {
                return lease;
            }
            (slot, way) = (slot.spares[way % 2].get_or_init(Box::default), way.rotate_right(1));
        }
    }

    /// Empties every slot that is not in use.
    pub(crate) fn clear(&self) {
        for mut lease in self.slots().filter_map(Slot::lease) {
            *lease = T::default();
            lease.bytes.store(0, Relaxed);
        }
    }

    /// The bytes of all slots.
    pub(crate) fn memory_usage(&self) -> usize {
        let usage = |slot: &Slot<T>| {
            slot.lease().inspect(|lease| slot.bytes.store(lease.memory_usage(), Relaxed));
            size_of::<Slot<T>>() + slot.bytes.load(Relaxed)
        };
        self.homes.get().map_or(0, size_of_val) + self.slots().map(usage).sum::<usize>()
    }

    /// The bytes of the slot that this thread would get.
    pub(crate) fn own_memory_usage(&self) -> usize {
        self.first.get().map_or(0, |_| self.get().memory_usage())
    }

    fn slots(&self) -> impl Iterator<Item = &Slot<T>> {
        let roots = self.homes.get().into_iter().flatten().chain([&self.first]);
        let mut pending: Vec<&Slot<T>> = roots.filter_map(OnceBox::get).collect();
        std::iter::from_fn(move || {
            let slot = pending.pop()?;
            pending.extend(slot.spares.iter().filter_map(OnceBox::get));
            Some(slot)
        })
    }
}

fn home() -> usize {
    THREAD.with(|&(number, _)| number % HOMES)
}

impl<T: Scratch> Slot<T> {
    #[inline(always)]
    fn lease(&self) -> Option<Lease<'_, T>> {
        Some(Lease { scratch: self.scratch.try_borrow_mut().ok()?, bytes: &self.bytes })
    }
}

impl<T: Scratch> Deref for Lease<'_, T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.scratch
    }
}

impl<T: Scratch> DerefMut for Lease<'_, T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.scratch
    }
}

impl<T: Scratch> Drop for Lease<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.scratch.end_call() {
            self.bytes.store(self.scratch.memory_usage(), Relaxed);
        }
    }
}
