//! The backtracker: runs any pattern, in PCRE2's order, under a budget.
//!
//! A pattern is compiled to [`code::Code`] for a machine with registers and one explicit stack.
//! The same pattern is compiled up to three times, each only once a search has earned it:
//!
//! 1. *Cold* code is a plain translation. It is all that one short search pays for.
//! 2. *Fast* code knows which bytes can come next, so it leaves fewer choices and skips starts.
//! 3. *Remembering* code takes over when work outgrows the subject. It records every state that
//!    failed, which makes most catastrophic patterns linear and the rest polynomial.
//!
//! To move up, the attempt in progress is dropped and begun again. All three give the same answers.
//! Partial matching and callouts can see what fast code skips, so each has code of its own: see
//! [`code::Purpose`].
//!
//! A *call* is one use of the API, and makes a *search* for each match. A search makes an *attempt*
//! at each start position. A *run* is a repeat of one character or class.

mod analysis;
mod callout;
mod class;
mod code;
mod compile;
mod inst;
mod machine;
mod memo;
mod start;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use callout::CalloutHandler;
pub use callout::{Callout, CalloutAction};

use analysis::Traits;
use code::{Code, Purpose};
use machine::{Halt, Machine, Patience, Progress, Scratch};

use crate::batch::Batch;
use crate::ir::{Ir, MarkId, NodeId};
use crate::limits::{Budget, Limit};
use crate::prefilter::Prefilter;
use crate::subject::{Query, Subject};
use crate::tuning::{Optimisation, Tuning};

/// Steps on cold code for each instruction, which together cost about as much as compiling again.
const COLD_STEPS_PER_INST: usize = 12;
/// What compiling again costs whatever the pattern's size, as a number of instructions.
const COMPILE_OVERHEAD_INSTS: usize = 50;
/// Steps for each byte of the subject, and steps besides, before failures are remembered.
const FORGETFUL_STEPS_PER_BYTE: usize = 6;
const FORGETFUL_STEPS: usize = 20_000;
/// The most steps that each attempt adds to that. A large pattern is not a catastrophic one.
const FORGETFUL_STEPS_PER_ATTEMPT: usize = 200;

/// A pattern compiled for the backtracker.
#[derive(Debug)]
pub(crate) struct Program {
    cold: Code,
    /// For each purpose but the cold one, the code that forgets and the code that remembers.
    warm: [[OnceLock<Box<Code>>; 2]; 3],
    tuning: Tuning,
}

/// Scratch space, reused from search to search.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    scratch: Scratch,
    /// The steps of all searches on cold code.
    cold_steps: u64,
    /// The steps and the attempts of this call.
    steps: u64,
    attempts: u64,
    /// This call has moved up to code that remembers.
    remembering: bool,
}

impl Cache {
    /// Forgets what was learned about the previous call's subject.
    #[inline]
    pub(crate) fn begin_call(&mut self) {
        (self.steps, self.attempts, self.remembering) = (0, 0, false);
        self.scratch.memo = None;
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.scratch.memory_usage()
    }
}

/// How a search ended.
#[derive(Clone, Debug, Eq, PartialEq)]
pub(crate) enum Outcome {
    /// The slots hold a match, whose attempt began at `began`: `\K` can move the reported start.
    Match {
        began: usize,
        mark: Option<MarkId>,
    },
    Partial {
        span: Range<usize>,
        mark: Option<MarkId>,
    },
    /// There is no match, or none besides those of a sweep.
    NoMatch {
        mark: Option<MarkId>,
    },
    /// A sweep has matches, and no other starts before this position.
    Paused(usize),
}

impl Outcome {
    pub(crate) fn mark(&self) -> Option<MarkId> {
        match *self {
            Outcome::Match { mark, .. }
            | Outcome::Partial { mark, .. }
            | Outcome::NoMatch { mark } => mark,
            Outcome::Paused(_) => None,
        }
    }
}

/// Why a search has no answer.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Stop {
    Limit(Limit),
    Aborted(i32),
    /// A call reached itself with nothing consumed.
    RecursionLoop,
}

/// One search.
pub(crate) struct Search<'a, 'h, 'c> {
    pub(crate) ir: &'a Ir,
    pub(crate) subject: &'a Subject<'h>,
    pub(crate) query: &'a Query,
    pub(crate) prefilter: Option<&'a Prefilter>,
    pub(crate) callout: Option<&'a mut CalloutHandler<'c>>,
    pub(crate) regular: Option<&'a mut dyn Regular<'h>>,
}

/// Automata for a pattern's regular look-around. They are asked only once work outgrows the
/// subject.
pub(crate) trait Regular<'h> {
    /// Whether `look` holds at `at`, if they can run it.
    fn holds(
        &mut self,
        look: NodeId,
        at: usize,
        budget: &mut Budget<'h>,
    ) -> Result<Option<bool>, Limit>;
}

