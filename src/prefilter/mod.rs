//! Fast scans that skip text in which no match can start.
//!
//! A *needle* is a short sequence of byte classes, where other engines would have a literal.
//! `extract` finds needles, one of which every match contains, and `scan` finds them in the text.
//! A needle need not begin the match. If the first is at `p`, no match starts before the run of
//! bytes that could lead up to `p`; an engine goes forward from there and asks again once it is
//! back in a start state past `p`. Each byte is thus read once in each direction, with no reverse automaton.
//!
//! In a pattern with verbs or callouts, only attempts that fail before reaching one are skipped.

mod extract;
mod model;
mod needle;
mod presence;
mod scan;
mod skip;
#[cfg(test)]
mod tests;
mod vector;

use std::fmt;
use std::ops::Range;

pub(crate) use self::extract::{Chain, Extent, Extractor, Factor, Purpose};
pub(crate) use self::model::frequency;
pub(crate) use self::needle::{Classes, Needle, NeedleId};
pub(crate) use self::presence::Presence;
pub(crate) use self::scan::{Coverage, Scanner, Sink};
pub(crate) use self::skip::Skip;
pub(crate) use self::vector::ByteFinder;

use self::needle::ClassId;
use self::scan::First;
use self::vector::Isa;
use crate::goal::Attempt;
use crate::ir::Ir;
use crate::limits::{Budget, Limit, Stage};
use crate::tuning::{Optimisation, Tuning};
use crate::utf8::is_continuation;

/// The highest guessed cost at which a prefilter is tried, where a DFA's is 1. It is generous:
/// the guesses are rough, and the engines drop a prefilter that skips too little.
const MOST_COST: f32 = 3.0;
/// Needles that occur more rarely than this pay however many they are, since many are hashed.
const RARE: f32 = 0.02;
/// A class is common if it has this share of typical text.
const COMMON_CLASS: f32 = 0.4;
/// The longest usual match for which a pattern that ends in `$` is searched from the end.
const LONGEST_TAIL: f32 = 64.0;
/// The most bytes of a newline.
const LONGEST_NEWLINE: usize = 3;

/// A scan for something that every match needs.
#[derive(Debug)]
pub(crate) struct Prefilter {
    scanner: Scanner,
    /// What a match can consume before its needle.
    lead: Extent,
    /// What a match can consume, where it has to end near the end of the subject.
    tail: Option<Box<Extent>>,
    is_exact: bool,
    is_selective: bool,
    utf: bool,
}

/// Where an engine should take over.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) struct Candidate {
    /// No match starts before this. It is a character boundary.
    pub(crate) start: usize,
    /// Asking again from before this would only read the same text again. Always above `start`.
    pub(crate) resume: usize,
}

impl Prefilter {
    /// The best prefilter for `ir`, if any is likely to pay.
    pub(crate) fn new(
        ir: &Ir,
        tuning: Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Prefilter>, Limit> {
        Prefilter::with_isa(ir, tuning, Isa::best(tuning), budget)
    }

    fn with_isa(
        ir: &Ir,
        tuning: Tuning,
        isa: Isa,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Prefilter>, Limit> {
        if !tuning.allows(Optimisation::Prefilter) {
            return Ok(None);
        }
        let pays = |factor: &Factor| {
            tuning.eager || factor.cost(Purpose::Skip) < MOST_COST || factor.rate < RARE
        };
        let mut classes = Classes::default();
        let mut extractor = Extractor::new(ir, &mut classes, Purpose::Skip, budget);
        let exact =
            tuning.allows(Optimisation::ExactLiterals).then(|| extractor.exact()).transpose()?;
        let tail = extractor
            .tail()?
            .filter(|tail| tuning.eager || tail.usual_length() < LONGEST_TAIL)
            .map(Box::new);
        let (factor, is_exact) = match exact.flatten().filter(pays) {
            Some(factor) => (factor, true),
            None => match extractor.factors()?.into_iter().find(pays) {
                Some(factor) => (factor, false),
                None if tail.is_some() => (extractor.anywhere(), false),
                None => return Ok(None),
            },
        };
        let is_rare = |&class: &ClassId| classes.chance(class) < COMMON_CLASS;
        let is_selective = tail.is_some()
            || factor.needles.iter().all(|needle| needle.classes.iter().any(is_rare));
        let scanner = Scanner::with_isa(factor.needles, classes, isa, budget)?;
        Ok(Some(Prefilter {
            scanner,
            lead: factor.lead,
            tail,
            is_exact,
            is_selective,
            utf: ir.settings.utf,
        }))
    }

    /// The first place at or after `at` where a match attempt can succeed.
    #[inline]
    pub(crate) fn find(
        &self,
        haystack: &[u8],
        at: usize,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Candidate>, Limit> {
        budget.within(Stage::Prefilter, |budget| self.next_candidate(haystack, at, budget))
    }

    #[inline(always)]
    fn next_candidate(
        &self,
        haystack: &[u8],
        at: usize,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Candidate>, Limit> {
        // The engine is to go `grace` bytes past the needle before it asks again.
        let (mut at, mut grace) = (at, 0);
        if let Some(tail) = &self.tail
            && let Some(text) = haystack.get(at..haystack.len().saturating_sub(LONGEST_NEWLINE))
        {
            let skipped = tail.earliest_start(text, budget)?;
            // Walking back from the end is linear only if it is done once.
            (at, grace) = (at + skipped, haystack.len());
        }
        let (point, grace) = match self.scanner.first(haystack, at, budget)? {
            First::Nothing => return Ok(None),
            First::Found { point, .. } => (point, grace),
            // Leave the engine enough text to make up for the wasted work.
            First::GaveUp { point } => (point, grace.max(Budget::STRIDE)),
        };
        let mut start = point;
        if !self.lead.is_empty() {
            start = at + self.lead.earliest_start(&haystack[at..point], budget)?;
        }
        if self.utf {
            start += haystack[start..].iter().take(3).take_while(|&&b| is_continuation(b)).count();
        }
        let resume = haystack.len().min(point + grace).max(start) + 1;
        Ok(Some(Candidate { start, resume }))
    }

    /// Whether it is sure to pay. A needle of common classes, such as `\w{25}`, does in some texts and
    /// not in others, so only an engine that keeps its record should ask it.
    pub(crate) fn is_selective(&self) -> bool {
        self.is_selective
    }

    /// Whether the pattern is nothing but non-empty needles, so that `find_exact` is the answer.
    #[inline]
    pub(crate) fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// The first match at or after `at` of a pattern that `is_exact`. It gives up on text with
    /// so many near misses that a DFA would be quicker.
    #[inline]
    pub(crate) fn find_exact(
        &self,
        haystack: &[u8],
        at: usize,
        budget: &mut Budget<'_>,
    ) -> Result<Attempt<Option<Range<usize>>>, Limit> {
        Ok(match self.scanner.first(haystack, at, budget)? {
            First::Nothing => Attempt::Done(None),
            First::Found { point, needle } => Attempt::Done(Some(
                point..point + usize::from(self.scanner.needle(needle).consumed),
            )),
            First::GaveUp { .. } => Attempt::GaveUp,
        })
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.scanner.memory_usage() + self.tail.as_ref().map_or(0, |_| size_of::<Extent>())
    }
}

impl fmt::Display for Prefilter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let role = match (self.is_exact, self.lead.is_empty()) {
            (true, _) => "which is the whole pattern",
            (_, true) => "where a match starts",
            _ => "inside a match",
        };
        let reach = if self.tail.is_some() { ", near the end of the subject" } else { "" };
        write!(f, "{}, {role}{reach}", self.scanner)
    }
}
