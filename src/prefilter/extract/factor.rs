//! What a prefilter could scan for, and a guess at what that would cost.

use super::Extent;
use crate::prefilter::needle::{Classes, Needle};

/// Needles, one of which occurs in every match.
#[derive(Clone, Debug)]
pub(crate) struct Factor {
    /// With none, the pattern cannot match.
    pub(crate) needles: Vec<Needle>,
    /// What a match can consume before it comes to the point of its needle.
    pub(crate) lead: Extent,
    /// The guessed number of occurrences for each byte of text.
    pub(crate) rate: f32,
    /// How much the needles slow a scan down, where a plain word counts as 1.
    weight: f32,
}

/// What the needles are for.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Purpose {
    /// Finding where matches can start.
    Skip,
    /// Deciding whether to run one rule of many.
    Gate,
}

/// Guessed costs, where a DFA's step is 1.
pub(crate) struct Costs {
    /// Of starting an engine.
    pub(crate) occurrence: f32,
    /// Of scanning one byte for one more needle.
    pub(super) needle: f32,
    /// See [`Needle::rate`]. A lone pattern is written for its text; most rules of a set are not.
    pub(crate) least_chance: f32,
}

impl Purpose {
    pub(crate) fn costs(self) -> Costs {
        match self {
            Purpose::Skip => Costs { occurrence: 20.0, needle: 0.001, least_chance: 0.5 },
            Purpose::Gate => Costs { occurrence: 100.0, needle: 0.0002, least_chance: 0.4 },
        }
    }
}

impl Factor {
    /// The weight of a needle that cannot be hashed, and so takes up a set's scarce buckets.
    const HEAVY: f32 = 25.0;

    pub(super) fn new(
        needles: Vec<Needle>,
        lead: Extent,
        classes: &Classes,
        purpose: Purpose,
    ) -> Factor {
        let least_chance = purpose.costs().least_chance;
        let is_heavy = |needle: &Needle| purpose == Purpose::Gate && !needle.has_word(classes);
        Factor {
            weight: needles.iter().map(|n| if is_heavy(n) { Self::HEAVY } else { 1.0 }).sum(),
            rate: needles.iter().map(|needle| needle.rate(classes, least_chance)).sum(),
            needles,
            lead,
        }
    }

    /// The guessed cost for each byte of text, where a DFA's is 1.
    pub(crate) fn cost(&self, purpose: Purpose) -> f32 {
        let Costs { mut occurrence, needle, .. } = purpose.costs();
        if purpose == Purpose::Skip && !self.lead.is_empty() {
            occurrence += 10.0 + self.lead.usual_length();
        }
        self.rate * occurrence + self.weight * needle
    }

    /// Whether every needle is as cheap to scan for as a plain word.
    pub(crate) fn is_words(&self) -> bool {
        self.weight <= self.needles.len() as f32
    }

    /// Whether its occurrences cost less than its scan, so that a rarer factor could save little.
    pub(super) fn is_ideal(&self, purpose: Purpose) -> bool {
        self.cost(purpose) < 2.0 * self.weight * purpose.costs().needle
    }
}
