//! Runs a plan: owns the engines of a pattern, and drives them through the matches of one call.
//!
//! Compiling only parses. The plan, the prefilter and each engine are built by the first search
//! that needs them, within the sizes that the limits allow.

mod automaton;
mod bounded;
mod call;
mod cold;
mod delegate;
mod linear;
mod parts;
mod searcher;
mod stream;
mod walk;

use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;

use regex_automata::util::pool::Pool;

pub(crate) use self::parts::Part;
pub(crate) use self::searcher::{Found, Searcher};
pub(crate) use self::stream::Stream;

use self::automaton::Automaton;
use self::call::Call;
use crate::backtrack;
use crate::error::Error;
use crate::input::MatchOptions;
use crate::ir::Ir;
use crate::limits::{Budget, Guarantee, Limits};
use crate::options::Options;
use crate::plan::{Anchoring, Plan};
use crate::prefilter::Prefilter;
use crate::syntax::{self, PatternError, PatternErrorKind};
use crate::tuning::Tuning;

/// Which engine runs a pattern. Anything but `Auto` is for testing and measuring.
///
/// ```
/// use pawl::{Engine, Error, RegexBuilder};
///
/// assert!(RegexBuilder::new(r"a+(?=bc)").engine(Engine::Pike).build()?.is_match("abc")?);
/// assert_eq!(RegexBuilder::new(r"(a)\1").engine(Engine::Dfa).build().err(), Some(Error::Engine));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Engine {
    /// The planner's choice.
    #[default]
    Auto,
    /// The lazy DFA.
    Dfa,
    /// The Pike VM.
    Pike,
    /// The backtracker.
    Backtrack,
}

/// Everything that a builder collects.
#[derive(Clone, Debug, Default)]
pub(crate) struct Config {
    pub(crate) options: Options,
    pub(crate) limits: Limits,
    pub(crate) require_linear: bool,
    pub(crate) engine: Engine,
    pub(crate) tuning: Tuning,
}

/// A compiled pattern.
#[derive(Debug)]
pub(crate) struct Program {
    pattern: Box<[u8]>,
    ir: Ir,
    limits: Limits,
    engine: Engine,
    tuning: Tuning,
    /// Whether the one search that may do without the engines has been made.
    is_warm: AtomicBool,
    plan: OnceLock<Plan>,
    engines: OnceLock<Box<Engines>>,
    pool: OnceLock<Box<CachePool>>,
}

type CachePool = Pool<Cache, fn() -> Cache>;

#[derive(Debug)]
struct Engines {
    plan: Plan,
    /// The automata run the pattern, unless a search asks for what only the backtracker has.
    runs_on_automata: bool,
    prefilter: Option<Prefilter>,
    /// The prefilter can stand in for the engines.
    is_exact: bool,
    automaton: OnceLock<Automaton>,
    backtracker: OnceLock<Box<bounded::Backtracker>>,
}

/// The scratch space of one thread for one [`Program`].
#[derive(Debug, Default)]
pub(crate) struct Cache {
    automaton: automaton::Cache,
    bounded: Option<Box<bounded::Cache>>,
}

impl Cache {
    pub(crate) fn memory_usage(&self) -> usize {
        self.automaton.memory_usage()
            + self.bounded.as_ref().map_or(0, |cache| cache.memory_usage())
    }
}

impl Program {
    pub(crate) fn new(pattern: &[u8], config: &Config) -> Result<Program, Error> {
        let program = Program {
            ir: syntax::parse(pattern, &config.options, &config.limits)?,
            pattern: pattern.into(),
            limits: config.limits,
            engine: config.engine,
            tuning: config.tuning,
            is_warm: AtomicBool::new(false),
            plan: OnceLock::new(),
            engines: OnceLock::new(),
            pool: OnceLock::new(),
        };
        if config.require_linear && program.guarantee() != Guarantee::Linear {
            let obstacle =
                program.parts().into_iter().find_map(|part| Some((part.reason?, part.span)));
            let (reason, span) = obstacle.expect("a bounded pattern has an obstacle");
            return Err(
                PatternError::new(PatternErrorKind::NotLinear(reason), pattern, span).into()
            );
        }
        if matches!(config.engine, Engine::Dfa | Engine::Pike)
            && program.guarantee() != Guarantee::Linear
        {
            return Err(Error::Engine);
        }
        Ok(program)
    }

    pub(crate) fn pattern(&self) -> &[u8] {
        &self.pattern
    }

