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
    let text = &case.pattern;
    // Whether the pattern has `first`, and then `second`.
    let has = |first, second| text.split_once(first).is_some_and(|(_, rest)| rest.contains(second));
    let Some(ir) = ir else {
        let is_ecmascript = case.dialect == Dialect::Ecmascript;
        return first_of([(is_ecmascript && has("(?<n>", "(?<n>"), "a name inside its namesake")]);
    };
    let possesses_a_group = |node: &Node| {
        matches!(*node, Node::Repeat(Repeat { body, greed: Greed::Possessive, .. })
            if holds(ir, body, &|node| matches!(node, Node::Capture { .. })))
    };
    let is_wide = search.subject.iter().any(|&byte| byte >= 0xF0);
    match case.dialect {
        Dialect::Oniguruma => in_oniguruma(ir, is_refused).or(first_of([
            (has("(?~", "(?~") || has("(?~", r"\g<"), "nested absent operators"),
            (has("(?<=", r"\R") || has("(?<!", r"\R"), r"\R in a look-behind"),
        ])),
        _ if is_refused => None,
        Dialect::Ecmascript => first_of([
            (is_wide && !case.flags.contains(['u', 'v']), "beyond U+FFFF"),
            (has("i:", "[") || has("i:", "\\"), "a class after a modifier"),
        ]),
        _ => first_of([
            (ir.nodes.iter().any(possesses_a_group), "a group in a possessive repeat"),
            (
                has("(?a:", "\\") && !search.subject.is_ascii(),
                "a leading group with its own classes",
            ),
        ]),
    }
}

fn first_of<const N: usize>(differences: [(bool, &'static str); N]) -> Option<&'static str> {
    differences.into_iter().find_map(|(applies, name)| applies.then_some(name))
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
    first_of([
        (varies && behind(&looks_on), "the end of a look-behind"),
        (
            is_all_optional && behind(&|node| matches!(node, Node::Capture { .. })),
            "the end of a look-behind",
        ),
        (any(&counts_empty), "a count of empty iterations"),
        (any(&tests_a_pattern), "a pattern as a condition"),
        (asserts_before_a_dot_loop(ir), "an assertion before a leading dot"),
    ])
}

/// Whether a loop over all characters, or all but a line feed, directly follows an assertion.
fn asserts_before_a_dot_loop(ir: &Ir) -> bool {
    let is_dot_loop = |node: &Node| {
        matches!(*node, Node::Repeat(Repeat { body, max: None, .. })
            if matches!(ir[body], Node::Set(set) if matches!(ir[set].ranges(), [(0, 0x10_FFFF)] | [(0, 9), (11, 0x10_FFFF)])))
    };
    let asserts =
        |node: &Node| matches!(node, Node::Anchor(_) | Node::WordBoundary { .. } | Node::Look(_));
    let is_pair = |pair: &[NodeId]| {
        can_be_empty(ir, pair[0])
            && holds(ir, pair[0], &asserts)
            && holds(ir, pair[1], &is_dot_loop)
    };
    ir.nodes.iter().any(|node| matches!(node, Node::Concat(items) if items.windows(2).any(is_pair)))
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
