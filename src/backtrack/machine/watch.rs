//! What partial matching and callouts observe of a search, and the assertions that tell them most.
//!
//! A partial match is an attempt that asked for a character at the end of the subject, or whose
//! answer would change if more came. It must also have looked at some text, unless the pattern can
//! match nothing or looks behind.

use super::text::Mismatch;
use super::{Ending, Halt, Machine, Step};
use crate::backtrack::inst::{ClassId, Inst, Pc, Run, UNBOUNDED};
use crate::backtrack::{Callout, CalloutAction, Stop};
use crate::ir::{Anchor, CalloutId, Side};
use crate::options::Newline;
use crate::subject::UNSET;

impl Machine<'_, '_, '_> {
    /// The instruction at `pc` failed at `at`. Returns whether a hard partial match ends the
    /// search.
    #[inline(never)]
    pub(super) fn watch_failure(&mut self, pc: Pc, at: usize) -> Result<bool, Halt> {
        self.backtracked = true;
        let end = self.bytes.len();
        // Where it found a wrong character, or none.
        let stuck = match self.inst(pc) {
            Inst::Byte(_) | Inst::Class(_) | Inst::AnyByte => Some(at),
            Inst::Literal { start, len } => {
                Some(at + self.common_length(self.code.literal(start, len), at))
            }
            Inst::Possessive(run)
            | Inst::Greedy { run, .. }
            | Inst::Lazy { run, .. }
            | Inst::Remembered(run) => Some(self.take(run.class, at, run.min as usize)?.0),
            Inst::BackRef { group, .. } => {
                let cut_short = self.after_text_of(&[group], None, at) == Err(Mismatch::CutShort);
                Some(if cut_short { end } else { at })
            }
            Inst::AnyBackRef(node) => {
                Some(if self.after_reference(node, at) == Err(Mismatch::CutShort) {
                    end
                } else {
                    at
                })
            }
            _ => None,
        };
        self.furthest = self.furthest.max(stuck.map_or(at, |stuck| end.min(stuck + 1)));
        if let Some(stuck) = stuck {
            self.watch_end(stuck);
        }
        Ok(self.is_hard_partial())
    }

    /// A character is wanted at `at`.
    #[inline]
    pub(super) fn watch_end(&mut self, at: usize) {
        if self.query.partial.is_some() && at == self.bytes.len() {
            let may_be_empty = self.code.is_nullable || self.ir.settings.max_look_behind > 0;
            if at > self.progress.start || may_be_empty {
                self.note_partial();
            }
        }
    }

    fn note_partial(&mut self) {
        self.progress.partial.get_or_insert(self.progress.start);
    }

    /// `step`, unless a hard partial match comes first.
    pub(super) fn unless_partial(&self, step: Step) -> Step {
        if self.is_hard_partial() { Step::End(Ending::Partial) } else { step }
    }

    /// A run from `from` took all the rest of the subject.
    #[cold]
    pub(super) fn watch_run(&mut self, run: &Run, from: usize) {
        let end = self.bytes.len();
        let is_full = run.max != UNBOUNDED
            && (from..end).filter(|&at| self.subject.is_boundary(at)).count() == run.max as usize;
        if !is_full {
            self.watch_end(end);
        }
    }

    #[inline(always)]
    pub(super) fn is_word_boundary(&mut self, word: ClassId, at: usize) -> bool {
        self.is_beside(word, Side::Behind, at) != self.is_beside(word, Side::Ahead, at)
    }

    /// `\b` or `\B` at the end of the subject, where more text could change the answer.
    pub(super) fn last_word_boundary(&mut self, word: ClassId, negated: bool, at: usize) -> Step {
        let holds = self.is_word_boundary(word, at) != negated;
        self.watch_end(at);
        self.unless_partial(Step::when(holds, at))
    }

    pub(super) fn anchor(&mut self, anchor: Anchor, at: usize) -> Step {
        let holds = if self.scan_end == UNSET {
            self.subject.holds(anchor, at)
        } else {
            let mut substring = self.subject.clone();
            (substring.bytes, substring.not_eol, substring.cut_short) = (self.bytes, false, false);
            substring.holds(anchor, at)
        };
        if self.query.partial.is_none() {
            return Step::when(holds, at);
        }
        let before_half_a_newline =
            self.subject.newline == Newline::CrLf && &self.bytes[at..] == b"\r";
        match anchor {
            Anchor::Dollar if self.subject.not_eol => {}
            Anchor::Dollar | Anchor::SubjectEndOrFinalNewline | Anchor::LineEnd
                if before_half_a_newline =>
            {
                self.note_partial();
            }
            Anchor::Dollar
            | Anchor::DollarEndOnly
            | Anchor::SubjectEnd
            | Anchor::SubjectEndOrFinalNewline
                if holds =>
            {
                self.note_partial();
            }
            Anchor::LineEnd if holds => self.watch_end(at),
            Anchor::LineStart | Anchor::LineEnd if self.subject.goes_on => self.watch_end(at),
            _ => {}
        }
        self.unless_partial(Step::when(holds, at))
    }

    /// Calls the closure, if there is one. Returns whether to go on.
    pub(super) fn call_out(&mut self, id: CalloutId, at: usize) -> Result<bool, Halt> {
        let Some(handler) = &mut self.callout else { return Ok(true) };
        let last_closed = self.code.last_closed.map(|reg| self.regs[reg]);
        let action = handler(&Callout {
            point: &self.ir.callouts[id.index()],
            subject: self.subject.bytes,
            start: self.progress.start,
            position: at,
            slots: &self.regs.0[..2 * self.ir.groups.count()],
            last_closed: last_closed.filter(|&group| group != UNSET),
            mark: self.progress.mark.map(|mark| &*self.ir.marks[mark.index()]),
            first_of_attempt: std::mem::take(&mut self.first_callout),
            backtracked: std::mem::take(&mut self.backtracked),
        });
        match action {
            CalloutAction::Continue => Ok(true),
            CalloutAction::Fail => Ok(false),
            CalloutAction::Abort(code) => Err(Halt::Stop(Stop::Aborted(code))),
        }
    }
}
