//! The search for a subject on which a pattern stalls a plain backtracker.
//!
//! Such a subject is a prefix that leads to a loop, a *pump* that is repeated, and a suffix that
//! makes the match fail. Candidates are cut from samples of the pattern and surveyed at three small
//! sizes. The best for each loop are then measured at growing sizes, until the steps run out.
//! Nothing here proves that a pattern is quick: a search can only fail to find a witness.

mod growth;
mod plain;
mod sample;

use std::collections::{BTreeMap, HashSet};

use self::growth::Curve;
pub use self::growth::Growth;
pub(crate) use self::plain::Goal;
use self::plain::Plain;
use self::sample::{Sample, Sampler};
use crate::ir::{Ir, Node, NodeId};

/// A witness is made long enough to take about this many steps: seconds, on any backtracker.
const STALL: f64 = 2e10;
const LONGEST_WITNESS: usize = 1 << 20;
/// No search for a goal starts another candidate after this many steps.
const MOST_STEPS: u64 = 200_000_000;
const MOST_SAMPLES: usize = 1_000;
/// A candidate is surveyed with this many bytes of pump, and with twice and four times as many.
const SURVEY_BYTES: usize = 24;
/// So many of the best candidates are measured.
const FINALISTS: usize = 8;
/// They are measured up to this many repeats, or further if the pattern counts that far.
const MEASURED_REPEATS: usize = 512;

/// A family of subjects.
#[derive(Clone, Debug, Eq, Hash, PartialEq)]
pub(crate) struct Attack {
    pub(crate) prefix: Vec<u8>,
    pub(crate) pump: Vec<u8>,
    pub(crate) suffix: Vec<u8>,
}

impl Attack {
    pub(crate) fn subject(&self, repeats: usize) -> Vec<u8> {
        [&self.prefix[..], &self.pump.repeat(repeats), &self.suffix].concat()
    }
}

/// An attack that works.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    pub(crate) attack: Attack,
    pub(crate) goal: Goal,
    pub(crate) growth: Growth,
    pub(crate) repeats: usize,
    /// Counts of repeats, each with its steps.
    pub(crate) measurements: Vec<(usize, u64)>,
}

/// The worst attack on a search for the first match that can be found, or else on one for all.
/// `shortest` is the length of the shortest match.
pub(crate) fn find(ir: &Ir, shortest: usize) -> Option<Finding> {
    [Goal::FirstMatch, Goal::AllMatches].into_iter().find_map(|goal| {
        let count = |node: &Node| match node {
            Node::Repeat(repeat) => repeat.max.unwrap_or(repeat.min) as usize,
            _ => 0,
        };
        let largest_count = ir.nodes.iter().map(count).max().unwrap_or(0);
        let (plain, sampler) = (Plain::new(ir), Sampler::new(ir, 1));
        Hunt { ir, plain, sampler, goal, shortest, largest_count }.run()
    })
}

/// Text that `ir` has a fair chance of matching. Each seed gives its own.
#[cfg(feature = "internals")]
pub fn sample(ir: &Ir, seed: u32) -> Vec<u8> {
    Sampler::new(ir, seed.into()).sample(seed as usize).text
}

struct Hunt<'a> {
    ir: &'a Ir,
    plain: Plain<'a>,
    sampler: Sampler<'a>,
    goal: Goal,
    shortest: usize,
    /// A counted repeat looks like a loop on subjects that are shorter than its count.
    largest_count: usize,
}

