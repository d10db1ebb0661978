//! What each construct means, in continuation-passing style.
//!
//! `run(node, scope, state, next)` calls `next` on each way in which `node` can match from `state`,
//! best first, until one does not fail. Whatever is not plain failure unwinds as an [`Exit`].

use std::cell::Cell;
use std::ops::Range;

use pawl::internals::ir::{
    Condition, Conditional, EmptyIteration, Greed, GroupId, Ir, Look, MarkId, Node, NodeId, Order,
    Repeat, Verb,
};
use pawl::internals::{CaseRule, is_script_run};

use super::text::Text;
use crate::case::Match;

/// The rules recurse, and give up once they have used half of a test thread's stack.
const MOST_STACK: usize = 1 << 20;

/// One search, ready to be tried at any start.
pub(super) struct Attempt<'a> {
    pub ir: &'a Ir,
    pub text: Text<'a>,
    pub end_anchored: bool,
    pub not_empty: bool,
    pub not_empty_at_start: bool,
}

/// The result of trying one start.
pub(super) enum Verdict {
    Match(Match),
    /// With the verb that ended the attempt, if one did.
    NoMatch(Option<Cut>),
    Undecided,
}

/// A verb that was backtracked into.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cut {
    Commit,
    Prune,
    Skip(usize),
    /// With how many verbs of this kind the attempt had passed.
    SkipToMark(MarkId, u32),
    Then(NodeId),
}

/// Names one activation of a construct, so that an exit can be addressed to it.
type Label = u32;

/// The label of the attempt as a whole.
const WHOLE: Label = 0;

/// Why backtracking stops.
enum Exit {
    /// The labelled construct has matched.
    Done(Label, Box<State>),
    /// A verb was backtracked into, in a call to this group or in none.
    Cut(Option<GroupId>, Cut),
    Undecided,
}

/// `Ok` is plain failure: the caller tries its next choice.
type Outcome = Result<(), Exit>;

/// What a path has done so far.
#[derive(Clone)]
struct State {
    at: usize,
    /// The start that will be reported.
    start: usize,
    groups: Vec<Option<Range<usize>>>,
    mark: Option<MarkId>,
}

impl State {
    fn moved(&self, at: usize) -> State {
        State { at, ..self.clone() }
    }

    fn first_set(&self, groups: &[GroupId]) -> Option<Range<usize>> {
        groups.iter().find_map(|group| self.groups[group.index()].clone())
    }
}

/// What surrounds a node.
#[derive(Clone, Copy)]
struct Scope<'a> {
    text: Text<'a>,
    /// The group of the innermost call.
    call: Option<GroupId>,
    /// What `(*ACCEPT)` ends: the innermost assertion or call, or [`WHOLE`].
    accept: Label,
    /// The groups that `(*ACCEPT)` closes, with their starts.
    open: &'a [(GroupId, usize)],
    /// Where the innermost look-behind stands.
    behind: usize,
    /// Whether text is matched from right to left.
    leftward: bool,
}

impl Scope<'_> {
    /// The character that is matched next, and the position beyond it.
    fn next_char(&self, at: usize) -> Option<(u32, usize)> {
        if self.leftward { self.text.char_before(at) } else { self.text.char_at(at) }
    }
}

type Next<'a> = &'a dyn Fn(State) -> Outcome;

struct Matcher<'a> {
    attempt: &'a Attempt<'a>,
    ir: &'a Ir,
    fuel: &'a Cell<u32>,
    labels: Cell<Label>,
    /// How many `(*SKIP:name)` have been passed, and how many of the first do nothing.
    named_skips: Cell<u32>,
    idle_skips: u32,
}

impl Attempt<'_> {
    /// Tries `node` at `at`. The first `idle_skips` verbs of the form `(*SKIP:name)` do nothing.
    pub fn run(&self, node: NodeId, at: usize, idle_skips: u32, fuel: &mut u32) -> Verdict {
        let (ir, fuel) = (self.ir, Cell::from_mut(fuel));
        let [labels, named_skips] = [WHOLE, 0].map(Cell::new);
        let matcher = Matcher { attempt: self, ir, fuel, labels, named_skips, idle_skips };
        let state = State { at, start: at, groups: vec![None; ir.groups.count()], mark: None };
        let scope = Scope {
            text: self.text,
            call: None,
            accept: WHOLE,
            open: &[],
            behind: 0,
            leftward: false,
        };
        match matcher.run(node, scope, state, &|state| self.finish(state, Ok(()))) {
            Err(Exit::Done(_, state)) => {
                let State { at, start, mut groups, mark, .. } = *state;
                groups[0] = Some(start..at);
                Verdict::Match(Match { groups, mark: mark.map(|id| ir.marks[id.index()].to_vec()) })
            }
            Ok(()) => Verdict::NoMatch(None),
            Err(Exit::Cut(_, cut)) => Verdict::NoMatch(Some(cut)),
            Err(Exit::Undecided) => Verdict::Undecided,
        }
    }

    /// Ends the pattern, if the options allow this match. `short` is the outcome of one that stops
    /// short of the end to which it is anchored.
    fn finish(&self, state: State, short: Outcome) -> Outcome {
        let at_origin = state.start == self.text.origin;
        if state.at == state.start && (self.not_empty || (self.not_empty_at_start && at_origin)) {
            Ok(())
        } else if self.end_anchored && state.at < self.text.end {
            short
        } else {
            Err(Exit::Done(WHOLE, state.into()))
        }
    }
}

