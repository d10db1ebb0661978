//! A set, and one call on it.

use std::ops::ControlFlow;

use once_cell::race::OnceBox;

use super::building::{Quota, Room};
use super::caches::Caches;
use super::gate::{Candidate, Gate};
use super::literals::Sightings;
use super::rule::{Rule, RuleId, Totals, Verdict};
use super::turns::{SHORT_TURN, Turns, short_turn};
use crate::error::{Error, RuleError};
use crate::exec::{Cache, Horizon, Lease, Pool, Program, Rules, Scratch, Session, Shares};
use crate::input::MatchOptions;
use crate::limits::{Budget, Limit, Limits, Stage, Watch};
use crate::tuning::Tuning;

/// Unless told otherwise, a set may spend and keep this many times what its most generous rule may.
const RULES_WORTH: u64 = 4;
/// Where even linear rules are metered, the limits are there to bound the time of a call, and those
/// of one rule leave little to spare.
const METERED_HALVES_OF_A_RULE: u64 = 3;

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
    horizon: OnceBox<Horizon>,
    pub(crate) totals: Totals,
    pub(crate) tuning: Tuning,
    /// The most that the limits of any rule allow.
    loosest: Limits,
    room: Room,
    pool: Pool<SetCache>,
}

/// The scratch space of one thread for one set.
#[derive(Debug, Default)]
pub(crate) struct SetCache(Option<Parts>);

#[derive(Debug)]
struct Parts {
    sightings: Sightings,
    candidates: Vec<Candidate>,
    caches: Caches,
}

impl Scratch for SetCache {
    /// Each rule's cache is trimmed and weighed after its turn.
    #[inline]
    fn end_call(&mut self) -> bool {
        true
    }

    #[inline]
    fn memory_usage(&self) -> usize {
        self.0.as_ref().map_or(0, |Parts { sightings, candidates, caches }| {
            sightings.memory_usage()
                + candidates.capacity() * size_of::<Candidate>()
                + caches.memory_usage()
        })
    }
}

impl<R: Rule> Set<R> {
    /// What the gate of an `earlier` set knows of the same rules is not worked out again.
    pub(crate) fn new(
        rules: Box<[R]>,
        earlier: Option<&Set<R>>,
        totals: Totals,
        tuning: Tuning,
        watch: Watch<'_>,
    ) -> Result<Set<R>, Limit> {
        let loosest =
            rules.iter().map(|rule| *rule.program().limits()).reduce(looser).unwrap_or_default();
        let budget = &mut Budget::for_building(watch);
        let known = earlier.filter(|set| set.tuning == tuning);
        let known = known.map(|set| set.gate.known(set.rules.iter().map(Rule::program)));
        let programs = rules.iter().map(Rule::program);
        Ok(Set {
            gate: Gate::new(programs, known.unwrap_or_default(), tuning, budget)?,
            horizon: OnceBox::new(),
            tuning,
            room: Room::new(&loosest, rules.len()),
            rules,
            totals,
            loosest,
            pool: Pool::default(),
        })
    }

    pub(crate) fn rules(&self) -> &[R] {
        &self.rules
    }

    #[inline]
    pub(crate) fn pool(&self) -> &Pool<SetCache> {
        &self.pool
    }

    /// Builds the engines of each rule that can have to run, as far as there is room.
    pub(crate) fn prepare(&self, watch: Watch<'_>) -> Result<(), Limit> {
        let mut quota = self.room.quota(u64::MAX);
        for (index, rule) in self.rules.iter().enumerate() {
            if self.gate.needs_engines(RuleId::new(index)) {
                let mut account = quota.open();
                let prepared = rule.program().prepare(&mut account, watch);
                quota.close(account);
                prepared?;
            }
        }
        self.horizon(watch).map(drop)
    }

    /// Reports each rule that matches or is undecided, mostly in order.
    ///
    /// Once `report` breaks, only rules below the number that it gives are of interest.
    #[inline]
    pub(crate) fn run(
        &self,
        pool: &Pool<SetCache>,
        haystack: &[u8],
        mut options: MatchOptions<'_>,
        report: impl FnMut(usize, Verdict) -> ControlFlow<usize>,
    ) -> Result<(), Error> {
        if options.start > haystack.len() {
            return Err(Error::StartOutOfRange);
        }
        let mut cache = pool.get();
        let Parts { sightings, candidates, caches } =
            cache.0.get_or_insert_with(|| self.new_parts());
        let limits = options.limits.unwrap_or(&self.loosest);
        let TotalSteps { steps: mut left, meters_all } = self.total_steps(limits, haystack.len());
        let mut budget = Budget::new(limits, 0).watched(options.watch);
        budget.set_most_steps(if meters_all { left } else { u64::MAX });
        budget.enter(Stage::Prefilter);
        self.gate.select(haystack, &mut options, sightings, &mut budget, candidates)?;
        if meters_all {
            left = budget.steps_left();
        }
        let (rules, wanted, quota) =
            (&self.rules[..], usize::MAX, self.room.quota(limits.compile_work));
        Turns { rules, caches, quota, haystack, options, left, meters_all, report, wanted }
            .take(candidates);
        Ok(())
    }

