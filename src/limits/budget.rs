//! The meter of one call: steps, scratch memory, the deadline and the cancel flag.
//!
//! A step is one byte through the DFA, one NFA state visited or one backtracker instruction. The
//! clock and the flag are read once in [`Budget::STRIDE`] steps, so charging is an add and a
//! compare.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::{DeclaredLimits, Limit, Limits};

/// What is left for one call.
#[derive(Clone, Debug)]
pub struct Budget<'a> {
    spent: u64,
    /// `charge` leaves its fast path once `spent` passes this.
    next_check: u64,
    most_steps: u64,
    memory_left: usize,
    most_depth: u32,
    deadline: Option<Instant>,
    cancel: Option<&'a AtomicBool>,
}

impl<'a> Budget<'a> {
    /// The most steps that an engine may take between two charges.
    pub const STRIDE: usize = 1 << 16;

    /// The budget that `limits` give a subject of `len` bytes.
    #[inline]
    pub fn new(limits: &Limits, len: usize) -> Budget<'a> {
        let steps = limits.steps_for(len);
        Budget {
            spent: 0,
            next_check: steps,
            most_steps: steps,
            memory_left: limits.memory.saturating_add(limits.memory_per_byte.saturating_mul(len)),
            most_depth: limits.depth,
            deadline: None,
            cancel: None,
        }
    }

    /// Also stops at `deadline`, or once `cancel` is set.
    #[inline]
    pub fn watch(&mut self, deadline: Option<Instant>, cancel: Option<&'a AtomicBool>) {
        if deadline.is_some() || cancel.is_some() {
            (self.deadline, self.cancel, self.next_check) = (deadline, cancel, 0);
        }
    }

    /// The cap on all steps of the call.
    #[inline]
    pub fn most_steps(&self) -> u64 {
        self.most_steps
    }

    /// Replaces that cap.
    #[inline]
    pub fn set_most_steps(&mut self, steps: u64) {
        (self.most_steps, self.next_check) = (steps, self.next_check.min(steps));
    }

    /// Lowers that cap to `steps`, unless it is lower already.
    #[inline]
    pub fn lower_most_steps(&mut self, steps: u64) {
        self.set_most_steps(self.most_steps.min(steps));
    }

    /// Takes on the limits that a pattern sets for itself, where they are lower.
    #[inline]
    pub(crate) fn obey(&mut self, declared: &DeclaredLimits) {
        if let Some(steps) = declared.steps {
            self.lower_most_steps(steps.into());
        }
        if let Some(kib) = declared.heap_kib {
            self.memory_left = self.memory_left.min((kib as usize).saturating_mul(1024));
        }
        self.most_depth = self.most_depth.min(declared.depth.unwrap_or(u32::MAX));
    }

    /// Pays for `steps` steps.
    #[inline]
    pub fn charge(&mut self, steps: usize) -> Result<(), Limit> {
        self.spent += steps as u64;
        if self.spent > self.next_check { self.check() } else { Ok(()) }
    }

    #[cold]
    fn check(&mut self) -> Result<(), Limit> {
        if self.spent > self.most_steps {
            return Err(Limit::Steps);
        }
        if self.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Limit::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Limit::Deadline);
        }
        self.next_check = self.most_steps.min(self.spent + Self::STRIDE as u64);
        Ok(())
    }

    /// How many steps an engine may count by itself before it has to charge them.
    #[inline]
    pub fn slack(&self) -> usize {
        self.next_check.saturating_sub(self.spent).min(Self::STRIDE as u64) as usize
    }

    /// The steps charged so far.
    #[inline]
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Takes `bytes` of scratch memory, until the call ends or they are released.
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Limit> {
        self.memory_left = self.memory_left.checked_sub(bytes).ok_or(Limit::Memory)?;
        Ok(())
    }

    /// Gives back memory taken with [`Budget::reserve`].
    pub fn release(&mut self, bytes: usize) {
        self.memory_left += bytes;
    }

    /// The scratch memory not yet reserved.
    pub fn memory_left(&self) -> usize {
        self.memory_left
    }

    /// How many frames the backtracker may hold.
    pub fn most_depth(&self) -> u32 {
        self.most_depth
    }
}
