//! Spells out the ways in which a part of a pattern can begin.
//!
//! Each way is a path: a needle under construction, with a cursor. A character narrows the class at
//! the cursor and moves on; look-around narrows classes and puts the cursor back. A path that meets
//! something it cannot follow is closed, and stays as it is. Every match takes one of the paths,
//! and they are kept in the pattern's order of preference.

use smallvec::SmallVec;

use super::Extractor;
use crate::ir::{Condition, Greed, Node, NodeId, Repeat, SetId};
use crate::prefilter::needle::{ClassId, Classes, Needle};
use crate::utf8::encode;

/// The most optional iterations of a repeat that are spelled out.
const MOST_OPTIONAL: u32 = 3;
const MOST_BOUNDARIES: usize = 16;

#[derive(Clone, Debug, Default)]
pub(super) struct Path {
    pub(super) needle: Needle,
    /// Relative to the needle's point.
    pub(super) cursor: isize,
    pub(super) is_closed: bool,
    /// They are settled last, when the classes on both sides are known.
    pub(super) boundaries: SmallVec<[Boundary; 2]>,
}

/// A `\b` or `\B` that a path has passed.
#[derive(Clone, Copy, Debug)]
pub(super) struct Boundary {
    pub(super) offset: isize,
    pub(super) word: SetId,
    pub(super) negated: bool,
}

impl Path {
    /// Requires `class` at `offset` from the point. False if nothing can stand there any more.
    pub(super) fn narrow(&mut self, offset: isize, class: ClassId, classes: &mut Classes) -> bool {
        let needle = &mut self.needle;
        let Some(both) = classes.intersect(needle.at(offset), class) else { return false };
        while offset < needle.offsets().start {
            needle.classes.insert(0, ClassId::ANY);
            needle.behind += 1;
        }
        while offset >= needle.offsets().end {
            needle.classes.push(ClassId::ANY);
        }
        let index = offset - needle.offsets().start;
        needle.classes[index as usize] = both;
        true
    }
}

impl Extractor<'_, '_> {
    /// Takes every open path through `items`, in turn.
    pub(super) fn follow_all(&mut self, paths: &mut Vec<Path>, items: &[NodeId]) {
        for &item in items {
            if paths.iter().all(|path| path.is_closed) {
                break;
            }
            self.follow(paths, item);
        }
    }

    pub(super) fn follow(&mut self, paths: &mut Vec<Path>, node: NodeId) {
        self.burn(paths.len());
        let is_futile = self.room.needs_exact && !self.is_exact;
        if is_futile || self.descend(|this| this.step(paths, node)).is_none() {
            self.close(paths);
        }
    }

    fn step(&mut self, paths: &mut Vec<Path>, node: NodeId) {
        let ir = self.ir;
        match &ir[node] {
            Node::Empty | Node::Unset(_) => {}
            Node::Fail => paths.retain(|path| path.is_closed),
            Node::Char(c) => {
                let bytes = encode(*c, ir.settings.utf);
                bytes.into_iter().for_each(|byte| self.consume(paths, ClassId::byte(byte)));
            }
            Node::Set(set) => self.follow_set(paths, *set),
            Node::Concat(items) => self.follow_all(paths, items),
            Node::Alternation(branches) => self.follow_any(paths, branches),
            Node::Repeat(repeat) => self.follow_repeat(paths, repeat),
            Node::Capture { body, .. } => self.follow(paths, *body),
            Node::Atomic(body) | Node::ScriptRun(body) => {
                self.is_exact = false;
                self.follow(paths, *body);
            }
            Node::Call(group) => {
                self.is_exact = false;
                self.follow(paths, ir.callee(*group));
            }
            Node::Anchor(anchor) => self.follow_anchor(paths, *anchor),
            &Node::WordBoundary { word, negated } => {
                for path in paths.iter_mut().filter(|path| !path.is_closed) {
                    // Each fork copies a path, so it has to stay small.
                    if path.boundaries.len() == MOST_BOUNDARIES {
                        self.close(std::slice::from_mut(path));
                        continue;
                    }
                    path.boundaries.push(Boundary { offset: path.cursor, word, negated });
                }
            }
            Node::Keep => self.is_exact = false,
            Node::Conditional(choice) if choice.condition == Condition::Never => {
                self.follow(paths, choice.no);
            }
            Node::Look(_) | Node::Conditional(_) if self.is_observed => self.close(paths),
            Node::Look(look) => self.follow_look(paths, look),
            Node::Behind { body, .. } => self.follow_behind(paths, *body),
            Node::Conditional(choice) => {
                self.is_exact = false;
                self.follow_any(paths, &[choice.yes, choice.no]);
            }
            Node::CodeUnit
            | Node::BackRef { .. }
            | Node::ScanSubstring { .. }
            | Node::Verb(_)
            | Node::Callout(_) => self.close(paths),
        }
    }

