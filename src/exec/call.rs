//! One call: its searches in turn, each through the fragments of the subject.

use std::ops::{DerefMut, Range};

use super::cache::{Cache, EngineCaches};
use super::ladder::Job;
use super::pool::Pool;
use super::program::Program;
use super::walk::{Hit, Walk};
use crate::analysis::Start;
use crate::backtrack::CalloutHandler;
use crate::batch::Batch;
use crate::config::Engine;
use crate::dfa::PrefixMatch;
use crate::error::Error;
use crate::goal::{Attempt, Goal, Outcome};
use crate::input::MatchOptions;
use crate::ir::MarkId;
use crate::limits::{Budget, Limit, Limits, Stage};
use crate::plan::{SHORT_SUBJECT, first_utf8_window};
use crate::subject::{Partial, Query};

/// What it costs to set the engines up for another fragment.
const STEPS_PER_FRAGMENT: usize = 8;

/// Whether `program` matches. It stops at the first sign of a match.
#[inline]
pub(crate) fn is_match(
    program: &Program,
    pool: &Pool<Cache>,
    haystack: &[u8],
    options: &MatchOptions<'_>,
) -> Result<bool, Error> {
    let mut budget = program.budget(haystack.len(), options);
    Call::new(program, haystack, options).is_match(|| pool.get(), &mut budget)
}

/// The same, with a cache that only this program uses, and the caller's budget.
#[inline]
pub(crate) fn is_match_in<'h>(
    program: &Program,
    cache: &mut Cache,
    haystack: &'h [u8],
    options: &MatchOptions<'h>,
    budget: &mut Budget<'h>,
) -> Result<bool, Error> {
    Call::new(program, haystack, options).is_match(|| cache, budget)
}

/// The state of a call, apart from its cache and its budget.
#[derive(Debug)]
pub(super) struct Call<'p, 'h> {
    pub(super) program: &'p Program,
    pub(super) walk: Walk<'h>,
    phase: Phase,
    /// The limits that the caller gave for this call.
    limits: Option<&'h Limits>,
    /// How far the prefilter has seen before any engine ran.
    prefilter_resume: usize,
    /// Whether an engine has run, so that the cache is about this call.
    pub(super) has_searched: bool,
    /// The call has not left the first rung of its ladder.
    is_on_first_rung: bool,
    /// The mark of the last search.
    pub(super) mark: Option<MarkId>,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
enum Phase {
    /// The subject has not been checked yet.
    Fresh,
    Going,
    /// The last search found nothing.
    Exhausted,
    /// The last search ended in an error.
    Failed,
}

impl Phase {
    /// The phase after a search with this result.
    #[inline(always)]
    fn after<T, E>(result: &Result<Option<T>, E>) -> Phase {
        match result {
            Ok(Some(_)) => Phase::Going,
            Ok(None) => Phase::Exhausted,
            Err(_) => Phase::Failed,
        }
    }
}

/// Who watches a search, besides the caller who waits for its match.
#[derive(Default)]
pub(super) struct Observers<'a, 'c> {
    pub(super) partial: Option<Partial>,
    pub(super) callout: Option<&'a mut CalloutHandler<'c>>,
}

impl<'p, 'h> Call<'p, 'h> {
    #[inline(always)]
    pub(super) fn new(
        program: &'p Program,
        haystack: &'h [u8],
        options: &MatchOptions<'h>,
    ) -> Self {
        Call {
            program,
            walk: Walk::new(haystack, &program.ir().settings, options, program.plan()),
            phase: Phase::Fresh,
            limits: options.limits,
            prefilter_resume: 0,
            has_searched: false,
            is_on_first_rung: true,
            mark: None,
        }
    }

    /// Checks the subject.
    #[inline(always)]
    fn open(&mut self, budget: &mut Budget<'h>) -> Result<(), Error> {
        let plan = self.program.plan();
        let window = || plan.checks_utf8_lazily.then(|| first_utf8_window(plan.tuning));
        self.phase = Phase::Failed;
        self.walk.open(&self.program.ir().settings, plan.reach, window, budget)?;
        self.phase = Phase::Going;
        Ok(())
    }

