//! What an automaton is built from, and whether it fits the limits.

use std::borrow::Cow;

use fixedbitset::FixedBitSet;

use super::approximate::approximate;
use super::rewrite::rewrite;
use super::thresholds::{MOST_CLASSES, most_states};
use crate::analysis::{Analysis, Facts, TestedGroups};
use crate::ir::{Ir, Node, NodeId};
use crate::limits::{Budget, Limit, Limits};

/// One automaton, before it is built.
#[derive(Clone, Debug)]
pub(crate) struct AutomatonPlan {
    pub(super) source: Source,
    /// A bound on the states of its NFA.
    pub(crate) states: u32,
    /// Whether it has a DFA. The Pike VM can always run it.
    pub(crate) has_dfa: bool,
    pub(crate) cache_size: usize,
}

/// The regular pattern that an automaton runs.
#[derive(Clone, Debug)]
pub(super) enum Source {
    Pattern {
        /// See [`rewrite`].
        is_rewritten: bool,
        /// Its states tell which of the groups that conditions test are set.
        tracks_groups: bool,
    },
    /// See [`approximate`].
    Approximation,
    /// These nodes, one after the other, at one position.
    Piece(Box<[NodeId]>),
}

impl AutomatonPlan {
    /// The pattern to build it from, and its analysis.
    pub(crate) fn pattern<'a>(
        &self,
        ir: &'a Ir,
        analysis: &'a Analysis,
        budget: &mut Budget<'_>,
    ) -> Result<(Cow<'a, Ir>, Cow<'a, Analysis>), Limit> {
        let (ir, tracks_groups) = match self.source {
            Source::Pattern { is_rewritten, tracks_groups } => {
                let rewritten = if is_rewritten { rewrite(ir, budget)? } else { None };
                if rewritten.is_none() && !tracks_groups {
                    return Ok((Cow::Borrowed(ir), Cow::Borrowed(analysis)));
                }
                (rewritten.map_or(Cow::Borrowed(ir), Cow::Owned), tracks_groups)
            }
            Source::Approximation => (Cow::Owned(approximate(ir, analysis, budget)?), false),
            Source::Piece(ref nodes) => (Cow::Owned(piece(ir, nodes, budget)?), false),
        };
        let tested = tracks_groups.then(|| TestedGroups::of(&ir)).flatten();
        let analysis = Analysis::tracking(&ir, tested.unwrap_or_default(), budget)?;
        Ok((ir, Cow::Owned(analysis)))
    }

    pub(super) fn memory_usage(&self) -> usize {
        if let Source::Piece(nodes) = &self.source { size_of_val(&**nodes) } else { 0 }
    }
}

/// A copy of `ir` whose whole pattern is `nodes`.
fn piece(ir: &Ir, nodes: &[NodeId], budget: &mut Budget<'_>) -> Result<Ir, Limit> {
    let mut piece = ir.without_nodes(budget)?;
    for (id, node) in ir.iter() {
        budget.charge(2)?;
        piece.add(node.clone(), ir.span(id));
    }
    piece.root = piece.add(Node::Concat(nodes.into()), ir.span(nodes[0]));
    piece.settings.skips_crlf_gap = false;
    Ok(piece)
}

/// Whether a node with these facts is regular, and its NFA within the limits.
pub(super) fn fits_automata(facts: &Facts, limits: &Limits) -> bool {
    facts.regular && facts.expanded_size() <= most_states(limits)
}

/// Whether a node that is too large for the automata is linear on the backtracker, which counts its
/// runs. Its memo then visits each state once at each position.
///
/// That does not hold for look-behind of any length, for captures in such look-ahead, nor where
/// `\G` voids the memo.
pub(super) fn fits_memo(facts: &Facts, limits: &Limits) -> bool {
    let size = facts.counted_size.saturating_mul(facts.empty_loops + 1);
    let has_costly_guard =
        facts.reach == u32::MAX || facts.context == u32::MAX && facts.has_captures();
    facts.regular && size <= most_states(limits) && !has_costly_guard && !facts.has_search_start
}

/// Whether the classes of characters that `ir` tells apart are few enough for a DFA, and can be
/// worked out within the limits.
pub(super) fn fits_dfa(ir: &Ir, limits: &Limits) -> bool {
    /// The newlines, which anchors tell apart, make so many more.
    const SPARE: usize = 16;
    let ranges: usize = ir.sets.iter().map(|set| set.ranges().len()).sum();
    // Each class is a union of the intervals between the ends of ranges.
    let intervals = match 2 * (ranges + ir.nodes.len()) {
        _ if !ir.settings.utf => 256,
        few if few + SPARE <= MOST_CLASSES => few,
        _ => distinct_ends(ir),
    };
    let chars = ir.nodes.iter().filter(|node| matches!(node, Node::Char(_))).count();
    let by_sets =
        1usize.checked_shl(ir.sets.len() as u32).unwrap_or(usize::MAX).saturating_add(chars);
    // Each set is laid over all the intervals.
    let work = (ir.sets.len() as u64 + 1) * intervals as u64 + 8 * ranges as u64;
    intervals.min(by_sets) + SPARE <= MOST_CLASSES && work <= limits.compile_work
}

fn distinct_ends(ir: &Ir) -> usize {
    let mut ends = FixedBitSet::with_capacity(char::MAX as usize + 2);
    let chars = ir.nodes.iter().filter_map(|node| match node {
        &Node::Char(c) => Some((c, c)),
        _ => None,
    });
    for (first, last) in ir.sets.iter().flat_map(|set| set.ranges()).copied().chain(chars) {
        ends.extend([first as usize, last as usize + 1]);
    }
    ends.count_ones(..)
}
