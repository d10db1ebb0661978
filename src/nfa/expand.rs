//! Spells out what depends on the path to a state, so that no engine has to know it.
//!
//! PCRE accepts an iteration that matches nothing, and then leaves the loop. What follows a state
//! thus depends on how many enclosing iterations began at this position. Each state is copied for
//! each count with which it can be reached. No path then goes round a loop without consuming, which
//! leaves the epsilon edges acyclic. The groups that conditions test are spelled out in the same
//! way.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::{Countdown, Effect, Guard, GuardId, Nfa, RegionId, State, StateId};
use crate::analysis::GroupMask;
use crate::limits::{Budget, Limit};

/// A state as the compiler first writes it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Draft {
    State(State),
    Goto(StateId),
    /// Labels the state that it goes to.
    Counted(Countdown, StateId),
    /// A split inside an atomic group. Each copy gets a guard of its own.
    Choice {
        region: RegionId,
        first: StateId,
        second: StateId,
    },
    /// The start of an iteration that can match nothing.
    BeginIteration(StateId),
    /// The end of one.
    EndIteration {
        again: StateId,
        exit: StateId,
    },
    /// The end of a group that a condition tests.
    SetGroup(GroupMask, StateId),
    /// A condition on whether any of `groups` is set.
    IfSet {
        groups: GroupMask,
        yes: StateId,
        no: StateId,
    },
}

/// What matters of the path to a state. Consuming a character resets all but `groups`.
#[derive(Clone, Copy, Default, Eq, Hash, PartialEq)]
struct History {
    iterations_begun: u32,
    /// A `\K` was passed.
    kept: bool,
    /// The tested groups that are set.
    groups: GroupMask,
}

impl History {
    fn after_consuming(self) -> History {
        History { groups: self.groups, ..History::default() }
    }
}

struct Expander<'a> {
    drafts: &'a [Draft],
    nfa: Nfa,
    /// The copy of each draft that has no history, which most have alone.
    plain: Vec<Option<StateId>>,
    copies: HashMap<(StateId, History), StateId>,
    /// Copies whose targets are still drafts.
    unlinked: Vec<(StateId, History)>,
}

/// Fills in the states of `nfa`, whose regions and guards so far refer to `drafts`.
pub(super) fn expand(
    mut nfa: Nfa,
    drafts: &[Draft],
    budget: &mut Budget<'_>,
) -> Result<Nfa, Limit> {
    nfa.states.push(State::Fail);
    let plain = vec![None; drafts.len()];
    let mut expander =
        Expander { drafts, nfa, plain, copies: HashMap::default(), unlinked: Vec::new() };
    for index in 0..expander.nfa.guards.len() {
        let entry = expander.nfa.guards[index].entry;
        expander.nfa.guards[index].entry = expander.copy(entry, History::default());
    }
    for index in 0..expander.nfa.regions.len() {
        let mut branches = std::mem::take(&mut expander.nfa.regions[index].branches);
        for (entry, _) in &mut branches {
            *entry = expander.copy(*entry, History::default());
        }
        expander.nfa.regions[index].branches = branches;
    }
    while let Some((state, history)) = expander.unlinked.pop() {
        budget.charge(8)?;
        expander.link(state, history);
    }
    expander.nfa.states.shrink_to_fit();
    Ok(expander.nfa)
}

impl Expander<'_> {
    /// The state for `draft` when it is reached with `history`.
    fn copy(&mut self, mut draft: StateId, mut history: History) -> StateId {
        let mut skipped = SmallVec::<[_; 8]>::new();
        let copy = loop {
            if let Some(copy) = self.known(draft, history) {
                break copy;
            }
            skipped.push((draft, history));
            draft = match self.drafts[draft.index()] {
                Draft::Goto(next) | Draft::Counted(_, next) => next,
                Draft::BeginIteration(body) => {
                    history.iterations_begun += 1;
                    body
                }
                Draft::EndIteration { again, .. } if history.iterations_begun == 0 => again,
                Draft::EndIteration { exit, .. } => {
                    history.iterations_begun -= 1;
                    exit
                }
                Draft::SetGroup(group, next) => {
                    history.groups = history.groups.with(group);
                    next
                }
                Draft::IfSet { groups, yes, .. } if history.groups.meets(groups) => yes,
                Draft::IfSet { no, .. } => no,
                Draft::State(State::Fail) => break StateId::FAIL,
                Draft::State(State::Consume { .. }) if history != history.after_consuming() => {
                    history = history.after_consuming();
                    draft
                }
                Draft::State(state) => break self.add(state, history),
                Draft::Choice { region, first, second } => {
                    let guard = self.nfa.add_guard(Guard { region, entry: StateId::FAIL });
                    break self.add(State::Choice { guard, first, second }, history);
                }
            };
        };
        skipped.into_iter().for_each(|(draft, history)| self.remember(draft, history, copy));
        copy
    }

    fn remember(&mut self, draft: StateId, history: History, copy: StateId) {
        if history != History::default() {
            self.copies.insert((draft, history), copy);
            return;
        }
        self.plain[draft.index()] = Some(copy);
        if let Draft::Counted(countdown, _) = self.drafts[draft.index()] {
            let countdowns = &mut self.nfa.countdowns;
            countdowns.resize(countdowns.len().max(copy.index() + 1), None);
            countdowns[copy.index()] = Some(countdown);
        }
    }

    fn known(&self, draft: StateId, history: History) -> Option<StateId> {
        if history == History::default() {
            self.plain[draft.index()]
        } else {
            self.copies.get(&(draft, history)).copied()
        }
    }

    fn add(&mut self, state: State, history: History) -> StateId {
        let id = StateId::new(self.nfa.states.len());
        self.nfa.states.push(state);
        self.unlinked.push((id, history));
        id
    }

    fn link(&mut self, id: StateId, mut history: History) {
        let mut state = self.nfa.state(id);
        history.kept |= matches!(state, State::Effect { effect: Effect::KEEP, .. });
        for target in state.targets_mut() {
            *target = self.copy(*target, history);
        }
        match &mut state {
            State::Choice { guard, first, .. } => self.nfa.guards[guard.index()].entry = *first,
            State::End { region, kept, .. } => {
                *kept = history.kept;
                self.nfa.regions[region.index()].ends.push(id);
            }
            _ => {}
        }
        self.nfa.states[id.index()] = state;
    }
}

impl Nfa {
    pub(super) fn add_guard(&mut self, guard: Guard) -> GuardId {
        let id = GuardId::new(self.guards.len());
        self.guards.push(guard);
        self.regions[guard.region.index()].guards.push(id);
        id
    }
}
