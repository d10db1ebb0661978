//! The scratch space of one thread for one pattern.

use super::engines::Building;
use super::pool::Scratch;
use super::{automaton, delegate};
use crate::backtrack::{self, Code};
use crate::batch::Batch;
use crate::limits::Budget;
use crate::plan::Record;

/// Memory is paid for in steps, so a call that took fewer than this has grown nothing by much.
const LIGHT_CALL: u64 = 1024;

/// The scratch space of one thread for one pattern.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    pub(super) engines: EngineCaches,
    pub(super) batch: Batch,
}

/// All of it that a search uses, besides what it hands back.
#[derive(Debug, Default)]
pub(super) struct EngineCaches {
    pub(super) automaton: automaton::Cache,
    pub(super) backtracker: backtrack::Cache,
    pub(super) delegates: delegate::Cache,
    /// It is kept here and not with the pattern, so that it can be freed when the cold start ends.
    pub(super) cold_code: Option<Box<Code>>,
    /// How far the call has climbed the strategy's ladder, and that of observed searches.
    pub(super) rung: usize,
    pub(super) observed_rung: usize,
    /// The first start that can have a partial match, once that is known.
    pub(super) first_open: Option<usize>,
    pub(super) record: Record,
    pub(super) building: Building,
    /// The backtracker has run on this subject.
    pub(super) has_backtracked: bool,
    is_heavy: bool,
}

impl EngineCaches {
    /// Gets ready for a subject of `len` bytes, and returns the memory reserved for the last one.
    /// The prefilter need not be asked before `resume`.
    #[inline(always)]
    pub(super) fn begin(&mut self, len: usize, resume: usize) -> usize {
        (self.rung, self.observed_rung, self.first_open) = (0, 0, None);
        self.record.begin(len);
        let released = if self.has_backtracked { self.forget_backtracking() } else { 0 };
        released + self.automaton.begin(len, resume)
    }

    fn forget_backtracking(&mut self) -> usize {
        self.has_backtracked = false;
        self.backtracker.forget();
        self.delegates.forget()
    }

    /// Notes how much the call has cost by now.
    #[inline(always)]
    pub(super) fn weigh(&mut self, budget: &Budget<'_>) {
        self.is_heavy = budget.spent() > LIGHT_CALL;
    }

    #[cold]
    fn trim(&mut self) {
        self.is_heavy = false;
        self.automaton.trim();
        self.backtracker.forget();
        self.delegates.trim();
    }
}

impl Cache {
    /// The account of what calls with this cache build.
    pub(crate) fn building(&mut self) -> &mut Building {
        &mut self.engines.building
    }
}

impl Scratch for Cache {
    #[inline(always)]
    fn end_call(&mut self) -> bool {
        let is_heavy = self.engines.is_heavy;
        if is_heavy {
            self.engines.trim();
            self.batch.trim();
        }
        is_heavy
    }

    fn memory_usage(&self) -> usize {
        let EngineCaches { automaton, backtracker, delegates, cold_code, .. } = &self.engines;
        automaton.memory_usage()
            + backtracker.memory_usage()
            + delegates.memory_usage()
            + cold_code.as_deref().map_or(0, Code::memory_usage)
            + self.batch.memory_usage()
    }
}
