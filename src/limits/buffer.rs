//! Containers that cannot grow without a budget.
//!
//! Each reserves its bytes before it takes them, pays steps for filling them, and gives both the
//! bytes and the reservation back when it is released. So scratch space ends with its call.

use std::ops::{Deref, DerefMut};

use fixedbitset::FixedBitSet;

use super::budget::Budget;
use super::limit::Limit;

/// The bytes that one piece of scratch space may have without a reservation, and keep between calls.
pub(crate) const KEPT_SCRATCH: usize = 16 << 10;
/// Fresh memory is mostly page faults.
const BYTES_PER_STEP: usize = 8;

/// A vector whose memory comes from a budget.
#[derive(Debug)]
pub(crate) struct Buffer<T> {
    items: Vec<T>,
}

impl<T> Default for Buffer<T> {
    fn default() -> Buffer<T> {
        Buffer { items: Vec::new() }
    }
}

impl<T: Copy> Buffer<T> {
    /// Lengthens it to at least `len` items, with copies of `value`.
    #[inline]
    pub(crate) fn grow(
        &mut self,
        len: usize,
        value: T,
        budget: &mut Budget<'_>,
    ) -> Result<(), Limit> {
        if len <= self.items.len() { Ok(()) } else { self.lengthen(len, value, budget) }
    }

    /// Whether it could grow to `len` items on no more than `bytes` of a budget.
    #[inline]
    pub(crate) fn fits(&self, len: usize, bytes: usize) -> bool {
        len <= self.items.capacity() || Self::reservation(len) <= bytes
    }

    fn lengthen(&mut self, len: usize, value: T, budget: &mut Budget<'_>) -> Result<(), Limit> {
        if len > self.items.capacity() {
            let held = Self::reservation(self.items.capacity());
            let roomy = len.max(self.items.capacity() / 2 * 3);
            let fits = Self::reservation(roomy) - held <= budget.memory_left();
            let capacity = if fits { roomy } else { len };
            budget.reserve(Self::reservation(capacity) - held)?;
            self.items.reserve_exact(capacity - self.items.len());
        }
        while self.items.len() < len {
            let stretch = (len - self.items.len()).min(Budget::STRIDE / size_of::<T>());
            if len * size_of::<T>() > KEPT_SCRATCH {
                budget.charge(stretch * size_of::<T>() / BYTES_PER_STEP)?;
            }
            self.items.resize(self.items.len() + stretch, value);
        }
        Ok(())
    }

    /// What is reserved for `capacity` items.
    fn reservation(capacity: usize) -> usize {
        capacity.saturating_mul(size_of::<T>()).saturating_sub(KEPT_SCRATCH)
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    /// Frees it if it has a reservation, and returns the bytes of that.
    #[inline]
    pub(crate) fn release(&mut self) -> usize {
        let reserved = Self::reservation(self.items.capacity());
        if reserved > 0 {
            self.items = Vec::new();
        }
        reserved
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.items.capacity() * size_of::<T>()
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

/// A set of small numbers whose memory comes from a budget.
#[derive(Debug, Default)]
pub(crate) struct Bits(FixedBitSet);

impl Bits {
    /// An empty set with room for the numbers below `len`.
    pub(crate) fn new(len: usize, budget: &mut Budget<'_>) -> Result<Bits, Limit> {
        budget.reserve(len / 8)?;
        budget.charge(len / 8 / BYTES_PER_STEP)?;
        Ok(Bits(FixedBitSet::with_capacity(len)))
    }

    #[inline]
    pub(crate) fn insert(&mut self, number: usize) {
        self.0.insert(number);
    }

    #[inline]
    pub(crate) fn contains(&self, number: usize) -> bool {
        self.0.contains(number)
    }

    /// Its bytes, all of which are reserved.
    pub(crate) fn memory_usage(&self) -> usize {
        self.0.len() / 8
    }
}
