//! What the machine does once work outgrows the subject: it uses the memo, and the automata.
//!
//! A state is recorded only when it has been explored to the end, so nothing that a verb or an
//! atomic group cut off counts as failed. Inside an atomic group or assertion, failing means not
//! reaching the group's end, which does not depend on anything outside it.

use super::meter::STEPS_PER_PROBE;
use super::runs::ShortRun;
use super::stack::Frame;
use super::{Halt, Machine, Step, windows};
use crate::analysis::Traits;
use crate::backtrack::inst::{ClassId, Pc, Reg};
use crate::backtrack::memo::{Entry, Fate, Kind, Memo, Reads, Validity};
use crate::backtrack::recipe::{Piece, PieceId, Role};
use crate::goal::{Attempt, Goal};
use crate::subject::UNSET;

const STEPS_PER_NEW_MEMO: usize = 50;
/// A state with a full key is seldom met again, so one that took less effort is not recorded.
const LEAST_EFFORT: usize = 4;
/// Of the states on a path that got through, one in so many is recorded. The others lead to those.
const SHORTCUT_SPACING: usize = 16;
/// A shorter run is simply given back again.
const SHORT_RUN: usize = 8;
/// The end of a run is recorded once for each block of so many bytes.
const BLOCK: usize = 128;
/// The same under eager tuning. No character is longer.
const EAGER_BLOCK: usize = 4;