/// What a search hands back besides its [`Outcome`].
pub(crate) enum Goal<'a> {
    /// The captures of the first match, as many as there are slots for: at least two.
    First(&'a mut [usize]),
    /// The next few matches: see [`crate::batch`]. The pattern has no marks, no `\K` and no `\G`,
    /// and no option ties a match to where its search began.
    Sweep(&'a mut Batch),
    /// The end of every match at the leftmost start, longest first.
    ///
    /// As in PCRE2, a final greedy repeat gives only its longest end, unless `no_auto_possess` is
    /// set. An atomic group keeps its first match, where `pcre2_dfa_match` keeps its longest.
    AllEnds(&'a mut Vec<usize>),
}

impl Program {
    /// Compiles `ir` in time and space linear in its size.
    pub(crate) fn compile(ir: &Ir, tuning: Tuning) -> Program {
        let cold = compile::compile(ir, Purpose::Cold, false, tuning);
        Program { cold, warm: Default::default(), tuning }
    }

    /// The heap bytes of what has been built so far.
    pub(crate) fn memory_usage(&self) -> usize {
        let warm = self.warm.iter().flatten().filter_map(OnceLock::get);
        self.cold.memory_usage()
            + warm.map(|code| size_of::<Code>() + code.memory_usage()).sum::<usize>()
    }

    /// Searches on the best code that has been earned, and again on better code if it is outgrown.
    pub(crate) fn search<'h>(
        &self,
        mut search: Search<'_, 'h, '_>,
        cache: &mut Cache,
        budget: &mut Budget<'h>,
        goal: &mut Goal<'_>,
    ) -> Result<Outcome, Stop> {
        if let Goal::AllEnds(ends) = goal {
            ends.clear();
        }
        if search.ir.callouts.is_empty() {
            search.callout = None;
        }
        let mut progress = Progress::new(search.query.start);
        loop {
            let purpose = self.purpose(&search, goal, cache);
            let patience = self.patience(purpose, &search, cache);
            let code = self.code(search.ir, purpose, cache.remembering);
            let spent_before = budget.spent();
            let mut machine =
                Machine::new(code, &mut search, &mut cache.scratch, budget, patience, progress);
            let result = machine.search(goal);
            progress = machine.progress;
            cache.attempts += machine.finish(&mut cache.scratch);
            let steps = budget.spent() - spent_before;
            cache.steps += steps;
            if purpose == Purpose::Cold {
                cache.cold_steps += steps + COLD_STEPS_PER_INST as u64;
            }
            match result {
                Ok(outcome) => return Ok(outcome),
                Err(Halt::Stop(stop)) => return Err(stop),
                Err(Halt::Outgrown) => cache.remembering = purpose != Purpose::Cold,
            }
        }
    }

    #[inline]
    fn purpose(&self, search: &Search<'_, '_, '_>, goal: &Goal<'_>, cache: &Cache) -> Purpose {
        if search.query.partial.is_some() {
            Purpose::Partial
        } else if search.callout.is_some() || matches!(goal, Goal::AllEnds(_)) {
            Purpose::Observed
        } else if cache.cold_steps < self.cold_allowance() {
            Purpose::Cold
        } else {
            Purpose::Fast
        }
    }

    fn cold_allowance(&self) -> u64 {
        // Verbs can tell which starts are skipped, so they see the same ones from the first search.
        if self.cold.traits.any(Traits::VERB) {
            return 0;
        }
        let insts = self.cold.insts.len() + COMPILE_OVERHEAD_INSTS;
        self.tuning.threshold(insts * COLD_STEPS_PER_INST) as u64
    }

    /// How long this search may run before it moves to better code. It may move at once.
    #[inline]
    fn patience(
        &self,
        purpose: Purpose,
        search: &Search<'_, '_, '_>,
        cache: &mut Cache,
    ) -> Patience {
        if purpose == Purpose::Cold {
            return Patience { steps: self.cold_allowance() - cache.cold_steps, per_attempt: 0 };
        }
        // A callout must see every path, and see it once.
        if search.callout.is_some() || !self.tuning.allows(Optimisation::Memo) {
            cache.remembering = false;
            return Patience::ENDLESS;
        }
        cache.remembering |= self.tuning.eager;
        if cache.remembering {
            return Patience::ENDLESS;
        }
        let per_attempt = self.cold.insts.len().min(FORGETFUL_STEPS_PER_ATTEMPT) as u64;
        let steps = FORGETFUL_STEPS as u64
            + FORGETFUL_STEPS_PER_BYTE as u64 * search.subject.end() as u64
            + per_attempt * cache.attempts;
        Patience { steps: steps.saturating_sub(cache.steps), per_attempt }
    }

    #[inline]
    fn code(&self, ir: &Ir, purpose: Purpose, remembers: bool) -> &Code {
        let [fast, partial, observed] = &self.warm;
        let pair = match purpose {
            Purpose::Cold => return &self.cold,
            Purpose::Fast => fast,
            Purpose::Partial => partial,
            Purpose::Observed => observed,
        };
        pair[usize::from(remembers)]
            .get_or_init(|| Box::new(compile::compile(ir, purpose, remembers, self.tuning)))
    }
}
