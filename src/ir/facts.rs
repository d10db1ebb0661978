//! What is known about each node before any text is seen: lengths, size, and whether it is regular.

use std::ops::{Index, Range};

use super::tested::TestedGroups;
use super::{Anchor, Condition, Greed, Ir, Look, Node, NodeId, Repeat, Side};
use crate::limits::Reason;

/// The deepest nesting of look-around with captures that the automata take. Filling in such
/// captures recurses once for each level.
const DEEPEST_CAPTURING_LOOK: u32 = 8;

/// The facts of every node of an [`Ir`].
#[derive(Clone, Debug)]
pub(crate) struct Analysis {
    facts: Vec<Facts>,
    /// A condition on these groups counts as regular.
    pub(crate) tested: TestedGroups,
}

/// The facts of one node, with what it calls counted in. All numbers saturate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    /// The fewest characters that it consumes.
    pub(crate) min_len: u32,
    /// The most, or `u32::MAX`.
    pub(crate) max_len: u32,
    /// A bound on its NFA states, with repeats and calls unrolled.
    pub(crate) size: u32,
    /// How deeply loops that can match nothing are nested.
    pub(crate) empty_loops: u32,
    /// How deeply groups that need a guard are nested.
    pub(crate) guard_depth: u32,
    /// How deeply look-around with captures is nested.
    capturing_looks: u32,
    /// How many characters before its start it can look at.
    pub(crate) reach: u32,
    /// How many characters around a position, on either side, a guard there can depend on.
    pub(crate) context: u32,
    /// The first group that it can set, and one past the last.
    groups: (u32, u32),
    /// The automata can run it, size aside.
    pub(crate) regular: bool,
    pub(crate) recursive: bool,
    pub(crate) has_keep: bool,
    pub(crate) has_search_start: bool,
    /// It can match only at the start of the subject or of the search.
    pub(crate) anchored: bool,
}

impl Facts {
    const EMPTY: Facts = Facts {
        min_len: 0,
        max_len: 0,
        size: 1,
        empty_loops: 0,
        guard_depth: 0,
        capturing_looks: 0,
        reach: 0,
        context: 0,
        groups: (u32::MAX, 0),
        regular: true,
        recursive: false,
        has_keep: false,
        has_search_start: false,
        anchored: false,
    };
    const ANY_TEXT: Facts = Facts { max_len: u32::MAX, ..Facts::EMPTY };
    /// What a node sees of a callee that is still being analysed.
    const IN_PROGRESS: Facts = Facts { regular: false, recursive: true, ..Facts::ANY_TEXT };

    /// The capture slots that it can set.
    pub(crate) fn slots(&self) -> Range<usize> {
        if self.has_captures() {
            self.groups.0 as usize * 2..self.groups.1 as usize * 2
        } else {
            0..0
        }
    }

    pub(crate) fn has_captures(&self) -> bool {
        self.groups.0 < self.groups.1
    }

    /// A bound on its NFA states once empty iterations and `\K` have been spelled out.
    pub(crate) fn expanded_size(&self) -> u32 {
        self.size.saturating_mul(self.empty_loops + 1).saturating_mul(1 + u32::from(self.has_keep))
    }

    /// `self` and then `next`.
    fn then(self, next: Facts) -> Facts {
        Facts {
            min_len: self.min_len.saturating_add(next.min_len),
            max_len: self.max_len.saturating_add(next.max_len),
            size: self.size.saturating_add(next.size),
            empty_loops: self.empty_loops.max(next.empty_loops),
            guard_depth: self.guard_depth.max(next.guard_depth),
            capturing_looks: self.capturing_looks.max(next.capturing_looks),
            reach: self.reach.max(next.reach),
            context: self.context.max(next.context),
            groups: (self.groups.0.min(next.groups.0), self.groups.1.max(next.groups.1)),
            regular: self.regular && next.regular,
            recursive: self.recursive || next.recursive,
            has_keep: self.has_keep || next.has_keep,
            has_search_start: self.has_search_start || next.has_search_start,
            anchored: self.anchored || (self.max_len == 0 && next.anchored),
        }
    }

    /// `self` or else `other`.
    fn or(self, other: Facts) -> Facts {
        Facts {
            min_len: self.min_len.min(other.min_len),
            max_len: self.max_len.max(other.max_len),
            anchored: self.anchored && other.anchored,
            ..self.then(other).grown(1)
        }
    }

    fn grown(self, states: u32) -> Facts {
        Facts { size: self.size.saturating_add(states), ..self }
    }

    fn guarded(self) -> Facts {
        let context = self.context.saturating_add(self.max_len);
        Facts { guard_depth: self.guard_depth + 1, context, ..self.grown(4) }
    }

