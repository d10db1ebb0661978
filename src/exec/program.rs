//! A compiled pattern.
//!
//! Compiling parses and analyses. Everything else comes with the first search that needs it, or
//! with [`Program::prepare`].

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use once_cell::race::OnceBox;

use super::cache::Cache;
use super::engines::{Builder, Building, Engines, Source};
use super::horizon::Horizon;
use super::pool::Pool;
use crate::analysis::{Analysis, Required};
use crate::backtrack::{Code, PieceId};
use crate::config::{Config, Engine};
use crate::error::Error;
use crate::input::MatchOptions;
use crate::ir::Ir;
use crate::limits::{Budget, Guarantee, Limit, Limits, Watch};
use crate::plan::{Description, Plan, Rung, describe, obstacles};
use crate::prefilter::Presence;
use crate::syntax::{self, PatternError, PatternErrorKind};

/// A compiled pattern.
#[derive(Debug)]
pub(crate) struct Program {
    pattern: Box<[u8]>,
    pub(super) source: Source,
    /// The steps that the cold start has taken. Threads may lose each other's, which only
    /// lengthens it a little.
    pub(super) cold_steps: AtomicU32,
    presence: OnceBox<Presence>,
    pub(super) engines: OnceBox<Engines>,
    /// The backtracker's code for partial matches and for other observers, each without and with
    /// the memo.
    pub(super) observed_codes: OnceBox<[[OnceBox<Code>; 2]; 2]>,
    horizon: OnceBox<Horizon>,
    pool: Pool<Cache>,
}

impl Program {
    pub(crate) fn new(pattern: &[u8], config: &Config) -> Result<Program, Error> {
        let Config { ref options, ref limits, engine, tuning, deadline, .. } = *config;
        // The pattern is not at fault if time runs out.
        let blame = |error: PatternError| match error.kind() {
            PatternErrorKind::Limit(Limit::Deadline) => Error::Limit(Limit::Deadline),
            _ => error.into(),
        };
        let ir = syntax::parse_by(pattern, options, limits, deadline).map_err(blame)?;
        let budget = &mut Budget::for_building(Watch { deadline, ..Watch::default() });
        let analysis = Analysis::new(&ir, budget)?;
        let plan = Plan::new(&ir, &analysis, limits, engine, tuning);
        if config.require_linear && plan.guarantee != Guarantee::Linear {
            let (span, reason) = obstacles(&ir, &analysis, limits).swap_remove(0);
            return Err(
                PatternError::new(PatternErrorKind::NotLinear(reason), pattern, span).into()
            );
        } else if matches!(engine, Engine::Dfa | Engine::Pike) && !plan.is_linear {
            return Err(Error::Engine);
        }
        Ok(Program {
            pattern: pattern.into(),
            source: Source { ir, analysis, plan },
            cold_steps: AtomicU32::new(0),
            presence: OnceBox::new(),
            engines: OnceBox::new(),
            observed_codes: OnceBox::new(),
            horizon: OnceBox::new(),
            pool: Pool::default(),
        })
    }

    pub(crate) fn pattern(&self) -> &[u8] {
        &self.pattern
    }

    #[inline]
    pub(crate) fn ir(&self) -> &Ir {
        &self.source.ir
    }

    pub(crate) fn analysis(&self) -> &Analysis {
        &self.source.analysis
    }

    #[inline]
    pub(crate) fn plan(&self) -> &Plan {
        &self.source.plan
    }

    #[inline]
    pub(crate) fn limits(&self) -> &Limits {
        &self.plan().limits
    }

    #[inline]
    pub(crate) fn pool(&self) -> &Pool<Cache> {
        &self.pool
    }

    /// The test of presence, unless this is the first search. Many patterns have no second.
    #[inline(always)]
    pub(super) fn presence(&self) -> Option<&Presence> {
        self.presence.get().or_else(|| self.build_presence())
    }

    #[cold]
    fn build_presence(&self) -> Option<&Presence> {
        let is_first = self.cold_steps.load(Relaxed) == 0 && self.engines.get().is_none();
        (!is_first).then(|| {
            self.presence.get_or_init(|| Presence::new(self.required(), self.plan().tuning))
        })
    }

    pub(super) fn required(&self) -> Option<Required<'_>> {
        Required::of(self.ir(), self.analysis()).filter(|_| self.plan().tests_presence)
    }

    /// The plan in words. That chooses the strategy, but builds no engine.
    pub(crate) fn describe(&self) -> Description {
        let Source { ir, analysis, plan } = &self.source;
        let mut builder = Builder {
            source: &self.source,
            account: &mut Building::default(),
            watch: Watch::default(),
        };
        let budget = &mut Budget::for_building(Watch::default());
        let describe = |engines: &Engines| {
            describe((ir, analysis, self.pattern.len()), plan, &engines.strategy, budget).ok()
        };
        let description = builder.engines(&self.engines).ok().flatten().and_then(describe);
        description.expect("building fails only at a deadline, or in a set")
    }

    pub(super) fn horizon(&self, watch: Watch<'_>) -> Result<&Horizon, Limit> {
        let rule = (self.ir(), self.analysis(), self.plan());
        self.horizon.get_or_try_init(|| Horizon::new([rule].into_iter(), watch))
    }

    /// Builds every engine that a search for whole matches can need, as far as `account` has room.
    pub(crate) fn prepare(&self, account: &mut Building, watch: Watch<'_>) -> Result<(), Limit> {
        let builder = &mut Builder { source: &self.source, account, watch };
        let Some(engines) = builder.engines(&self.engines)? else { return Ok(()) };
        for rung in engines.strategy.ladder() {
            match rung {
                Rung::Literals | Rung::List => {}
                Rung::Dfa(_) | Rung::Pike | Rung::Filter => _ = engines.automaton(builder)?,
                Rung::Backtrack(_) => _ = engines.code(false, builder)?,
                Rung::Memo(_) => _ = engines.code(true, builder)?,
            }
        }
        let mut pieces = (0..engines.delegate_count()).map(PieceId::new);
        pieces.try_for_each(|piece| engines.delegate(piece, builder).map(drop))
    }

    /// The heap bytes of what has been built so far, and of the caches of all threads.
    pub(crate) fn memory_usage(&self) -> usize {
        let observed = self.observed_codes.get().into_iter().flatten().flatten();
        self.pattern.len()
            + self.source.ir.memory_usage()
            + self.source.analysis.memory_usage()
            + self.presence.get().map_or(0, size_of_val)
            + self.engines.get().map_or(0, Engines::memory_usage)
            + observed.filter_map(OnceBox::get).map(Code::memory_usage).sum::<usize>()
            + self.horizon.get().map_or(0, Horizon::memory_usage)
            + self.pool.memory_usage()
    }

    /// The budget of a call on `len` bytes.
    #[inline(always)]
    pub(crate) fn budget<'h>(&self, len: usize, options: &MatchOptions<'h>) -> Budget<'h> {
        let limits = options.limits.unwrap_or(self.limits());
        let mut budget = Budget::new(limits, len);
        if self.plan().is_linear && !limits.meter_linear {
            budget.set_most_steps(u64::MAX);
        } else {
            budget.obey(&self.ir().settings.limits);
        }
        budget.watched(options.watch)
    }
}
