//! Settles tests from the two characters around a position.
//!
//! The DFA knows both when it builds a transition, so whatever is settled here costs nothing at
//! search time. What is left becomes a [`Question`] for the text itself.

use super::{Chars, GuardId, Nfa, Question, RegionId, State, StateId, Test};
use crate::ir::{Anchor, Side};
use crate::options::Newline;
use crate::subject::Subject;
use crate::tuning::Optimisation;

/// What stands on one side of a position: a character or an edge.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) struct Neighbour(pub(crate) u32);

impl Neighbour {
    /// The edge of the subject, where a line starts or ends too.
    pub(crate) const EDGE: Neighbour = Neighbour(u32::MAX);
    /// An edge under `notbol` or `noteol`, or at invalid UTF-8. Anchors have to ask there.
    pub(crate) const ODD_EDGE: Neighbour = Neighbour(u32::MAX - 1);

    /// What is on `side` of `at`, and the position beyond it.
    #[inline]
    pub(crate) fn of(subject: &Subject<'_>, side: Side, at: usize) -> (Neighbour, usize) {
        let found =
            if side == Side::Ahead { subject.next_char(at) } else { subject.previous_char(at) };
        found.map_or((Neighbour::edge(subject, side), at), |(c, beyond)| (Neighbour(c), beyond))
    }

    /// The edge of `subject` on `side`.
    #[inline]
    pub(super) fn edge(subject: &Subject<'_>, side: Side) -> Neighbour {
        let is_odd = match side {
            Side::Ahead => {
                subject.saw_end.set(true);
                subject.not_eol | subject.cut_short
            }
            Side::Behind => subject.not_bol | (subject.floor > 0),
        };
        if is_odd { Neighbour::ODD_EDGE } else { Neighbour::EDGE }
    }

    #[inline]
    pub(crate) fn char(self) -> Option<u32> {
        (self.0 < Neighbour::ODD_EDGE.0).then_some(self.0)
    }
}

/// Both neighbours of a position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sides {
    pub(crate) behind: Neighbour,
    pub(crate) ahead: Neighbour,
}

impl Sides {
    pub(super) fn at(subject: &Subject<'_>, at: usize) -> Sides {
        let on = |side| Neighbour::of(subject, side, at).0;
        Sides { behind: on(Side::Behind), ahead: on(Side::Ahead) }
    }

    #[inline]
    pub(super) fn on(self, side: Side) -> Neighbour {
        if side == Side::Ahead { self.ahead } else { self.behind }
    }

    /// The result of `test`, or the question that gives it.
    #[inline]
    pub(super) fn settle(self, nfa: &Nfa, test: Test) -> Result<bool, Question> {
        match test {
            Test::Peek(Side::Ahead, chars) => Ok(nfa.accepts(chars, self.ahead)),
            Test::Peek(Side::Behind, chars) => Ok(nfa.accepts(chars, self.behind)),
            Test::WordBoundary(word) => {
                let is_word = |neighbour| nfa.accepts(Chars::Set(word), neighbour);
                Ok(is_word(self.behind) != is_word(self.ahead))
            }
            Test::Ask(question @ Question::Anchor(anchor)) => {
                self.settle_anchor(anchor, nfa.newline).ok_or(question)
            }
            Test::Ask(question) => Err(question),
        }
    }

    fn settle_anchor(self, anchor: Anchor, newline: Newline) -> Option<bool> {
        let neighbour = if side_of(anchor)? == Side::Ahead { self.ahead } else { self.behind };
        let Some(c) = neighbour.char() else {
            return (neighbour == Neighbour::EDGE).then_some(true);
        };
        let is_newline = newline.singles().contains(&c);
        // Under CRLF alone, one more character is needed to tell a newline from half of one.
        let unless_half = |half| (newline != Newline::CrLf || c != half).then_some(is_newline);
        match anchor {
            Anchor::LineStart if self.ahead.char().is_none() => Some(false),
            Anchor::LineStart | Anchor::LineStartOrAfterFinalNewline => unless_half(0x0A),
            Anchor::LineEnd => unless_half(0x0D),
            Anchor::Dollar | Anchor::SubjectEndOrFinalNewline => {
                unless_half(0x0D).filter(|&is| !is)
            }
            _ => Some(false),
        }
    }
}

