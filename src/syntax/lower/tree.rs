//! The nodes of an Ir while it is built, children first.

use super::extent::Extent;
use crate::ir::{Node, NodeId, Span};

/// The nodes so far, and a stack of those that have no parent yet.
pub(super) struct Tree {
    nodes: Vec<Node>,
    spans: Vec<Span>,
    orphans: Vec<NodeId>,
    /// Those of the first nodes. Most patterns never ask for one.
    extents: Vec<Extent>,
}

impl Tree {
    pub fn with_capacity(nodes: usize) -> Tree {
        Tree {
            nodes: Vec::with_capacity(nodes),
            spans: Vec::with_capacity(nodes),
            orphans: Vec::with_capacity(nodes),
            extents: Vec::new(),
        }
    }

    /// The bytes of the nodes, each with its span and its place in its parent.
    pub fn size(&self) -> usize {
        self.nodes.len() * (size_of::<Node>() + size_of::<Span>() + size_of::<NodeId>())
            + size_of_val(&self.extents[..])
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    pub fn span(&self, id: NodeId) -> Span {
        self.spans[id.index()]
    }

    pub fn extent(&mut self, id: NodeId) -> Extent {
        for node in self.nodes.get(self.extents.len()..=id.index()).unwrap_or_default() {
            self.extents.push(Extent::new(node, |child| self.extents[child.index()]));
        }
        self.extents[id.index()]
    }

    /// Records that the back reference `id` is as long as the node of its `group`.
    pub fn measure_as(&mut self, id: NodeId, group: NodeId) {
        let (Extent { min, max, .. }, _) = (self.extent(group), self.extent(id));
        let extent = &mut self.extents[id.index()];
        (extent.min, extent.max) = (min, max);
    }

    /// Puts `node`, which has the same children and lengths, in the place of `id`.
    pub fn replace(&mut self, id: NodeId, node: Node) {
        self.nodes[id.index()] = node;
    }

    pub fn next_id(&self) -> NodeId {
        NodeId::new(self.nodes.len())
    }

    /// Adds a node whose parent the caller will make.
    #[inline]
    pub fn add(&mut self, node: Node, span: Span) -> NodeId {
        let id = self.next_id();
        self.nodes.push(node);
        self.spans.push(span);
        id
    }

    /// The number of orphans.
    pub fn orphans(&self) -> usize {
        self.orphans.len()
    }

    #[inline]
    pub fn push_orphan(&mut self, node: Node, span: Span) {
        let id = self.add(node, span);
        self.orphans.push(id);
    }

    /// Makes an orphan of a node that was added.
    pub fn adopt(&mut self, id: NodeId) {
        self.orphans.push(id);
    }

    pub fn take_orphans(&mut self, first: usize) -> Vec<NodeId> {
        self.orphans.split_off(first)
    }

    pub fn last_orphan(&self) -> NodeId {
        self.orphans[self.orphans.len() - 1]
    }

    pub fn pop_orphan(&mut self) -> NodeId {
        self.orphans.remove(self.orphans.len() - 1)
    }

    /// Gives the last orphan the span of the parentheses around it.
    pub fn widen_last_orphan(&mut self, span: Span) {
        let id = self.last_orphan();
        self.spans[id.index()] = span;
    }

    /// Replaces the orphans from `first` on by one: their `parent`, unless there are fewer than
    /// two.
    pub fn join_orphans(&mut self, first: usize, parent: fn(Box<[NodeId]>) -> Node, end: u32) {
        match self.orphans[first..] {
            [] => self.push_orphan(Node::Empty, Span { start: end, end }),
            [_] => {}
            [head, ..] => {
                let node = parent(self.orphans[first..].into());
                self.orphans.truncate(first);
                self.push_orphan(node, Span { start: self.span(head).start, end });
            }
        }
    }

    pub fn into_parts(self) -> (Vec<Node>, Vec<Span>) {
        (self.nodes, self.spans)
    }
}
