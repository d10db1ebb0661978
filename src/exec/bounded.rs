//! The searches of a call that run on the backtracker, and the automata that help it.

use std::sync::OnceLock;

use super::automaton::{self, Automaton};
use super::call::{Call, Phase};
use super::delegate::{Delegate, Looks};
use super::walk::Hit;
use super::{Engine, Program};
use crate::backtrack::{self, CalloutHandler, Goal, Outcome, Search, Stop};
use crate::batch::Sequel;
use crate::error::Error;
use crate::ir::facts::Analysis;
use crate::ir::{Anchor, Node};
use crate::limits::{Budget, Limit};
use crate::plan::{Anchoring, approximate, fits_automata};
use crate::subject::{Partial, Query};
use crate::tuning::Optimisation;

/// The steps, and those for each byte, after which a search consults the approximation. That is
/// just before the backtracker would start on its memo, so that only cheap steps are done twice.
const PATIENCE: usize = 5_000;
const PATIENCE_PER_BYTE: usize = 5;

/// The backtracker of a pattern.
#[derive(Debug)]
pub(super) struct Backtracker {
    program: backtrack::Program,
    approximation: OnceLock<Option<Automaton>>,
    looks: Looks,
    /// Verbs notice which starts are tried.
    has_verbs: bool,
    /// The pattern has `\C` in UTF mode.
    splits_characters: bool,
    /// A match is all in its slots, and does not depend on where its search began.
    can_sweep: bool,
}

/// The scratch space of a [`Backtracker`].
#[derive(Debug, Default)]
pub(super) struct Cache {
    backtracker: backtrack::Cache,
    approximation: automaton::Cache,
    looks: Vec<automaton::Cache>,
    /// The approximation has had its one turn on this fragment, or is not to have any.
    has_consulted: bool,
}

/// What is asked of the backtracker.
pub(super) struct Request<'a, 'c> {
    pub(super) goal: Goal<'a>,
    pub(super) partial: Option<Partial>,
    pub(super) callout: Option<&'a mut CalloutHandler<'c>>,
}

impl<'a> Request<'a, '_> {
    #[inline]
    pub(super) fn plain(goal: Goal<'a>) -> Self {
        Request { goal, partial: None, callout: None }
    }

    /// Whether only whole matches matter, and not the ways to them.
    fn is_plain(&self) -> bool {
        !matches!(self.goal, Goal::AllEnds(_)) && self.partial.is_none() && self.callout.is_none()
    }
}

impl Backtracker {
    pub(super) fn new(program: &Program) -> Box<Backtracker> {
        let sees_search =
            |node: &Node| matches!(node, Node::Keep | Node::Anchor(Anchor::SearchStart));
        Box::new(Backtracker {
            program: backtrack::Program::compile(&program.ir, program.tuning),
            approximation: OnceLock::new(),
            looks: Looks::default(),
            splits_characters: program.ir.nodes.contains(&Node::CodeUnit),
            can_sweep: program.ir.marks.is_empty() && !program.ir.nodes.iter().any(sees_search),
            has_verbs: program.ir.nodes.iter().any(|node| matches!(node, Node::Verb(_))),
        })
    }

    fn approximation(&self, program: &Program) -> Option<&Automaton> {
        let build = || {
            let (ir, limits) = (approximate(&program.ir)?, &program.limits);
            let analysis = Analysis::new(&ir);
            fits_automata(&analysis[ir.root], limits).then(|| {
                Automaton::new(&ir, &analysis, ir.root, limits, Engine::Auto, program.tuning)
            })
        };
        self.approximation.get_or_init(build).as_ref()
    }

    pub(super) fn memory_usage(&self) -> usize {
        let approximation = self.approximation.get().and_then(Option::as_ref);
        size_of::<Self>()
            + self.program.memory_usage()
            + self.looks.memory_usage()
            + approximation.map_or(0, Automaton::memory_usage)
    }
}

impl Cache {
    /// Forgets what earlier searches learned, which an error may have left half done.
    #[inline]
    fn forget(&mut self) {
        self.backtracker.begin_call();
        for look in &mut self.looks {
            look.begin(0, 0);
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of::<Self>()
            + self.backtracker.memory_usage()
            + self
                .looks
                .iter()
                .chain([&self.approximation])
                .map(automaton::Cache::memory_usage)
                .sum::<usize>()
    }
}

impl<'h> Call<'_, 'h> {
    /// Makes the next search on the backtracker, and moves past its match.
    pub(super) fn backtrack(
        &mut self,
        cache: &mut super::Cache,
        budget: &mut Budget<'h>,
        mut request: Request<'_, '_>,
    ) -> Result<Option<Hit>, Error> {
        if self.phase == Phase::Fresh {
            self.open()?;
        }
        // A partial match can begin where no whole one can.
        let is_whole = request.partial.is_none();
        self.walk.narrow(if is_whole { self.engines.plan.anchoring } else { Anchoring::None });
        let hit = self.drive(cache, budget, |call, cache, budget, query| {
            let query = Query { partial: request.partial, ..*query };
            let outcome = call.serve(&mut cache.bounded, budget, query, &mut request)?;
            Ok(call.take(outcome, &request.goal))
        })?;
        Ok(hit.inspect(|&hit| self.walk.pass(hit)))
    }

