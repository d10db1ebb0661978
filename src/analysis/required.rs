//! Bytes that every match needs, from one quick walk down the pattern.
//!
//! The FIRST sets and the prefilter's needles know more, but take longer to find than most patterns
//! ever spend on searching. This is what a pattern can afford from its first search on.

use super::nodes::Analysis;
use super::traits::Traits;
use crate::byte_set::ByteSet;
use crate::ir::{Ir, Look, Node, NodeId, Side};
use crate::limits::{Budget, Limit};
use crate::utf8;

/// Nothing is learned from nodes that lie deeper. It bounds the recursion.
const DEEPEST: u32 = 10;

/// The questions, about one pattern.
#[derive(Clone, Copy)]
pub(crate) struct Required<'a> {
    ir: &'a Ir,
}

impl<'a> Required<'a> {
    /// `None` if something can tell that an attempt was made: a verb, a callout or left recursion.
    pub(crate) fn of(ir: &'a Ir, analysis: &Analysis) -> Option<Required<'a>> {
        let is_seen = analysis.has(ir.root, Traits::OBSERVER | Traits::CODE_UNIT)
            || analysis[ir.root].recursive;
        (!is_seen).then_some(Required { ir })
    }

    /// The bytes at which a match can start, unless it may need none.
    pub(crate) fn first_bytes(self) -> Option<ByteSet> {
        let mut bytes = ByteSet::EMPTY;
        self.add_first(self.ir.root, 0, &mut bytes)
            .then_some(bytes)
            .filter(|&it| it != ByteSet::ALL)
    }

    /// The same for each group, with all bytes for one that may need none.
    pub(crate) fn first_bytes_of_groups(
        self,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<ByteSet>, Limit> {
        let mut groups = vec![ByteSet::EMPTY; self.ir.groups.count()];
        for (id, node) in self.ir.iter() {
            budget.charge(DEEPEST as usize)?;
            if let Node::Capture { group, .. } = node
                && !self.add_first(id, 0, &mut groups[group.index()])
            {
                groups[group.index()] = ByteSet::ALL;
            }
        }
        Ok(groups)
    }

    /// Adds to `bytes` those that `node` can begin with, and says whether it needs one of them. If
    /// they are all bytes then nothing is known, and it may need none.
    fn add_first(self, node: NodeId, depth: u32, bytes: &mut ByteSet) -> bool {
        let mut add = |child| self.add_first(child, depth + 1, bytes);
        let own = match &self.ir[node] {
            Node::Char(_) | Node::Set(_) => self.first_of_char(node),
            _ if depth == DEEPEST => ByteSet::ALL,
            Node::Concat(items) => return items.iter().any(|&item| add(item)),
            Node::Alternation(branches) => {
                return branches.iter().fold(true, |needs, &branch| needs & add(branch));
            }
            Node::Repeat(repeat) => return add(repeat.body) && repeat.min > 0,
            Node::Capture { body, .. } | Node::Atomic(body) => return add(*body),
            &Node::Look(Look { side: Side::Ahead, negated: false, body, .. }) => return add(body),
            Node::Empty
            | Node::Keep
            | Node::Anchor(_)
            | Node::WordBoundary { .. }
            | Node::Look(_) => {
                return false;
            }
            _ => ByteSet::ALL,
        };
        *bytes |= own;
        true
    }

    #[inline]
    fn first_of_char(self, node: NodeId) -> ByteSet {
        let utf = self.ir.settings.utf;
        match self.ir[node] {
            Node::Char(c) => ByteSet::single(if utf { utf8::lead_byte(c) } else { c as u8 }),
            Node::Set(set) if utf => {
                let has_wide = self.ir[set].ranges().last().is_some_and(|&(_, last)| last > 0x7F);
                let leads = if has_wide { ByteSet::LEAD } else { ByteSet::EMPTY };
                ByteSet(self.ir[set].low_bits()) & ByteSet::ASCII | leads
            }
            Node::Set(set) => ByteSet(self.ir[set].low_bits()),
            _ => ByteSet::ALL,
        }
    }

    /// Reports sets that each have a byte at or after the start of every match, until `report` says
    /// that it has enough.
    pub(crate) fn for_each(self, report: &mut impl FnMut(ByteSet) -> bool) {
        self.visit(self.ir.root, 0, report);
    }

    /// Whether `text` lacks one of the first few bytes that every match needs.
    pub(crate) fn rules_out(self, text: &[u8]) -> bool {
        let (mut left, mut is_missing) = (3, false);
        self.for_each(&mut |set| {
            left -= 1;
            is_missing = !text.iter().any(|&byte| set.contains(byte));
            is_missing || left == 0
        });
        is_missing
    }

    fn visit(self, node: NodeId, depth: u32, report: &mut impl FnMut(ByteSet) -> bool) -> bool {
        match &self.ir[node] {
            Node::Char(_) | Node::Set(_) => report(self.first_of_char(node)),
            _ if depth == DEEPEST => false,
            Node::Concat(items) => items.iter().any(|&item| self.visit(item, depth + 1, report)),
            Node::Alternation(_) => {
                let mut bytes = ByteSet::EMPTY;
                self.add_first(node, depth, &mut bytes) && bytes != ByteSet::ALL && report(bytes)
            }
            Node::Repeat(repeat) if repeat.min > 0 => self.visit(repeat.body, depth + 1, report),
            Node::Capture { body, .. }
            | Node::Atomic(body)
            | Node::Look(Look { side: Side::Ahead, negated: false, body, .. }) => {
                self.visit(*body, depth + 1, report)
            }
            _ => false,
        }
    }
}
