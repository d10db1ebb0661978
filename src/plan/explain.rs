//! Says how each notable construct of a pattern runs, and why.

use super::most_states;
use crate::ir::facts::{Analysis, is_guarded, is_peek, visit_live_nodes};
use crate::ir::{Ir, Node, NodeId, Side, Span};
use crate::limits::{Limits, Reason};

/// What there is to say about one construct.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Remark {
    /// It needs the backtracker.
    Obstacle(Reason),
    /// How the automata run it.
    Method(&'static str),
}

/// The remarks on `ir`, in the order of the pattern. Every bounded pattern has an obstacle.
pub(crate) fn remarks(ir: &Ir, limits: &Limits) -> Vec<(Span, Remark)> {
    let analysis = Analysis::new(ir);
    let too_large = |node: NodeId| analysis[node].expanded_size() > most_states(limits);
    let (mut remarks, mut size_is_blamed) = (Vec::new(), false);
    visit_live_nodes(ir, |node| {
        // Children come first, so the blame for size falls on the innermost culprit.
        let outgrows = too_large(node) && !std::mem::replace(&mut size_is_blamed, true);
        let obstacle = analysis.obstacle(ir, node).or(outgrows.then_some(Reason::TooLarge));
        let remark =
            obstacle.map(Remark::Obstacle).or_else(|| method(ir, node).map(Remark::Method));
        remarks.extend(remark.map(|remark| (ir.span(node), remark)));
    });
    // `\X` and its like become many nodes with one span.
    remarks
        .sort_by_key(|&(span, remark)| (span.start, span.end, matches!(remark, Remark::Method(_))));
    remarks.dedup_by_key(|(span, _)| *span);
    remarks
}

fn method(ir: &Ir, node: NodeId) -> Option<&'static str> {
    const ATOMIC: &str = "guarded choice: a branch is taken only where it reaches the group's end";
    Some(match &ir[node] {
        Node::WordBoundary { .. } => "folded into the DFA's states",
        Node::Look(look) if is_peek(ir, look) => "folded into the DFA's states",
        Node::Look(look) if look.side == Side::Ahead => {
            "a guard: run on demand, or tabled by one backward pass if that gets costly"
        }
        Node::Look(_) => {
            "a guard: run backwards on demand, or tabled by one pass if that gets costly"
        }
        Node::Atomic(_) => ATOMIC,
        Node::Repeat(repeat) if is_guarded(ir, repeat) => ATOMIC,
        Node::Call(_) => "inlined, since it does not recurse",
        Node::Keep => "a capture of the match's start",
        _ => return None,
    })
}
