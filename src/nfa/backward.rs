//! One backward step of the NFA: from the states that can reach a region's end from a position, to
//! those that can from one character earlier.
//!
//! It walks the same graph against its edges, so tests and guards mean what they mean forwards.
//! Preference plays no part.

use fixedbitset::FixedBitSet;

use super::{
    GuardId, Nfa, Question, RegionId, Sides, State, StateId, Stepper, Test, Thread, TrailId,
};
use crate::ir::Side;
use crate::limits::{Budget, Limit};

/// For each state, the states that lead to it.
#[derive(Debug, Default)]
pub(super) struct Predecessors {
    /// Those of state `s` are `sources[starts[s]..starts[s + 1]]`.
    starts: Vec<u32>,
    sources: Vec<StateId>,
}

impl Predecessors {
    pub(super) fn new(states: &[State], budget: &mut Budget<'_>) -> Result<Predecessors, Limit> {
        let mut starts = vec![0; states.len() + 1];
        for state in states {
            budget.charge(1)?;
            state.for_each_target(|target| starts[target.index()] += 1);
        }
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut sources = vec![StateId::FAIL; starts[states.len()] as usize];
        for (index, state) in states.iter().enumerate() {
            budget.charge(1)?;
            state.for_each_target(|target| {
                starts[target.index()] -= 1;
                sources[starts[target.index()] as usize] = StateId::new(index);
            });
        }
        Ok(Predecessors { starts, sources })
    }

    /// The states from which a test that may look behind is reached without consuming.
    pub(super) fn of_tests(
        &self,
        states: &[State],
        budget: &mut Budget<'_>,
    ) -> Result<FixedBitSet, Limit> {
        let may_look_behind = |state: &State| match state {
            State::Test { test: Test::Peek(side, _), .. } => *side == Side::Behind,
            other => matches!(other, State::Test { .. } | State::Choice { .. }),
        };
        let mut found = FixedBitSet::with_capacity(states.len());
        let mut pending: Vec<usize> =
            (0..states.len()).filter(|&at| may_look_behind(&states[at])).collect();
        while let Some(state) = pending.pop() {
            budget.charge(2)?;
            if !found.put(state) {
                let sources = self.of(StateId::new(state)).iter().map(|source| source.index());
                pending.extend(sources.filter(|&at| !matches!(states[at], State::Consume { .. })));
            }
        }
        Ok(found)
    }

    fn of(&self, state: StateId) -> &[StateId] {
        &self.sources[self.starts[state.index()] as usize..self.starts[state.index() + 1] as usize]
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.sources[..])
    }
}

impl Stepper {
    /// Steps `states` back over the character behind. The new threads are the states that consume
    /// it.
    pub(crate) fn backward(
        &mut self,
        nfa: &Nfa,
        region: RegionId,
        sides: Sides,
        states: impl Iterator<Item = StateId>,
        mut ask: impl FnMut(Question) -> Result<bool, Limit>,
    ) -> Result<(), Limit> {
        self.reset(nfa);
        states.for_each(|state| self.reach(state));
        while let Some((state, trail)) = self.stack.pop() {
            if matches!(nfa.state(state), State::Begin { region: begun, .. } if begun == region) {
                continue;
            }
            for &source in nfa.predecessors.of(state) {
                self.work += 1;
                let (test, yes, no) = match nfa.state(source) {
                    State::Consume { chars, .. } => {
                        self.work += nfa.steps_to_accept(chars, sides.behind);
                        if nfa.accepts(chars, sides.behind) {
                            self.threads.push(Thread { state: source, parent: 0, trail });
                        }
                        continue;
                    }
                    State::Test { test, yes, no } => (test, yes, no),
                    State::Choice { guard, first, second } if nfa[guard].region != region => {
                        (Test::Ask(Question::Guard(guard)), first, second)
                    }
                    _ => {
                        self.reach(source);
                        continue;
                    }
                };
                let holds = sides.settle(nfa, test).or_else(&mut ask)?;
                if state == if holds { yes } else { no } {
                    self.reach(source);
                }
            }
        }
        self.work += nfa[region].guards.len() / 4;
        Ok(())
    }

    /// The guards of `region` that hold where the last backward step began.
    pub(crate) fn guards_reached<'a>(
        &'a self,
        nfa: &'a Nfa,
        region: RegionId,
    ) -> impl Iterator<Item = GuardId> + 'a {
        nfa[region].guards.iter().copied().filter(|&guard| self.visited.contains(nfa[guard].entry))
    }

    fn reach(&mut self, state: StateId) {
        if self.visited.insert(state) {
            self.stack.push((state, TrailId::NONE));
        }
    }
}
