//! How much text a part of a pattern can consume, and which bytes.
//!
//! This is what lets a needle from the middle of a pattern say where a match can start, with no
//! reverse automaton.

use super::Extractor;
use super::encoding::encode;
use crate::ir::{Node, NodeId};
use crate::prefilter::byte_set::ByteSet;
use crate::prefilter::model;

/// An over-approximation of the text that some nodes consume.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub(crate) struct Extent {
    /// The fewest bytes.
    pub(super) min: usize,
    /// The most bytes; `usize::MAX` if there is no bound.
    pub(super) max: usize,
    pub(super) bytes: ByteSet,
    /// The bytes that it can end with.
    pub(super) last: ByteSet,
}

impl Extent {
    pub(super) const UNKNOWN: Extent =
        Extent { min: 0, max: usize::MAX, bytes: ByteSet::ALL, last: ByteSet::ALL };

    pub(super) fn then(self, next: Extent) -> Extent {
        Extent {
            min: self.min.saturating_add(next.min),
            max: self.max.saturating_add(next.max),
            bytes: self.bytes | next.bytes,
            last: if next.min > 0 { next.last } else { self.last | next.last },
        }
    }

    pub(super) fn or(self, other: Extent) -> Extent {
        Extent {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            bytes: self.bytes | other.bytes,
            last: self.last | other.last,
        }
    }

    /// A guess at how far [`Extent::earliest_start`] goes back.
    pub(super) fn usual_length(&self) -> f32 {
        let stop = model::chance(!self.bytes).min(1.01 - model::chance(self.bytes));
        (self.max as f32).min(1.0 / stop.max(0.001))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.max == 0
    }

    /// The least offset from which this can consume the rest of `text`.
    #[inline]
    pub(crate) fn earliest_start(&self, text: &[u8]) -> usize {
        let floor = text.len().saturating_sub(self.max);
        let barrier = match !self.bytes {
            ByteSet::EMPTY => None,
            LINE_FEED => memchr::memrchr(b'\n', &text[floor..]),
            barriers => text[floor..].iter().rposition(|&byte| barriers.contains(byte)),
        };
        floor + barrier.map_or(0, |at| at + 1)
    }
}

const LINE_FEED: ByteSet = ByteSet::single(b'\n');

impl Extractor<'_> {
    pub(super) fn extent(&mut self, node: NodeId) -> Extent {
        self.descend(|this| this.measure(node)).unwrap_or(Extent::UNKNOWN)
    }

    fn measure(&mut self, node: NodeId) -> Extent {
        let ir = self.ir;
        match &ir[node] {
            Node::Char(c) => {
                let bytes = encode(*c, ir.settings.utf);
                let (width, last) = (bytes.len(), ByteSet::single(bytes[bytes.len() - 1]));
                Extent { min: width, max: width, bytes: bytes.into_iter().collect(), last }
            }
            Node::Set(set) => {
                let set = self.encoding(*set);
                let (min, max) = (set.shortest.len(), set.max_width);
                Extent { min, max, bytes: set.bytes, last: set.last }
            }
            Node::Concat(items) => {
                items.iter().fold(Extent::default(), |all, &item| all.then(self.extent(item)))
            }
            Node::Alternation(branches) => {
                let extents = branches.iter().map(|&branch| self.extent(branch));
                extents.reduce(Extent::or).unwrap_or_default()
            }
            Node::Repeat(repeat) => {
                let body = self.extent(repeat.body);
                let most = repeat.max.map_or(usize::MAX, |max| max as usize);
                let min = body.min.saturating_mul(repeat.min as usize);
                Extent { min, max: body.max.saturating_mul(most), ..body }
            }
            Node::Capture { body, .. } | Node::Atomic(body) | Node::ScriptRun(body) => {
                self.extent(*body)
            }
            Node::Call(group) => self.extent(ir.callee(*group)),
            Node::Conditional(choice) => self.extent(choice.yes).or(self.extent(choice.no)),
            Node::BackRef { .. } | Node::CodeUnit | Node::Behind { .. } | Node::Verb(_) => {
                Extent::UNKNOWN
            }
            Node::Empty
            | Node::Fail
            | Node::Anchor(_)
            | Node::WordBoundary { .. }
            | Node::Look(_)
            | Node::Keep
            | Node::ScanSubstring { .. }
            | Node::Callout(_) => Extent::default(),
        }
    }
}
