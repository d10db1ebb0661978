//! The cases in which PCRE2 is no judge. Each is a section of `docs/compatibility.md`.

use pawl::internals::ir::{Anchor, Condition, Greed, Ir, Node, NodeId, Repeat, Verb};
use pcre2_sys::{
    PCRE2_ERROR_INTERNAL_BAD_CODE_LOOKBEHINDS, PCRE2_ERROR_LOOKBEHIND_NOT_FIXED_LENGTH,
    PCRE2_ERROR_PATTERN_TOO_LARGE,
};

use crate::case::{Answer, Pattern, Reply, Search, Task};
use crate::flags::{Flag, MatchFlag};
use crate::oracle::Error;
use crate::reach::{any_reaches, keep_can_stall, reaches};

/// What is done about a search on which PCRE2's interpreter cannot be relied on.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Remedy {
    /// If the interpreter gives another answer than Pawl, the JIT must give Pawl's.
    AskTheJit,
    /// If it gives another answer, the search is skipped.
    Excuse,
    /// The search is skipped, since the interpreter may read outside its memory.
    DoNotAsk,
}

/// A kind of search on which PCRE2's interpreter may be wrong.
pub struct Exclusion {
    /// The heading under which it is documented.
    pub section: &'static str,
    /// What is done about it.
    pub remedy: Remedy,
    /// Whether a search is of this kind. The Ir is that of the pattern.
    pub covers: fn(&Pattern, &Ir, &Search) -> bool,
}

/// Every kind of search on which PCRE2's interpreter cannot be relied on to agree, or to survive.
pub const EXCLUSIONS: &[Exclusion] = &[
    Exclusion {
        section: r"The next match after `\K` in look-around",
        remedy: Remedy::Excuse,
        covers: |_, ir, search| keep_can_stall(ir, search),
    },
    Exclusion {
        section: "All the ends at one start",
        remedy: Remedy::Excuse,
        covers: dfa_match_has_its_own_rule,
    },
    Exclusion {
        section: "A repeated reference in a partial match",
        remedy: Remedy::Excuse,
        covers: |_, ir, search| search.is_partial() && repeats_a_reference(ir),
    },
    Exclusion {
        section: r"A repeated `\R` in a partial match",
        remedy: Remedy::Excuse,
        covers: |pattern, _, search| {
            search.is_partial() && search.subject.ends_with(b"\r") && repeats_escape(pattern, b'R')
        },
    },
    Exclusion {
        section: "Partial matches from inside a look-behind",
        remedy: Remedy::Excuse,
        covers: |_, ir, search| search.is_partial() && look_behind_can_see_the_end(ir),
    },
    Exclusion {
        section: "`(*SKIP)` and `firstline`",
        remedy: Remedy::Excuse,
        covers: |_, ir, _| {
            ir.settings.first_line
                && ir.nodes.iter().any(|node| matches!(node, Node::Verb(Verb::Skip(_))))
        },
    },
    Exclusion {
        section: r"`\K` in a condition",
        remedy: Remedy::AskTheJit,
        covers: |_, ir, _| condition_reaches_keep(ir),
    },
    Exclusion {
        section: r"`\C` inside a character",
        remedy: Remedy::DoNotAsk,
        covers: |_, ir, search| ir.nodes.contains(&Node::CodeUnit) && !search.subject.is_ascii(),
    },
    Exclusion {
        section: "Changing the case of invalid UTF-8",
        remedy: Remedy::DoNotAsk,
        covers: |_, ir, search| changes_case(search) && is_invalid(ir, search),
    },
    Exclusion {
        section: "An anchored search and invalid UTF-8",
        remedy: Remedy::Excuse,
        covers: |_, ir, search| {
            ir.settings.match_invalid_utf && is_invalid(ir, search) && is_anchored(ir, search)
        },
    },
    Exclusion {
        section: "Variable look-behind and invalid UTF-8",
        remedy: Remedy::Excuse,
        covers: |_, ir, search| {
            let varies = |node: &Node| matches!(node, Node::Behind { min, max, .. } if min != max);
            is_invalid(ir, search) && ir.nodes.iter().any(varies)
        },
    },
    Exclusion {
        section: "Line starts and invalid UTF-8",
        remedy: Remedy::Excuse,
        covers: |_, ir, search| {
            ir.settings.match_invalid_utf && is_invalid(ir, search) && may_open_a_line(ir)
        },
    },
    Exclusion {
        section: "Nested look-behind after a start offset",
        remedy: Remedy::AskTheJit,
        covers: |_, ir, search| {
            let starts_later = search.start > 0 || !matches!(search.task, Task::First | Task::Ends);
            ir.settings.utf && starts_later && look_behind_looks_further(ir)
        },
    },
    Exclusion {
        section: "Giving back graphemes among flags",
        remedy: Remedy::AskTheJit,
        covers: |pattern, _, search| {
            let text = String::from_utf8_lossy(&search.subject);
            repeats_escape(pattern, b'X') && text.matches(|c| ('🇦'..='🇿').contains(&c)).count() > 2
        },
    },
    Exclusion {
        section: "A skipped group with branches",
        remedy: Remedy::Excuse,
        covers: |_, ir, _| skips_an_anchored_branch(ir),
    },
    Exclusion {
        section: "A condition on `^` with one branch",
        remedy: Remedy::Excuse,
        covers: |_, ir, _| ir.nodes.iter().any(|node| asks_only_for_line_starts(ir, node)),
    },
    Exclusion {
        section: "Upper case that is not a byte",
        remedy: Remedy::Excuse,
        covers: |_, ir, search| upper_case_can_overflow(ir, search),
    },
    Exclusion {
        section: "A call to `(*ACCEPT)` in an assertion",
        remedy: Remedy::DoNotAsk,
        covers: |_, ir, _| {
            let is_accept = |node: &Node| *node == Node::Verb(Verb::Accept);
            any_reaches(ir, is_look, is_accept) && any_reaches(ir, is_call, is_accept)
        },
    },
    Exclusion {
        section: "`(*THEN)` after an assertion",
        remedy: Remedy::AskTheJit,
        covers: |_, ir, _| {
            ir.nodes.iter().any(|node| matches!(node, Node::Verb(Verb::Then(_))))
                && ir.nodes.iter().any(|node| matches!(node, Node::Look(look) if !look.negated))
        },
    },
];

