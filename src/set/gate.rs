//! Picks the rules that may match a subject: by their keys, by their needles, by their chains, or always.

use std::sync::Arc;

use foldhash::HashMap;

use super::chains::Chains;
use super::literals::{Firsts, Literals, Sighting, Sightings};
use super::rule::RuleId;
use crate::analysis::Traits;
use crate::exec::{Program, is_valid_utf8};
use crate::input::MatchOptions;
use crate::ir::Ir;
use crate::limits::{Budget, Limit};
use crate::list::{KeyId, Keys, Place};
use crate::prefilter::{Chain, Classes, Extractor, Factor, Purpose};
use crate::tuning::{Optimisation, Tuning};
use crate::utf8;

/// Guessed costs for each byte of text, where a DFA's step is 1: running a rule on every subject,
/// one link of a chain, and each occurrence of a chain.
const ALWAYS_COST: f32 = 3.0;
const LINK_COST: f32 = 0.003;
const OCCURRENCE_COST: f32 = 100.0;
/// Needles at this cost are taken without a look at chains.
const LOW_COST: f32 = 0.05;
/// The most factors of one rule, and the highest rate of any but the first.
const MOST_FACTORS: usize = 3;
const MOST_EXTRA_RATE: f32 = 0.005;

/// A rule that has to be run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub(super) rule: RuleId,
    /// No match starts before this, and starting here changes no answer.
    pub(super) start: usize,
    /// The scan has found a match already.
    pub(super) is_certain: bool,
}

/// What a sighting of a rule's needle proves.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
enum Proof {
    Nothing,
    /// Where its search may start.
    Start,
    Match,
}

#[derive(Debug)]
pub(super) struct Gate {
    keys: Keys,
    literals: Literals,
    chains: Chains,
    always: Vec<RuleId>,
    /// The rules for which a subject that is not UTF-8 is an error.
    need_utf8: Vec<RuleId>,
    has_utf: bool,
    proofs: Vec<Proof>,
    /// Kept for a set that is made from this one.
    methods: Vec<Arc<Method>>,
}

/// How an earlier gate took its rules, by their addresses, and the classes of their needles.
#[derive(Default)]
pub(super) struct Known<'a> {
    methods: HashMap<*const Program, &'a Arc<Method>>,
    classes: Classes,
}

impl Gate {
    pub(super) fn new<'a>(
        rules: impl Iterator<Item = &'a Program> + Clone,
        Known { methods: known, mut classes }: Known<'_>,
        tuning: Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Gate, Limit> {
        let (mut methods, mut literals, mut chains) = (Vec::new(), Vec::new(), Chains::default());
        let (mut always, mut need_utf8, mut proofs) = (Vec::new(), Vec::new(), Vec::new());
        let mut has_utf = false;
        let keyable: Vec<_> = rules.clone().map(|program| may_have_key(program, tuning)).collect();
        let (keys, places) = Keys::choose(&keyable, tuning, budget)?;
        for (program, place) in rules.clone().zip(places) {
            let ir = program.ir();
            budget.charge(ir.nodes.len())?;
            has_utf |= ir.settings.utf;
            methods.push(match (place, known.get(&std::ptr::from_ref(program))) {
                (Some(place), _) => Arc::new(Method::Key(place)),
                (None, Some(&method)) => Arc::clone(method),
                (None, None) => {
                    let extractor = Extractor::new(ir, &mut classes, Purpose::Gate, budget);
                    Arc::new(Method::choose(extractor, tuning)?)
                }
            });
        }
        for (index, (program, method)) in rules.zip(&methods).enumerate() {
            let rule = RuleId::new(index);
            proofs.push(match **method {
                Method::Exact(_) | Method::Key(Place::Whole) => Proof::Match,
                _ if can_start_later(program) => Proof::Start,
                _ => Proof::Nothing,
            });
            match &**method {
                Method::Key(_) => {}
                Method::Exact(factor) => literals.push((rule, std::slice::from_ref(&**factor))),
                Method::Factors(factors) => literals.push((rule, &factors[..])),
                Method::Chains(found) => {
                    for chain in found {
                        budget.charge(256 * chain.links.len())?;
                        chains.add(rule, chain);
                    }
                }
                Method::Always => always.push(rule),
            }
            if program.ir().settings.needs_utf8() {
                need_utf8.push(rule);
            }
        }
        Ok(Gate {
            keys,
            has_utf,
            literals: Literals::new(&literals, classes, tuning, budget)?,
            chains,
            always,
            need_utf8,
            proofs,
            methods,
        })
    }

