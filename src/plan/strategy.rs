//! The choice of engines, from top to bottom.

use smallvec::SmallVec;

use super::approximate::{approximate, can_approximate};
use super::automaton::{AutomatonPlan, Source, fits_automata, fits_dfa};
use super::pieces::Pieces;
use super::rung::{Patience, Rung};
use super::summary::Plan;
use super::thresholds::{
    MOST_TRACKING_STATES, SHORT_SUBJECT, SOME_COPIES, fewest_listed, is_mostly_copies, most_states,
};
use crate::analysis::{Analysis, Facts, Start, TestedGroups, Traits, groups_are_the_match};
use crate::config::Engine;
use crate::dfa::Persistence;
use crate::ir::{Ir, Node};
use crate::limits::{Budget, Limit};
use crate::list::{self, List};
use crate::prefilter::Prefilter;
use crate::tuning::{Optimisation, Tuning};

/// The rungs that a call climbs, in order.
pub(crate) type Ladder = SmallVec<[Rung; 8]>;

/// How a pattern runs, once it has earned more than the cold start.
#[derive(Debug)]
pub(crate) enum Strategy {
    /// The scan is the answer: the pattern is a few short sequences of characters and classes, perhaps
    /// with tests of the characters beside them, as in `\b(if|else)\b` and `a.{20}b`. `otherwise` has the searches that it gives up on.
    Literals { scan: Prefilter, otherwise: AutomatonPlan, ladder: Ladder },
    /// A long list of literals is hashed. Only a stream needs an automaton.
    List { list: Box<List>, for_streams: Option<AutomatonPlan> },
    /// The automata have the last word.
    Regular { prefilter: Option<Prefilter>, automaton: AutomatonPlan, ladder: Ladder },
    /// The backtracker has it.
    Backtrack {
        prefilter: Option<Prefilter>,
        filter: Option<AutomatonPlan>,
        pieces: Pieces,
        ladder: Ladder,
    },
}

/// What a search with no match options tries before it climbs the ladder.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// The prefilter, which needs no cache. Most lines of a log get no further.
    pub(crate) scans: bool,
    /// The scan is the first rung, and so its answer is the search's.
    pub(crate) is_exact: bool,
    /// A short run on the DFA's table as it stands.
    pub(crate) tries_table: bool,
    /// It finds only the span of the match, since every group has that too.
    pub(crate) copies_span: bool,
}

impl Strategy {
    pub(crate) fn new(
        ir: &Ir,
        analysis: &Analysis,
        plan: &Plan,
        budget: &mut Budget<'_>,
    ) -> Result<Strategy, Limit> {
        if plan.engine == Engine::Auto
            && plan.tuning.allows(Optimisation::Lists)
            && let Some(list) =
                list::recognise(ir, fewest_listed(plan.tuning), plan.tuning, budget)?
        {
            let for_streams =
                plan.is_linear.then(|| automaton(ir, &analysis[ir.root], false, plan));
            return Ok(Strategy::List { list: Box::new(list), for_streams });
        }
        let is_anchored = plan.start.is_anchored() || ir.settings.anchored;
        let scans = plan.engine != Engine::Pike && !is_anchored;
        let prefilter = if scans { Prefilter::new(ir, plan.tuning, budget)? } else { None };
        let Some((facts, tracks_groups)) = regular_facts(ir, analysis, plan, budget)? else {
            return Strategy::backtrack(ir, analysis, plan, prefilter, budget);
        };
        let automaton = automaton(ir, &facts, tracks_groups, plan);
        let mut ladder =
            regular_ladder(&facts, has_costly_guard(ir, analysis), automaton.has_dfa, plan);
        Ok(match prefilter {
            Some(scan) if scan.is_exact() && plan.engine == Engine::Auto => {
                ladder.insert(0, Rung::Literals);
                Strategy::Literals { scan, otherwise: automaton, ladder }
            }
            prefilter => Strategy::Regular { prefilter, automaton, ladder },
        })
    }

