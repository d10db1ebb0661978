//! Building one [`Ir`] from another, and weighing it.

use super::{Condition, Ir, Look, Node, NodeId, Repeat, Span};

impl Ir {
    /// Appends `node`, whose children are already there.
    pub(crate) fn add(&mut self, node: Node, span: Span) -> NodeId {
        self.nodes.push(node);
        self.spans.push(span);
        NodeId::new(self.nodes.len() - 1)
    }

    /// The heap bytes of the nodes and sets. Ranges that are shared between patterns count in full.
    pub(crate) fn memory_usage(&self) -> usize {
        let sets = self.sets.iter().map(|set| size_of_val(set) + size_of_val(set.ranges()));
        self.nodes.capacity() * size_of::<Node>()
            + self.spans.capacity() * size_of::<Span>()
            + self.nodes.len() * size_of::<NodeId>()
            + sets.sum::<usize>()
    }
}

impl Node {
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
