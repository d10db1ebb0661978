//! Finds the rules whose required needles all occur, in one scan for the needles of every rule.
//!
//! A rule has up to three factors. Its rarest one triggers it, and the others are looked up then,
//! so a needle that hundreds of rules share costs nothing for each of them.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::RuleId;
use crate::id::define_id;
use crate::limits::{Budget, Limit};
use crate::prefilter::{Classes, Extent, Factor, Needle, NeedleId, Scanner, Sink};
use crate::tuning::Tuning;

define_id! {
    /// A distinct set of needles.
    FactorId
}

/// The first point of a needle or a factor that has not occurred.
const UNSEEN: usize = usize::MAX;

/// A rule, and what it needs besides the factor that triggers it.
#[derive(Debug)]
struct Trigger {
    rule: RuleId,
    others: SmallVec<[FactorId; 2]>,
    lead: Extent,
}

/// Collects the factors of rules.
#[derive(Default)]
pub(super) struct Builder {
    pub(super) classes: Classes,
    needles: HashMap<Needle, NeedleId>,
    factors: HashMap<Vec<NeedleId>, FactorId>,
    /// For each needle, the factors that it is in.
    owners: Vec<SmallVec<[FactorId; 2]>>,
    /// For each factor, how many rules have it.
    uses: Vec<u32>,
    rules: Vec<(RuleId, Vec<Choice>)>,
}

/// A factor that could trigger a rule.
struct Choice {
    factor: FactorId,
    rate: f32,
    lead: Extent,
}

impl Builder {
    /// Adds a rule that needs all of `factors`, of which there is at least one.
    pub(super) fn add(&mut self, rule: RuleId, factors: Vec<Factor>) {
        let choice =
            |Factor { needles, lead, rate }| Choice { factor: self.intern(needles), rate, lead };
        let choices = factors.into_iter().map(choice).collect();
        self.rules.push((rule, choices));
    }

    fn intern(&mut self, needles: Vec<Needle>) -> FactorId {
        let number = |needle: Needle| {
            let next = NeedleId::new(self.needles.len());
            *self.needles.entry(needle.unranked()).or_insert(next)
        };
        let needles: Vec<NeedleId> = needles.into_iter().map(number).collect();
        self.owners.resize(self.needles.len(), SmallVec::new());
        let factor = *self.factors.entry(needles).or_insert_with_key(|needles| {
            let factor = FactorId::new(self.uses.len());
            needles.iter().for_each(|needle| self.owners[needle.index()].push(factor));
            self.uses.push(0);
            factor
        });
        self.uses[factor.index()] += 1;
        factor
    }

    pub(super) fn build(self, tuning: Tuning) -> Literals {
        let mut triggers: Vec<Vec<Trigger>> = self.uses.iter().map(|_| Vec::new()).collect();
        for (rule, mut choices) in self.rules {
            // What many rules look for is probably common in their text, however rare it looks.
            let cost = |c: &Choice| c.rate.max(1e-5) * self.uses[c.factor.index()] as f32;
            choices.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
            let others = choices[1..].iter().map(|choice| choice.factor).collect();
            triggers[choices[0].factor.index()].push(Trigger {
                rule,
                others,
                lead: choices[0].lead,
            });
        }
        let mut needles = vec![Needle::default(); self.needles.len()];
        self.needles.into_iter().for_each(|(needle, id)| needles[id.index()] = needle);
        Literals {
            scanner: Scanner::new(needles, self.classes, tuning),
            owners: self.owners.into(),
            triggers: triggers.into_iter().map(Vec::into_boxed_slice).collect(),
        }
    }
}

/// The scan, and what each needle means.
#[derive(Debug)]
pub(super) struct Literals {
    scanner: Scanner,
    owners: Box<[SmallVec<[FactorId; 2]>]>,
    /// For each factor, the rules that it triggers.
    triggers: Box<[Box<[Trigger]>]>,
}

/// The first point of each of some things, cleared in time proportional to those that occurred.
#[derive(Debug)]
struct Firsts {
    points: Box<[usize]>,
    seen: Vec<u32>,
}

impl Firsts {
    fn new(count: usize) -> Firsts {
        Firsts { points: vec![UNSEEN; count].into(), seen: Vec::new() }
    }

    #[inline]
    fn note(&mut self, index: usize, point: usize) {
        let first = &mut self.points[index];
        if *first == UNSEEN {
            self.seen.push(index as u32);
        }
        *first = point.min(*first);
    }

    #[inline]
    fn iter(&self) -> impl Iterator<Item = (usize, usize)> {
        self.seen.iter().map(|&index| (index as usize, self.points[index as usize]))
    }

    #[inline]
    fn clear(&mut self) {
        self.seen.drain(..).for_each(|index| self.points[index as usize] = UNSEEN);
    }
}

impl Sink for Firsts {
    #[inline]
    fn patience(&self) -> Option<usize> {
        // Giving up means running every rule, so the more there are, the more a scan may waste.
        Some(4 + self.points.len() / 16)
    }

    #[inline]
    fn wants(&self, needle: NeedleId, point: usize) -> bool {
        point < self.points[needle.index()]
    }

    #[inline]
    fn found(&mut self, needle: NeedleId, point: usize) -> usize {
        self.note(needle.index(), point);
        usize::MAX
    }
}

/// What one scan saw.
#[derive(Debug)]
pub(super) struct Sightings {
    needles: Firsts,
    factors: Firsts,
}

/// Where the needle that triggered a rule first occurs.
#[derive(Clone, Copy)]
pub(super) struct Sighting<'a> {
    pub(super) point: usize,
    /// What a match can consume before that.
    pub(super) lead: &'a Extent,
}

impl Literals {
    pub(super) fn new_sightings(&self) -> Sightings {
        Sightings {
            needles: Firsts::new(self.owners.len()),
            factors: Firsts::new(self.triggers.len()),
        }
    }

    /// Reports each rule whose factors all occur; or every rule, unsighted, if the scan gave up.
    #[inline]
    pub(super) fn scan(
        &self,
        haystack: &[u8],
        start: usize,
        Sightings { needles, factors }: &mut Sightings,
        budget: &mut Budget<'_>,
        mut report: impl FnMut(RuleId, Option<Sighting<'_>>),
    ) -> Result<(), Limit> {
        needles.clear();
        factors.clear();
        if self.scanner.scan(haystack, start, needles, budget)?.is_some() {
            self.triggers.iter().flatten().for_each(|trigger| report(trigger.rule, None));
            return Ok(());
        }
        for (needle, point) in needles.iter() {
            self.owners[needle].iter().for_each(|factor| factors.note(factor.index(), point));
        }
        for (factor, point) in factors.iter() {
            for Trigger { rule, others, lead } in &self.triggers[factor] {
                if others.iter().all(|other| factors.points[other.index()] != UNSEEN) {
                    report(*rule, Some(Sighting { point, lead }));
                }
            }
        }
        Ok(())
    }

    pub(super) fn memory_usage(&self) -> usize {
        let triggers: usize = self.triggers.iter().map(|list| size_of_val(&**list)).sum();
        self.scanner.memory_usage()
            + size_of_val(&*self.owners)
            + size_of_val(&*self.triggers)
            + triggers
    }
}
