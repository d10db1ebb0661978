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
const MOST_PARTS: usize = 8;

/// The automata for the assertions of a pattern, once they are asked for.
#[derive(Debug, Default)]
pub(super) struct Parts(OnceLock<Vec<(NodeId, Automaton)>>);

/// The automata's service to one search of the backtracker.
pub(super) struct Delegate<'a, 'h> {
    pub(super) program: &'a Program,
    pub(super) parts: &'a Parts,
    pub(super) caches: &'a mut Vec<automaton::Cache>,
    pub(super) subject: &'a Subject<'h>,
}

impl Parts {
    fn get(&self, program: &Program) -> &[(NodeId, Automaton)] {
        self.0.get_or_init(|| {
            let (ir, limits) = (&program.ir, program.limits);
            let limits = limits
                .compiled_size(limits.compiled_size / MOST_PARTS)
                .compile_work(limits.compile_work / MOST_PARTS as u64)
                .cache_size(limits.cache_size / MOST_PARTS);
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
                .take(MOST_PARTS)
                .map(|(id, _)| (id, automaton(id)))
                .collect()
        })
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.0.get().into_iter().flatten().map(|(_, automaton)| automaton.memory_usage()).sum()
    }
}

impl<'h> Regular<'h> for Delegate<'_, 'h> {
    fn covers(&mut self, node: NodeId) -> bool {
        self.parts.get(self.program).iter().any(|part| part.0 == node)
    }

    fn match_end(
        &mut self,
        node: NodeId,
        at: usize,
        budget: &mut Budget<'h>,
    ) -> Result<Option<usize>, Limit> {
        let parts = self.parts.get(self.program);
        self.caches.resize_with(parts.len(), Default::default);
        let part = parts.iter().zip(self.caches.iter_mut()).find(|(part, _)| part.0 == node);
        let ((_, automaton), cache) = part.expect("only covered nodes are asked for");
        let query = Query { start: at, last_start: at, ..Query::default() };
        budget.charge(4)?;
        let holds = automaton
            .run(cache, (self.subject, self.subject.floor), &query, None, budget)
            .is_match()?;
        Ok(holds.then_some(at))
    }
}
