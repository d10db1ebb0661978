//! The allocator of the benchmark: the system's, with a count of each thread's bytes.
#![expect(unsafe_code, reason = "an allocator")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

/// Bytes asked for, less bytes given back.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Usage {
    pub kept: isize,
    pub peak: isize,
}

thread_local! {
    /// `None` while nothing is being measured, so that timings pay for one test only.
    static USAGE: Cell<Option<Usage>> = const { Cell::new(None) };
}

/// What `work` gives, and the memory that it took on this thread.
pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    USAGE.set(Some(Usage::default()));
    let result = work();
    (result, USAGE.take().unwrap_or_default())
}

#[inline]
fn record(change: isize) {
    if let Some(Usage { kept, peak }) = USAGE.get() {
        USAGE.set(Some(Usage { kept: kept + change, peak: peak.max(kept + change) }));
    }
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every call goes to the system's allocator unchanged, and counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(layout.size() as isize);
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        record(layout.size() as isize);
        // SAFETY: the caller's contract is the same.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(size as isize - layout.size() as isize);
        // SAFETY: the caller's contract is the same.
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        record(-(layout.size() as isize));
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(block, layout) }
    }
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    #[test]
    fn freed_memory_counts_only_in_the_peak() {
        let (_kept, usage) = measure(|| {
            drop(black_box(vec![0_u8; 5000]));
            black_box(vec![1_u8; 300])
        });
        assert_eq!(usage, Usage { kept: 300, peak: 5000 });
    }
}
