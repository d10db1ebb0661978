//! Decides whether a search steps over the gap between a CR and an LF.
//!
//! Where CRLF is a newline, PCRE2 makes no attempt in that gap unless the pattern names CR or LF.
//! It also makes none if it searches from line start to line start, which it does when every branch
//! opens with `^` or `.*`. That depends on the spelling: `[^\r\n]*` does not count.

use crate::ir::{Anchor, Condition, Greed, GroupId, Ir, Look, Node, NodeId, Repeat, Side, Verb};

/// Whether no match of `ir` starts between a CR and an LF, unless its search does.
pub(super) fn skips_crlf_gap(ir: &Ir, pattern: &[u8]) -> bool {
    let settings = &ir.settings;
    let by_lines = || !settings.no_start_optimize && opens_lines(ir, pattern) && !opens_with_lf(ir);
    settings.newline.has_crlf() && (!settings.names_cr_or_lf || by_lines())
}

/// Whether every branch opens with `^`, or with a `.*` that could as well have begun earlier.
fn opens_lines(ir: &Ir, pattern: &[u8]) -> bool {
    let cuts = |node: &Node| matches!(node, Node::Verb(Verb::Prune(_) | Verb::Skip(_)));
    let referenced = ir.nodes.iter().flat_map(groups_read).fold(0, |all, &group| all | bit(group));
    let is_dot = |node| matches!(&pattern[ir.span(node).range()], b"." | br"\N");
    // Each node comes with whether a `.*` counts there.
    let mut pending = vec![(ir.root, !ir.settings.no_dotstar_anchor && !ir.nodes.iter().any(cuts))];
    while let Some((node, dots)) = pending.pop() {
        match ir[node] {
            Node::Anchor(
                Anchor::Circumflex | Anchor::LineStart | Anchor::LineStartOrAfterFinalNewline,
            ) => {}
            Node::Repeat(Repeat { body, min: 0, max: None, .. })
                if dots && is_dot(body) && !takes_every_character(ir, body) => {}
            Node::Repeat(Repeat { body, min: min @ 1.., max, greed, .. }) => {
                let is_atomic = greed == Greed::Possessive && (min > 1 || max.is_some());
                pending.push((body, dots && !is_atomic));
            }
            Node::Concat(ref items) => {
                let first = items.iter().find(|&&item| !is_passed_over(&ir[item]));
                pending.push((*first.unwrap_or(&items[0]), dots));
            }
            Node::Alternation(ref branches) => pending.extend(branches.iter().map(|&b| (b, dots))),
            Node::Capture { group, body } => {
                pending.push((body, dots && referenced & bit(group) == 0));
            }
            Node::Atomic(body)
            | Node::Look(Look { side: Side::Ahead, negated: false, body, .. }) => {
                pending.push((body, false));
            }
            Node::Conditional(ref group)
                if let Condition::Assertion { look, .. } = group.condition
                    && let Node::Look(Look { body, .. }) = ir[look] =>
            {
                pending.extend([(body, false), (group.yes, dots)]);
            }
            _ => return false,
        }
    }
    true
}

/// Whether every branch takes a literal LF first, with no multiline `^` outside an assertion before
/// it. PCRE2 then scans for that LF, and not for line starts.
fn opens_with_lf(ir: &Ir) -> bool {
    let takes_nothing = |node: &Node| match node {
        Node::Anchor(Anchor::LineStart | Anchor::LineStartOrAfterFinalNewline) => false,
        Node::Anchor(_) | Node::WordBoundary { .. } | Node::Look(_) | Node::Keep => true,
        other => is_passed_over(other),
    };
    let mut pending = vec![ir.root];
    while let Some(node) = pending.pop() {
        match ir[node] {
            Node::Char(0x0A) => {}
            Node::Concat(ref items) => {
                pending.push(*items.iter().find(|&&i| !takes_nothing(&ir[i])).unwrap_or(&items[0]));
            }
            Node::Alternation(ref branches) => pending.extend(branches),
            Node::Capture { body, .. }
            | Node::Atomic(body)
            | Node::Repeat(Repeat { body, min: 1.., .. }) => pending.push(body),
            _ => return false,
        }
    }
    true
}

/// Whether `node` is not counted as the first item of its branch.
fn is_passed_over(node: &Node) -> bool {
    match node {
        Node::Callout(_) | Node::Repeat(Repeat { max: Some(0), .. }) => true,
        Node::Verb(Verb::Mark(_) | Verb::Skip(Some(_))) => true,
        Node::Verb(Verb::Commit(name) | Verb::Prune(name) | Verb::Then(name)) => name.is_some(),
        Node::Conditional(group) => group.condition == Condition::Never,
        _ => false,
    }
}

/// Whether the dot `node` is one of dot-all mode.
fn takes_every_character(ir: &Ir, node: NodeId) -> bool {
    matches!(ir[node], Node::Set(set) if ir[set].contains(0x0A))
}

fn groups_read(node: &Node) -> &[GroupId] {
    match node {
        Node::BackRef { groups, .. } => groups,
        _ => &[],
    }
}

/// PCRE2 does not tell groups apart from the 32nd on.
fn bit(group: GroupId) -> u32 {
    1u32.checked_shl(group.0).unwrap_or(1)
}
