//! One search: the cold start, and then each rung of the plan's ladder until one has the answer.
//!
//! Nothing is decided here. The plan says which rungs there are, and when each gives up.

use std::sync::atomic::Ordering::Relaxed;

use super::automaton::Automaton;
use super::cache::EngineCaches;
use super::delegate::Delegate;
use super::engines::{Builder, Engines};
use super::horizon::first_open;
use super::program::Program;
use crate::backtrack::{Allowance, CalloutHandler, Code, Progress, Purpose, Recipe, Search, Stop};
use crate::dfa::Persistence;
use crate::error::Error;
use crate::goal::{Attempt, Goal, Outcome};
use crate::limits::{Budget, Limit, Limits, Stage};
use crate::list::{List, Preference};
use crate::plan::{Patience, Rung, cold_allowance, cold_cost, ladder_goes_first, observed_ladder};
use crate::prefilter::Presence;
use crate::subject::{Query, Subject, UNSET};

/// One search, and all that it runs on.
pub(super) struct Job<'a, 'h, 'g, 'c> {
    pub(super) program: &'a Program,
    pub(super) cache: &'a mut EngineCaches,
    pub(super) budget: &'a mut Budget<'h>,
    /// The limits of the call, if they are not the pattern's.
    pub(super) limits: Option<&'h Limits>,
    pub(super) subject: &'a Subject<'h>,
    pub(super) query: Query,
    /// No option restricts its match.
    pub(super) is_plain: bool,
    pub(super) goal: &'a mut Goal<'g>,
    pub(super) callout: Option<&'a mut CalloutHandler<'c>>,
}

/// What came of a rung. It is `None` if there was no room to build its engine.
type Climbed = Result<Option<Attempt<Outcome>>, Error>;

impl<'a, 'h> Job<'a, 'h, '_, '_> {
    /// Searches for whole matches.
    #[inline(always)]
    pub(super) fn search(&mut self) -> Result<Outcome, Error> {
        // The usual case, with nothing to build and nothing to hand over.
        if let Some(engines) = self.program.engines.get()
            && let Some(&Rung::Dfa(persistence)) = engines.strategy.ladder().get(self.cache.rung)
            && let (Some(automaton), None) = (engines.built_automaton(), &self.cache.cold_code)
        {
            match self.on_dfa(engines, automaton, persistence)? {
                Attempt::Done(outcome) => return Ok(outcome),
                Attempt::GaveUp => self.cache.rung += 1,
            }
        }
        self.climb()
    }

    #[inline(never)]
    fn climb(&mut self) -> Result<Outcome, Error> {
        let (program, progress) = (self.program, &mut self.progress());
        if program.engines.get().is_none()
            && let Attempt::Done(outcome) = self.cold_start(progress)?
        {
            return Ok(outcome);
        }
        // If the deadline leaves no time to build, short searches are still to get their answers.
        let engines = self.builder().engines(&program.engines);
        let Some(engines) = engines.inspect_err(|_| program.cold_steps.store(0, Relaxed))? else {
            return self.without_building(progress);
        };
        loop {
            let &rung = engines.strategy.ladder().get(self.cache.rung).ok_or(Error::Engine)?;
            let Some(attempt) = self.on_rung(engines, rung, progress)? else {
                return self.without_building(progress);
            };
            self.cache.cold_code = None;
            match attempt {
                Attempt::Done(outcome) => return Ok(outcome),
                Attempt::GaveUp => self.cache.rung += 1,
            }
        }
    }

