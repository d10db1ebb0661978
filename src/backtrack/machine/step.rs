//! One attempt: the loop that runs instructions.

use super::stack::{Flow, Frame};
use super::{BYTES_PER_STEP, Ending, Halt, Machine};
use crate::backtrack::code::{GuardId, Inst, Pc, Reg};
use crate::backtrack::memo::Fate;
use crate::ir::Verb;
use crate::subject::UNSET;

/// What an instruction leads to.
pub(super) enum Step {
    /// The next instruction, at this position.
    Next(usize),
    Goto(Pc, usize),
    Fail,
    End(Ending),
}

impl Step {
    #[inline(always)]
    pub(super) fn when(holds: bool, at: usize) -> Step {
        if holds { Step::Next(at) } else { Step::Fail }
    }

    #[inline(always)]
    fn to(end: Option<usize>) -> Step {
        end.map_or(Step::Fail, Step::Next)
    }

    #[inline(always)]
    fn resuming(resumed: Option<(Pc, usize)>) -> Step {
        resumed.map_or(Step::Fail, |(pc, at)| Step::Goto(pc, at))
    }
}

impl Machine<'_, '_, '_> {
    /// Tries to match at `start`.
    #[inline(always)]
    pub(super) fn attempt(&mut self, start: usize) -> Result<Ending, Halt> {
        let insts = &*self.code.insts;
        let (mut pc, mut at) = (Pc(0), start);
        loop {
            self.tick()?;
            (pc, at) = match self.step(&insts[pc.index()], pc, at)? {
                Step::Next(at) => (pc.next(), at),
                Step::Goto(pc, at) => (pc, at),
                Step::End(ending) => return Ok(ending),
                Step::Fail => {
                    if self.code.watches_failures && self.watch_failure(pc, at) {
                        return Ok(Ending::Partial);
                    }
                    match self.backtrack()? {
                        Flow::Resume(pc, at) => (pc, at),
                        Flow::End(ending) => return Ok(ending),
                    }
                }
            };
        }
    }

    /// Runs the instructions that hot loops are made of.
    #[inline(always)]
    fn step(&mut self, inst: &Inst, pc: Pc, at: usize) -> Result<Step, Halt> {
        Ok(match *inst {
            Inst::Byte(byte) => Step::when(self.bytes.get(at) == Some(&byte), at + 1),
            Inst::Literal { start, len } => {
                let literal = &self.code.literals[start as usize..][..len as usize];
                Step::when(self.common_length(literal, at) == literal.len(), at + literal.len())
            }
            Inst::Class(class) => Step::to(self.after_member(class, at)),
            Inst::Peek { class, side, negated } => {
                Step::when(self.is_beside(class, side, at) != negated, at)
            }
            Inst::WordBoundary { word, negated } => self.word_boundary(word, negated, at),
            Inst::Possessive(ref run) => match self.longest(run, at)? {
                Some((_, end)) => self.after_run(run, at, end, Step::Next(end)),
                None => Step::Fail,
            },
            Inst::Greedy(ref run) => match self.longest(run, at)? {
                Some((floor, end)) => {
                    let step = Step::resuming(self.give_back(pc, floor, end));
                    self.after_run(run, at, end, step)
                }
                None => Step::Fail,
            },
            Inst::BackRef { group, negated } => match self.after_capture(group, at) {
                end if negated => Step::when(end.is_none(), at),
                end => Step::to(end),
            },
            Inst::Jump(target) => Step::Goto(target, at),
            Inst::Split { first, second, guards } => self.split(first, second, guards, at),
            Inst::Count { counter, min, max, exit } => match self.regs[counter] {
                count if count < min as usize => Step::Goto(pc.next().next(), at),
                count if count == max as usize => Step::Goto(exit, at),
                _ => Step::Next(at),
            },
            Inst::Increment { counter, cap } => {
                if self.regs[counter] < cap as usize {
                    self.write(counter, self.regs[counter] + 1);
                }
                Step::Next(at)
            }
            Inst::ExitIfEmpty { from, exit } if self.regs[from] == at => Step::Goto(exit, at),
            Inst::ExitIfEmpty { .. } => Step::Next(at),
            Inst::IfSet { group, otherwise } => match self.captured(group) {
                Some(_) => Step::Next(at),
                None => Step::Goto(otherwise, at),
            },
            Inst::Note(reg) => {
                self.regs[reg] = at;
                Step::Next(at)
            }
            Inst::Record(reg) => {
                self.write(reg, at);
                Step::Next(at)
            }
            Inst::Close { group, from } => {
                self.write_pair(Reg::of_group(group), [self.regs[from], at]);
                Step::Next(at)
            }
            Inst::Enter(barrier) => {
                *self.regs.pair(barrier.0) = [self.stack.len(), at];
                Step::Next(at)
            }
            Inst::Cut { barrier, discard, rewind } => {
                self.cut(barrier, discard, pc, at);
                Step::Next(if rewind { self.rewind(barrier.origin(), at) } else { at })
            }
            Inst::Match => self.accept_match(at),
            _ => self.step_rarely(*inst, pc, at)?,
        })
    }

    /// Runs the other instructions, out of line so that the hot ones keep their registers.
    #[inline(never)]
    fn step_rarely(&mut self, inst: Inst, pc: Pc, at: usize) -> Result<Step, Halt> {
        Ok(match inst {
            Inst::AnyByte => Step::when(at < self.bytes.len(), at + 1),
            Inst::Anchor(anchor) => self.anchor(anchor, at),
            Inst::Lazy(run) => Step::resuming(self.begin_lazy(pc, &run, at)?),
            Inst::Remembered(run) => Step::resuming(self.begin_remembered(pc, &run, at)?),
            Inst::AnyBackRef(node) => Step::to(self.after_reference(node, at).ok()),
            Inst::Branch { next } => self.push(Frame::Branch { pc: next, at }, at),
            Inst::If { conditional, .. } if self.condition_holds(conditional) => Step::Next(at),
            Inst::If { otherwise, .. } => Step::Goto(otherwise, at),
            Inst::Assign { reg, value } => {
                self.write(reg, value as usize);
                Step::Next(at)
            }
            Inst::EnterNonAtomic(barrier) => {
                self.write_pair(barrier.0, [self.stack.len(), at]);
                Step::Next(at)
            }
            Inst::Try { barrier, otherwise } => {
                *self.regs.pair(barrier.0) = [self.stack.len(), at];
                self.push(Frame::Otherwise { pc: otherwise, at }, at)
            }
            Inst::Fence => self.push(Frame::Fence, at),
            Inst::Refute { barrier, remember } => {
                let height = self.regs[barrier.height()];
                if remember {
                    self.unwind_remembering(height, Fate::Reaches(pc, at));
                } else {
                    self.unwind(height);
                }
                Step::Fail
            }
            Inst::Rewind(reg) => Step::Next(self.rewind(reg, at)),
            Inst::StepBack { min, max } => Step::to(self.step_back(pc, min, max, at)),
            Inst::EndsAt(reg) => Step::when(self.regs[reg] == at, at),
            Inst::BeginScan { scan, barrier } => Step::to(self.begin_scan(scan, barrier, at)),
            Inst::EndScan(barrier) => Step::Next(self.end_scan(barrier)),
            Inst::ScriptRun(from) => Step::when(self.is_script_run(self.regs[from], at), at),
            Inst::Call(group) => Step::Goto(self.call(pc, group, at)?, at),
            Inst::Return(group) => Step::Goto(self.end_group(pc, group), at),
            Inst::Verb(Verb::Accept) => self.accept(pc, at),
            Inst::Verb(verb) => {
                self.pass(verb, pc, at);
                Step::Next(at)
            }
            Inst::Callout(id) => Step::when(self.call_out(id, at)?, at),
            Inst::Delegate { node, done } => self.delegate(node, done, at)?,
            Inst::Memo => self.recall(pc, at),
            _ => Step::Fail,
        })
    }

    fn push(&mut self, frame: Frame, at: usize) -> Step {
        self.stack.push(frame);
        Step::Next(at)
    }

    #[inline(always)]
    pub(super) fn admits(&self, guard: GuardId, at: usize) -> bool {
        self.code.guards[guard.index()].admits(self.bytes.get(at))
    }

    #[inline(always)]
    fn split(&mut self, first: Pc, second: Pc, guards: [GuardId; 2], at: usize) -> Step {
        match (self.admits(guards[0], at), self.admits(guards[1], at)) {
            (true, true) => {
                self.stack.push(Frame::Choice { pc: second, at });
                Step::Goto(first, at)
            }
            (true, false) => Step::Goto(first, at),
            (false, true) => Step::Goto(second, at),
            (false, false) => Step::Fail,
        }
    }

    /// Leaves an assertion that had come as far as `at`.
    #[inline(always)]
    fn rewind(&mut self, origin: Reg, at: usize) -> usize {
        self.furthest = self.furthest.max(at);
        self.regs[origin]
    }

    /// Where a match that has not consumed anything since this position is refused, or `UNSET`.
    #[inline(always)]
    pub(super) fn refused_end(&self) -> usize {
        let start = self.regs[Reg::START];
        let refused =
            self.query.not_empty || self.query.not_empty_at_start && start == self.subject.origin;
        if refused { start } else { UNSET }
    }

    /// The pattern has matched up to `at`, unless the query rules that out.
    #[inline(always)]
    pub(super) fn accept_match(&mut self, at: usize) -> Step {
        if at == self.refused_end() {
            self.reads.captures = true;
            return Step::Fail;
        }
        if self.query.end_anchored && at < self.bytes.len() {
            return Step::Fail;
        }
        if self.ends.is_some() { self.collect_end(at) } else { Step::End(Ending::Match(at)) }
    }

    /// Notes one of all the ends, and goes on to look for the next.
    #[cold]
    fn collect_end(&mut self, at: usize) -> Step {
        if let Some(ends) = &mut self.ends {
            // Many paths share few ends. Weeding them before growing bounds the list by the subject.
            if ends.len() == ends.capacity() {
                self.meter.spend(ends.len() * ends.len().max(1).ilog2() as usize / BYTES_PER_STEP);
                ends.sort_unstable();
                ends.dedup();
                ends.reserve(ends.len());
            }
            ends.push(at);
        }
        Step::Fail
    }
}