    pub(super) fn sweep_on_backtracker(
        &mut self,
        cache: &mut super::Cache,
        budget: &mut Budget<'h>,
        query: Query,
    ) -> Result<Option<Sequel>, Error> {
        if !self.engines.backtracker(self.program).can_sweep {
            return Ok(None);
        }
        let request = &mut Request::plain(Goal::Sweep(&mut cache.batch));
        Ok(Some(match self.serve(&mut cache.bounded, budget, query, request)? {
            Outcome::Paused(at) => Sequel::From(at),
            _ => Sequel::Nothing,
        }))
    }

    /// Answers `request` within the current fragment.
    fn serve(
        &mut self,
        cache: &mut Option<Box<Cache>>,
        budget: &mut Budget<'h>,
        query: Query,
        request: &mut Request<'_, '_>,
    ) -> Result<Outcome, Stop> {
        let (backtracker, cache) =
            (self.engines.backtracker(self.program), cache.get_or_insert_default());
        if !std::mem::replace(&mut self.has_backtracked, true) {
            self.begin_backtracking(cache, budget);
        }
        if cache.has_consulted || !request.is_plain() {
            self.attempt(backtracker, cache, budget, &query, request)
        } else {
            self.attempt_or_consult(backtracker, cache, budget, query, request)
        }
    }

    fn begin_backtracking(&self, cache: &mut Cache, budget: &mut Budget<'h>) {
        let program = self.program;
        cache.forget();
        cache.has_consulted = program.engine != Engine::Auto
            || program.ir.settings.no_start_optimize
            || !program.tuning.allows(Optimisation::Approximate);
        if self.engines.is_linear {
            // What the automata cannot do is metered, whatever the pattern.
            let limits = self.limits.unwrap_or(&program.limits);
            budget.lower_most_steps(limits.steps_for(self.walk.haystack_len()));
            budget.obey(&program.ir.settings.limits);
        }
    }

    /// Backtracks for a while. If that is not enough, lets the approximation rule out what it can.
    fn attempt_or_consult(
        &self,
        backtracker: &Backtracker,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        mut query: Query,
        request: &mut Request<'_, '_>,
    ) -> Result<Outcome, Stop> {
        let subject = &self.walk.subject;
        let patience = PATIENCE + PATIENCE_PER_BYTE * (subject.end() - query.start);
        let most_steps = budget.most_steps();
        budget.lower_most_steps(budget.spent() + self.program.tuning.threshold(patience) as u64);
        let first_try = self.attempt(backtracker, cache, budget, &query, request);
        budget.set_most_steps(most_steps);
        if !matches!(
            first_try,
            Err(Stop::Limit(Limit::Steps | Limit::Memory) | Stop::RecursionLoop)
        ) {
            return first_try;
        }
        if let Goal::Sweep(batch) = &mut request.goal {
            batch.begin(batch.width());
        }
        cache.has_consulted = true;
        cache.forget();
        if let Some(approximation) = backtracker.approximation(self.program) {
            let anywhere = Query { not_empty: false, not_empty_at_start: false, ..query };
            cache.approximation.begin(subject.end(), 0);
            let found = approximation
                .run(&mut cache.approximation, subject, query.start, &anywhere, None, budget)
                .find();
            budget.release(cache.approximation.begin(0, 0));
            match found.map_err(Stop::Limit)? {
                None => return Ok(Outcome::NoMatch { mark: None }),
                Some(found) if !backtracker.has_verbs => query.start = found.began,
                Some(_) => {}
            }
        }
        self.attempt(backtracker, cache, budget, &query, request)
    }

    #[inline]
    fn attempt(
        &self,
        backtracker: &Backtracker,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        query: &Query,
        request: &mut Request<'_, '_>,
    ) -> Result<Outcome, Stop> {
        let (program, subject) = (self.program, &self.walk.subject);
        let mut delegate =
            Delegate { program, looks: &backtracker.looks, caches: &mut cache.looks, subject };
        // `\C` can leave the backtracker inside a character, where the automata cannot start.
        let delegates = program.engine == Engine::Auto
            && program.tuning.allows(Optimisation::Delegate)
            && !backtracker.splits_characters;
        let search = Search {
            ir: &program.ir,
            subject,
            regular: if delegates { Some(&mut delegate) } else { None },
            query,
            prefilter: self.engines.prefilter.as_ref(),
            callout: request.callout.as_deref_mut(),
        };
        backtracker.program.search(search, &mut cache.backtracker, budget, &mut request.goal)
    }

    /// Keeps the mark and the partial match of `outcome`, and returns its whole match.
    #[inline]
    fn take(&mut self, outcome: Outcome, goal: &Goal<'_>) -> Option<Hit> {
        (self.mark, self.partial) = (outcome.mark(), None);
        match (outcome, goal) {
            (Outcome::Match { began, .. }, Goal::First(slots)) => {
                return Some(Hit { began, start: slots[0], end: slots[1] });
            }
            (Outcome::Match { began, .. }, Goal::AllEnds(ends)) => {
                return ends.first().map(|&end| Hit { began, start: began, end });
            }
            (Outcome::Partial { span, .. }, _) => self.partial = Some(span),
            _ => {}
        }
        None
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