    /// Searches for something that sees more than whole matches: a partial match, all the ends, or
    /// callouts.
    pub(super) fn search_observed(&mut self) -> Result<Outcome, Error> {
        let (program, progress) = (self.program, &mut self.progress());
        let tuning = program.plan().tuning;
        let purpose =
            if self.query.partial.is_some() { Purpose::Partial } else { Purpose::Observed };
        let ladder = observed_ladder(self.callout.is_some(), tuning);
        let codes = &program.observed_codes.get_or_init(Box::default)
            [usize::from(purpose == Purpose::Partial)];
        let len = self.subject.end() - self.query.start;
        if self.callout.is_none()
            && !self.subject.goes_on
            && ladder_goes_first(program.plan(), len)
            && let Attempt::Done(outcome) = self.skip_unobserved(progress)?
        {
            return Ok(outcome);
        }
        self.meter();
        loop {
            let rung = ladder[self.cache.observed_rung.min(ladder.len() - 1)];
            let (Rung::Backtrack(patience) | Rung::Memo(patience)) = rung else {
                return Err(Error::Engine);
            };
            let recipe = Recipe::inline(purpose, matches!(rung, Rung::Memo(_)), tuning);
            let code = self.builder().code(&codes[usize::from(recipe.remembers)], recipe)?;
            self.budget.enter(rung.stage());
            match self.with_patience(code.ok_or(Limit::CompiledSize)?, None, patience, progress)? {
                Attempt::Done(outcome) => return Ok(outcome),
                Attempt::GaveUp => self.cache.observed_rung += 1,
            }
        }
    }

    /// Runs the starts at which there is nothing more to see on the ladder for whole matches: those
    /// that have no match, and cannot reach the end. It gives up at the first of the others.
    fn skip_unobserved(&mut self, progress: &mut Progress) -> Result<Attempt<Outcome>, Error> {
        let (query, subject) = (self.query, self.subject);
        let closed = if query.partial.is_some() { self.first_open()? } else { usize::MAX };
        if closed <= query.start {
            return Ok(Attempt::GaveUp);
        }
        let (mut span, is_first) = ([UNSET; 2], matches!(self.goal, Goal::First(_)));
        let goal =
            &mut Goal::First(if let Goal::First(slots) = self.goal { slots } else { &mut span });
        let outcome = Job {
            program: self.program,
            cache: self.cache,
            budget: self.budget,
            limits: self.limits,
            subject,
            query: Query { partial: None, ..query },
            is_plain: self.is_plain,
            goal,
            callout: None,
        }
        .search()?;
        progress.start = match outcome {
            Outcome::Match { began, .. } if is_first && began < closed => {
                return Ok(Attempt::Done(outcome));
            }
            Outcome::Match { began, .. } => began.min(closed),
            _ if closed == usize::MAX => return Ok(Attempt::Done(outcome)),
            _ => closed,
        };
        Ok(Attempt::GaveUp)
    }

    /// No attempt before this can reach the end of the subject, or half a newline there.
    fn first_open(&mut self) -> Result<usize, Limit> {
        if let Some(known) = self.cache.first_open {
            return Ok(known);
        }
        let (horizon, text) = (self.program.horizon(self.budget.watch())?, self.subject.bytes);
        let (opening, text) = (&horizon.plan(0).opening, horizon.complete(text));
        let from = self.query.start.min(text.len());
        let first = self
            .budget
            .within(Stage::Prefilter, |budget| first_open(opening, text, from, budget))?;
        Ok(*self.cache.first_open.insert(self.subject.char_start(first)))
    }

    fn progress(&self) -> Progress {
        Progress::new(self.subject.origin, self.query.start)
    }

    #[inline(always)]
    fn builder(&mut self) -> Builder<'_, 'h> {
        let (source, watch) = (&self.program.source, self.budget.watch());
        Builder { source, account: &mut self.cache.building, watch }
    }

    /// Limits the steps of a linear pattern, whose search the automata are not to end.
    fn meter(&mut self) {
        if self.program.plan().is_linear {
            let limits = self.limits.unwrap_or(self.program.limits());
            self.budget.lower_most_steps(limits.steps_for(self.subject.end()));
            self.budget.obey(&self.program.ir().settings.limits);
        }
    }

