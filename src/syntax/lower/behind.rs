//! Look-behind whose length is taken from its nodes, where PCRE2's way of measuring does not apply.

use super::extent::Extent;
use super::{Kind, Lowering};
use crate::ir::{Greed, Node, NodeId, Order, Repeat, Span};
use crate::syntax::dialect::LookBehind;
use crate::syntax::error::Fault;

/// The most characters in a look-behind of Oniguruma's that has a bound.
const MAX_BOUNDED_LENGTH: u64 = 65_535;

impl Lowering<'_> {
    /// Makes a [`Node::Behind`] of each orphan from `first` on. They are the branches of the
    /// look-behind in `span`.
    pub(super) fn measure_branches(&mut self, first: usize, span: Span) -> Result<(), Fault> {
        let mut branches = self.tree.take_orphans(first);
        if self.rules.look_behind == LookBehind::ShortestFirst {
            self.free_last_runs(branches.clone())?;
        }
        let extents: Vec<_> = branches.iter().map(|&branch| self.tree.extent(branch)).collect();
        let whole = extents.iter().copied().reduce(Extent::or).unwrap_or_default();
        let fault = |kind| Err(Fault::new(kind, span, span.range().start));
        let bound = if whole.max == u64::MAX { whole.min } else { whole.max };
        let varies = extents.iter().any(|extent| extent.min != extent.max);
        let order = match self.rules.look_behind {
            LookBehind::OneLength if whole.min != whole.max => {
                return fault(Kind::UnequalLookBehind);
            }
            LookBehind::ShortestFirst if bound > MAX_BOUNDED_LENGTH => {
                return fault(Kind::LookBehindTooLong);
            }
            LookBehind::RightToLeft if whole.shows_its_path() => Order::RightToLeft,
            LookBehind::ShortestFirst if whole.shows_its_path() && varies => Order::ShortestFirst,
            _ if whole.shows_its_path() || !varies => Order::LongestFirst,
            // Nothing can tell, so this is the order that finds a match soonest.
            _ if whole.is_one_way => Order::ShortestFirst,
            _ => Order::RightToLeft,
        };
        // Each length is tried with every branch before the next.
        if order == Order::ShortestFirst && branches.len() > 1 {
            branches = vec![self.tree.add(Node::Alternation(branches.into()), span)];
        }
        for body in branches {
            let extent = self.tree.extent(body);
            let [min, max] = [extent.min, extent.max].map(|n| u32::try_from(n).unwrap_or(u32::MAX));
            self.tree.push_orphan(Node::Behind { min, max, body, order }, self.tree.span(body));
            self.ast.settings.max_look_behind = self.ast.settings.max_look_behind.max(max);
        }
        Ok(())
    }

    /// Oniguruma's look-behind cannot see past its end, so a possessive run that comes last in one
    /// of the `nodes` stops there, as a greedy one would.
    fn free_last_runs(&mut self, mut nodes: Vec<NodeId>) -> Result<(), Fault> {
        while let Some(id) = nodes.pop() {
            self.allowance.work(4)?;
            match *self.tree.node(id) {
                Node::Concat(ref items) => nodes.extend(items.last()),
                Node::Alternation(ref branches) => nodes.extend(branches),
                Node::Capture { body, .. } => nodes.push(body),
                Node::Repeat(run @ Repeat { greed: Greed::Possessive, .. }) => {
                    let Extent { min, max, .. } = self.tree.extent(run.body);
                    if min == max {
                        self.tree.replace(id, Node::Repeat(Repeat { greed: Greed::Greedy, ..run }));
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }
}