    fn zero_width(self) -> Facts {
        Facts { min_len: 0, max_len: 0, ..self }
    }
}

impl Index<NodeId> for Analysis {
    type Output = Facts;

    fn index(&self, node: NodeId) -> &Facts {
        &self.facts[node.index()]
    }
}

impl Analysis {
    pub(crate) fn new(ir: &Ir) -> Analysis {
        Analysis::tracking(ir, TestedGroups::default())
    }

    /// The analysis for automata that keep track of the `tested` groups.
    pub(crate) fn tracking(ir: &Ir, tested: TestedGroups) -> Analysis {
        let mut analysis = Analysis { facts: vec![Facts::IN_PROGRESS; ir.nodes.len()], tested };
        let mut settle = |node: NodeId| {
            let mut facts = analysis.combine(ir, node);
            facts.regular &= analysis.obstacle(ir, node).is_none();
            analysis.facts[node.index()] = facts;
        };
        if ir.nodes.iter().any(|node| matches!(node, Node::Call(_))) {
            visit_live_nodes(ir, settle);
        } else {
            ir.iter().for_each(|(node, _)| settle(node));
        }
        analysis
    }

    /// Why this node itself, whatever its children are, keeps the automata from running it.
    pub(crate) fn obstacle(&self, ir: &Ir, node: NodeId) -> Option<Reason> {
        match &ir[node] {
            Node::BackRef { .. } => Some(Reason::BackReference),
            Node::Call(group) if self[ir.callee(*group)].recursive => Some(Reason::Recursion),
            Node::Conditional(conditional) => match conditional.condition {
                Condition::Always | Condition::Never | Condition::Assertion { .. } => None,
                Condition::GroupSet(ref groups) if self.tested.mask(groups).is_some() => None,
                _ => Some(Reason::GroupCondition),
            },
            // PCRE2 measures a one-branch condition as if it held, and does not check where it
            // ends.
            Node::Behind { min, body, .. } if self[*body].regular && self[*body].min_len < *min => {
                Some(Reason::GroupCondition)
            }
            Node::Verb(_) => Some(Reason::Verb),
            Node::Callout(_) => Some(Reason::Callout),
            Node::ScanSubstring { .. } => Some(Reason::ScanSubstring),
            Node::ScriptRun(_) => Some(Reason::ScriptRun),
            Node::CodeUnit => Some(Reason::CodeUnit),
            Node::Look(look) if self[look.body].has_keep => Some(Reason::KeepInLookAround),
            Node::Look(look) if self[look.body].capturing_looks == DEEPEST_CAPTURING_LOOK => {
                Some(Reason::NestedCaptures)
            }
            Node::Look(look) if !is_peek(ir, look) => unstable_guard(self[look.body]),
            Node::Atomic(body) => unstable_guard(self[*body]),
            Node::Repeat(repeat) if is_guarded(ir, repeat) => unstable_guard(self.repeat(repeat)),
            _ => None,
        }
    }

    fn combine(&self, ir: &Ir, node: NodeId) -> Facts {
        let of = |node: &NodeId| self[*node];
        match &ir[node] {
            Node::Empty | Node::Fail | Node::Verb(_) | Node::Callout(_) => Facts::EMPTY,
            Node::Char(_) | Node::Set(_) => Facts { min_len: 1, max_len: 1, ..Facts::EMPTY },
            Node::CodeUnit | Node::BackRef { .. } => Facts::ANY_TEXT,
            Node::WordBoundary { .. } => Facts::EMPTY,
            Node::Anchor(Anchor::InsideFlag) => Facts { context: u32::MAX, ..Facts::EMPTY },
            Node::Anchor(anchor) => Facts {
                has_search_start: *anchor == Anchor::SearchStart,
                anchored: matches!(
                    anchor,
                    Anchor::SubjectStart | Anchor::Circumflex | Anchor::SearchStart
                ),
                ..Facts::EMPTY
            },
            Node::Keep => Facts { has_keep: true, ..Facts::EMPTY },
            Node::Concat(items) => items.iter().map(of).fold(Facts::EMPTY, Facts::then),
            Node::Alternation(branches) => {
                branches.iter().map(of).reduce(Facts::or).unwrap_or(Facts::EMPTY)
            }
            Node::Repeat(repeat) if is_guarded(ir, repeat) => self.repeat(repeat).guarded(),
            Node::Repeat(repeat) => self.repeat(repeat),
            Node::Capture { group, body } => {
                Facts { groups: (group.0, group.0 + 1), size: 2, ..Facts::EMPTY }.then(of(body))
            }
            Node::Atomic(body) => of(body).guarded(),
            Node::ScriptRun(body) => of(body),
            Node::Look(look) => self.look(ir, look),
            Node::Behind { max, body, .. } => {
                Facts { reach: of(body).reach.saturating_add(*max), ..of(body).grown(1) }
            }
            Node::ScanSubstring { body, .. } => Facts { anchored: false, ..of(body).zero_width() },
            // A call restores the captures that it changed.
            Node::Call(group) => Facts { groups: Facts::EMPTY.groups, ..of(&ir.callee(*group)) },
            Node::Conditional(conditional) => {
                let (yes, no) = (of(&conditional.yes), of(&conditional.no));
                match conditional.condition {
                    Condition::Always => yes.grown(1),
                    Condition::Never => no.grown(1),
                    Condition::Assertion { callout, look } => {
                        let regular = of(&look).regular && callout.is_none();
                        Facts { anchored: false, regular, ..of(&look) }.then(yes.or(no))
                    }
                    _ => yes.or(no),
                }
            }
        }
    }

