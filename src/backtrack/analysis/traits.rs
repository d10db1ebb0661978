//! What each node contains, from one cheap pass.

use std::ops::BitOr;

use crate::ir::{Anchor, Condition, Greed, Ir, Node, Verb};

/// A set of traits of a node. All but `NULLABLE` pass from a node to all that contain it.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub(crate) struct Traits(u16);

impl Traits {
    /// It may match the empty string, or at least has no character that it must match.
    pub(crate) const NULLABLE: Traits = Traits(1);
    /// Backtracking may resume inside it.
    pub(crate) const CHOICE: Traits = Traits(1 << 1);
    pub(crate) const CAPTURE: Traits = Traits(1 << 2);
    pub(crate) const KEEP: Traits = Traits(1 << 3);
    /// Any verb, the next two included.
    pub(crate) const VERB: Traits = Traits(1 << 4);
    pub(crate) const THEN: Traits = Traits(1 << 5);
    pub(crate) const ACCEPT: Traits = Traits(1 << 6);
    pub(crate) const CALL: Traits = Traits(1 << 7);
    pub(crate) const CALLOUT: Traits = Traits(1 << 8);
    /// It looks at what a group captured.
    pub(crate) const REFERENCE: Traits = Traits(1 << 9);
    /// `\G`.
    pub(crate) const SEARCH_START: Traits = Traits(1 << 10);
    /// `\C` in UTF mode.
    pub(crate) const CODE_UNIT: Traits = Traits(1 << 11);
    /// A repeat without a bound.
    pub(crate) const LOOP: Traits = Traits(1 << 12);

    const NONE: Traits = Traits(0);

    /// The traits of every node.
    pub(crate) fn of_nodes(ir: &Ir) -> Vec<Traits> {
        let mut all: Vec<Traits> = Vec::with_capacity(ir.nodes.len());
        let mut anywhere = Traits::NONE;
        for node in &ir.nodes {
            if matches!(node, Node::Char(_) | Node::Set(_)) {
                all.push(Traits::NONE);
                continue;
            }
            let (mut some, mut every) = (0, u16::MAX);
            node.for_each_child(|child| {
                some |= all[child.index()].0;
                every &= all[child.index()].0;
            });
            let inner = match node {
                Node::Concat(_) => every,
                Node::Conditional(choice) => (all[choice.yes.index()] | all[choice.no.index()]).0,
                _ => some,
            };
            let traits =
                Traits(some & !Traits::NULLABLE.0 | inner & Traits::NULLABLE.0) | own(node);
            anywhere = anywhere | traits;
            all.push(traits);
        }
        // A call restores the captures that it sets, but its verbs and `\K` have lasting effects.
        let lasting = Traits(anywhere.0 & (Traits::KEEP | Traits::VERB | Traits::CALLOUT).0);
        if anywhere.any(Traits::CALL) {
            for traits in all.iter_mut().filter(|traits| traits.any(Traits::CALL)) {
                *traits = *traits | lasting;
            }
        }
        all
    }

    /// Whether any of `traits` holds.
    #[inline]
    pub(crate) fn any(self, traits: Traits) -> bool {
        self.0 & traits.0 != 0
    }
}

impl BitOr for Traits {
    type Output = Traits;

    #[inline]
    fn bitor(self, other: Traits) -> Traits {
        Traits(self.0 | other.0)
    }
}

/// What `node` adds to the traits of its children.
fn own(node: &Node) -> Traits {
    let when = |holds: bool, traits: Traits| if holds { traits } else { Traits::NONE };
    match node {
        Node::Char(_) | Node::Set(_) | Node::Concat(_) | Node::Atomic(_) | Node::ScriptRun(_) => {
            Traits::NONE
        }
        Node::Anchor(Anchor::SearchStart) => Traits::NULLABLE | Traits::SEARCH_START,
        Node::Empty | Node::Fail | Node::Anchor(_) | Node::WordBoundary { .. } | Node::Look(_) => {
            Traits::NULLABLE
        }
        Node::CodeUnit => Traits::CODE_UNIT,
        Node::Alternation(_) => Traits::CHOICE,
        Node::Repeat(repeat) => {
            let chooses = repeat.max != Some(repeat.min) && repeat.greed != Greed::Possessive;
            when(repeat.min == 0, Traits::NULLABLE)
                | when(chooses, Traits::CHOICE)
                | when(repeat.max.is_none(), Traits::LOOP)
        }
        Node::Capture { .. } => Traits::CAPTURE,
        Node::Behind { min, max, .. } => when(min != max, Traits::CHOICE),
        Node::Keep => Traits::NULLABLE | Traits::KEEP,
        Node::BackRef { .. } | Node::ScanSubstring { .. } => Traits::NULLABLE | Traits::REFERENCE,
        Node::Call(_) => Traits::NULLABLE | Traits::CHOICE | Traits::CALL,
        Node::Conditional(conditional) => {
            when(matches!(conditional.condition, Condition::GroupSet(_)), Traits::REFERENCE)
        }
        Node::Verb(Verb::Then(_)) => Traits::NULLABLE | Traits::VERB | Traits::THEN,
        Node::Verb(Verb::Accept) => Traits::NULLABLE | Traits::VERB | Traits::ACCEPT,
        Node::Verb(_) => Traits::NULLABLE | Traits::VERB,
        Node::Callout(_) => Traits::NULLABLE | Traits::CALLOUT,
    }
}
