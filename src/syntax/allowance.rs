//! The work and the memory that parsing may still use.

use std::cell::Cell;

use crate::limits::{Limit, Limits};

/// What is left of the compile-work and compiled-size limits.
pub(super) struct Allowance {
    work: Cell<u64>,
    size: Cell<usize>,
}

impl Allowance {
    pub fn new(limits: &Limits) -> Allowance {
        // Ids are 32 bits wide, and whatever has one takes more than a byte.
        let size = limits.compiled_size.min(u32::MAX as usize);
        Allowance { work: Cell::new(limits.compile_work), size: Cell::new(size) }
    }

    /// Pays for `steps` steps. Callers weight their work so that a step takes a few nanoseconds.
    pub fn work(&self, steps: usize) -> Result<(), Limit> {
        self.work.set(self.work.get().checked_sub(steps as u64).ok_or(Limit::CompileWork)?);
        Ok(())
    }

    /// Pays for `bytes` that the compiled pattern keeps.
    pub fn keep(&self, bytes: usize) -> Result<(), Limit> {
        self.size.set(self.size.get().checked_sub(bytes).ok_or(Limit::CompiledSize)?);
        Ok(())
    }

    /// Checks that there is room for `bytes` more, without taking it.
    pub fn has_room(&self, bytes: usize) -> Result<(), Limit> {
        if bytes > self.size.get() { Err(Limit::CompiledSize) } else { Ok(()) }
    }
}