    fn backtrack(
        ir: &Ir,
        analysis: &Analysis,
        plan: &Plan,
        prefilter: Option<Prefilter>,
        budget: &mut Budget<'_>,
    ) -> Result<Strategy, Limit> {
        let (mut filter, mut pieces) = (None, Pieces::of(ir, analysis, plan, budget)?);
        if plan.engine == Engine::Auto {
            filter = plan_filter(ir, analysis, plan, budget)?;
        } else {
            pieces = Pieces { flat_loops: pieces.flat_loops, ..Pieces::default() };
        }
        let mut ladder = Ladder::new();
        if filter.is_some() {
            ladder.extend([Rung::Backtrack(Patience::Brief), Rung::Filter]);
        }
        ladder.extend_from_slice(match plan.tuning.allows(Optimisation::Memo) {
            false => &[Rung::Backtrack(Patience::Endless)],
            // States that hold captured text are seldom met again, and then the memo only costs.
            true if analysis.has(ir.root, Traits::REFERENCE) => &[
                Rung::Backtrack(Patience::Fair),
                Rung::Memo(Patience::Trial),
                Rung::Backtrack(Patience::Rival),
                Rung::Memo(Patience::Endless),
            ],
            true => &[Rung::Backtrack(Patience::Fair), Rung::Memo(Patience::Endless)],
        });
        Ok(Strategy::Backtrack { prefilter, filter, pieces, ladder })
    }

    /// It is empty if the engine that was asked for cannot run the pattern.
    #[inline]
    pub(crate) fn ladder(&self) -> &[Rung] {
        match self {
            Strategy::List { .. } => &[Rung::List],
            Strategy::Literals { ladder, .. }
            | Strategy::Regular { ladder, .. }
            | Strategy::Backtrack { ladder, .. } => ladder,
        }
    }

    #[inline]
    pub(crate) fn prefilter(&self) -> Option<&Prefilter> {
        match self {
            Strategy::Literals { scan, .. } => Some(scan),
            Strategy::List { .. } => None,
            Strategy::Regular { prefilter, .. } | Strategy::Backtrack { prefilter, .. } => {
                prefilter.as_ref()
            }
        }
    }

    /// The automaton of the rungs `Dfa` and `Pike`, or else of `Filter`.
    #[inline]
    pub(crate) fn automaton(&self) -> Option<&AutomatonPlan> {
        match self {
            Strategy::Literals { otherwise: automaton, .. }
            | Strategy::Regular { automaton, .. } => Some(automaton),
            Strategy::List { for_streams, .. } => for_streams.as_ref(),
            Strategy::Backtrack { filter, .. } => filter.as_ref(),
        }
    }

    #[inline]
    pub(crate) fn list(&self) -> Option<&List> {
        if let Strategy::List { list, .. } = self { Some(list) } else { None }
    }

    pub(crate) fn pieces(&self) -> Option<&Pieces> {
        if let Strategy::Backtrack { pieces, .. } = self { Some(pieces) } else { None }
    }

    pub(crate) fn entry(&self, ir: &Ir, plan: &Plan) -> Entry {
        let first_engine = self.ladder().iter().find(|&&rung| rung != Rung::Literals);
        Entry {
            scans: self.prefilter().is_some_and(|it| it.is_selective() || it.is_exact())
                && !plan.is_observed
                && !self.ladder().is_empty(),
            is_exact: matches!(self, Strategy::Literals { .. }),
            tries_table: matches!(first_engine, Some(Rung::Dfa(_)))
                && plan.tuning.allows(Optimisation::Prefix),
            copies_span: plan.is_linear
                && !plan.has_keep
                && plan.tuning.allows(Optimisation::CopySpan)
                && groups_are_the_match(ir),
        }
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.prefilter().map_or(0, Prefilter::memory_usage)
            + self.list().map_or(0, |list| size_of::<List>() + list.memory_usage())
            + self.pieces().map_or(0, Pieces::memory_usage)
    }
}

fn automaton(ir: &Ir, facts: &Facts, tracks_groups: bool, plan: &Plan) -> AutomatonPlan {
    let is_rewritten = plan.tuning.allows(Optimisation::Rewrite);
    AutomatonPlan {
        source: Source::Pattern { is_rewritten, tracks_groups },
        states: facts.expanded_size(),
        has_dfa: has_dfa(ir, plan),
        cache_size: plan.limits.cache_size,
    }
}

/// The facts of `ir` as the automata would run it, if they are to, and whether they then track the
/// groups that it tests.
fn regular_facts(
    ir: &Ir,
    analysis: &Analysis,
    plan: &Plan,
    budget: &mut Budget<'_>,
) -> Result<Option<(Facts, bool)>, Limit> {
    if plan.is_linear {
        return Ok(Some((analysis[ir.root], false)));
    }
    let may_track = plan.engine == Engine::Auto
        && plan.tuning.allows(Optimisation::TrackGroups)
        && analysis.has(ir.root, Traits::CONDITION)
        && ir.settings.limits.steps.is_none();
    let Some(tested) = may_track.then(|| TestedGroups::of(ir)).flatten() else { return Ok(None) };
    let copies = tested.copies();
    let facts = Analysis::tracking(ir, tested, budget)?[ir.root];
    let most = MOST_TRACKING_STATES.min(most_states(&plan.limits));
    let fits = facts.regular && facts.expanded_size().saturating_mul(copies) <= most;
    Ok(fits.then_some((facts, true)))
}

