//! The machine that runs [`Code`]: its state, and the loop over start positions.
//!
//! The state is an instruction, a position, the registers and one stack. The stack holds the
//! choices that are still open, and between them what is needed to undo each write. Failing pops
//! it back to the last choice, so an attempt that fails leaves the registers as it found them.

mod calls;
mod key;
mod meter;
mod remember;
mod runs;
mod stack;
mod step;
mod text;
mod verbs;
mod watch;

use std::mem::{swap, take};

pub(super) use meter::Patience;

use meter::Meter;
use stack::{Frame, Registers};

use super::code::Code;
use super::inst::Reg;
use super::memo::{Memo, Reads};
use super::{CalloutHandler, Goal, Outcome, Regular, Search, Stop};
use crate::ir::{Ir, MarkId};
use crate::limits::{Budget, Limit};
use crate::prefilter::Prefilter;
use crate::subject::{Partial, Query, Subject, UNSET};

/// The bytes that are scanned between two looks at the budget.
const SCAN_WINDOW: usize = 1 << 16;
/// The bytes that a scan reads in the time of a step.
const BYTES_PER_STEP: usize = 8;
/// A stack with room for more frames than this is not kept for the next search.
const MOST_IDLE_FRAMES: usize = 1 << 16;

/// The allocations that outlive a search.
#[derive(Debug, Default)]
pub(super) struct Scratch {
    stack: Vec<Frame>,
    regs: Registers,
    pub(super) memo: Option<Box<Memo>>,
}

impl Scratch {
    pub(super) fn memory_usage(&self) -> usize {
        self.stack.capacity() * size_of::<Frame>()
            + self.regs.0.capacity() * size_of::<usize>()
            + self.memo.as_ref().map_or(0, |memo| memo.memory_usage())
    }
}

/// Why the machine stopped short.
#[derive(Clone, Copy, Debug)]
pub(super) enum Halt {
    Stop(Stop),
    /// Its patience ran out: the search should go on with better code.
    Outgrown,
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Halt {
        Halt::Stop(Stop::Limit(limit))
    }
}

/// How far a search has come: all that the next code needs to take over.
#[derive(Clone, Copy, Debug)]
pub(super) struct Progress {
    /// Where the current attempt began.
    start: usize,
    /// Where the first attempt that ran into the end of the subject began.
    partial: Option<usize>,
    /// The last mark that was passed, on any path.
    mark: Option<MarkId>,
    /// How many passes of `(*SKIP:name)` the attempt ignores.
    ignored_skips: usize,
}

impl Progress {
    pub(super) fn new(start: usize) -> Progress {
        Progress { start, partial: None, mark: None, ignored_skips: 0 }
    }
}

/// How an attempt ended.
#[derive(Clone, Copy, Debug)]
enum Ending {
    Match(usize),
    Fail,
    /// It failed, and the next one begins here if that is further on.
    Skip(usize),
    /// It failed, and there is no next one.
    Commit,
    /// A `(*SKIP:name)` found no mark. The attempt is made again without it.
    Again,
    /// It ran into the end of the subject, in hard partial matching.
    Partial,
}

/// One search on one piece of code.
pub(super) struct Machine<'m, 'b, 'c> {
    code: &'m Code,
    ir: &'m Ir,
    subject: &'m Subject<'m>,
    query: &'m Query,
    prefilter: Option<&'m Prefilter>,
    callout: Option<&'m mut CalloutHandler<'c>>,
    regular: Option<&'m mut dyn Regular<'b>>,
    meter: Meter<'m, 'b>,
    pub(super) progress: Progress,

    /// The subject, up to the end of the substring that is being scanned.
    bytes: &'m [u8],
    /// That end, or `UNSET` outside a substring scan.
    scan_end: usize,
    stack: Vec<Frame>,
    regs: Registers,
    /// Where the frame of the innermost call is on the stack, or `UNSET`.
    call: usize,

    /// The furthest position that the attempt has looked at, where failures are watched.
    furthest: usize,
    /// How often the attempt has passed a `(*SKIP:name)`.
    skips_passed: usize,
    /// What the next callout is told.
    first_callout: bool,
    backtracked: bool,
    /// The ends that were found, in a search for all of them.
    ends: Option<Vec<usize>>,
    memo: Option<Box<Memo>>,
    /// What was read since the innermost state that the memo waits to hear of.
    reads: Reads,
}

