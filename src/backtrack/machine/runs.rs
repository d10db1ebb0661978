//! Classes, one character at a time and in runs. A run takes one frame, whatever its length.

use super::stack::Frame;
use super::{BYTES_PER_STEP, Halt, Machine, SCAN_WINDOW};
use crate::backtrack::class::{Class, Wide};
use crate::backtrack::code::{ClassId, GuardId, Inst, Pc, Run, UNBOUNDED};
use crate::ir::Side;

/// What it costs to decode a character and look it up in a set.
const STEPS_PER_WIDE_CHAR: usize = 2;

impl<'m> Machine<'m, '_, '_> {
    #[inline(always)]
    pub(super) fn class(&self, class: ClassId) -> &'m Class {
        &self.code.classes[class.index()]
    }

    /// The position after the character at `at`, if that is in `class`.
    #[inline(always)]
    pub(super) fn after_member(&mut self, class: ClassId, at: usize) -> Option<usize> {
        let (class, byte) = (self.class(class), *self.bytes.get(at)?);
        if byte < 0x80 || class.is_narrow() {
            return class.has_byte(byte).then_some(at + 1);
        }
        self.after_wide_member(class, at)
    }

    fn after_wide_member(&mut self, class: &Class, at: usize) -> Option<usize> {
        self.meter.spend(STEPS_PER_WIDE_CHAR);
        let (c, next) = self.subject.next_char(at)?;
        class.has_wide(c, self.ir).then_some(next.min(self.bytes.len()))
    }

    /// Whether the character on that side of `at` is in `class`.
    #[inline(always)]
    pub(super) fn is_beside(&mut self, class: ClassId, side: Side, at: usize) -> bool {
        if side == Side::Ahead {
            return self.after_member(class, at).is_some();
        }
        if at <= self.subject.floor {
            return false;
        }
        let (class, byte) = (self.class(class), self.bytes[at - 1]);
        if byte < 0x80 || class.is_narrow() {
            return class.has_byte(byte);
        }
        self.after_wide_member(class, self.subject.char_start(at - 1)).is_some()
    }

    /// The shortest and the longest end of `run` from `at`.
    #[inline(always)]
    pub(super) fn longest(&mut self, run: &Run, at: usize) -> Result<Option<(usize, usize)>, Halt> {
        let class = self.class(run.class);
        let rest = &self.bytes[at..];
        let most = rest.len().min(run.max as usize).min(self.first_scan);
        let length = class.span(&rest[..most], self.code.tuning);
        self.meter.spend(length / BYTES_PER_STEP);
        // Every byte so far is a whole character, and the run is over.
        let settled = match class.wide {
            Wide::None => length != self.first_scan,
            Wide::All => length != self.first_scan && run.min == 0 && run.max == UNBOUNDED,
            _ => length != self.first_scan && rest.get(length).is_none_or(u8::is_ascii),
        };
        if settled {
            return Ok((length >= run.min as usize).then_some((at + run.min as usize, at + length)));
        }
        self.longest_slowly(run, at, at + length)
    }

    /// The same for a run that is long or has wide characters. The bytes before `known` are in it.
    #[inline(never)]
    fn longest_slowly(
        &mut self,
        run: &Run,
        at: usize,
        known: usize,
    ) -> Result<Option<(usize, usize)>, Halt> {
        let (min, max) = (run.min as usize, run.max as usize);
        if self.class(run.class).is_narrow() && (run.max == UNBOUNDED || self.memo.is_some()) {
            let end = self.run_end(run.class, known)?;
            let end = if run.max == UNBOUNDED { end } else { end.min(at + max) };
            return Ok((end - at >= min).then_some((at + min, end)));
        }
        let (floor, 0) = self.take(run.class, at, min)? else { return Ok(None) };
        let end = match run.max {
            UNBOUNDED => self.run_end(run.class, floor.max(known))?,
            _ => self.take(run.class, floor, max - min)?.0,
        };
        Ok(Some((floor, end)))
    }

    /// Takes up to `count` members. Returns where they end, and how many are missing.
    pub(super) fn take(
        &mut self,
        class: ClassId,
        mut at: usize,
        count: usize,
    ) -> Result<(usize, usize), Halt> {
        for taken in 0..count {
            let Some(next) = self.after_member(class, at) else { return Ok((at, count - taken)) };
            at = next;
            if taken % 4 == 3 {
                self.tick()?;
            }
        }
        Ok((at, 0))
    }

    /// The first position from `at` on whose character is not in `class`.
    pub(super) fn run_end(&mut self, class: ClassId, at: usize) -> Result<usize, Halt> {
        if self.memo.is_some() {
            return self.recall_run_end(class, at);
        }
        self.scan(class, at, self.bytes.len())
    }

    /// The same, but it may stop at any position from `limit` on.
    pub(super) fn scan(&mut self, id: ClassId, mut at: usize, limit: usize) -> Result<usize, Halt> {
        let class = self.class(id);
        while at < limit {
            let window = &self.bytes[at..limit.min(at + SCAN_WINDOW)];
            let length = class.span(window, self.code.tuning);
            self.meter.spend(length / BYTES_PER_STEP);
            self.tick()?;
            at += length;
            if length < window.len() {
                let Some(next) = self.after_member(id, at) else { break };
                at = next;
            }
        }
        Ok(at)
    }

    /// The last position in `floor..=at` from which the match may go on.
    #[inline(always)]
    pub(super) fn last_admitted(
        &mut self,
        guard: GuardId,
        floor: usize,
        at: usize,
    ) -> Option<usize> {
        let mut end = at;
        let found = loop {
            if self.admits(guard, end) && (self.subject.is_boundary(end) || end == floor) {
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
            Inst::Greedy(run) | Inst::Lazy(run) | Inst::Remembered(run) => run,
            _ => unreachable!("only runs push the frames of runs"),
        }
    }

    /// Ends the greedy run at `pc` as late as it can in `floor..=at`.
    #[inline(always)]
    pub(super) fn give_back(&mut self, pc: Pc, floor: usize, at: usize) -> Option<(Pc, usize)> {
        let at = self.last_admitted(self.run_at(pc).follow, floor, at)?;
        if at > floor {
            self.stack.push(Frame::Greedy { pc, floor, at });
        }
        Some((pc.next(), at))
    }

    pub(super) fn begin_lazy(
        &mut self,
        pc: Pc,
        run: &Run,
        at: usize,
    ) -> Result<Option<(Pc, usize)>, Halt> {
        let (at, 0) = self.take(run.class, at, run.min as usize)? else { return Ok(None) };
        let left = if run.max == UNBOUNDED { usize::MAX } else { (run.max - run.min) as usize };
        if !self.admits(run.follow, at) {
            return self.take_more(pc, at, left);
        }
        self.stack.push(Frame::Lazy { pc, at, left });
        Ok(Some((pc.next(), at)))
    }

    /// Ends the lazy run at `pc` as soon as it can after `at`, taking at most `left` characters.
    pub(super) fn take_more(
        &mut self,
        pc: Pc,
        mut at: usize,
        mut left: usize,
    ) -> Result<Option<(Pc, usize)>, Halt> {
        let run = self.run_at(pc);
        while left > 0 {
            let Some(next) = self.after_member(run.class, at) else {
                self.watch_end(at);
                break;
            };
            (at, left) = (next, left - 1);
            if self.admits(run.follow, at) {
                self.stack.push(Frame::Lazy { pc, at, left });
                return Ok(Some((pc.next(), at)));
            }
            if left % 4 == 0 {
                self.tick()?;
            }
        }
        Ok(None)
    }
}