    fn close(&mut self, paths: &mut [Path]) {
        self.is_exact = false;
        paths.iter_mut().for_each(|path| path.is_closed = true);
    }

    fn consume(&mut self, paths: &mut Vec<Path>, class: ClassId) {
        paths.retain_mut(|path| {
            if path.cursor >= self.room.length {
                self.close(std::slice::from_mut(path));
            }
            path.is_closed || {
                path.cursor += 1;
                path.narrow(path.cursor - 1, class, self.classes)
            }
        });
    }

    /// Replaces each open path with the `ways` that `take` makes of it, or closes them all if that
    /// would be too many.
    pub(super) fn fork(
        &mut self,
        paths: &mut Vec<Path>,
        ways: usize,
        mut take: impl FnMut(&mut Self, &mut Vec<Path>, usize),
    ) {
        let (mut forked, mut branch) = (Vec::new(), Vec::new());
        for path in paths.iter() {
            let stays = path.is_closed || ways > 1 && self.is_rare_enough(&path.needle);
            for way in 0..if stays { 1 } else { ways } {
                branch.push(path.clone());
                if stays {
                    self.close(&mut branch);
                } else {
                    take(self, &mut branch, way);
                }
                forked.append(&mut branch);
                if forked.len() > self.room.paths || self.fuel == 0 {
                    self.was_cramped = true;
                    return self.close(paths);
                }
            }
        }
        *paths = forked;
    }

    fn follow_any(&mut self, paths: &mut Vec<Path>, branches: &[NodeId]) {
        self.fork(paths, branches.len(), |this, paths, way| this.follow(paths, branches[way]));
    }

    fn follow_set(&mut self, paths: &mut Vec<Path>, set: SetId) {
        let encoding = self.encoding(set);
        let spellings = [encoding.shortest.clone(), encoding.longer.clone()];
        self.is_exact &= self.encoding(set).is_exact;
        let spell = |this: &mut Self, paths: &mut Vec<Path>, way: usize| {
            spellings[way].iter().for_each(|&class| this.consume(paths, class));
            if way > 0 {
                this.close(paths);
            }
        };
        match &spellings {
            [shortest, _] if shortest.is_empty() => paths.retain(|path| path.is_closed),
            [_, longer] if longer.is_empty() => spell(self, paths, 0),
            _ => self.fork(paths, 2, spell),
        }
    }

    fn follow_repeat(&mut self, paths: &mut Vec<Path>, repeat: &Repeat) {
        self.is_exact &= repeat.greed != Greed::Possessive;
        for done in 0..repeat.min {
            if done as isize > self.room.length || paths.iter().all(|path| path.is_closed) {
                return self.close(paths);
            }
            self.follow(paths, repeat.body);
        }
        let optional = repeat.max.map(|max| max.saturating_sub(repeat.min));
        self.follow_optional(paths, repeat, optional.filter(|&count| count <= MOST_OPTIONAL));
    }

    /// Follows up to `count` more iterations. With no count, a path that takes one ends there.
    fn follow_optional(&mut self, paths: &mut Vec<Path>, repeat: &Repeat, count: Option<u32>) {
        if count == Some(0) {
            return;
        }
        let iterating_way = usize::from(repeat.greed == Greed::Lazy);
        self.fork(paths, 2, |this, paths, way| {
            if way == iterating_way {
                this.follow(paths, repeat.body);
                match count {
                    Some(count) => this.follow_optional(paths, repeat, Some(count - 1)),
                    None => this.close(paths),
                }
            }
        });
    }
}
