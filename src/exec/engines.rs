//! The engines of a pattern, each built by the first search that needs it, and their scratch space.

use std::sync::OnceLock;

use super::automaton::{self, Automaton};
use super::bounded::{self, Backtracker};
use super::{Engine, Program};
use crate::batch::Batch;
use crate::ir::facts::Analysis;
use crate::ir::tested::TestedGroups;
use crate::limits::Guarantee;
use crate::plan::{Anchoring, Plan, rewrite};
use crate::prefilter::Prefilter;
use crate::tuning::Optimisation;

/// What the searches of a [`Program`] run on.
#[derive(Debug)]
pub(super) struct Engines {
    pub(super) plan: Plan,
    /// The automata run the pattern, unless a search asks for what only the backtracker has.
    pub(super) runs_on_automata: bool,
    /// They do, and the guarantee is linear.
    pub(super) is_linear: bool,
    pub(super) prefilter: Option<Prefilter>,
    /// The prefilter can stand in for the engines.
    pub(super) is_exact: bool,
    automaton: OnceLock<Automaton>,
    backtracker: OnceLock<Box<Backtracker>>,
}

/// The scratch space of one thread for one [`Program`].
#[derive(Debug, Default)]
pub(crate) struct Cache {
    pub(super) automaton: automaton::Cache,
    pub(super) bounded: Option<Box<bounded::Cache>>,
    pub(super) batch: Batch,
}

impl Engines {
    pub(super) fn new(program: &Program) -> Box<Engines> {
        let (ir, plan, engine) = (&program.ir, *program.plan(), program.engine);
        let scans =
            engine != Engine::Pike && plan.anchoring == Anchoring::None && !ir.settings.anchored;
        let prefilter = scans.then(|| Prefilter::new(ir, program.tuning)).flatten();
        let is_linear = plan.guarantee == Guarantee::Linear && engine != Engine::Backtrack;
        Box::new(Engines {
            plan,
            runs_on_automata: is_linear || (plan.tracks_groups && engine == Engine::Auto),
            is_linear,
            is_exact: engine == Engine::Auto && prefilter.as_ref().is_some_and(Prefilter::is_exact),
            prefilter,
            automaton: OnceLock::new(),
            backtracker: OnceLock::new(),
        })
    }

    #[inline]
    pub(super) fn automaton(&self, program: &Program) -> &Automaton {
        self.automaton.get_or_init(|| {
            let rewrites = program.tuning.allows(Optimisation::Rewrite);
            let rewritten = rewrites.then(|| rewrite(&program.ir));
            let ir = rewritten.as_ref().unwrap_or(&program.ir);
            let Program { limits, engine, tuning, .. } = program;
            let tested = self.plan.tracks_groups.then(|| TestedGroups::of(ir)).flatten();
            let analysis = Analysis::tracking(ir, tested.unwrap_or_default());
            Automaton::new(ir, &analysis, ir.root, limits, *engine, *tuning)
        })
    }

    #[inline]
    pub(super) fn backtracker(&self, program: &Program) -> &Backtracker {
        self.backtracker.get_or_init(|| Backtracker::new(program))
    }

    /// The heap bytes of what has been built so far.
    pub(super) fn memory_usage(&self) -> usize {
        size_of::<Engines>()
            + self.prefilter.as_ref().map_or(0, Prefilter::memory_usage)
            + self.automaton.get().map_or(0, Automaton::memory_usage)
            + self.backtracker.get().map_or(0, |backtracker| backtracker.memory_usage())
    }
}

impl Cache {
    pub(crate) fn memory_usage(&self) -> usize {
        self.automaton.memory_usage()
            + self.bounded.as_ref().map_or(0, |cache| cache.memory_usage())
            + self.batch.memory_usage()
    }
}
