//! How a pattern searches a text of which it has only the beginning.

use super::strategy::has_dfa;
use super::summary::Plan;
use super::thresholds::MOST_STREAM_CONTEXT;
use crate::analysis::{Analysis, Opening, Traits};
use crate::ir::{Ir, Node, Verb};
use crate::limits::{Budget, Limit};

/// The bytes of a character at most.
const WIDEST: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct StreamPlan {
    /// Starts that this rules out run on the pattern's ladder, and the others as partial matches.
    pub(crate) opening: Opening,
    /// The opening rules nothing out, and a search cannot begin again at an earlier start.
    pub(crate) is_opaque: bool,
    /// No search of it is settled before the text ends.
    pub(crate) waits_for_end: bool,
    /// How many bytes before an attempt it can look at, or `usize::MAX`.
    pub(crate) reach: usize,
    /// How many bytes around a position the DFA has to see, if that can carry a search for any match
    /// on while the text behind it is dropped.
    pub(crate) margin: Option<usize>,
}

impl StreamPlan {
    pub(crate) fn new(
        ir: &Ir,
        analysis: &Analysis,
        plan: &Plan,
        budget: &mut Budget<'_>,
    ) -> Result<StreamPlan, Limit> {
        let (settings, is_recursive) = (&ir.settings, analysis[ir.root].recursive);
        let (mut skips, mut is_unbounded) = (false, plan.reach == u32::MAX);
        let mut waits_for_end =
            settings.first_line || settings.end_anchored || settings.has_code_unit;
        for (id, node) in ir.iter() {
            match node {
                Node::Verb(Verb::Skip(_)) => skips = true,
                // A search that it has ended looks like one that more text could take further.
                Node::Verb(Verb::Commit(_)) => waits_for_end = true,
                Node::ScanSubstring { .. } => is_unbounded = true,
                Node::Behind { .. } => {
                    // A match could start in text that has been passed on.
                    waits_for_end |= analysis.has(id, Traits::KEEP);
                    is_unbounded |= is_recursive && analysis.has(id, Traits::CALL);
                }
                _ => {}
            }
        }
        waits_for_end |= is_unbounded;
        // With `(*SKIP)`, the attempts before a start decide whether it is tried.
        let is_opaque = skips || waits_for_end;
        Ok(StreamPlan {
            opening: if is_opaque { Opening::ANYTHING } else { Opening::of(ir, budget)? },
            is_opaque,
            waits_for_end,
            reach: if is_unbounded { usize::MAX } else { (plan.reach as usize + 1) * WIDEST },
            margin: stream_margin(ir, analysis, plan),
        })
    }

    /// Whether the text of one attempt can be too long to hold.
    pub(crate) fn reads_far(&self) -> bool {
        self.opening.most_bytes > MOST_STREAM_CONTEXT as usize
    }
}

/// See [`StreamPlan::margin`].
pub(crate) fn stream_margin(ir: &Ir, analysis: &Analysis, plan: &Plan) -> Option<usize> {
    let (context, settings) = (analysis[ir.root].context, &ir.settings);
    let slides = plan.is_linear
        && context <= MOST_STREAM_CONTEXT
        && !settings.first_line
        && !settings.match_invalid_utf
        && has_dfa(ir, plan);
    // `$` looks past a CRLF, to see whether the text ends there.
    slides.then(|| (context as usize + 3) * WIDEST)
}

/// The bytes that a round adds to the last. Each rule that the shared scan picks searches them all,
/// so they are few; and enough that a round's fixed cost does not show.
pub(crate) fn round_length(is_eager: bool) -> usize {
    if is_eager { 5 } else { 16 << 10 }
}

/// An attempt that has been open for fewer bytes is made again by the next round, with no state kept.
pub(crate) fn short_tail(is_eager: bool) -> usize {
    if is_eager { 0 } else { 512 }
}

/// After another rule's match has made a search of more steps than this useless, the rule tries one
/// start at a time.
pub(crate) fn cheap_search(is_eager: bool) -> u64 {
    if is_eager { 0 } else { 256 }
}

/// The bytes that have to come before the next round, if that will do `repeated` steps again on
/// `held` bytes. So the work is linear however small the chunks are, and cheap rounds never wait.
pub(crate) fn pause(repeated: u64, held: usize) -> usize {
    const FREE_STEPS: u64 = 4096;
    const STEPS_PER_BYTE: u64 = 2;
    (repeated.saturating_sub(FREE_STEPS) / STEPS_PER_BYTE).min(held as u64) as usize
}
