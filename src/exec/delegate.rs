//! Runs the regular pieces of the backtracker's pattern on the DFA.
//!
//! An assertion is a guard, whose answers are shared between all positions. Any other piece is read
//! afresh each time, which is quadratic where the memo is not. So it may read the subject only a few
//! times over, and after that the backtracker runs it inline.

use super::automaton;
use super::engines::{Builder, Engines};
use crate::backtrack::{self, PieceId, Role};
use crate::goal::{Attempt, Goal, Outcome};
use crate::limits::{Budget, Limit, Stage};
use crate::plan::delegate_steps;
use crate::subject::{Query, Subject, UNSET};

/// The scratch space of the pieces of one pattern.
#[derive(Debug, Default)]
pub(super) struct Cache {
    pieces: Vec<PieceCache>,
    slots: Vec<usize>,
}

#[derive(Debug, Default)]
struct PieceCache {
    automaton: automaton::Cache,
    /// Its steps on this subject. They are `u64::MAX` once the DFA has given up.
    steps: u64,
}

impl Cache {
    /// Forgets the subject, and returns the memory that was reserved for it.
    #[inline]
    pub(super) fn forget(&mut self) -> usize {
        let forget = |piece: &mut PieceCache| {
            piece.steps = 0;
            piece.automaton.begin(0, 0)
        };
        self.pieces.iter_mut().map(forget).sum()
    }

    pub(super) fn trim(&mut self) {
        self.pieces.iter_mut().for_each(|piece| piece.automaton.trim());
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.pieces.capacity() * size_of::<PieceCache>()
            + self.pieces.iter().map(|piece| piece.automaton.memory_usage()).sum::<usize>()
            + self.slots.capacity() * size_of::<usize>()
    }
}

/// The automata's service to one search of the backtracker.
pub(super) struct Delegate<'a, 'h> {
    pub(super) engines: &'a Engines,
    pub(super) builder: Builder<'a, 'h>,
    pub(super) cache: &'a mut Cache,
    pub(super) subject: &'a Subject<'h>,
}

impl<'h> backtrack::Delegate<'h> for Delegate<'_, 'h> {
    fn run(
        &mut self,
        id: PieceId,
        at: usize,
        budget: &mut Budget<'h>,
    ) -> Result<Attempt<Option<&[usize]>>, Limit> {
        let Delegate { engines, builder, cache: Cache { pieces, slots }, subject } = self;
        let piece = engines.strategy.pieces().map(|pieces| &pieces.delegates[id.index()]);
        pieces.resize_with(engines.delegate_count(), PieceCache::default);
        let (cache, len) = (&mut pieces[id.index()], subject.end() - subject.floor);
        let Some(piece) = piece.filter(|piece| cache.steps < delegate_steps(piece.role, len))
        else {
            return Ok(Attempt::GaveUp);
        };
        let Some(automaton) = engines.delegate(id, builder)? else { return Ok(Attempt::GaveUp) };
        slots.resize(piece.slots.end.max(2), UNSET);
        slots[1] = at;
        let goal = &mut if piece.role == Role::Assertion { Goal::Any } else { Goal::First(slots) };
        let (query, spent) =
            (Query { start: at, last_start: at, ..Query::default() }, budget.spent());
        let outcome = budget.within(Stage::Delegate, |budget| {
            budget.charge(4)?;
            let mut run =
                automaton.run(&mut cache.automaton, (subject, subject.floor), &query, budget);
            match run.on_dfa(goal, None, Some(u64::MAX))? {
                // The log of its captures outgrew the memory, as the backtracker's frames would.
                Attempt::GaveUp if !piece.slots.is_empty() => run.on_pike(goal).map(Attempt::Done),
                attempt => Ok(attempt),
            }
        })?;
        cache.steps += budget.spent() - spent;
        if outcome == Attempt::GaveUp {
            cache.steps = u64::MAX;
        }
        Ok(outcome.map(|outcome| matches!(outcome, Outcome::Match { .. }).then_some(&slots[..])))
    }
}
