//! The backtracking control verbs.
//!
//! All but `(*ACCEPT)` act when they are backtracked into. They then unwind the stack without
//! taking its choices, until a frame stops them or the attempt is over.

use super::stack::Frame;
use super::{Ending, Machine, Step};
use crate::analysis::Traits;
use crate::backtrack::code::ScopeKind;
use crate::backtrack::inst::{Inst, Pc, Reg};
use crate::backtrack::memo::Fate;
use crate::ir::{MarkId, Verb};

impl Machine<'_, '_, '_> {
    /// Passes the verb at `pc` on the way forward.
    pub(super) fn pass(&mut self, verb: Verb, pc: Pc, at: usize) {
        match verb {
            Verb::Mark(mark)
            | Verb::Commit(Some(mark))
            | Verb::Prune(Some(mark))
            | Verb::Then(Some(mark)) => self.pass_mark(mark),
            Verb::Skip(Some(_)) => {
                self.reads.unrepeatable = true;
                self.skips_passed += 1;
                if self.skips_passed <= self.progress.ignored_skips {
                    return;
                }
            }
            _ => {}
        }
        self.stack.push(Frame::Verb { pc, at });
    }

    fn pass_mark(&mut self, mark: MarkId) {
        self.meter.spend(1);
        self.write(Reg::MARK, mark.index());
        self.progress.mark = Some(mark);
        self.reads.passed_mark = true;
    }

    fn verb_at(&self, pc: Pc) -> Verb {
        match self.inst(pc) {
            Inst::Verb(verb) => verb,
            _ => unreachable!("only verbs push the frames of verbs"),
        }
    }

    /// Backtracks into the verb at `pc`. A failure means that ordinary backtracking goes on.
    pub(super) fn fire(&mut self, pc: Pc, at: usize) -> Step {
        let (mut verb, mut skip_to) = (self.verb_at(pc), at);
        if matches!(verb, Verb::Mark(_)) {
            return Step::Fail;
        }
        let is_then = matches!(verb, Verb::Then(_));
        let own_call =
            self.code.traits.intersects(Traits::CALL).then(|| self.read_call()).flatten();
        let mut states_passed = 0;
        while let Some(frame) = self.stack.pop() {
            match frame {
                Frame::Branch { pc: next, at } if is_then && pc < next => {
                    return Step::Goto(next, at);
                }
                Frame::Fence if is_then => return Step::Fail,
                Frame::Otherwise { pc, at } if !matches!(verb, Verb::Skip(Some(_))) => {
                    return Step::Goto(pc, at);
                }
                Frame::Call { pc: site, .. } if Some(self.group_called_at(site)) == own_call => {
                    self.undo(frame);
                    return Step::Fail;
                }
                Frame::Verb { pc: passed, at } => {
                    if let Verb::Mark(mark) = self.verb_at(passed)
                        && verb == Verb::Skip(Some(mark))
                    {
                        (verb, skip_to) = (Verb::Skip(None), at);
                    }
                }
                Frame::Memo { .. } if !self.code.traits.intersects(Traits::CALL) => {
                    self.undo_remembering(frame, Fate::Fires(pc, at), &mut states_passed);
                }
                _ => self.undo(frame),
            }
        }
        Step::End(match verb {
            Verb::Commit(_) => Ending::Commit,
            Verb::Skip(None) => Ending::Skip(skip_to),
            Verb::Skip(Some(_)) => Ending::Again,
            _ => Ending::Fail,
        })
    }

    /// `(*ACCEPT)`: ends the innermost assertion or call, or else the match.
    pub(super) fn accept(&mut self, pc: Pc, at: usize) -> Step {
        let called = self.read_call();
        for scope in self.code.scopes_around(pc) {
            self.meter.spend(2);
            match scope {
                ScopeKind::Capture { group, .. } if Some(group) == called => break,
                ScopeKind::Capture { group, from, .. } if called.is_none() => {
                    self.write_pair(Reg::of_group(group), [self.regs[from], at]);
                    if let Some(last_closed) = self.code.last_closed {
                        self.write(last_closed, group.index());
                    }
                }
                ScopeKind::Assertion { barrier, end, atomic } => {
                    if !atomic {
                        self.drop_choices(self.regs[barrier.height()]);
                    }
                    return Step::Goto(end, at);
                }
                _ => {}
            }
        }
        if called.is_some() {
            return Step::Goto(self.abandon_call(), at);
        }
        // Short of an end that is required, PCRE2 gives up the whole attempt.
        if self.query.end_anchored && at < self.bytes.len() && at != self.refused_end() {
            self.unwind(0);
            return Step::End(Ending::Fail);
        }
        if self.accepts(at) { Step::End(Ending::Match(at)) } else { Step::Fail }
    }
}
