//! What is decided about a pattern as soon as it is parsed.

use super::automaton::{fits_automata, fits_memo};
use super::thresholds::{Size, cold_start_steps};
use crate::analysis::{Analysis, Start, Traits};
use crate::config::Engine;
use crate::input::Demands;
use crate::ir::Ir;
use crate::limits::{Guarantee, Limits};
use crate::tuning::{Optimisation, Tuning};

/// The promise, the cold start, and what a search may take for granted on any engine.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plan {
    pub(crate) guarantee: Guarantee,
    /// The engine that was asked for.
    pub(crate) engine: Engine,
    pub(crate) limits: Limits,
    pub(crate) tuning: Tuning,
    pub(crate) size: Size,
    /// Verbs or callouts can tell which attempts are made, so only the backtracker skips any.
    pub(crate) is_observed: bool,
    /// Searches for whole matches end in the automata, and so need no limit on their steps. A
    /// pattern can have the linear guarantee without this, by way of the memo.
    pub(crate) is_linear: bool,
    /// The steps that searches take on the backtracker before a strategy is chosen.
    pub(crate) cold_start: u32,
    /// What the pattern's settings ask of every match.
    pub(crate) demands: Demands,
    /// Where a whole match can start. No attempt is made elsewhere.
    pub(crate) start: Start,
    /// The fewest characters in a match. No attempt is made on less text.
    pub(crate) min_len: u32,
    /// How many characters before the start of a match the pattern can look at.
    pub(crate) reach: u32,
    /// `\K` can move the start of a match, so that even a span takes captures.
    pub(crate) has_keep: bool,
    /// One search may do without a walk through its subject.
    pub(crate) has_single_searches: bool,
    /// Such a search first tests a short subject for the bytes that every match needs.
    pub(crate) tests_presence: bool,
    /// An iterator may find its matches a batch at a time.
    pub(crate) reads_ahead: bool,
    /// So may the backtracker: a match is all in its slots, wherever its search began.
    pub(crate) backtracker_reads_ahead: bool,
    /// Invalid UTF-8 is a barrier, and a first search looks for it only as far as it reads.
    pub(crate) checks_utf8_lazily: bool,
}

impl Plan {
    pub(crate) fn new(
        ir: &Ir,
        analysis: &Analysis,
        limits: &Limits,
        engine: Engine,
        tuning: Tuning,
    ) -> Plan {
        let (facts, has) = (&analysis[ir.root], |traits| analysis.has(ir.root, traits));
        let is_regular = fits_automata(facts, limits);
        let is_linear = is_regular && engine != Engine::Backtrack;
        // A verb can tell which starts are skipped, and must see the same ones from the first search.
        let starts_cold = matches!(engine, Engine::Auto | Engine::Backtrack)
            && tuning.allows(Optimisation::ColdStart)
            && !has(Traits::VERB);
        let (settings, is_observed) = (&ir.settings, has(Traits::OBSERVER));
        let size = Size {
            nodes: ir.nodes.len() as u32,
            states: facts.expanded_size(),
            copies: facts.copies,
        };
        Plan {
            size,
            is_observed,
            guarantee: if is_regular || fits_memo(facts, limits) {
                Guarantee::Linear
            } else {
                Guarantee::Bounded
            },
            engine,
            limits: *limits,
            tuning,
            is_linear,
            cold_start: if starts_cold { cold_start_steps(size, tuning) } else { 0 },
            demands: Demands::new([
                settings.anchored,
                settings.end_anchored,
                settings.not_empty,
                settings.not_empty_at_start,
            ]),
            start: if is_observed { Start::Anywhere } else { facts.start },
            min_len: if is_observed { 0 } else { facts.min_len },
            // A test of the character behind, such as `\b`, sees one more.
            reach: facts.reach.saturating_add(1),
            has_keep: facts.has_keep,
            has_single_searches: !settings.first_line
                && ir.marks.is_empty()
                && tuning.allows(Optimisation::SingleSearch),
            tests_presence: matches!(engine, Engine::Auto | Engine::Backtrack)
                && tuning.allows(Optimisation::Presence),
            reads_ahead: tuning.allows(Optimisation::ReadAhead),
            backtracker_reads_ahead: ir.marks.is_empty()
                && !has(Traits::KEEP | Traits::SEARCH_START),
            checks_utf8_lazily: settings.match_invalid_utf
                && is_linear
                && !settings.first_line
                && tuning.allows(Optimisation::LazyUtf8),
        }
    }
}
