//! Finds the recursion that Oniguruma refuses: a call that never ends, or that reaches itself with
//! nothing consumed.

use crate::analysis::visit_live_nodes;
use crate::ir::{Condition, Ir, Node, NodeId, Repeat};
use crate::limits::Limit;
use crate::syntax::allowance::Allowance;

/// A call to a group with such recursion, if a match of `ir` can reach one.
pub(super) fn endless_call(ir: &Ir, allowance: &Allowance) -> Result<Option<NodeId>, Limit> {
    let ends = least_fixed_point(ir, allowance, |node, ends| has_path(ir, node, true, ends))?;
    let empty = least_fixed_point(ir, allowance, |node, empty| match node {
        Node::Look(_) => true,
        _ => has_path(ir, node, false, empty),
    })?;
    // Whether all that a node can enter before it consumes anything comes to an end.
    let starts = least_fixed_point(ir, allowance, |node, starts| match node {
        Node::Call(group) => starts[ir.callee(*group).index()],
        Node::Repeat(Repeat { max: Some(0), .. }) => true,
        Node::Concat(items) => {
            let entered = items.iter().take_while(|item| empty[item.index()]).count() + 1;
            items.iter().take(entered).all(|item| starts[item.index()])
        }
        // A pattern that is a condition has a copy at the start of the first branch.
        _ => every_child(node, starts),
    })?;
    let is_endless =
        |id: NodeId| matches!(ir[id], Node::Call(_)) && !(ends[id.index()] && starts[id.index()]);
    Ok(visit_live_nodes(ir, |id| if is_endless(id) { Err(id) } else { Ok(()) }).err())
}

/// Whether there is a way through `node` that passes only children that `hold`, and characters if
/// it `may_consume`.
fn has_path(ir: &Ir, node: &Node, may_consume: bool, holds: &[bool]) -> bool {
    let of = |id: NodeId| holds[id.index()];
    match node {
        Node::Char(_) | Node::Set(_) => may_consume,
        Node::BackRef { groups, .. } => may_consume || groups.iter().any(|&g| of(ir.callee(g))),
        Node::Call(group) => of(ir.callee(*group)),
        Node::Repeat(Repeat { min: 0, .. }) => true,
        Node::Alternation(branches) => branches.iter().any(|&branch| of(branch)),
        Node::Conditional(group) => {
            let tested = if let Condition::Assertion { look, .. } = group.condition {
                of(look)
            } else {
                true
            };
            tested && (of(group.yes) || of(group.no))
        }
        _ => every_child(node, holds),
    }
}

fn every_child(node: &Node, holds: &[bool]) -> bool {
    let mut all = true;
    node.for_each_child(|child| all &= holds[child.index()]);
    all
}

/// The fewest nodes that `rule` can be said to hold of, given those that it holds of already.
fn least_fixed_point(
    ir: &Ir,
    allowance: &Allowance,
    rule: impl Fn(&Node, &[bool]) -> bool,
) -> Result<Vec<bool>, Limit> {
    let (mut holds, mut has_grown) = (vec![false; ir.nodes.len()], true);
    while std::mem::take(&mut has_grown) {
        allowance.work(2 * ir.nodes.len())?;
        for (id, node) in ir.iter() {
            if !holds[id.index()] && rule(node, &holds) {
                (holds[id.index()], has_grown) = (true, true);
            }
        }
    }
    Ok(holds)
}
