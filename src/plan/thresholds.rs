//! Every number at which one engine makes way for another, with its reason.
//!
//! Steps are the backtracker's, of a few nanoseconds each. Under eager tuning the numbers are tiny,
//! so that tests pass through every rung on short subjects.

use super::rung::Patience;
use crate::analysis::Start;
use crate::backtrack::{Allowance, Role};
use crate::dfa::Persistence;
use crate::limits::Limits;
use crate::tuning::Tuning;

/// Up to this length, reading a subject once more is cheaper than any setting up.
pub(crate) const SHORT_SUBJECT: usize = 1024;

/// The longest subject that is tested for the bytes that a match needs. On a longer one a vector scan
/// is quicker, if there is one, and so is an anchored search.
#[inline(always)]
pub(crate) fn longest_presence_test(start: Start, has_scan: bool) -> usize {
    if has_scan || start.is_anchored() { 128 } else { 512 }
}

/// With this many copies of a part, a search from every start can need more DFA states than the
/// text has characters: `a.{20}b+` has a million.
pub(super) const SOME_COPIES: u32 = 10;
/// With this many, even one pass through the copies builds states that are quadratic in size.
pub(super) const MANY_COPIES: u32 = 100;

/// Whether copies are so much of a pattern that even building its NFA is worth avoiding. The
/// backtracker is slow at each start of one that has many nodes besides.
pub(super) fn is_mostly_copies(Size { nodes, copies, .. }: Size, tuning: Tuning) -> bool {
    if tuning.eager { copies > 2 } else { copies > 256 && copies > 4 * nodes }
}

/// The most pieces of one pattern that get automata. They share its limits equally.
pub(super) const MOST_DELEGATES: usize = 8;
/// The largest body of a loop that is run again in place of keeping its frames, in NFA states.
pub(super) const MOST_RERUN_STATES: u32 = 48;
/// The most NFA states for tracking tested groups. Such a pattern keeps the backtracker's budget,
/// so even the Pike VM has to fit in that.
pub(super) const MOST_TRACKING_STATES: u32 = 1024;
/// The most classes of characters in a DFA. A row has to stay small beside its cache.
pub(super) const MOST_CLASSES: usize = 1 << 14;

/// A stream whose tests look further than this is not worth a window of its own.
pub(super) const MOST_STREAM_CONTEXT: u32 = 1 << 16;

/// The steps after which an eager backtracker gives up: enough to get under way.
const EAGER_STEPS: u64 = 6;
/// An engine that may well come to nothing gets one part in so many of the steps that are left.
const SHARE_OF_A_GAMBLE: u64 = 3;
/// A stack of more frames than this has left the processor's cache, and is worth avoiding.
const DEEP_STACK: usize = 1 << 15;

/// The fewest literals that are hashed as a list. Below this the prefilter's vector scans are
/// quicker, and the DFA's states stay small.
pub(super) fn fewest_listed(tuning: Tuning) -> usize {
    if tuning.eager { 3 } else { 1000 }
}

/// The most states of an NFA.
pub(super) fn most_states(limits: &Limits) -> u32 {
    /// A state, its draft, its edges in reverse and its share of the scratch space.
    const BYTES_PER_STATE: usize = 64;
    let by_size = (limits.compiled_size / BYTES_PER_STATE) as u64;
    // The offsets in a DFA's table leave room for this many.
    by_size.min(limits.compile_work / STEPS_PER_STATE).min(1 << 21) as u32
}

/// What it costs to build one state of an NFA.
const STEPS_PER_STATE: u64 = 16;

/// How large a pattern is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Size {
    pub(super) nodes: u32,
    /// A bound on the states of its NFA.
    pub(super) states: u32,
    /// The most copies that the NFA has of one part.
    pub(super) copies: u32,
}

/// The steps of a pattern's cold start: about what it costs to choose a strategy, and to build the
/// automata and their first states. That is a constant for each pattern, so no bound is the worse
/// for it.
pub(super) fn cold_start_steps(size: Size, tuning: Tuning) -> u32 {
    /// Beyond this the backtracker is so slow at each start that it loses at once.
    const MOST_NODES: u32 = 600;
    if tuning.eager { EAGER_STEPS as u32 } else { 8_000 + 50 * size.nodes.min(MOST_NODES) }
}

/// What the cold start is charged for a search that took `steps` over `len` bytes. Beside a strategy
/// it also has more to set up, and no vector scan.
#[inline]
pub(crate) fn cold_cost(steps: u64, len: usize, tuning: Tuning) -> u32 {
    // One long subject foretells more.
    let overhead = tuning.threshold(16 + if len <= SHORT_SUBJECT { len / 4 } else { len }) as u64;
    steps.saturating_add(overhead).min(u32::MAX.into()) as u32
}

/// What a search of `len` bytes may take of the cold start, which has so many steps `left`.
#[inline]
pub(crate) fn cold_allowance(
    left: u32,
    len: usize,
    steps_left: u64,
    tuning: Tuning,
) -> Option<Allowance> {
    let steps = u64::from(left).min(steps_left / SHARE_OF_A_GAMBLE);
    (cold_cost(0, len, tuning) < left).then_some(Allowance {
        steps,
        per_attempt: 0,
        least_attempts: 0,
        frames: DEEP_STACK,
    })
}

