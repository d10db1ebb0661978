//! The NFA that the lazy DFA and the Pike VM both run.
//!
//! It consumes whole characters, and its epsilon edges form no cycle. The states fall into
//! *regions*: the pattern, each look-around and each atomic group. A *guard* asks whether a
//! region's end can be reached from one of its states at some position. Look-around is an edge that
//! a guard opens; an atomic group takes the preferred branch of each choice exactly where its guard
//! holds.

mod alphabet;
mod backward;
mod compile;
mod expand;
mod fold;
mod forward;
mod guards;
mod live;
mod overrun;
pub(crate) mod pike;
mod stamps;

use std::ops::{Index, Range};

use fixedbitset::FixedBitSet;

pub(crate) use alphabet::{Alphabet, Column};
pub(crate) use fold::{Neighbour, Sides};
pub(crate) use forward::{Acceptance, Effect, Rules, Stepper, Thread, TrailId};
pub(crate) use guards::{Answers, Context, GuardRun, GuardRunner};

use self::backward::Predecessors;
use crate::byte_set::ByteSet;
use crate::id::define_id;
use crate::ir::{Anchor, SetId, Side};
use crate::options::Newline;
use crate::subject::UNSET;
use crate::tuning::{Optimisation, Tuning};
use crate::unicode::CharSet;

define_id! {
    /// A state of an [`Nfa`].
    StateId
}
define_id! {
    /// A region of an [`Nfa`].
    RegionId
}
define_id! {
    /// A guard of an [`Nfa`].
    GuardId
}

impl StateId {
    /// The state that leads nowhere.
    const FAIL: StateId = StateId(0);
}

impl RegionId {
    /// The whole pattern.
    pub(crate) const MAIN: RegionId = RegionId(0);
}

impl GuardId {
    /// The guard whose entry is the start of the pattern.
    pub(crate) const MAIN: GuardId = GuardId(0);
}

/// A regular pattern as a graph.
#[derive(Debug)]
pub(crate) struct Nfa {
    states: Vec<State>,
    regions: Vec<Region>,
    guards: Vec<Guard>,
    sets: Vec<CharSet>,
    /// By state, its place in a bounded repeat. It ends with the last state that has one.
    countdowns: Vec<Option<Countdown>>,
    /// For each group, the bytes of which it needs one. It is empty unless a look-around captures.
    first_bytes: Vec<ByteSet>,
    predecessors: Predecessors,
    /// The states whose next step can depend on the character behind.
    before_tests: FixedBitSet,
    /// How many bytes before the start of a search the pattern can look at.
    reach: usize,
    /// How many times over guards may read a subject before any is considered for a table.
    free_passes: usize,
    steps_per_lookup: usize,
    utf: bool,
    newline: Newline,
    /// Whether some state tests `\G`, as the rule about starting inside a CRLF does too.
    pub(crate) has_search_start: bool,
    has_keep: bool,
    clears_groups: bool,
    /// Whether a match can consume nothing.
    pub(crate) is_nullable: bool,
    pub(crate) tuning: Tuning,
}

#[derive(Clone, Copy, Debug)]
enum State {
    Fail,
    Consume {
        chars: Chars,
        next: StateId,
    },
    /// Both ways are open, and `first` is preferred.
    Split {
        first: StateId,
        second: StateId,
    },
    /// A split inside an atomic group. Only a run of that very group may take both ways.
    Choice {
        guard: GuardId,
        first: StateId,
        second: StateId,
    },
    Test {
        test: Test,
        yes: StateId,
        no: StateId,
    },
    Effect {
        effect: Effect,
        next: StateId,
    },
    Begin {
        region: RegionId,
        next: StateId,
    },
    /// `kept` says that nothing was consumed since a `\K`, so that the match would be empty.
    End {
        region: RegionId,
        kept: bool,
        next: StateId,
    },
}

/// A state between the optional iterations of a bounded repeat.
///
/// From there a thread can do all that one with more iterations behind it can.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
struct Countdown {
    /// Tells one repeat from another.
    repeat: StateId,
    /// The optional iterations that are done.
    done: u32,
}

/// The characters that a state accepts.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
enum Chars {
    One(u32),
    Set(SetId),
}

#[derive(Clone, Copy, Debug)]
enum Test {
    /// The character on this side is one of these.
    Peek(Side, Chars),
    WordBoundary(SetId),
    Ask(Question),
}

/// A test that the two adjacent characters may not settle.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Question {
    Anchor(Anchor),
    Guard(GuardId),
}

/// Holds at the positions from which `entry` can reach the end of `region`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Guard {
    pub(crate) region: RegionId,
    pub(crate) entry: StateId,
}

