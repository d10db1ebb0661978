//! A regular pattern, built for the lazy DFA and the Pike VM, and one search on either.

use crate::analysis::Analysis;
use crate::dfa::{self, Bookmark, PrefixMatch, Request};
use crate::goal::{Attempt, Goal, Outcome};
use crate::ir::Ir;
use crate::limits::{Budget, Limit, Stage};
use crate::nfa::pike::{self, Wanted};
use crate::nfa::{Alphabet, Answers, Context, Found, Nfa};
use crate::plan::AutomatonPlan;
use crate::prefilter::Prefilter;
use crate::subject::{Query, Subject, UNSET};
use crate::tuning::{Optimisation, Tuning};

/// The automata of a regular pattern, or of a regular piece of one.
#[derive(Debug)]
pub(super) struct Automaton {
    nfa: Nfa,
    /// Without one, there is only the Pike VM.
    alphabet: Option<Alphabet>,
    cache_size: usize,
}

/// The scratch space of an [`Automaton`].
#[derive(Debug, Default)]
pub(super) struct Cache {
    dfa: dfa::Cache,
    pike: pike::Cache,
    answers: Answers,
}

impl Cache {
    /// Gets ready for a subject of `len` bytes, and returns the memory reserved for the last one.
    /// The prefilter need not be asked before `resume`.
    #[inline]
    pub(super) fn begin(&mut self, len: usize, resume: usize) -> usize {
        self.dfa.begin(len, resume);
        self.answers.forget()
    }

    /// Frees all but the DFA's states, and those too if they have proved useless.
    pub(super) fn trim(&mut self) {
        self.dfa.trim();
        self.pike.trim();
        self.answers.forget();
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.dfa.memory_usage() + self.pike.memory_usage() + self.answers.memory_usage()
    }
}

/// One search on an [`Automaton`].
pub(super) struct Run<'a, 'h> {
    automaton: &'a Automaton,
    cx: Context<'a, 'h>,
    query: &'a Query,
    dfa: &'a mut dfa::Cache,
    pike: &'a mut pike::Cache,
}

impl Automaton {
    pub(super) fn new(
        plan: &AutomatonPlan,
        (ir, analysis): (&Ir, &Analysis),
        tuning: Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Automaton, Limit> {
        let (ir, analysis) = plan.pattern(ir, analysis, budget)?;
        let nfa = Nfa::new(&ir, &analysis, tuning, budget)?;
        let alphabet = plan.has_dfa.then(|| Alphabet::new(&nfa, budget)).transpose()?;
        Ok(Automaton { nfa, alphabet, cache_size: plan.cache_size })
    }

    /// Searches with no offset limit, if the DFA's table as it stands tells within a line's length.
    /// Unless `slots` is empty, it is filled with the first groups of the match.
    #[inline(always)]
    pub(super) fn on_table(
        &self,
        cache: &mut Cache,
        subject: &Subject<'_>,
        query: &Query,
        slots: &mut [usize],
    ) -> Option<PrefixMatch> {
        let request = Request::new(query, subject, self.alphabet.as_ref()?, None);
        match slots {
            [] => cache.dfa.is_match_on_table(subject, request),
            _ if self.nfa.needs_captures(slots.len()) => {
                let replays = self.nfa.tuning.allows(Optimisation::DfaCaptures);
                replays.then(|| cache.dfa.captures_on_table(subject, request, slots))?
            }
            _ => cache.dfa.find_on_table(subject, request, slots),
        }
    }

    /// Prepares a search. No later one on this subject looks at text before `from`, but by
    /// look-behind.
    #[inline(always)]
    pub(super) fn run<'a, 'h>(
        &'a self,
        cache: &'a mut Cache,
        (subject, from): (&'a Subject<'h>, usize),
        query: &'a Query,
        budget: &'a mut Budget<'h>,
    ) -> Run<'a, 'h> {
        let Cache { dfa, pike, answers } = cache;
        let cx = Context { nfa: &self.nfa, subject, budget, answers, from };
        Run { automaton: self, cx, query, dfa, pike }
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of::<Automaton>()
            + self.nfa.memory_usage()
            + self.alphabet.as_ref().map_or(0, Alphabet::memory_usage)
    }
}

impl<'a> Run<'a, '_> {
    /// Searches on the DFA, which there must be. For `most_work`, see [`dfa::Cache::prepare`].
    #[inline(always)]
    pub(super) fn on_dfa(
        &mut self,
        goal: &mut Goal<'_>,
        prefilter: Option<&'a Prefilter>,
        most_work: Option<u64>,
    ) -> Result<Attempt<Outcome>, Limit> {
        let request = self.request(prefilter, most_work);
        let nfa = self.cx.nfa;
        match goal {
            Goal::Any if !self.is_offset_limited() => {
                let began = self.query.start;
                let outcome = |matched| match matched {
                    true => Outcome::Match { began, mark: None },
                    false => Outcome::NO_MATCH,
                };
                Ok(self.dfa.is_match(&mut self.cx, request)?.map(outcome))
            }
            Goal::Any => self.captures_on_dfa(request, &mut [UNSET; 2]),
            Goal::First(slots) if !nfa.needs_captures(slots.len()) => {
                let found = self.dfa.find(&mut self.cx, request)?;
                slots[0] = UNSET;
                Ok(found.map(|found| self.outcome(found, slots)))
            }
            Goal::First(slots) => self.captures_on_dfa(request, slots),
            Goal::Batch(batch) if nfa.needs_captures(batch.width()) && !self.replays() => {
                Ok(Attempt::Done(Outcome::NoBatch))
            }
            Goal::Batch(batch) => self.dfa.fill_batch(&mut self.cx, request, self.pike, batch),
            Goal::AllEnds(_) => Ok(Attempt::GaveUp),
        }
    }