    /// Whether the next search for a whole match has to be made, as far as shows without a cache.
    #[inline(always)]
    pub(super) fn may_match(&mut self, budget: &mut Budget<'h>) -> Result<bool, Error> {
        let has_room = |call: &Self| call.walk.has_room(call.program.plan().min_len);
        if self.phase != Phase::Fresh {
            return Ok(self.phase == Phase::Going && has_room(self));
        }
        self.open(budget)?;
        Ok(has_room(self) && self.admits_start() && self.enter_by_prefilter(budget)?)
    }

    /// Whether the byte at the one start of an anchored pattern can begin a match.
    #[inline(always)]
    fn admits_start(&self) -> bool {
        let start = self.walk.plain_start().filter(|_| self.program.plan().start.is_anchored());
        let presence = start.and_then(|_| self.program.presence());
        start
            .zip(presence)
            .is_none_or(|(start, it)| it.admits_start(&self.walk.subject.bytes[start..]))
    }

    /// See [`Entry::scans`](crate::plan::Entry::scans). Says whether there can be a match.
    #[inline(always)]
    fn enter_by_prefilter(&mut self, budget: &mut Budget<'h>) -> Result<bool, Limit> {
        if let Some(engines) = self.program.engines.get()
            && engines.entry.scans
            && !engines.entry.is_exact
            && self.walk.haystack_len() <= SHORT_SUBJECT
            && let (Some(prefilter), Some(start)) =
                (engines.strategy.prefilter(), self.walk.plain_start())
        {
            let found = prefilter.find(self.walk.subject.bytes, start, budget);
            self.phase = Phase::after(&found);
            let Some(candidate) = found? else { return Ok(false) };
            self.walk.skip_to(candidate.start);
            self.prefilter_resume = candidate.resume;
        }
        Ok(true)
    }

    /// See [`Entry::is_exact`](crate::plan::Entry::is_exact). Gives the span of the next match, and moves past it.
    #[inline(always)]
    pub(super) fn enter_by_literals(
        &mut self,
        budget: &mut Budget<'h>,
    ) -> Result<Attempt<Option<Range<usize>>>, Limit> {
        let engines = self.program.engines.get();
        let engines = engines.filter(|engines| engines.entry.is_exact && self.is_on_first_rung);
        let scan = engines.and_then(|engines| engines.strategy.prefilter());
        let (Some(scan), Some(start)) = (scan, self.walk.plain_start()) else {
            return Ok(Attempt::GaveUp);
        };
        self.phase = Phase::Failed;
        let found = budget.within(Stage::Literals, |budget| {
            scan.find_exact(self.walk.subject.bytes, start, budget)
        })?;
        self.phase = Phase::Going;
        match &found {
            Attempt::Done(Some(span)) => self.walk.resume_at(span.end),
            Attempt::Done(None) => self.phase = Phase::Exhausted,
            Attempt::GaveUp => {
                (self.is_on_first_rung, self.prefilter_resume) = (false, start + SHORT_SUBJECT)
            }
        }
        Ok(found)
    }

    /// See [`Entry::tries_table`](crate::plan::Entry::tries_table). Says whether there is a match, if a few bytes tell.
    #[inline(always)]
    fn enter_by_table(
        &self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
    ) -> Option<Result<bool, Limit>> {
        let engines = self.program.engines.get().filter(|engines| engines.entry.tries_table)?;
        let (automaton, start) = (engines.built_automaton()?, self.walk.plain_start()?);
        let subject = &self.walk.subject;
        let last_start =
            if self.program.plan().start.is_anchored() { start } else { subject.end() };
        let query = Query { start, last_start, ..Query::default() };
        let PrefixMatch { matches, read } =
            automaton.on_table(&mut cache.engines.automaton, subject, &query, &mut [])?;
        Some(budget.within(Stage::Dfa, |budget| budget.charge(read + 1)).map(|()| matches))
    }

    /// The whole of a call that asks only whether there is a match.
    #[inline(always)]
    fn is_match<C: DerefMut<Target = Cache>>(
        &mut self,
        cache: impl FnOnce() -> C,
        budget: &mut Budget<'h>,
    ) -> Result<bool, Error> {
        if !self.may_match(budget)? {
            return Ok(false);
        } else if let Attempt::Done(found) = self.enter_by_literals(budget)? {
            return Ok(found.is_some());
        }
        let cache = &mut *cache();
        match self.enter_by_table(cache, budget) {
            Some(matches) => Ok(matches?),
            None => self.is_match_on_engines(&mut cache.engines, budget),
        }
    }

