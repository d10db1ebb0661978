//! The stack: what its frames mean, and the ways of taking them off.

use std::ops::{Index, IndexMut};

use super::{Ending, Halt, Machine, Step};
use crate::backtrack::inst::{Barrier, Discard, Inst, Pc, Reg};
use crate::backtrack::memo::{Fate, Reads};
use crate::ir::GroupId;

#[derive(Debug, Default)]
pub(super) struct Registers(pub(super) Vec<usize>);

impl Registers {
    /// `reg` and the register after it.
    #[inline(always)]
    pub(super) fn pair(&mut self, reg: Reg) -> &mut [usize; 2] {
        let pair = &mut self.0[reg.index()..reg.index() + 2];
        pair.try_into().expect("the range has two elements")
    }
}

impl Index<Reg> for Registers {
    type Output = usize;

    #[inline(always)]
    fn index(&self, reg: Reg) -> &usize {
        &self.0[reg.index()]
    }
}

impl IndexMut<Reg> for Registers {
    #[inline(always)]
    fn index_mut(&mut self, reg: Reg) -> &mut usize {
        &mut self.0[reg.index()]
    }
}

/// Three words on the stack.
#[derive(Clone, Copy, Debug)]
pub(super) enum Frame {
    /// A path that is still to be tried.
    Choice {
        pc: Pc,
        at: usize,
    },
    /// The same, for the branch of an alternation that `(*THEN)` moves on to.
    Branch {
        pc: Pc,
        at: usize,
    },
    /// The same, for when an assertion fails.
    Otherwise {
        pc: Pc,
        at: usize,
    },
    /// The greedy run at `pc` ends at `at`, and may give back as far as `floor`.
    Greedy {
        pc: Pc,
        floor: usize,
        at: usize,
    },
    /// The same for a remembered run. It lies on a `RunEnd`.
    Remembered {
        pc: Pc,
        floor: usize,
        at: usize,
    },
    /// The same for a periodic run.
    Periodic {
        pc: Pc,
        floor: usize,
        at: usize,
    },
    /// The lazy run at `pc` ends at `at`, and may take `left` more characters.
    Lazy {
        pc: Pc,
        at: usize,
        left: usize,
    },
    /// A look-behind began at `at`, and may begin as late as `last`.
    Behind {
        pc: Pc,
        at: usize,
        last: usize,
    },

    /// The old value of a register.
    Restore {
        reg: Reg,
        value: usize,
    },
    RestorePair {
        reg: Reg,
        values: [usize; 2],
    },
    /// The old value of the capture that the instruction at `pc` closed.
    Reopen {
        pc: Pc,
        values: [usize; 2],
    },
    /// The old end of the substring that is scanned.
    RestoreEnd(usize),

    /// The call at `pc`, made from inside the call at `parent`. Its `Saved` frames lie on it.
    Call {
        pc: Pc,
        parent: usize,
        at: usize,
    },
    /// Two registers of the caller; or, while the call has returned, of the callee.
    Saved {
        reg: Reg,
        values: [usize; 2],
    },
    /// The call at this height returned.
    Returned(usize),

    /// The verb at `pc` was passed.
    Verb {
        pc: Pc,
        at: usize,
    },
    /// A positive assertion began.
    Fence,
    /// The memo waits to hear what comes of this state. `outer` is what had been read before it.
    Memo {
        pc: Pc,
        at: usize,
        outer: Reads,
    },
    /// What had been read before a flat loop began. Its `FlatLoop` lies on this.
    Reads(Reads),
    /// The flat loop with this index may have earlier iterations to go back to.
    FlatLoop(usize),
    /// The same as `Memo` for a remembered run, whose longest end is `at`.
    RunEnd {
        at: usize,
        outer: Reads,
    },
}