/// Whether one answer is a partial match of no text, where the other is an empty match there or none.
pub fn is_an_empty_partial_apart(pawl: &Answer, pcre2: &Answer) -> bool {
    match (pawl, pcre2) {
        (Ok(Reply::Matches(matches)), Ok(Reply::Partial(span)))
        | (Ok(Reply::Partial(span)), Ok(Reply::Matches(matches))) => {
            span.is_empty() && matches.iter().all(|found| found.span() == *span)
        }
        _ => false,
    }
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

/// Whether the assertion of a condition can pass a `\K`.
fn condition_reaches_keep(ir: &Ir) -> bool {
    let assertion = |node: &Node| match node {
        Node::Conditional(conditional) => match conditional.condition {
            Condition::Assertion { look, .. } => Some(look),
            _ => None,
        },
        _ => None,
    };
    ir.nodes.iter().filter_map(assertion).any(|look| reaches(ir, look, is_keep))
}

/// Whether the subject, or the part of it from the start offset on, has to be UTF-8 and is not.
fn is_invalid(ir: &Ir, search: &Search) -> bool {
    let is_valid = |text: &str| text.is_char_boundary(search.start);
    ir.settings.utf && !str::from_utf8(&search.subject).is_ok_and(is_valid)
}

/// `pcre2_substitute` goes on after an empty match with an anchored search.
fn is_anchored(ir: &Ir, search: &Search) -> bool {
    ir.settings.anchored
        || search.has(MatchFlag::Anchored)
        || matches!(search.task, Task::Replace { all: true, .. })
}

/// The rows of the table in the documentation, in order.
fn dfa_match_has_its_own_rule(pattern: &Pattern, ir: &Ir, search: &Search) -> bool {
    let has = |test: fn(&Node) -> bool| ir.nodes.iter().any(test);
    let takes_longest = has(|node| {
        matches!(node, Node::Atomic(_) | Node::Repeat(Repeat { greed: Greed::Possessive, .. }))
    });
    let is_end_anchored = ir.settings.end_anchored || search.has(MatchFlag::EndAnchored);
    let may_possess = !ir.settings.no_auto_possess && has(|node| matches!(node, Node::Repeat(_)));
    let is_a_search = |node: &Node| is_look(node) || is_call(node);
    let refuses_empty = search.has(MatchFlag::NotEmpty) || search.has(MatchFlag::NotEmptyAtStart);
    let binds_assertion = refuses_empty && has(is_a_search);
    let binds_multiline = pattern.flags.contains(&Flag::DollarEndonly)
        && ir.nodes.contains(&Node::Anchor(Anchor::LineEnd));
    let moves_search_start =
        any_reaches(ir, is_a_search, |node| *node == Node::Anchor(Anchor::SearchStart));
    let repeats_a_separator = ir.settings.newline == pawl::Newline::Any
        && has(|node| matches!(node, Node::Repeat(_)))
        && String::from_utf8_lossy(&search.subject).contains(['\u{2028}', '\u{2029}']);
    search.task == Task::Ends
        && (takes_longest
            || is_end_anchored
            || may_possess
            || binds_assertion
            || binds_multiline
            || moves_search_start
            || repeats_a_separator)
}

/// Whether a quantifier follows a backslash and `letter`.
fn repeats_escape(pattern: &Pattern, letter: u8) -> bool {
    pattern.text.windows(3).any(|text| text[..2] == [b'\\', letter] && b"?*+{".contains(&text[2]))
}

fn repeats_a_reference(ir: &Ir) -> bool {
    let is_reference = |id: NodeId| matches!(ir[id], Node::BackRef { .. });
    ir.nodes.iter().any(|node| matches!(node, Node::Repeat(repeat) if is_reference(repeat.body)))
}

/// Whether a look-behind has `$` or `\Z`, which look beyond the text that it matches.
fn look_behind_can_see_the_end(ir: &Ir) -> bool {
    use Anchor::{Dollar, LineEnd, SubjectEndOrFinalNewline};
    let looks_on =
        |node: &Node| matches!(node, Node::Anchor(Dollar | LineEnd | SubjectEndOrFinalNewline));
    any_reaches(ir, |node| matches!(node, Node::Behind { .. }), looks_on)
}

/// Whether a look-behind holds something that looks at the text before it.
fn look_behind_looks_further(ir: &Ir) -> bool {
    use Anchor::{LineStart, LineStartOrAfterFinalNewline};
    let looks_back = |node: &Node| match node {
        Node::Behind { .. } | Node::WordBoundary { .. } => true,
        other => matches!(other, Node::Anchor(LineStart | LineStartOrAfterFinalNewline)),
    };
    ir.nodes
        .iter()
        .any(|node| matches!(node, Node::Behind { body, .. } if reaches(ir, *body, looks_back)))
}

/// Whether the pattern has a multiline `^`, or any number of a class that takes spaces and letters.
fn may_open_a_line(ir: &Ir) -> bool {
    let is_like_a_dot = |id| match ir[id] {
        Node::Set(set) => ir[set].contains(' '.into()) && ir[set].contains('a'.into()),
        _ => ir.settings.newline == pawl::Newline::CrLf,
    };
    ir.nodes.iter().any(|node| match *node {
        Node::Anchor(Anchor::LineStart | Anchor::LineStartOrAfterFinalNewline) => true,
        Node::Repeat(Repeat { body, min: 0, max: None, .. }) => is_like_a_dot(body),
        _ => false,
    })
}

/// Whether the search has an extended template with an escape that changes case.
fn changes_case(search: &Search) -> bool {
    let Task::Replace { template, .. } = &search.task else { return false };
    search.has(MatchFlag::SubstituteExtended)
        && template.windows(2).any(|text| matches!(text, [b'\\', b'U' | b'L' | b'u' | b'l']))
}

/// Whether a template can change the case of `µ` or `ÿ` in Latin-1.
fn upper_case_can_overflow(ir: &Ir, search: &Search) -> bool {
    let Task::Replace { template, .. } = &search.task else { return false };
    let is_latin1 = ir.settings.ucp && !ir.settings.utf;
    is_latin1
        && changes_case(search)
        && search.subject.iter().chain(template).any(|byte| matches!(byte, 0xB5 | 0xFF))
}

/// Whether `node` is a conditional group with one branch, in which both that and the assertion have `^`.
fn asks_only_for_line_starts(ir: &Ir, node: &Node) -> bool {
    use Anchor::{Circumflex, LineStart, LineStartOrAfterFinalNewline};
    let Node::Conditional(group) = node else { return false };
    let Condition::Assertion { look, .. } = group.condition else { return false };
    let opens_line = |node: &Node| {
        matches!(node, Node::Anchor(Circumflex | LineStart | LineStartOrAfterFinalNewline))
    };
    ir[group.no] == Node::Empty
        && reaches(ir, look, opens_line)
        && reaches(ir, group.yes, opens_line)
}

/// Whether `{0}` is applied to a group that has several branches, and an anchor to a start.
fn skips_an_anchored_branch(ir: &Ir) -> bool {
    use Anchor::{Circumflex, SearchStart, SubjectStart};
    let branches = |node: &Node| matches!(node, Node::Alternation(_) | Node::Conditional(_));
    let anchors =
        |node: &Node| matches!(node, Node::Anchor(Circumflex | SearchStart | SubjectStart));
    ir.iter().any(|(id, node)| {
        matches!(node, Node::Repeat(Repeat { max: Some(0), .. }))
            && reaches(ir, id, branches)
            && reaches(ir, id, anchors)
    })
}

fn is_call(node: &Node) -> bool {
    matches!(node, Node::Call(_))
}

fn is_keep(node: &Node) -> bool {
    *node == Node::Keep
}

fn is_look(node: &Node) -> bool {
    matches!(node, Node::Look(_))
}
