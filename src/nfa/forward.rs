//! One forward step of the NFA: from the threads at a position to those after the next character.
//!
//! This is the only place that knows the order of preference. The Pike VM takes the step at every
//! position, and the lazy DFA remembers it. Each state is visited at most once in a step.

use super::fold::Preview;
use super::stamps::Stamps;
use super::{Nfa, Question, RegionId, Sides, State, StateId};
use crate::id::define_id;
use crate::ir::{GroupId, Side};
use crate::limits::Limit;
use crate::tuning::Optimisation;

define_id! {
    /// The effects on one path through a step, latest first.
    TrailId
}

impl TrailId {
    /// No effects.
    pub(crate) const NONE: TrailId = TrailId(u32::MAX);
}

/// What passing a state does to the captures.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Effect {
    /// Writes the position to this slot.
    Save(u32),
    /// Hides what this group captured before.
    Unset(GroupId),
    /// Takes over the captures of this look-around, matched at the position.
    CaptureLook(RegionId),
}

impl Effect {
    pub(super) const KEEP: Effect = Effect::Save(0);
}

/// A path that got through a step.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Thread {
    pub(crate) state: StateId,
    /// The index of the thread that it came from, or [`Thread::SEED`].
    pub(crate) parent: u32,
    pub(crate) trail: TrailId,
}

impl Thread {
    /// The parent of a thread that began in this step.
    pub(crate) const SEED: u32 = u32::MAX;
}

/// Which threads may match by reaching the end in this step.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Acceptance {
    Any,
    NotEmpty,
    None,
}

/// How a step is taken.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Rules {
    pub(crate) region: RegionId,
    pub(crate) sides: Sides,
    /// Where a new thread begins, with the lowest priority unless the region prefers short matches.
    pub(crate) seed: Option<StateId>,
    pub(crate) acceptance: Acceptance,
    /// A match does not cut off the threads of lower priority.
    pub(crate) exhaustive: bool,
    /// Trails are recorded.
    pub(crate) captures: bool,
}

/// The scratch space and the result of a step, in either direction.
#[derive(Debug, Default)]
pub(crate) struct Stepper {
    pub(super) visited: Stamps,
    /// The states of `threads`.
    taken: Stamps,
    pub(super) stack: Vec<(StateId, TrailId)>,
    /// Each effect, with the trail that led to it.
    pub(crate) trails: Vec<(Effect, TrailId)>,
    /// The threads beyond the character, in order of preference.
    pub(crate) threads: Vec<Thread>,
    /// The preferred thread that matched before the character.
    pub(crate) matched: Option<Thread>,
    /// The states that previews have visited.
    previewed: usize,
    /// The steps to charge.
    pub(crate) work: usize,
}

impl Stepper {
    /// A step is charged when it is over, so previews must not make it many times longer.
    const MOST_PREVIEWED: usize = 8192;

    pub(super) fn reset(&mut self, nfa: &Nfa) {
        self.visited.reset(nfa.states.len());
        self.stack.clear();
        self.trails.clear();
        self.threads.clear();
        (self.matched, self.previewed, self.work) = (None, 0, 2);
    }

    /// Advances the threads in `states`. `ask` is called in an order that only its answers affect.
    pub(crate) fn forward(
        &mut self,
        nfa: &Nfa,
        rules: &Rules,
        states: impl Iterator<Item = StateId>,
        ask: impl FnMut(Question) -> Result<bool, Limit>,
    ) -> Result<(), Limit> {
        self.reset(nfa);
        self.follow_all(nfa, rules, states, ask)
    }

    /// After a step that left a match and no threads, takes the first step of the next search too.
    /// The match and its trail stay. The pattern cannot match the empty string.
    pub(crate) fn begin_next_search(
        &mut self,
        nfa: &Nfa,
        rules: &Rules,
        ask: impl FnMut(Question) -> Result<bool, Limit>,
    ) -> Result<(), Limit> {
        let matched = self.matched.take();
        self.visited.reset(nfa.states.len());
        self.stack.clear();
        self.follow_all(nfa, rules, std::iter::empty(), ask)?;
        self.matched = matched;
        Ok(())
    }

    #[inline]
    fn follow_all(
        &mut self,
        nfa: &Nfa,
        rules: &Rules,
        states: impl Iterator<Item = StateId>,
        mut ask: impl FnMut(Question) -> Result<bool, Limit>,
    ) -> Result<(), Limit> {
        self.taken.reset(nfa.states.len());
        let seed = rules.seed.map(|state| (Thread::SEED, state));
        let is_first = rules.captures && nfa[rules.region].prefers_short;
        let (first, last) = if is_first { (seed, None) } else { (None, seed) };
        for (parent, state) in first.into_iter().chain((0..).zip(states)).chain(last) {
            let mut pending = Some((state, TrailId::NONE));
            while let Some((state, trail)) = pending {
                self.follow(nfa, rules, Thread { state, parent, trail }, &mut ask)?;
                if self.matched.is_some() && !rules.exhaustive {
                    return Ok(());
                }
                pending = self.stack.pop();
            }
        }
        Ok(())
    }

