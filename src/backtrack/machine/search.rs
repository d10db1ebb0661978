//! One search: the loop over start positions, and what is kept of its matches.
//!
//! Starts are ruled out in two stages. The prefilter jumps to a *window*, and within that the
//! code's own filter picks the starts. A window is short enough to scan without checking a limit.

use std::mem::take;
use std::ops::Range;

use super::{BYTES_PER_STEP, Ending, Halt, Machine, SCAN_WINDOW};
use crate::backtrack::inst::Reg;
use crate::backtrack::memo::Reads;
use crate::backtrack::search::Progress;
use crate::batch::Batch;
use crate::goal::{Goal, Outcome};
use crate::ir::MarkId;
use crate::subject::{Partial, UNSET};

/// The steps that a search takes ahead of the caller, once it has a match to hand over.
const READ_AHEAD_STEPS: usize = 4096;
/// The length of a window of starts under eager tuning, so that short subjects have several.
const EAGER_WINDOW: usize = 5;

impl Machine<'_, '_, '_> {
    pub(super) fn search(&mut self, goal: &mut Goal<'_>) -> Result<Outcome, Halt> {
        self.prepare_memo(goal);
        let outcome = match goal {
            Goal::Any => self.try_starts().map(|ending| self.outcome(ending)),
            Goal::First(slots) => self.find_first(slots),
            Goal::Batch(batch) => self.fill_batch(batch),
            Goal::AllEnds(ends) => self.find_all_ends(ends),
        };
        let settled = self.settle();
        // A batch is handed over first. A limit that has passed stops the next search.
        if !matches!(outcome, Ok(Outcome::Paused(_))) {
            settled?;
        }
        outcome
    }

    fn find_first(&mut self, slots: &mut [usize]) -> Result<Outcome, Halt> {
        let ending = self.try_starts()?;
        if let Ending::Match(end) = ending {
            self.copy_captures(end, slots);
        }
        Ok(self.outcome(ending))
    }

    /// Adds matches to `batch` until there are no more, or `READ_AHEAD_STEPS` have passed since the
    /// first. So a caller who stops early pays little for matches that it never takes.
    fn fill_batch(&mut self, batch: &mut Batch) -> Result<Outcome, Halt> {
        loop {
            let end = match self.try_starts() {
                Ok(Ending::Match(end)) => end,
                Ok(ending) => return Ok(self.outcome(ending)),
                // If it is an error, the next search meets it again, when the caller has got there.
                Err(_) if !batch.is_drained() => return Ok(Outcome::Paused(self.progress.start)),
                Err(halt) => return Err(halt),
            };
            if batch.is_drained() {
                self.meter.stop_after(self.code.tuning.threshold(READ_AHEAD_STEPS) as u64);
            }
            self.copy_captures(end, batch.push());
            // Code that remembers asks the automata, whose tables an error can leave half done.
            if self.memo.is_some() {
                return Ok(Outcome::Paused(end));
            }
            self.refused_start = if end == self.progress.start { end } else { UNSET };
            self.stack.clear();
            (self.progress, self.call, self.reads) =
                (Progress::new(end, end), UNSET, Reads::NOTHING);
        }
    }

    fn find_all_ends(&mut self, ends: &mut Vec<usize>) -> Result<Outcome, Halt> {
        ends.clear();
        self.ends = Some(take(ends));
        let ending = self.try_starts();
        *ends = self.ends.take().unwrap_or_default();
        ends.sort_unstable_by(|a, b| b.cmp(a));
        ends.dedup();
        Ok(self.outcome(ending?))
    }

    #[inline(always)]
    fn copy_captures(&self, end: usize, slots: &mut [usize]) {
        let pairs = self.regs.0.as_chunks::<2>().0.iter().take(self.ir.groups.count());
        slots.as_chunks_mut().0.iter_mut().zip(pairs).for_each(|(slot, pair)| *slot = *pair);
        // The registers of group 0 are `Reg::START` and `Reg::MARK`.
        slots[1] = end;
    }

    fn outcome(&self, ending: Ending) -> Outcome {
        let Progress { start: began, mark, .. } = self.progress;
        match (ending, self.progress.partial) {
            (Ending::Match(_), _) => {
                let mark = self.regs[Reg::MARK];
                Outcome::Match { began, mark: (mark != UNSET).then(|| MarkId::new(mark)) }
            }
            (_, Some(start)) => Outcome::Partial { span: start..self.subject.end(), mark },
            (_, None) => Outcome::NoMatch { mark },
        }
    }

    /// Makes attempts from left to right, until one settles the search.
    #[inline(never)]
    fn try_starts(&mut self) -> Result<Ending, Halt> {
        self.regs.0.fill(UNSET);
        self.meter.spend(self.code.register_count / BYTES_PER_STEP);
        if let Some(windows) = &mut self.windows {
            windows.begin_search();
        }
        let mut from = self.progress.start;
        while let Some(start) = self.next_start(from)? {
            from = start + 1;
            self.begin_attempt(start);
            let ending = self.attempt(start)?;
            if self.code.watches_failures
                && let Some(ending) = self.watched_ending(ending)
            {
                return Ok(ending);
            }
            match ending {
                Ending::Match(_) | Ending::Commit | Ending::Partial => return Ok(ending),
                Ending::Again if self.is_last_try(start) => break,
                Ending::Again => (from, self.progress.ignored_skips) = (start, self.skips_passed),
                Ending::Skip(to) if to > start => from = to,
                Ending::Fail | Ending::Skip(_) => {
                    self.progress.ignored_skips = 0;
                    if let Some(class) = self.code.starts.leading_run
                        && start < self.last_start
                    {
                        from = from.max(self.scan(class, start, self.bytes.len())?);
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

    /// How the search ends, if the attempt found a hard partial match, or some of all the ends.
    fn watched_ending(&self, ending: Ending) -> Option<Ending> {
        if self.is_hard_partial() {
            return Some(Ending::Partial);
        }
        let ends = self.ends.as_ref().filter(|_| !matches!(ending, Ending::Again))?;
        ends.first().map(|&end| Ending::Match(end))
    }

    /// Whether the search may not move on from `start`. PCRE2 takes trying again for moving on.
    fn is_last_try(&self, start: usize) -> bool {
        self.is_anchored()
            || (self.ir.settings.first_line && self.subject.newline_end(start).is_some())
    }

    /// The first position from `from` on that is worth an attempt.
    #[inline(always)]
    fn next_start(&mut self, mut from: usize) -> Result<Option<usize>, Halt> {
        loop {
            if from >= self.window_end {
                let Some(window) = self.next_window(from)? else { return Ok(None) };
                (from, self.window_end) = (window.start, window.end);
            }
            let found = match &self.code.starts.filter {
                Some(filter) if from < self.bytes.len() => {
                    filter.find(self.subject, from, self.window_end)
                }
                _ => (from..self.window_end).find(|&at| self.subject.is_boundary(at)),
            };
            let start = found.unwrap_or(self.window_end);
            self.meter.spend((start - from) / BYTES_PER_STEP);
            match found {
                Some(start) if self.skips_lf && self.is_inside_crlf(start) => from = start + 1,
                Some(start) => return Ok(Some(start)),
                None => from = start,
            }
        }
    }

    /// The next stretch of starts that the prefilter leaves. The end of the subject is one by
    /// itself.
    #[inline(never)]
    fn next_window(&mut self, mut from: usize) -> Result<Option<Range<usize>>, Halt> {
        self.tick()?;
        if let Some(prefilter) = self.prefilter
            && (self.prefilter_resume..=self.last_start).contains(&from)
        {
            let found = prefilter.find(self.bytes, from, self.meter.budget())?;
            let Some(candidate) = found else { return Ok(None) };
            (from, self.prefilter_resume) = (candidate.start, candidate.resume);
        }
        if from > self.last_start {
            return Ok(None);
        } else if from == self.bytes.len() {
            return Ok(self.may_start_at_end().then_some(from..from + 1));
        }
        let length = self.code.tuning.threshold(SCAN_WINDOW).max(EAGER_WINDOW);
        let end = self.bytes.len().min(self.last_start + 1).min(from + length);
        Ok(Some(from..end.min(self.prefilter_resume)))
    }

    fn may_start_at_end(&self) -> bool {
        let Some(filter) = &self.code.starts.filter else { return true };
        // More text might begin a match there, but PCRE2 does not try an anchored literal.
        let is_anchored_literal = filter.is_one_literal() && self.is_anchored();
        filter.admits_end() || (self.query.partial.is_some() && !is_anchored_literal)
    }

    /// Whether `at` is between a CR and an LF. PCRE2 makes only its first attempt there.
    fn is_inside_crlf(&self, at: usize) -> bool {
        at > self.progress.first && self.bytes[at - 1..].starts_with(b"\r\n")
    }

    fn is_anchored(&self) -> bool {
        self.code.starts.anchored || self.query.anchored
    }

    pub(super) fn is_hard_partial(&self) -> bool {
        self.progress.partial.is_some() && self.query.partial == Some(Partial::Hard)
    }
}