impl Machine<'_, '_, '_> {
    /// Sets a register, until the machine backtracks past here.
    #[inline(always)]
    pub(super) fn write(&mut self, reg: Reg, value: usize) {
        let value = std::mem::replace(&mut self.regs[reg], value);
        self.stack.push(Frame::Restore { reg, value });
    }

    #[inline(always)]
    pub(super) fn write_pair(&mut self, reg: Reg, values: [usize; 2]) {
        let values = std::mem::replace(self.regs.pair(reg), values);
        self.stack.push(Frame::RestorePair { reg, values });
    }

    /// Captures the text of a group in a loop.
    #[inline(always)]
    pub(super) fn close_in_loop(&mut self, pc: Pc, group: GroupId, span: [usize; 2]) {
        let values = std::mem::replace(self.regs.pair(Reg::of_group(group)), span);
        self.stack.push(Frame::Reopen { pc, values });
    }

    /// Undoes that. The capture still says where the group began, which saves a frame for it.
    #[inline(always)]
    fn reopen(&mut self, pc: Pc, values: [usize; 2]) {
        let (capture, from) = self.registers_closed_at(pc);
        [self.regs[from], _] = std::mem::replace(self.regs.pair(capture), values);
    }

    #[inline(always)]
    fn registers_closed_at(&self, pc: Pc) -> (Reg, Reg) {
        match self.code.insts[pc.index()] {
            Inst::CloseInLoop { group, from } => (Reg::of_group(group), from),
            _ => unreachable!("only closing a group pushes the frame that reopens it"),
        }
    }

    /// Goes back to the last open choice. `None` if the stack is empty, or has a rare frame on top.
    #[inline(always)]
    pub(super) fn backtrack(&mut self) -> Option<(Pc, usize)> {
        loop {
            match *self.stack.last()? {
                Frame::Choice { pc, at }
                | Frame::Branch { pc, at }
                | Frame::Otherwise { pc, at } => {
                    self.stack.pop();
                    return Some((pc, at));
                }
                Frame::Restore { reg, value } => self.regs[reg] = value,
                Frame::RestorePair { reg, values } | Frame::Saved { reg, values } => {
                    *self.regs.pair(reg) = values;
                }
                Frame::Reopen { pc, values } => self.reopen(pc, values),
                Frame::Call { parent, .. } => self.call = parent,
                Frame::Greedy { pc, floor, at } => {
                    self.stack.pop();
                    match self.give_back(pc, floor, at - 1) {
                        Some(at) => return Some((pc.next(), at)),
                        None => continue,
                    }
                }
                _ => return None,
            }
            self.stack.pop();
        }
    }

    /// Backtracks into one of the frames that most searches never push.
    #[inline(never)]
    pub(super) fn backtrack_rarely(&mut self) -> Result<Step, Halt> {
        self.tick()?;
        let Some(frame) = self.stack.pop() else { return Ok(Step::End(Ending::Fail)) };
        let (pc, at) = match frame {
            Frame::Lazy { pc, at, left } => (pc, self.take_more(pc, at, left)?),
            Frame::Remembered { pc, floor, at } => (pc, self.give_back_remembering(pc, floor, at)),
            Frame::Periodic { pc, floor, at } => (pc, self.give_back_periods(pc, floor, at)?),
            Frame::Behind { pc, at, last } => (pc, self.step_forward(pc, at, last)),
            Frame::FlatLoop(index) => return Ok(self.leave_iteration(index)),
            Frame::Verb { pc, at } => return Ok(self.fire(pc, at)),
            Frame::Memo { pc, at, outer } => {
                self.conclude(pc, at, outer);
                (pc, None)
            }
            _ => {
                self.undo(frame);
                return Ok(Step::Fail);
            }
        };
        Ok(at.map_or(Step::Fail, |at| Step::Goto(pc.next(), at)))
    }

    /// Undoes what `frame` recorded, without taking any choice that it holds.
    pub(super) fn undo(&mut self, frame: Frame) {
        match frame {
            Frame::Restore { reg, value } => self.regs[reg] = value,
            Frame::RestorePair { reg, values } | Frame::Saved { reg, values } => {
                *self.regs.pair(reg) = values;
            }
            Frame::Reopen { pc, values } => self.reopen(pc, values),
            Frame::RestoreEnd(end) => self.set_scan_end(end),
            Frame::Call { parent, .. } => self.call = parent,
            Frame::Returned(call) => self.reenter(call),
            Frame::Memo { outer, .. } | Frame::RunEnd { outer, .. } | Frame::Reads(outer) => {
                self.reads.include(outer)
            }
            _ => {}
        }
    }

    /// Undoes everything down to `height`.
    pub(super) fn unwind(&mut self, height: usize) {
        while self.stack.len() > height
            && let Some(frame) = self.stack.pop()
        {
            self.undo(frame);
        }
    }

    /// Drops the choices made since `barrier`, on reaching the instruction `pc` at `at`.
    #[inline(always)]
    pub(super) fn cut(&mut self, barrier: Barrier, discard: Discard, pc: Pc, at: usize) {
        let height = self.regs[barrier.height()];
        match discard {
            Discard::All => self.stack.truncate(height),
            Discard::Choices => self.drop_choices(height),
            Discard::Remembering => self.unwind_remembering(height, Fate::Reaches(pc, at)),
        }
    }

    /// Keeps above `height` only the frames that undo a write.
    ///
    /// Every call above `height` has returned and put the registers back, so its frames can go.
    pub(super) fn drop_choices(&mut self, height: usize) {
        self.meter.spend((self.stack.len() - height) / 2);
        let mut kept = height;
        for index in height..self.stack.len() {
            self.stack[kept] = match self.stack[index] {
                frame @ (Frame::Restore { .. }
                | Frame::RestorePair { .. }
                | Frame::RestoreEnd(_)) => frame,
                // The group will not be resumed, and a caller may be using its register by now.
                Frame::Reopen { pc, values } => {
                    Frame::RestorePair { reg: self.registers_closed_at(pc).0, values }
                }
                Frame::Memo { outer, .. } | Frame::RunEnd { outer, .. } | Frame::Reads(outer) => {
                    self.reads.include(outer);
                    continue;
                }
                _ => continue,
            };
            kept += 1;
        }
        self.stack.truncate(kept);
    }

    #[inline(always)]
    pub(super) fn inst(&self, pc: Pc) -> Inst {
        self.code.insts[pc.index()]
    }
}