    #[inline(always)]
    fn request(&mut self, prefilter: Option<&'a Prefilter>, most_work: Option<u64>) -> Request<'a> {
        let Automaton { nfa, alphabet, cache_size } = self.automaton;
        let alphabet =
            alphabet.as_ref().expect("the plan has a DFA only where there is an alphabet");
        self.dfa.prepare(nfa, alphabet, *cache_size, most_work);
        let prefilter = prefilter.filter(|_| self.query.start < self.query.last_start);
        Request::new(self.query, self.cx.subject, alphabet, prefilter)
    }

    fn replays(&self) -> bool {
        self.cx.nfa.tuning.allows(Optimisation::DfaCaptures)
    }

    /// Whether it takes the start of a match to tell that it is allowed.
    #[inline(always)]
    fn is_offset_limited(&self) -> bool {
        self.query.last_start != self.query.start && self.query.last_start < self.cx.subject.end()
    }

    #[inline(never)]
    fn captures_on_dfa(
        &mut self,
        request: Request<'a>,
        slots: &mut [usize],
    ) -> Result<Attempt<Outcome>, Limit> {
        if !self.replays() {
            return Ok(Attempt::GaveUp);
        }
        self.clear(slots)?;
        let found = self.dfa.captures(&mut self.cx, request, self.pike, slots)?;
        Ok(found.map(|found| self.outcome(found, slots)))
    }

    /// Goes on from `bookmark` on the DFA, which there must be. See [`dfa::Cache::resume`].
    pub(super) fn resume(
        &mut self,
        bookmark: &mut Bookmark,
        limit: usize,
    ) -> Result<Option<bool>, Limit> {
        let request = self.request(None, None);
        self.cx.budget.enter(Stage::Dfa);
        self.dfa.resume(&mut self.cx, request, bookmark, limit)
    }

    pub(super) fn on_pike(&mut self, goal: &mut Goal<'_>) -> Result<Outcome, Limit> {
        let mut span = [UNSET; 2];
        let (wanted, slots) = match goal {
            Goal::Any => (Wanted::Any, &mut span[..]),
            Goal::First(slots) => (Wanted::First, &mut **slots),
            Goal::Batch(_) | Goal::AllEnds(_) => return Ok(Outcome::NoBatch),
        };
        self.clear(slots)?;
        let tracked = wanted == Wanted::First && self.cx.nfa.needs_captures(slots.len());
        let groups = if tracked { &mut *slots } else { &mut [] };
        let found = self.pike.vm(self.cx.nfa).search(&mut self.cx, self.query, wanted, groups)?;
        Ok(self.outcome(found, slots))
    }

    #[inline(always)]
    fn clear(&mut self, slots: &mut [usize]) -> Result<(), Limit> {
        slots.fill(UNSET);
        self.cx.budget.charge(slots.len() / 8)
    }

    /// Completes `slots` with `found`. The leftmost match starts too late only if all do.
    #[inline(always)]
    fn outcome(&self, found: Option<Found>, slots: &mut [usize]) -> Outcome {
        match found {
            Some(found) if found.began <= self.query.last_start => {
                found.complete(self.cx.nfa, slots);
                Outcome::Match { began: found.began, mark: None }
            }
            _ => Outcome::NO_MATCH,
        }
    }
}
