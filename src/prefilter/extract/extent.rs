//! How much text a part of a pattern can consume, and which bytes.
//!
//! This is what lets a needle from the middle of a pattern say where a match can start, with no
//! reverse automaton.

use super::Extractor;
use crate::byte_set::ByteSet;
use crate::ir::{Node, NodeId};
use crate::limits::{Budget, Limit};
use crate::prefilter::model;
use crate::utf8::encode;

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
    /// The bytes of its unbounded repeats, and the most bytes that it has besides those.
    looped: ByteSet,
    most_unlooped: usize,
}

impl Extent {
    pub(super) const UNKNOWN: Extent = Extent {
        min: 0,
        max: usize::MAX,
        bytes: ByteSet::ALL,
        last: ByteSet::ALL,
        looped: ByteSet::ALL,
        most_unlooped: 0,
    };

    fn of_character(min: usize, max: usize, bytes: ByteSet, last: ByteSet) -> Extent {
        Extent { min, max, bytes, last, looped: ByteSet::EMPTY, most_unlooped: max }
    }

    fn repeated(self, least: u32, most: Option<u32>) -> Extent {
        let times = |count: usize| count.saturating_mul(most.map_or(usize::MAX, |n| n as usize));
        let (looped, most_unlooped) = match most {
            Some(_) => (self.looped, times(self.most_unlooped)),
            None => (self.bytes, 0),
        };
        let min = self.min.saturating_mul(least as usize);
        Extent { min, max: times(self.max), looped, most_unlooped, ..self }
    }

    pub(super) fn then(self, next: Extent) -> Extent {
        Extent {
            min: self.min.saturating_add(next.min),
            max: self.max.saturating_add(next.max),
            bytes: self.bytes | next.bytes,
            last: if next.min > 0 { next.last } else { self.last | next.last },
            looped: self.looped | next.looped,
            most_unlooped: self.most_unlooped.saturating_add(next.most_unlooped),
        }
    }

    pub(super) fn or(self, other: Extent) -> Extent {
        Extent {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            bytes: self.bytes | other.bytes,
            last: self.last | other.last,
            looped: self.looped | other.looped,
            most_unlooped: self.most_unlooped.max(other.most_unlooped),
        }
    }

    /// A guess at how far [`Extent::earliest_start`] goes back.
    pub(crate) fn usual_length(&self) -> f32 {
        let run = |bytes: ByteSet| {
            1.0 / model::chance(!bytes).min(1.01 - model::chance(bytes)).max(0.001)
        };
        let counted = (self.most_unlooped as f32 + 1.0) * run(self.looped);
        (self.max as f32).min(run(self.bytes)).min(counted)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.max == 0
    }

    /// The least offset from which this can consume the rest of `text`.
    #[inline]
    pub(crate) fn earliest_start(
        &self,
        text: &[u8],
        budget: &mut Budget<'_>,
    ) -> Result<usize, Limit> {
        let (floor, barriers) = (text.len().saturating_sub(self.max), !self.bytes);
        let counts = self.looped != self.bytes && !self.looped.is_empty();
        if barriers.is_empty() && !counts {
            return Ok(floor);
        }
        let mut unlooped = 0;
        let barrier = budget.walk_back(floor..text.len(), BYTES_PER_STEP, |stretch| {
            let (from, text) = (stretch.start, &text[stretch]);
            let found = match barriers {
                _ if counts => text.iter().rposition(|&byte| {
                    unlooped += usize::from(!self.looped.contains(byte));
                    unlooped > self.most_unlooped || barriers.contains(byte)
                }),
                LINE_FEED => memchr::memrchr(b'\n', text),
                _ => text.iter().rposition(|&byte| barriers.contains(byte)),
            };
            found.map(|offset| from + offset)
        })?;
        Ok(barrier.map_or(floor, |at| at + 1))
    }
}

/// The bytes that are walked back over for one step.
const BYTES_PER_STEP: usize = 4;
const LINE_FEED: ByteSet = ByteSet::single(b'\n');

impl Extractor<'_, '_> {
    pub(super) fn extent(&mut self, node: NodeId) -> Extent {
        self.descend(|this| this.measure(node)).unwrap_or(Extent::UNKNOWN)
    }

    fn measure(&mut self, node: NodeId) -> Extent {
        let ir = self.ir;
        match &ir[node] {
            Node::Char(c) => {
                let bytes = encode(*c, ir.settings.utf);
                let (width, last) = (bytes.len(), ByteSet::single(bytes[bytes.len() - 1]));
                Extent::of_character(width, width, bytes.into_iter().collect(), last)
            }
            Node::Set(set) => {
                let set = self.encoding(*set);
                Extent::of_character(set.shortest.len(), set.max_width, set.bytes, set.last)
            }
            Node::Concat(items) => {
                items.iter().fold(Extent::default(), |all, &item| all.then(self.extent(item)))
            }
            Node::Alternation(branches) => {
                let extents = branches.iter().map(|&branch| self.extent(branch));
                extents.reduce(Extent::or).unwrap_or_default()
            }
            Node::Repeat(repeat) => self.extent(repeat.body).repeated(repeat.min, repeat.max),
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
            | Node::Unset(_)
            | Node::ScanSubstring { .. }
            | Node::Callout(_) => Extent::default(),
        }
    }
}
