//! Finds the occurrences of needles.
//!
//! A filter proposes places cheaply, and each proposal is checked against the whole needle. Up to a
//! few hundred needles share one vector scan; more are hashed, apart from those too short for that.
//!
//! Text can be made so that nearly every proposal fails. A scan therefore counts its *waste*, and
//! gives up when that outgrows the text it has covered. The caller then runs an engine instead.

mod buckets;
mod check;
mod grams;
mod substring;

use std::fmt;

use self::buckets::Buckets;
use self::check::Check;
use self::grams::Grams;
use self::substring::Substring;
use super::needle::{Classes, Needle, NeedleId};
use super::vector::Isa;
use crate::limits::{Budget, Limit};
use crate::tuning::Tuning;

/// The most bytes that are scanned between two charges.
const CHUNK: usize = Budget::STRIDE;
/// One filter must not run far ahead of where another would have ended the scan.
const FIRST_SHARED_CHUNK: usize = 256;
/// A scan is judged as if it had already covered a quarter of its text, within these bounds.
const LEAST_GRACE: usize = 32;
const MOST_GRACE: usize = 2048;
/// The bytes that a filter passes for one step.
const BYTES_PER_STEP: usize = 16;
/// A DFA reads about this many bytes in the time of one false proposal.
const MISS_COST: usize = 3;

/// How far [`Scanner::scan`] got.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Coverage {
    /// The sink has had every occurrence that it wanted.
    Complete,
    /// Occurrences from `point` on may be missing.
    GaveUp { point: usize },
}

/// Receives the occurrences that a scan finds, in no particular order.
pub(crate) trait Sink {
    /// How many times the cost of a DFA a scan may waste before it gives up.
    fn patience(&self) -> usize;

    /// Whether an occurrence would be of any use. This spares checking it.
    fn wants(&self, needle: NeedleId, point: usize) -> bool;

    /// Takes an occurrence, and returns the last point that is still of interest.
    fn found(&mut self, needle: NeedleId, point: usize) -> usize;
}

/// What [`Scanner::first`] found.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum First {
    Nothing,
    Found {
        point: usize,
        needle: NeedleId,
    },
    /// No needle occurs before `point`.
    GaveUp {
        point: usize,
    },
}

/// Keeps the least point, with the least needle there.
struct Leftmost {
    best: (usize, NeedleId),
}

impl Sink for Leftmost {
    #[inline]
    fn patience(&self) -> usize {
        1
    }

    #[inline]
    fn wants(&self, needle: NeedleId, point: usize) -> bool {
        (point, needle) < self.best
    }

    #[inline]
    fn found(&mut self, needle: NeedleId, point: usize) -> usize {
        self.best = (point, needle);
        point
    }
}

/// A scan for some needles.
#[derive(Debug)]
pub(crate) struct Scanner {
    checks: Box<[Check]>,
    classes: Classes,
    filters: Vec<Filter>,
}

#[derive(Debug)]
enum Filter {
    Substring(Box<Substring>),
    Buckets(Buckets),
    Grams(Grams),
}

