//! The cases in which PCRE2 is no judge. Each is a section of `docs/compatibility.md`.

use pawl::internals::ir::{Greed, Ir, Node, NodeId, Repeat};
use pcre2_sys::{
    PCRE2_ERROR_INTERNAL_BAD_CODE_LOOKBEHINDS, PCRE2_ERROR_LOOKBEHIND_NOT_FIXED_LENGTH,
    PCRE2_ERROR_PATTERN_TOO_LARGE,
};

use crate::case::{Pattern, Search, Task};
use crate::flags::{Flag, MatchFlag};
use crate::oracle::Error;

/// Whether PCRE2 is known to go against its own manual on `search`, or to be unsafe to ask.
pub fn pcre2_is_unreliable(ir: &Ir, search: &Search) -> bool {
    let is_invalid = ir.settings.utf && str::from_utf8(&search.subject).is_err();
    let is_anchored = ir.settings.anchored
        || search.has(MatchFlag::Anchored)
        || matches!(search.task, Task::Replace { .. });
    let has = |test: fn(&Node) -> bool| ir.nodes.iter().any(test);
    let steps_out_of_fragment = (is_invalid || ir.settings.match_invalid_utf)
        && has(|node| matches!(node, Node::Behind { min, max, .. } if min != max));
    steps_out_of_fragment
        || (is_invalid && is_anchored)
        || (search.task == Task::Ends && dfa_match_differs(ir, search))
        || skips_several_branches(ir)
        || next_match_is_undefined(ir, search)
}

/// Whether `search` asks for all matches, and `\K` in look-around can keep them from advancing.
pub fn next_match_is_undefined(ir: &Ir, search: &Search) -> bool {
    let may_keep = |node: &Node| matches!(node, Node::Keep | Node::Call(_));
    let is_assertion = |node: &Node| matches!(node, Node::Look(_) | Node::ScanSubstring { .. });
    search.task == Task::All
        && ir.nodes.contains(&Node::Keep)
        && ir.iter().any(|(id, node)| is_assertion(node) && contains(ir, id, may_keep))
}

/// Whether `error` is one that PCRE2 is known to give for a valid pattern such as this.
pub fn pcre2_refuses_wrongly(pattern: &Pattern, error: Error) -> bool {
    let has_extended_class = pattern.flags.contains(&Flag::AltExtendedClass)
        || pattern.text.windows(3).any(|text| text == b"(?[");
    match error.code as u32 {
        PCRE2_ERROR_PATTERN_TOO_LARGE => true,
        PCRE2_ERROR_INTERNAL_BAD_CODE_LOOKBEHINDS | PCRE2_ERROR_LOOKBEHIND_NOT_FIXED_LENGTH => {
            has_extended_class
        }
        _ => false,
    }
}

/// `pcre2_dfa_match` takes the longest match of an atomic group or a call, has its own idea of
/// `endanchored`, and shows which repeats PCRE2 made possessive.
fn dfa_match_differs(ir: &Ir, search: &Search) -> bool {
    let commits = |node: &Node| {
        matches!(
            node,
            Node::Atomic(_)
                | Node::Call(_)
                | Node::Verb(_)
                | Node::Repeat(Repeat { greed: Greed::Possessive, .. })
        )
    };
    !ir.settings.no_auto_possess
        || ir.settings.end_anchored
        || search.has(MatchFlag::EndAnchored)
        || ir.nodes.iter().any(commits)
}

/// Whether `{0}` is applied to a group with several branches.
fn skips_several_branches(ir: &Ir) -> bool {
    let branches = |node: &Node| matches!(node, Node::Alternation(_) | Node::Conditional(_));
    ir.iter().any(|(id, node)| {
        matches!(node, Node::Repeat(Repeat { max: Some(0), .. })) && contains(ir, id, branches)
    })
}

fn contains(ir: &Ir, id: NodeId, test: fn(&Node) -> bool) -> bool {
    let mut found = test(&ir[id]);
    ir[id].for_each_child(|child| found = found || contains(ir, child, test));
    found
}