    fn repeat(&self, repeat: &Repeat) -> Facts {
        if repeat.max == Some(0) {
            return Facts::EMPTY;
        }
        let body = self[repeat.body];
        let copies = repeat.max.unwrap_or(repeat.min.max(1));
        Facts {
            min_len: body.min_len.saturating_mul(repeat.min),
            max_len: body.max_len.saturating_mul(repeat.max.unwrap_or(u32::MAX)),
            size: body.size.saturating_add(1).saturating_mul(copies).saturating_add(3),
            empty_loops: body.empty_loops + u32::from(repeat.max.is_none() && body.min_len == 0),
            anchored: body.anchored && repeat.min > 0,
            ..body
        }
    }

    fn look(&self, ir: &Ir, look: &Look) -> Facts {
        let body = self[look.body];
        Facts {
            anchored: body.anchored && look.side == Side::Ahead && !look.negated,
            capturing_looks: body.capturing_looks + u32::from(body.has_captures()),
            ..if is_peek(ir, look) { body } else { body.guarded() }.zero_width()
        }
    }
}

/// `\G` moves with each match, so a guard that contains it cannot be tabled. It must be cheap to
/// run every time: of bounded length, and with no guards of its own.
fn unstable_guard(body: Facts) -> Option<Reason> {
    let costly = body.max_len == u32::MAX || body.guard_depth > 0;
    (body.has_search_start && costly).then_some(Reason::SearchStartInGroup)
}

/// Whether `repeat` is an atomic group. One of a single character needs only a peek at the next.
pub(crate) fn is_guarded(ir: &Ir, repeat: &Repeat) -> bool {
    repeat.greed == Greed::Possessive && !matches!(ir[repeat.body], Node::Char(_) | Node::Set(_))
}

/// Whether each branch of `look` is one character or one anchor.
pub(crate) fn is_peek(ir: &Ir, look: &Look) -> bool {
    look_branches(ir, look).all(|(branch, _)| {
        matches!(
            ir[branch],
            Node::Char(_)
                | Node::Set(_)
                | Node::Anchor(_)
                | Node::WordBoundary { .. }
                | Node::Empty
        )
    })
}

/// The top-level branches of `look`, each with the most characters that it steps back.
pub(crate) fn look_branches<'a>(
    ir: &'a Ir,
    look: &'a Look,
) -> impl DoubleEndedIterator<Item = (NodeId, u32)> + 'a {
    let branches = match &ir[look.body] {
        Node::Alternation(branches) => &branches[..],
        _ => std::slice::from_ref(&look.body),
    };
    branches.iter().map(|&branch| match ir[branch] {
        Node::Behind { max, body, .. } => (body, max),
        _ => (branch, 0),
    })
}

/// Visits each node that a match can reach, after its children and callees, cycles aside.
pub(crate) fn visit_live_nodes(ir: &Ir, mut visit: impl FnMut(NodeId)) {
    let mut entered = vec![false; ir.nodes.len()];
    let mut stack = vec![(ir.root, false)];
    while let Some((node, leaving)) = stack.pop() {
        if leaving {
            visit(node);
        } else if !std::mem::replace(&mut entered[node.index()], true) {
            stack.push((node, true));
            let mut enter = |child| stack.push((child, false));
            match &ir[node] {
                Node::Call(group) => enter(ir.callee(*group)),
                Node::Repeat(Repeat { max: Some(0), .. }) => {}
                Node::Conditional(group) if group.condition == Condition::Always => {
                    enter(group.yes)
                }
                Node::Conditional(group) if group.condition == Condition::Never => enter(group.no),
                other => other.for_each_child(enter),
            }
        }
    }
}
