//! The transitions built so far, within a fixed capacity.

use super::interner::Interner;
use super::state::{Flags, Header, Mode, when};
use crate::limits::Budget;
use crate::nfa::{Column, Question, StateId};
use crate::prefilter::ByteFinder;

/// A state, as the offset in bytes of its row, so that the search loop has nothing to multiply.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) struct Row(u32);

/// A transition. The flags lie beside the target, so the search loop has no bits to mask off.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// The target; under [`Flags::ASK`], the index of a fork.
    pub(super) next: Row,
    pub(super) flags: Flags,
}

impl Entry {
    const UNKNOWN: Entry = Entry { next: Row(0), flags: Flags::UNKNOWN };
}

/// A node of a transition's decision tree.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fork {
    pub(super) question: Question,
    /// For no, and for yes.
    pub(super) branches: [Entry; 2],
}

/// The scan for the bytes that leave one state.
#[derive(Debug)]
pub(super) struct Accelerator {
    pub(super) exits: ByteFinder,
    /// The bytes that it has saved, less what it has cost.
    pub(super) credit: i32,
}

/// What becomes of a table's lists when it is emptied.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Lists {
    /// A log refers to them. They do not count towards the capacity meanwhile.
    Keep,
    Drop,
}

impl Lists {
    pub(super) fn during(run: Mode) -> Lists {
        if run.intersects(Mode::TAGGED) { Lists::Keep } else { Lists::Drop }
    }
}

/// The states of one level, and their transitions.
///
/// The header column of a row holds the offset of the state's key. Its flags say whether the state
/// is a start state, and under `LOOP` that the state has been examined for acceleration.
#[derive(Debug, Default)]
pub(super) struct Transitions {
    entries: Vec<Entry>,
    forks: Vec<Fork>,
    /// What payloads refer to: capture actions, and lists of guards.
    pub(super) lists: Interner,
    pub(super) accelerators: Vec<Accelerator>,
    keys: Interner,
    /// For each kind of run, a row that leads from the character last read to its first state.
    starts: Vec<Option<Row>>,
    width: usize,
    capacity: usize,
    /// The bytes of text read since the table was last emptied.
    pub(super) scanned: usize,
    /// How often in a row it filled up with states that were hardly used.
    wasted_fills: u32,
    /// The steps that went into building transitions.
    pub(super) work: u64,
    /// It gives up when that passes this, if it is to give up at all.
    pub(super) most_work: Option<u64>,
    /// A run has ended as if it were dead, since the table would not build a transition.
    pub(super) gave_up: bool,
}

impl Transitions {
    /// A state pays for itself once it has been used for about this many bytes.
    const USEFUL_BYTES_PER_STATE: usize = 8;

    pub(super) fn new(width: usize, capacity: usize) -> Transitions {
        // A vector can hold twice what is in use, and every offset has to fit in a payload.
        Transitions {
            width,
            capacity: (capacity / 2).min(Flags::MOST_PAYLOAD * 2),
            ..Transitions::default()
        }
    }

    #[inline]
    pub(super) fn entry(&self, row: Row, column: Column) -> Entry {
        self.entries[row.0 as usize / size_of::<Entry>() + column.index()]
    }

    /// The same, without a check of the bounds.
    ///
    /// # Safety
    ///
    /// `row` was made by this table since it was last emptied, and `column` is of its alphabet.
    #[inline(always)]
    #[allow(unsafe_code)]
    pub(super) unsafe fn entry_unchecked(&self, row: Row, column: Column) -> Entry {
        debug_assert!(column.index() < self.width && row.0 < self.next_row().0);
        // The column is added first, since only the row has to wait for the previous transition.
        // SAFETY: each row has `width` entries, and the caller vouches for both indexes.
        unsafe { *self.entries.as_ptr().add(column.index()).byte_add(row.0 as usize) }
    }

    /// The fork that `entry` leads to, under [`Flags::ASK`].
    #[inline]
    pub(super) fn fork(&self, entry: Entry) -> &Fork {
        &self.forks[entry.next.0 as usize]
    }

    pub(super) fn entry_mut(&mut self, row: Row, column: Column) -> &mut Entry {
        &mut self.entries[row.0 as usize / size_of::<Entry>() + column.index()]
    }

    #[inline]
    pub(super) fn is_start(&self, row: Row) -> bool {
        self.entry(row, Column::HEADER).flags.intersects(Flags::START)
    }

    #[inline]
    pub(super) fn key(&self, row: Row) -> &[u32] {
        self.keys.get(self.entry(row, Column::HEADER).next.0)
    }

