//! The intermediate representation: a pattern with its options resolved and its classes as sets.
//!
//! Every engine compiles from this, so none of them knows about caseless mode, `\R`, `\X` or names.
//! Nodes live in one vector, each after its children. An analysis is therefore a loop, dropping is
//! flat, and no depth of nesting can overflow the stack.

mod anchor;
mod edit;
pub(crate) mod facts;
mod groups;

use std::ops::{Index, Range};

pub use anchor::Anchor;
pub use groups::Groups;

use crate::id::define_id;
use crate::options::Newline;
use crate::unicode::{CaseRule, CharSet};

define_id! {
    /// A node of an [`Ir`].
    NodeId
}
define_id! {
    /// A set of characters in an [`Ir`].
    SetId
}
define_id! {
    /// A capture group by its number. Group 0 is the whole pattern.
    GroupId
}
define_id! {
    /// The name of a mark. Equal names have equal ids.
    MarkId
}
define_id! {
    /// A callout point.
    CalloutId
}

/// A stretch of the pattern's text, in bytes.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

impl Span {
    /// The span as an index into the pattern.
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// A whole pattern.
///
/// The nodes form a tree: each has at most one parent, and a smaller id than that parent.
#[derive(Clone, Debug, Default)]
pub struct Ir {
    /// Every node, children first.
    pub nodes: Vec<Node>,
    /// Where each node came from.
    pub spans: Vec<Span>,
    /// The node that stands for the whole pattern.
    pub root: NodeId,
    /// The sets that nodes refer to.
    pub sets: Vec<CharSet>,
    /// The capture groups.
    pub groups: Groups,
    /// The names of marks.
    pub marks: Vec<Box<[u8]>>,
    /// The callout points.
    pub callouts: Vec<CalloutPoint>,
    /// What holds for the pattern as a whole.
    pub settings: Settings,
}

impl Ir {
    /// Every node with its id, children first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (NodeId, &Node)> {
        self.nodes.iter().enumerate().map(|(index, node)| (NodeId::new(index), node))
    }

    /// Where `node` stands in the pattern.
    pub fn span(&self, node: NodeId) -> Span {
        self.spans[node.index()]
    }

    /// The node that a call to `group` runs: the root, or the first [`Node::Capture`] of that number.
    pub fn callee(&self, group: GroupId) -> NodeId {
        self.groups.nodes[group.index()]
    }
}

impl Index<NodeId> for Ir {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Index<SetId> for Ir {
    type Output = CharSet;

    fn index(&self, id: SetId) -> &CharSet {
        &self.sets[id.index()]
    }
}

/// The options that outlive parsing, after leading settings such as `(*UTF)` have had their say.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Characters are UTF-8 sequences, not bytes.
    pub utf: bool,
    /// Classes follow Unicode properties.
    pub ucp: bool,
    /// Invalid UTF-8 in a subject is a barrier, not an error.
    pub match_invalid_utf: bool,
    /// What ends a line.
    pub newline: Newline,
    /// `\R` matches only CR, LF and CRLF.
    pub bsr_any_crlf: bool,
    /// The pattern names CR or LF, so a match may start between the two.
    pub names_cr_or_lf: bool,
    /// The pattern has `(?J)` or `(?-J)`.
    pub changes_dupnames: bool,
    /// The pattern has `\C`.
    pub has_code_unit: bool,
    /// A match starts where the search does.
    pub anchored: bool,
    /// A match ends where the subject does.
    pub end_anchored: bool,
    /// A match starts no later than the first newline.
    pub first_line: bool,
    /// `(*NOTEMPTY)`.
    pub not_empty: bool,
    /// `(*NOTEMPTY_ATSTART)`.
    pub not_empty_at_start: bool,
    /// Every start position is tried, which verbs and callouts can observe.
    pub no_start_optimize: bool,
    /// Repeats are never made possessive, which callouts can observe.
    pub no_auto_possess: bool,
    /// A reference to an unset group matches the empty string.
    pub match_unset_backref: bool,
    /// The longest look-behind in characters, as PCRE2 reports it.
    pub max_look_behind: u32,
    /// `(*LIMIT_MATCH=n)`.
    pub match_limit: Option<u32>,
    /// `(*LIMIT_DEPTH=n)`.
    pub depth_limit: Option<u32>,
    /// `(*LIMIT_HEAP=n)`, in KiB.
    pub heap_limit: Option<u32>,
}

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
    ///
    /// It steps back `max` characters, then one fewer, down to `min`, and matches `body` forwards.
    Behind {
        /// The fewest characters that `body` matches.
        min: u32,
        /// The most characters that `body` matches.
        max: u32,
        /// The branch.
        body: NodeId,
    },
    /// `\K`.
    Keep,
    /// The text of the first of `groups` that is set.
    BackRef {
        /// More than one only for a duplicate name.
        groups: Box<[GroupId]>,
        /// How case is ignored, if it is.
        caseless: Option<CaseRule>,
    },
    /// A subroutine call or recursion. See [`Ir::callee`].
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
}

/// `body{min,max}`.
///
/// An unbounded repeat is `min - 1` copies and then a loop. That loop accepts an iteration that
/// matches nothing, and then leaves. A bounded repeat is nested optional copies, with no such rule.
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

/// What a callout reports about itself.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct CalloutPoint {
    /// The number of `(?Cn)`: 0 for a string callout, 255 for an automatic one.
    pub number: u8,
    /// The string of `(?C"...")` with doubled delimiters undone, and its offset in the pattern.
    pub string: Option<(Box<[u8]>, u32)>,
    /// The item that is matched next.
    pub next_item: Span,
}
