//! Finds the rules whose required needles all occur, in one scan for the needles of every rule.
//!
//! A rule has up to three *factors*: sets of needles, such that a match has one needle of each.
//! The idea is that of RE2's `FilteredRE2`, with only an AND of ORs. The rarest factor triggers the
//! rule, and the others are looked up then, so a needle that hundreds of rules share costs nothing
//! for each of them.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::rule::RuleId;
use crate::id::define_id;
use crate::limits::{Budget, Limit};
use crate::prefilter::{Classes, Coverage, Extent, Factor, Needle, NeedleId, Scanner, Sink};
use crate::tuning::Tuning;

define_id! {
    /// A distinct set of needles.
    FactorId
}

/// The first point of a needle or a factor that has not occurred.
const UNSEEN: usize = usize::MAX;
/// No factor is taken to be rarer than this, however long its needles are.
const LEAST_RATE: f32 = 1e-5;
/// A factor that is slow to scan for is dropped if it is this much commoner than the trigger.
const MOST_RATE_RATIO: f32 = 3.0;

/// A rule, and what it needs besides the factor that triggers it.
#[derive(Debug)]
struct Trigger {
    rule: RuleId,
    others: SmallVec<[FactorId; 3]>,
    lead: Box<Extent>,
}

/// Numbers the distinct needles and factors of all rules.
#[derive(Default)]
struct Numbering {
    needles: HashMap<Needle, NeedleId>,
    factors: HashMap<Vec<NeedleId>, FactorId>,
    /// For each needle, the factors that it is in.
    owners: Vec<SmallVec<[FactorId; 2]>>,
}

impl Numbering {
    fn intern(&mut self, needles: &[Needle]) -> FactorId {
        let number = |needle: &Needle| {
            let next = NeedleId::new(self.needles.len());
            *self.needles.entry(needle.without_length()).or_insert(next)
        };
        let needles: Vec<NeedleId> = needles.iter().map(number).collect();
        self.owners.resize(self.needles.len(), SmallVec::new());
        let next = FactorId::new(self.factors.len());
        *self.factors.entry(needles).or_insert_with_key(|needles| {
            needles.iter().for_each(|needle| self.owners[needle.index()].push(next));
            next
        })
    }
}

/// The factors of a rule that are worth scanning for, with the one that is to trigger it first.
fn worthwhile<'a>(factors: &'a [Factor], uses: &HashMap<&[Needle], u32>) -> Vec<&'a Factor> {
    // What many rules look for is probably common in their text, however rare it looks.
    let rate = |factor: &Factor| factor.rate.max(LEAST_RATE) * uses[&factor.needles[..]] as f32;
    let mut chosen: Vec<&Factor> = factors.iter().collect();
    chosen.sort_by(|a, b| rate(a).total_cmp(&rate(b)));
    let least = rate(chosen[0]);
    // Words cost next to nothing. Anything else has to cut the candidates by much.
    chosen.retain(|factor| factor.is_words() || factor.rate <= MOST_RATE_RATIO * least);
    chosen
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
pub(super) struct Firsts {
    points: Box<[usize]>,
    seen: Vec<u32>,
}

impl Firsts {
    pub(super) fn new(count: usize) -> Firsts {
        Firsts { points: vec![UNSEEN; count].into(), seen: Vec::new() }
    }

    #[inline]
    pub(super) fn note(&mut self, index: usize, point: usize) {
        let first = &mut self.points[index];
        if *first == UNSEEN {
            self.seen.push(index as u32);
        }
        *first = point.min(*first);
    }

    #[inline]
    pub(super) fn iter(&self) -> impl Iterator<Item = (usize, usize)> {
        self.seen.iter().map(|&index| (index as usize, self.points[index as usize]))
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        self.seen.drain(..).for_each(|index| self.points[index as usize] = UNSEEN);
    }
}

