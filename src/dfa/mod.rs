//! The lazy DFA: one table lookup for each character, with the table built as the text needs it.
//!
//! A state is an ordered list of NFA threads and the kind of character last read. A transition is
//! one step of the NFA, remembered, together with a note of what happened in that step. Where the
//! step had to ask a guard, the transition is a small decision tree over the answers.
//!
//! A character builds at most one transition, so the worst case is the Pike VM's, O(states × text).
//! The table has a fixed capacity, and is emptied when it is full.

mod accelerate;
mod advance;
mod captures;
mod determinize;
mod interner;
mod probe;
mod resume;
mod search;
mod skip;
mod state;
mod table;

pub(crate) use resume::Bookmark;
pub(crate) use search::{Attempt, Goal};

use self::determinize::Builder;
use self::skip::Skipper;
use self::table::Table;
use crate::nfa::{Alphabet, Nfa};

/// The DFA's states and scratch space.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    /// A run that asks a guard must find its own states intact afterwards, so each depth of
    /// asking has its own table.
    levels: Vec<Level>,
    skipper: Skipper,
    /// What the last search wrote down: the spans of a sweep, or the steps that touched captures.
    log: Vec<(usize, usize)>,
}

#[derive(Debug, Default)]
struct Level {
    table: Table,
    builder: Builder,
}

/// The DFA, with the levels that are not in use. A run takes the first, and lends the rest to the
/// guards that it asks.
struct Dfa<'a> {
    alphabet: &'a Alphabet,
    levels: &'a mut [Level],
}

impl Cache {
    /// Gets ready for a subject of `len` bytes.
    #[inline]
    pub(crate) fn begin(&mut self, len: usize) {
        self.skipper.begin(len);
    }

    /// Makes the tables for `nfa`, unless they exist. Together they stay within `capacity` bytes.
    #[inline]
    pub(crate) fn prepare(&mut self, nfa: &Nfa, alphabet: &Alphabet, capacity: usize) {
        if self.levels.is_empty() {
            let levels = nfa.levels();
            let share = |level| match (level, levels) {
                (_, 1) => capacity,
                (0, _) => capacity / 2,
                _ => capacity / 2 / (levels - 1),
            };
            let level = |level| Level {
                table: Table::new(alphabet.width(), share(level)),
                builder: Builder::default(),
            };
            self.levels = (0..levels).map(level).collect();
        }
    }

    /// The spans that the last sweep found, from `index` on.
    #[inline]
    pub(crate) fn swept(&self, index: usize) -> std::ops::Range<usize> {
        let (start, end) = self.log[index];
        start..end
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let usage = |level: &Level| level.table.memory_usage() + level.builder.memory_usage();
        self.levels.iter().map(usage).sum::<usize>() + size_of_val(&self.log[..])
    }
}

impl Dfa<'_> {
    #[inline]
    fn table(&mut self) -> &mut Table {
        &mut self.levels[0].table
    }

    #[inline]
    fn split(&mut self) -> (&mut Level, Dfa<'_>) {
        let (level, levels) = self.levels.split_first_mut().expect("each region has a level");
        (level, Dfa { alphabet: self.alphabet, levels })
    }
}
