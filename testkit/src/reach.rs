//! Which constructs of a pattern can be reached from which.

use std::collections::HashSet;

use pawl::internals::ir::{Ir, Node, NodeId};

use crate::case::{Search, Task};

/// Whether `\K` in an assertion can stop a search for all matches from advancing.
pub(crate) fn keep_can_stall(ir: &Ir, search: &Search) -> bool {
    let is_assertion = |node: &Node| matches!(node, Node::Look(_) | Node::ScanSubstring { .. });
    search.task == Task::All && any_reaches(ir, is_assertion, |node| *node == Node::Keep)
}

/// Whether some node that passes `from` [`reaches`] one that passes `to`.
pub(crate) fn any_reaches(ir: &Ir, from: fn(&Node) -> bool, to: fn(&Node) -> bool) -> bool {
    ir.iter().any(|(id, node)| from(node) && reaches(ir, id, to))
}

/// Whether a node that passes `test` is in `root`, or in a group that is called from there.
pub(crate) fn reaches(ir: &Ir, root: NodeId, test: fn(&Node) -> bool) -> bool {
    let (mut pending, mut called) = (vec![root], HashSet::new());
    while let Some(id) = pending.pop() {
        match ir[id] {
            ref node if test(node) => return true,
            Node::Call(group) if called.insert(group) => pending.push(ir.callee(group)),
            ref node => node.for_each_child(|child| pending.push(child)),
        }
    }
    false
}
