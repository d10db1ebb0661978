//! Answers to guards, in constant time on average.
//!
//! Running a look-ahead afresh at each position is quadratic on `(?=.*x)`. So each region has an
//! allowance for runs on demand, a multiple of the subject's length. Once that is spent, one pass
//! in the opposite direction answers its guards for every position, at one bit each.

use super::live::LiveSets;
use super::pike::CaptureTables;
use super::{GuardId, Nfa, Question, RegionId};
use crate::limits::{Bits, Budget, Limit};
use crate::subject::Subject;

/// The result of running one guard on demand.
pub(crate) struct GuardRun {
    pub(crate) holds: bool,
    /// Where the run stopped, which tells how much of the allowance it used.
    pub(crate) stopped: usize,
}

/// An engine that can run a region.
pub(crate) trait GuardRunner {
    /// Runs `guard` from `at`.
    fn run_guard(
        &mut self,
        cx: &mut Context<'_, '_>,
        guard: GuardId,
        at: usize,
    ) -> Result<GuardRun, Limit>;

    /// Passes over the text from [`Context::lowest`] on, against the region's side, and records
    /// each guard that holds, or for the pattern itself each live set.
    fn tabulate(&mut self, cx: &mut Context<'_, '_>, region: RegionId) -> Result<(), Limit>;
}

/// What every run within one search shares.
pub(crate) struct Context<'a, 'h> {
    pub(crate) nfa: &'a Nfa,
    pub(crate) subject: &'a Subject<'h>,
    pub(crate) budget: &'a mut Budget<'h>,
    pub(crate) answers: &'a mut Answers,
    /// No search of this call starts before this any more.
    pub(crate) from: usize,
}

/// What has been learned about one subject. It lasts from match to match.
#[derive(Debug, Default)]
pub(crate) struct Answers {
    /// The characters read on demand, before regions are counted apart.
    read_by_all: usize,
    /// Whether `read` and `tables` are about this subject.
    is_open: bool,
    /// For each region, the characters read on demand.
    read: Vec<usize>,
    /// For each guard, its answers, once its region has been tabulated.
    tables: Vec<Option<GuardTable>>,
    pub(crate) live: LiveSets,
    pub(super) captures: CaptureTables,
}

/// The positions from `lowest` on at which a guard holds.
#[derive(Debug)]
struct GuardTable {
    holds: Bits,
    lowest: usize,
}

impl Answers {
    /// Forgets the subject, and returns the bytes that were reserved for it.
    #[inline]
    pub(crate) fn forget(&mut self) -> usize {
        self.read_by_all = 0;
        let tables = if std::mem::take(&mut self.is_open) { self.free_tables() } else { 0 };
        tables + self.live.forget() + self.captures.forget()
    }

    #[cold]
    fn free_tables(&mut self) -> usize {
        self.tables.drain(..).flatten().map(|table| table.holds.memory_usage()).sum()
    }

    /// Records that `guard`, whose region is being tabulated, holds at `at`.
    #[inline]
    pub(crate) fn record(&mut self, guard: GuardId, at: usize) {
        if let Some(GuardTable { holds, lowest }) = &mut self.tables[guard.index()]
            && let Some(index) = at.checked_sub(*lowest)
        {
            holds.insert(index);
        }
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.read.capacity() * size_of::<usize>()
            + self.tables.capacity() * size_of::<Option<GuardTable>>()
            + self.tables.iter().flatten().map(|table| table.holds.memory_usage()).sum::<usize>()
            + self.live.memory_usage()
            + self.captures.memory_usage()
    }
}