    /// What this gate knows of its `rules`. Which of them get keys depends on the others.
    pub(super) fn known<'a>(&self, rules: impl Iterator<Item = &'a Program>) -> Known<'_> {
        let methods = rules.map(std::ptr::from_ref).zip(&self.methods);
        Known {
            methods: methods.filter(|(_, method)| !matches!(***method, Method::Key(_))).collect(),
            classes: self.literals.classes().reopened(),
        }
    }

    /// Whether an ordinary search may have to run `rule`.
    pub(super) fn needs_engines(&self, rule: RuleId) -> bool {
        self.proofs[rule.index()] != Proof::Match
    }

    pub(super) fn new_sightings(&self) -> Sightings {
        self.literals.new_sightings(self.keys.len())
    }

    /// Fills `candidates`, in order of rule. Marks the subject in `options` as valid if it is, so
    /// that it is checked once for all rules.
    #[inline]
    pub(super) fn select(
        &self,
        haystack: &[u8],
        options: &mut MatchOptions<'_>,
        sightings: &mut Sightings,
        budget: &mut Budget<'_>,
        candidates: &mut Vec<Candidate>,
    ) -> Result<(), Limit> {
        let start = options.start;
        let plain = |rule| Candidate { rule, start, is_certain: false };
        candidates.clear();
        candidates.extend(self.always.iter().copied().map(plain));
        // Under these options a needle may occur where no match is allowed to be.
        let is_bound = options.anchored || options.end_anchored || options.not_empty_at_start;
        let mut trusts_sightings = !is_bound && options.offset_limit.is_none();
        if self.has_utf && !is_fit_for_utf(haystack, options, budget)? && !self.need_utf8.is_empty()
        {
            // Each of these has to report its own error.
            candidates.extend(self.need_utf8.iter().copied().map(plain));
            trusts_sightings = false;
        }
        self.literals.scan(haystack, start, sightings, budget, |rule, sighting, budget| {
            candidates.push(
                match (sighting.filter(|_| trusts_sightings), self.proofs[rule.index()]) {
                    (Some(Sighting { point, .. }), Proof::Match) => {
                        Candidate { rule, start: point, is_certain: true }
                    }
                    (Some(sighting), Proof::Start) => Candidate {
                        start: earliest_start(haystack, start, sighting, budget)?,
                        ..plain(rule)
                    },
                    _ => plain(rule),
                },
            );
            Ok(())
        })?;
        if !self.keys.is_empty() {
            self.select_by_keys(
                (haystack, start),
                trusts_sightings,
                &mut sightings.keys,
                budget,
                candidates,
            )?;
        }
        self.chains.scan(&haystack[start..], budget, |rule| candidates.push(plain(rule)))?;
        budget.charge(candidates.len())?;
        candidates.sort_unstable_by_key(|candidate| candidate.rule);
        candidates.dedup_by_key(|candidate| candidate.rule);
        Ok(())
    }

    fn select_by_keys(
        &self,
        (haystack, start): (&[u8], usize),
        trusts_sightings: bool,
        firsts: &mut Firsts,
        budget: &mut Budget<'_>,
        candidates: &mut Vec<Candidate>,
    ) -> Result<(), Limit> {
        firsts.clear();
        self.keys.scan(haystack, start, budget, |key, point| firsts.note(key.index(), point))?;
        for (key, point) in firsts.iter() {
            candidates.extend(self.keys.rules(KeyId::new(key)).map(|(rule, place)| {
                let proof = if trusts_sightings { self.proofs[rule] } else { Proof::Nothing };
                let start = match (proof, place) {
                    (Proof::Start, Place::Near(lead)) => {
                        boundary_before(haystack, start, point.saturating_sub(lead as usize))
                    }
                    (Proof::Match, _) => point,
                    _ => start,
                };
                Candidate { rule: RuleId::new(rule), start, is_certain: proof == Proof::Match }
            }));
        }
        Ok(())
    }

    pub(super) fn memory_usage(&self) -> usize {
        let lists = size_of_val(&*self.always) + size_of_val(&*self.need_utf8) + self.proofs.len();
        let methods: usize = self.methods.iter().map(|method| method.memory_usage()).sum();
        methods
            + self.keys.memory_usage()
            + self.literals.memory_usage()
            + self.chains.memory_usage()
            + lists
    }
}