impl Sink for Firsts {
    #[inline]
    fn patience(&self) -> usize {
        // Giving up means running every rule, so the more there are, the more a scan may waste.
        16 + self.points.len() / 4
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
    /// These are not of the scan here, but of the set's keys.
    pub(super) keys: Firsts,
}

impl Sightings {
    #[inline]
    pub(super) fn memory_usage(&self) -> usize {
        let usage = |firsts: &Firsts| size_of_val(&*firsts.points) + firsts.seen.capacity() * 4;
        usage(&self.needles) + usage(&self.factors) + usage(&self.keys)
    }
}

/// Where the needle that triggered a rule first occurs.
#[derive(Clone, Copy)]
pub(super) struct Sighting<'a> {
    pub(super) point: usize,
    /// What a match can consume before that.
    pub(super) lead: &'a Extent,
}

impl Literals {
    /// Each rule needs all of its factors, of which it has at least one.
    pub(super) fn new(
        rules: &[(RuleId, &[Factor])],
        classes: Classes,
        tuning: Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Literals, Limit> {
        let mut uses = HashMap::default();
        for factor in rules.iter().flat_map(|&(_, factors)| factors) {
            budget.charge(16 * factor.needles.len())?;
            *uses.entry(&factor.needles[..]).or_insert(0) += 1;
        }
        let (mut numbering, mut triggers) = (Numbering::default(), Vec::new());
        for &(rule, factors) in rules {
            let factors = worthwhile(factors, &uses);
            budget.charge(factors.iter().map(|factor| 64 * factor.needles.len()).sum())?;
            let mut others: SmallVec<[FactorId; 3]> =
                factors.iter().map(|f| numbering.intern(&f.needles)).collect();
            triggers.resize_with(numbering.factors.len(), Vec::new);
            let first = others.remove(0);
            triggers[first.index()].push(Trigger { rule, others, lead: Box::new(factors[0].lead) });
        }
        let mut needles = vec![Needle::default(); numbering.needles.len()];
        numbering.needles.into_iter().for_each(|(needle, id)| needles[id.index()] = needle);
        Ok(Literals {
            scanner: Scanner::new(needles, classes, tuning, budget)?,
            owners: numbering.owners.into(),
            triggers: triggers.into_iter().map(Vec::into_boxed_slice).collect(),
        })
    }

    pub(super) fn classes(&self) -> &Classes {
        self.scanner.classes()
    }

    pub(super) fn new_sightings(&self, keys: usize) -> Sightings {
        Sightings {
            needles: Firsts::new(self.owners.len()),
            factors: Firsts::new(self.triggers.len()),
            keys: Firsts::new(keys),
        }
    }

    /// Reports each rule whose factors all occur; or every rule, unsighted, if the scan gave up.
    #[inline]
    pub(super) fn scan(
        &self,
        haystack: &[u8],
        start: usize,
        Sightings { needles, factors, .. }: &mut Sightings,
        budget: &mut Budget<'_>,
        mut report: impl FnMut(RuleId, Option<Sighting<'_>>, &mut Budget<'_>) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        needles.clear();
        factors.clear();
        if self.scanner.scan(haystack, start, needles, budget)? != Coverage::Complete {
            return self.triggers.iter().flatten().try_for_each(|it| report(it.rule, None, budget));
        }
        for (needle, point) in needles.iter() {
            self.owners[needle].iter().for_each(|factor| factors.note(factor.index(), point));
        }
        for (factor, point) in factors.iter() {
            for Trigger { rule, others, lead } in &self.triggers[factor] {
                if others.iter().all(|other| factors.points[other.index()] != UNSEEN) {
                    report(*rule, Some(Sighting { point, lead }), budget)?;
                }
            }
        }
        Ok(())
    }

    pub(super) fn memory_usage(&self) -> usize {
        let triggers = self.triggers.iter().flatten().count() * size_of::<(Trigger, Extent)>();
        self.scanner.memory_usage()
            + size_of_val(&*self.owners)
            + size_of_val(&*self.triggers)
            + triggers
    }
}
