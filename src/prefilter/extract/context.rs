//! What assertions tell a path about the bytes around its cursor.

use super::path::{Boundary, Path};
use super::{Extent, Extractor};
use crate::byte_set::ByteSet;
use crate::ir::{Anchor, Look, Node, NodeId, Side};
use crate::prefilter::needle::{Class, Needle};

impl Extractor<'_, '_> {
    /// Requires `class` on one `side` of the cursor of every open path.
    pub(super) fn require(&mut self, paths: &mut Vec<Path>, side: Side, class: Class) {
        let class = self.classes.intern(class);
        let shift = isize::from(side == Side::Behind);
        paths.retain_mut(|p| p.is_closed || p.narrow(p.cursor - shift, class, self.classes));
    }

    pub(super) fn follow_anchor(&mut self, paths: &mut Vec<Path>, anchor: Anchor) {
        // Match options can turn an anchor off, so none is exact.
        self.is_exact = false;
        let settings = &self.ir.settings;
        let mut newline: ByteSet = if settings.newline.has_crlf() {
            (*b"\r\n").into_iter().collect()
        } else {
            ByteSet::EMPTY
        };
        for &c in settings.newline.singles() {
            newline |= if c < 0x80 { ByteSet::single(c as u8) } else { !ByteSet::ASCII };
        }
        let (side, mut bytes) = match anchor {
            Anchor::SubjectStart | Anchor::Circumflex => (Side::Behind, ByteSet::EMPTY),
            Anchor::LineStart | Anchor::LineStartOrAfterFinalNewline => (Side::Behind, newline),
            Anchor::SubjectEnd | Anchor::DollarEndOnly => (Side::Ahead, ByteSet::EMPTY),
            Anchor::SubjectEndOrFinalNewline | Anchor::Dollar | Anchor::LineEnd => {
                (Side::Ahead, newline)
            }
            _ => return,
        };
        if settings.match_invalid_utf {
            bytes |= !ByteSet::ASCII;
        }
        self.require(paths, side, Class::or_outside(bytes));
    }

    pub(super) fn follow_look(&mut self, paths: &mut Vec<Path>, look: &Look) {
        if look.negated {
            return self.follow_negated(paths, look);
        }
        self.fork(paths, 1, |this, paths, _| {
            let cursor = paths[0].cursor;
            this.follow(paths, look.body);
            for path in paths {
                (path.cursor, path.is_closed) = (cursor, false);
            }
        });
    }

    /// Follows one branch of a look-behind. The caller puts the cursors back.
    pub(super) fn follow_behind(&mut self, paths: &mut Vec<Path>, body: NodeId) {
        let extent = if self.has_conditional { Extent::UNKNOWN } else { self.extent(body) };
        let width = isize::try_from(extent.max).unwrap_or(isize::MAX);
        if extent.min == extent.max && paths.iter().all(|p| width <= p.cursor + self.room.length) {
            paths.iter_mut().for_each(|path| path.cursor -= width);
            return self.follow(paths, body);
        }
        self.is_exact = false;
        if extent.min > 0 {
            self.require(paths, Side::Behind, Class::of(extent.last));
        }
    }

    /// A negative assertion says something about a byte only if its body is one character.
    fn follow_negated(&mut self, paths: &mut Vec<Path>, look: &Look) {
        let ir = self.ir;
        let body = match ir[look.body] {
            Node::Behind { body, .. } => body,
            _ => look.body,
        };
        let (barred, is_exact) = match ir[body] {
            Node::Char(c) if c < 0x80 => (ByteSet::single(c as u8), true),
            Node::Set(set) => (self.encoding(set).single, self.encoding(set).max_width <= 1),
            _ => (ByteSet::EMPTY, false),
        };
        self.is_exact &= is_exact;
        if !barred.is_empty() {
            self.require(paths, look.side, Class::or_outside(!barred));
        }
    }

    /// The needle of a path, unless its word boundaries rule it out.
    pub(super) fn finish(&mut self, mut path: Path) -> Option<Needle> {
        for boundary in std::mem::take(&mut path.boundaries) {
            self.settle(&mut path, boundary).then_some(())?;
        }
        path.needle.consumed = if self.is_exact { path.cursor as u16 } else { 0 };
        Some(path.needle)
    }

    /// Where one side of a boundary is surely a word character, or surely not, narrows the other.
    fn settle(&mut self, path: &mut Path, Boundary { offset, word, negated }: Boundary) -> bool {
        let (surely, maybe) = (self.encoding(word).single, self.encoding(word).maybe());
        self.is_exact &= surely == maybe;
        for (known, other) in [(offset, offset - 1), (offset - 1, offset)] {
            let class = self.classes[path.needle.at(known)];
            let is_word = !class.outside && class.bytes.is_subset(surely);
            if is_word || class.bytes.is_subset(!maybe) {
                let wanted =
                    if is_word == negated { Class::of(maybe) } else { Class::or_outside(!surely) };
                return path.narrow(other, self.classes.intern(wanted), self.classes);
            }
        }
        self.is_exact = false;
        true
    }
}