    fn is_match_on_engines(
        &mut self,
        cache: &mut EngineCaches,
        budget: &mut Budget<'h>,
    ) -> Result<bool, Error> {
        let outcome = self.search(cache, budget, &mut Goal::Any, None)?;
        Ok(matches!(outcome, Outcome::Match { .. }))
    }

    /// Finds the next match, fills `slots` with its first groups, and moves past it. Returns where
    /// its attempt began.
    #[inline]
    pub(super) fn captures(
        &mut self,
        cache: &mut EngineCaches,
        budget: &mut Budget<'h>,
        slots: &mut [usize],
    ) -> Result<Option<usize>, Error> {
        let outcome = self.search(cache, budget, &mut Goal::First(slots), None)?;
        let Outcome::Match { began, .. } = outcome else { return Ok(None) };
        self.walk.pass(Hit { began, start: slots[0], end: slots[1] });
        if self.walk.must_reopen() {
            (self.phase, self.has_searched) = (Phase::Fresh, false);
        }
        Ok(Some(began))
    }

    /// Makes the next search under the eyes of `observers`, and moves past its match.
    pub(super) fn observe(
        &mut self,
        cache: &mut EngineCaches,
        budget: &mut Budget<'h>,
        mut goal: Goal<'_>,
        observers: Observers<'_, '_>,
    ) -> Result<Outcome, Error> {
        if matches!(self.program.plan().engine, Engine::Dfa | Engine::Pike) {
            return Err(Error::Engine);
        } else if self.phase == Phase::Fresh {
            self.open(budget)?;
        }
        // A partial match can begin where no whole one can.
        self.walk.narrow(if observers.partial.is_some() {
            Start::Anywhere
        } else {
            self.program.plan().start
        });
        let outcome = self.search(cache, budget, &mut goal, Some(observers))?;
        self.walk.narrow(self.program.plan().start);
        match (&outcome, goal) {
            (&Outcome::Match { began, .. }, Goal::First(&mut [start, end, ..])) => {
                self.walk.pass(Hit { began, start, end });
            }
            (&Outcome::Match { began, .. }, Goal::AllEnds(ends)) => {
                self.walk.pass(Hit { began, start: began, end: ends[0] });
            }
            _ => {}
        }
        Ok(outcome)
    }

    /// Puts the next few matches in the cache's batch, `width` slots for each, if an engine can.
    /// The call stays where it is.
    pub(super) fn read_ahead(
        &mut self,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        width: usize,
    ) -> Result<Outcome, Error> {
        self.check_the_rest(&mut cache.engines, budget)?;
        let suits = width <= Batch::MOST_WIDTH
            && self.program.plan().reads_ahead
            && self.walk.is_uniform()
            && !self.walk.subject.cut_short;
        // Only `firstline` can make the query fail, and that is not uniform.
        let Some(query) = suits.then(|| self.walk.query(budget)).transpose()?.flatten() else {
            return Ok(Outcome::NoBatch);
        };
        cache.batch.begin(width);
        let goal = &mut Goal::Batch(&mut cache.batch);
        self.attempt(&mut cache.engines, budget, query, goal, None)
            .inspect_err(|_| self.phase = Phase::Failed)
    }

    /// Notes that there is no match after those that were read ahead.
    pub(super) fn exhaust(&mut self) {
        self.phase = Phase::Exhausted;
    }

    /// Lets the next search begin at `start`, as if it had come there from `origin`.
    pub(super) fn seek(
        &mut self,
        budget: &mut Budget<'h>,
        origin: usize,
        start: usize,
        refuses_empty: bool,
    ) -> Result<(), Error> {
        if self.phase == Phase::Fresh {
            self.open(budget)?;
        }
        self.reopen();
        self.walk.seek(origin, start, refuses_empty);
        Ok(())
    }

    /// Lets a call go on that has found nothing. One that has failed stays so.
    pub(super) fn reopen(&mut self) {
        if self.phase == Phase::Exhausted {
            self.phase = Phase::Going;
        }
    }

