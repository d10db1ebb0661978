//! What must hold at the two ends of a literal, such as `\b`, `^` or `(?!\w)`.

use crate::ir::{Anchor, Ir, Look, Node, NodeId, Side};
use crate::subject::Subject;
use crate::unicode::CharSet;
use crate::utf8;

/// An assertion that looks at no more than one character on each side.
#[derive(Clone, Debug, Eq, PartialEq)]
pub(super) enum Test {
    Anchor(Anchor),
    WordBoundary { word: CharSet, negated: bool },
    Neighbour { side: Side, set: CharSet, negated: bool },
}

impl Test {
    pub(super) fn of(ir: &Ir, node: NodeId) -> Option<Test> {
        Some(match ir[node] {
            Node::Anchor(Anchor::SearchStart | Anchor::InsideFlag) => return None,
            Node::Anchor(anchor) => Test::Anchor(anchor),
            Node::WordBoundary { word, negated } => {
                Test::WordBoundary { word: ir[word].clone(), negated }
            }
            Node::Look(Look { side, negated, body, .. }) => {
                let body = if let Node::Behind { body, .. } = ir[body] { body } else { body };
                let set = match ir[body] {
                    Node::Char(c) => CharSet::from_ranges([(c, c)]),
                    Node::Set(set) => ir[set].clone(),
                    _ => return None,
                };
                Test::Neighbour { side, set, negated }
            }
            _ => return None,
        })
    }

    #[inline]
    fn holds(&self, subject: &Subject<'_>, at: usize) -> bool {
        let has =
            |side, set: &CharSet| neighbour(subject, at, side).is_some_and(|c| set.contains(c));
        match self {
            Test::Anchor(anchor) => subject.holds(*anchor, at),
            Test::WordBoundary { word, negated } => {
                (has(Side::Behind, word) != has(Side::Ahead, word)) != *negated
            }
            Test::Neighbour { side, set, negated } => has(*side, set) != *negated,
        }
    }

    fn memory_usage(&self) -> usize {
        match self {
            Test::Anchor(_) => size_of::<Test>(),
            Test::WordBoundary { word: set, .. } | Test::Neighbour { set, .. } => {
                size_of::<Test>() + set.heap_size()
            }
        }
    }
}

/// The character on one side of `at`. Invalid UTF-8 is none, so a list needs no check beforehand.
#[inline]
fn neighbour(subject: &Subject<'_>, at: usize, side: Side) -> Option<u32> {
    let text = subject.bytes;
    let character = match side {
        Side::Ahead if !subject.utf => return text.get(at).map(|&byte| byte.into()),
        Side::Ahead => utf8::decode(&text[at..]),
        Side::Behind if at <= subject.floor => return None,
        Side::Behind if !subject.utf || text[at - 1] < 0x80 => return Some(text[at - 1].into()),
        Side::Behind => {
            let start = subject.char_start(at - 1);
            utf8::decode(&text[start..]).filter(|c| start + c.len_utf8() == at)
        }
    };
    character.map(u32::from)
}

/// By default a literal matches anywhere.
#[derive(Clone, Debug, Default, Eq, PartialEq)]
pub(crate) struct Frame {
    pub(super) before: Vec<Test>,
    pub(super) after: Vec<Test>,
}

impl Frame {
    /// No character of `set` is next to the literal.
    pub(crate) fn apart_from(set: &CharSet) -> Frame {
        let test = |side| vec![Test::Neighbour { side, set: set.clone(), negated: true }];
        Frame { before: test(Side::Behind), after: test(Side::Ahead) }
    }

    pub(crate) fn between(start: Anchor, end: Anchor) -> Frame {
        Frame { before: vec![Test::Anchor(start)], after: vec![Test::Anchor(end)] }
    }

    /// Whether a literal can begin only where the subject does.
    #[inline]
    pub(super) fn is_anchored(&self) -> bool {
        let at_start =
            |test| matches!(test, &Test::Anchor(Anchor::SubjectStart | Anchor::Circumflex));
        self.before.iter().any(at_start)
    }

    #[inline]
    pub(super) fn opens(&self, subject: &Subject<'_>, at: usize) -> bool {
        self.before.iter().all(|test| test.holds(subject, at))
    }

    #[inline]
    pub(super) fn closes(&self, subject: &Subject<'_>, at: usize) -> bool {
        self.after.iter().all(|test| test.holds(subject, at))
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.before.iter().chain(&self.after).map(Test::memory_usage).sum()
    }
}
