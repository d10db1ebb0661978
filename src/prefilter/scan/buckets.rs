//! The vector filter: a few classes of each needle, tested at every position at once.
//!
//! One needle is probed at its rarest classes. Several are probed at evenly spaced offsets, each
//! needle sliding to where it is rarest, and needles that look alike there share a bucket. This is
//! Teddy, with classes in place of bytes and with as many probes and buckets as pay.

use super::{CHUNK, First, Pass, Placement, Scanner, Sink};
use crate::byte_set::{ByteSet, ones};
use crate::limits::{Budget, Limit};
use crate::prefilter::model;
use crate::prefilter::needle::{Classes, Needle, NeedleId};
use crate::prefilter::vector::{Isa, MOST_SPAN, PROBE_COUNTS, Probes};

/// The cost of leaving the vector loop for a false hit, where a DFA's step is 1.
const HIT_COST: f32 = 20.0;
/// A group is the buckets that one lookup serves: one for each bit of a byte.
const BUCKETS_PER_GROUP: usize = 8;
const NEEDLES_PER_GROUP: usize = 20;
const MOST_GROUPS: usize = 8;
/// With this many needles, false hits cost about as much as a DFA.
const CROWD: f32 = 400.0;

#[derive(Debug)]
pub(super) struct Buckets {
    probes: Probes,
    /// The needles of each bucket.
    members: Box<[Box<[Placement]>]>,
    /// The range of their shifts: hits come in order of position, and so not quite of point.
    least_shift: isize,
    most_shift: isize,
    /// No needle fits with fewer bytes than this from the reported position on.
    least_rest: isize,
    pub(super) isa_name: &'static str,
}

/// Where to probe.
struct Layout {
    offsets: Vec<usize>,
    placements: Vec<Placement>,
    /// The guessed hits for each byte of text, if no needles shared a bucket.
    rate: f32,
}

impl Buckets {
    fn groups(needles: usize) -> usize {
        needles.div_ceil(NEEDLES_PER_GROUP).clamp(1, MOST_GROUPS)
    }

    /// A rough cost of scanning for so many needles, where a DFA's step is 1.
    pub(super) fn usual_cost(needles: usize, isa: Isa) -> f32 {
        let crowding = (needles as f32 / CROWD).powi(2);
        (Buckets::groups(needles) * 4) as f32 * isa.lookup_cost + crowding
    }

    pub(super) fn new(
        ids: &[NeedleId],
        all: &[Needle],
        classes: &Classes,
        isa: Isa,
        budget: &mut Budget<'_>,
    ) -> Result<Buckets, Limit> {
        let groups = Buckets::groups(ids.len());
        let layouts: Vec<Layout> = match *ids {
            [id] => PROBE_COUNTS.map(|count| Layout::rarest(id, all, classes, count)).into(),
            // The steps skip the leading bytes of UTF-8, which tell little.
            _ => (PROBE_COUNTS[1..].iter())
                .flat_map(|&count| (1..=3).map(move |step| (count, step)))
                .map(|(count, step)| Layout::spaced(ids, all, classes, count, step, budget))
                .collect::<Result<_, _>>()?,
        };
        let sharing = (ids.len() as f32 / (BUCKETS_PER_GROUP * groups) as f32).max(1.0).powi(2);
        let cost = |layout: &Layout| {
            (groups * layout.offsets.len()) as f32 * isa.lookup_cost
                + layout.rate * sharing * HIT_COST
        };
        let cheaper = |a: Layout, b: Layout| if cost(&b) < cost(&a) { b } else { a };
        let layout = layouts.into_iter().reduce(cheaper).expect("there are several probe counts");
        let (sets, members): (Vec<_>, Vec<_>) =
            (layout.fill(BUCKETS_PER_GROUP * groups, all, classes, budget)?.into_iter())
                .map(|bucket| (bucket.sets, bucket.members.into_boxed_slice()))
                .unzip();
        let shifts = || layout.placements.iter().map(|placement| placement.shift as isize);
        let rest = |placement: &Placement| {
            let needle = &all[placement.needle.index()];
            let last_inside = needle.offsets().rfind(|&at| !classes[needle.at(at)].outside);
            last_inside.map_or(0, |at| at + 1).max(0) - placement.shift as isize
        };
        Ok(Buckets {
            probes: Probes::new(&layout.offsets, &sets, isa),
            members: members.into(),
            least_shift: shifts().min().unwrap_or(0),
            most_shift: shifts().max().unwrap_or(0),
            least_rest: layout.placements.iter().map(rest).min().unwrap_or(0),
            isa_name: isa.name,
        })
    }