/// Whether `haystack` is UTF-8 and the start is between characters. Notes the first in `options`.
fn is_fit_for_utf(
    haystack: &[u8],
    options: &mut MatchOptions<'_>,
    budget: &mut Budget<'_>,
) -> Result<bool, Limit> {
    options.valid_utf8 = options.valid_utf8 || is_valid_utf8(haystack, budget)?;
    Ok(options.valid_utf8 && utf8::is_boundary(haystack, options.start))
}

/// Where a match can start at the earliest, moved back to the start of a UTF-8 character.
fn earliest_start(
    haystack: &[u8],
    start: usize,
    Sighting { point, lead }: Sighting<'_>,
    budget: &mut Budget<'_>,
) -> Result<usize, Limit> {
    // A long walk is left to the rule's own search, which pays for it out of its own share.
    const FURTHEST: usize = 256;
    let floor = start.max(point.saturating_sub(FURTHEST));
    Ok(match lead.earliest_start(&haystack[floor..point], budget)? {
        0 => start,
        offset => boundary_before(haystack, start, floor + offset),
    })
}

/// The start of the character that `at` is in, or else `floor`.
fn boundary_before(haystack: &[u8], floor: usize, at: usize) -> usize {
    (floor..=at).rev().take(4).find(|&at| utf8::is_boundary(haystack, at)).unwrap_or(floor)
}

/// The pattern, unless a verb could end its match before any literal.
fn may_have_key(program: &Program, tuning: Tuning) -> Option<&Ir> {
    let is_allowed = tuning.allows(Optimisation::Lists) && tuning.allows(Optimisation::SetLiterals);
    (is_allowed && !program.plan().is_observed).then(|| program.ir())
}

/// Whether the start offset means nothing to a pattern but where the first attempt is made.
fn can_start_later(program: &Program) -> bool {
    let Ir { settings, root, .. } = program.ir();
    !(settings.anchored
        || settings.first_line
        || settings.not_empty_at_start
        || settings.match_invalid_utf
        || settings.newline.has_crlf()
        || program.analysis().has(*root, Traits::SEARCH_START | Traits::VERB))
}

/// How one rule is gated.
#[derive(Debug)]
enum Method {
    /// It is one of a crowd, and runs if its key occurs.
    Key(Place),
    /// The rule is nothing but these needles, and never has to run.
    Exact(Box<Factor>),
    /// It runs if all of these occur.
    Factors(Vec<Factor>),
    /// It runs if any of these occurs.
    Chains(Vec<Chain>),
    Always,
}

impl Method {
    fn memory_usage(&self) -> usize {
        let factor = |factor: &Factor| size_of::<Factor>() + size_of_val(&*factor.needles);
        let chain = |chain: &Chain| size_of::<Chain>() + size_of_val(&*chain.links);
        size_of::<(Method, [usize; 3])>()
            + match self {
                Method::Exact(only) => factor(only),
                Method::Factors(factors) => factors.iter().map(factor).sum(),
                Method::Chains(chains) => chains.iter().map(chain).sum(),
                Method::Key(_) | Method::Always => 0,
            }
    }

    fn choose(mut extractor: Extractor<'_, '_>, tuning: Tuning) -> Result<Method, Limit> {
        let cost = |factor: &Factor| factor.cost(Purpose::Gate);
        let mut best = (Method::Always, if tuning.eager { f32::INFINITY } else { ALWAYS_COST });
        if tuning.allows(Optimisation::SetLiterals) {
            let exact = tuning
                .allows(Optimisation::ExactLiterals)
                .then(|| extractor.exact())
                .transpose()?;
            if let Some(factor) = exact.flatten().filter(|f| cost(f) < best.1) {
                return Ok(Method::Exact(Box::new(factor)));
            }
            let mut factors = extractor.factors()?;
            let cheap = factors.iter().take(MOST_FACTORS).filter(|f| f.rate < MOST_EXTRA_RATE);
            factors.truncate(cheap.count().max(1));
            factors.shrink_to_fit();
            factors.iter_mut().for_each(|factor| factor.needles.shrink_to_fit());
            if let Some(least) = factors.first().map(cost).filter(|&least| least < best.1) {
                best = (Method::Factors(factors), least);
            }
        }
        if tuning.allows(Optimisation::SetAutomata)
            && best.1 > LOW_COST
            && let Some(chains) = extractor.chains()?
        {
            let cost = |c: &Chain| c.links.len() as f32 * LINK_COST + c.rate * OCCURRENCE_COST;
            if chains.iter().map(cost).sum::<f32>() < best.1 {
                return Ok(Method::Chains(chains));
            }
        }
        Ok(best.0)
    }
}