    fn on_rung(&mut self, engines: &'a Engines, rung: Rung, progress: &mut Progress) -> Climbed {
        if let Goal::Batch(batch) = self.goal {
            batch.begin(batch.width());
        }
        self.budget.enter(rung.stage());
        if let Rung::Backtrack(patience) | Rung::Memo(patience) = rung {
            let code = engines.code(matches!(rung, Rung::Memo(_)), &mut self.builder())?;
            return code
                .map(|code| self.with_patience(code, Some(engines), patience, progress))
                .transpose();
        } else if rung == Rung::Literals {
            return Ok(Some(self.on_literals(engines, progress.start)?));
        } else if let Some(list) = engines.strategy.list() {
            return Ok(Some(Attempt::Done(self.on_list(list, progress.start)?)));
        }
        let Some(automaton) = engines.automaton(&mut self.builder())? else {
            return Ok((rung == Rung::Filter).then_some(Attempt::GaveUp));
        };
        if rung == Rung::Filter {
            return Ok(Some(self.on_filter(automaton, progress)?));
        }
        self.query.start = progress.start;
        Ok(Some(match rung {
            Rung::Dfa(persistence) => self.on_dfa(engines, automaton, persistence)?,
            _ => Attempt::Done(self.on_pike(automaton)?),
        }))
    }

    fn on_literals(&mut self, engines: &Engines, start: usize) -> Result<Attempt<Outcome>, Limit> {
        match self.goal {
            Goal::Any | Goal::First([_, _]) => {}
            Goal::Batch(batch) if batch.width() == 2 => return Ok(Attempt::Done(Outcome::NoBatch)),
            _ => return Ok(Attempt::GaveUp),
        }
        let Some(scan) = engines.strategy.prefilter().filter(|_| self.is_plain) else {
            return Ok(Attempt::GaveUp);
        };
        Ok(scan
            .find_exact(self.subject.bytes, start, self.budget)?
            .map(|span| self.goal.settle(span)))
    }

    fn on_list(&mut self, list: &List, start: usize) -> Result<Outcome, Limit> {
        let slots = match self.goal {
            Goal::First(slots) => slots,
            Goal::Batch(_) => return Ok(Outcome::NoBatch),
            _ => &mut [][..],
        };
        let (subject, query) = (self.subject, &Query { start, ..self.query });
        let Some(found) = list.find(subject, query, Preference::First, self.budget)? else {
            return Ok(Outcome::NO_MATCH);
        };
        subject.saw_end.set(subject.saw_end.get() || found.start + list.reach() >= subject.end());
        slots.as_chunks_mut().0.fill([found.start, found.end]);
        Ok(Outcome::Match { began: found.start, mark: None })
    }

    #[inline(always)]
    fn on_dfa(
        &mut self,
        engines: &Engines,
        automaton: &Automaton,
        persistence: Persistence,
    ) -> Result<Attempt<Outcome>, Limit> {
        let plan = self.program.plan();
        let most_work = self.cache.record.most_dfa_work(persistence, plan.size, plan.tuning);
        let text = (self.subject, self.query.start);
        self.budget.enter(Stage::Dfa);
        let mut run = automaton.run(&mut self.cache.automaton, text, &self.query, self.budget);
        run.on_dfa(self.goal, engines.strategy.prefilter(), most_work)
    }

    fn on_pike(&mut self, automaton: &Automaton) -> Result<Outcome, Limit> {
        let text = (self.subject, self.query.start);
        automaton.run(&mut self.cache.automaton, text, &self.query, self.budget).on_pike(self.goal)
    }

    /// Settles a search that the over-approximation rules out, or skips the starts that it does.
    fn on_filter(
        &mut self,
        filter: &Automaton,
        progress: &mut Progress,
    ) -> Result<Attempt<Outcome>, Limit> {
        let start = progress.start;
        let anywhere = Query { start, not_empty: false, not_empty_at_start: false, ..self.query };
        let found = filter
            .run(&mut self.cache.automaton, (self.subject, start), &anywhere, self.budget)
            .on_dfa(&mut Goal::First(&mut [UNSET; 2]), None, Some(u64::MAX))?;
        self.budget.release(self.cache.automaton.begin(0, 0));
        match found {
            Attempt::Done(Outcome::NoMatch { .. }) => return Ok(found),
            Attempt::Done(Outcome::Match { began, .. }) if !self.program.plan().is_observed => {
                progress.start = began;
            }
            _ => {}
        }
        Ok(Attempt::GaveUp)
    }