/// The steps that the automata may take over one piece, on a subject of `len` bytes. A few passes
/// with captures are linear. An assertion has tables that keep it so.
pub(crate) fn delegate_steps(role: Role, len: usize) -> u64 {
    if role == Role::Assertion { u64::MAX } else { 20_000 + 8 * len as u64 }
}

/// The bytes of UTF-8 that a first search checks, where it may do with checking only some.
pub(crate) fn first_utf8_window(tuning: Tuning) -> usize {
    if tuning.eager { 160 } else { 2048 }
}

/// What is known of a call, and of the calls before it, when the backtracker is about to run.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Record {
    /// The bytes of the subject.
    len: u64,
    /// What all calls so far have earned the DFA: half a step for each byte, and as many steps as
    /// the backtracker took in its place.
    credit: u64,
    /// The steps and the attempts on the current rung.
    steps: u64,
    attempts: u64,
    /// The steps of an average attempt on the rung before.
    rival: u64,
    /// What [`Patience::Linear`] has overspent, in this call and earlier ones.
    debt: u64,
}

impl Record {
    /// The backtracker takes the time of about three DFA steps for each of its own, and the Pike VM
    /// takes at least as many steps as this.
    const LINEAR_STEPS_PER_BYTE: u64 = 12;
    /// Steps that came to nothing are owed this many times over, which keeps them a small share.
    const PENALTY: u64 = 16;

    #[inline]
    pub(crate) fn begin(&mut self, len: usize) {
        (self.len, self.steps, self.attempts) = (len as u64, 0, 0);
        self.credit += self.len / 2;
    }

    pub(crate) fn add(&mut self, steps: u64, attempts: u64) {
        (self.steps, self.attempts) = (self.steps + steps, self.attempts + attempts);
        self.credit += steps;
    }

    /// Moves on from a rung that gave up with this `patience`.
    pub(crate) fn give_up(&mut self, patience: Patience) {
        if patience == Patience::Linear {
            self.debt = self.debt.saturating_sub(self.linear_steps()) + Self::PENALTY * self.steps;
        }
        (self.rival, self.steps, self.attempts) = (self.steps / self.attempts.max(1), 0, 0);
    }

    fn linear_steps(&self) -> u64 {
        Self::LINEAR_STEPS_PER_BYTE * (self.len + 8)
    }

    /// What the backtracker may do next, with so many `steps_left` in the budget.
    #[inline]
    pub(crate) fn allowance(
        &self,
        patience: Patience,
        Size { nodes, states, copies }: Size,
        steps_left: u64,
        tuning: Tuning,
    ) -> Allowance {
        let limited = |steps: u64, per_attempt: u64| {
            let steps =
                if tuning.eager { EAGER_STEPS } else { steps + per_attempt * self.attempts };
            Allowance {
                steps: steps.saturating_sub(self.steps),
                per_attempt: if tuning.eager { 0 } else { per_attempt },
                least_attempts: 0,
                frames: DEEP_STACK,
            }
        };
        match patience {
            Patience::Linear => {
                let building = 20_000 + STEPS_PER_STATE * u64::from(states);
                // Each copy can be a thread, which makes the automata the greater gamble.
                let (threads, share) = match copies {
                    ..MANY_COPIES => (0, SHARE_OF_A_GAMBLE),
                    _ => (u64::from(copies / 4).min(200), 2),
                };
                let steps = building + self.linear_steps() + threads * self.len;
                let affordable = self.steps.saturating_add(steps_left) / share;
                limited(steps.saturating_sub(self.debt).min(affordable), 0)
            }
            Patience::Brief => limited(5_000 + 4 * self.len, 0),
            // A large pattern is not a catastrophic one, so each attempt earns a step for each node.
            Patience::Fair => limited(20_000 + 3 * self.len, nodes.min(200).into()),
            // The first attempts fill the memo, and say little about the rest.
            Patience::Trial => {
                let least_attempts = (tuning.threshold(16) as u64).saturating_sub(self.attempts);
                Allowance { least_attempts, frames: usize::MAX, ..limited(20_000 + self.len, 0) }
            }
            Patience::Rival => limited(4 * self.rival, self.rival),
            Patience::Endless => Allowance::ENDLESS,
        }
    }

    /// The steps that a DFA may have spent on building states, over its life, if it is ever to
    /// give up.
    #[inline]
    pub(crate) fn most_dfa_work(
        &self,
        persistence: Persistence,
        size: Size,
        tuning: Tuning,
    ) -> Option<u64> {
        match persistence {
            // Some hundreds of states, each with a thread for every branch.
            Persistence::Frugal => {
                Some(tuning.threshold(100_000 + 1_000 * size.nodes as usize) as u64 + self.credit)
            }
            Persistence::UntilThrashing => Some(u64::MAX),
            Persistence::Endless => None,
        }
    }
}
