//! The constructs that a pattern is made of.

use super::{Anchor, CalloutId, GroupId, MarkId, NodeId, SetId};
use crate::unicode::CaseRule;

/// One construct. A character is a code point in UTF mode and a byte otherwise.
#[derive(Clone, Debug, Eq, PartialEq)]
pub enum Node {
    /// Matches the empty string.
    Empty,
    /// Never matches: `(*FAIL)`.
    Fail,
    /// Exactly this character.
    Char(u32),
    /// One character of the set.
    Set(SetId),
    /// `\C` in UTF mode: one byte, even inside a character.
    CodeUnit,
    /// A test of the position alone.
    Anchor(Anchor),
    /// `\b`, or `\B` if negated.
    WordBoundary {
        /// The word characters.
        word: SetId,
        /// Whether this is `\B`.
        negated: bool,
    },
    /// Two or more nodes in sequence.
    Concat(Box<[NodeId]>),
    /// Two or more branches, in order of preference.
    Alternation(Box<[NodeId]>),
    /// A quantifier.
    Repeat(Repeat),
    /// A capture group.
    Capture {
        /// Its number.
        group: GroupId,
        /// Its content.
        body: NodeId,
    },
    /// `(?>...)`.
    Atomic(NodeId),
    /// A look-ahead or look-behind assertion.
    Look(Look),
    /// One top-level branch of a look-behind, found nowhere else.
    Behind {
        /// The fewest characters that `body` matches.
        min: u32,
        /// The most characters that `body` matches, or `u32::MAX`.
        max: u32,
        /// The branch.
        body: NodeId,
        /// Which of its matches is preferred. All branches of a look-behind have the same.
        order: Order,
    },
    /// Forgets what a group captured.
    Unset(GroupId),
    /// `\K`.
    Keep,
    /// The text of the first of `groups` that is set.
    BackRef {
        /// More than one only for a duplicate name.
        groups: Box<[GroupId]>,
        /// How case is ignored, if it is.
        caseless: Option<CaseRule>,
    },
    /// A subroutine call or recursion. See [`Ir::callee`](super::Ir::callee).
    Call(GroupId),
    /// `(?(condition)yes|no)`. `DEFINE` and a failed version test are [`Condition::Never`].
    Conditional(Box<Conditional>),
    /// `(*scs:(groups)body)`: an assertion on the text of the first of `groups` that is set.
    ScanSubstring {
        /// The candidates, in order.
        groups: Box<[GroupId]>,
        /// What must match at the start of that text.
        body: NodeId,
    },
    /// `(*sr:body)`.
    ScriptRun(NodeId),
    /// A backtracking control verb.
    Verb(Verb),
    /// A callout point.
    Callout(CalloutId),
}

impl Node {
    /// Calls `visit` on each child, from left to right.
    pub fn for_each_child(&self, mut visit: impl FnMut(NodeId)) {
        match self {
            Node::Concat(children) | Node::Alternation(children) => {
                children.iter().copied().for_each(visit);
            }
            Node::Repeat(Repeat { body, .. })
            | Node::Capture { body, .. }
            | Node::Atomic(body)
            | Node::Look(Look { body, .. })
            | Node::Behind { body, .. }
            | Node::ScanSubstring { body, .. }
            | Node::ScriptRun(body) => visit(*body),
            Node::Conditional(conditional) => {
                if let Condition::Assertion { callout, look } = conditional.condition {
                    callout.into_iter().chain([look]).for_each(&mut visit);
                }
                visit(conditional.yes);
                visit(conditional.no);
            }
            _ => {}
        }
    }

    /// Lets `change` replace each child.
    pub(crate) fn for_each_child_mut(&mut self, mut change: impl FnMut(&mut NodeId)) {
        match self {
            Node::Conditional(group) => {
                if let Condition::Assertion { callout, look } = &mut group.condition {
                    callout.iter_mut().chain([look]).for_each(&mut change);
                }
                [&mut group.yes, &mut group.no].into_iter().for_each(change);
            }
            Node::Concat(children) | Node::Alternation(children) => {
                children.iter_mut().for_each(change)
            }
            Node::Atomic(body) | Node::ScriptRun(body) => change(body),
            Node::Repeat(Repeat { body, .. }) | Node::Look(Look { body, .. }) => change(body),
            Node::Capture { body, .. } | Node::Behind { body, .. } => change(body),
            Node::ScanSubstring { body, .. } => change(body),
            _ => {}
        }
    }
}

