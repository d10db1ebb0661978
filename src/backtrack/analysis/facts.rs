//! What each node contains, from one cheap pass.

use std::ops::BitOr;

use crate::ir::{Anchor, Condition, Greed, Ir, Node, Verb};

/// A set of facts about a node. All but `NULLABLE` pass from a node to all that contain it.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub(crate) struct Facts(u16);

impl Facts {
    /// It may match the empty string.
    pub(crate) const NULLABLE: Facts = Facts(1);
    /// Backtracking may resume inside it.
    pub(crate) const CHOICE: Facts = Facts(1 << 1);
    pub(crate) const CAPTURE: Facts = Facts(1 << 2);
    pub(crate) const KEEP: Facts = Facts(1 << 3);
    /// Any verb, the next two included.
    pub(crate) const VERB: Facts = Facts(1 << 4);
    pub(crate) const THEN: Facts = Facts(1 << 5);
    pub(crate) const ACCEPT: Facts = Facts(1 << 6);
    pub(crate) const CALL: Facts = Facts(1 << 7);
    pub(crate) const CALLOUT: Facts = Facts(1 << 8);
    /// It looks at what a group captured.
    pub(crate) const REFERENCE: Facts = Facts(1 << 9);
    /// `\G`.
    pub(crate) const SEARCH_START: Facts = Facts(1 << 10);
    /// `\C` in UTF mode.
    pub(crate) const CODE_UNIT: Facts = Facts(1 << 11);

    const NONE: Facts = Facts(0);

    /// The facts of every node.
    pub(crate) fn of_nodes(ir: &Ir) -> Vec<Facts> {
        let mut all: Vec<Facts> = Vec::with_capacity(ir.nodes.len());
        let mut anywhere = Facts::NONE;
        for node in &ir.nodes {
            if matches!(node, Node::Char(_) | Node::Set(_)) {
                all.push(Facts::NONE);
                continue;
            }
            let (mut some, mut every) = (0, u16::MAX);
            node.for_each_child(|child| {
                some |= all[child.index()].0;
                every &= all[child.index()].0;
            });
            let inner = if matches!(node, Node::Concat(_)) { every } else { some };
            let facts = Facts(some & !Facts::NULLABLE.0 | inner & Facts::NULLABLE.0) | own(node);
            anywhere = anywhere | facts;
            all.push(facts);
        }
        // A call restores the captures that it sets, but its verbs and `\K` have lasting effects.
        let lasting = Facts(anywhere.0 & (Facts::KEEP | Facts::VERB | Facts::CALLOUT).0);
        if anywhere.any(Facts::CALL) {
            for facts in all.iter_mut().filter(|facts| facts.any(Facts::CALL)) {
                *facts = *facts | lasting;
            }
        }
        all
    }

    /// Whether any of `facts` holds.
    #[inline]
    pub(crate) fn any(self, facts: Facts) -> bool {
        self.0 & facts.0 != 0
    }
}

impl BitOr for Facts {
    type Output = Facts;

    #[inline]
    fn bitor(self, other: Facts) -> Facts {
        Facts(self.0 | other.0)
    }
}

/// What `node` adds to the facts of its children.
fn own(node: &Node) -> Facts {
    let when = |holds: bool, facts: Facts| if holds { facts } else { Facts::NONE };
    match node {
        Node::Fail
        | Node::Char(_)
        | Node::Set(_)
        | Node::Concat(_)
        | Node::Atomic(_)
        | Node::ScriptRun(_) => Facts::NONE,
        Node::Anchor(Anchor::SearchStart) => Facts::NULLABLE | Facts::SEARCH_START,
        Node::Empty | Node::Anchor(_) | Node::WordBoundary { .. } | Node::Look(_) => {
            Facts::NULLABLE
        }
        Node::CodeUnit => Facts::CODE_UNIT,
        Node::Alternation(_) => Facts::CHOICE,
        Node::Repeat(repeat) => {
            let chooses = repeat.max != Some(repeat.min) && repeat.greed != Greed::Possessive;
            when(repeat.min == 0, Facts::NULLABLE) | when(chooses, Facts::CHOICE)
        }
        Node::Capture { .. } => Facts::CAPTURE,
        Node::Behind { min, max, .. } => when(min != max, Facts::CHOICE),
        Node::Keep => Facts::NULLABLE | Facts::KEEP,
        Node::BackRef { .. } | Node::ScanSubstring { .. } => Facts::NULLABLE | Facts::REFERENCE,
        Node::Call(_) => Facts::NULLABLE | Facts::CHOICE | Facts::CALL,
        Node::Conditional(conditional) => {
            when(matches!(conditional.condition, Condition::GroupSet(_)), Facts::REFERENCE)
        }
        Node::Verb(Verb::Then(_)) => Facts::NULLABLE | Facts::VERB | Facts::THEN,
        Node::Verb(Verb::Accept) => Facts::NULLABLE | Facts::VERB | Facts::ACCEPT,
        Node::Verb(_) => Facts::NULLABLE | Facts::VERB,
        Node::Callout(_) => Facts::NULLABLE | Facts::CALLOUT,
    }
}
