//! Subroutine calls and recursion.
//!
//! A call saves the registers that belong to its group, and the return swaps them back. The frames
//! then hold the callee's values, so backtracking into the call is one more swap.

use std::ops::Range;

use super::Machine;
use super::stack::Frame;
use crate::analysis::Traits;
use crate::backtrack::inst::{Inst, Pc, Reg};
use crate::backtrack::memo::Context;
use crate::ir::GroupId;
use crate::subject::UNSET;

/// The calls in progress, as the memo knows them.
#[derive(Clone, Copy)]
pub(super) struct CallIdentity {
    /// Stands for the whole chain of calls, and all that their returns can see.
    pub(super) name: Context,
    /// How many there are.
    pub(super) depth: u32,
}

impl CallIdentity {
    const TOP_LEVEL: CallIdentity = CallIdentity { name: Context(0), depth: 0 };
}

impl Machine<'_, '_, '_> {
    /// Begins the call at `pc`, and returns the entry of `group`. `None` if it is a loop.
    #[inline(never)]
    pub(super) fn call(&mut self, pc: Pc, group: GroupId, at: usize) -> Option<Pc> {
        let callee = self.code.callee(group);
        // Left recursion may go on for as long as each level looks further than the one before.
        if callee.progress.is_some_and(|reg| *self.regs.pair(reg) == [at, self.furthest]) {
            return None;
        }
        let identity = callee.identity.map(|reg| (reg, self.identify_call(pc, at)));
        let height = self.stack.len();
        self.stack.push(Frame::Call { pc, parent: self.call, at });
        self.call = height;
        self.save(&callee.captures);
        self.save(&callee.locals);
        if let Some(Reg(reg)) = self.code.last_closed {
            self.save(&(reg..reg + 2));
        }
        self.meter.spend(self.stack.len() - height);
        if let Some(reg) = callee.progress {
            *self.regs.pair(reg) = [at, self.furthest];
        }
        if let Some((reg, CallIdentity { name, depth })) = identity {
            *self.regs.pair(reg) = [name.0, depth as usize];
        }
        Some(callee.entry)
    }

    #[inline]
    fn save(&mut self, registers: &Range<u32>) {
        let mut reg = Reg(registers.start);
        while reg.0 < registers.end {
            self.stack.push(Frame::Saved { reg, values: *self.regs.pair(reg) });
            reg = reg.plus(2);
        }
    }

    /// Where to go from the end of `group` at `pc`: back to the caller, if it was called.
    #[inline(never)]
    pub(super) fn end_group(&mut self, pc: Pc, group: GroupId) -> Pc {
        if self.read_call() != Some(group) {
            return pc.next();
        }
        let call = self.call;
        let (site, parent) = self.call_frame(call);
        let saved_end = self.swap_saved(call);
        self.call = parent;
        // A call that left nothing open is over, except that a verb can still be stopped by it.
        if saved_end == self.stack.len() && !self.code.traits.intersects(Traits::VERB) {
            self.stack.truncate(call);
        } else {
            self.stack.push(Frame::Returned(call));
        }
        site.next()
    }

    /// Returns from the innermost call and drops its choices, as `(*ACCEPT)` does.
    pub(super) fn abandon_call(&mut self) -> Pc {
        let (site, _) = self.call_frame(self.call);
        let start_and_mark = *self.regs.pair(Reg::START);
        self.unwind(self.call);
        self.write_pair(Reg::START, start_and_mark);
        site.next()
    }

    /// Backtracks into the call at this height, which had returned.
    pub(super) fn reenter(&mut self, call: usize) {
        self.swap_saved(call);
        self.call = call;
    }

    /// Swaps the registers with those that a call saved. Returns the height after its frames.
    fn swap_saved(&mut self, call: usize) -> usize {
        let mut height = call + 1;
        while let Some(Frame::Saved { reg, values }) = self.stack.get_mut(height) {
            std::mem::swap(values, self.regs.pair(*reg));
            height += 1;
        }
        self.meter.spend((height - call) / 2);
        height
    }

    /// The instruction that made the call at this height, and the height of the call around it.
    #[inline]
    fn call_frame(&self, call: usize) -> (Pc, usize) {
        match self.stack[call] {
            Frame::Call { pc, parent, .. } => (pc, parent),
            _ => unreachable!("the frame of a call does not move while it can be returned from"),
        }
    }

    /// The group that the call at `pc` runs.
    #[inline]
    pub(super) fn group_called_at(&self, pc: Pc) -> GroupId {
        match self.inst(pc) {
            Inst::Call(group) => group,
            _ => unreachable!("only calls push the frames of calls"),
        }
    }

    /// The group of the innermost call.
    #[inline]
    pub(super) fn called_group(&self) -> Option<GroupId> {
        (self.call != UNSET).then(|| self.group_called_at(self.call_frame(self.call).0))
    }

    /// The same, where the path that is taken depends on it.
    #[inline]
    pub(super) fn read_call(&mut self) -> Option<GroupId> {
        if self.memo.is_some() {
            self.reads.depth = self.reads.depth.min(self.call_identity().depth);
        }
        self.called_group()
    }

    #[inline]
    pub(super) fn call_identity(&self) -> CallIdentity {
        let identity = self.called_group().and_then(|group| self.code.callee(group).identity);
        identity.map_or(CallIdentity::TOP_LEVEL, |reg| CallIdentity {
            name: Context(self.regs[reg]),
            depth: self.regs[reg.plus(1)] as u32,
        })
    }

    /// Whether the innermost call began at `at`.
    pub(super) fn was_called_at(&self, at: usize) -> bool {
        matches!(self.stack.get(self.call), Some(&Frame::Call { at: began, .. }) if began == at)
    }
}
