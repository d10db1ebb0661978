//! Questions about one node that need no pass over the pattern, and the order of such passes.

use fixedbitset::FixedBitSet;

use crate::ir::{Condition, Greed, Ir, Look, Node, NodeId, Order, Repeat};
use crate::unicode::CharSet;

/// Whether `node` is a character or a set.
#[inline]
pub(crate) fn is_one_char(ir: &Ir, node: NodeId) -> bool {
    matches!(ir[node], Node::Char(_) | Node::Set(_))
}

/// Whether `set` has every character above ASCII. Python's strings can hold surrogates.
pub(crate) fn has_all_wide(set: &CharSet) -> bool {
    matches!(set.ranges(), [.., (..=0x80, 0x10FFFF..)])
}

/// Whether `repeat` is an atomic group. One of a single character needs only a peek at the next.
pub(crate) fn is_guarded(ir: &Ir, repeat: &Repeat) -> bool {
    repeat.greed == Greed::Possessive && !is_one_char(ir, repeat.body)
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

/// How the branches of `look` are matched, if it looks behind.
pub(crate) fn look_order(ir: &Ir, look: &Look) -> Option<Order> {
    let first =
        if let Node::Alternation(branches) = &ir[look.body] { branches[0] } else { look.body };
    if let Node::Behind { order, .. } = ir[first] { Some(order) } else { None }
}

/// Visits each node that a match can reach, after its children and callees, cycles aside.
pub(crate) fn visit_live_nodes<E>(
    ir: &Ir,
    mut visit: impl FnMut(NodeId) -> Result<(), E>,
) -> Result<(), E> {
    let mut entered = FixedBitSet::with_capacity(ir.nodes.len());
    let mut stack = vec![(ir.root, false)];
    while let Some((node, leaving)) = stack.pop() {
        if leaving {
            visit(node)?;
        } else if !entered.put(node.index()) {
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
    Ok(())
}

/// Whether each group captures just what the whole match spans, as in `\b(if|else)\b`.
pub(crate) fn groups_are_the_match(ir: &Ir) -> bool {
    let is_test = |item: &&NodeId| {
        matches!(ir[**item], Node::Anchor(_) | Node::WordBoundary { .. } | Node::Look(_))
    };
    let (mut node, mut groups) = (ir.root, 1);
    loop {
        node = match &ir[node] {
            Node::Capture { body, .. } => {
                groups += 1;
                *body
            }
            Node::Concat(items) => {
                let mut others = items.iter().filter(|item| !is_test(item));
                let (Some(&only), None) = (others.next(), others.next()) else { break };
                only
            }
            _ => break,
        };
    }
    groups == ir.groups.count()
}
