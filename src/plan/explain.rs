//! Puts a plan in words: its stages, and how each notable construct runs.

use std::convert::Infallible;
use std::ops::Range;

use super::automaton::Source;
use super::pieces::Pieces;
use super::rung::{Patience, Rung};
use super::strategy::Strategy;
use super::summary::Plan;
use super::thresholds::{is_mostly_copies, most_states};
use crate::analysis::{Analysis, is_guarded, is_peek, visit_live_nodes};
use crate::backtrack::Role;
use crate::config::Engine;
use crate::dfa::Persistence;
use crate::ir::{Ir, Node, NodeId, Side};
use crate::limits::{Budget, Guarantee, Limit, Limits, Reason, Stage};

/// A plan, in words.
#[derive(Clone, Debug)]
pub(crate) struct Description {
    /// Every stage that a search for whole matches can go through, in order, and what it is for.
    pub(crate) stages: Vec<(Stage, String)>,
    pub(crate) prefilter: Option<String>,
    pub(crate) whole: Part,
    /// In the order of the pattern.
    pub(crate) parts: Vec<Part>,
}

/// A stretch of the pattern, and where it runs.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) span: Range<usize>,
    pub(crate) stage: Stage,
    /// Set where it needs the backtracker.
    pub(crate) reason: Option<Reason>,
    /// A sentence for people: how it runs, and why.
    pub(crate) how: String,
}

/// Describes the `strategy` of a pattern of `len` bytes.
pub(crate) fn describe(
    (ir, analysis, len): (&Ir, &Analysis, usize),
    plan: &Plan,
    strategy: &Strategy,
    budget: &mut Budget<'_>,
) -> Result<Description, Limit> {
    let (stage, how) = whole(plan, strategy);
    let part = |span, stage, how: &str| Part { span, stage, reason: None, how: how.to_owned() };
    let blame = |(span, reason): (_, Reason)| Part {
        reason: Some(reason),
        ..part(span, stage, &reason.to_string())
    };
    let mut parts = Vec::new();
    if plan.guarantee == Guarantee::Bounded {
        parts.extend(obstacles(ir, analysis, &plan.limits).into_iter().map(blame));
    }
    match strategy {
        Strategy::Regular { automaton, .. } if stage != Stage::Backtrack => {
            let (ir, _) = automaton.pattern(ir, analysis, budget)?;
            visit_live_nodes(&ir, |node| {
                parts.extend(method(&ir, node).map(|how| part(ir.span(node).range(), stage, how)));
                Ok::<(), Limit>(())
            })?;
        }
        Strategy::Backtrack { pieces, .. } if has_memo(strategy) => {
            parts.extend(routes(ir, pieces).map(|(span, stage, how)| part(span, stage, how)));
        }
        _ => {}
    }
    // `\X` and its like become many nodes with one span.
    parts.sort_by_key(|part| (part.span.start, part.span.end, part.reason.is_none()));
    parts.dedup_by_key(|part| part.span.clone());
    let prefilter = strategy.prefilter().map(ToString::to_string);
    Ok(Description {
        stages: stages(plan, strategy),
        prefilter,
        whole: part(0..len, stage, how),
        parts,
    })
}

/// What keeps the automata from running `ir`, from left to right. Every bounded pattern has some.
pub(crate) fn obstacles(
    ir: &Ir,
    analysis: &Analysis,
    limits: &Limits,
) -> Vec<(Range<usize>, Reason)> {
    let (mut obstacles, mut size_is_blamed) = (Vec::new(), false);
    let Ok(()) = visit_live_nodes(ir, |node| {
        // Children come first, so the blame for size falls on the innermost culprit.
        let outgrows = analysis[node].expanded_size() > most_states(limits)
            && !std::mem::replace(&mut size_is_blamed, true);
        let reason = analysis.obstacle(ir, node).or(outgrows.then_some(Reason::TooLarge));
        obstacles.extend(reason.map(|reason| (ir.span(node).range(), reason)));
        Ok::<(), Infallible>(())
    });
    obstacles.sort_by_key(|(span, _)| (span.start, span.end));
    obstacles
}

fn has_memo(strategy: &Strategy) -> bool {
    strategy.ladder().iter().any(|rung| matches!(rung, Rung::Memo(_)))
}