impl Hunt<'_> {
    fn run(mut self) -> Option<Finding> {
        let mut worst: Option<Finding> = None;
        for attack in self.survey().into_iter().take(FINALISTS) {
            let so_far = worst.as_ref().map(|worst| worst.growth);
            if so_far >= Some(Growth::Exponential) || self.plain.steps > MOST_STEPS {
                break;
            }
            worst = self.measure(attack).filter(|it| Some(it.growth) > so_far).or(worst);
        }
        let worst = self.shortened(worst?);
        Some(self.with_last_literal(worst))
    }

    /// For each loop the candidate whose steps bend upwards most, the best first.
    fn survey(&mut self) -> Vec<Attack> {
        let nodes = self.ir.nodes.len();
        let budget = (3_000_000 + 20_000 * nodes as u64).min(MOST_STEPS / 2);
        let (mut seen, mut best) = (HashSet::new(), BTreeMap::<NodeId, (f64, Attack)>::new());
        for number in 0..(64 + nodes).min(MOST_SAMPLES) {
            let sample = self.sampler.sample(number);
            for (node, attack) in self.candidates(&sample) {
                if self.plain.steps < budget && seen.insert(attack.clone()) {
                    let score = self.score(&attack);
                    if score > best.get(&node).map_or(0.0, |(best, _)| *best) {
                        best.insert(node, (score, attack));
                    }
                }
            }
            if self.plain.steps >= budget {
                break;
            }
        }
        let mut best = Vec::from_iter(best.into_values());
        best.sort_by(|a, b| b.0.total_cmp(&a.0));
        Vec::from_iter(best.into_iter().map(|(_, attack)| attack))
    }

    /// Pumps that go round a loop, from one loop to the next, or from the start to a loop.
    fn candidates(&mut self, sample: &Sample) -> Vec<(NodeId, Attack)> {
        let (text, favourite) = (&sample.text[..], self.sampler.encode(sample.favourite));
        let outsider = self.sampler.encode(self.sampler.outsider());
        let mut attacks = Vec::new();
        let mut add = |node, prefix: &[u8], pump: &[u8], rest: &[u8]| {
            let suffixes: [&[u8]; 8] = [b"!", b"!", b"", b"", b"\n!", &outsider, &outsider, rest];
            let suffix = suffixes[self.sampler.below(suffixes.len())].to_vec();
            if !pump.is_empty() {
                attacks.push((
                    node,
                    Attack { prefix: prefix.into(), pump: period(pump).into(), suffix },
                ));
            }
        };
        add(self.ir.root, b"", &favourite, text);
        add(self.ir.root, b"", &text[..text.len().min(1) * usize::from(text.is_ascii())], text);
        for (index, passage) in sample.passages.iter().enumerate() {
            let (lead, rest) = (&text[..passage.entry], &text[passage.exit..]);
            let later = sample.passages[index + 1..].iter().find(|it| it.entry >= passage.exit);
            let next = later.map_or(passage.exit, |later| later.entry);
            for end in [passage.first_end, passage.exit, next] {
                add(passage.node, lead, &text[passage.entry..end], rest);
            }
            add(passage.node, lead, &text[passage.exit..next], rest);
            add(passage.node, b"", &text[..passage.first_end], rest);
            add(passage.node, b"", &[&text[..passage.first_end], b" "].concat(), rest);
        }
        attacks
    }

    /// How far the steps bend upwards for each byte of pump. Running out of steps beats any bend.
    fn score(&mut self, attack: &Attack) -> f64 {
        let most = 200_000 + 300 * self.ir.nodes.len() as u64;
        let count = (SURVEY_BYTES / attack.pump.len()).max(2).next_multiple_of(2);
        let mut steps = [0; 3];
        for (doublings, steps) in steps.iter_mut().enumerate() {
            let subject = attack.subject(count << doublings);
            match self.plain.count(&subject, self.goal, most) {
                Some(taken) => *steps = taken,
                None => return STALL / subject.len() as f64,
            }
        }
        let pumped = (4 * count * attack.pump.len()) as f64;
        Curve::new(4 * count, steps).excess() / (pumped * pumped)
    }

    /// The steps that one measurement may take: enough to see past counts and many branches.
    fn most_measured(&self) -> u64 {
        let (count, nodes) = (self.largest_count as u64, self.ir.nodes.len() as u64);
        count
            .saturating_mul(count)
            .saturating_mul(50)
            .max(2_000 * nodes)
            .clamp(2_000_000, 50_000_000)
    }

    /// The steps for 1, 2, 3, 4, 6, 8, 12... repeats, and whether they ran out.
    fn climb(&mut self, attack: &Attack) -> (Vec<(usize, u64)>, bool) {
        let furthest = MEASURED_REPEATS.max(self.largest_count.saturating_mul(8));
        let furthest = furthest.min(LONGEST_WITNESS / 16 / attack.pump.len()).max(4);
        let counts = [1].into_iter().chain((0..).flat_map(|power| [2 << power, 3 << power]));
        let mut ladder = Vec::new();
        for count in counts.take_while(|&count| count <= furthest) {
            match self.plain.count(&attack.subject(count), self.goal, self.most_measured()) {
                Some(steps) => ladder.push((count, steps)),
                None => return (ladder, true),
            }
        }
        (ladder, false)
    }

    fn measure(&mut self, attack: Attack) -> Option<Finding> {
        let (ladder, ran_out) = self.climb(&attack);
        let top = ladder.iter().map(|&(count, _)| count).rfind(|count| count % 4 == 0);
        let (growth, repeats, measurements) = match top {
            None if ran_out => (Growth::TooSteep, 32.0, ladder),
            _ => {
                let (top, rung) = (top?, |count| ladder.iter().copied().find(|it| it.0 == count));
                let rungs = [rung(top / 4)?, rung(top / 2)?, rung(top)?];
                let curve = Curve::new(top, rungs.map(|(_, steps)| steps));
                let growth = curve.growth()?;
                let repeats = match growth {
                    Growth::Polynomial(degree) => {
                        curve.polynomial_count(degree, opens_with_star(self.ir), STALL)
                    }
                    _ => curve.exponential_count(STALL),
                };
                (growth, repeats, rungs.into())
            }
        };
        // Engines turn a subject away at once if it is shorter than any match.
        let repeats =
            (repeats.ceil() as usize).max(self.shortest.saturating_mul(2) / attack.pump.len());
        let repeats = repeats.min(LONGEST_WITNESS / attack.pump.len());
        self.stalls(&attack, repeats).then_some(Finding {
            attack,
            goal: self.goal,
            growth,
            repeats,
            measurements,
        })
    }

    /// Whether a subject takes more steps than any measurement, which an extrapolation has to.
    fn stalls(&mut self, attack: &Attack, repeats: usize) -> bool {
        self.plain.count(&attack.subject(repeats), self.goal, self.most_measured()).is_none()
    }

    /// Drops the prefix, and a long suffix, where that leaves the growth as it is.
    fn shortened(&mut self, mut finding: Finding) -> Finding {
        if !finding.attack.prefix.is_empty() {
            let attack = Attack { prefix: Vec::new(), ..finding.attack.clone() };
            finding = self.as_bad_as(&finding, attack).unwrap_or(finding);
        }
        if finding.attack.suffix.len() > SURVEY_BYTES {
            let attack = Attack { suffix: b"\n!".into(), ..finding.attack.clone() };
            finding = self.as_bad_as(&finding, attack).unwrap_or(finding);
        }
        finding
    }

    fn as_bad_as(&mut self, finding: &Finding, attack: Attack) -> Option<Finding> {
        let attack = (self.plain.steps < 2 * MOST_STEPS).then_some(attack)?;
        self.measure(attack).filter(|it| it.growth >= finding.growth)
    }

    /// Many engines first look for the last literal that every match needs. This puts it at the
    /// end of the subject, if there is a way that leaves the growth as it is.
    fn with_last_literal(&mut self, finding: Finding) -> Finding {
        let Some(literal) = last_literal(self.ir) else { return finding };
        let (literal, attack) = (self.sampler.encode(literal), &finding.attack);
        if [&attack.pump[..], &attack.suffix]
            .concat()
            .windows(literal.len())
            .any(|it| it == literal)
        {
            return finding;
        }
        let outsider = self.sampler.encode(self.sampler.outsider());
        let gaps: [&[u8]; 5] = [b"", &outsider, b"\n", &attack.prefix, b"\n\n"];
        let longer = gaps.into_iter().find_map(|gap| {
            let suffix = [&attack.suffix, gap, &literal].concat();
            self.as_bad_as(&finding, Attack { suffix, ..attack.clone() })
        });
        longer.unwrap_or(finding)
    }
}