/// The DFA is quickest, unless it has to build a state for nearly every character. That is what
/// counted repeats do to it, whereas the backtracker counts them. The Pike VM is slowest, and never
/// gives up.
fn regular_ladder(facts: &Facts, has_costly_guard: bool, has_dfa: bool, plan: &Plan) -> Ladder {
    const COUNTING: Rung = Rung::Backtrack(Patience::Linear);
    const DFA: Rung = Rung::Dfa(Persistence::UntilThrashing);
    let counts = plan.tuning.allows(Optimisation::Counting);
    let at_least =
        |copies: u32| facts.copies > 1 + plan.tuning.threshold(copies as usize - 2) as u32;
    Ladder::from_slice(match plan.engine {
        Engine::Dfa if !has_dfa => &[],
        // The Pike VM needs less memory for captures.
        Engine::Dfa => &[Rung::Dfa(Persistence::Endless), Rung::Pike],
        Engine::Pike => &[Rung::Pike],
        _ if !has_dfa => &[COUNTING, Rung::Pike],
        _ if !counts => &[DFA, Rung::Pike],
        _ if has_costly_guard => &[COUNTING, DFA, Rung::Pike],
        _ if is_mostly_copies(plan.size, plan.tuning) => &[COUNTING, DFA, Rung::Pike],
        _ if at_least(SOME_COPIES) => &[Rung::Dfa(Persistence::Frugal), COUNTING, DFA, Rung::Pike],
        _ => &[DFA, COUNTING, Rung::Pike],
    })
}

/// Whether the DFA would make a run of its own at most characters: to choose in a loop inside nested
/// atomic groups, or to find what a look-ahead captures. The backtracker reads that text once.
fn has_costly_guard(ir: &Ir, analysis: &Analysis) -> bool {
    ir.iter().any(|(id, node)| match node {
        Node::Atomic(_) => analysis[id].guard_depth > 1 && analysis.has(id, Traits::LOOP),
        Node::Look(_) => analysis.traits(id).contains(Traits::CAPTURE | Traits::LOOP),
        _ => false,
    })
}

/// The over-approximation, if there is one that a DFA can run.
fn plan_filter(
    ir: &Ir,
    analysis: &Analysis,
    plan: &Plan,
    budget: &mut Budget<'_>,
) -> Result<Option<AutomatonPlan>, Limit> {
    let may_skip = !ir.settings.no_start_optimize && plan.tuning.allows(Optimisation::Approximate);
    if !may_skip || !can_approximate(ir, analysis) {
        return Ok(None);
    }
    let loose = approximate(ir, analysis, budget)?;
    let facts = Analysis::new(&loose, budget)?[loose.root];
    let fits = fits_automata(&facts, &plan.limits) && fits_dfa(&loose, &plan.limits);
    Ok(fits.then(|| AutomatonPlan {
        source: Source::Approximation,
        states: facts.expanded_size(),
        has_dfa: true,
        cache_size: plan.limits.cache_size,
    }))
}

/// The ladder of a search that sees more than whole matches, whatever the pattern: a partial match,
/// all the ends, or callouts.
pub(crate) fn observed_ladder(has_callout: bool, tuning: Tuning) -> &'static [Rung] {
    // A callout must see every path, and see it once.
    if has_callout || !tuning.allows(Optimisation::Memo) {
        &[Rung::Backtrack(Patience::Endless)]
    } else {
        &[Rung::Backtrack(Patience::Fair), Rung::Memo(Patience::Endless)]
    }
}

/// Whether a search for a partial match or all the ends, on `len` bytes, leaves the starts that have
/// neither to the ladder for whole matches.
pub(crate) fn ladder_goes_first(plan: &Plan, len: usize) -> bool {
    plan.is_linear && plan.start == Start::Anywhere && len > plan.tuning.threshold(SHORT_SUBJECT)
}

pub(super) fn has_dfa(ir: &Ir, plan: &Plan) -> bool {
    plan.engine != Engine::Pike && fits_dfa(ir, &plan.limits)
}
