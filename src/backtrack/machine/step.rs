//! One attempt: the loop that runs instructions.

use super::runs::ShortRun;
use super::stack::Frame;
use super::{BYTES_PER_STEP, Ending, Halt, Machine, Step};
use crate::backtrack::inst::{Inst, Pc, Reg, SymbolsId};
use crate::backtrack::memo::Fate;
use crate::backtrack::search::Stop;
use crate::ir::{Side, Verb};
use crate::subject::UNSET;

impl Machine<'_, '_, '_> {
    /// Tries to match at `start`.
    ///
    /// The instructions that hot loops are made of are run here, each to the position after it or
    /// to `None` for a failure. They make no [`Step`], which would pass through memory.
    #[inline(always)]
    pub(super) fn attempt(&mut self, start: usize) -> Result<Ending, Halt> {
        let insts = &*self.code.insts;
        let (mut pc, mut at) = (Pc(0), start);
        macro_rules! goto {
            ($target:expr, $at:expr) => {{
                (pc, at) = ($target, $at);
                continue;
            }};
        }
        macro_rules! follow {
            ($step:expr) => {
                match $step? {
                    Step::Next(at) => Some(at),
                    Step::Fail => None,
                    Step::Goto(target, to) => goto!(target, to),
                    Step::End(ending) => return Ok(ending),
                }
            };
        }
        loop {
            self.tick()?;
            let next = match insts[pc.index()] {
                Inst::Byte(byte) => (self.bytes.get(at) == Some(&byte)).then_some(at + 1),
                Inst::Literal { start, len } => self.after_text(self.code.literal(start, len), at),
                Inst::Class(class) => self.after_member(class, at),
                Inst::Peek { class, side, negated } => {
                    (self.is_beside(class, side, at) != negated).then_some(at)
                }
                Inst::WordBoundary { word, negated } if at < self.bytes.len() => {
                    (self.is_word_boundary(word, at) != negated).then_some(at)
                }
                Inst::Possessive(ref run) => match self.short_run(run, at) {
                    ShortRun::EndsAt(end) => (end - at >= run.min as usize).then_some(end),
                    ShortRun::Reaches(known) => follow!(self.long_run(pc, at, known)),
                },
                Inst::Greedy { ref run, keeps_ascii, .. } => match self.short_run(run, at) {
                    ShortRun::EndsAt(end) if end - at < run.min as usize => None,
                    ShortRun::EndsAt(end) if keeps_ascii => Some(end),
                    ShortRun::EndsAt(end) => self.give_back(pc, at + run.min as usize, end),
                    ShortRun::Reaches(known) => follow!(self.long_run(pc, at, known)),
                },
                Inst::BackRef { group, negated: false } => self.after_capture(group, at),
                Inst::BackRef { group, .. } => {
                    self.after_capture(group, at).is_none().then_some(at)
                }
                Inst::Jump(target) => goto!(target, at),
                Inst::Split { first, second, admitted } => {
                    match self.split(first, second, admitted, at) {
                        Some(target) => goto!(target, at),
                        None => None,
                    }
                }
                Inst::Count { counter, min, max, exit } => match self.regs[counter] {
                    count if count < min as usize => goto!(pc.next().next(), at),
                    count if count == max as usize => goto!(exit, at),
                    _ => Some(at),
                },
                Inst::Increment { counter, cap } => {
                    self.write(counter, (self.regs[counter] + 1).min(cap as usize));
                    Some(at)
                }
                Inst::ExitIfEmpty { from, exit } if self.regs[from] == at => goto!(exit, at),
                Inst::IfSet { group, otherwise } if self.captured(group).is_none() => {
                    goto!(otherwise, at)
                }
                Inst::ExitIfEmpty { .. } | Inst::IfSet { .. } => Some(at),
                Inst::Note(reg) => {
                    self.regs[reg] = at;
                    Some(at)
                }
                Inst::Record(reg) => {
                    self.write(reg, at);
                    Some(at)
                }
                Inst::Assign { reg, value } => {
                    self.write(reg, value as usize);
                    Some(at)
                }
                Inst::Close { group, from } => {
                    self.write_pair(Reg::of_group(group), [self.regs[from], at]);
                    Some(at)
                }
                Inst::CloseInLoop { group, from } => {
                    self.close_in_loop(pc, group, [self.regs[from], at]);
                    Some(at)
                }
                Inst::Enter(barrier) => {
                    *self.regs.pair(barrier.0) = [self.stack.len(), at];
                    Some(at)
                }
                Inst::Cut { barrier, discard, rewind } => {
                    self.cut(barrier, discard, pc, at);
                    Some(if rewind { self.rewind(barrier.origin(), at) } else { at })
                }
                Inst::Call(group) => match self.call(pc, group, at) {
                    Some(entry) => goto!(entry, at),
                    None => return Err(self.meter.out_of_stack(Stop::RecursionLoop)),
                },
                Inst::Return(group) => goto!(self.end_group(pc, group), at),
                Inst::Match if self.accepts(at) => return Ok(Ending::Match(at)),
                Inst::Match | Inst::Fail => None,
                _ => follow!(self.step_rarely(pc, at)),
            };
            if let Some(next) = next {
                goto!(pc.next(), next);
            }
            if self.code.watches_failures && self.watch_failure(pc, at)? {
                return Ok(Ending::Partial);
            }
            (pc, at) = loop {
                match self.backtrack() {
                    Some(resumed) => break resumed,
                    None if self.stack.is_empty() => return Ok(Ending::Fail),
                    None => match self.backtrack_rarely()? {
                        Step::Goto(pc, at) => break (pc, at),
                        Step::End(ending) => return Ok(ending),
                        Step::Next(_) | Step::Fail => {}
                    },
                }
            };
        }
    }

    /// Runs the other instructions, out of line so that the hot ones keep their registers.
    #[inline(never)]
    fn step_rarely(&mut self, pc: Pc, at: usize) -> Result<Step, Halt> {
        Ok(match self.inst(pc) {
            Inst::WordBoundary { word, negated } => self.last_word_boundary(word, negated, at),
            Inst::AnyByte => Step::when(at < self.bytes.len(), at + 1),
            Inst::Anchor(anchor) => self.anchor(anchor, at),
            Inst::Lazy { is_outermost, .. } => Step::to(self.begin_lazy(pc, is_outermost, at)?),
            Inst::Clusters { counter } => self.take_clusters(pc.next(), counter, at)?,
            Inst::Periodic(id) => Step::to(self.begin_periodic(pc, id, at)?),
            Inst::Remembered(_) => Step::to(self.begin_remembered(pc, at)?),
            Inst::AnyBackRef(node) => Step::to(self.after_reference(node, at).ok()),
            Inst::Branch { next } => self.push(Frame::Branch { pc: next, at }, at),
            Inst::If { conditional, .. } if self.condition_holds(conditional) => Step::Next(at),
            Inst::If { otherwise, .. } => Step::Goto(otherwise, at),
            Inst::EnterNonAtomic(barrier) => {
                self.write_pair(barrier.0, [self.stack.len(), at]);
                Step::Next(at)
            }
            Inst::Try { barrier, otherwise } => {
                *self.regs.pair(barrier.0) = [self.stack.len(), at];
                self.push(Frame::Otherwise { pc: otherwise, at }, at)
            }
            Inst::ClassLeftward(class) => {
                let is_member = self.is_beside(class, Side::Behind, at);
                Step::to(is_member.then(|| self.subject.char_start(at - 1)))
            }
            Inst::BackRefLeftward(node) => Step::to(self.before_reference(node, at)),
            Inst::FailIfEmpty(from) => Step::when(self.regs[from] != at, at),
            Inst::CloseLeftward { group, from } => {
                self.write_pair(Reg::of_group(group), [at, self.regs[from]]);
                Step::Next(at)
            }
            Inst::Unset(group) => {
                self.write_pair(Reg::of_group(group), [UNSET; 2]);
                Step::Next(at)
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
            Inst::ScriptRun(from) => Step::when(self.is_script_run(self.regs[from], at)?, at),
            Inst::Verb(Verb::Accept) => self.accept(pc, at),
            Inst::Verb(verb) => {
                self.pass(verb, pc, at);
                Step::Next(at)
            }
            Inst::Callout(id) => Step::when(self.call_out(id, at)?, at),
            Inst::BeginFlatLoop(walk) => self.begin_flat_loop(pc, walk, at)?,
            Inst::EndIteration { walk, lazy, exit } => self.end_iteration(pc, walk, lazy, exit, at),
            Inst::Iterate(walk) => self.iterate(walk, at)?,
            Inst::Delegate { piece, done } => self.delegate(piece, done, at)?,
            Inst::Memo => self.ask_memo(pc, at),
            inst => unreachable!("{inst:?} is run by the attempt itself"),
        })
    }

    fn push(&mut self, frame: Frame, at: usize) -> Step {
        self.stack.push(frame);
        Step::Next(at)
    }

    #[inline(always)]
    pub(super) fn admits(&self, symbols: SymbolsId, at: usize) -> bool {
        self.code.admitted[symbols.index()].admits(self.bytes.get(at))
    }

    /// The path to take now, if any. The other is kept for later.
    #[inline(always)]
    fn split(&mut self, first: Pc, second: Pc, admitted: [SymbolsId; 2], at: usize) -> Option<Pc> {
        match (self.admits(admitted[0], at), self.admits(admitted[1], at)) {
            (true, true) => {
                self.stack.push(Frame::Choice { pc: second, at });
                Some(first)
            }
            (true, false) => Some(first),
            (false, true) => Some(second),
            (false, false) => None,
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
        if self.query.not_empty || start == self.refused_start { start } else { UNSET }
    }

    /// The pattern has matched up to `at`. Returns whether that settles the search.
    #[inline(always)]
    pub(super) fn accepts(&mut self, at: usize) -> bool {
        if at == self.refused_end() {
            self.reads.captures = true;
            return false;
        }
        if self.query.end_anchored && at < self.bytes.len() {
            return false;
        }
        if self.ends.is_some() {
            self.collect_end(at);
        }
        self.ends.is_none()
    }

    /// Notes one of all the ends.
    #[cold]
    fn collect_end(&mut self, at: usize) {
        if let Some(ends) = &mut self.ends {
            // Many paths share few ends. Weeding them before growing bounds the list by the
            // subject.
            if ends.len() == ends.capacity() {
                self.meter.spend(ends.len() * ends.len().max(1).ilog2() as usize / BYTES_PER_STEP);
                ends.sort_unstable();
                ends.dedup();
                ends.reserve(ends.len());
            }
            ends.push(at);
        }
    }
}