impl<'h> Context<'_, 'h> {
    /// This context, with another view of the same text.
    #[inline(always)]
    pub(crate) fn on<'a>(&'a mut self, subject: &'a Subject<'h>) -> Context<'a, 'h> {
        Context { subject, budget: self.budget, answers: self.answers, ..*self }
    }

    /// The first position that any answer is needed for.
    pub(crate) fn lowest(&self) -> usize {
        self.subject.char_start(self.from.saturating_sub(self.nfa.reach).max(self.subject.floor))
    }

    /// How many characters may be read in vain before a pass over the text is the better bet.
    pub(super) fn allowance(&self) -> usize {
        let text = self.subject.end() - self.from.min(self.subject.end());
        self.nfa.tuning.threshold(text.saturating_mul(2).saturating_add(64))
    }

    /// Answers `question` at `at`.
    #[inline(always)]
    pub(crate) fn answer(
        &mut self,
        runner: &mut impl GuardRunner,
        question: Question,
        at: usize,
    ) -> Result<bool, Limit> {
        match question {
            Question::Anchor(anchor) => {
                self.budget.charge(1).map(|()| self.subject.holds(anchor, at))
            }
            // Most subjects never get beyond this one count for all regions.
            Question::Guard(guard) if self.answers.read_by_all < self.free_reads() => {
                let GuardRun { holds, stopped } = runner.run_guard(self, guard, at)?;
                self.answers.read_by_all += stopped.abs_diff(at) + 1;
                Ok(holds)
            }
            Question::Guard(guard) => self.answer_by_region(runner, guard, at),
        }
    }

    /// How many characters all guards together may read before any is considered for a table.
    #[inline(always)]
    fn free_reads(&self) -> usize {
        (self.subject.end() - self.subject.floor + 16) * self.nfa.free_passes
    }

    #[inline(never)]
    fn answer_by_region(
        &mut self,
        runner: &mut impl GuardRunner,
        guard: GuardId,
        at: usize,
    ) -> Result<bool, Limit> {
        self.budget.charge(1)?;
        if !self.answers.is_open {
            self.open()?;
            self.table_deep_regions(runner)?;
        }
        let region = self.nfa[guard].region;
        loop {
            if let Some(GuardTable { holds, lowest }) = &self.answers.tables[guard.index()] {
                // Only the fringe of another such pass asks below `lowest`, and nobody reads that.
                return Ok(at.checked_sub(*lowest).is_some_and(|index| holds.contains(index)));
            }
            if self.answers.read[region.index()] < self.allowance() || self.nfa[region].unstable {
                let GuardRun { holds, stopped } = runner.run_guard(self, guard, at)?;
                self.answers.read[region.index()] += stopped.abs_diff(at) + 1;
                return Ok(holds);
            }
            self.table(runner, region)?;
        }
    }

    /// Makes the answers ready for a new subject.
    fn open(&mut self) -> Result<(), Limit> {
        let answers = &mut *self.answers;
        answers.is_open = true;
        answers.read.clear();
        answers.read.resize(self.nfa.regions.len(), 0);
        answers.tables.resize_with(self.nfa.guards.len(), || None);
        self.budget.charge(self.nfa.guards.len() / 4)
    }

    /// Tables every region, innermost first, if runs on demand could recurse too deeply.
    fn table_deep_regions(&mut self, runner: &mut impl GuardRunner) -> Result<(), Limit> {
        let nfa = self.nfa;
        if nfa[RegionId::MAIN].height <= Nfa::DEEPEST_ON_DEMAND {
            return Ok(());
        }
        let mut regions: Vec<_> = (1..nfa.regions.len()).map(RegionId::new).collect();
        regions.retain(|&region| !nfa[region].unstable && !nfa[region].guards.is_empty());
        regions.sort_by_key(|&region| nfa[region].height);
        regions.into_iter().try_for_each(|region| self.table(runner, region))
    }

    #[cold]
    fn table(&mut self, runner: &mut impl GuardRunner, region: RegionId) -> Result<(), Limit> {
        let (guards, lowest) = (&self.nfa[region].guards, self.lowest());
        let positions = self.subject.end() - lowest + 1;
        self.budget.check_room((positions / 8).saturating_mul(guards.len()))?;
        for guard in guards {
            let holds = Bits::new(positions, self.budget)?;
            self.answers.tables[guard.index()] = Some(GuardTable { holds, lowest });
        }
        runner.tabulate(self, region)
    }
}
