//! A call that makes one search, on text that needs no checking. That is what most calls are.
//!
//! It needs no walk through the subject and no batch, and on a line the setting up of those would
//! take longer than the search. The plan's [`Entry`](crate::plan::Entry) says what is tried before a cache is taken.

use std::sync::atomic::Ordering::Relaxed;

use super::cache::Cache;
use super::engines::Engines;
use super::ladder::Job;
use super::pool::Pool;
use super::program::Program;
use crate::analysis::Start;
use crate::dfa;
use crate::error::Error;
use crate::goal::{Attempt, Goal, Outcome};
use crate::input::{Demands, MatchOptions};
use crate::limits::{Budget, Limits};
use crate::plan::{SHORT_SUBJECT, cold_cost, longest_presence_test};
use crate::subject::{Query, Subject};
use crate::utf8;

/// Such a search.
#[derive(Clone, Copy)]
pub(crate) struct Single<'a> {
    program: &'a Program,
    haystack: &'a [u8],
    start: usize,
    limits: Option<&'a Limits>,
    demands: Demands,
}

impl<'a> Single<'a> {
    /// `None` if the call has a rare option, or its subject has to be checked first.
    #[inline(always)]
    pub(crate) fn new(
        program: &'a Program,
        haystack: &'a [u8],
        options: &MatchOptions<'a>,
    ) -> Option<Single<'a>> {
        let &MatchOptions { start, limits, valid_utf8, .. } = options;
        let is_sound = || match valid_utf8 {
            _ if !program.ir().settings.utf => true,
            true => start == 0 || utf8::is_boundary(haystack, start),
            false => haystack.len() <= SHORT_SUBJECT && haystack.is_ascii(),
        };
        let suits = program.plan().has_single_searches && options.are_common();
        let demands = options.demands() | program.plan().demands;
        (suits && start <= haystack.len() && is_sound()).then_some(Single {
            program,
            haystack,
            start,
            limits,
            demands,
        })
    }

    /// Whether there can be a match, as far as the length and the bytes of the text tell.
    #[inline(always)]
    pub(crate) fn may_match(&self) -> bool {
        let (program, text) = (self.program, &self.haystack[self.start..]);
        let Some(presence) = program.presence() else { return self.may_match_first() };
        let (plan, engines) = (program.plan(), program.engines.get());
        let has_scan = engines.is_some_and(|engines| engines.entry.scans);
        let may_match = text.len() >= plan.min_len as usize
            && match plan.start {
                Start::Subject if self.start > 0 => false,
                Start::Subject | Start::Search => presence.admits_start(text),
                _ if self.demands.contains(Demands::ANCHORED) => presence.admits_start(text),
                Start::Line | Start::Anywhere => true,
            }
            && (text.len() > longest_presence_test(plan.start, has_scan) || presence.admits(text));
        may_match || (engines.is_none() && self.ends_cold_start())
    }

    /// The same for a pattern's first search, with nothing built.
    #[cold]
    fn may_match_first(&self) -> bool {
        let (plan, text) = (self.program.plan(), &self.haystack[self.start..]);
        let is_short = text.len() <= longest_presence_test(plan.start, false);
        let lacks_bytes =
            || self.program.required().is_some_and(|required| required.rules_out(text));
        let is_ruled_out = text.len() < plan.min_len as usize || (is_short && lacks_bytes());
        !is_ruled_out || self.ends_cold_start()
    }

    /// Counts a subject that was ruled out, and says whether a strategy has been earned.
    #[inline(always)]
    fn ends_cold_start(&self) -> bool {
        let (plan, taken) = (self.program.plan(), self.program.cold_steps.load(Relaxed));
        let cost = cold_cost(0, SHORT_SUBJECT.min(self.haystack.len() - self.start), plan.tuning);
        self.program.cold_steps.store(taken.saturating_add(cost), Relaxed);
        // Where a test of presence is all that any strategy would do, none is built.
        taken >= plan.cold_start && self.haystack.len() > longest_presence_test(plan.start, true)
    }

    /// Whether there is a match. Unless `slots` is empty, it is filled with the first groups of that.
    #[inline(never)]
    pub(crate) fn search(&self, pool: &Pool<Cache>, slots: &mut [usize]) -> Result<bool, Error> {
        let &Single { program, haystack, start, limits, .. } = self;
        let budget =
            &mut program.budget(haystack.len(), &MatchOptions { limits, ..Default::default() });
        let Some(engines) = program.engines.get() else {
            return self.on_ladder(&mut pool.get(), budget, (start, 0), slots);
        };
        let wanted = if engines.entry.copies_span { slots.len().min(2) } else { slots.len() };
        let (slots, copies) = slots.split_at_mut(wanted);
        let found = self.on_engines(engines, pool, budget, slots)?;
        if let (true, &mut [start, end]) = (found, slots) {
            copies.as_chunks_mut().0.fill([start, end]);
        }
        Ok(found)
    }

    #[inline(always)]
    fn on_engines(
        &self,
        engines: &Engines,
        pool: &Pool<Cache>,
        budget: &mut Budget<'a>,
        slots: &mut [usize],
    ) -> Result<bool, Error> {
        let (haystack, entry, mut start, mut resume) =
            (self.haystack, engines.entry, self.start, 0);
        match engines.strategy.prefilter().filter(|_| entry.scans && !self.is_anchored()) {
            Some(scan) if entry.is_exact && slots.len() <= 2 && self.demands.is_empty() => {
                if let Attempt::Done(span) = scan.find_exact(haystack, start, budget)? {
                    return Ok(Goal::First(slots).settle(span) != Outcome::NO_MATCH);
                }
            }
            Some(prefilter) => {
                let Some(found) = prefilter.find(haystack, start, budget)? else {
                    return Ok(false);
                };
                (start, resume) = (found.start, found.resume);
            }
            None => {}
        }
        let cache = &mut *pool.get();
        if let Some(automaton) = engines.built_automaton().filter(|_| entry.tries_table)
            && let cache = &mut cache.engines.automaton
            && let Some(answer) =
                automaton.on_table(cache, &self.subject(), &self.query(start), slots)
        {
            return Ok(answer.matches);
        }
        // The DFA is to read what the table was asked for, and build it, where a scan would skip it.
        if entry.tries_table && entry.scans {
            resume = resume.max(haystack.len().min(start + dfa::SHORT_RUN) + 1);
        }
        self.on_ladder(cache, budget, (start, resume), slots)
    }

    /// Climbs the ladder from `start`. The prefilter need not be asked before `resume`.
    #[inline(never)]
    fn on_ladder(
        &self,
        Cache { engines: cache, .. }: &mut Cache,
        budget: &mut Budget<'a>,
        (start, resume): (usize, usize),
        slots: &mut [usize],
    ) -> Result<bool, Error> {
        let &Single { program, haystack, limits, .. } = self;
        let (subject, query, is_plain) =
            (&self.subject(), self.query(start), self.demands.is_empty());
        let goal = &mut if slots.is_empty() { Goal::Any } else { Goal::First(slots) };
        cache.begin(haystack.len(), resume);
        let mut job =
            Job { program, cache, budget, limits, subject, query, is_plain, goal, callout: None };
        let found = job.search().map(|outcome| matches!(outcome, Outcome::Match { .. }));
        cache.weigh(budget);
        found
    }

    #[inline(always)]
    fn is_anchored(&self) -> bool {
        self.demands.contains(Demands::ANCHORED) || self.program.plan().start.is_anchored()
    }

    #[inline(always)]
    fn query(&self, start: usize) -> Query {
        Query::new(
            start,
            if self.is_anchored() { start } else { self.haystack.len() },
            self.demands,
        )
    }

    #[inline(always)]
    fn subject(&self) -> Subject<'a> {
        let mut subject = Subject::new(self.haystack, &self.program.ir().settings);
        subject.origin = self.start;
        subject
    }
}
