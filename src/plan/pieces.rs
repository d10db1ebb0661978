//! Routes the regular pieces of a bounded pattern.
//!
//! At first the backtracker runs everything inline, which is quickest. When it moves up to the memo,
//! because its work or its stack has outgrown the subject, these pieces stop taking a frame for each
//! iteration:
//!
//! | piece | what the backtracker needs of it | how it runs |
//! |---|---|---|
//! | look-around of no bounded length | yes or no | on the automata |
//! | an atomic group, a possessive loop, the tail of the pattern | its first end, and its captures | on the automata |
//! | a loop with a small body | each of its ends, in order | inline, with two bits for each position |
//!
//! The automata could list the ends of a loop too, but only on the Pike VM, which is several times
//! slower than running the body again.

use super::automaton::{AutomatonPlan, Source, fits_automata, fits_dfa};
use super::summary::Plan;
use super::thresholds::{MOST_DELEGATES, MOST_RERUN_STATES, SOME_COPIES};
use crate::analysis::{
    Analysis, FirstSets, FollowSets, Participation, Symbols, Traits, View, is_guarded, is_one_char,
};
use crate::backtrack::{Piece, Role};
use crate::ir::{Greed, Ir, Node, NodeId, Repeat};
use crate::limits::{Budget, Limit, Limits};
use crate::tuning::Optimisation;

/// The pieces of one pattern that are routed.
#[derive(Debug, Default)]
pub(crate) struct Pieces {
    /// Those that go to the automata. A `Delegate` instruction names one by its index.
    pub(crate) delegates: Vec<Piece>,
    /// The automaton of each.
    pub(crate) automata: Vec<AutomatonPlan>,
    /// The loops that keep no frames, in the order of their ids.
    pub(crate) flat_loops: Vec<NodeId>,
}

impl Pieces {
    pub(super) fn of(
        ir: &Ir,
        analysis: &Analysis,
        plan: &Plan,
        budget: &mut Budget<'_>,
    ) -> Result<Pieces, Limit> {
        let mut pieces = Pieces::default();
        // `\C` can leave the backtracker inside a character, where the automata cannot start.
        if !analysis.has(ir.root, Traits::LOOP) || analysis.has(ir.root, Traits::CODE_UNIT) {
            return Ok(pieces);
        }
        budget.charge(4 * ir.nodes.len())?;
        if plan.tuning.allows(Optimisation::Delegate) {
            Router::new(ir, analysis, &plan.limits).delegate(&mut pieces);
        }
        // The memo would give a failure the marks of all the iterations.
        if plan.tuning.allows(Optimisation::FlatLoops) && !analysis.has(ir.root, Traits::VERB) {
            pieces.flat_loops = flat_loops(ir, analysis, budget)?;
        }
        Ok(pieces)
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.delegates.capacity() * size_of::<Piece>()
            + self.automata.capacity() * size_of::<AutomatonPlan>()
            + self.automata.iter().map(AutomatonPlan::memory_usage).sum::<usize>()
            + self.flat_loops.capacity() * size_of::<NodeId>()
    }
}

struct Router<'a> {
    ir: &'a Ir,
    analysis: &'a Analysis,
    /// The share of each piece.
    limits: Limits,
    /// For each node, whether it has a loop that leaves frames for each iteration.
    stacks: Vec<bool>,
}