    /// Follows the preferred edges from `thread`, and leaves the others on the stack.
    #[inline]
    fn follow(
        &mut self,
        nfa: &Nfa,
        rules: &Rules,
        mut thread: Thread,
        ask: &mut impl FnMut(Question) -> Result<bool, Limit>,
    ) -> Result<(), Limit> {
        let consumed = rules.sides.on(nfa[rules.region].reads);
        while self.visited.insert(thread.state) {
            self.work += 1;
            thread.state = match nfa.state(thread.state) {
                State::Fail => break,
                State::Consume { chars, next } => {
                    self.work += nfa.steps_to_accept(chars, consumed);
                    if nfa.accepts(chars, consumed) && self.taken.insert(next) {
                        self.threads.push(Thread { state: next, ..thread });
                    }
                    break;
                }
                State::Choice { guard, first, second } if nfa[guard].region != rules.region => {
                    self.branch(nfa, rules, Question::Guard(guard), (first, second), ask)?
                }
                State::Split { first, second } | State::Choice { first, second, .. } => {
                    self.stack.push((second, thread.trail));
                    first
                }
                State::Test { test, yes, no } => match rules.sides.settle(nfa, test) {
                    Ok(true) => yes,
                    Ok(false) => no,
                    Err(question) => self.branch(nfa, rules, question, (yes, no), ask)?,
                },
                State::Effect { effect, next } => {
                    if rules.captures {
                        self.trails.push((effect, thread.trail));
                        thread.trail = TrailId::new(self.trails.len() - 1);
                    }
                    next
                }
                State::End { region, kept, .. } if region == rules.region => {
                    let accepted = match rules.acceptance {
                        Acceptance::Any => true,
                        Acceptance::NotEmpty => !kept && thread.parent != Thread::SEED,
                        Acceptance::None => false,
                    };
                    self.matched = self.matched.or(accepted.then_some(thread));
                    break;
                }
                State::Begin { next, .. } | State::End { next, .. } => next,
            };
        }
        Ok(())
    }

    /// Picks `yes` or `no` by the answer to `question`, which is asked only if a preview cannot tell.
    fn branch(
        &mut self,
        nfa: &Nfa,
        rules: &Rules,
        question: Question,
        (yes, no): (StateId, StateId),
        ask: &mut impl FnMut(Question) -> Result<bool, Limit>,
    ) -> Result<StateId, Limit> {
        let mut preview = Preview::new(nfa, rules.sides);
        let may_preview =
            self.previewed < Self::MOST_PREVIEWED && nfa[rules.region].reads == Side::Ahead;
        let foreseen =
            may_preview.then(|| preview.foresee(question, rules.region, (yes, no))).flatten();
        self.previewed += preview.visited();
        self.work += preview.visited();
        let holds = foreseen.map_or_else(|| ask(question), Ok)?;
        Ok(if holds { yes } else { no })
    }

    /// Keeps only the thread with the most iterations left in each bounded repeat, in no order.
    ///
    /// That is enough to tell whether there is a match, and saves `a.{0,50}b` 2⁵⁰ DFA states.
    pub(crate) fn drop_covered_threads(&mut self, nfa: &Nfa) {
        if nfa.countdowns.is_empty() || !nfa.tuning.allows(Optimisation::Subsume) {
            return;
        }
        let countdown = |thread: &Thread| *nfa.countdowns.get(thread.state.index())?;
        self.threads.sort_unstable_by_key(countdown);
        self.threads.dedup_by(|later, kept| {
            countdown(later).zip(countdown(kept)).is_some_and(|(a, b)| a.repeat == b.repeat)
        });
    }

    /// The effects on `trail`, latest first.
    pub(super) fn effects(&self, trail: TrailId) -> impl Iterator<Item = Effect> + '_ {
        let link = |trail: TrailId| self.trails.get(trail.index());
        std::iter::successors(link(trail), move |&&(_, earlier)| link(earlier)).map(|link| link.0)
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.visited.memory_usage()
            + self.taken.memory_usage()
            + self.stack.capacity() * size_of::<(StateId, TrailId)>()
            + self.trails.capacity() * size_of::<(Effect, TrailId)>()
            + self.threads.capacity() * size_of::<Thread>()
    }
}
