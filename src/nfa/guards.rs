//! Answers to guards, in constant time on average.
//!
//! Running a look-ahead afresh at each position is quadratic on `(?=.*x)`. So each region has an
//! allowance for runs on demand, a multiple of the subject's length. Once that is spent, one pass
//! in the opposite direction answers its guards for every position, at one bit each.

use super::live::LiveSets;
use super::recall::CaptureTables;
use super::{GuardId, Nfa, Question, RegionId};
use crate::limits::{Budget, Limit};
use crate::subject::Subject;

/// Scratch space that is kept between calls, up to this many bytes for each purpose.
pub(crate) const KEPT_SCRATCH: usize = 1 << 20;

/// An engine that can run a region.
pub(crate) trait Prober {
    /// Whether `guard` holds at `at`, and where the run stopped.
    fn probe(
        &mut self,
        cx: &mut Context<'_, '_>,
        guard: GuardId,
        at: usize,
    ) -> Result<(bool, usize), Limit>;

    /// Passes over the text from [`Context::lowest`] on, against the region's side, and records
    /// each guard that holds, or for the pattern itself each live set.
    fn survey(&mut self, cx: &mut Context<'_, '_>, region: RegionId) -> Result<(), Limit>;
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
    /// Whether `read` and `guards` are about this subject.
    used: bool,
    /// For each region, the characters read on demand.
    read: Vec<usize>,
    guards: Vec<Known>,
    /// The tables of all guards.
    bits: Vec<u64>,
    /// The memory taken from the budget.
    reserved: usize,
    pub(crate) live: LiveSets,
    pub(super) captures: CaptureTables,
}

#[derive(Clone, Copy, Debug)]
enum Known {
    Nothing,
    /// The answer at the position that was last asked about.
    Last(usize, bool),
    /// The bit for position `lowest` is the first of word `offset`.
    Table {
        offset: usize,
        lowest: usize,
    },
}

impl Answers {
    /// Forgets the subject, and returns the bytes that were reserved for it.
    #[inline]
    pub(crate) fn forget(&mut self) -> usize {
        self.used = false;
        self.live.forget();
        self.captures.forget();
        if self.reserved > 0 {
            self.bits.clear();
            self.bits.shrink_to(KEPT_SCRATCH / 8);
        }
        std::mem::take(&mut self.reserved)
    }

    /// Records that `guard`, whose region is being surveyed, holds at `at`.
    #[inline]
    pub(crate) fn record(&mut self, guard: GuardId, at: usize) {
        if let Known::Table { offset, lowest } = self.guards[guard.index()]
            && let Some(index) = at.checked_sub(lowest)
        {
            self.bits[offset + index / 64] |= 1 << (index % 64);
        }
    }

    pub(crate) fn memory_usage(&self) -> usize {
        size_of_val(&self.read[..])
            + size_of_val(&self.guards[..])
            + self.bits.capacity() * 8
            + self.live.memory_usage()
            + self.captures.memory_usage()
    }
}

impl Context<'_, '_> {
    /// The first position that any answer is needed for.
    pub(crate) fn lowest(&self) -> usize {
        self.subject.char_start(self.from.saturating_sub(self.nfa.reach).max(self.subject.floor))
    }

    /// How many characters may be read in vain before a pass over the text is the better bet.
    pub(super) fn allowance(&self, passes: usize) -> usize {
        let text = self.subject.end() - self.from.min(self.subject.end());
        self.nfa.tuning.threshold(text.saturating_mul(passes).saturating_add(64))
    }

    /// Takes `bytes` of scratch memory for as long as the subject's answers are kept.
    pub(super) fn reserve(&mut self, bytes: usize) -> Result<(), Limit> {
        self.budget.reserve(bytes)?;
        self.answers.reserved += bytes;
        self.budget.charge(bytes / 32)
    }

    /// Answers `question` at `at`.
    #[inline]
    pub(crate) fn answer(
        &mut self,
        prober: &mut impl Prober,
        question: Question,
        at: usize,
    ) -> Result<bool, Limit> {
        self.budget.charge(1)?;
        let guard = match question {
            Question::Anchor(anchor) => return Ok(self.subject.holds(anchor, at)),
            Question::Guard(guard) => guard,
        };
        if !self.answers.used {
            self.open()?;
            self.table_deep_regions(prober)?;
        }
        let region = self.nfa[guard].region;
        loop {
            match self.answers.guards[guard.index()] {
                Known::Last(asked, holds) if asked == at => return Ok(holds),
                // Only the fringe of another survey asks below `lowest`, and nobody reads that.
                Known::Table { offset, lowest } => {
                    let bit = |index: usize| self.answers.bits[offset + index / 64] >> (index % 64);
                    return Ok(at.checked_sub(lowest).is_some_and(|index| bit(index) & 1 == 1));
                }
                _ if self.nfa[region].unstable => return Ok(prober.probe(self, guard, at)?.0),
                _ if self.answers.read[region.index()] >= self.allowance(4) => {
                    self.table(prober, region)?;
                }
                _ => {
                    let (holds, stopped) = prober.probe(self, guard, at)?;
                    self.answers.read[region.index()] += stopped.abs_diff(at) + 1;
                    self.answers.guards[guard.index()] = Known::Last(at, holds);
                    return Ok(holds);
                }
            }
        }
    }

    /// Makes the answers ready for a new subject.
    fn open(&mut self) -> Result<(), Limit> {
        let answers = &mut *self.answers;
        answers.used = true;
        answers.read.clear();
        answers.read.resize(self.nfa.regions.len(), 0);
        answers.guards.clear();
        answers.guards.resize(self.nfa.guards.len(), Known::Nothing);
        self.budget.charge(self.nfa.guards.len() / 4)
    }

    /// Tables every region, innermost first, if runs on demand could recurse too deeply.
    #[inline]
    fn table_deep_regions(&mut self, prober: &mut impl Prober) -> Result<(), Limit> {
        let nfa = self.nfa;
        if nfa[RegionId::MAIN].height <= Nfa::DEEPEST_ON_DEMAND {
            return Ok(());
        }
        let mut regions: Vec<_> = (1..nfa.regions.len()).map(RegionId::new).collect();
        regions.retain(|&region| !nfa[region].unstable && !nfa[region].guards.is_empty());
        regions.sort_by_key(|&region| nfa[region].height);
        regions.into_iter().try_for_each(|region| self.table(prober, region))
    }

    #[cold]
    fn table(&mut self, prober: &mut impl Prober, region: RegionId) -> Result<(), Limit> {
        let (guards, lowest) = (&self.nfa[region].guards, self.lowest());
        let words = (self.subject.end() - lowest) / 64 + 1;
        self.reserve((words * 8).saturating_mul(guards.len()))?;
        let answers = &mut *self.answers;
        let first = answers.bits.len();
        answers.bits.resize(first + words * guards.len(), 0);
        for (guard, offset) in guards.iter().zip((first..).step_by(words)) {
            answers.guards[guard.index()] = Known::Table { offset, lowest };
        }
        prober.survey(self, region)
    }
}
