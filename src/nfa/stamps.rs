//! A set of states that is emptied in constant time.

use super::StateId;

#[derive(Debug, Default)]
pub(super) struct Stamps {
    stamps: Vec<u32>,
    current: u32,
}

impl Stamps {
    /// Empties the set, and makes room for `states` states.
    #[inline]
    pub(super) fn reset(&mut self, states: usize) {
        if self.current == u32::MAX || self.stamps.len() != states {
            (self.stamps, self.current) = (vec![0; states], 0);
        }
        self.current += 1;
    }

    /// Adds `state`, and says whether it is new.
    #[inline]
    pub(super) fn insert(&mut self, state: StateId) -> bool {
        std::mem::replace(&mut self.stamps[state.index()], self.current) != self.current
    }

    pub(super) fn contains(&self, state: StateId) -> bool {
        self.stamps[state.index()] == self.current
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.stamps[..])
    }
}
