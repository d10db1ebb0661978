//! The engines that a strategy names, each built by the first search that needs it.
//!
//! Threads that race may each build one, and all but the first throw theirs away. So none waits for
//! another past its own deadline.

use once_cell::race::OnceBox;

use super::automaton::Automaton;
use crate::analysis::Analysis;
use crate::backtrack::{self, Code, PieceId, Purpose, Recipe};
use crate::ir::Ir;
use crate::limits::{Budget, Limit, Watch};
use crate::plan::{AutomatonPlan, Entry, Plan, Strategy};

/// Guesses at what building takes, by which a set decides whether it has the room.
const BYTES_PER_NODE: usize = 64;
const BYTES_PER_STATE: usize = 32;

/// A pattern, and what was decided about it when it was compiled.
#[derive(Debug)]
pub(crate) struct Source {
    pub(super) ir: Ir,
    pub(super) analysis: Analysis,
    pub(super) plan: Plan,
}

/// The account of what calls build. The plan holds each pattern to its own limits, and a set uses
/// this to hold all its rules to one total.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Building {
    /// Nothing is built that is likely to take more bytes than this.
    pub(crate) room: usize,
    /// What has been built has cost this much.
    pub(crate) steps: u64,
    pub(crate) bytes: usize,
}

impl Default for Building {
    fn default() -> Building {
        Building { room: usize::MAX, steps: 0, bytes: 0 }
    }
}

/// The means to build something for one call.
pub(super) struct Builder<'a, 'h> {
    pub(super) source: &'a Source,
    pub(super) account: &'a mut Building,
    pub(super) watch: Watch<'h>,
}

/// What was asked for, unless there is no room for it.
pub(super) type Built<'a, T> = Result<Option<&'a T>, Limit>;

impl Builder<'_, '_> {
    #[inline(always)]
    fn get_or_build<'c, T>(
        &mut self,
        cell: &'c OnceBox<T>,
        estimate: usize,
        build: impl FnOnce(&Source, &mut Budget<'_>) -> Result<T, Limit>,
        size: fn(&T) -> usize,
    ) -> Built<'c, T> {
        match cell.get() {
            Some(built) => Ok(Some(built)),
            None if estimate > self.account.room => Ok(None),
            None => {
                let built = self.build(build)?;
                self.account.bytes += size(&built);
                self.account.room = self.account.room.saturating_sub(size(&built));
                Ok(Some(cell.get_or_init(|| built)))
            }
        }
    }

    /// Runs `build` on a budget of its own, which heeds the call's deadline.
    #[inline(never)]
    pub(super) fn build<T>(
        &mut self,
        build: impl FnOnce(&Source, &mut Budget<'_>) -> Result<T, Limit>,
    ) -> Result<Box<T>, Limit> {
        let mut budget = Budget::for_building(self.watch);
        let built = budget.charge(1).and_then(|()| build(self.source, &mut budget));
        self.account.steps += budget.spent();
        built.map(Box::new)
    }

    pub(super) fn engines<'c>(&mut self, cell: &'c OnceBox<Engines>) -> Built<'c, Engines> {
        let estimate = self.source.ir.nodes.len() * BYTES_PER_NODE;
        self.get_or_build(cell, estimate, Engines::new, Engines::memory_usage)
    }

    #[inline(always)]
    pub(super) fn code<'c>(
        &mut self,
        cell: &'c OnceBox<Code>,
        recipe: Recipe<'_>,
    ) -> Built<'c, Code> {
        let estimate = self.source.ir.nodes.len() * BYTES_PER_NODE;
        self.get_or_build(
            cell,
            estimate,
            |source, budget| source.compile(recipe, budget),
            Code::memory_usage,
        )
    }

    #[inline(always)]
    fn automaton<'c>(
        &mut self,
        cell: &'c OnceBox<Automaton>,
        plan: &AutomatonPlan,
    ) -> Built<'c, Automaton> {
        let build = |source: &Source, budget: &mut Budget<'_>| {
            Automaton::new(plan, (&source.ir, &source.analysis), source.plan.tuning, budget)
        };
        self.get_or_build(
            cell,
            plan.states as usize * BYTES_PER_STATE,
            build,
            Automaton::memory_usage,
        )
    }
}

impl Source {
    pub(super) fn compile(
        &self,
        recipe: Recipe<'_>,
        budget: &mut Budget<'_>,
    ) -> Result<Code, Limit> {
        backtrack::compile(&self.ir, &self.analysis, recipe, budget)
    }
}

/// A strategy, and what has been built for it so far.
#[derive(Debug)]
pub(super) struct Engines {
    pub(super) strategy: Strategy,
    pub(super) entry: Entry,
    automaton: OnceBox<Automaton>,
    /// The backtracker's code that forgets, and that which remembers.
    codes: [OnceBox<Code>; 2],
    delegates: Box<[OnceBox<Automaton>]>,
}

impl Engines {
    fn new(
        Source { ir, analysis, plan }: &Source,
        budget: &mut Budget<'_>,
    ) -> Result<Engines, Limit> {
        let strategy = Strategy::new(ir, analysis, plan, budget)?;
        let delegates = strategy.pieces().map_or(0, |pieces| pieces.delegates.len());
        Ok(Engines {
            entry: strategy.entry(ir, plan),
            strategy,
            automaton: OnceBox::new(),
            codes: Default::default(),
            delegates: (0..delegates).map(|_| OnceBox::new()).collect(),
        })
    }

    #[inline(always)]
    pub(super) fn built_automaton(&self) -> Option<&Automaton> {
        self.automaton.get()
    }

    pub(super) fn automaton(&self, builder: &mut Builder<'_, '_>) -> Built<'_, Automaton> {
        let Some(plan) = self.strategy.automaton() else { return Ok(None) };
        builder.automaton(&self.automaton, plan)
    }

    #[inline]
    pub(super) fn code(&self, remembers: bool, builder: &mut Builder<'_, '_>) -> Built<'_, Code> {
        let mut recipe = Recipe::inline(Purpose::Fast, remembers, builder.source.plan.tuning);
        if let Some(pieces) = self.strategy.pieces().filter(|_| remembers) {
            (recipe.delegates, recipe.flat_loops) = (&pieces.delegates, &pieces.flat_loops);
        }
        builder.code(&self.codes[usize::from(remembers)], recipe)
    }

    pub(super) fn delegate_count(&self) -> usize {
        self.delegates.len()
    }

    pub(super) fn delegate(
        &self,
        piece: PieceId,
        builder: &mut Builder<'_, '_>,
    ) -> Built<'_, Automaton> {
        let Some(pieces) = self.strategy.pieces() else { return Ok(None) };
        builder.automaton(&self.delegates[piece.index()], &pieces.automata[piece.index()])
    }

    pub(super) fn memory_usage(&self) -> usize {
        let automata = self.delegates.iter().chain([&self.automaton]).filter_map(OnceBox::get);
        size_of::<Engines>()
            + self.strategy.memory_usage()
            + size_of_val(&*self.delegates)
            + automata.map(Automaton::memory_usage).sum::<usize>()
            + self.codes.iter().filter_map(OnceBox::get).map(Code::memory_usage).sum::<usize>()
    }
}