impl<'a> Router<'a> {
    fn new(ir: &'a Ir, analysis: &'a Analysis, limits: &Limits) -> Router<'a> {
        let mut stacks: Vec<bool> = Vec::with_capacity(ir.nodes.len());
        for node in &ir.nodes {
            let mut has_loop = matches!(node, Node::Repeat(repeat)
                if !is_one_char(ir, repeat.body) && repeat.max.is_none_or(|max| max >= SOME_COPIES));
            node.for_each_child(|child| has_loop |= stacks[child.index()]);
            stacks.push(has_loop);
        }
        let limits = limits
            .compiled_size(limits.compiled_size / MOST_DELEGATES)
            .compile_work(limits.compile_work / MOST_DELEGATES as u64)
            .cache_size(limits.cache_size / MOST_DELEGATES);
        Router { ir, analysis, limits, stacks }
    }

    /// Picks the largest pieces, from the root down.
    fn delegate(&self, pieces: &mut Pieces) {
        let ir = self.ir;
        let (head, tail) = self.split_off_tail();
        let mut pending =
            if self.add(tail, Role::Tail, pieces) { head.into() } else { vec![ir.root] };
        while let Some(node) = pending.pop() {
            if !self.role(node).is_some_and(|role| self.add(&[node], role, pieces)) {
                // The assertion of a condition is compiled with it, and cannot be handed over.
                let is_test = |child| matches!(&ir[node], Node::Conditional(it) if child != it.yes && child != it.no);
                ir[node].for_each_child(|child| pending.extend((!is_test(child)).then_some(child)));
            }
        }
        if !pieces.delegates.is_empty() && !fits_dfa(ir, &self.limits) {
            *pieces = Pieces::default();
        }
    }

    /// The pattern's items before its regular tail, and that tail if it is worth an automaton.
    fn split_off_tail(&self) -> (&'a [NodeId], &'a [NodeId]) {
        let ir = self.ir;
        // After a call to the whole pattern, the tail has something after it.
        let is_called =
            ir.nodes.iter().any(|node| matches!(node, Node::Call(group) if group.0 == 0));
        let Node::Concat(items) = &ir[ir.root] else { return (&[], &[]) };
        let regular = items.iter().rev().take_while(|&&item| self.is_plain(item)).count();
        // What comes before its first loop is quicker inline.
        let loops = (items.len() - regular..items.len()).find(|&at| self.stacks[items[at].index()]);
        items.split_at(loops.filter(|&at| at > 0 && !is_called).unwrap_or(items.len()))
    }

    fn is_plain(&self, node: NodeId) -> bool {
        self.analysis[node].regular && !self.analysis[node].has_keep
    }

    /// What the backtracker needs of `node`, if the automata can give it for less.
    fn role(&self, node: NodeId) -> Option<Role> {
        let (facts, stacks) = (&self.analysis[node], self.stacks[node.index()]);
        match &self.ir[node] {
            _ if !self.is_plain(node) || node == self.ir.root => None,
            Node::Look(look) if look.atomic && !facts.has_captures() => {
                (self.analysis[look.body].max_len == u32::MAX).then_some(Role::Assertion)
            }
            Node::Atomic(_) if stacks => Some(Role::Atomic),
            Node::Repeat(repeat) if stacks && is_guarded(self.ir, repeat) => Some(Role::Atomic),
            _ => None,
        }
    }

    /// Delegates `nodes`, if there is room.
    fn add(&self, nodes: &[NodeId], role: Role, pieces: &mut Pieces) -> bool {
        let facts = self.analysis.sequence(self.ir, nodes);
        let fits = fits_automata(&facts, &self.limits) && pieces.delegates.len() < MOST_DELEGATES;
        let (Some(&first), true) = (nodes.first(), fits) else { return false };
        pieces.delegates.push(Piece { first, role, slots: facts.slots() });
        pieces.automata.push(AutomatonPlan {
            source: Source::Piece(nodes.into()),
            states: facts.expanded_size(),
            has_dfa: true,
            cache_size: self.limits.cache_size,
        });
        true
    }
}

/// The loops whose iterations can be told by where they end, and made again cheaply.
fn flat_loops(ir: &Ir, analysis: &Analysis, budget: &mut Budget<'_>) -> Result<Vec<NodeId>, Limit> {
    let is_candidate = |repeat: &Repeat| {
        let body = &analysis[repeat.body];
        repeat.greed != Greed::Possessive
            && (repeat.min <= 1 && repeat.max.is_none())
            && (body.regular && !body.is_nullable() && body.size <= MOST_RERUN_STATES)
            && !is_one_char(ir, repeat.body)
            && !analysis.has(repeat.body, Traits::KEEP | Traits::CALL)
    };
    let mut loops: Vec<(NodeId, NodeId)> = (ir.iter())
        .filter_map(|(id, node)| match node {
            Node::Repeat(repeat) if is_candidate(repeat) => Some((id, repeat.body)),
            _ => None,
        })
        .collect();
    if loops.is_empty() {
        return Ok(Vec::new());
    }
    let Some(firsts) = FirstSets::new(ir, analysis, View::Exact, budget)? else {
        return Ok(Vec::new());
    };
    let (follows, groups) = (FollowSets::new(firsts, budget)?, Participation::of(ir));
    // Only the last iteration may leave a trace, since the others are forgotten.
    loops.retain(|&(_, body)| groups.sets_all_groups(body) && has_few_ways(ir, &follows, body));
    Ok(loops.into_iter().map(|(id, _)| id).collect())
}

/// Whether the ways in which `body` can match do not grow with the text. It runs without the memo.
fn has_few_ways(ir: &Ir, follows: &FollowSets<'_>, body: NodeId) -> bool {
    let mut pending = vec![body];
    while let Some(node) = pending.pop() {
        match &ir[node] {
            Node::Repeat(repeat) if repeat.max.is_none() => {
                let keeps_all = repeat.greed == Greed::Possessive
                    || !follows.can_give_back(node, repeat, Symbols::ALL);
                if !is_one_char(ir, repeat.body) || !keeps_all {
                    return false;
                }
            }
            other => other.for_each_child(|child| pending.push(child)),
        }
    }
    true
}
