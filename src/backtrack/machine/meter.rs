//! Paying for steps and memory.
//!
//! Each instruction takes one unit of *fuel*. All limits are checked when the fuel runs out, and
//! never in between. That covers memory too: no step pushes more than one frame without paying for
//! it, and the machine is never given more fuel than its stack has room.

use super::stack::Frame;
use super::{Halt, Machine};
use crate::backtrack::search::{Allowance, Stop};
use crate::limits::{Budget, Limit};

/// The most fuel that is handed out at once.
const TANK: usize = 2048;
/// The frames that a search may hold before it reserves memory.
const FREE_FRAMES: usize = 256;
/// What one access to a hash map costs, which is often a cache miss.
pub(super) const STEPS_PER_PROBE: usize = 9;
/// The most memory for the memo, besides so much for each byte of the subject.
const MEMO_BYTES: usize = 24 << 20;
const MEMO_BYTES_PER_BYTE: usize = 8;

pub(super) struct Meter<'m, 'b> {
    budget: &'m mut Budget<'b>,
    /// The steps left until the next check. Work that is paid after it is done takes it below zero.
    fuel: isize,
    /// What `fuel` was when the budget was last charged.
    issued: isize,
    steps: u64,
    attempts: u64,
    allowance: Allowance,
    /// A limit that ran out where it could not be reported.
    exhausted: Option<Limit>,
    /// The frames beyond the free ones, and the bytes of the memo, that are reserved.
    frames: usize,
    memo_bytes: usize,
}

impl<'m, 'b> Meter<'m, 'b> {
    #[inline]
    pub(super) fn new(budget: &'m mut Budget<'b>, allowance: Allowance) -> Meter<'m, 'b> {
        let steps = budget.steps_left().min(allowance.steps).min(budget.most_depth().into());
        let fuel = steps.min(FREE_FRAMES as u64) as isize;
        Meter {
            budget,
            fuel,
            issued: fuel,
            steps: 0,
            attempts: 0,
            allowance,
            exhausted: None,
            frames: 0,
            memo_bytes: 0,
        }
    }

    /// Pays for work beyond the one step of an instruction.
    #[inline(always)]
    pub(super) fn spend(&mut self, steps: usize) {
        self.fuel -= steps as isize;
    }

    #[inline(always)]
    pub(super) fn count_attempt(&mut self) {
        self.attempts += 1;
    }

    /// Whether the search has outlasted its first fuel, as few on a short subject do.
    pub(super) fn is_long(&self) -> bool {
        self.steps > 0
    }

    /// The budget, for a scan that charges it directly.
    #[inline]
    pub(super) fn budget(&mut self) -> &mut Budget<'b> {
        self.budget
    }

    /// Charges the budget with the fuel that was used.
    #[inline]
    fn settle(&mut self) -> Result<(), Limit> {
        let used = (self.issued - self.fuel) as usize;
        self.issued = self.fuel;
        self.steps += used as u64;
        self.budget.charge(used)?;
        self.exhausted.map_or(Ok(()), Err)
    }

    /// Whether a limit has run out, for a long instruction that cannot return an error. It has to
    /// fail then, and the search ends in that error whatever comes of the failure.
    #[inline]
    pub(super) fn is_exhausted(&mut self) -> bool {
        if self.issued - self.fuel > TANK as isize && self.exhausted.is_none() {
            self.exhausted = self.settle().err();
        }
        self.exhausted.is_some()
    }

    /// Releases the memory, and returns the number of attempts.
    #[inline]
    pub(super) fn finish(&mut self) -> u64 {
        self.budget.release(self.frames * size_of::<Frame>() + self.memo_bytes);
        self.attempts
    }

    /// Allows about `steps` more, whatever the allowance was.
    pub(super) fn stop_after(&mut self, steps: u64) {
        self.allowance = Allowance {
            steps: self.steps + steps,
            per_attempt: 0,
            least_attempts: 0,
            ..self.allowance
        };
    }

    /// The steps until the search gives up, unless it is to give up now.
    fn steps_allowed(&self) -> Option<u64> {
        let Allowance { steps, per_attempt, least_attempts, .. } = self.allowance;
        match self.attempts < least_attempts {
            true => Some(u64::MAX),
            false => steps.saturating_add(self.attempts * per_attempt).checked_sub(self.steps),
        }
    }

    /// Gives up, if there is an engine to come that may need less stack. Otherwise it is `stop`.
    #[cold]
    pub(super) fn out_of_stack(&self, stop: Stop) -> Halt {
        if self.allowance.guards_the_stack() { Halt::GaveUp } else { Halt::Stop(stop) }
    }
}

