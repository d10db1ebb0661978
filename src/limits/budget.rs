//! The meter of one call, or of one compilation: steps, memory, the deadline and the cancel flag.
//!
//! A step is one byte through the DFA, one NFA state visited or one backtracker instruction. The
//! clock and the flag are read once in [`Budget::STRIDE`] steps, so charging is an add and a
//! compare. Whatever builds, reads the subject or grows takes a budget as an argument.

use std::ops::Range;
use std::time::Instant;

use super::caps::Limits;
use super::declared::DeclaredLimits;
use super::interrupt::Interrupt;
use super::limit::Limit;
use super::trace::{Stage, Trace};

/// What can stop work from outside, or wants to know of it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Watch<'a> {
    pub(crate) deadline: Option<Instant>,
    pub(crate) cancel: Option<&'a dyn Interrupt>,
    pub(crate) trace: Option<&'a Trace>,
}

impl Watch<'_> {
    #[inline]
    pub(crate) fn is_set(&self) -> bool {
        self.deadline.is_some() | self.cancel.is_some() | self.trace.is_some()
    }

    pub(crate) fn check(&self) -> Result<(), Limit> {
        if self.cancel.is_some_and(Interrupt::is_requested) {
            Err(Limit::Cancelled)
        } else if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            Err(Limit::Deadline)
        } else {
            Ok(())
        }
    }
}

/// What is left for one call.
#[derive(Clone, Debug)]
pub struct Budget<'a> {
    spent: u64,
    /// `charge` leaves its fast path once `spent` passes this.
    next_check: u64,
    most_steps: u64,
    memory_left: usize,
    most_depth: u32,
    /// Who is spending, for the trace.
    stage: Stage,
    watch: Watch<'a>,
}

impl<'a> Budget<'a> {
    /// The most steps that an engine may take between two charges.
    pub const STRIDE: usize = 1 << 16;

    /// The budget that `limits` give a subject of `len` bytes.
    #[inline]
    pub fn new(limits: &Limits, len: usize) -> Budget<'a> {
        let memory = limits.memory.saturating_add(limits.memory_per_byte.saturating_mul(len));
        Budget { most_depth: limits.depth, ..Budget::of(limits.steps_for(len), memory) }
    }

    #[inline]
    fn of(steps: u64, memory: usize) -> Budget<'a> {
        Budget {
            spent: 0,
            next_check: steps,
            most_steps: steps,
            memory_left: memory,
            most_depth: u32::MAX,
            stage: Stage::Driver,
            watch: Watch::default(),
        }
    }

    /// The budget for parsing a pattern. Its errors name the limits on compiling.
    #[inline]
    pub(crate) fn for_parsing(limits: &Limits, watch: Watch<'a>) -> Budget<'a> {
        // Ids are 32 bits wide, and whatever has one takes more than a byte.
        let size = limits.compiled_size.min(u32::MAX as usize);
        Budget { stage: Stage::Build, ..Budget::of(limits.compile_work, size) }.watched(watch)
    }

    /// The budget for building something whose size the plan has already held to the limits. It
    /// counts the work, and stops it when `watch` says so.
    #[inline]
    pub(crate) fn for_building(watch: Watch<'a>) -> Budget<'a> {
        Budget { stage: Stage::Build, ..Budget::of(u64::MAX, usize::MAX) }.watched(watch)
    }

    /// This budget, which also heeds `watch`.
    #[inline]
    pub(crate) fn watched(mut self, watch: Watch<'a>) -> Budget<'a> {
        if watch.is_set() {
            (self.watch, self.next_check) = (watch, 0);
        }
        self
    }

    pub(crate) fn watch(&self) -> Watch<'a> {
        self.watch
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

    /// Books the steps from here on to `stage`, and returns the stage that had them so far.
    #[inline(always)]
    pub(crate) fn enter(&mut self, stage: Stage) -> Stage {
        std::mem::replace(&mut self.stage, stage)
    }

    /// Books the steps of `work` to `stage`.
    #[inline(always)]
    pub(crate) fn within<T>(&mut self, stage: Stage, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.enter(stage);
        let result = work(self);
        self.stage = outer;
        result
    }

    /// Pays for `steps` steps.
    #[inline]
    pub fn charge(&mut self, steps: usize) -> Result<(), Limit> {
        self.spent += steps as u64;
        if self.spent > self.next_check { self.check(steps) } else { Ok(()) }
    }

    /// Counts `steps` steps, and raises the cap by as many. It is for a pass that every call on the
    /// subject needs, and that no limit on matching is meant to forbid.
    pub(crate) fn charge_on_top(&mut self, steps: usize) -> Result<(), Limit> {
        self.most_steps = self.most_steps.saturating_add(steps as u64);
        self.charge(steps)
    }

    #[cold]
    fn check(&mut self, charged: usize) -> Result<(), Limit> {
        self.watch.trace.inspect(|trace| trace.add(self.stage, charged as u64));
        if self.spent > self.most_steps {
            return Err(if self.stage == Stage::Build { Limit::CompileWork } else { Limit::Steps });
        }
        self.watch.check()?;
        // A trace has to hear of every charge.
        if self.watch.trace.is_none() {
            self.next_check = self.most_steps.min(self.spent + Self::STRIDE as u64);
        }
        Ok(())
    }

    /// Walks back over `range`, paying for each stretch before `find` reads it, until that finds
    /// something. The stretches double, so that a short walk pays little.
    #[inline]
    pub(crate) fn walk_back<T>(
        &mut self,
        Range { start, mut end }: Range<usize>,
        bytes_per_step: usize,
        mut find: impl FnMut(Range<usize>) -> Option<T>,
    ) -> Result<Option<T>, Limit> {
        let mut steps = 4;
        while start < end {
            let from = start.max(end.saturating_sub(steps * bytes_per_step));
            self.charge((end - from) / bytes_per_step)?;
            if let Some(found) = find(from..end) {
                return Ok(Some(found));
            }
            (end, steps) = (from, Self::STRIDE.min(2 * steps));
        }
        Ok(None)
    }

    /// The steps that are left.
    #[inline]
    pub fn steps_left(&self) -> u64 {
        self.most_steps.saturating_sub(self.spent)
    }

    /// The steps charged so far.
    #[inline]
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Takes `bytes` of memory, until the call ends or they are released.
    #[inline]
    pub fn reserve(&mut self, bytes: usize) -> Result<(), Limit> {
        self.check_room(bytes)?;
        self.memory_left -= bytes;
        Ok(())
    }

    /// Fails unless `bytes` more could be reserved.
    #[inline]
    pub(crate) fn check_room(&self, bytes: usize) -> Result<(), Limit> {
        match self.stage {
            _ if bytes <= self.memory_left => Ok(()),
            Stage::Build => Err(Limit::CompiledSize),
            _ => Err(Limit::Memory),
        }
    }

    /// Gives back memory taken with [`Budget::reserve`].
    #[inline]
    pub fn release(&mut self, bytes: usize) {
        self.memory_left += bytes;
    }

    /// The memory not yet reserved.
    #[inline]
    pub fn memory_left(&self) -> usize {
        self.memory_left
    }

    /// How many frames the backtracker may hold.
    #[inline]
    pub fn most_depth(&self) -> u32 {
        self.most_depth
    }
}