/// `body{min,max}`.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Repeat {
    /// What is repeated.
    pub body: NodeId,
    /// The fewest iterations.
    pub min: u32,
    /// The most iterations, if there is a bound.
    pub max: Option<u32>,
    /// Which counts are preferred.
    pub greed: Greed,
    /// What an iteration that matches nothing does.
    pub empty: EmptyIteration,
}

impl Repeat {
    /// A repeat with PCRE's rule for empty iterations.
    pub fn new(body: NodeId, min: u32, max: Option<u32>, greed: Greed) -> Repeat {
        Repeat { body, min, max, greed, empty: EmptyIteration::EndsLoop }
    }

    /// Whether this is a greedy `*` or `+`.
    pub(crate) fn is_greedy_loop(&self) -> bool {
        self.greed == Greed::Greedy && self.min <= 1 && self.max.is_none()
    }
}

/// What an iteration that matches nothing does.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum EmptyIteration {
    /// An unbounded repeat is `min - 1` copies and then a loop, which accepts such an iteration and
    /// then leaves. A bounded repeat is nested optional copies, with no such rule.
    EndsLoop,
    /// After the first `min`, it is accepted and ends the repeat, bounded or not.
    EndsRepeat,
    /// After the first `min`, it fails.
    Fails,
}

/// How a branch of a look-behind is matched.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Order {
    /// Forwards, from `max` characters back, then from one fewer, down to `min`.
    LongestFirst,
    /// Forwards, from `min` characters back, then from one more, up to `max`.
    ShortestFirst,
    /// Backwards: the last item of a sequence first, and each character from its right. Outside the
    /// look-around in it, the branch has no atomic group, condition, call, verb or `\K`.
    RightToLeft,
}

/// The order in which a repeat tries its counts.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Greed {
    /// Most first.
    Greedy,
    /// Fewest first.
    Lazy,
    /// A greedy repeat inside an atomic group.
    Possessive,
}

/// A look-around assertion.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Look {
    /// The side that it looks at.
    pub side: Side,
    /// Whether the body must fail.
    pub negated: bool,
    /// False for `(*napla:...)` and `(*naplb:...)`, which can be backtracked into.
    pub atomic: bool,
    /// For a look-behind, a [`Node::Behind`] or an alternation of them.
    pub body: NodeId,
}

/// A side of a position.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Side {
    /// Towards the end of the subject.
    Ahead,
    /// Towards its start.
    Behind,
}

/// A conditional group.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Conditional {
    /// What chooses the branch.
    pub condition: Condition,
    /// The branch if it holds.
    pub yes: NodeId,
    /// The branch if it does not; [`Node::Empty`] where the pattern has none.
    pub no: NodeId,
}

/// What a conditional group tests.
#[derive(Clone, Debug, Eq, PartialEq)]
pub enum Condition {
    /// A version test that holds.
    Always,
    /// `DEFINE`, or a version test that does not hold.
    Never,
    /// One of these groups is set.
    GroupSet(Box<[GroupId]>),
    /// `(?(R)...)`: some call is in progress.
    InAnyCall,
    /// The innermost call in progress is to one of these groups.
    InCall(Box<[GroupId]>),
    /// An assertion holds.
    Assertion {
        /// A [`Node::Callout`] that comes before the test.
        callout: Option<NodeId>,
        /// A [`Node::Look`].
        look: NodeId,
    },
}

/// A backtracking control verb. `(*ACCEPT:name)` and `(*FAIL:name)` are a mark and then the verb.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Verb {
    /// `(*ACCEPT)`.
    Accept,
    /// `(*MARK:name)`.
    Mark(MarkId),
    /// `(*COMMIT)`, with the name that it reports.
    Commit(Option<MarkId>),
    /// `(*PRUNE)`, with the name that it reports.
    Prune(Option<MarkId>),
    /// `(*THEN)`, with the name that it reports.
    Then(Option<MarkId>),
    /// `(*SKIP)`, with the mark that it skips to.
    Skip(Option<MarkId>),
}