    #[inline]
    pub(crate) fn ir(&self) -> &Ir {
        &self.ir
    }

    #[inline]
    pub(crate) fn limits(&self) -> &Limits {
        &self.limits
    }

    #[inline]
    pub(crate) fn guarantee(&self) -> Guarantee {
        self.plan().guarantee
    }

    /// The heap bytes of what has been built so far.
    pub(crate) fn memory_usage(&self) -> usize {
        let engines = |engines: &Engines| {
            size_of::<Engines>()
                + engines.prefilter.as_ref().map_or(0, Prefilter::memory_usage)
                + engines.automaton.get().map_or(0, Automaton::memory_usage)
                + engines.backtracker.get().map_or(0, |backtracker| backtracker.memory_usage())
        };
        size_of::<Program>()
            + self.pattern.len()
            + self.ir.memory_usage()
            + self.engines.get().map_or(0, |built| engines(built))
    }

    /// The heap bytes of this thread's cache.
    pub(crate) fn cache_memory_usage(&self) -> usize {
        self.pool.get().map_or(0, |pool| size_of::<CachePool>() + pool.get().memory_usage())
    }

    /// Whether there is a match. It stops at the first sign of one.
    #[inline]
    pub(crate) fn is_match(
        &self,
        haystack: &[u8],
        options: &MatchOptions<'_>,
    ) -> Result<bool, Error> {
        if self.engines.get().is_none()
            && let Some(answer) = self.try_cold(haystack, options)
        {
            return Ok(answer);
        }
        let mut budget = self.budget(haystack.len(), options);
        Call::new(self, haystack, options).is_match(|| self.pool().get(), &mut budget)
    }

    /// The same, with a cache that only this program uses, and the caller's budget.
    #[inline]
    pub(crate) fn is_match_in<'h>(
        &self,
        cache: &mut Cache,
        haystack: &'h [u8],
        options: &MatchOptions<'h>,
        budget: &mut Budget<'h>,
    ) -> Result<bool, Error> {
        Call::new(self, haystack, options).is_match(|| cache, budget)
    }

    /// Begins a call. A bad subject is reported by its first search.
    #[inline(always)]
    pub(crate) fn searcher<'p, 'h>(
        &'p self,
        haystack: &'h [u8],
        options: &MatchOptions<'h>,
    ) -> Searcher<'p, 'h> {
        let budget = self.budget(haystack.len(), options);
        Searcher::new(Call::new(self, haystack, options), budget)
    }

    /// The budget of a call on `len` bytes.
    #[inline(always)]
    pub(crate) fn budget<'h>(&self, len: usize, options: &MatchOptions<'h>) -> Budget<'h> {
        let limits = options.limits.unwrap_or(&self.limits);
        let mut budget = Budget::new(limits, len);
        if self.engines().runs_on_automata && !limits.meter_linear {
            budget.set_most_steps(u64::MAX);
        } else {
            budget.obey(&self.ir.settings.limits);
        }
        budget.watch(options.deadline, options.cancel);
        budget
    }

    #[inline]
    fn plan(&self) -> &Plan {
        self.plan.get_or_init(|| Plan::new(&self.ir, &self.limits))
    }

    #[inline]
    fn engines(&self) -> &Engines {
        self.engines.get_or_init(|| {
            let plan = *self.plan();
            let scans = self.engine != Engine::Pike
                && plan.anchoring == Anchoring::None
                && !self.ir.settings.anchored;
            let prefilter = scans.then(|| Prefilter::new(&self.ir, self.tuning)).flatten();
            Box::new(Engines {
                plan,
                runs_on_automata: plan.guarantee == Guarantee::Linear
                    && self.engine != Engine::Backtrack,
                is_exact: self.engine == Engine::Auto
                    && prefilter.as_ref().is_some_and(Prefilter::is_exact),
                prefilter,
                automaton: OnceLock::new(),
                backtracker: OnceLock::new(),
            })
        })
    }

    #[inline]
    fn pool(&self) -> &CachePool {
        self.pool.get_or_init(|| Box::new(Pool::new(Cache::default)))
    }
}

impl From<backtrack::Stop> for Error {
    fn from(stop: backtrack::Stop) -> Error {
        match stop {
            backtrack::Stop::Limit(limit) => Error::Limit(limit),
            backtrack::Stop::Aborted(code) => Error::Aborted(code),
            backtrack::Stop::RecursionLoop => Error::RecursionLoop,
        }
    }
}
