//! Which text an attempt can read, as far as bytes alone tell.
//!
//! An attempt is *open* if it has read up to the end of the text so far, so that more text could
//! change its result. It has then stepped over every byte from its start on, in the match or in
//! look-ahead. Most starts can be ruled out by that, without running the pattern.

use std::ops::RangeInclusive;

use crate::byte_set::ByteSet;
use crate::ir::{Anchor, Condition, Ir, Node, NodeId, Repeat};
use crate::limits::{Budget, Limit};
use crate::unicode::CharSet;
use crate::utf8::encode;

/// The bytes at the start of an attempt that are told apart by their offsets.
pub(crate) const PREFIX: usize = 8;
/// Whatever is nested deeper is taken to read anything.
const MOST_DEPTH: u32 = 40;
const STEPS_PER_NODE: usize = 16;

/// An over-approximation of what an attempt can step over.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Opening {
    /// The bytes at each of the first offsets.
    pub(crate) prefix: [ByteSet; PREFIX],
    /// The bytes at any offset.
    pub(crate) bytes: ByteSet,
    /// How many bytes at most, and how many of those are LF. Both saturate.
    pub(crate) most_bytes: usize,
    pub(crate) most_line_feeds: usize,
}

impl Opening {
    pub(crate) const ANYTHING: Opening = Opening {
        prefix: [ByteSet::ALL; PREFIX],
        bytes: ByteSet::ALL,
        most_bytes: usize::MAX,
        most_line_feeds: usize::MAX,
    };
    const NOTHING: Opening = Opening {
        prefix: [ByteSet::EMPTY; PREFIX],
        bytes: ByteSet::EMPTY,
        most_bytes: 0,
        most_line_feeds: 0,
    };

    /// Whether an attempt can get past any amount of ordinary text.
    pub(crate) fn reads_any_text(&self) -> bool {
        ByteSet::ASCII.is_subset(self.bytes) && self.most_line_feeds == usize::MAX
    }

    pub(crate) fn of(ir: &Ir, budget: &mut Budget<'_>) -> Result<Opening, Limit> {
        Ok(Reader { ir, budget }.read(ir.root, 0)?.opening)
    }
}

/// What a node steps over, and where it leaves the attempt.
#[derive(Clone, Copy)]
struct Reading {
    opening: Opening,
    /// A bit for each number of bytes below [`PREFIX`] that it can consume.
    lengths: u8,
    /// It can step over text that it does not consume.
    looks_ahead: bool,
}

impl Reading {
    const EMPTY: Reading = Reading { opening: Opening::NOTHING, lengths: 1, looks_ahead: false };
    const FAIL: Reading = Reading { lengths: 0, ..Reading::EMPTY };
    const UNKNOWN: Reading = Reading { opening: Opening::ANYTHING, lengths: !0, looks_ahead: true };

    fn byte(bytes: ByteSet) -> Reading {
        let most_line_feeds = usize::from(bytes.contains(b'\n'));
        let mut opening = Opening { bytes, most_bytes: 1, most_line_feeds, ..Opening::NOTHING };
        opening.prefix[0] = bytes;
        Reading { opening, lengths: 1 << 1, looks_ahead: false }
    }

    fn text(bytes: &[u8]) -> Reading {
        bytes.iter().fold(Reading::EMPTY, |all, &b| all.then(&Reading::byte(ByteSet::single(b))))
    }

    fn then(mut self, next: &Reading) -> Reading {
        let (own, more, mut lengths) = (&mut self.opening, &next.opening, 0);
        for length in (0..PREFIX).filter(|length| self.lengths >> length & 1 == 1) {
            own.prefix[length..].iter_mut().zip(more.prefix).for_each(|(own, more)| *own |= more);
            lengths |= next.lengths << length;
        }
        own.bytes |= more.bytes;
        own.most_bytes = own.most_bytes.saturating_add(more.most_bytes);
        own.most_line_feeds = own.most_line_feeds.saturating_add(more.most_line_feeds);
        Reading { lengths, looks_ahead: self.looks_ahead | next.looks_ahead, ..self }
    }

    fn or(mut self, other: &Reading) -> Reading {
        let (own, more) = (&mut self.opening, &other.opening);
        own.prefix.iter_mut().zip(more.prefix).for_each(|(own, more)| *own |= more);
        own.bytes |= more.bytes;
        own.most_bytes = own.most_bytes.max(more.most_bytes);
        own.most_line_feeds = own.most_line_feeds.max(more.most_line_feeds);
        let looks_ahead = self.looks_ahead | other.looks_ahead;
        Reading { lengths: self.lengths | other.lengths, looks_ahead, ..self }
    }

