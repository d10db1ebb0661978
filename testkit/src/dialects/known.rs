//! The differences from the models that `docs/dialects.md` lists.

use pawl::Dialect;
use pawl::internals::ir::{Condition, Greed, Ir, Node, NodeId, Repeat};

use super::case::Case;
use crate::case::Search;

/// The listed difference that `search` can run into, if there is one. `ir` is that of `case`, and
/// `is_refused` says whether the model refused the pattern.
pub fn known_difference(
    case: &Case,
    ir: Option<&Ir>,
    search: &Search,
    is_refused: bool,
) -> Option<&'static str> {
    match case.dialect {
        Dialect::Ecmascript if ir.is_none() => {
            (case.pattern.matches("(?<n>").count() > 1).then_some("a name inside its namesake")
        }
        Dialect::Ecmascript if case.flags.contains('v') && case.pattern.contains("i:") => {
            Some("a modifier under v")
        }
        Dialect::Ecmascript => {
            let is_wide = search.subject.iter().any(|&byte| byte >= 0xF0);
            (is_wide && !is_refused && !case.flags.contains(['u', 'v'])).then_some("beyond U+FFFF")
        }
        Dialect::Oniguruma if case.pattern.matches("(?~").count() > 1 => {
            Some("nested absent operators")
        }
        Dialect::Oniguruma
            if case.pattern.split_once("(?<").is_some_and(|(_, rest)| rest.contains(r"\R"))
                && ir?.nodes.iter().any(|node| matches!(node, Node::Behind { .. })) =>
        {
            Some(r"\R in a look-behind")
        }
        Dialect::Oniguruma => in_oniguruma(ir?, is_refused),
        _ => {
            let (ir, is_group) = (ir?, |node: &Node| matches!(node, Node::Capture { .. }));
            let has_one = ir.nodes.iter().any(|node| matches!(*node, Node::Repeat(Repeat { body, greed: Greed::Possessive, .. }) if holds(ir, body, &is_group)));
            (has_one && !is_refused).then_some("a group in a possessive repeat")
        }
    }
}

fn in_oniguruma(ir: &Ir, is_refused: bool) -> Option<&'static str> {
    let any = |test: &dyn Fn(&Node) -> bool| ir.nodes.iter().any(test);
    let behind = |test: &dyn Fn(&Node) -> bool| {
        any(&|node| matches!(*node, Node::Behind { body, .. } if holds(ir, body, test)))
    };
    let is_all_optional = any(&|node| matches!(node, Node::Behind { min: 0, .. }));
    if is_refused {
        let calls = behind(&|node| matches!(node, Node::Call(_) | Node::Conditional(_)));
        return (is_all_optional || calls).then_some("a look-behind that Oniguruma refuses");
    }
    let looks_on = |node: &Node| match node {
        Node::Repeat(repeat) => repeat.greed == Greed::Possessive,
        _ => matches!(node, Node::Atomic(_) | Node::Look(_) | Node::WordBoundary { .. }),
    };
    let varies =
        any(&|node| matches!(node, Node::Behind { min, max, .. } if min != max || *min == 0));
    let counts_empty = |node: &Node| {
        matches!(*node, Node::Repeat(Repeat { body, min, max, .. })
            if (min > 0 || max.is_some()) && max != Some(1) && can_be_empty(ir, body))
    };
    let tests_a_pattern = |node: &Node| matches!(node, Node::Conditional(group) if matches!(group.condition, Condition::Assertion { .. }));
    [
        (varies && behind(&looks_on), "the end of a look-behind"),
        (
            is_all_optional && behind(&|node| matches!(node, Node::Capture { .. })),
            "the end of a look-behind",
        ),
        (any(&counts_empty), "a count of empty iterations"),
        (any(&tests_a_pattern), "a pattern as a condition"),
    ]
    .into_iter()
    .find_map(|(applies, name)| applies.then_some(name))
}

fn can_be_empty(ir: &Ir, node: NodeId) -> bool {
    let of = |node: &NodeId| can_be_empty(ir, *node);
    match &ir[node] {
        Node::Char(_) | Node::Set(_) => false,
        Node::Concat(items) => items.iter().all(of),
        Node::Alternation(branches) => branches.iter().any(of),
        Node::Repeat(repeat) => repeat.min == 0 || of(&repeat.body),
        Node::Capture { body, .. } | Node::Atomic(body) => of(body),
        _ => true,
    }
}

/// Whether `test` is true of `node` or of one inside it.
fn holds(ir: &Ir, node: NodeId, test: &dyn Fn(&Node) -> bool) -> bool {
    let mut found = test(&ir[node]);
    ir[node].for_each_child(|child| found |= holds(ir, child, test));
    found
}
