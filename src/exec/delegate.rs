//! Answers the backtracker's regular look-around on the automata.
//!
//! A guard's answers are shared between all positions, so `(?=.*x)` costs constant time on average
//! and none of the backtracker's stack. Atomic groups are not taken: the automata would find each
//! end afresh, whereas the backtracker's memo remembers them.

use std::sync::OnceLock;

use super::automaton::{self, Automaton};
use super::{Engine, Program};
use crate::backtrack::Regular;
use crate::ir::facts::Analysis;
use crate::ir::{Node, NodeId};
use crate::limits::{Budget, Limit};
use crate::plan::fits_automata;
use crate::subject::{Query, Subject};

/// The most assertions that get automata. They share the limits on size and cache equally.
const MOST_LOOKS: usize = 8;

/// The automata for the assertions of a pattern, once they are asked for.
#[derive(Debug, Default)]
pub(super) struct Looks(OnceLock<Vec<(NodeId, Automaton)>>);

/// The automata's service to one search of the backtracker.
pub(super) struct Delegate<'a, 'h> {
    pub(super) program: &'a Program,
    pub(super) looks: &'a Looks,
    pub(super) caches: &'a mut Vec<automaton::Cache>,
    pub(super) subject: &'a Subject<'h>,
}

impl Looks {
    fn get(&self, program: &Program) -> &[(NodeId, Automaton)] {
        self.0.get_or_init(|| {
            let (ir, limits) = (&program.ir, program.limits);
            let limits = limits
                .compiled_size(limits.compiled_size / MOST_LOOKS)
                .compile_work(limits.compile_work / MOST_LOOKS as u64)
                .cache_size(limits.cache_size / MOST_LOOKS);
            let analysis = Analysis::new(ir);
            let is_worthwhile = |&(id, node): &(NodeId, &Node)| {
                let facts = &analysis[id];
                matches!(node, Node::Look(look) if analysis[look.body].max_len == u32::MAX)
                    && fits_automata(facts, &limits)
                    && !facts.has_captures()
                    && id != ir.root
            };
            let automaton =
                |id| Automaton::new(ir, &analysis, id, &limits, Engine::Auto, program.tuning);
            // Outer assertions have the higher ids, and cover those inside them.
            ir.iter()
                .rev()
                .filter(is_worthwhile)
                .take(MOST_LOOKS)
                .map(|(id, _)| (id, automaton(id)))
                .collect()
        })
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.0.get().into_iter().flatten().map(|(_, automaton)| automaton.memory_usage()).sum()
    }
}

impl<'h> Regular<'h> for Delegate<'_, 'h> {
    fn holds(
        &mut self,
        look: NodeId,
        at: usize,
        budget: &mut Budget<'h>,
    ) -> Result<Option<bool>, Limit> {
        let looks = self.looks.get(self.program);
        let Some(index) = looks.iter().position(|&(node, _)| node == look) else { return Ok(None) };
        self.caches.resize_with(looks.len(), Default::default);
        let (automaton, cache) = (&looks[index].1, &mut self.caches[index]);
        let query = Query { start: at, last_start: at, ..Query::default() };
        budget.charge(4)?;
        automaton
            .run(cache, self.subject, self.subject.floor, &query, None, budget)
            .is_match()
            .map(Some)
    }
}