    fn cold_start(&mut self, progress: &mut Progress) -> Result<Attempt<Outcome>, Error> {
        let (plan, taken) = (self.program.plan(), self.program.cold_steps.load(Relaxed));
        let len = self.subject.end() - self.query.start;
        let Some(allowance) = cold_allowance(
            plan.cold_start.saturating_sub(taken),
            len,
            self.budget.steps_left(),
            plan.tuning,
        ) else {
            return Ok(Attempt::GaveUp);
        };
        let spent = self.budget.spent();
        let attempt = self.on_cold_code(allowance, progress);
        let read = if let Ok(Attempt::Done(Outcome::NoMatch { .. })) = attempt {
            len
        } else {
            progress.start - self.query.start
        };
        let cost = cold_cost(self.budget.spent() - spent, read, plan.tuning);
        self.program.cold_steps.store(taken.saturating_add(cost), Relaxed);
        attempt
    }

    /// Ends a search for which a set has no room to build anything more.
    #[cold]
    fn without_building(&mut self, progress: &mut Progress) -> Result<Outcome, Error> {
        self.meter();
        match self.on_cold_code(Allowance::ENDLESS, progress)? {
            Attempt::Done(outcome) => Ok(outcome),
            Attempt::GaveUp => Err(Limit::Steps.into()),
        }
    }

    fn on_cold_code(
        &mut self,
        allowance: Allowance,
        progress: &mut Progress,
    ) -> Result<Attempt<Outcome>, Error> {
        let mut code = self.cache.cold_code.take().map_or_else(|| self.build_cold_code(), Ok)?;
        if !code.has_filter()
            && self.query.start < self.query.last_start
            && let Some(bytes) = self.program.presence().and_then(Presence::first_bytes)
        {
            code.start_only_at(bytes, self.subject.utf);
        }
        self.budget.enter(Stage::ColdStart);
        let attempt = self.backtrack(&code, None, allowance, progress);
        self.cache.cold_code = Some(code);
        attempt
    }

    #[inline(never)]
    fn build_cold_code(&mut self) -> Result<Box<Code>, Limit> {
        let recipe = Recipe::inline(Purpose::Cold, false, self.program.plan().tuning);
        self.builder().build(|source, budget| source.compile(recipe, budget))
    }

    #[inline(always)]
    fn with_patience(
        &mut self,
        code: &Code,
        engines: Option<&Engines>,
        patience: Patience,
        progress: &mut Progress,
    ) -> Result<Attempt<Outcome>, Error> {
        let (plan, steps_left) = (self.program.plan(), self.budget.steps_left());
        let allowance = self.cache.record.allowance(patience, plan.size, steps_left, plan.tuning);
        let spent = self.budget.spent();
        let attempt = self.backtrack(code, engines, allowance, progress)?;
        self.cache.record.add(self.budget.spent() - spent, progress.attempts);
        if attempt == Attempt::GaveUp {
            self.cache.record.give_up(patience);
        }
        Ok(attempt)
    }

    #[inline(never)]
    fn backtrack(
        &mut self,
        code: &Code,
        engines: Option<&Engines>,
        allowance: Allowance,
        progress: &mut Progress,
    ) -> Result<Attempt<Outcome>, Error> {
        let (source, subject, cache) = (&self.program.source, self.subject, &mut *self.cache);
        if matches!(self.goal, Goal::Batch(_)) && !source.plan.backtracker_reads_ahead {
            return Ok(Attempt::Done(Outcome::NoBatch));
        }
        cache.has_backtracked = true;
        subject.saw_end.set(true);
        let mut delegate = engines.filter(|_| code.has_delegates()).map(|engines| Delegate {
            engines,
            builder: Builder { source, account: &mut cache.building, watch: self.budget.watch() },
            cache: &mut cache.delegates,
            subject,
        });
        let search = Search {
            ir: &source.ir,
            subject,
            query: &self.query,
            prefilter: engines.and_then(|engines| engines.strategy.prefilter()),
            callout: self.callout.as_deref_mut(),
            delegate: delegate.as_mut().map(|delegate| delegate as _),
            allowance,
        };
        Ok(cache.backtracker.search(code, search, progress, self.budget, self.goal)?)
    }
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Error {
        match stop {
            Stop::Limit(limit) => Error::Limit(limit),
            Stop::Aborted(code) => Error::Aborted(code),
            Stop::RecursionLoop => Error::RecursionLoop,
        }
    }
}
