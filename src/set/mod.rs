//! Many rules on one subject: one pass picks the candidates, and only those are run.
//!
//! Rules are isolated. Each candidate first gets a short turn, which nearly all finish in. Those
//! that do not then share what is left of the set's budget, so a slow rule cannot starve a quick
//! one of steps or of time.

mod chains;
mod gate;
mod literals;

use std::ops::ControlFlow;

use regex_automata::util::pool::Pool;

use self::gate::{Candidate, Gate};
use self::literals::Sightings;
use crate::error::Error;
use crate::exec::Program;
use crate::id::define_id;
use crate::input::MatchOptions;
use crate::limits::{Budget, Limit, Limits};
use crate::tuning::Tuning;

define_id! {
    /// A rule by its index in the set.
    RuleId
}

/// Unless told otherwise, a set may spend this many times what its most generous rule may.
const RULES_WORTH: u64 = 4;
/// The first turn of a rule.
const SHORT_TURN: Allowance = Allowance { steps: 50_000, steps_per_byte: 8 };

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
    fn of(limits: &Limits) -> Allowance {
        Allowance { steps: limits.steps, steps_per_byte: limits.steps_per_byte }
    }

    fn for_subject(self, haystack: &[u8]) -> u64 {
        self.steps.saturating_add(self.steps_per_byte.saturating_mul(haystack.len() as u64))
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
}

impl<R: Rule> Set<R> {
    pub(crate) fn new(rules: Box<[R]>, totals: Totals, tuning: Tuning) -> Set<R> {
        let loosest = rules.iter().map(|rule| *rule.program().limits()).reduce(|a, b| {
            (a.steps(a.steps.max(b.steps)).steps_per_byte(a.steps_per_byte.max(b.steps_per_byte)))
                .cache_size(a.cache_size.max(b.cache_size))
                .meter_linear(a.meter_linear && b.meter_linear)
        });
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
        mut report: impl FnMut(usize, Verdict) -> ControlFlow<usize>,
    ) -> Result<(), Error> {
        if options.start > haystack.len() {
            return Err(Error::StartOutOfRange);
        }
        let mut scratch = self.scratch.get();
        let Scratch { sightings, candidates } = &mut **scratch.get_or_insert_with(|| {
            Box::new(Scratch { sightings: self.gate.new_sightings(), candidates: Vec::new() })
        });
        let limits = options.limits.unwrap_or(&self.loosest);
        let total = match self.totals.steps {
            Some(total) => total.for_subject(haystack),
            None => Allowance::of(limits).for_subject(haystack).saturating_mul(RULES_WORTH),
        };
        let meters_all = self.totals.steps.is_some() || limits.meter_linear;
        let mut budget = Budget::new(
            &limits.steps(if meters_all { total } else { u64::MAX }).steps_per_byte(0),
            0,
        );
        budget.watch(options.deadline, options.cancel);
        self.gate.select(haystack, &mut options, sightings, &mut budget, candidates)?;
        let left = if meters_all { total - budget.spent() } else { total };
        let mut call = Call { haystack, options, left, meters_all };

        let mut wanted = usize::MAX;
        let mut settle = |rule: RuleId, answer: Result<bool, Error>, wanted: &mut usize| {
            if answer != Ok(false)
                && let ControlFlow::Break(below) = report(rule.index(), answer.map(drop))
            {
                *wanted = below;
            }
        };
        let turn =
            SHORT_TURN.for_subject(haystack).min(left / (2 * candidates.len().max(1) as u64));
        candidates.retain(|candidate| {
            if candidate.rule.index() >= wanted {
                return false;
            }
            match call.run(self.rules[candidate.rule.index()].program(), candidate, turn, true) {
                Err(Error::Limit(Limit::Steps)) => return true,
                answer => settle(candidate.rule, answer, &mut wanted),
            }
            false
        });
        for (index, candidate) in candidates.iter().enumerate() {
            if candidate.rule.index() < wanted {
                let share = call.left / (candidates.len() - index) as u64;
                let program = self.rules[candidate.rule.index()].program();
                settle(candidate.rule, call.run(program, candidate, share, false), &mut wanted);
            }
        }
        Ok(())
    }

    /// The heap bytes of the rules and of what picks among them.
    pub(crate) fn memory_usage(&self) -> usize {
        let rules = self.rules.iter().map(|rule| size_of::<R>() + rule.program().memory_usage());
        rules.sum::<usize>() + self.gate.memory_usage()
    }
}

/// One call on a set.
struct Call<'h> {
    haystack: &'h [u8],
    options: MatchOptions<'h>,
    /// What remains of the set's steps.
    left: u64,
    /// Whether rules that are always answered on their own draw on those steps too.
    meters_all: bool,
}

impl Call<'_> {
    fn run(
        &mut self,
        program: &Program,
        candidate: &Candidate,
        most: u64,
        is_short: bool,
    ) -> Result<bool, Error> {
        if candidate.is_certain {
            return Ok(true);
        }
        let own = self.options.limits.unwrap_or(program.limits());
        let steps = Allowance::of(own).for_subject(self.haystack).min(most);
        let limits = own.steps(steps).steps_per_byte(0).meter_linear(self.meters_all || is_short);
        let options =
            MatchOptions { start: candidate.start, limits: Some(&limits), ..self.options };
        let mut searcher = program.searcher(self.haystack, &options);
        let answer = searcher.next_span().map(|span| span.is_some());
        self.left = self.left.saturating_sub(searcher.steps());
        answer
    }
}