    /// A short cut for the usual cases of [`Scanner::first`]: there is no hit, or the first one is
    /// true and has no rival nearby. Returns a point before which nothing occurs, and the answer
    /// if it was one of those cases.
    #[inline(always)]
    pub(super) fn try_first(
        &self,
        scanner: &Scanner,
        haystack: &[u8],
        at: usize,
    ) -> (usize, Option<First>) {
        let last_fit = haystack.len() as isize - self.least_rest;
        let from = at as isize + self.least_shift;
        let last = last_fit.min(from + CHUNK as isize);
        let (hits, next) = self.probes.next(haystack, from, last);
        let lane = hits.mask.trailing_zeros();
        let position = if hits.mask == 0 { last + 1 } else { hits.base + lane as isize };
        if position > last_fit {
            return (haystack.len().max(at), Some(First::Nothing));
        }
        let reached = at.max((position - self.most_shift).max(0) as usize);
        let buckets = self.buckets_at(haystack, position);
        let members = self.members.get(buckets.trailing_zeros() as usize).map(|list| &list[..]);
        let Some(&[Placement { needle, shift }]) = members else { return (reached, None) };
        // A hit this much further on could still be a needle with an earlier point.
        let reach = self.most_shift - shift as isize;
        let rivals = hits.mask.unbounded_shr(lane + 1) & !u64::MAX.unbounded_shl(reach as u32);
        let point = position - shift as isize;
        let is_first = position <= last
            && buckets.is_power_of_two()
            && rivals == 0
            && position + reach < next
            && point >= at as isize
            && scanner.checks[needle.index()].occurs(&scanner.classes, haystack, point as usize);
        (reached, is_first.then_some(First::Found { point: point as usize, needle }))
    }

    #[inline]
    fn buckets_at(&self, haystack: &[u8], position: isize) -> u64 {
        if self.members.len() == 1 { 1 } else { self.probes.buckets_at(haystack, position) }
    }

    #[inline]
    pub(super) fn scan<S: Sink>(&self, pass: &mut Pass<'_, '_, S>) -> Result<(), Limit> {
        let haystack = pass.haystack;
        let last_fit = haystack.len() as isize - self.least_rest;
        let last = |pass: &Pass<'_, '_, S>| last_fit.min(pass.last as isize + self.most_shift);
        let mut from = pass.first as isize + self.least_shift;
        while from <= last(pass) {
            let (hits, next) = self.probes.next(haystack, from, last(pass));
            if hits.mask == 0 {
                break;
            }
            for position in ones(hits.mask).map(|lane| hits.base + lane as isize) {
                if position > last(pass) {
                    return Ok(());
                }
                let buckets = self.buckets_at(haystack, position);
                pass.budget.charge(self.members.len() / 16 + 1)?;
                for &placement in ones(buckets).flat_map(|bucket| &self.members[bucket]) {
                    pass.propose(placement, position)?;
                }
            }
            from = next;
        }
        Ok(())
    }

    pub(super) fn memory_usage(&self) -> usize {
        let placements: usize = self.members.iter().map(|members| size_of_val(&**members)).sum();
        self.probes.memory_usage() + size_of_val(&*self.members) + placements
    }
}

impl Layout {
    /// Probes the `count` rarest classes of one needle.
    fn rarest(id: NeedleId, all: &[Needle], classes: &Classes, count: usize) -> Layout {
        let needle = &all[id.index()];
        let (mut chosen, mut rate) = (Vec::<isize>::new(), 1.0);
        for _ in 0..count {
            // Neighbours go together in text, so a class further off tells more.
            let chance = |at: isize| match chosen.iter().map(|&other| other.abs_diff(at)).min() {
                Some(0) => 1.0,
                Some(1) => (classes.chance(needle.at(at)) * 1.2).min(0.99),
                _ => classes.chance(needle.at(at)),
            };
            let in_reach = |&at: &isize| chosen.iter().all(|c| c.abs_diff(at) < MOST_SPAN);
            let reachable = needle.offsets().filter(in_reach);
            let best = reachable.min_by(|&a, &b| chance(a).total_cmp(&chance(b))).unwrap_or(0);
            rate *= chance(best);
            chosen.push(best);
        }
        chosen.sort_unstable();
        Layout {
            offsets: chosen.iter().map(|at| at.abs_diff(chosen[0])).collect(),
            placements: vec![Placement { needle: id, shift: chosen[0] as i32 }],
            rate,
        }
    }

