//! Long runs in constant time: each remembers the text that it last covered.
//!
//! `e.{500}[.]` enters its run at every `e`, and `.{0,200}you` tries 200 ends at every start. From
//! one entry to the next that text has mostly just slid along. So a run keeps a *window*: how far
//! its members are known to go, where its counts fell, and which of its ends have been tried. An
//! entry then pays for the distance that the window moves, whatever the counts are.
//!
//! A window that does not help is replaced, which costs no more than reading the run afresh.

use std::collections::HashMap;
use std::ops::Range;

use foldhash::fast::RandomState;
use smallvec::SmallVec;

use super::{BYTES_PER_STEP, Halt, Machine};
use crate::analysis::Traits;
use crate::backtrack::code::Code;
use crate::backtrack::inst::{ClassId, Pc, Run, UNBOUNDED};
use crate::subject::{Subject, UNSET};
use crate::tuning::Optimisation;

/// A run that ends within this many bytes is quicker to read than its window is to find.
const NEAR: usize = 48;
const NEAR_FOR_VECTORS: usize = 128;
/// Up to this many characters of several bytes are quicker to take one by one.
const FEW_CHARS: usize = 12;
const STEPS_PER_WINDOW: usize = 4;

/// One entry into a run, plain or periodic.
pub(super) struct Entry<'m> {
    pub(super) pc: Pc,
    /// The classes of one iteration.
    pub(super) classes: &'m [ClassId],
    pub(super) min: u32,
    pub(super) max: u32,
    pub(super) at: usize,
}

impl<'m> Entry<'m> {
    #[inline(always)]
    pub(super) fn of_run(pc: Pc, run: &'m Run, at: usize) -> Entry<'m> {
        Entry { pc, classes: std::slice::from_ref(&run.class), min: run.min, max: run.max, at }
    }

    /// The fewest and the most characters.
    #[inline(always)]
    fn lengths(&self) -> (usize, usize) {
        let chars = |count: u32| (count as usize).saturating_mul(self.classes.len());
        (chars(self.min), if self.max == UNBOUNDED { usize::MAX } else { chars(self.max) })
    }
}

/// The shortest and the longest end of a run.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) struct Ends {
    pub(super) first: usize,
    pub(super) last: usize,
}

/// The windows of one piece of code on one subject.
#[derive(Debug)]
pub(super) struct Windows {
    /// The address of the code, and the floor and the end of the subject.
    about: [usize; 3],
    /// Counts the searches. A match leaves ends untried, so each search has its own.
    search: u64,
    by_run: HashMap<Pc, Window, RandomState>,
}

#[derive(Debug, Default)]
struct Window {
    /// The last entry, and where its fewest and its most characters ended.
    entry: Mark,
    counts: [Mark; 2],
    /// Entries that are a whole number of iterations apart share a phase.
    phases: SmallVec<[Phase; 1]>,
}

/// A position, with the characters from some origin to it.
#[derive(Clone, Copy, Debug, Default)]
struct Mark {
    at: usize,
    chars: isize,
}

#[derive(Clone, Debug, Default)]
struct Phase {
    /// Text that is all iterations.
    members: Range<usize>,
    /// The ends that have failed, and in which search.
    tried: Option<(u64, Ends)>,
}

impl Windows {
    fn about(code: &Code, subject: &Subject<'_>) -> [usize; 3] {
        [std::ptr::from_ref(code).addr(), subject.floor, subject.end()]
    }

    pub(super) fn are_about(&self, code: &Code, subject: &Subject<'_>) -> bool {
        self.about == Windows::about(code, subject)
    }

    pub(super) fn begin_search(&mut self) {
        self.search += 1;
    }

    pub(super) fn memory_usage(&self) -> usize {
        let spilled = self.by_run.values().filter(|window| window.phases.spilled());
        size_of::<Windows>()
            + self.by_run.capacity() * size_of::<(Pc, Window)>()
            + spilled.map(|window| size_of_val(&*window.phases)).sum::<usize>()
    }
}

impl Window {
    fn phase(&mut self) -> &mut Phase {
        let phase = self.entry.chars.rem_euclid(self.phases.len() as isize);
        &mut self.phases[phase as usize]
    }
}

