//! What is known about the states that a call has already explored.
//!
//! A state is an instruction, a position and a *key*: whatever else the rest of the match can see.
//! Most failures never look at a capture or return from a call, so the machine tracks what each
//! exploration [`Reads`]. One that read neither goes in the *general* table, under a key without
//! them, and then serves every start and every depth of recursion. The rest go in the *particular*
//! table, under the full key. A table that outgrows its room is emptied, which only loses time.

mod live;
mod table;

pub(super) use live::{Liveness, Seen};

use table::{Map, StateTable, map_bytes};

use super::code::Code;
use super::inst::{ClassId, Pc};
use crate::ir::MarkId;

/// A key with its instruction, as one number: odd if the key is empty, and otherwise even.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub(super) struct Context(pub(super) usize);

impl Context {
    /// An instruction with the empty key.
    fn bare(pc: Pc) -> Context {
        Context(pc.index() << 1 | 1)
    }

    fn numbered(number: usize) -> Context {
        Context(number << 1)
    }
}

/// What an exploration looked at, besides the subject.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reads {
    /// The shallowest call that it returned from or asked about. The top level is 0.
    pub(super) depth: u32,
    /// A rough count of the states in it. `u8::MAX` marks one that was costly.
    pub(super) effort: u8,
    /// It looked at a capture, or at whether the match is empty.
    pub(super) captures: bool,
    pub(super) passed_mark: bool,
    /// It passed `(*SKIP:name)`, which counts how often it is passed.
    pub(super) unrepeatable: bool,
}

impl Reads {
    pub(super) const NOTHING: Reads = Reads {
        depth: u32::MAX,
        effort: 0,
        captures: false,
        passed_mark: false,
        unrepeatable: false,
    };

    #[inline]
    pub(super) fn include(&mut self, other: Reads) {
        self.depth = self.depth.min(other.depth);
        self.effort = self.effort.saturating_add(other.effort);
        self.captures |= other.captures;
        self.passed_mark |= other.passed_mark;
        self.unrepeatable |= other.unrepeatable;
    }
}

/// Which table a state is in.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Kind {
    General,
    Particular,
}

/// What comes of a state.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Fate {
    Fails,
    /// It reaches the end of its atomic group or assertion: this instruction and position.
    Reaches(Pc, usize),
    /// It ends with backtracking into the verb at this instruction and position.
    Fires(Pc, usize),
    /// The state is a run that ends here, and fails for every end from this position on.
    FailsFrom(usize),
}

/// All that is known about a state.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub(super) fate: Fate,
    pub(super) reads: Reads,
    /// The last mark that it passed, if `reads` says that it passed one.
    pub(super) mark: MarkId,
}

/// What the memo's knowledge holds for. It is dropped when any of this changes.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) struct Validity {
    /// The address of the code.
    pub(super) code: usize,
    /// The floor and the end of the subject.
    pub(super) text: (usize, usize),
    /// Where `\G` holds, if the pattern asks.
    pub(super) origin: Option<usize>,
}

/// The memo of one call.
#[derive(Debug)]
pub(super) struct Memo {
    pub(super) validity: Validity,
    /// In the order in which they are given up: the particular states, the general ones, and the
    /// general ones whose keys are only flags, which are the cheapest to keep.
    tables: [StateTable; 3],
    /// For each instruction, whether each table has had any of its states.
    used: Vec<[bool; 2]>,
    /// The words of the key that is being looked up.
    pub(super) key: Vec<u64>,
    /// Where the run of a class ends, from the start of a block of the subject.
    pub(super) run_ends: Map<(ClassId, usize), usize>,
}

impl Memo {
    pub(super) fn new(validity: Validity, code: &Code) -> Memo {
        Memo {
            validity,
            tables: Default::default(),
            used: vec![[false; 2]; code.insts.len()],
            key: Vec::new(),
            run_ends: Map::default(),
        }
    }

    /// Whether it is worth making the key of a state at `pc`.
    #[inline]
    pub(super) fn may_know(&self, kind: Kind, pc: Pc) -> bool {
        self.used[pc.index()][kind as usize]
    }

    /// What is known of the state at `pc` and `at` with the current key.
    #[inline]
    pub(super) fn get(&mut self, kind: Kind, pc: Pc, at: usize) -> Option<Entry> {
        self.tables[self.table_of(kind)].get(pc, &self.key, at)
    }

    /// Records what came of the state at `pc` and `at` with the current key.
    #[inline]
    pub(super) fn insert(&mut self, kind: Kind, pc: Pc, at: usize, entry: Entry) {
        self.used[pc.index()][kind as usize] = true;
        self.tables[self.table_of(kind)].insert(pc, &self.key, at, entry);
    }

    #[inline]
    fn table_of(&self, kind: Kind) -> usize {
        match kind {
            Kind::Particular => 0,
            Kind::General => 1 + usize::from(self.key.iter().all(|&word| word < 2)),
        }
    }

    /// The name of the call at `pc` with the current key.
    pub(super) fn name_call(&mut self, pc: Pc) -> Context {
        self.tables[self.table_of(Kind::Particular)].name(pc, &self.key)
    }

    /// The accesses to hash maps since this was last asked.
    #[inline]
    pub(super) fn take_probes(&mut self) -> usize {
        self.tables.iter_mut().map(|table| std::mem::take(&mut table.probes)).sum()
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.tables.iter().map(StateTable::memory_usage).sum::<usize>() + map_bytes(&self.run_ends)
    }

    /// Forgets what is least likely to be needed again, until at most `bytes` are in use.
    pub(super) fn shrink_to(&mut self, bytes: usize) {
        for table in 0..self.tables.len() {
            if self.memory_usage() > bytes {
                self.tables[table].clear();
            }
        }
        if self.memory_usage() > bytes {
            self.run_ends = Map::default();
        }
    }
}
