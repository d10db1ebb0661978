//! Classes, one character at a time and in runs. A run takes one frame, whatever its length.
//!
//! A *wide* character is one of several bytes, in UTF mode. A *narrow* class has none.

use super::stack::Frame;
use super::windows::Entry;
use super::{BYTES_PER_STEP, Halt, Machine, SCAN_WINDOW, Step};
use crate::analysis::Symbols;
use crate::backtrack::class::{Class, Verdict};
use crate::backtrack::inst::{ClassId, Follow, Inst, Pc, Reg, Run, UNBOUNDED};
use crate::byte_set::ByteSet;
use crate::ir::Side;

/// The bytes that are decoded between two looks at the budget.
const WIDE_WINDOW: usize = 1 << 12;
/// The characters that a loop takes one by one for a step.
pub(super) const CHARS_PER_STEP: usize = 4;

/// What a quick look at a run shows.
#[derive(Clone, Copy)]
pub(super) enum ShortRun {
    EndsAt(usize),
    /// It has single bytes up to here, and may go on.
    Reaches(usize),
}

impl<'m> Machine<'m, '_, '_> {
    #[inline(always)]
    pub(super) fn class(&self, class: ClassId) -> &'m Class {
        &self.code.classes[class.index()]
    }

    /// The position after the character at `at`, if that is in `class`.
    #[inline(always)]
    pub(super) fn after_member(&mut self, class: ClassId, at: usize) -> Option<usize> {
        let class = self.class(class);
        match class.verdict(*self.bytes.get(at)?) {
            Verdict::In => Some(at + 1),
            Verdict::Out => None,
            Verdict::Wide => self.after_wide_member(class, at),
        }
    }

    #[inline(never)]
    fn after_wide_member(&mut self, class: &Class, at: usize) -> Option<usize> {
        let (c, next) = self.subject.next_char(at)?;
        self.pay_for_lookup(next - at);
        class.has_wide(c, self.ir).then_some(next.min(self.bytes.len()))
    }

    /// A character of two bytes is found in a table of bits.
    #[inline(always)]
    fn pay_for_lookup(&mut self, bytes: usize) {
        self.meter.spend(if bytes > 2 { self.code.steps_per_lookup } else { 1 });
    }

    /// Whether the character on that side of `at` is in `class`.
    #[inline(always)]
    pub(super) fn is_beside(&mut self, class: ClassId, side: Side, at: usize) -> bool {
        if side == Side::Ahead {
            return self.after_member(class, at).is_some();
        }
        let class = self.class(class);
        at > self.subject.floor
            && match class.verdict(self.bytes[at - 1]) {
                Verdict::Wide => {
                    self.after_wide_member(class, self.subject.char_start(at - 1)).is_some()
                }
                verdict => verdict == Verdict::In,
            }
    }

    /// Reads the run at `at` if it is short, its characters are single bytes, and the subject goes
    /// on after it. That is the usual case.
    #[inline(always)]
    pub(super) fn short_run(&self, run: &Run, at: usize) -> ShortRun {
        let class = self.class(run.class);
        let (mut end, limit) = (at, at + (run.max as usize).min(self.short_bytes));
        while let Some(&byte) = self.bytes.get(end) {
            match class.verdict(byte) {
                Verdict::Out => return ShortRun::EndsAt(end),
                Verdict::In if end < limit => end += 1,
                _ if end - at == run.max as usize => return ShortRun::EndsAt(end),
                _ => break,
            }
        }
        ShortRun::Reaches(end)
    }

    /// Runs the possessive or greedy run at `pc`, which is not a short one.
    #[inline(never)]
    pub(super) fn long_run(&mut self, pc: Pc, at: usize, known: usize) -> Result<Step, Halt> {
        let run = self.run_at(pc);
        let entry = Entry::of_run(pc, run, at);
        let Some(ends) = self.ends(&entry, known)? else { return Ok(Step::Fail) };
        let step = match self.inst(pc) {
            Inst::Greedy { is_outermost, .. } => {
                let ends = if is_outermost { self.untried(&entry, ends) } else { Some(ends) };
                Step::to(ends.and_then(|ends| self.give_back(pc, ends.first, ends.last)))
            }
            _ => Step::Next(ends.last),
        };
        if ends.last == self.bytes.len() && self.query.partial.is_some() {
            self.watch_run(run, at);
            return Ok(self.unless_partial(step));
        }
        Ok(step)
    }

    /// Takes up to `count` members. Returns where they end, and how many are missing.
    pub(super) fn take(
        &mut self,
        class: ClassId,
        mut at: usize,
        count: usize,
    ) -> Result<(usize, usize), Halt> {
        if self.class(class).is_narrow() {
            let end = self.scan(class, at, self.bytes.len().min(at.saturating_add(count)))?;
            return Ok((end, count - (end - at)));
        }
        for taken in 0..count {
            let Some(next) = self.after_member(class, at) else { return Ok((at, count - taken)) };
            at = next;
            if taken % CHARS_PER_STEP == CHARS_PER_STEP - 1 {
                self.tick()?;
            }
        }
        Ok((at, 0))
    }

    /// The first position from `at` on whose character is not in `class`, or any from `limit` on.
    pub(super) fn scan(&mut self, id: ClassId, mut at: usize, limit: usize) -> Result<usize, Halt> {
        let class = self.class(id);
        if class.is_full {
            return Ok(at.max(limit));
        }
        while at < limit {
            let window = &self.bytes[at..limit.min(at + SCAN_WINDOW)];
            let length = class.span(window, self.code.tuning);
            self.meter.spend(length / (2 * BYTES_PER_STEP));
            self.tick()?;
            at += length;
            if length < window.len() {
                let wide_end = self.after_wide_members(class, at, limit.min(at + WIDE_WINDOW));
                if wide_end == at {
                    break;
                }
                at = wide_end;
            }
        }
        Ok(at)
    }

    /// The same for the members of several bytes alone.
    fn after_wide_members(&mut self, class: &Class, mut at: usize, limit: usize) -> usize {
        while at < limit
            && class.verdict(self.bytes[at]) == Verdict::Wide
            && let Some((c, next)) = self.subject.next_char(at)
            && class.has_wide(c, self.ir)
        {
            self.pay_for_lookup(next - at);
            at = next.min(self.bytes.len());
        }
        at
    }

    /// The symbols before which a run may end now.
    #[inline(always)]
    fn followers(&mut self, follow: Follow) -> Symbols {
        match follow {
            Follow::Symbols(symbols) => self.code.admitted[symbols.index()],
            Follow::ByteAt(position) => self.byte_at(self.regs[position]),
            Follow::FirstOf(group) => match self.captured(group) {
                Some(span) if !span.is_empty() => self.byte_at(span.start),
                _ => Symbols::ALL,
            },
        }
    }

    fn byte_at(&mut self, position: usize) -> Symbols {
        self.reads.captures = true;
        self.subject.bytes.get(position).map_or(Symbols::NONE, |&byte| ByteSet::single(byte).into())
    }

    /// The last position in `floor..=at` from which the match may go on.
    #[inline(always)]
    pub(super) fn last_admitted(
        &mut self,
        follow: Follow,
        floor: usize,
        at: usize,
    ) -> Option<usize> {
        let (followers, mut end) = (self.followers(follow), at);
        let found = loop {
            if followers.admits(self.bytes.get(end))
                && (self.subject.is_boundary(end) || end == floor)
            {
                break Some(end);
            }
            if end == floor {
                break None;
            }
            end -= 1;
        };
        self.meter.spend((at - end) / (BYTES_PER_STEP / 2));
        found
    }

    #[inline(always)]
    pub(super) fn run_at(&self, pc: Pc) -> &'m Run {
        match &self.code.insts[pc.index()] {
            Inst::Possessive(run)
            | Inst::Greedy { run, .. }
            | Inst::Lazy { run, .. }
            | Inst::Remembered(run) => run,
            _ => unreachable!("only runs push the frames of runs"),
        }
    }

    /// Ends the greedy run at `pc` as late as it can in `floor..=at`.
    #[inline(always)]
    pub(super) fn give_back(&mut self, pc: Pc, floor: usize, at: usize) -> Option<usize> {
        let at = self.last_admitted(self.run_at(pc).follow, floor, at)?;
        if at > floor {
            self.stack.push(Frame::Greedy { pc, floor, at });
        }
        Some(at)
    }

    /// Runs the `Clusters` instruction whose run is at `pc`.
    pub(super) fn take_clusters(&mut self, pc: Pc, counter: Reg, at: usize) -> Result<Step, Halt> {
        let (&Run { class, min, max, .. }, count) = (self.run_at(pc), self.regs[counter]);
        let left = if max == UNBOUNDED { usize::MAX } else { (max as usize).saturating_sub(count) };
        let mut end = self.scan(class, at, self.bytes.len().min(at.saturating_add(left)))?;
        // What follows the last of them may extend it.
        if end > at && self.subject.utf && self.bytes.get(end).is_some_and(|byte| !byte.is_ascii())
        {
            end -= 1;
        }
        if end > at {
            let cap = if max == UNBOUNDED { min } else { max };
            self.write(counter, (count + (end - at)).min(cap as usize));
            let floor = at + (min as usize).saturating_sub(count);
            if floor < end {
                self.meter.spend(1);
                self.stack.push(Frame::Greedy { pc, floor, at: end });
            }
        }
        Ok(Step::Goto(pc.next().next(), end))
    }

    /// Ends the lazy run at `pc` as soon as it can from `at` on.
    pub(super) fn begin_lazy(
        &mut self,
        pc: Pc,
        is_outermost: bool,
        at: usize,
    ) -> Result<Option<usize>, Halt> {
        let run = self.run_at(pc);
        let mut left = if run.max == UNBOUNDED { usize::MAX } else { (run.max - run.min) as usize };
        // Finding all its ends pays only if it has to try many, and without a bound they may be far.
        let is_long = self.meter.is_long() || self.code.tuning.eager;
        let at = if is_outermost && is_long && run.max != UNBOUNDED {
            let entry = Entry::of_run(pc, run, at);
            let Some(all) = self.ends(&entry, at)? else { return Ok(None) };
            let Some(ends) = self.untried(&entry, all) else { return Ok(None) };
            if ends != all {
                left = self.count_chars(ends.first..ends.last);
            }
            ends.first
        } else {
            let (at, 0) = self.take(run.class, at, run.min as usize)? else { return Ok(None) };
            at
        };
        if !self.followers(run.follow).admits(self.bytes.get(at)) {
            return self.take_more(pc, at, left);
        }
        self.stack.push(Frame::Lazy { pc, at, left });
        Ok(Some(at))
    }

    /// Ends the lazy run at `pc` as soon as it can after `at`, taking at most `left` characters.
    pub(super) fn take_more(
        &mut self,
        pc: Pc,
        mut at: usize,
        mut left: usize,
    ) -> Result<Option<usize>, Halt> {
        let run = self.run_at(pc);
        let followers = self.followers(run.follow);
        while left > 0 {
            let Some(next) = self.after_member(run.class, at) else {
                self.watch_end(at);
                break;
            };
            (at, left) = (next, left - 1);
            if followers.admits(self.bytes.get(at)) {
                self.stack.push(Frame::Lazy { pc, at, left });
                return Ok(Some(at));
            }
            if left.is_multiple_of(CHARS_PER_STEP) {
                self.tick()?;
            }
        }
        Ok(None)
    }
}
