//! The matches of one round, kept until the caller has taken them.

use std::ops::Range;

use crate::ir::MarkId;
use crate::subject::UNSET;

/// What is asked about the matches of a text.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Wanted {
    Spans,
    Groups,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Hits {
    entries: Vec<(usize, Option<MarkId>, Range<usize>)>,
    slots: Vec<usize>,
}

/// A match of a rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit<'a> {
    pub(crate) rule: usize,
    pub(crate) mark: Option<MarkId>,
    /// Offsets in the whole text.
    pub(crate) slots: &'a [usize],
}

impl Hits {
    /// Adds a match whose `slots` count from `offset`.
    pub(super) fn push(
        &mut self,
        rule: usize,
        mark: Option<MarkId>,
        slots: &[usize],
        offset: usize,
    ) {
        let first = self.slots.len();
        self.slots.extend(slots.iter().map(|&at| if at == UNSET { at } else { offset + at }));
        self.entries.push((rule, mark, first..self.slots.len()));
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn slot_count(&self) -> usize {
        self.slots.len()
    }

    pub(super) fn get(&self, index: usize) -> Hit<'_> {
        let (rule, mark, slots) = self.entries[index].clone();
        Hit { rule, mark, slots: &self.slots[slots] }
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = Hit<'_>> {
        (0..self.len()).map(|index| self.get(index))
    }

    pub(super) fn clear(&mut self) {
        self.entries.clear();
        self.slots.clear();
    }
}
