//! What lowering has to know of a node that is already built.

use std::ops::Range;

use crate::ir::{Condition, Greed, Node, NodeId, Repeat};

/// The lengths of a node, and what it holds. A length of `u64::MAX` has no bound.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extent {
    pub min: u64,
    pub max: u64,
    /// Its first capture group, and one past its last.
    groups: (u32, u32),
    /// It can match and leave one of those groups as it was.
    pub may_skip_group: bool,
    /// It has a back reference, a call or a condition on a group.
    pub has_reference: bool,
    /// What it matches depends on being read from left to right.
    pub is_one_way: bool,
}

impl Extent {
    pub fn groups(self) -> Range<u32> {
        self.groups.0..self.groups.1
    }

    /// Whether the way in which it matches can be seen, and not only whether it does.
    pub fn shows_its_path(self) -> bool {
        self.has_reference || !self.groups().is_empty()
    }

    /// The extent of `node`, given `of` its children.
    pub fn new(node: &Node, of: impl Fn(NodeId) -> Extent) -> Extent {
        let (empty, one_way) =
            (Extent::default(), Extent { is_one_way: true, ..Extent::default() });
        let any_text = Extent { max: u64::MAX, has_reference: true, ..empty };
        match *node {
            Node::Char(_) | Node::Set(_) => Extent { min: 1, max: 1, ..empty },
            Node::Concat(ref items) => items.iter().map(|&id| of(id)).fold(empty, Extent::then),
            Node::Alternation(ref branches) => {
                branches.iter().map(|&id| of(id)).reduce(Extent::or).unwrap_or(empty)
            }
            Node::Repeat(repeat) => of(repeat.body).repeated(repeat),
            Node::Capture { group, body } => {
                Extent { groups: (group.0, group.0 + 1), ..empty }.then(of(body))
            }
            Node::Atomic(body) | Node::ScriptRun(body) => one_way.then(of(body)),
            Node::Look(look) => Extent { min: 0, max: 0, ..of(look.body) },
            Node::Behind { body, .. } => of(body),
            Node::ScanSubstring { body, .. } => {
                Extent { min: 0, max: 0, has_reference: true, ..one_way.then(of(body)) }
            }
            Node::Conditional(ref group) => match group.condition {
                Condition::Assertion { look, .. } => one_way.then(of(look)),
                _ => Extent { has_reference: true, ..one_way },
            }
            .then(of(group.yes).or(of(group.no))),
            Node::BackRef { .. } => any_text,
            Node::Call(_) | Node::CodeUnit => one_way.then(any_text),
            Node::Verb(_) | Node::Keep | Node::Callout(_) => one_way,
            _ => empty,
        }
    }

    fn then(self, next: Extent) -> Extent {
        let groups = match (self.groups().is_empty(), next.groups().is_empty()) {
            (true, _) => next.groups,
            (_, true) => self.groups,
            _ => (self.groups.0.min(next.groups.0), self.groups.1.max(next.groups.1)),
        };
        Extent {
            min: self.min.saturating_add(next.min),
            max: self.max.saturating_add(next.max),
            groups,
            may_skip_group: self.may_skip_group || next.may_skip_group,
            has_reference: self.has_reference || next.has_reference,
            is_one_way: self.is_one_way || next.is_one_way,
        }
    }

    pub fn or(self, other: Extent) -> Extent {
        let both = self.then(other);
        let (min, max) = (self.min.min(other.min), self.max.max(other.max));
        Extent { min, max, may_skip_group: !both.groups().is_empty(), ..both }
    }

    fn repeated(self, Repeat { min, max, greed, .. }: Repeat) -> Extent {
        Extent {
            min: self.min.saturating_mul(min.into()),
            max: self.max.saturating_mul(max.map_or(u64::MAX, u64::from)),
            may_skip_group: self.may_skip_group || (min == 0 && !self.groups().is_empty()),
            is_one_way: self.is_one_way || greed == Greed::Possessive,
            ..self
        }
    }
}
