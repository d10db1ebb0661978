//! The machine that runs [`Code`], and its state.
//!
//! The state is an instruction, a position, the registers and one stack. The stack holds the
//! choices that are still open, and between them what is needed to undo each write. Failing pops
//! it back to the last choice, so an attempt that fails leaves the registers as it found them.

mod calls;
mod flat;
mod key;
mod meter;
mod periodic;
mod remember;
mod runs;
mod search;
mod stack;
mod step;
mod text;
mod verbs;
mod watch;
mod windows;

use std::mem::{swap, take};

use flat::FlatLoops;
use meter::Meter;
use stack::{Frame, Registers};
use windows::Windows;

use super::callout::CalloutHandler;
use super::code::Code;
use super::inst::Pc;
use super::memo::{Memo, Reads};
use super::search::{Delegate, Progress, Search, Stop};
use crate::goal::{Attempt, Goal, Outcome};
use crate::ir::Ir;
use crate::limits::{Budget, KEPT_SCRATCH, Limit};
use crate::prefilter::Prefilter;
use crate::subject::{Query, Subject, UNSET};

/// The bytes that are scanned between two looks at the budget.
const SCAN_WINDOW: usize = 1 << 16;
/// The bytes that a scan reads in the time of a step.
const BYTES_PER_STEP: usize = 8;

/// Scratch space, reused from search to search.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    stack: Vec<Frame>,
    regs: Registers,
    loops: FlatLoops,
    windows: Option<Box<Windows>>,
    memo: Option<Box<Memo>>,
}

impl Cache {
    /// Runs `code` from where `progress` stands, and leaves that where the search gave up, if it did.
    #[inline]
    pub(crate) fn search<'h>(
        &mut self,
        code: &Code,
        mut search: Search<'_, 'h, '_>,
        progress: &mut Progress,
        budget: &mut Budget<'h>,
        goal: &mut Goal<'_>,
    ) -> Result<Attempt<Outcome>, Stop> {
        let mut machine = Machine::new(code, &mut search, self, budget, *progress);
        let result = machine.search(goal);
        *progress = Progress { attempts: machine.finish(self), ..machine.progress };
        match result {
            Ok(outcome) => Ok(Attempt::Done(outcome)),
            Err(Halt::GaveUp) => Ok(Attempt::GaveUp),
            Err(Halt::Stop(stop)) => Err(stop),
        }
    }

    /// Forgets what was learned about the last subject.
    #[inline]
    pub(crate) fn forget(&mut self) {
        (self.windows, self.memo) = (None, None);
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.stack.capacity() * size_of::<Frame>()
            + self.regs.0.capacity() * size_of::<usize>()
            + self.loops.memory_usage()
            + self.windows.as_ref().map_or(0, |windows| windows.memory_usage())
            + self.memo.as_ref().map_or(0, |memo| memo.memory_usage())
    }
}

/// Why the machine stopped short.
#[derive(Clone, Copy, Debug)]
enum Halt {
    Stop(Stop),
    /// Its allowance ran out.
    GaveUp,
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Halt {
        Halt::Stop(Stop::Limit(limit))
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

/// What an instruction leads to.
enum Step {
    /// The next instruction, at this position.
    Next(usize),
    Goto(Pc, usize),
    Fail,
    End(Ending),
}

impl Step {
    #[inline(always)]
    fn when(holds: bool, at: usize) -> Step {
        if holds { Step::Next(at) } else { Step::Fail }
    }

    #[inline(always)]
    fn to(end: Option<usize>) -> Step {
        end.map_or(Step::Fail, Step::Next)
    }
}

/// One search on one piece of code.
struct Machine<'m, 'b, 'c> {
    code: &'m Code,
    ir: &'m Ir,
    subject: &'m Subject<'m>,
    query: &'m Query,
    prefilter: Option<&'m Prefilter>,
    callout: Option<&'m mut CalloutHandler<'c>>,
    delegate: Option<&'m mut dyn Delegate<'b>>,
    meter: Meter<'m, 'b>,
    progress: Progress,

    /// The last position at which an attempt may begin.
    last_start: usize,
    /// A match that starts here may not be empty. It is `UNSET` if there is no such place.
    refused_start: usize,
    /// Up to here, only the code's own filter rules starts out.
    window_end: usize,
    /// The prefilter is not asked before this position.
    prefilter_resume: usize,
    /// No attempt begins between a CR and an LF, unless it is the first.
    skips_lf: bool,

    /// The subject, up to the end of the substring that `(*scs:…)` is scanning.
    bytes: &'m [u8],
    /// That end, or `UNSET` outside a substring scan.
    scan_end: usize,
    stack: Vec<Frame>,
    regs: Registers,
    loops: FlatLoops,
    windows: Option<Box<Windows>>,
    /// A run is read byte by byte this far. Most are over before a vector scan would pay.
    short_bytes: usize,
    /// Where the frame of the innermost call is on the stack, or `UNSET`.
    call: usize,

    /// The furthest position that the attempt has looked at, where failures are watched. PCRE2
    /// takes a recursion for a loop only if this has not moved since the level before.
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
    fn new<'a: 'm>(
        code: &'m Code,
        search: &'m mut Search<'a, 'b, 'c>,
        scratch: &mut Cache,
        budget: &'m mut Budget<'b>,
        progress: Progress,
    ) -> Machine<'m, 'b, 'c> {
        let (query, subject) = (search.query, search.subject);
        let last_start = if code.starts.anchored { query.start } else { subject.end() };
        let last_start = last_start.min(query.last_start);
        let scans = code.starts.takes_prefilter && progress.start < last_start;
        let prefilter = search.prefilter.filter(|_| scans);
        scratch.regs.0.resize(code.register_count, UNSET);
        let remembers = code.liveness.is_some();
        Machine {
            code,
            ir: search.ir,
            subject,
            query,
            prefilter,
            callout: search.callout.as_deref_mut(),
            delegate: search.delegate.as_mut().map(|delegate| &mut **delegate as _),
            meter: Meter::new(budget, search.allowance),
            progress,
            last_start,
            refused_start: if query.not_empty_at_start { subject.origin } else { UNSET },
            window_end: 0,
            prefilter_resume: if prefilter.is_some() { 0 } else { usize::MAX },
            skips_lf: search.ir.settings.skips_crlf_gap,
            bytes: subject.bytes,
            scan_end: UNSET,
            stack: take(&mut scratch.stack),
            regs: take(&mut scratch.regs),
            loops: if remembers { take(&mut scratch.loops) } else { FlatLoops::default() },
            windows: scratch.windows.take().filter(|windows| windows.are_about(code, subject)),
            short_bytes: code.tuning.threshold(12),
            call: UNSET,
            furthest: 0,
            skips_passed: 0,
            first_callout: false,
            backtracked: false,
            ends: None,
            memo: scratch.memo.take_if(|_| remembers),
            reads: Reads::NOTHING,
        }
    }

    /// Gives the allocations back, and returns the number of attempts.
    #[inline]
    fn finish(&mut self, scratch: &mut Cache) -> u64 {
        self.stack.clear();
        self.stack.shrink_to(KEPT_SCRATCH / size_of::<Frame>());
        swap(&mut self.stack, &mut scratch.stack);
        swap(&mut self.regs, &mut scratch.regs);
        swap(&mut self.windows, &mut scratch.windows);
        if self.code.liveness.is_some() {
            self.meter.budget().release(self.loops.release());
            swap(&mut self.loops, &mut scratch.loops);
            swap(&mut self.memo, &mut scratch.memo);
        }
        self.meter.finish()
    }
}