/// The neighbour that `anchor` depends on, if it depends on one.
pub(super) fn side_of(anchor: Anchor) -> Option<Side> {
    use Anchor::*;
    match anchor {
        SubjectStart | Circumflex | LineStart | LineStartOrAfterFinalNewline => Some(Side::Behind),
        SubjectEnd | SubjectEndOrFinalNewline | Dollar | DollarEndOnly | LineEnd => {
            Some(Side::Ahead)
        }
        SearchStart | InsideFlag => None,
    }
}

/// Whether the end of a region can be reached.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
enum Prospect {
    No,
    Maybe,
    Yes,
}

/// A short look down the epsilon edges, to spare a forward run a question.
pub(super) struct Preview<'a> {
    nfa: &'a Nfa,
    sides: Sides,
    /// The states that it may still visit. This also bounds its recursion.
    fuel: usize,
}

impl<'a> Preview<'a> {
    const FUEL: usize = 128;

    pub(super) fn new(nfa: &'a Nfa, sides: Sides) -> Preview<'a> {
        Preview { nfa, sides, fuel: Self::FUEL }
    }

    pub(super) fn visited(&self) -> usize {
        Self::FUEL - self.fuel
    }

    /// An answer to `question` that serves a run of `region` as well as the true one.
    pub(super) fn foresee(
        &mut self,
        question: Question,
        region: RegionId,
        (yes, no): (StateId, StateId),
    ) -> Option<bool> {
        if !self.nfa.tuning.allows(Optimisation::FoldGuards) {
            return None;
        }
        if let Question::Guard(guard) = question
            && let Some(answer) = self.guard(guard)
        {
            return Some(answer);
        }
        if self.prospect(no, region) != Prospect::No {
            return None;
        }
        // At an atomic choice, the first way dies by itself wherever the guard would say no.
        let is_choice = matches!(question, Question::Guard(guard) if self.nfa[guard].entry == yes);
        (is_choice || self.prospect(yes, region) == Prospect::No).then_some(is_choice)
    }

    fn guard(&mut self, guard: GuardId) -> Option<bool> {
        let guard = self.nfa[guard];
        if self.nfa[guard.region].side == Side::Behind {
            return None;
        }
        let prospect = self.prospect(guard.entry, guard.region);
        (prospect != Prospect::Maybe).then_some(prospect == Prospect::Yes)
    }

    fn prospect(&mut self, state: StateId, goal: RegionId) -> Prospect {
        let Some(fuel) = self.fuel.checked_sub(1) else { return Prospect::Maybe };
        self.fuel = fuel;
        let nfa = self.nfa;
        match nfa.state(state) {
            State::Fail => Prospect::No,
            State::Consume { chars, .. } if !nfa.accepts(chars, self.sides.ahead) => Prospect::No,
            State::Consume { next, .. } => match nfa.state(next) {
                State::End { region, .. } if region == goal => Prospect::Yes,
                _ => Prospect::Maybe,
            },
            State::End { region, .. } if region == goal => Prospect::Yes,
            State::Effect { next, .. } | State::Begin { next, .. } | State::End { next, .. } => {
                self.prospect(next, goal)
            }
            State::Choice { guard, first, second } if nfa[guard].region != goal => {
                self.one_of(first, second, goal)
            }
            State::Split { first, second } | State::Choice { first, second, .. } => {
                self.prospect(first, goal).max(self.prospect(second, goal))
            }
            State::Test { test, yes, no } => match self.sides.settle(nfa, test) {
                Ok(holds) => self.prospect(if holds { yes } else { no }, goal),
                Err(_) => self.one_of(yes, no, goal),
            },
        }
    }

    /// The prospect when one of two states is taken, and it is not known which.
    fn one_of(&mut self, a: StateId, b: StateId, goal: RegionId) -> Prospect {
        let (a, b) = (self.prospect(a, goal), self.prospect(b, goal));
        if a == b { a } else { Prospect::Maybe }
    }
}
