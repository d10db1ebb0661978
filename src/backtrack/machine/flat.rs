//! Loops that keep two bits for each position in place of frames for each iteration.
//!
//! The body is regular, consumes something, and sets all of its groups. So nothing is left of an
//! iteration but where it ended, and the loop is a depth-first search over those positions, which
//! only grow along a path. One bit says that a position is on the current path, and one that it has
//! been searched from. To backtrack, the body is run again from the position before, and its ways
//! are passed over until one ends where the failed iteration began.

use super::stack::Frame;
use super::{Halt, Machine, Step};
use crate::backtrack::inst::{Pc, Reg};
use crate::backtrack::memo::Fate;
use crate::limits::{Budget, Buffer, Limit};

/// The flat loops in progress, outermost first.
#[derive(Debug, Default)]
pub(super) struct FlatLoops {
    walks: Buffer<Walk>,
    /// The bits of each walk, one after the other. Only the last walk can go further.
    words: Buffer<Word>,
}

/// The search of one loop.
#[derive(Clone, Copy, Debug, Default)]
struct Walk {
    /// The first instruction of the body.
    body: Pc,
    /// The height of the stack at the start of each iteration.
    height: usize,
    /// Where its bits begin, and the position that the first stands for.
    first_word: usize,
    start: usize,
    /// Where the current iteration began.
    head: usize,
    /// The iteration is being made again, and had come as far as the way that ends here.
    resumes_at: Option<usize>,
}

/// The bits of 64 positions.
#[derive(Clone, Copy, Debug, Default)]
struct Word {
    on_path: u64,
    searched: u64,
}

impl Walk {
    fn place(&self, at: usize) -> (usize, u64) {
        (self.first_word + (at - self.start) / 64, 1 << ((at - self.start) % 64))
    }
}

impl FlatLoops {
    /// Forgets the walks from `index` on.
    fn truncate(&mut self, index: usize) {
        if let Some(walk) = self.walks.get(index) {
            self.words.truncate(walk.first_word);
            self.walks.truncate(index);
        }
    }

    fn is_searched(&self, index: usize, at: usize) -> bool {
        let (word, bit) = self.walks[index].place(at);
        let end = self.walks.get(index + 1).map_or(self.words.len(), |next| next.first_word);
        word < end && self.words[word].searched & bit != 0
    }

    /// Begins an iteration of the walk at `index` at `at`.
    fn descend(&mut self, index: usize, at: usize, budget: &mut Budget<'_>) -> Result<(), Limit> {
        self.truncate(index + 1);
        let (word, bit) = self.walks[index].place(at);
        self.words.grow(word + 1, Word::default(), budget)?;
        self.words[word].on_path |= bit;
        self.words[word].searched |= bit;
        self.walks[index].head = at;
        Ok(())
    }

    /// Goes back to the iteration before, and returns the steps that took. There is one.
    fn ascend(&mut self, index: usize) -> usize {
        let walk = &mut self.walks[index];
        let (word, bit) = walk.place(walk.head);
        self.words[word].on_path &= !bit;
        let words = &self.words[walk.first_word..=word];
        let last = words.iter().rposition(|word| word.on_path != 0).unwrap_or(0);
        let head = walk.start + 64 * last + words[last].on_path.max(1).ilog2() as usize;
        (walk.resumes_at, walk.head) = (Some(walk.head), head);
        words.len() - last
    }

    /// Forgets everything, and returns the bytes that were reserved.
    #[inline]
    pub(super) fn release(&mut self) -> usize {
        self.truncate(0);
        self.walks.release() + self.words.release()
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.walks.memory_usage() + self.words.memory_usage()
    }
}

impl Machine<'_, '_, '_> {
    /// Runs the `BeginFlatLoop` instruction at `pc`.
    pub(super) fn begin_flat_loop(&mut self, pc: Pc, reg: Reg, at: usize) -> Result<Step, Halt> {
        self.meter.spend(4);
        self.forget_cut_loops();
        let index = self.loops.walks.len();
        self.write(reg, index);
        let outer = self.begin_exploration();
        self.stack.extend([Frame::Reads(outer), Frame::FlatLoop(index)]);
        let (height, first_word) = (self.stack.len(), self.loops.words.len());
        let walk = Walk { body: pc.next(), height, first_word, start: at, ..Walk::default() };
        self.loops.walks.grow(index + 1, walk, self.meter.budget())?;
        self.loops.descend(index, at, self.meter.budget())?;
        Ok(Step::when(!self.is_known_to_fail(walk.body, at), at))
    }

    /// Drops the walks whose frames an atomic group, or an earlier attempt, has taken away.
    fn forget_cut_loops(&mut self) {
        while let Some(index) = self.loops.walks.len().checked_sub(1)
            && !matches!(self.stack.get(self.loops.walks[index].height - 1), Some(&Frame::FlatLoop(own)) if own == index)
        {
            self.loops.truncate(index);
        }
    }

    /// Runs the `EndIteration` instruction at `pc`. The next instruction begins another iteration.
    pub(super) fn end_iteration(
        &mut self,
        pc: Pc,
        reg: Reg,
        lazy: bool,
        exit: Pc,
        at: usize,
    ) -> Step {
        let index = self.regs[reg];
        let walk = &mut self.loops.walks[index];
        if walk.resumes_at.is_some() {
            // A lazy loop has left here already, before it went on.
            let leaves = walk.resumes_at.take_if(|&mut end| end == at).is_some() && !lazy;
            return if leaves { Step::Goto(exit, at) } else { Step::Fail };
        }
        let body = walk.body;
        if self.loops.is_searched(index, at) || self.is_known_to_fail(body, at) {
            return Step::Goto(exit, at);
        } else if !lazy {
            return Step::Next(at);
        }
        self.stack.push(Frame::Choice { pc: pc.next(), at });
        Step::Goto(exit, at)
    }

    /// Runs the `Iterate` instruction.
    pub(super) fn iterate(&mut self, reg: Reg, at: usize) -> Result<Step, Halt> {
        let index = self.regs[reg];
        let Walk { body, height, .. } = self.loops.walks[index];
        self.unwind(height);
        self.loops.descend(index, at, self.meter.budget())?;
        Ok(Step::Goto(body, at))
    }

    /// Backtracks into the walk at `index`, every way from whose head has failed.
    pub(super) fn leave_iteration(&mut self, index: usize) -> Step {
        self.loops.truncate(index + 1);
        let Walk { body, start, head, .. } = self.loops.walks[index];
        self.record(body, head, Fate::Fails);
        if head == start {
            self.loops.truncate(index);
            return Step::Fail;
        }
        let steps = self.loops.ascend(index);
        self.meter.spend(steps / 4);
        self.stack.push(Frame::FlatLoop(index));
        Step::Goto(body, self.loops.walks[index].head)
    }
}