impl Machine<'_, '_, '_> {
    /// The ends of a run, which has members of single bytes up to `known`.
    #[inline(always)]
    pub(super) fn ends(&mut self, entry: &Entry<'_>, known: usize) -> Result<Option<Ends>, Halt> {
        let (at, (least, most)) = (entry.at, entry.lengths());
        let is_narrow = self.is_narrow(entry);
        if let (&[class], false) = (entry.classes, is_narrow)
            // `\C` can enter a run inside a character, where a count of characters means nothing.
            && (most <= self.code.tuning.threshold(FEW_CHARS)
                || self.code.traits.intersects(Traits::CODE_UNIT))
        {
            let (first, 0) = self.take(class, at, least)? else { return Ok(None) };
            return Ok(Some(Ends { first, last: self.take(class, first, most - least)?.0 }));
        }
        let most_bytes = if is_narrow { most } else { most.saturating_mul(char::MAX.len_utf8()) };
        let limit = self.bytes.len().min(at.saturating_add(most_bytes));
        let near = match self.windows {
            _ if !self.has_windows() => limit,
            _ if is_narrow && entry.max == UNBOUNDED => {
                limit.min(at + self.code.tuning.threshold(NEAR_FOR_VECTORS))
            }
            Some(_) if most > self.near() => known,
            _ => limit.min(at + self.near()),
        };
        let end = self.members(entry.classes, known, near)?;
        if end >= near && near < limit {
            return self.ends_by_window(entry, end, limit);
        } else if is_narrow || (least <= known - at && end - at <= most) {
            let ends =
                Ends { first: at.saturating_add(least), last: end.min(at.saturating_add(most)) };
            return Ok((ends.first <= ends.last).then_some(ends));
        }
        let origin = Mark { at, chars: 0 };
        self.count_ends(entry, origin, &mut [origin; 2], end)
    }

    /// Those of `ends` that no earlier entry of this search has tried, give or take one.
    #[inline(always)]
    pub(super) fn untried(&mut self, entry: &Entry<'_>, ends: Ends) -> Option<Ends> {
        // A refused empty match is a failure that depends on the start.
        let is_wide = ends.last - ends.first > self.near();
        if is_wide && self.has_windows() && self.refused_end() == UNSET {
            return self.untried_by_window(entry, ends);
        }
        Some(ends)
    }

    #[inline(never)]
    fn untried_by_window(&mut self, entry: &Entry<'_>, ends: Ends) -> Option<Ends> {
        self.with_window(entry, |_, window, search| {
            let tried = &mut window.phase().tried;
            let overlaps = |old: &Ends| old.first <= ends.last && ends.first <= old.last;
            let old = tried.filter(|(when, old)| *when == search && overlaps(old));
            *tried = Some((search, ends));
            let Some((_, old)) = old else { return Some(ends) };
            let both = Ends { first: old.first.min(ends.first), last: old.last.max(ends.last) };
            *tried = Some((search, both));
            match (ends.first < old.first, ends.last > old.last) {
                (false, false) => None,
                (true, false) => Some(Ends { last: old.first, ..ends }),
                (false, true) => Some(Ends { first: old.last, ..ends }),
                (true, true) => Some(ends),
            }
        })
    }

    /// The ends of a run that has members up to `known`, and cannot pass `limit`.
    #[inline(never)]
    fn ends_by_window(
        &mut self,
        entry: &Entry<'_>,
        known: usize,
        limit: usize,
    ) -> Result<Option<Ends>, Halt> {
        self.with_window(entry, |machine, window, _| {
            let members = &mut window.phase().members;
            let mut end = known;
            if (entry.at..=limit).contains(&members.start) {
                end = machine.far_members(entry, end, members.start)?;
            }
            let joins = members.start <= end && entry.at < members.end;
            let (start, known) = match joins {
                true => (members.start.min(entry.at), members.end.max(end)),
                false => (entry.at, end),
            };
            *members = start..machine.far_members(entry, known, limit)?;
            let end = members.end;
            machine.count_ends(entry, window.entry, &mut window.counts, end)
        })
    }

    /// As [`Machine::members`]. With the memo, a run without a bound reads no text twice.
    fn far_members(&mut self, entry: &Entry<'_>, at: usize, limit: usize) -> Result<usize, Halt> {
        match entry.classes {
            &[class] if self.memo.is_some() && entry.max == UNBOUNDED && at < limit => {
                self.memoised_run_end(class, at)
            }
            classes => self.members(classes, at, limit),
        }
    }

    /// Does `work` with the window of `entry`, once that has been moved to it.
    #[inline(always)]
    fn with_window<T>(
        &mut self,
        entry: &Entry<'_>,
        work: impl FnOnce(&mut Self, &mut Window, u64) -> T,
    ) -> T {
        let about = Windows::about(self.code, self.subject);
        let fresh = || Box::new(Windows { about, search: 0, by_run: HashMap::default() });
        let mut windows = self.windows.take().unwrap_or_else(fresh);
        let window = windows.by_run.entry(entry.pc).or_default();
        self.meter.spend(STEPS_PER_WINDOW);
        self.move_window(entry, window);
        let result = work(self, window, windows.search);
        self.windows = Some(windows);
        result
    }

    fn move_window(&mut self, entry: &Entry<'_>, window: &mut Window) {
        let (at, old, period) = (entry.at, window.entry, entry.classes.len());
        let (least, most) = entry.lengths();
        // Counting the characters on the way must cost less than reading the run again.
        let covered = window.phases.iter().map(|phase| phase.members.len()).max();
        let counted = if most < usize::MAX || period > 1 { most } else { least };
        let is_near = covered.is_some_and(|covered| at.abs_diff(old.at) <= covered.min(counted));
        window.phases.resize(period, Phase::default());
        if self.is_narrow(entry) {
            window.entry = Mark { at, chars: at as isize };
        } else if is_near {
            let between = self.count_chars(at.min(old.at)..at.max(old.at)) as isize;
            window.entry =
                Mark { at, chars: old.chars + if at < old.at { -between } else { between } };
        } else {
            window.entry = Mark { at, chars: 0 };
            window.counts = [window.entry; 2];
            if period > 1 {
                window.phases.fill(Phase::default());
            }
        }
    }

    /// The ends of a run that begins at `origin` and has members up to `end`, or beyond its longest.
    fn count_ends(
        &mut self,
        entry: &Entry<'_>,
        origin: Mark,
        [shortest, longest]: &mut [Mark; 2],
        end: usize,
    ) -> Result<Option<Ends>, Halt> {
        let (is_narrow, (least, most)) = (self.is_narrow(entry), entry.lengths());
        let mut after = |mark: &mut Mark, chars: usize| match chars > end - origin.at {
            true => Ok(None),
            false if is_narrow => Ok(Some(origin.at + chars)),
            false => self.seek(mark, origin, chars, end),
        };
        let Some(first) = after(shortest, least)? else { return Ok(None) };
        let last = if least == most { first } else { after(longest, most)?.unwrap_or(end) };
        Ok(Some(Ends { first, last }))
    }

    /// Moves `mark` to so many `chars` after `origin`, and gives its position unless that is past `end`.
    fn seek(
        &mut self,
        mark: &mut Mark,
        origin: Mark,
        chars: usize,
        end: usize,
    ) -> Result<Option<usize>, Halt> {
        let target = origin.chars + chars as isize;
        if mark.at < origin.at || mark.chars.abs_diff(target) >= chars {
            *mark = origin;
        }
        // A byte is at most a character, so neither loop overshoots.
        while mark.chars > target {
            let from = mark.at - mark.chars.abs_diff(target);
            *mark = Mark { at: from, chars: mark.chars - self.count_chars(from..mark.at) as isize };
            self.tick()?;
        }
        while mark.at < end && (mark.chars < target || !self.subject.is_boundary(mark.at)) {
            let to = end.min(mark.at + mark.chars.abs_diff(target).max(1));
            *mark = Mark { at: to, chars: mark.chars + self.count_chars(mark.at..to) as isize };
            self.tick()?;
        }
        Ok((mark.chars == target && mark.at <= end).then_some(mark.at))
    }

    /// The characters that start in `range`.
    pub(super) fn count_chars(&mut self, range: Range<usize>) -> usize {
        if !self.subject.utf {
            return range.len();
        }
        self.meter.spend(range.len() / (2 * BYTES_PER_STEP));
        let starts =
            |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte as i8 >= -0x40)).sum::<u8>();
        self.bytes[range].chunks(u8::MAX.into()).map(|chunk| usize::from(starts(chunk))).sum()
    }

    #[inline(always)]
    fn is_narrow(&self, entry: &Entry<'_>) -> bool {
        entry.classes.iter().all(|&class| self.class(class).is_narrow())
    }

    /// A substring scan sees only a part of the subject.
    #[inline(always)]
    fn has_windows(&self) -> bool {
        self.scan_end == UNSET && self.code.tuning.allows(Optimisation::RunWindows)
    }

    #[inline(always)]
    fn near(&self) -> usize {
        self.code.tuning.threshold(NEAR)
    }
}
