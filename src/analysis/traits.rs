//! What a node contains.

use crate::ir::{Anchor, Condition, Greed, Node, Verb};

bitflags::bitflags! {
    /// Each trait passes from a node to all that contain it.
    #[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
    pub(crate) struct Traits: u16 {
        /// Backtracking may resume inside it.
        const CHOICE = 1;
        const CAPTURE = 1 << 1;
        const KEEP = 1 << 2;
        /// Any verb, the next two included.
        const VERB = 1 << 3;
        const THEN = 1 << 4;
        const ACCEPT = 1 << 5;
        const CALL = 1 << 6;
        const CALLOUT = 1 << 7;
        /// It looks at what a group captured.
        const REFERENCE = 1 << 8;
        /// `\G`.
        const SEARCH_START = 1 << 9;
        /// `\C` in UTF mode.
        const CODE_UNIT = 1 << 10;
        /// A repeat without a bound.
        const LOOP = 1 << 11;
        const CONDITION = 1 << 12;
    }
}

impl Traits {
    /// What a call can leave behind. In PCRE it restores the captures that it sets.
    pub(super) const LASTING: Traits = Traits::KEEP.union(Traits::VERB).union(Traits::CALLOUT);
    /// What can tell that an attempt was made.
    pub(crate) const OBSERVER: Traits = Traits::VERB.union(Traits::CALLOUT);

    /// What `node` adds to the traits of its children.
    pub(super) fn own(node: &Node) -> Traits {
        let when = |holds: bool, traits: Traits| if holds { traits } else { Traits::empty() };
        match node {
            Node::Anchor(Anchor::SearchStart) => Traits::SEARCH_START,
            Node::CodeUnit => Traits::CODE_UNIT,
            Node::Alternation(_) => Traits::CHOICE,
            Node::Repeat(repeat) => {
                let chooses = repeat.max != Some(repeat.min) && repeat.greed != Greed::Possessive;
                when(chooses, Traits::CHOICE) | when(repeat.max.is_none(), Traits::LOOP)
            }
            Node::Capture { .. } | Node::Unset(_) => Traits::CAPTURE,
            Node::Behind { min, max, .. } => when(min != max, Traits::CHOICE),
            Node::Keep => Traits::KEEP,
            Node::BackRef { .. } | Node::ScanSubstring { .. } => Traits::REFERENCE,
            Node::Call(_) => Traits::CHOICE | Traits::CALL,
            Node::Conditional(conditional) => {
                let tests_group = matches!(conditional.condition, Condition::GroupSet(_));
                Traits::CONDITION | when(tests_group, Traits::REFERENCE)
            }
            Node::Verb(Verb::Then(_)) => Traits::VERB | Traits::THEN,
            Node::Verb(Verb::Accept) => Traits::VERB | Traits::ACCEPT,
            Node::Verb(_) => Traits::VERB,
            Node::Callout(_) => Traits::CALLOUT,
            _ => Traits::empty(),
        }
    }
}
