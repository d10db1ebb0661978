//! Many rules on one subject: one pass picks the candidates, and only those are run.
//!
//! `gate` picks them, by their `literals` or their `chains`; `turns` runs them within the set's
//! budget, on `caches` that the set owns.

mod caches;
mod chains;
mod gate;
mod literals;
mod turns;

use std::ops::ControlFlow;

use regex_automata::util::pool::Pool;

use self::caches::Caches;
use self::gate::{Candidate, Gate};
use self::literals::Sightings;
use self::turns::{SHORT_TURN, Turns, short_turn};
use crate::error::Error;
use crate::exec::{Cache, Program, Rules, Shares};
use crate::id::define_id;
use crate::input::MatchOptions;
use crate::limits::{Budget, Limits};
use crate::tuning::Tuning;

define_id! {
    /// A rule by its index in the set.
    RuleId
}

/// Unless told otherwise, a set may spend and keep this many times what its most generous rule may.
const RULES_WORTH: u64 = 4;

/// Something that holds a compiled pattern.
pub(crate) trait Rule {
    fn program(&self) -> &Program;
}

/// So many steps, and so many more for each byte of the subject.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Allowance {
    pub(crate) steps: u64,
    pub(crate) steps_per_byte: u64,
}

impl Allowance {
    fn for_length(self, len: usize) -> u64 {
        self.steps.saturating_add(self.steps_per_byte.saturating_mul(len as u64))
    }
}

/// What holds for a set as a whole.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub(crate) steps: Option<Allowance>,
    pub(crate) cache_size: Option<usize>,
}

/// A rule's answer. Rules that do not match are not reported.
pub(crate) type Verdict = Result<(), Error>;

/// The steps of one call, over all rules.
#[derive(Clone, Copy)]
struct TotalSteps {
    steps: u64,
    /// Whether the gate, and the rules that have no step limit of their own, draw on them too.
    meters_all: bool,
}

#[derive(Debug)]
pub(crate) struct Set<R> {
    rules: Box<[R]>,
    gate: Gate,
    totals: Totals,
    /// The most that the limits of any rule allow.
    loosest: Limits,
    scratch: Pool<Option<Box<Scratch>>>,
}

#[derive(Debug)]
struct Scratch {
    sightings: Sightings,
    candidates: Vec<Candidate>,
    caches: Caches,
}

impl<R: Rule> Set<R> {
    pub(crate) fn new(rules: Box<[R]>, totals: Totals, tuning: Tuning) -> Set<R> {
        let loosest = rules.iter().map(|rule| *rule.program().limits()).reduce(looser);
        Set {
            gate: Gate::new(rules.iter().map(|rule| rule.program().ir()), tuning),
            rules,
            totals,
            loosest: loosest.unwrap_or_default(),
            scratch: Pool::new(|| None),
        }
    }

    pub(crate) fn rules(&self) -> &[R] {
        &self.rules
    }

    /// Reports each rule that matches or is undecided, mostly in order.
    ///
    /// Once `report` breaks, only rules below the number that it gives are of interest.
    #[inline]
    pub(crate) fn run(
        &self,
        haystack: &[u8],
        mut options: MatchOptions<'_>,
        report: impl FnMut(usize, Verdict) -> ControlFlow<usize>,
    ) -> Result<(), Error> {
        if options.start > haystack.len() {
            return Err(Error::StartOutOfRange);
        }
        let mut scratch = self.scratch.get();
        let Scratch { sightings, candidates, caches } =
            &mut **scratch.get_or_insert_with(|| self.new_scratch());
        let limits = options.limits.unwrap_or(&self.loosest);
        let TotalSteps { steps: mut left, meters_all } = self.total_steps(limits, haystack.len());
        let mut budget = Budget::new(limits, 0);
        budget.set_most_steps(if meters_all { left } else { u64::MAX });
        budget.watch(options.deadline, options.cancel);
        self.gate.select(haystack, &mut options, sightings, &mut budget, candidates)?;
        if meters_all {
            left -= budget.spent();
        }
        let (rules, wanted) = (&self.rules[..], usize::MAX);
        Turns { rules, caches, haystack, options, left, meters_all, report, wanted }
            .take(candidates);
        Ok(())
    }

    /// The total for a subject of `len` bytes.
    #[inline]
    fn total_steps(&self, limits: &Limits, len: usize) -> TotalSteps {
        match self.totals.steps {
            Some(total) => TotalSteps { steps: total.for_length(len), meters_all: true },
            None => TotalSteps {
                steps: limits.steps_for(len).saturating_mul(RULES_WORTH),
                meters_all: limits.meter_linear,
            },
        }
    }

    #[cold]
    fn new_scratch(&self) -> Box<Scratch> {
        let usual = self.loosest.cache_size.saturating_mul(RULES_WORTH as usize);
        Box::new(Scratch {
            sightings: self.gate.new_sightings(),
            candidates: Vec::new(),
            caches: Caches::new(self.rules.len(), self.totals.cache_size.unwrap_or(usual)),
        })
    }

    /// The heap bytes of the rules' caches on this thread.
    pub(crate) fn cache_memory_usage(&self) -> usize {
        self.scratch.get().as_ref().map_or(0, |scratch| scratch.caches.memory_usage())
    }

    /// The heap bytes of the rules and of what picks among them.
    pub(crate) fn memory_usage(&self) -> usize {
        let rules = self.rules.iter().map(|rule| size_of::<R>() + rule.program().memory_usage());
        rules.sum::<usize>() + self.gate.memory_usage()
    }
}

impl<R: Rule> Rules for Set<R> {
    fn programs(&self) -> impl Iterator<Item = &Program> {
        self.rules.iter().map(Rule::program)
    }

    fn with_cache<T>(&self, index: usize, work: impl FnOnce(&mut Cache) -> T) -> T {
        let mut scratch = self.scratch.get();
        scratch.get_or_insert_with(|| self.new_scratch()).caches.with(RuleId::new(index), work)
    }

    /// A stream runs every rule, which the default total does not allow for. So the short turns
    /// come on top of that, whereas a total that was set includes them.
    fn shares(&self, len: usize) -> Shares {
        let TotalSteps { steps: total, meters_all } = self.total_steps(&self.loosest, len);
        let count = self.rules.len();
        if self.totals.steps.is_none() {
            return Shares { each: SHORT_TURN.for_length(len), common: total, meters_all };
        }
        Shares { each: short_turn(len, total, count), common: total / 2, meters_all }
    }
}

/// The looser of each limit that a set's totals depend on.
fn looser(a: Limits, b: Limits) -> Limits {
    Limits {
        steps: a.steps.max(b.steps),
        steps_per_byte: a.steps_per_byte.max(b.steps_per_byte),
        cache_size: a.cache_size.max(b.cache_size),
        meter_linear: a.meter_linear && b.meter_linear,
        ..a
    }
}
