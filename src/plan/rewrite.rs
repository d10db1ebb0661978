//! Rewrites that leave the automata less to do, with the same matches in the same order.
//!
//! - Branches that start alike share that start: `abc|abd` is `ab[cd]`. An unanchored search seeds
//!   every branch at every position, so this turns a dictionary's thousands of threads into a few.
//! - Neighbouring branches of one character each become a set.
//! - An atomic group with nothing to choose is dropped, and `(?>x*)` is `x*+`, which needs no
//!   guard.

use crate::ir::{Greed, Ir, Node, NodeId, Repeat, SetId, Span};
use crate::limits::{Budget, Limit};
use crate::unicode::CharSet;

/// How many times a branch may be split off again. It bounds the recursion.
const DEEPEST_FACTORING: u32 = 24;
/// Larger sets are not merged: the work could be quadratic, and the gain is small.
const MOST_MERGED_RANGES: usize = 16;

/// A copy of the regular pattern `ir` that is cheaper to run, unless there is nothing to rewrite.
/// Nodes that it no longer uses remain.
pub(crate) fn rewrite(ir: &Ir, budget: &mut Budget<'_>) -> Result<Option<Ir>, Limit> {
    if !ir.nodes.iter().any(|node| matches!(node, Node::Alternation(_) | Node::Atomic(_))) {
        return Ok(None);
    }
    let mut rewriter = Rewriter(ir.without_nodes(budget)?, budget);
    let mut new_ids: Vec<NodeId> = Vec::with_capacity(ir.nodes.len());
    for (id, node) in ir.iter() {
        let mut node = node.clone();
        node.for_each_child_mut(|child| *child = new_ids[child.index()]);
        new_ids.push(rewriter.node(node, ir.span(id))?);
    }
    let mut rewritten = rewriter.0;
    rewritten.root = new_ids[ir.root.index()];
    rewritten.groups.nodes.iter_mut().for_each(|node| *node = new_ids[node.index()]);
    Ok(Some(rewritten))
}

struct Rewriter<'a, 'b>(Ir, &'a mut Budget<'b>);

impl Rewriter<'_, '_> {
    fn node(&mut self, node: Node, span: Span) -> Result<NodeId, Limit> {
        self.1.charge(4)?;
        Ok(match node {
            Node::Alternation(branches) => {
                let items = |&branch: &NodeId| match &self.0[branch] {
                    Node::Concat(items) => items.to_vec(),
                    _ => vec![branch],
                };
                let branches: Vec<_> = branches.iter().map(items).collect();
                self.alternation(branches.iter().map(Vec::as_slice).collect(), span, 0)?
            }
            Node::Atomic(body) => match &self.0[body] {
                Node::Concat(items) if items.iter().all(|&item| self.is_char(item)) => body,
                Node::Char(_) | Node::Set(_) => body,
                &Node::Repeat(repeat) if repeat.greed != Greed::Lazy => {
                    self.0.add(Node::Repeat(Repeat { greed: Greed::Possessive, ..repeat }), span)
                }
                _ => self.0.add(node, span),
            },
            other => self.0.add(other, span),
        })
    }

    fn alternation(
        &mut self,
        mut branches: Vec<&[NodeId]>,
        span: Span,
        depth: u32,
    ) -> Result<NodeId, Limit> {
        self.1.charge(8 * branches.len())?;
        // Branches that start with different characters never both match, so their order is free.
        let first_char = |branch: &&[NodeId]| match self.0[*branch.first()?] {
            Node::Char(c) => Some(c),
            _ => None,
        };
        for run in branches.chunk_by_mut(|a, b| first_char(a).is_some() && first_char(b).is_some())
        {
            run.sort_by_key(first_char);
        }
        let share = |a: &&[NodeId], b: &&[NodeId]| depth < DEEPEST_FACTORING && self.agree(a, b, 0);
        let groups: Vec<_> = branches.chunk_by(share).collect();
        let factored = groups.into_iter().map(|group| self.factor(group, span, depth));
        let factored = factored.collect::<Result<_, _>>()?;
        Ok(match &self.merge_chars(factored, span)[..] {
            &[only] => only,
            several => self.0.add(Node::Alternation(several.into()), span),
        })
    }

    /// One branch for all of `group`, whose members start alike.
    fn factor(&mut self, group: &[&[NodeId]], span: Span, depth: u32) -> Result<NodeId, Limit> {
        self.1.charge(8 + group[0].len())?;
        let mut items = group[0].to_vec();
        if group.len() > 1 {
            let is_shared =
                |&index: &usize| group.iter().all(|branch| self.agree(group[0], branch, index));
            items.truncate((0..).take_while(is_shared).count());
            let tails = group.iter().map(|branch| &branch[items.len()..]).collect();
            items.push(self.alternation(tails, span, depth + 1)?);
        }
        Ok(match items[..] {
            [] => self.0.add(Node::Empty, span),
            [only] => only,
            _ => self.0.add(Node::Concat(items.into()), span),
        })
    }

    /// Whether `a` and `b` have the same item at `index`, and it can match in one way only.
    fn agree(&self, a: &[NodeId], b: &[NodeId], index: usize) -> bool {
        let (Some(&a), Some(&b)) = (a.get(index), b.get(index)) else { return false };
        (self.is_char(a) || matches!(self.0[a], Node::WordBoundary { .. }))
            && self.0[a] == self.0[b]
    }

    fn merge_chars(&mut self, branches: Vec<NodeId>, span: Span) -> Vec<NodeId> {
        let is_small = |node: &NodeId| match self.0[*node] {
            Node::Set(set) => self.0[set].ranges().len() <= MOST_MERGED_RANGES,
            _ => self.is_char(*node),
        };
        let runs: Vec<_> = branches.chunk_by(|a, b| is_small(a) && is_small(b)).collect();
        runs.into_iter()
            .map(|run| if let [only] = *run { only } else { self.union(run, span) })
            .collect()
    }

    fn union(&mut self, chars: &[NodeId], span: Span) -> NodeId {
        let mut ranges = Vec::new();
        for &node in chars {
            match self.0[node] {
                Node::Char(c) => ranges.push((c, c)),
                Node::Set(set) => ranges.extend(self.0[set].ranges()),
                _ => {}
            }
        }
        self.0.sets.push(CharSet::from_ranges(ranges));
        self.0.add(Node::Set(SetId::new(self.0.sets.len() - 1)), span)
    }

    fn is_char(&self, node: NodeId) -> bool {
        matches!(self.0[node], Node::Char(_) | Node::Set(_))
    }
}