impl<'m, 'b, 'c> Machine<'m, 'b, 'c> {
    #[inline]
    pub(super) fn new<'a: 'm>(
        code: &'m Code,
        search: &'m mut Search<'a, 'b, 'c>,
        scratch: &mut Scratch,
        budget: &'m mut Budget<'b>,
        patience: Patience,
        progress: Progress,
    ) -> Machine<'m, 'b, 'c> {
        Machine {
            code,
            ir: search.ir,
            subject: search.subject,
            query: search.query,
            prefilter: search.prefilter.filter(|_| code.starts.takes_prefilter),
            callout: search.callout.as_deref_mut(),
            regular: search.regular.as_mut().map(|regular| &mut **regular as _),
            meter: Meter::new(budget, patience),
            progress,
            bytes: search.subject.bytes,
            scan_end: UNSET,
            stack: take(&mut scratch.stack),
            regs: take(&mut scratch.regs),
            call: UNSET,
            furthest: 0,
            skips_passed: 0,
            first_callout: false,
            backtracked: false,
            ends: None,
            memo: scratch.memo.take(),
            reads: Reads::NOTHING,
        }
    }

    /// Gives the allocations back, and returns the number of attempts.
    #[inline]
    pub(super) fn finish(&mut self, scratch: &mut Scratch) -> u64 {
        self.stack.clear();
        self.stack.shrink_to(MOST_IDLE_FRAMES);
        swap(&mut self.stack, &mut scratch.stack);
        swap(&mut self.regs, &mut scratch.regs);
        swap(&mut self.memo, &mut scratch.memo);
        self.meter.finish()
    }

    pub(super) fn search(&mut self, goal: &mut Goal<'_>) -> Result<Outcome, Halt> {
        self.regs.0.clear();
        self.regs.0.resize(self.code.register_count, UNSET);
        self.meter.spend(self.code.register_count / BYTES_PER_STEP);
        if let Goal::AllEnds(ends) = goal {
            self.ends = Some(take(ends));
        }
        self.prepare_memo();
        let ending = self.try_starts();
        if let (Goal::AllEnds(ends), Some(found)) = (&mut *goal, self.ends.take()) {
            **ends = found;
            ends.sort_unstable_by(|a, b| b.cmp(a));
            ends.dedup();
        }
        self.settle()?;
        Ok(self.outcome(ending?, goal))
    }

    fn outcome(&self, ending: Ending, goal: &mut Goal<'_>) -> Outcome {
        let Progress { start: began, mark, .. } = self.progress;
        match (ending, self.progress.partial) {
            (Ending::Match(end), _) => {
                if let Goal::First(slots) = goal {
                    let count = slots.len().min(2 * self.ir.groups.count());
                    slots[..count].copy_from_slice(&self.regs.0[..count]);
                    slots[1] = end;
                }
                let mark = self.regs[Reg::MARK];
                Outcome::Match { began, mark: (mark != UNSET).then(|| MarkId::new(mark)) }
            }
            (_, Some(start)) => Outcome::Partial { span: start..self.subject.end(), mark },
            (_, None) => Outcome::NoMatch { mark },
        }
    }

    /// Makes attempts from left to right, until one settles the search.
    fn try_starts(&mut self) -> Result<Ending, Halt> {
        let starts = &self.code.starts;
        let last = if starts.anchored { self.query.start } else { self.query.last_start };
        let last = last.min(self.query.last_start).min(self.subject.end());
        let skips_lf = self.subject.newline.has_crlf() && !self.ir.settings.names_cr_or_lf;
        let mut prefilter_from = if self.progress.start < last { 0 } else { usize::MAX };
        let mut from = self.progress.start;
        while let Some(start) = self.next_start(from, last, &mut prefilter_from)? {
            from = start + 1;
            if skips_lf && start > self.query.start && self.is_inside_crlf(start) {
                continue;
            }
            self.begin_attempt(start);
            let ending = self.attempt(start)?;
            if self.ends.is_some()
                && let Some(end) = self.any_end(ending)
            {
                return Ok(Ending::Match(end));
            }
            match ending {
                _ if self.is_hard_partial() => return Ok(Ending::Partial),
                Ending::Match(_) | Ending::Commit | Ending::Partial => return Ok(ending),
                // PCRE2 takes trying again for moving on, which an anchored search does not.
                Ending::Again if self.is_anchored() => break,
                Ending::Again => (from, self.progress.ignored_skips) = (start, self.skips_passed),
                Ending::Skip(to) if to > start => from = to,
                Ending::Fail | Ending::Skip(_) => {
                    self.progress.ignored_skips = 0;
                    if let Some(class) = starts.leading_run.filter(|_| start < last) {
                        from = from.max(self.run_end(class, start)?);
                    }
                }
            }
        }
        Ok(Ending::Fail)
    }

    #[inline(always)]
    fn begin_attempt(&mut self, start: usize) {
        (self.progress.start, self.regs[Reg::START], self.furthest) = (start, start, start);
        (self.skips_passed, self.first_callout) = (0, true);
        self.meter.count_attempt();
    }

    /// In a search for all ends, one that the attempt found, unless a hard partial match wins.
    fn any_end(&self, ending: Ending) -> Option<usize> {
        let overruled = self.is_hard_partial() || matches!(ending, Ending::Again);
        self.ends.as_ref().filter(|_| !overruled)?.first().copied()
    }

    fn is_inside_crlf(&self, at: usize) -> bool {
        self.bytes[at - 1..].starts_with(b"\r\n")
    }

    /// The first position in `from..=last` that is worth an attempt.
    #[inline(always)]
    fn next_start(
        &mut self,
        mut from: usize,
        last: usize,
        prefilter_from: &mut usize,
    ) -> Result<Option<usize>, Halt> {
        while from <= last {
            if let Some(prefilter) = self.prefilter
                && from >= *prefilter_from
            {
                let found = prefilter.find(self.bytes, from, self.meter.budget())?;
                let Some(candidate) = found else { break };
                (from, *prefilter_from) = (candidate.start, candidate.resume);
                continue;
            }
            let Some(filter) = &self.code.starts.filter else {
                if self.subject.is_boundary(from) {
                    return Ok(Some(from));
                }
                from += 1;
                continue;
            };
            if from == self.bytes.len() {
                // More text might begin a match there, but PCRE2 does not try an anchored literal.
                let partial = self.query.partial.is_some()
                    && !(self.is_anchored() && filter.is_one_literal());
                return Ok((filter.admits_end() || partial).then_some(from));
            }
            let mut to = self.bytes.len().min(last + 1).min(from + SCAN_WINDOW);
            if self.prefilter.is_some() {
                to = to.min(*prefilter_from);
            }
            let found = filter.find(self.subject, from, to);
            self.meter.spend((found.unwrap_or(to) - from) / BYTES_PER_STEP);
            if found.is_some() {
                return Ok(found);
            }
            from = to;
            self.tick()?;
        }
        Ok(None)
    }

    fn is_anchored(&self) -> bool {
        let Query { start, last_start, .. } = *self.query;
        self.code.starts.anchored
            || self.ir.settings.anchored
            || last_start == start && start < self.subject.end()
    }

    fn is_hard_partial(&self) -> bool {
        self.progress.partial.is_some() && self.query.partial == Some(Partial::Hard)
    }
}
