//! The cases in which PCRE2 is no judge. Each is a section of `docs/compatibility.md`.

use pawl::internals::ir::{Anchor, Greed, Ir, Node, NodeId, Repeat};
use pcre2_sys::{
    PCRE2_ERROR_INTERNAL_BAD_CODE_LOOKBEHINDS, PCRE2_ERROR_LOOKBEHIND_NOT_FIXED_LENGTH,
    PCRE2_ERROR_PATTERN_TOO_LARGE,
};

use crate::case::{Answer, Pattern, Reply, Search, Task};
use crate::flags::{Flag, MatchFlag};
use crate::oracle::Error;

/// Whether PCRE2 is known to differ from Pawl on `search`, or to be unsafe to ask.
pub fn pcre2_is_unreliable(ir: &Ir, search: &Search) -> bool {
    let is_invalid = ir.settings.utf && str::from_utf8(&search.subject).is_err();
    let is_anchored = ir.settings.anchored
        || search.has(MatchFlag::Anchored)
        || matches!(search.task, Task::Replace { .. });
    let has = |test: fn(&Node) -> bool| ir.nodes.iter().any(test);
    let steps_out_of_fragment = (is_invalid || ir.settings.match_invalid_utf)
        && has(|node| matches!(node, Node::Behind { min, max, .. } if min != max));
    steps_out_of_fragment
        || (has(|node| *node == Node::CodeUnit) && !search.subject.is_ascii())
        || (is_invalid && is_anchored)
        || (search.task == Task::Ends && dfa_match_differs(ir, search))
        || skips_several_branches(ir)
        || (search.is_partial() && repeats_a_reference(ir))
        || keep_is_ambiguous(ir, search)
}

/// Whether `\K` in an assertion can stop all matches from advancing, or be reached through a call.
pub fn keep_is_ambiguous(ir: &Ir, search: &Search) -> bool {
    let is_assertion = |node: &Node| matches!(node, Node::Look(_) | Node::ScanSubstring { .. });
    let in_assertion =
        |test| ir.iter().any(|(id, node)| is_assertion(node) && contains(ir, id, test));
    (search.task == Task::All && in_assertion(|node| *node == Node::Keep))
        || (ir.nodes.contains(&Node::Keep) && in_assertion(|node| matches!(node, Node::Call(_))))
}

/// Whether one answer is a partial match of no text, and the other is no match.
pub fn differ_by_an_empty_partial(answers: [&Answer; 2]) -> bool {
    answers.iter().any(|answer| matches!(answer, Ok(Reply::Partial(span)) if span.is_empty()))
        && answers.contains(&&Ok(Reply::Matches(Vec::new())))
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
/// `endanchored`, shows which repeats are possessive, runs an assertion as a search of its own, and
/// applies `dollar_endonly` in multiline mode, which the Ir no longer shows.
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
    let sees_search = search.has(MatchFlag::NotEmpty)
        || search.has(MatchFlag::NotEmptyAtStart)
        || ir.nodes.contains(&Node::Anchor(Anchor::SearchStart));
    (sees_search && ir.nodes.iter().any(|node| matches!(node, Node::Look(_))))
        || !ir.settings.no_auto_possess
        || ir.nodes.contains(&Node::Anchor(Anchor::LineEnd))
        || ir.settings.end_anchored
        || search.has(MatchFlag::EndAnchored)
        || ir.nodes.iter().any(commits)
}

fn repeats_a_reference(ir: &Ir) -> bool {
    let is_reference = |id: NodeId| matches!(ir[id], Node::BackRef { .. });
    ir.nodes.iter().any(|node| matches!(node, Node::Repeat(repeat) if is_reference(repeat.body)))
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
