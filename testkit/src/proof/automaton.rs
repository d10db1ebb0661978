//! An ordered automaton for a regular Ir, built here so that the proof trusts no engine.

use pawl::internals::ir::{Condition, Greed, Ir, Look, Node, NodeId, Repeat, Side};

use super::OutOfScope;

const MOST_STATES: usize = 400;
const MOST_CALL_DEPTH: u32 = 4;

pub(super) type StateId = usize;

/// A state, with the states that follow it.
#[derive(Clone, Copy)]
pub(super) enum State {
    /// Consumes a character that this node matches. The number is its place in `Automaton::resumes`.
    Take(NodeId, usize),
    /// Goes on if this node, which looks only at the text nearby, matches.
    Test(NodeId, StateId),
    /// The first, or else the second.
    Choice(StateId, StateId),
    /// Records the position in a capture slot.
    Save(usize, StateId),
    /// `\K`.
    Keep(StateId),
    /// Runs a look-ahead's `body`, and goes on to `matched` or to `failed`.
    Ahead {
        body: StateId,
        matched: StateId,
        failed: StateId,
    },
    EnterAtomic(StateId),
    LeaveAtomic(StateId),
    BeginIteration(StateId),
    /// Goes to `leave` if the iteration matched nothing.
    EndIteration {
        again: StateId,
        leave: StateId,
    },
    /// The end of a look-ahead's body.
    Return,
    /// The end of the pattern.
    Accept,
    Fail,
}

const ACCEPT: StateId = 0;
const RETURN: StateId = 1;
const FAIL: StateId = 2;

pub(super) struct Automaton<'a> {
    pub ir: &'a Ir,
    pub states: Vec<State>,
    pub start: StateId,
    /// The state after each `Take`.
    pub resumes: Vec<StateId>,
    /// How many calls are being inlined. What a call captures is forgotten.
    calls: u32,
}

impl<'a> Automaton<'a> {
    pub fn new(ir: &'a Ir) -> Result<Automaton<'a>, OutOfScope> {
        let states = vec![State::Accept, State::Return, State::Fail];
        let mut automaton = Automaton { ir, states, start: FAIL, resumes: Vec::new(), calls: 0 };
        automaton.start = automaton.node(ir.root, ACCEPT)?;
        Ok(automaton)
    }

    fn add(&mut self, state: State) -> Result<StateId, OutOfScope> {
        self.states.push(state);
        if self.states.len() > MOST_STATES { Err(OutOfScope) } else { Ok(self.states.len() - 1) }
    }

    /// The state that matches `id` and goes on to `next`.
    fn node(&mut self, id: NodeId, next: StateId) -> Result<StateId, OutOfScope> {
        let ir = self.ir;
        match ir[id] {
            Node::Empty => Ok(next),
            Node::Fail => Ok(FAIL),
            Node::Char(_) | Node::Set(_) => {
                self.resumes.push(next);
                self.add(State::Take(id, self.resumes.len() - 1))
            }
            Node::Anchor(_) | Node::WordBoundary { .. } => self.add(State::Test(id, next)),
            Node::Keep => self.add(State::Keep(next)),
            Node::Concat(ref parts) => {
                parts.iter().try_rfold(next, |next, &part| self.node(part, next))
            }
            Node::Alternation(ref branches) => branches.iter().try_rfold(FAIL, |rest, &branch| {
                let first = self.node(branch, next)?;
                self.add(State::Choice(first, rest))
            }),
            Node::Repeat(repeat) if repeat.greed == Greed::Possessive => {
                self.atomic(next, |this, next| this.repeat(repeat, next))
            }
            Node::Repeat(repeat) => self.repeat(repeat, next),
            Node::Atomic(body) => self.atomic(next, |this, next| this.node(body, next)),
            Node::Capture { body, .. } if self.calls > 0 => self.node(body, next),
            Node::Capture { group, body } => {
                let close = self.add(State::Save(2 * group.index() + 1, next))?;
                let body = self.node(body, close)?;
                self.add(State::Save(2 * group.index(), body))
            }
            Node::Look(look) => self.look(id, look, next, FAIL),
            Node::Call(group) if self.calls < MOST_CALL_DEPTH => {
                self.calls += 1;
                let start = self.node(ir.callee(group), next);
                self.calls -= 1;
                start
            }
            Node::Conditional(ref conditional) => match conditional.condition {
                Condition::Always => self.node(conditional.yes, next),
                Condition::Never => self.node(conditional.no, next),
                Condition::Assertion { callout: None, look: id } => {
                    let Node::Look(look) = ir[id] else { return Err(OutOfScope) };
                    let yes = self.node(conditional.yes, next)?;
                    let no = self.node(conditional.no, next)?;
                    self.look(id, look, yes, no)
                }
                _ => Err(OutOfScope),
            },
            _ => Err(OutOfScope),
        }
    }

    fn atomic(
        &mut self,
        next: StateId,
        body: impl FnOnce(&mut Self, StateId) -> Result<StateId, OutOfScope>,
    ) -> Result<StateId, OutOfScope> {
        let leave = self.add(State::LeaveAtomic(next))?;
        let body = body(self, leave)?;
        self.add(State::EnterAtomic(body))
    }

    /// The state that goes to `yes` where the assertion `id` holds, and elsewhere to `no`.
    fn look(
        &mut self,
        id: NodeId,
        look: Look,
        yes: StateId,
        no: StateId,
    ) -> Result<StateId, OutOfScope> {
        let (body, negated) = match look.side {
            Side::Ahead => (self.node(look.body, RETURN)?, look.negated),
            Side::Behind => (self.add(State::Test(id, RETURN))?, false),
        };
        let (matched, failed) = if negated { (no, yes) } else { (yes, no) };
        self.add(State::Ahead { body, matched, failed })
    }

    fn repeat(&mut self, repeat: Repeat, next: StateId) -> Result<StateId, OutOfScope> {
        let choice = |more| match repeat.greed {
            Greed::Lazy => State::Choice(next, more),
            Greed::Greedy | Greed::Possessive => State::Choice(more, next),
        };
        let (copies, rest) = match repeat.max {
            Some(max) => {
                let optional = (repeat.min..max).try_fold(next, |rest, _| {
                    let more = self.node(repeat.body, rest)?;
                    self.add(choice(more))
                });
                (repeat.min, optional?)
            }
            None => {
                let again = self.add(State::Fail)?;
                let end = self.add(State::EndIteration { again, leave: next })?;
                let body = self.node(repeat.body, end)?;
                let begin = self.add(State::BeginIteration(body))?;
                self.states[again] = choice(begin);
                repeat.min.checked_sub(1).map_or((0, again), |copies| (copies, begin))
            }
        };
        (0..copies).try_fold(rest, |rest, _| self.node(repeat.body, rest))
    }
}