/// The stage that usually answers, and why.
fn whole(plan: &Plan, strategy: &Strategy) -> (Stage, &'static str) {
    let stage = strategy.ladder().first().map_or(Stage::Dfa, |rung| rung.stage());
    let how = match strategy {
        _ if strategy.ladder().is_empty() => {
            "it was asked for, but the pattern has too many classes"
        }
        _ if plan.engine != Engine::Auto => "this engine was asked for",
        Strategy::Literals { .. } => "a scan for its characters and classes finds the whole match",
        Strategy::Backtrack { .. } if plan.guarantee == Guarantee::Linear => {
            "its repeats are too large to copy, so it counts them; the memo keeps it linear"
        }
        Strategy::List { .. } => {
            "it is a long list of literals, which are looked up by their hashes"
        }
        Strategy::Backtrack { .. } => "it is not regular, so it runs under a budget",
        Strategy::Regular { automaton, .. } => match automaton.source {
            _ if !automaton.has_dfa => {
                "it has too many classes for the DFA; the Pike VM keeps it linear"
            }
            _ if stage == Stage::Backtrack && is_mostly_copies(plan.size, plan.tuning) => {
                "it counts the large repeats; the automata keep it linear"
            }
            _ if stage == Stage::Backtrack => {
                "it reads atomic loops and look-ahead once; the automata keep it linear"
            }
            Source::Pattern { tracks_groups: true, .. } => {
                "its states tell which groups are set, within the backtracker's budget"
            }
            _ => "it is regular",
        },
    };
    (stage, how)
}

fn stages(plan: &Plan, strategy: &Strategy) -> Vec<(Stage, String)> {
    let mut stages = Vec::new();
    if plan.cold_start > 0 {
        let how =
            format!("the backtracker has the first {} steps, on short subjects", plan.cold_start);
        stages.push((Stage::ColdStart, how));
    }
    let rung = |&rung: &Rung| (rung.stage(), purpose(rung).to_owned());
    let (scan, engines) = match strategy.ladder() {
        [first @ Rung::Literals, rest @ ..] => (Some(rung(first)), rest),
        all => (None, all),
    };
    stages.extend(scan);
    if strategy.prefilter().is_some() {
        stages.push((Stage::Prefilter, "skips text in which no match can start".to_owned()));
    }
    stages.extend(engines.iter().map(rung));
    if has_memo(strategy) && strategy.pieces().is_some_and(|pieces| !pieces.delegates.is_empty()) {
        stages.push((Stage::Delegate, "the automata run regular pieces for the memo".to_owned()));
    }
    stages
}

fn purpose(rung: Rung) -> &'static str {
    match rung {
        Rung::Literals => "unless groups or match options are asked for, or near misses abound",
        Rung::List => "a Bloom filter finds the places, and a trie the literals there",
        Rung::Dfa(Persistence::Frugal) => "while it builds few states",
        Rung::Dfa(Persistence::UntilThrashing) => "until its cache thrashes",
        Rung::Dfa(Persistence::Endless) => "unless captures run out of memory",
        Rung::Pike => "to the end, in linear time",
        Rung::Filter => "one pass of a regular pattern that matches wherever this one does",
        Rung::Backtrack(patience) | Rung::Memo(patience) => match patience {
            Patience::Linear => "while it takes a few steps for each byte",
            Patience::Brief => "until it has cost as much as the filter would",
            Patience::Fair => "until its work or its stack outgrows the subject",
            Patience::Trial => "until it has shown what an attempt costs",
            Patience::Rival => "while it is quicker than the memo was",
            Patience::Endless => "to the end of the budget",
        },
    }
}

/// How the automata run `node`, if that is worth a remark.
fn method(ir: &Ir, node: NodeId) -> Option<&'static str> {
    const ATOMIC: &str = "guarded choice: a branch is taken only where it reaches the group's end";
    const LOCAL: &str = "settled by the characters on either side";
    Some(match &ir[node] {
        Node::WordBoundary { .. } => LOCAL,
        Node::Look(look) if is_peek(ir, look) => LOCAL,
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

/// Where each regular piece of a bounded pattern runs, once the memo has taken over.
fn routes<'a>(
    ir: &'a Ir,
    pieces: &'a Pieces,
) -> impl Iterator<Item = (Range<usize>, Stage, &'static str)> + 'a {
    let delegates = pieces.delegates.iter().map(|piece| {
        let span = ir.span(piece.first).range();
        let (end, how) = match piece.role {
            Role::Assertion => {
                (span.end, "inline at first; then the automata say whether it holds")
            }
            Role::Atomic => (span.end, "inline at first; then the automata find its one end"),
            Role::Tail => {
                (ir.span(ir.root).range().end, "inline at first; then the automata end the match")
            }
        };
        (span.start..end, Stage::Delegate, how)
    });
    let flat = "regular, but quicker inline; on a long text it keeps bits in place of frames";
    delegates.chain(
        pieces.flat_loops.iter().map(move |&node| (ir.span(node).range(), Stage::Memo, flat)),
    )
}