    #[inline]
    pub(super) fn threads(&self, row: Row) -> impl ExactSizeIterator<Item = StateId> + '_ {
        Header::read(self.key(row)).1
    }

    /// The state with this key, which is added if it is new.
    pub(super) fn state(&mut self, key: &[u32]) -> Row {
        let fresh = self.next_row();
        let (offset, row) = self.keys.intern(key, fresh.0);
        if row == fresh.0 {
            self.add_row();
            let (header, threads) = Header::read(key);
            let flags =
                when(threads.len() == 0 && header.mode.intersects(Mode::SEEDING), Flags::START);
            *self.entry_mut(fresh, Column::HEADER) = Entry { next: Row(offset), flags };
        }
        Row(row)
    }

    #[inline(always)]
    pub(super) fn start(&self, run: usize, column: Column) -> Option<Row> {
        let entry = self.entry((*self.starts.get(run)?)?, column);
        (!entry.flags.intersects(Flags::UNKNOWN)).then_some(entry.next)
    }

    pub(super) fn set_start(&mut self, run: usize, column: Column, next: Row) {
        if self.starts.len() <= run {
            self.starts.resize(run + 1, None);
        }
        let row = self.starts[run].unwrap_or_else(|| self.add_row());
        self.starts[run] = Some(row);
        *self.entry_mut(row, column) = Entry { next, flags: Flags::empty() };
    }

    /// Stores `leaf` as the transition for `column` when the questions get these `answers`.
    pub(super) fn set(
        &mut self,
        row: Row,
        column: Column,
        answers: &[(Question, bool)],
        leaf: Entry,
    ) {
        let mut place = None;
        for &(question, answer) in answers {
            let fresh = Entry { next: Row(self.forks.len() as u32), flags: Flags::ASK };
            let entry = self.place(row, column, place);
            if entry.flags.intersects(Flags::UNKNOWN) {
                *entry = fresh;
            }
            let fork = entry.next.0 as usize;
            if fork == self.forks.len() {
                self.forks.push(Fork { question, branches: [Entry::UNKNOWN; 2] });
            }
            place = Some((fork, answer));
        }
        *self.place(row, column, place) = leaf;
    }

    fn place(&mut self, row: Row, column: Column, branch: Option<(usize, bool)>) -> &mut Entry {
        match branch {
            Some((fork, answer)) => &mut self.forks[fork].branches[usize::from(answer)],
            None => self.entry_mut(row, column),
        }
    }

    fn next_row(&self) -> Row {
        Row(size_of_val(&self.entries[..]) as u32)
    }

    fn add_row(&mut self) -> Row {
        let row = self.next_row();
        self.entries.resize(self.entries.len() + self.width, Entry::UNKNOWN);
        row
    }

    /// Empties the table if it is full, and says so. Every [`Row`] from before is then invalid.
    pub(super) fn empty_if_full(&mut self, lists: Lists) -> bool {
        let size = size_of_val(&self.entries[..])
            + size_of_val(&self.forks[..])
            + size_of_val(&self.accelerators[..])
            + self.keys.size()
            + if lists == Lists::Keep { 0 } else { self.lists.size() };
        if size <= self.capacity {
            return false;
        }
        let wasted = self.scanned < self.keys.count() * Self::USEFUL_BYTES_PER_STATE;
        (self.wasted_fills, self.scanned) = (if wasted { self.wasted_fills + 1 } else { 0 }, 0);
        self.entries.clear();
        self.forks.clear();
        self.accelerators.clear();
        self.keys.clear();
        self.starts.clear();
        if lists == Lists::Drop {
            self.lists.clear();
        }
        true
    }

    /// Whether the table keeps filling up in vain.
    pub(super) fn thrashes(&self) -> bool {
        self.wasted_fills > 1
    }

    /// Whether a run in `mode` has to give up, and not build another transition.
    pub(super) fn refuses_to_build(&mut self, mode: Mode, budget: &Budget<'_>) -> bool {
        let most_lists = (budget.memory_left() / 4).min(Flags::MOST_PAYLOAD * 2);
        // The log keeps the actions of captures from being dropped.
        let overflows = mode.contains(Mode::TAGGED)
            && self.has_too_many_lists()
            && self.lists.size() > most_lists;
        let is_futile = self.most_work.is_some_and(|most| self.work > most || self.thrashes());
        self.gave_up = overflows || is_futile && !mode.contains(Mode::BACKWARD);
        self.gave_up
    }

    /// Frees a table that has proved useless, or that holds more than its capacity.
    pub(super) fn trim(&mut self) {
        if self.thrashes() || self.has_too_many_lists() {
            let Transitions { width, capacity, work, .. } = *self;
            *self = Transitions { width, capacity, work, ..Transitions::default() };
        }
    }

    /// Whether a search with captures left more lists than the table should hold.
    #[inline]
    pub(super) fn has_too_many_lists(&self) -> bool {
        self.lists.size() > self.capacity
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.entries.capacity() * size_of::<Entry>()
            + self.forks.capacity() * size_of::<Fork>()
            + self.accelerators.capacity() * size_of::<Accelerator>()
            + self.starts.capacity() * size_of::<Option<Row>>()
            + self.keys.memory_usage()
            + self.lists.memory_usage()
    }
}
