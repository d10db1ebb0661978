//! A regular pattern on its two engines: the lazy DFA first, and the Pike VM where that gives up.

use super::Engine;
use crate::batch::{Batch, Sequel};
use crate::dfa::{self, Attempt, Bookmark, Glimpse, Goal};
use crate::ir::facts::Analysis;
use crate::ir::{Ir, NodeId};
use crate::limits::{Budget, Limit, Limits};
use crate::nfa::pike::Wanted;
use crate::nfa::{Alphabet, Answers, Context, Found, Nfa, pike};
use crate::prefilter::Prefilter;
use crate::subject::{Query, Subject};
use crate::tuning::{Optimisation, Tuning};

/// The automata of a regular pattern, or of a regular part of one.
#[derive(Debug)]
pub(super) struct Automaton {
    nfa: Nfa,
    /// Without one, the Pike VM runs alone.
    alphabet: Option<Alphabet>,
    cache_size: usize,
    /// The DFA was asked for, and may not give up because it thrashes.
    persist: bool,
}

/// The scratch space of an [`Automaton`].
#[derive(Debug, Default)]
pub(super) struct Cache {
    dfa: dfa::Cache,
    pike: pike::Cache,
    answers: Answers,
    /// The DFA has given up on this subject, since it thrashed or its log ran out of memory.
    thrashed: bool,
}

impl Cache {
    /// Gets ready for a subject of `len` bytes, and returns the memory reserved for the last one.
    /// The prefilter need not be asked before `resume`.
    #[inline]
    pub(super) fn begin(&mut self, len: usize, resume: usize) -> usize {
        self.thrashed = false;
        self.dfa.begin(len, resume);
        self.answers.forget()
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.dfa.memory_usage() + self.pike.memory_usage() + self.answers.memory_usage()
    }
}

/// One search on an [`Automaton`].
pub(super) struct Run<'a, 'h> {
    cx: Context<'a, 'h>,
    query: &'a Query,
    /// How the DFA is to search, unless it is not to.
    goal: Option<Goal<'a>>,
    dfa: &'a mut dfa::Cache,
    pike: &'a mut pike::Cache,
    thrashed: &'a mut bool,
}

impl Automaton {
    pub(super) fn new(
        ir: &Ir,
        analysis: &Analysis,
        root: NodeId,
        limits: &Limits,
        engine: Engine,
        tuning: Tuning,
    ) -> Automaton {
        let nfa = Nfa::new(ir, analysis, root, tuning);
        let alphabet =
            (engine != Engine::Pike).then(|| Alphabet::new(&nfa, limits.compile_work)).flatten();
        Automaton { nfa, alphabet, cache_size: limits.cache_size, persist: engine == Engine::Dfa }
    }

    pub(super) fn has_dfa(&self) -> bool {
        self.alphabet.is_some()
    }

    /// Whether the DFA was asked for and cannot run.
    #[inline]
    pub(super) fn refuses(&self) -> bool {
        self.persist && self.alphabet.is_none()
    }

    /// Whether the pattern matches at `at`, if that shows at a glance.
    #[inline(always)]
    pub(super) fn glance(
        &self,
        cache: &Cache,
        subject: &Subject<'_>,
        at: usize,
    ) -> Option<Glimpse> {
        let alphabet =
            self.alphabet.as_ref().filter(|_| self.nfa.tuning.allows(Optimisation::Glance))?;
        cache.dfa.glance(alphabet, subject, at)
    }

    /// Prepares a search. No later one on this subject looks at text before `from`, but by
    /// look-behind.
    #[inline(always)]
    pub(super) fn run<'a, 'h>(
        &'a self,
        cache: &'a mut Cache,
        subject: &'a Subject<'h>,
        from: usize,
        query: &'a Query,
        prefilter: Option<&'a Prefilter>,
        budget: &'a mut Budget<'h>,
    ) -> Run<'a, 'h> {
        let Cache { dfa, pike, answers, thrashed } = cache;
        let goal = self.alphabet.as_ref().filter(|_| !*thrashed).map(|alphabet| {
            dfa.prepare(&self.nfa, alphabet, self.cache_size);
            Goal::new(query, subject, alphabet, prefilter, self.persist)
        });
        let cx = Context { nfa: &self.nfa, subject, budget, answers, from };
        Run { cx, query, goal, dfa, pike, thrashed }
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.nfa.memory_usage() + self.alphabet.as_ref().map_or(0, Alphabet::memory_usage)
    }
}

