//! A compiled pattern, and the start of each call on it.
//!
//! Compiling only parses. The plan, the engines and the pool of caches come with the first search
//! that needs them, within the sizes that the limits allow.

use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;

use regex_automata::util::pool::Pool;

use super::call::Call;
use super::engines::Engines;
use super::{Cache, Config, Engine, Searcher};
use crate::error::Error;
use crate::input::MatchOptions;
use crate::ir::Ir;
use crate::limits::{Budget, Guarantee, Limits};
use crate::plan::Plan;
use crate::syntax::{self, PatternError, PatternErrorKind};
use crate::tuning::Tuning;

/// A compiled pattern.
#[derive(Debug)]
pub(crate) struct Program {
    pattern: Box<[u8]>,
    pub(super) ir: Ir,
    pub(super) limits: Limits,
    pub(super) engine: Engine,
    pub(super) tuning: Tuning,
    /// Whether the one search that may do without the engines has been made.
    pub(super) is_warm: AtomicBool,
    plan: OnceLock<Plan>,
    engines: OnceLock<Box<Engines>>,
    pool: OnceLock<Box<CachePool>>,
}

type CachePool = Pool<Cache, fn() -> Cache>;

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
        size_of::<Program>()
            + self.pattern.len()
            + self.ir.memory_usage()
            + self.engines.get().map_or(0, |engines| engines.memory_usage())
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
        if self.engines().is_linear && !limits.meter_linear {
            budget.set_most_steps(u64::MAX);
        } else {
            budget.obey(&self.ir.settings.limits);
        }
        budget.watch(options.deadline, options.cancel);
        budget
    }

    #[inline]
    pub(super) fn plan(&self) -> &Plan {
        self.plan.get_or_init(|| Plan::new(&self.ir, &self.limits, self.tuning))
    }

    #[inline]
    pub(super) fn engines(&self) -> &Engines {
        self.engines.get_or_init(|| Engines::new(self))
    }

    #[inline]
    pub(super) fn pool(&self) -> &CachePool {
        self.pool.get_or_init(|| Box::new(Pool::new(Cache::default)))
    }
}
