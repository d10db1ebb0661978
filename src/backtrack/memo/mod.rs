//! What is known about the states that a call has already explored.
//!
//! A state is an instruction, a position and a *key*: whatever else the rest of the match can see.
//! Most failures never look at a capture or return from a call, so the machine tracks what each
//! exploration [`Reads`]. One that read neither goes in the *general* table, under a key without
//! them, and then serves every start and every depth of recursion. The rest go in the *particular*
//! table, under the full key. A table that outgrows its room is emptied, which only loses time.

mod live;

use std::collections::HashMap;

use foldhash::fast::RandomState;

pub(super) use live::{Liveness, Seen};

use super::code::{ClassId, Pc};
use crate::ir::MarkId;

/// A key with its instruction, as one number. Those below `FIRST_CONTEXT` are bare instructions.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub(super) struct Context(pub(super) usize);

const FIRST_CONTEXT: usize = 1 << 31;
/// Positions in a page.
const PAGE: usize = 64;

/// What an exploration looked at, besides the subject.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reads {
    /// The shallowest call that it returned from or asked about. The top level is 0.
    pub(super) depth: u32,
    /// A rough measure of its size.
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

/// The states of one context at neighbouring positions.
#[derive(Debug)]
struct Page {
    /// The plain failures, which need no more than a bit.
    failed: u64,
    /// The states that have an entry of their own.
    detailed: u64,
    /// What any of the plain failures read.
    reads: Reads,
}

#[derive(Debug, Default)]
struct Table {
    contexts: HashMap<(Context, u64), Context, RandomState>,
    pages: HashMap<(Context, usize), Page, RandomState>,
    details: HashMap<(Context, usize), Entry, RandomState>,
    /// For each instruction, whether the table has any of its states.
    used: Vec<bool>,
}

impl Table {
    fn memory_usage(&self) -> usize {
        heap_bytes(&self.contexts) + heap_bytes(&self.pages) + heap_bytes(&self.details)
    }

    fn clear(&mut self) {
        self.contexts = HashMap::default();
        self.pages = HashMap::default();
        self.details = HashMap::default();
    }
}

fn heap_bytes<K, V>(map: &HashMap<K, V, RandomState>) -> usize {
    map.capacity() * (size_of::<(K, V)>() + 1) * 8 / 7
}

/// What the memo's knowledge holds for. It is dropped when any of this changes.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) struct Validity {
    pub(super) code: usize,
    pub(super) text: (usize, usize),
    /// Where `\G` holds, if the pattern asks.
    pub(super) origin: Option<usize>,
}

/// The memo of one call.
#[derive(Debug)]
pub(super) struct Memo {
    pub(super) validity: Validity,
    tables: [Table; 2],
    contexts_made: usize,
    /// Where the run of a class ends, from the start of a block of the subject.
    pub(super) run_ends: HashMap<(ClassId, usize), usize, RandomState>,
    /// The words of the key that is being looked up.
    pub(super) key: Vec<u64>,
}

impl Memo {
    pub(super) fn new(validity: Validity, inst_count: usize) -> Memo {
        let table = || Table { used: vec![false; inst_count], ..Table::default() };
        Memo {
            validity,
            tables: [table(), table()],
            contexts_made: 0,
            run_ends: HashMap::default(),
            key: Vec::new(),
        }
    }

    /// Whether it is worth making the key of a state at `pc`.
    pub(super) fn may_know(&self, kind: Kind, pc: Pc) -> bool {
        self.tables[kind as usize].used[pc.index()]
    }

    /// What is known of the state at `pc` and `at` with the current key.
    pub(super) fn get(&self, kind: Kind, pc: Pc, at: usize) -> Option<Entry> {
        let table = &self.tables[kind as usize];
        let extend = |context, &word| table.contexts.get(&(context, word)).copied();
        let context = self.key.iter().try_fold(Context(pc.index()), extend)?;
        let page = table.pages.get(&(context, at / PAGE))?;
        let bit = 1 << (at % PAGE);
        if page.failed & bit != 0 {
            return Some(Entry { fate: Fate::Fails, reads: page.reads, mark: MarkId(0) });
        }
        (page.detailed & bit != 0).then(|| table.details[&(context, at)])
    }

    /// Records what came of the state at `pc` and `at` with the current key.
    pub(super) fn insert(&mut self, kind: Kind, pc: Pc, at: usize, entry: Entry) {
        let context = self.context(kind, pc);
        let table = &mut self.tables[kind as usize];
        table.used[pc.index()] = true;
        let blank = Page { failed: 0, detailed: 0, reads: Reads::NOTHING };
        let page = table.pages.entry((context, at / PAGE)).or_insert(blank);
        let bit = 1 << (at % PAGE);
        if entry.fate == Fate::Fails && !entry.reads.passed_mark {
            page.failed |= bit;
            page.reads.include(entry.reads);
        } else {
            page.detailed |= bit;
            table.details.insert((context, at), entry);
        }
    }

    /// The name of `pc` with the current key. No name is used again, even after a table is emptied.
    pub(super) fn context(&mut self, kind: Kind, pc: Pc) -> Context {
        let contexts = &mut self.tables[kind as usize].contexts;
        self.key.iter().fold(Context(pc.index()), |context, &word| {
            *contexts.entry((context, word)).or_insert_with(|| {
                self.contexts_made += 1;
                Context(FIRST_CONTEXT + self.contexts_made)
            })
        })
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.tables.iter().map(Table::memory_usage).sum::<usize>() + heap_bytes(&self.run_ends)
    }

    /// Forgets what is least likely to be needed again, until at most `bytes` are in use.
    pub(super) fn shrink_to(&mut self, bytes: usize) {
        for kind in [Kind::Particular, Kind::General] {
            if self.memory_usage() > bytes {
                self.tables[kind as usize].clear();
            }
        }
        if self.memory_usage() > bytes {
            self.run_ends = HashMap::default();
        }
    }
}