    /// The total for a subject of `len` bytes.
    #[inline]
    fn total_steps(&self, limits: &Limits, len: usize) -> TotalSteps {
        let halves = if limits.meter_linear { METERED_HALVES_OF_A_RULE } else { 2 * RULES_WORTH };
        match self.totals.steps {
            Some(total) => TotalSteps { steps: total.for_length(len), meters_all: true },
            None => TotalSteps {
                steps: limits.steps_for(len).div_ceil(2).saturating_mul(halves),
                meters_all: limits.meter_linear,
            },
        }
    }

    #[cold]
    fn new_parts(&self) -> Parts {
        let usual = self.loosest.cache_size.saturating_mul(RULES_WORTH as usize);
        Parts {
            sightings: self.gate.new_sightings(),
            candidates: Vec::new(),
            caches: Caches::new(self.rules.len(), self.totals.cache_size.unwrap_or(usual)),
        }
    }

    /// The heap bytes of all but the rules themselves.
    pub(crate) fn memory_usage(&self) -> usize {
        size_of_val(&*self.rules)
            + self.gate.memory_usage()
            + self.horizon.get().map_or(0, Horizon::memory_usage)
            + self.pool.memory_usage()
    }
}

impl<R: Rule> Rules for Set<R> {
    fn count(&self) -> usize {
        self.rules.len()
    }

    fn program(&self, rule: usize) -> &Program {
        self.rules[rule].program()
    }

    fn limits(&self) -> &Limits {
        &self.loosest
    }

    fn is_eager(&self) -> bool {
        self.tuning.eager
    }

    fn horizon(&self, watch: Watch<'_>) -> Result<&Horizon, Limit> {
        let rules = self.rules.iter().map(R::program).map(|it| (it.ir(), it.analysis(), it.plan()));
        self.horizon.get_or_try_init(|| Horizon::new(rules, watch))
    }

    /// Which rules will have to run is not known. Where nothing bounds the time of a call, the short
    /// turns of all come on top of the default total. Any other total includes them.
    fn shares(&self, limits: &Limits, len: usize) -> Shares {
        let TotalSteps { steps: total, meters_all } = self.total_steps(limits, len);
        if !meters_all {
            return Shares { each: SHORT_TURN.for_length(len), common: total, meters_all };
        }
        Shares { each: short_turn(len, total, self.rules.len()), common: total / 2, meters_all }
    }

    fn blame(&self, rule: usize, error: Error) -> Error {
        RuleError::new(rule, error).into()
    }

    fn session(&self) -> Box<dyn Session + '_> {
        let mut cache = self.pool.get();
        cache.0.get_or_insert_with(|| self.new_parts());
        let quota = self.room.quota(self.loosest.compile_work);
        Box::new(SetSession { gate: &self.gate, cache, quota })
    }
}

struct SetSession<'a> {
    gate: &'a Gate,
    cache: Lease<'a, SetCache>,
    quota: Quota<'a>,
}

impl SetCache {
    fn parts(&mut self) -> &mut Parts {
        self.0.as_mut().expect("a session begins by making them")
    }
}

impl Session for SetSession<'_> {
    fn select(
        &mut self,
        text: &[u8],
        options: &mut MatchOptions<'_>,
        budget: &mut Budget<'_>,
        report: &mut dyn FnMut(usize, usize),
    ) -> Result<(), Limit> {
        let Parts { sightings, candidates, .. } = self.cache.parts();
        self.gate.select(text, options, sightings, budget, candidates)?;
        candidates.iter().for_each(|candidate| report(candidate.rule.index(), candidate.start));
        Ok(())
    }

    fn lend(&mut self, rule: usize) -> &mut Cache {
        self.cache.parts().caches.lend(RuleId::new(rule), &self.quota)
    }

    fn reclaim(&mut self, rule: usize, is_done: bool) {
        self.cache.parts().caches.reclaim(RuleId::new(rule), &mut self.quota, is_done);
    }
}

/// The looser of each limit that a set's totals depend on.
fn looser(a: Limits, b: Limits) -> Limits {
    Limits {
        steps: a.steps.max(b.steps),
        steps_per_byte: a.steps_per_byte.max(b.steps_per_byte),
        cache_size: a.cache_size.max(b.cache_size),
        compiled_size: a.compiled_size.max(b.compiled_size),
        compile_work: a.compile_work.max(b.compile_work),
        meter_linear: a.meter_linear && b.meter_linear,
        ..a
    }
}