impl Scanner {
    pub(crate) fn new(
        needles: Vec<Needle>,
        classes: Classes,
        tuning: Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Scanner, Limit> {
        Scanner::with_isa(needles, classes, Isa::best(tuning), budget)
    }

    pub(super) fn with_isa(
        needles: Vec<Needle>,
        classes: Classes,
        isa: Isa,
        budget: &mut Budget<'_>,
    ) -> Result<Scanner, Limit> {
        let mut rest: Vec<NeedleId> = (0..needles.len()).map(NeedleId::new).collect();
        let mut filters = Vec::new();
        if let Some(substring) = Substring::new(&needles, isa) {
            filters.push(Filter::Substring(Box::new(substring)));
            rest.clear();
        }
        let cost = Buckets::usual_cost(rest.len(), isa);
        filters
            .extend(Grams::take(&mut rest, &needles, &classes, cost, budget)?.map(Filter::Grams));
        if !rest.is_empty() {
            filters.push(Filter::Buckets(Buckets::new(&rest, &needles, &classes, isa, budget)?));
        }
        let mut checks = Vec::with_capacity(needles.len());
        for needle in needles {
            budget.charge(8 + needle.classes.len())?;
            checks.push(Check::new(needle, &classes));
        }
        filters.shrink_to_fit();
        Ok(Scanner { checks: checks.into(), classes: classes.finished(), filters })
    }

    pub(crate) fn classes(&self) -> &Classes {
        &self.classes
    }

    #[inline]
    pub(super) fn needle(&self, id: NeedleId) -> &Needle {
        &self.checks[id.index()].needle
    }

    /// The first occurrence whose point is at or after `at`; of several there, the most preferred.
    ///
    /// The scan gives up once its near misses cost as much as a DFA would.
    #[inline(always)]
    pub(super) fn first(
        &self,
        haystack: &[u8],
        at: usize,
        budget: &mut Budget<'_>,
    ) -> Result<First, Limit> {
        let mut from = at;
        if let [Filter::Buckets(buckets)] = &self.filters[..] {
            let (reached, answer) = buckets.try_first(self, haystack, at);
            budget.charge(2 + (reached - at) / BYTES_PER_STEP)?;
            if let Some(answer) = answer {
                return Ok(answer);
            }
            from = reached;
        }
        self.first_of_all(haystack, from, budget)
    }

    #[inline(never)]
    fn first_of_all(
        &self,
        haystack: &[u8],
        at: usize,
        budget: &mut Budget<'_>,
    ) -> Result<First, Limit> {
        let mut sink = Leftmost { best: (usize::MAX, NeedleId(0)) };
        Ok(match (self.scan(haystack, at, &mut sink, budget)?, sink.best) {
            (Coverage::GaveUp { point }, _) => First::GaveUp { point },
            (Coverage::Complete, (usize::MAX, _)) => First::Nothing,
            (Coverage::Complete, (point, needle)) => First::Found { point, needle },
        })
    }

    /// Gives `sink` the occurrences whose points are at or after `at`.
    #[inline]
    pub(crate) fn scan<S: Sink>(
        &self,
        haystack: &[u8],
        at: usize,
        sink: &mut S,
        budget: &mut Budget<'_>,
    ) -> Result<Coverage, Limit> {
        let mut pass = Pass {
            scanner: self,
            haystack,
            origin: at,
            first: at,
            last: at,
            end: haystack.len(),
            waste: 0,
            coverage: Coverage::Complete,
            sink,
            budget,
        };
        let mut chunk = if self.filters.len() > 1 { FIRST_SHARED_CHUNK } else { CHUNK };
        while pass.first <= pass.end && pass.coverage == Coverage::Complete {
            pass.last = pass.end.min(pass.first + chunk);
            for filter in &self.filters {
                match filter {
                    Filter::Substring(substring) => substring.scan(&mut pass)?,
                    Filter::Buckets(buckets) => buckets.scan(&mut pass)?,
                    Filter::Grams(grams) => grams.scan(&mut pass)?,
                }
            }
            pass.budget.charge(1 + pass.last.saturating_sub(pass.first) / BYTES_PER_STEP)?;
            pass.first += chunk + 1;
            chunk = CHUNK.min(chunk * 2);
        }
        Ok(pass.coverage)
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let filters = self.filters.iter().map(|filter| match filter {
            Filter::Substring(_) => size_of::<Substring>(),
            Filter::Buckets(buckets) => buckets.memory_usage(),
            Filter::Grams(grams) => grams.memory_usage(),
        });
        filters.chain(self.checks.iter().map(Check::memory_usage)).sum::<usize>()
            + size_of_val(&*self.filters)
            + self.classes.memory_usage()
    }
}

impl fmt::Display for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 4;
        if self.checks.is_empty() {
            return f.write_str("no scan, since nothing can match");
        }
        for (index, filter) in self.filters.iter().enumerate() {
            f.write_str(if index > 0 { " and " } else { "" })?;
            match filter {
                Filter::Substring(_) => f.write_str("a substring search")?,
                Filter::Buckets(buckets) => write!(f, "a class scan ({})", buckets.isa_name)?,
                Filter::Grams(_) => f.write_str("a hashed scan")?,
            }
        }
        for (index, Check { needle, .. }) in self.checks.iter().take(SHOWN).enumerate() {
            let joint = if index == 0 { " for" } else { "," };
            write!(f, "{joint} \"{}\"", needle.display(&self.classes))?;
        }
        match self.checks.len().saturating_sub(SHOWN) {
            0 => Ok(()),
            more => write!(f, " and {more} more"),
        }
    }
}

/// A needle, and where a filter sees it.
#[derive(Clone, Copy, Debug, Default)]
struct Placement {
    needle: NeedleId,
    /// From the needle's point to the position that the filter reports.
    shift: i32,
}

/// The state of one scan.
struct Pass<'a, 'b, S> {
    scanner: &'a Scanner,
    haystack: &'a [u8],
    /// Where the scan began.
    origin: usize,
    /// The points that the filters are to cover now: `first..=last`.
    first: usize,
    last: usize,
    /// The last point of interest to the sink.
    end: usize,
    /// The cost of the proposals that came to nothing.
    waste: usize,
    coverage: Coverage,
    sink: &'a mut S,
    budget: &'a mut Budget<'b>,
}

impl<S: Sink> Pass<'_, '_, S> {
    /// Checks a filter's proposal. Proposals from one filter come in order of position.
    #[inline]
    fn propose(&mut self, placement: Placement, position: isize) -> Result<(), Limit> {
        let point = (position - placement.shift as isize) as usize;
        if point < self.first || point > self.last || !self.sink.wants(placement.needle, point) {
            return self.miss(position, 1);
        }
        let check = &self.scanner.checks[placement.needle.index()];
        if !check.occurs(&self.scanner.classes, self.haystack, point) {
            return self.miss(position, check.steps());
        }
        self.end = self.end.min(self.sink.found(placement.needle, point));
        self.last = self.last.min(self.end);
        self.budget.charge(check.steps())
    }

    /// Pays for a proposal that came to nothing, and gives up if there have been too many.
    #[inline]
    fn miss(&mut self, position: isize, steps: usize) -> Result<(), Limit> {
        self.waste += MISS_COST + steps;
        let covered = position.abs_diff(self.origin as isize);
        let grace = ((self.haystack.len() - self.origin) / 4).clamp(LEAST_GRACE, MOST_GRACE);
        if self.waste > self.sink.patience().saturating_mul(grace + covered) {
            // What lies before this chunk is all that every filter has finished. Lowering `last`
            // stops their loops.
            (self.coverage, self.last) = (Coverage::GaveUp { point: self.first }, 0);
        }
        self.budget.charge(steps)
    }
}