    /// Probes `count` classes of each needle, `step` bytes apart.
    fn spaced(
        ids: &[NeedleId],
        all: &[Needle],
        classes: &Classes,
        count: usize,
        step: usize,
        budget: &mut Budget<'_>,
    ) -> Result<Layout, Limit> {
        let offsets: Vec<usize> = (0..count).map(|probe| probe * step).collect();
        let (mut placements, mut total) = (Vec::with_capacity(ids.len()), 0.0);
        let mut chances = Vec::new();
        for &id in ids {
            let needle = &all[id.index()];
            budget.charge(2 * needle.classes.len())?;
            chances.clear();
            chances.extend(needle.classes.iter().map(|&class| classes.chance(class)));
            let rate = |at: usize| chances[at..].iter().step_by(step).take(count).product::<f32>();
            let rated = (0..chances.len()).map(|at| (rate(at), at));
            let (rate, at) = rated.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((1.0, 0));
            placements.push(Placement { needle: id, shift: at as i32 - i32::from(needle.behind) });
            total += rate;
        }
        Ok(Layout { offsets, placements, rate: total })
    }

    /// Shares the needles among at most `count` buckets, each where it adds the fewest false hits.
    fn fill(
        &self,
        count: usize,
        all: &[Needle],
        classes: &Classes,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<Bucket>, Limit> {
        let alone = |&placement: &Placement| {
            let class =
                |offset| all[placement.needle.index()].at(placement.shift as isize + offset);
            let sets = self.offsets.iter().map(|&offset| classes[class(offset as isize)].padded());
            let sets: Vec<ByteSet> = sets.collect();
            let chances = sets.iter().map(|&set| model::chance(set)).collect();
            Bucket { sets, chances, members: vec![placement] }
        };
        let paid = |placement| budget.charge(16 * self.offsets.len()).map(|()| alone(placement));
        let mut singles = self.placements.iter().map(paid).collect::<Result<Vec<_>, _>>()?;
        // The commonest needles, which would spoil any company, get the empty buckets.
        singles.sort_by(|a, b| b.cost().total_cmp(&a.cost()));
        let mut buckets: Vec<Bucket> = Vec::new();
        for single in singles {
            budget.charge(buckets.len() * self.offsets.len())?;
            let growths = buckets.iter().map(|bucket| bucket.growth(&single)).enumerate();
            match growths.min_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((index, growth)) if buckets.len() == count || growth <= single.cost() => {
                    buckets[index].absorb(single);
                }
                _ => buckets.push(single),
            }
        }
        Ok(buckets)
    }
}

/// Needles that the vector loop does not tell apart.
struct Bucket {
    /// What each probe allows, and the chance of that.
    sets: Vec<ByteSet>,
    chances: Vec<f32>,
    members: Vec<Placement>,
}

impl Bucket {
    fn cost_of(chances: impl Iterator<Item = f32>, members: usize) -> f32 {
        chances.product::<f32>() * (4 + members) as f32
    }

    fn cost(&self) -> f32 {
        Bucket::cost_of(self.chances.iter().copied(), self.members.len())
    }

    /// A quick upper bound on the chance of one probe, were `other` to join.
    fn joint_chance(&self, other: &Bucket, probe: usize) -> f32 {
        let (ours, theirs) = (self.sets[probe], other.sets[probe]);
        match (theirs.is_subset(ours), ours.is_subset(theirs)) {
            (true, _) => self.chances[probe],
            (_, true) => other.chances[probe],
            _ => (self.chances[probe] + other.chances[probe]).min(1.0),
        }
    }

    fn growth(&self, other: &Bucket) -> f32 {
        let chances = (0..self.sets.len()).map(|probe| self.joint_chance(other, probe));
        Bucket::cost_of(chances, self.members.len() + other.members.len()) - self.cost()
    }

    fn absorb(&mut self, other: Bucket) {
        for probe in 0..self.sets.len() {
            self.chances[probe] = self.joint_chance(&other, probe);
            self.sets[probe] |= other.sets[probe];
        }
        self.members.extend(other.members);
    }
}
