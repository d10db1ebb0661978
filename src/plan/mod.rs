//! The planner: decides what can be promised about a pattern, and shapes it for the automata.

mod approximate;
mod explain;
mod rewrite;

pub(crate) use approximate::approximate;
pub(crate) use explain::{Remark, remarks};
pub use rewrite::rewrite;

use crate::ir::Ir;
use crate::ir::facts::{Analysis, Facts};
use crate::ir::tested::TestedGroups;
use crate::limits::{Guarantee, Limits};
use crate::tuning::{Optimisation, Tuning};

/// What the choice of an engine rests on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub(crate) guarantee: Guarantee,
    /// The guarantee is not linear, but automata that track the tested groups can run the pattern.
    pub(crate) tracks_groups: bool,
    pub(crate) anchoring: Anchoring,
    /// `\K` can move the start of a match, so that even a span takes captures.
    pub(crate) has_keep: bool,
    /// The fewest characters in a match, as far as the automata are concerned.
    pub(crate) min_len: u32,
    /// The most characters in a match, or `u32::MAX`.
    pub(crate) max_len: u32,
    /// How many characters before the start of a match the pattern can look at.
    pub(crate) reach: u32,
    /// How many characters around a position a guard there can depend on, or `u32::MAX`.
    pub(crate) context: u32,
}

/// Where the pattern itself lets a match start.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Anchoring {
    None,
    /// Only where the search starts.
    Search,
    /// Only where the subject starts.
    Subject,
}

impl Plan {
    pub(crate) fn new(ir: &Ir, limits: &Limits, tuning: Tuning) -> Plan {
        let facts = Analysis::new(ir)[ir.root];
        let linear = fits_automata(&facts, limits);
        let tracks = !linear && tuning.allows(Optimisation::TrackGroups);
        let tracking = tracks.then(|| facts_when_tracking(ir, limits)).flatten();
        let facts = tracking.unwrap_or(facts);
        Plan {
            tracks_groups: tracking.is_some(),
            guarantee: if linear { Guarantee::Linear } else { Guarantee::Bounded },
            anchoring: match (facts.anchored && facts.regular, facts.has_search_start) {
                (false, _) => Anchoring::None,
                (true, true) => Anchoring::Search,
                (true, false) => Anchoring::Subject,
            },
            has_keep: facts.has_keep,
            min_len: if facts.regular { facts.min_len } else { 0 },
            max_len: facts.max_len,
            // A test of the character behind, such as `\b`, sees one more.
            reach: facts.reach.saturating_add(1),
            context: facts.context,
        }
    }
}

/// The facts of `ir` with its tested groups tracked, if that makes it regular and leaves it small.
///
/// The pattern keeps the backtracker's budget, so even the Pike VM has to fit in that.
fn facts_when_tracking(ir: &Ir, limits: &Limits) -> Option<Facts> {
    const MOST_STATES: u32 = 1024;
    let analysis = Analysis::tracking(ir, TestedGroups::of(ir)?);
    let facts = analysis[ir.root];
    let states = facts.expanded_size().saturating_mul(analysis.tested.copies());
    let is_small = states <= MOST_STATES.min(most_states(limits));
    (facts.regular && is_small && ir.settings.limits.steps.is_none()).then_some(facts)
}

/// Whether a node with these facts is regular, and its NFA within the limits.
pub(crate) fn fits_automata(facts: &Facts, limits: &Limits) -> bool {
    facts.regular && facts.expanded_size() <= most_states(limits)
}

fn most_states(limits: &Limits) -> u32 {
    /// A state, its draft, its edges in reverse and its share of the scratch space.
    const BYTES_PER_STATE: usize = 64;
    const COMPILE_STEPS_PER_STATE: u64 = 16;
    let by_size = (limits.compiled_size / BYTES_PER_STATE) as u64;
    // The offsets in a DFA's table leave room for this many.
    by_size.min(limits.compile_work / COMPILE_STEPS_PER_STATE).min(1 << 21) as u32
}
