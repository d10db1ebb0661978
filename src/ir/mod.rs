//! The intermediate representation: a pattern with its options resolved and its classes as sets.
//!
//! Every engine compiles from this, so none of them knows about caseless mode, `\R`, `\X` or names.
//! Nodes live in one vector, each after its children. An analysis is therefore a loop, dropping is
//! flat, and no depth of nesting can overflow the stack.

mod anchor;
mod groups;
mod node;
mod settings;

use std::ops::{Index, Range};

pub use anchor::Anchor;
pub use groups::Groups;
pub use node::{
    Condition, Conditional, EmptyIteration, Greed, Look, Node, Order, Repeat, Side, Verb,
};
pub use settings::Settings;

use crate::id::define_id;
use crate::limits::{Budget, Limit};
use crate::unicode::CharSet;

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
    /// The nodes that `\X` was spelt out as, in order. A pass that makes new nodes leaves it empty.
    pub clusters: Vec<NodeId>,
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

    /// The node that a call to `group` runs: the root, or the first [`Node::Capture`] of that
    /// number.
    pub fn callee(&self, group: GroupId) -> NodeId {
        self.groups.nodes[group.index()]
    }

    /// The steps that it takes to look a character beyond the first 256 up in one of the sets. That is
    /// a binary search, and with many large sets most of it misses the processor's caches.
    pub(crate) fn steps_per_lookup(&self) -> usize {
        match self.sets.iter().map(|set| set.ranges().len()).sum::<usize>() {
            ..128 => 0,
            128..8_192 => 2,
            8_192..65_536 => 5,
            65_536.. => 12,
        }
    }

    /// A copy with no nodes yet, for a pass to fill in.
    pub(crate) fn without_nodes(&self, budget: &mut Budget<'_>) -> Result<Ir, Limit> {
        let groups = Groups { nodes: self.groups.nodes.clone(), names: Vec::new() };
        let (sets, settings) = (self.copy_sets(budget)?, self.settings.clone());
        Ok(Ir { sets, groups, settings, ..Ir::default() })
    }

    pub(crate) fn copy_sets(&self, budget: &mut Budget<'_>) -> Result<Vec<CharSet>, Limit> {
        let mut sets = Vec::with_capacity(self.sets.len());
        for set in &self.sets {
            budget.charge(4 + set.heap_size() / 8)?;
            sets.push(set.clone());
        }
        Ok(sets)
    }

    /// Appends `node`, whose children are already there.
    pub(crate) fn add(&mut self, node: Node, span: Span) -> NodeId {
        self.nodes.push(node);
        self.spans.push(span);
        NodeId::new(self.nodes.len() - 1)
    }

    /// The bytes that it holds on the heap, without the ranges that patterns share.
    pub(crate) fn memory_usage(&self) -> usize {
        let names = self.groups.names.iter().map(|entry| size_of_val(entry) + entry.0.len());
        let marks = self.marks.iter().map(|name| size_of_val(name) + name.len());
        let sets = self.sets.iter().map(CharSet::heap_size);
        self.nodes.capacity() * size_of::<Node>()
            + self.spans.capacity() * size_of::<Span>()
            + (self.nodes.len() + self.groups.count()) * size_of::<NodeId>()
            + self.clusters.capacity() * size_of::<NodeId>()
            + self.sets.capacity() * size_of::<CharSet>()
            + self.callouts.capacity() * size_of::<CalloutPoint>()
            + names.chain(marks).chain(sets).sum::<usize>()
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
