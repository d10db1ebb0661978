//! Look-behind whose length is taken from its nodes, where PCRE2's way of measuring does not apply.

use super::extent::Extent;
use super::{Kind, Lowering};
use crate::ir::{Node, Span};
use crate::syntax::dialect::LookBehind;
use crate::syntax::error::Fault;

/// The most characters in a look-behind of Oniguruma's that has a bound.
const MAX_BOUNDED_LENGTH: u64 = 65_535;

impl Lowering<'_> {
    /// Makes a [`Node::Behind`] of each orphan from `first` on. They are the branches of the
    /// look-behind in `span`.
    pub(super) fn measure_branches(&mut self, first: usize, span: Span) -> Result<(), Fault> {
        let mut branches = self.tree.take_orphans(first);
        let extents: Vec<_> = branches.iter().map(|&branch| self.tree.extent(branch)).collect();
        let whole = extents.iter().copied().reduce(Extent::or).unwrap_or_default();
        let fault = |kind| Err(Fault::new(kind, span, span.range().start));
        match self.rules.look_behind {
            LookBehind::OneLength if whole.min != whole.max => {
                return fault(Kind::UnequalLookBehind);
            }
            LookBehind::ShortestFirst
                if whole.min.max(whole.max.wrapping_add(1).saturating_sub(1))
                    > MAX_BOUNDED_LENGTH =>
            {
                return fault(Kind::LookBehindTooLong);
            }
            // Each length is tried with every branch before the next.
            LookBehind::ShortestFirst
                if whole.shows_its_path()
                    && extents.len() > 1
                    && extents.iter().any(|e| e.min != e.max) =>
            {
                branches = vec![self.tree.add(Node::Alternation(branches.into()), span)];
            }
            _ => {}
        }
        for body in branches {
            let extent = self.tree.extent(body);
            let [min, max] = [extent.min, extent.max].map(|n| u32::try_from(n).unwrap_or(u32::MAX));
            if extent.shows_its_path()
                && match self.rules.look_behind {
                    LookBehind::RightToLeft => true,
                    LookBehind::ShortestFirst => min != max,
                    _ => false,
                }
            {
                return fault(Kind::Unsupported("captures and references in this look-behind"));
            }
            self.tree.push_orphan(Node::Behind { min, max, body }, self.tree.span(body));
            self.ast.settings.max_look_behind = self.ast.settings.max_look_behind.max(max);
        }
        Ok(())
    }
}