impl Machine<'_, '_, '_> {
    /// Keeps the memo of the previous search if it still holds, which is what keeps a loop over
    /// matches linear.
    #[inline]
    pub(super) fn prepare_memo(&mut self, goal: &Goal<'_>) {
        if self.code.liveness.is_some() {
            self.renew_memo(goal);
        }
    }

    fn renew_memo(&mut self, goal: &Goal<'_>) {
        let (code, subject) = (self.code, self.subject);
        let validity = Validity {
            code: std::ptr::from_ref(code).addr(),
            text: (subject.floor, subject.end()),
            origin: code.traits.intersects(Traits::SEARCH_START).then_some(subject.origin),
        };
        // These learn from the states that fail, and so must explore them again.
        let watched = self.query.partial.is_some() || matches!(goal, Goal::AllEnds(_));
        if watched || self.memo.as_ref().is_none_or(|memo| memo.validity != validity) {
            self.meter.spend(STEPS_PER_NEW_MEMO + code.insts.len() / 64);
            self.memo = Some(Box::new(Memo::new(validity, code)));
        }
    }

    /// Runs the `Memo` instruction at `pc`.
    pub(super) fn ask_memo(&mut self, pc: Pc, at: usize) -> Step {
        let known = self.look_up(Kind::General, pc, at);
        let Some(entry) = known.or_else(|| self.look_up(Kind::Particular, pc, at)) else {
            let outer = self.begin_exploration();
            self.stack.push(Frame::Memo { pc, at, outer });
            return Step::Next(at);
        };
        self.replay(&entry);
        match entry.fate {
            Fate::Reaches(pc, at) => return Step::Goto(pc, at),
            Fate::Fires(pc, at) => self.stack.push(Frame::Verb { pc, at }),
            Fate::Fails | Fate::FailsFrom(_) => {}
        }
        Step::Fail
    }

    /// Whether the memo knows that the state at `pc` and `at` fails.
    pub(super) fn is_known_to_fail(&mut self, pc: Pc, at: usize) -> bool {
        let known = self.look_up(Kind::General, pc, at);
        let known = known.or_else(|| self.look_up(Kind::Particular, pc, at));
        known.inspect(|entry| self.replay(entry)).is_some()
    }

    /// Runs the `Delegate` instruction.
    pub(super) fn delegate(&mut self, id: PieceId, done: Pc, at: usize) -> Result<Step, Halt> {
        let Piece { role, slots, .. } = &self.code.pieces[id.index()];
        // The first end of the tail may not be one that the options allow.
        let is_choosy = self.query.end_anchored || self.refused_end() != UNSET;
        let suits = self.scan_end == UNSET && !(*role == Role::Tail && is_choosy);
        let Some(delegate) = self.delegate.as_mut().filter(|_| suits) else {
            return Ok(Step::Next(at));
        };
        let found = match delegate.run(id, at, self.meter.budget())? {
            Attempt::Done(Some(found)) => found,
            Attempt::Done(None) => return Ok(Step::Fail),
            Attempt::GaveUp => return Ok(Step::Next(at)),
        };
        self.meter.spend(slots.len());
        for slot in slots.clone().step_by(2).filter(|&slot| found[slot] != UNSET) {
            let reg = Reg::new(slot);
            let values = std::mem::replace(self.regs.pair(reg), [found[slot], found[slot + 1]]);
            self.stack.push(Frame::RestorePair { reg, values });
        }
        Ok(Step::Goto(done, found[1]))
    }

    /// Starts afresh on what is read, and returns what was read before.
    pub(super) fn begin_exploration(&mut self) -> Reads {
        std::mem::replace(&mut self.reads, Reads { effort: 1, ..Reads::NOTHING })
    }

    /// Leaves the traces that exploring a known state would.
    fn replay(&mut self, entry: &Entry) {
        self.reads.include(entry.reads);
        if entry.reads.passed_mark {
            self.progress.mark = Some(entry.mark);
        }
    }

    /// The state that a `Memo` frame stood for has failed.
    pub(super) fn conclude(&mut self, pc: Pc, at: usize, outer: Reads) {
        self.record(pc, at, Fate::Fails);
        self.reads.include(outer);
    }

    /// Unwinds to `height`, where all states on the way have the same fate.
    pub(super) fn unwind_remembering(&mut self, height: usize, fate: Fate) {
        let mut states_passed = 0;
        while self.stack.len() > height
            && let Some(frame) = self.stack.pop()
        {
            self.undo_remembering(frame, fate, &mut states_passed);
        }
    }

    pub(super) fn undo_remembering(&mut self, frame: Frame, fate: Fate, states_passed: &mut usize) {
        if let Frame::Memo { pc, at, .. } = frame {
            *states_passed += 1;
            // One that was costly would be so again.
            let is_costly = self.reads.effort == u8::MAX;
            if *states_passed >= self.code.tuning.threshold(SHORTCUT_SPACING) || is_costly {
                self.reads.effort = u8::MAX;
                self.record(pc, at, fate);
                (*states_passed, self.reads.effort) = (0, 0);
            }
        }
        self.undo(frame);
    }

    fn look_up(&mut self, kind: Kind, pc: Pc, at: usize) -> Option<Entry> {
        if !self.memo.as_ref()?.may_know(kind, pc) {
            return None;
        }
        self.make_key(kind, pc, at).get(kind, pc, at)
    }

    /// Records the fate of the exploration that has just ended.
    pub(super) fn record(&mut self, pc: Pc, at: usize, fate: Fate) {
        let mut reads = self.reads;
        let is_particular = reads.captures || reads.depth <= self.call_identity().depth;
        let is_trivial = usize::from(reads.effort) < self.code.tuning.threshold(LEAST_EFFORT);
        if reads.unrepeatable || is_particular && is_trivial && fate == Fate::Fails {
            return;
        }
        let kind = if is_particular { Kind::Particular } else { Kind::General };
        if kind == Kind::General {
            // It may be met again at any depth.
            reads.depth = Reads::NOTHING.depth;
        }
        reads.effort = reads.effort.min(LEAST_EFFORT as u8);
        let entry = Entry { fate, reads, mark: self.progress.mark.unwrap_or_default() };
        self.make_key(kind, pc, at).insert(kind, pc, at, entry);
    }

    /// Runs the `Remembered` instruction at `pc`.
    ///
    /// Wherever a run is entered it has the same longest end, and it tries the ends from there
    /// down. So those that failed are an interval, which one entry at the longest end describes.
    pub(super) fn begin_remembered(&mut self, pc: Pc, at: usize) -> Result<Option<usize>, Halt> {
        let run = self.run_at(pc);
        let ends = match self.short_run(run, at) {
            ShortRun::EndsAt(end) => {
                Some((at + run.min as usize, end)).filter(|&(floor, end)| floor <= end)
            }
            ShortRun::Reaches(known) => self
                .ends(&windows::Entry::of_run(pc, run, at), known)?
                .map(|it| (it.first, it.last)),
        };
        let Some((floor, end)) = ends else { return Ok(None) };
        self.watch_end(end);
        if self.is_hard_partial() {
            return Ok(None);
        }
        if end - floor <= self.code.tuning.threshold(SHORT_RUN) {
            return Ok(self.give_back(pc, floor, end));
        }
        let outer = self.begin_exploration();
        self.stack.push(Frame::RunEnd { at: end, outer });
        let mut failed_from = end + 1;
        for kind in [Kind::General, Kind::Particular] {
            if let Some(entry @ Entry { fate: Fate::FailsFrom(from), .. }) = self.look_up(kind, pc, end)
                // Its mark may have been passed after an end that this run does not reach.
                && (from >= floor || !entry.reads.passed_mark)
                && from < failed_from
            {
                self.replay(&entry);
                failed_from = from;
            }
        }
        // The key does not describe an end at which nothing was consumed, so that is always tried.
        let failed_from = failed_from.max(at + 1);
        Ok(self.next_remembered_end(pc, floor, failed_from, false))
    }

    /// The remembered run at `pc` has failed for every end from `at` on.
    pub(super) fn give_back_remembering(
        &mut self,
        pc: Pc,
        floor: usize,
        at: usize,
    ) -> Option<usize> {
        self.next_remembered_end(pc, floor, at, true)
    }

    /// Takes the last end before `failed_from`, and records the interval if it has `grown`.
    fn next_remembered_end(
        &mut self,
        pc: Pc,
        floor: usize,
        failed_from: usize,
        grown: bool,
    ) -> Option<usize> {
        let run = self.run_at(pc);
        let next =
            (failed_from > floor).then(|| self.last_admitted(run.follow, floor, failed_from - 1));
        let next = next.flatten();
        let lowest = next.map_or(floor, |at| at + 1).max(floor + usize::from(run.min == 0));
        if let Some(&Frame::RunEnd { at: end, .. }) = self.stack.last()
            && (lowest < failed_from || grown && lowest == failed_from)
        {
            self.record(pc, end, Fate::FailsFrom(lowest));
        }
        let at = next?;
        self.stack.push(Frame::Remembered { pc, floor, at });
        Some(at)
    }

    /// The end of the run of `class` at `at`. No block of the subject is read twice for it.
    pub(super) fn memoised_run_end(&mut self, class: ClassId, at: usize) -> Result<usize, Halt> {
        let block_len = self.code.tuning.threshold(BLOCK).max(EAGER_BLOCK);
        let (first_block, text_end) = (at / block_len + 1, self.bytes.len());
        let (mut block, mut end) = (first_block, at);
        loop {
            let limit = text_end.min(block * block_len);
            end = self.scan(class, end, limit)?;
            if end < limit || end == text_end {
                break;
            }
            self.meter.spend(STEPS_PER_PROBE);
            if let Some(&known) =
                self.memo.as_ref().and_then(|memo| memo.run_ends.get(&(class, block)))
            {
                end = known.min(text_end);
                break;
            }
            block += 1;
        }
        // In a substring scan the run may go on past what was seen.
        if let Some(memo) = self.memo.as_mut().filter(|_| self.scan_end == UNSET) {
            memo.run_ends.extend((first_block..block).map(|block| ((class, block), end)));
        }
        Ok(end)
    }
}