    /// Copies beyond the length of the prefix add nothing to it.
    fn repeated(self, counts: RangeInclusive<usize>) -> Reading {
        let (&min, &max, optional) = (counts.start(), counts.end(), self.or(&Reading::EMPTY));
        let required = std::iter::repeat_n(&self, min.min(PREFIX));
        let copies = required.chain(std::iter::repeat_n(&optional, (max - min).min(PREFIX)));
        let mut all = copies.fold(Reading::EMPTY, Reading::then);
        all.opening.most_bytes = self.opening.most_bytes.saturating_mul(max);
        all.opening.most_line_feeds = self.opening.most_line_feeds.saturating_mul(max);
        all
    }

    fn ahead(self) -> Reading {
        Reading { lengths: 1, looks_ahead: self.opening.most_bytes > 0, ..self }
    }
}

struct Reader<'a, 'b> {
    ir: &'a Ir,
    budget: &'a mut Budget<'b>,
}

impl Reader<'_, '_> {
    fn read(&mut self, node: NodeId, depth: u32) -> Result<Reading, Limit> {
        self.budget.charge(STEPS_PER_NODE)?;
        let ir = self.ir;
        let mut read = |child: NodeId| self.read(child, depth + 1);
        Ok(match ir[node] {
            _ if depth == MOST_DEPTH => Reading::UNKNOWN,
            Node::Char(c) => Reading::text(&encode(c, ir.settings.utf)),
            Node::Set(set) => character(&ir[set], ir.settings.utf),
            Node::Anchor(Anchor::Dollar | Anchor::SubjectEndOrFinalNewline) => newline(ir).ahead(),
            Node::Concat(ref items) => items
                .iter()
                .try_fold(Reading::EMPTY, |all, &it| read(it).map(|it| all.then(&it)))?,
            Node::Alternation(ref items) => {
                items.iter().try_fold(Reading::FAIL, |all, &it| read(it).map(|it| all.or(&it)))?
            }
            Node::Repeat(Repeat { body, min, max, .. }) => {
                read(body)?.repeated(min as usize..=max.map_or(usize::MAX, |max| max as usize))
            }
            Node::Capture { body, .. } | Node::Atomic(body) | Node::ScriptRun(body) => read(body)?,
            Node::Look(look) => read(look.body)?.ahead(),
            // From a start that is too late, its body can run past the position that it is to end at.
            Node::Behind { min, max, body, .. } => match read(body)? {
                body if min == max && !body.looks_ahead => Reading::EMPTY,
                Reading { opening, .. } => Reading {
                    opening: Opening { prefix: [opening.bytes; PREFIX], ..opening },
                    ..Reading::EMPTY
                },
            },
            Node::Conditional(ref group) => {
                let test = match group.condition {
                    Condition::Assertion { look, .. } => read(look)?,
                    _ => Reading::EMPTY,
                };
                test.then(&read(group.yes)?.or(&read(group.no)?))
            }
            Node::BackRef { .. } | Node::Call(_) | Node::CodeUnit | Node::ScanSubstring { .. } => {
                Reading::UNKNOWN
            }
            Node::Empty
            | Node::Fail
            | Node::Anchor(_)
            | Node::WordBoundary { .. }
            | Node::Keep
            | Node::Unset(_)
            | Node::Verb(_)
            | Node::Callout(_) => Reading::EMPTY,
        })
    }
}

fn character(set: &CharSet, utf: bool) -> Reading {
    let low = ByteSet(set.low_bits());
    if !utf || set.ranges().last().is_none_or(|&(_, last)| last < 0x80) {
        return Reading::byte(low);
    }
    let tail = Reading::byte(ByteSet::CONTINUATION).repeated(1..=3);
    Reading::byte(ByteSet::range(0xC2..=0xF4)).then(&tail).or(&Reading::byte(low & ByteSet::ASCII))
}

fn newline(ir: &Ir) -> Reading {
    let settings = &ir.settings;
    let pair = if settings.newline.has_crlf() { Reading::text(b"\r\n") } else { Reading::FAIL };
    let singles = settings.newline.singles().iter();
    singles.fold(pair, |all, &c| all.or(&Reading::text(&encode(c, settings.utf))))
}