impl Run<'_, '_> {
    /// Whether there is a match. The search is anchored, or may start anywhere.
    #[inline]
    pub(super) fn is_match(&mut self) -> Result<bool, Limit> {
        if let Some(goal) = self.goal
            && let Attempt::Done(matched) = self.dfa.is_match(&mut self.cx, goal)?
        {
            return Ok(matched);
        }
        *self.thrashed = true;
        Ok(self.on_pike(*self.query, Wanted::Any, &mut [])?.is_some())
    }

    /// The first match, without `\K`.
    #[inline]
    pub(super) fn find(&mut self) -> Result<Option<Found>, Limit> {
        if let Some(goal) = self.goal
            && let Attempt::Done(found) = self.dfa.find(&mut self.cx, goal)?
        {
            return Ok(self.within_reach(found));
        }
        *self.thrashed = true;
        self.on_pike(*self.query, Wanted::First, &mut [])
    }

    /// The first match. Sets the `slots` that it passes, which are all unset at first.
    #[inline]
    pub(super) fn captures(&mut self, slots: &mut [usize]) -> Result<Option<Found>, Limit> {
        if let Some(goal) =
            self.goal.filter(|_| self.cx.nfa.tuning.allows(Optimisation::DfaCaptures))
        {
            match self.dfa.captures(&mut self.cx, goal, self.pike, slots)? {
                Attempt::Done(found) => return Ok(self.within_reach(found)),
                Attempt::GaveUp => (*self.thrashed, self.goal) = (true, None),
            }
        }
        self.captures_on_pike(slots)
    }

    /// The Pike VM is slow, so the DFA first tells it where to start, if it can.
    #[cold]
    fn captures_on_pike(&mut self, slots: &mut [usize]) -> Result<Option<Found>, Limit> {
        let mut query = *self.query;
        // A backward run does not know which paths `\K` makes empty.
        if self.goal.is_some() && !query.not_empty {
            let Some(found) = self.find()? else { return Ok(None) };
            (query.start, query.last_start) = (found.began, found.began);
        }
        self.on_pike(query, Wanted::First, slots)
    }

    /// Puts the next few matches in `batch`, if the DFA can.
    #[inline]
    pub(super) fn sweep(&mut self, batch: &mut Batch) -> Result<Option<Sequel>, Limit> {
        let nfa = self.cx.nfa;
        let is_tagged = nfa.needs_captures(batch.width());
        let may_run = !is_tagged || nfa.tuning.allows(Optimisation::DfaCaptures);
        let Some(goal) = self.goal.filter(|_| may_run) else { return Ok(None) };
        match self.dfa.sweep(&mut self.cx, goal, self.pike, batch)? {
            Attempt::Done(sequel) => return Ok(Some(sequel)),
            Attempt::GaveUp => *self.thrashed = true,
        }
        Ok(None)
    }

    /// Goes on from `bookmark` on the DFA, which there must be. See [`dfa::Cache::resume`].
    pub(super) fn resume(
        &mut self,
        bookmark: &mut Bookmark,
        limit: usize,
    ) -> Result<Option<bool>, Limit> {
        let goal = self.goal.expect("only a pattern with a DFA is scanned");
        self.dfa.resume(&mut self.cx, goal, bookmark, limit)
    }

    #[cold]
    fn on_pike(
        &mut self,
        query: Query,
        wanted: Wanted,
        slots: &mut [usize],
    ) -> Result<Option<Found>, Limit> {
        self.pike.vm(self.cx.nfa).search(&mut self.cx, &query, wanted, slots)
    }

    /// The leftmost match starts too late only if all do.
    #[inline]
    fn within_reach(&self, found: Option<Found>) -> Option<Found> {
        found.filter(|found| found.began <= self.query.last_start)
    }
}