impl Machine<'_, '_, '_> {
    /// Pays for one step.
    #[inline(always)]
    pub(super) fn tick(&mut self) -> Result<(), Halt> {
        self.meter.fuel -= 1;
        if self.meter.fuel < 0 { self.refuel() } else { Ok(()) }
    }

    /// Charges the budget with all that has been done.
    #[inline]
    pub(super) fn settle(&mut self) -> Result<(), Limit> {
        if let Some(memo) = &mut self.memo {
            self.meter.spend(STEPS_PER_PROBE * memo.take_probes());
        }
        self.meter.settle()
    }

    #[cold]
    #[inline(never)]
    fn refuel(&mut self) -> Result<(), Halt> {
        self.settle()?;
        let steps =
            self.meter.steps_allowed().ok_or(Halt::GaveUp)?.min(self.meter.budget.steps_left());
        let most_depth = self.meter.allowance.frames.min(self.meter.budget.most_depth() as usize);
        let depth_left = most_depth.checked_sub(self.stack.len()).ok_or(Limit::Depth);
        let room = depth_left.and_then(|depth_left| {
            self.fit_memo()?;
            Ok(self.make_room()?.min(depth_left))
        });
        let room = room.map_err(|limit| self.meter.out_of_stack(Stop::Limit(limit)))?;
        let fuel = steps.min(room.min(TANK) as u64) as isize;
        (self.meter.fuel, self.meter.issued) = (fuel, fuel);
        Ok(())
    }

    /// Reserves memory for the stack to grow into, and returns how many more frames fit.
    fn make_room(&mut self) -> Result<usize, Limit> {
        let len = self.stack.len();
        let held = FREE_FRAMES + self.meter.frames;
        if len + FREE_FRAMES / 2 <= held {
            return Ok(held - len);
        }
        let wanted = (len + len / 4 + FREE_FRAMES).saturating_sub(held);
        // The stack is needed, and the memo is only useful.
        if wanted * size_of::<Frame>() > self.meter.budget.memory_left() {
            self.reserve_for_memo(self.meter.memo_bytes / 2)?;
        }
        let more = wanted.min(self.meter.budget.memory_left() / size_of::<Frame>());
        self.meter.budget.reserve(more * size_of::<Frame>())?;
        self.meter.frames += more;
        let room = (held + more).checked_sub(len + 1).ok_or(Limit::Memory)?;
        self.stack.reserve_exact(room + 1);
        Ok(room)
    }

    fn fit_memo(&mut self) -> Result<(), Limit> {
        let available = self.meter.budget.memory_left() + self.meter.memo_bytes;
        let most =
            MEMO_BYTES.saturating_add(self.subject.end().saturating_mul(MEMO_BYTES_PER_BYTE));
        // A table doubles when it grows, and holds both copies while it does.
        self.reserve_for_memo(most.min(available / 3))
    }

    /// Brings the memo within `most` bytes, and reserves what it then uses.
    fn reserve_for_memo(&mut self, most: usize) -> Result<(), Limit> {
        let Some(memo) = &mut self.memo else { return Ok(()) };
        memo.shrink_to(most);
        self.meter.budget.release(std::mem::take(&mut self.meter.memo_bytes));
        self.meter.budget.reserve(memo.memory_usage())?;
        self.meter.memo_bytes = memo.memory_usage();
        Ok(())
    }
}