/// The shortest text that `pump` is copies of.
fn period(pump: &[u8]) -> &[u8] {
    let is_period =
        |&length: &usize| pump.len().is_multiple_of(length) && pump.starts_with(&pump[length..]);
    &pump[..(1..pump.len()).find(is_period).unwrap_or(pump.len())]
}

/// Whether the pattern opens like `.*`, which many engines try only where a line starts.
fn opens_with_star(ir: &Ir) -> bool {
    let mut node = ir.root;
    loop {
        node = match &ir[node] {
            Node::Concat(items) => items[0],
            Node::Capture { body, .. } => *body,
            Node::Repeat(repeat) => return repeat.min == 0 && repeat.max.is_none(),
            _ => return false,
        };
    }
}

/// The last character, in one case or in two, that every match has.
fn last_literal(ir: &Ir) -> Option<u32> {
    let mut last: Vec<Option<u32>> = Vec::with_capacity(ir.nodes.len());
    for node in &ir.nodes {
        last.push(match node {
            Node::Char(c) => Some(*c),
            Node::Set(set) => match *ir[*set].ranges() {
                [(upper, a), (lower, b)] if (a, b, lower) == (upper, lower, upper + 32) => {
                    Some(lower)
                }
                _ => None,
            },
            Node::Concat(items) => items.iter().rev().find_map(|item| last[item.index()]),
            Node::Alternation(branches) => last[branches[0].index()]
                .filter(|&c| branches.iter().all(|branch| last[branch.index()] == Some(c))),
            Node::Repeat(repeat) if repeat.min > 0 => last[repeat.body.index()],
            Node::Capture { body, .. } | Node::Atomic(body) => last[body.index()],
            _ => None,
        });
    }
    last[ir.root.index()]
}