/// A part of the graph that can be run by itself: the pattern, a look-around or an atomic group.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    /// A guard of a region behind asks whether it ends at the position, wherever it began.
    pub(crate) side: Side,
    /// One for the pattern or a look-around, and one for each choice of an atomic group.
    pub(crate) guards: Vec<GuardId>,
    /// Its [`State::End`] states.
    pub(crate) ends: Vec<StateId>,
    /// How deeply other regions are nested in it.
    height: u32,
    /// Its answers change from search to search, because it contains `\G`.
    unstable: bool,
    /// The most bytes that it can see on either side of a position, if those are few enough to scan.
    sight: Option<usize>,
    /// The capture slots that it sets.
    slots: Range<usize>,
    /// The entry of each branch of a look-behind, with the most characters that it covers.
    branches: Vec<(StateId, u32)>,
    /// Of the matches of a branch, the one that starts last gives the captures.
    prefers_short: bool,
    /// Where a look-behind captures from right to left: its copy in that order, which has one
    /// branch and no guard, and is run only for the captures.
    mirror: Option<RegionId>,
    /// The side from which its states consume characters: behind in a mirror, and only there.
    reads: Side,
}

impl State {
    /// The states that this one leads to, in order of preference.
    fn targets_mut(&mut self) -> impl Iterator<Item = &mut StateId> {
        let (first, second) = match self {
            State::Fail => (None, None),
            State::Consume { next, .. }
            | State::Effect { next, .. }
            | State::Begin { next, .. }
            | State::End { next, .. } => (Some(next), None),
            State::Split { first, second }
            | State::Choice { first, second, .. }
            | State::Test { yes: first, no: second, .. } => (Some(first), Some(second)),
        };
        first.into_iter().chain(second)
    }

    fn for_each_target(mut self, mut visit: impl FnMut(StateId)) {
        self.targets_mut().for_each(|target| visit(*target));
    }
}

impl Nfa {
    /// The deepest nesting of regions whose guards are run on demand, which recurses.
    const DEEPEST_ON_DEMAND: u32 = 12;

    /// Where the pattern begins.
    pub(crate) fn start(&self) -> StateId {
        self[GuardId::MAIN].entry
    }

    /// Whether it takes a run with captures to fill `slots` slots. `\K` moves even a span's start.
    #[inline]
    pub(crate) fn needs_captures(&self, slots: usize) -> bool {
        slots > 2 || self.has_keep
    }

    /// Whether the next step from `state` can depend on the character behind.
    #[inline]
    pub(crate) fn looks_behind(&self, state: StateId) -> bool {
        self.before_tests.contains(state.index()) || !self.tuning.allows(Optimisation::DropContext)
    }

    /// How many runs can be in progress at once, each asked for by the one before.
    pub(crate) fn levels(&self) -> usize {
        self[RegionId::MAIN].height.min(Self::DEEPEST_ON_DEMAND) as usize + 1
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let lists = |region: &Region| {
            (region.guards.capacity() + region.ends.capacity() + 2 * region.branches.capacity()) * 4
        };
        self.states.capacity() * size_of::<State>()
            + self.countdowns.capacity() * size_of::<Option<Countdown>>()
            + self.regions.capacity() * size_of::<Region>()
            + self.regions.iter().map(lists).sum::<usize>()
            + self.guards.capacity() * size_of::<Guard>()
            + self.sets.capacity() * size_of::<CharSet>()
            + self.sets.iter().map(CharSet::heap_size).sum::<usize>()
            + size_of_val(&*self.first_bytes)
            + self.predecessors.memory_usage()
            + self.before_tests.len() / 8
    }

    #[inline]
    fn accepts(&self, chars: Chars, neighbour: Neighbour) -> bool {
        neighbour.char().is_some_and(|c| match chars {
            Chars::One(only) => c == only,
            Chars::Set(set) => self.sets[set.index()].contains(c),
        })
    }

    /// The steps that [`Nfa::accepts`] takes, besides the one for its state.
    #[inline]
    fn steps_to_accept(&self, chars: Chars, neighbour: Neighbour) -> usize {
        if matches!(chars, Chars::Set(_)) && neighbour.char() > Some(0xFF) {
            self.steps_per_lookup
        } else {
            0
        }
    }

    #[inline]
    fn state(&self, id: StateId) -> State {
        self.states[id.index()]
    }
}

impl Index<RegionId> for Nfa {
    type Output = Region;

    fn index(&self, id: RegionId) -> &Region {
        &self.regions[id.index()]
    }
}

impl Index<GuardId> for Nfa {
    type Output = Guard;

    fn index(&self, id: GuardId) -> &Guard {
        &self.guards[id.index()]
    }
}

/// The end of a group that an [`Effect::Unset`] has settled, so that earlier effects leave it alone.
const CLEARED: usize = UNSET - 1;

/// A match that an automaton found.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Found {
    /// Where the attempt began. `\K` can move the start that is reported.
    pub(crate) began: usize,
    pub(crate) end: usize,
}

impl Found {
    /// As [`Found::fill_in`], and unsets the groups that `nfa` has cleared.
    #[inline]
    pub(crate) fn complete(self, nfa: &Nfa, slots: &mut [usize]) {
        if nfa.clears_groups {
            let groups = slots[2..].as_chunks_mut().0.iter_mut();
            groups.filter(|[_, end]| *end == CLEARED).for_each(|group| *group = [UNSET; 2]);
        }
        self.fill_in(slots);
    }

    /// Fills in group 0 of `slots`, whose start only `\K` can have set so far.
    #[inline]
    pub(crate) fn fill_in(self, slots: &mut [usize]) {
        if slots[0] == UNSET {
            slots[0] = self.began;
        }
        slots[1] = self.end;
    }
}
