//! Skips through a buffer whose pieces, such as lines, are searched as subjects of their own.

use super::MOST_COST;
use super::extract::{Extractor, Purpose};
use super::needle::{ClassId, Classes, Needle};
use super::scan::{First, Scanner};
use crate::ir::Ir;
use crate::limits::{Budget, Limits, Watch};
use crate::tuning::Tuning;

/// A scan for text that some patterns need, wherever their subject begins and ends.
#[derive(Debug)]
pub(crate) struct Skip(Scanner);

impl Skip {
    /// `None` unless every pattern has needles, and together they are rare.
    pub(crate) fn new<'a>(patterns: impl Iterator<Item = &'a Ir>, tuning: Tuning) -> Option<Skip> {
        let (mut classes, mut needles) = (Classes::default(), Vec::new());
        let budget = &mut Budget::for_building(Watch::default());
        for ir in patterns {
            let factors = Extractor::new(ir, &mut classes, Purpose::Gate, budget).factors().ok()?;
            for needle in factors.into_iter().next()?.needles {
                needles.push(without_context(&needle, &classes)?);
            }
        }
        let costs = Purpose::Gate.costs();
        let rate: f32 =
            needles.iter().map(|needle| needle.rate(&classes, costs.least_chance)).sum();
        let pays = rate * costs.occurrence < MOST_COST;
        pays.then(|| Scanner::new(needles, classes, tuning, budget).ok().map(Skip))?
    }

    /// An offset before which no piece of `text` matches.
    pub(crate) fn skip(&self, text: &[u8]) -> usize {
        // A scan that may give up is linear by itself.
        let mut budget = Budget::new(&Limits::default().steps(u64::MAX), 0);
        match self.0.first(text, 0, &mut budget) {
            Ok(First::Nothing) => text.len(),
            Ok(First::Found { point, .. } | First::GaveUp { point }) => point,
            Err(_) => 0,
        }
    }
}

/// The part of `needle` that has to be inside the subject, if any, with its point at its start.
fn without_context(needle: &Needle, classes: &Classes) -> Option<Needle> {
    let is_inside = |id: &ClassId| !classes[*id].outside;
    let first = needle.classes.iter().position(is_inside)?;
    let last = needle.classes.iter().rposition(is_inside)?;
    Some(Needle { classes: needle.classes[first..=last].into(), ..Needle::default() })
}