    /// Makes the next search of an open call, on each fragment in turn.
    #[inline(always)]
    fn search(
        &mut self,
        cache: &mut EngineCaches,
        budget: &mut Budget<'h>,
        goal: &mut Goal<'_>,
        mut observers: Option<Observers<'_, '_>>,
    ) -> Result<Outcome, Error> {
        if self.phase != Phase::Going {
            return Ok(Outcome::NO_MATCH);
        }
        // So it stays if an error leaves this function.
        self.phase = Phase::Failed;
        let is_first = !std::mem::replace(&mut self.has_searched, true);
        if is_first {
            cache.begin(self.walk.subject.end() - self.walk.subject.floor, self.prefilter_resume);
        }
        cache.rung = cache.rung.max(usize::from(!self.is_on_first_rung));
        if self.walk.subject.cut_short {
            if !is_first || observers.is_some() || !matches!(goal, Goal::First(_)) {
                self.check_the_rest(cache, budget)?;
            }
            if !is_first && self.walk.follow_start(budget)? {
                self.begin_fragment(cache, budget)?;
            }
        }
        loop {
            let outcome = match self.walk.query(budget)? {
                Some(query) => self.attempt(cache, budget, query, goal, observers.as_mut())?,
                None => Outcome::NO_MATCH,
            };
            self.mark = outcome.mark();
            let is_match = matches!(outcome, Outcome::Match { .. });
            if !self.walk.subject.cut_short
                || !self.leave_fragment(is_match, goal, cache, budget)?
            {
                self.phase = if is_match { Phase::Going } else { Phase::Exhausted };
                // Only the real end of the subject can cut a match short.
                let is_cut =
                    matches!(outcome, Outcome::Partial { .. }) && self.walk.subject.cut_short;
                return Ok(if is_cut { Outcome::NO_MATCH } else { outcome });
            }
        }
    }

    /// Searches the current fragment.
    #[inline(always)]
    fn attempt(
        &mut self,
        cache: &mut EngineCaches,
        budget: &mut Budget<'h>,
        query: Query,
        goal: &mut Goal<'_>,
        observers: Option<&mut Observers<'_, '_>>,
    ) -> Result<Outcome, Error> {
        let (program, limits, subject) = (self.program, self.limits, &self.walk.subject);
        let is_plain = self.walk.is_plain();
        let mut job =
            Job { program, cache, budget, limits, subject, query, is_plain, goal, callout: None };
        let outcome = match observers {
            None => job.search(),
            Some(Observers { partial, callout }) => {
                // More text cannot change a fragment that invalid text has ended.
                let is_closed = subject.goes_on && subject.cut_short;
                job.query.partial = partial.filter(|_| !is_closed);
                job.callout = callout.as_deref_mut();
                job.search_observed()
            }
        };
        budget.enter(Stage::Driver);
        cache.weigh(budget);
        self.is_on_first_rung = cache.rung == 0;
        outcome
    }

    /// After a search of text that ends before the subject does, moves on to more text if the
    /// search is not settled. Says whether it did.
    #[cold]
    fn leave_fragment(
        &mut self,
        is_match: bool,
        goal: &Goal<'_>,
        cache: &mut EngineCaches,
        budget: &mut Budget<'h>,
    ) -> Result<bool, Limit> {
        let moves = match goal {
            Goal::First(slots) if is_match && self.walk.could_change(slots[1]) => {
                self.walk.check_more(budget)?
            }
            _ if is_match => false,
            _ => self.walk.check_more(budget)? || self.walk.next_fragment(budget)?,
        };
        if moves {
            self.begin_fragment(cache, budget)?;
        }
        Ok(moves)
    }

    /// Checks what the first search left unchecked of the current fragment.
    #[inline]
    fn check_the_rest(
        &mut self,
        cache: &mut EngineCaches,
        budget: &mut Budget<'h>,
    ) -> Result<(), Limit> {
        while self.walk.check_more(budget)? {
            self.begin_fragment(cache, budget)?;
        }
        Ok(())
    }

    #[cold]
    fn begin_fragment(
        &mut self,
        cache: &mut EngineCaches,
        budget: &mut Budget<'h>,
    ) -> Result<(), Limit> {
        budget.release(cache.begin(self.walk.subject.end() - self.walk.subject.floor, 0));
        budget.charge(STEPS_PER_FRAGMENT)
    }
}