impl Matcher<'_> {
    fn run(&self, id: NodeId, scope: Scope, state: State, next: Next) -> Outcome {
        // The matcher lives at the bottom of the stack, and `id` at the top.
        let stack_used = (&raw const id).addr().abs_diff(std::ptr::from_ref(self).addr());
        if self.fuel.get() == 0 || stack_used > MOST_STACK {
            return Err(Exit::Undecided);
        }
        self.fuel.update(|fuel| fuel - 1);
        let node = &self.ir[id];
        match *node {
            Node::Concat(ref nodes) => self.sequence(nodes, scope, state, next),
            Node::Alternation(ref branches) => self.choose(branches, scope, state, next),
            Node::Repeat(repeat) => self.repeat(repeat, scope, state, next),
            Node::Capture { group, body } => self.capture(group, body, scope, state, next),
            Node::Atomic(body) => self.atomic(state, next, &|s, k| self.run(body, scope, s, k)),
            Node::Look(look) => self.look(look, scope, state, next),
            Node::Behind { body, order: Order::RightToLeft, .. } => {
                self.run(body, Scope { leftward: true, ..scope }, state, next)
            }
            Node::Behind { min, max, body, order } => {
                let mut counts = Vec::from_iter(min..=max.min(state.at as u32));
                if order == Order::LongestFirst {
                    counts.reverse();
                }
                self.behind(&counts, min == max, body, scope, state, next)
            }
            Node::Unset(group) => {
                let mut state = state;
                state.groups[group.index()] = None;
                next(state)
            }
            Node::Keep => next(State { start: state.at, ..state }),
            Node::Call(group) => self.call(group, scope, state, next),
            Node::Conditional(ref conditional) => self.conditional(conditional, scope, state, next),
            Node::ScanSubstring { ref groups, body } => self.scan(groups, body, scope, state, next),
            Node::ScriptRun(body) => self.run(body, scope, state.clone(), &|end| {
                if is_script_run(scope.text.chars(state.at..end.at)) { next(end) } else { Ok(()) }
            }),
            Node::Verb(verb) => self.verb(verb, id, scope, state, next),
            _ => self.step(node, scope, &state).map_or(Ok(()), |at| next(State { at, ..state })),
        }
    }

    /// Where a node that can match in only one way ends.
    fn step(&self, node: &Node, scope: Scope, state: &State) -> Option<usize> {
        let (text, at) = (scope.text, state.at);
        let take =
            |test: &dyn Fn(u32) -> bool| scope.next_char(at).filter(|c| test(c.0)).map(|c| c.1);
        match *node {
            Node::Empty | Node::Callout(_) => Some(at),
            Node::Fail => None,
            Node::Char(wanted) => take(&|c| c == wanted),
            Node::Set(set) => take(&|c| self.ir[set].contains(c)),
            Node::CodeUnit => (at < text.end).then_some(at + 1),
            Node::Anchor(anchor) => text.holds(anchor, at).then_some(at),
            Node::WordBoundary { word, negated } => {
                let is_word =
                    |c: Option<(u32, usize)>| c.is_some_and(|c| self.ir[word].contains(c.0));
                let is_boundary = is_word(text.char_before(at)) != is_word(text.char_at(at));
                (is_boundary != negated).then_some(at)
            }
            Node::BackRef { ref groups, ref caseless } => match state.first_set(groups) {
                Some(span) => self.repeat_text(span, caseless.as_ref(), scope, at),
                None => self.ir.settings.match_unset_backref.then_some(at),
            },
            _ => unreachable!("{node:?} has a rule of its own"),
        }
    }

    /// Where a copy of the text in `span` ends, if one starts at `at`.
    fn repeat_text(
        &self,
        span: Range<usize>,
        caseless: Option<&CaseRule>,
        scope: Scope,
        at: usize,
    ) -> Option<usize> {
        let mut chars = Vec::from_iter(self.attempt.text.chars(span));
        if scope.leftward {
            chars.reverse();
        }
        chars.into_iter().try_fold(at, |at, wanted| {
            let (c, next) = scope.next_char(at)?;
            (c == wanted || caseless.is_some_and(|rule| rule.equal(c, wanted))).then_some(next)
        })
    }

    fn label(&self) -> Label {
        self.labels.update(|label| label + 1);
        self.labels.get()
    }

    fn sequence(&self, nodes: &[NodeId], scope: Scope, state: State, next: Next) -> Outcome {
        match if scope.leftward { nodes.split_last() } else { nodes.split_first() } {
            None => next(state),
            Some((&first, rest)) => {
                self.run(first, scope, state, &|state| self.sequence(rest, scope, state, next))
            }
        }
    }

    /// `(*THEN)` fails the latest branch that does not end before it in the pattern.
    fn choose(&self, branches: &[NodeId], scope: Scope, state: State, next: Next) -> Outcome {
        branches.iter().try_for_each(|&branch| match self.run(branch, scope, state.clone(), next) {
            Err(Exit::Cut(_, Cut::Then(verb))) if verb <= branch => Ok(()),
            outcome => outcome,
        })
    }

    fn repeat(&self, repeat: Repeat, scope: Scope, state: State, next: Next) -> Outcome {
        let iterate = |state, next: Next| self.iterate(repeat, 0, scope, state, next);
        match repeat.greed {
            Greed::Possessive => self.atomic(state, next, &iterate),
            Greed::Greedy | Greed::Lazy => iterate(state, next),
        }
    }

    /// The rest of `repeat`, after `count` iterations.
    fn iterate(
        &self,
        repeat: Repeat,
        count: u32,
        scope: Scope,
        state: State,
        next: Next,
    ) -> Outcome {
        let has_rule = match repeat.empty {
            EmptyIteration::EndsLoop => repeat.max.is_none() && count + 1 >= repeat.min,
            EmptyIteration::EndsRepeat | EmptyIteration::Fails => count >= repeat.min,
        };
        let again = || {
            self.run(repeat.body, scope, state.clone(), &|end| match repeat.empty {
                _ if !has_rule || end.at != state.at => {
                    self.iterate(repeat, count + 1, scope, end, next)
                }
                EmptyIteration::Fails => Ok(()),
                _ => next(end),
            })
        };
        if count < repeat.min {
            again()
        } else if Some(count) == repeat.max {
            next(state)
        } else if repeat.greed == Greed::Lazy {
            next(state.clone()).and_then(|()| again())
        } else {
            again().and_then(|()| next(state))
        }
    }

    fn capture(
        &self,
        group: GroupId,
        body: NodeId,
        scope: Scope,
        state: State,
        next: Next,
    ) -> Outcome {
        let start = state.at;
        let open = [scope.open, &[(group, start)]].concat();
        self.run(body, Scope { open: &open, ..scope }, state, &|mut end| {
            end.groups[group.index()] =
                Some(if scope.leftward { end.at..start } else { start..end.at });
            next(end)
        })
    }

    /// Goes on from the first way in which `body` matches, and from no other.
    fn atomic(&self, state: State, next: Next, body: &dyn Fn(State, Next) -> Outcome) -> Outcome {
        let label = self.label();
        match body(state, &|end| Err(Exit::Done(label, end.into()))) {
            Err(Exit::Done(done, end)) if done == label => next(*end),
            outcome => outcome,
        }
    }

    /// Matches `body` from `from`, and goes on from where `state` is.
    fn assert(&self, body: NodeId, from: usize, scope: Scope, state: State, next: Next) -> Outcome {
        let label = self.label();
        let scope = Scope { accept: label, open: &[], ..scope };
        match self.run(body, scope, state.moved(from), &|end| next(end.moved(state.at))) {
            Err(Exit::Done(done, end)) if done == label => {
                next(State { at: state.at, start: state.start, ..*end })
            }
            Err(Exit::Cut(_, Cut::Then(_))) => Ok(()),
            outcome => outcome,
        }
    }

    fn look(&self, look: Look, scope: Scope, state: State, next: Next) -> Outcome {
        let at = state.at;
        let body = |s, k: Next| {
            self.assert(look.body, at, Scope { behind: at, leftward: false, ..scope }, s, k)
        };
        match look {
            Look { negated: true, .. } => match self.test(look, scope, &state)? {
                None => next(state),
                Some(_) => Ok(()),
            },
            Look { atomic: true, .. } => self.atomic(state, next, &body),
            Look { atomic: false, .. } => body(state, next),
        }
    }

    /// The first match of an assertion's body. A verb that cuts it short makes it fail.
    fn test(&self, look: Look, scope: Scope, state: &State) -> Result<Option<State>, Exit> {
        let label = self.label();
        let positive = Look { negated: false, atomic: true, ..look };
        match self.look(positive, scope, state.clone(), &|end| Err(Exit::Done(label, end.into()))) {
            Err(Exit::Done(done, end)) if done == label => Ok(Some(*end)),
            Ok(()) | Err(Exit::Cut(_, Cut::Commit | Cut::Prune | Cut::Skip(_))) => Ok(None),
            Err(exit) => Err(exit),
        }
    }

    fn behind(
        &self,
        counts: &[u32],
        is_fixed: bool,
        body: NodeId,
        scope: Scope,
        state: State,
        next: Next,
    ) -> Outcome {
        let arrive =
            |end: State| if is_fixed || end.at == scope.behind { next(end) } else { Ok(()) };
        let mut starts = counts.iter().filter_map(|&count| scope.text.step_back(state.at, count));
        starts.try_for_each(|start| self.run(body, scope, state.moved(start), &arrive))
    }

    fn scan(
        &self,
        groups: &[GroupId],
        body: NodeId,
        scope: Scope,
        state: State,
        next: Next,
    ) -> Outcome {
        let Some(span) = state.first_set(groups) else { return Ok(()) };
        let text = self.attempt.text.ending_at(span.end);
        self.assert(body, span.start, Scope { text, ..scope }, state, next)
    }

    /// A call can be backtracked into. In PCRE what it captures is forgotten when it returns.
    fn call(&self, group: GroupId, scope: Scope, state: State, next: Next) -> Outcome {
        if self.ir.settings.calls_capture {
            return self.run(self.ir.callee(group), scope, state, next);
        }
        let body = match self.ir[self.ir.callee(group)] {
            Node::Capture { body, .. } if group.index() > 0 => body,
            _ => self.ir.root,
        };
        let label = self.label();
        let inner = Scope { call: Some(group), accept: label, open: &[], ..scope };
        let back = |end| next(State { groups: state.groups.clone(), ..end });
        match self.run(body, inner, state.clone(), &back) {
            Err(Exit::Done(done, end)) if done == label => back(*end),
            Err(Exit::Cut(call, _)) if call == Some(group) => Ok(()),
            outcome => outcome,
        }
    }

    fn conditional(
        &self,
        node: &Conditional,
        scope: Scope,
        mut state: State,
        next: Next,
    ) -> Outcome {
        let holds = match node.condition {
            Condition::Always => true,
            Condition::Never => false,
            Condition::GroupSet(ref groups) => state.first_set(groups).is_some(),
            Condition::InAnyCall => scope.call.is_some(),
            Condition::InCall(ref groups) => {
                scope.call.is_some_and(|group| groups.contains(&group))
            }
            Condition::Assertion { look, .. } => {
                let Node::Look(look) = self.ir[look] else { unreachable!("a condition is a Look") };
                let found = self.test(look, scope, &state)?;
                let holds = found.is_some() != look.negated;
                state = found.unwrap_or(state);
                holds
            }
        };
        self.run(if holds { node.yes } else { node.no }, scope, state, next)
    }

    fn verb(&self, verb: Verb, id: NodeId, scope: Scope, state: State, next: Next) -> Outcome {
        let at = state.at;
        let (name, cut) = match verb {
            Verb::Accept => return self.accept(scope, state),
            Verb::Mark(name) => {
                return next(State { mark: Some(name), ..state }).map_err(|exit| match exit {
                    Exit::Cut(call, Cut::SkipToMark(to, _)) if to == name => {
                        Exit::Cut(call, Cut::Skip(at))
                    }
                    exit => exit,
                });
            }
            Verb::Skip(Some(name)) => {
                self.named_skips.update(|count| count + 1);
                let is_idle = self.named_skips.get() <= self.idle_skips;
                next(state)?;
                let cut = Cut::SkipToMark(name, self.named_skips.get());
                return if is_idle { Ok(()) } else { Err(Exit::Cut(scope.call, cut)) };
            }
            Verb::Skip(None) => (None, Cut::Skip(at)),
            Verb::Commit(name) => (name, Cut::Commit),
            Verb::Prune(name) => (name, Cut::Prune),
            Verb::Then(name) => (name, Cut::Then(id)),
        };
        next(State { mark: name.or(state.mark), ..state }).and(Err(Exit::Cut(scope.call, cut)))
    }

    fn accept(&self, scope: Scope, mut state: State) -> Outcome {
        for &(group, start) in scope.open.iter().rev() {
            state.groups[group.index()] = Some(start..state.at);
        }
        match scope.accept {
            WHOLE => self.attempt.finish(state, Err(Exit::Cut(None, Cut::Prune))),
            label => Err(Exit::Done(label, state.into())),
        }
    }
}
