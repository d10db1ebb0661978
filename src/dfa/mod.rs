//! The lazy DFA: one table lookup for each character, with the table built as the text needs it.
//!
//! A state is an ordered list of NFA threads and the kind of character last read. A transition is
//! one step of the NFA, remembered, together with flags for what happened in that step. Where the
//! step had to ask a guard, the transition is a small decision tree over the answers.
//!
//! A character builds at most one transition, so the worst case is the Pike VM's, O(states × text).
//! The table has a fixed capacity, and is emptied when it is full.
//!
//! From the bottom up: `state` and `table` are the data, and `determinize` fills them in. `advance`
//! is the inner loop, and `forward` one run of it. `search`, `short`, `batch` and `resume` are the ways in,
//! and `guards` makes the runs that answer guards.

mod accelerate;
mod advance;
mod batch;
mod captures;
mod determinize;
mod forward;
mod guards;
mod interner;
mod pacer;
mod prefix;
mod replay;
mod request;
mod resume;
mod search;
mod short;
mod state;
mod table;

pub(crate) use prefix::PrefixMatch;
pub(crate) use request::{Persistence, Request};
pub(crate) use resume::Bookmark;
pub(crate) use short::SHORT_RUN;

use self::advance::Log;
use self::determinize::Builder;
use self::pacer::Pacer;
use self::table::Transitions;
use crate::nfa::{Alphabet, Nfa};

/// The DFA's states and scratch space.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    /// A run that asks a guard must find its own states intact afterwards, so each depth of
    /// asking has its own table.
    levels: Vec<Level>,
    pacer: Pacer,
}

/// The DFA for one depth of asking. Level 0 runs the pattern, level 1 the guards that it asks, and
/// so on.
#[derive(Debug, Default)]
struct Level {
    table: Transitions,
    builder: Builder,
    log: Log,
}

/// The levels that are not in use.
struct Levels<'a> {
    alphabet: &'a Alphabet,
    free: &'a mut [Level],
}

/// One run's DFA. It lends the deeper levels to the guards that it asks.
struct Dfa<'a> {
    alphabet: &'a Alphabet,
    table: &'a mut Transitions,
    builder: &'a mut Builder,
    log: &'a mut Log,
    deeper: Levels<'a>,
}

impl Cache {
    /// Gets ready for a subject of `len` bytes, whose prefilter need not be asked before `resume`.
    #[inline]
    pub(crate) fn begin(&mut self, len: usize, resume: usize) {
        self.pacer.begin(len, resume);
    }

    /// Makes the tables for `nfa`, unless they exist. Together they stay within `capacity` bytes.
    ///
    /// With `most_work`, searches give up once building has taken that many steps, or if the table
    /// thrashes.
    #[inline]
    pub(crate) fn prepare(
        &mut self,
        nfa: &Nfa,
        alphabet: &Alphabet,
        capacity: usize,
        most_work: Option<u64>,
    ) {
        if self.levels.is_empty() {
            self.make_levels(nfa.levels(), alphabet.width(), capacity);
        }
        self.levels[0].table.most_work = most_work;
    }

    /// Frees what only the last call needed.
    pub(crate) fn trim(&mut self) {
        for level in &mut self.levels {
            level.log.release();
            level.table.trim();
        }
    }

    #[cold]
    fn make_levels(&mut self, count: usize, width: usize, capacity: usize) {
        let share = |level| match (level, count) {
            (_, 1) => capacity,
            (0, _) => capacity / 2,
            _ => capacity / 2 / (count - 1),
        };
        let level =
            |level| Level { table: Transitions::new(width, share(level)), ..Level::default() };
        self.levels = (0..count).map(level).collect();
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let usage = |level: &Level| {
            level.table.memory_usage() + level.builder.memory_usage() + level.log.memory_usage()
        };
        size_of_val(&self.levels[..]) + self.levels.iter().map(usage).sum::<usize>()
    }
}

impl<'a> Dfa<'a> {
    #[inline(always)]
    fn new(alphabet: &'a Alphabet, levels: &'a mut [Level]) -> Dfa<'a> {
        let (level, free) = levels.split_first_mut().expect("each region has a level");
        let Level { table, builder, log } = level;
        Dfa { alphabet, table, builder, log, deeper: Levels { alphabet, free } }
    }
}
