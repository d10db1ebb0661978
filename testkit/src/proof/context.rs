//! What two patterns can tell about the text around a position: which characters, and how many.

use std::collections::HashSet;

use pawl::Newline;
use pawl::internals::ir::{Anchor, Ir, Node, NodeId};

use super::OutOfScope;
use super::automaton::{Automaton, State};

const NEWLINES: [u32; 8] = [0x0A, 0x0D, 0x00, 0x0B, 0x0C, 0x85, 0x2028, 0x2029];

/// Whether the character node `id` matches `c`.
pub(super) fn takes(ir: &Ir, id: NodeId, c: u32) -> bool {
    match ir[id] {
        Node::Char(wanted) => c == wanted,
        Node::Set(set) | Node::WordBoundary { word: set, .. } => ir[set].contains(c),
        _ => false,
    }
}

/// One character from each class that `irs` can tell apart.
pub(super) fn alphabet(irs: [&Ir; 2]) -> Vec<u32> {
    let nodes = || irs.into_iter().flat_map(|ir| ir.iter().map(move |(id, node)| (ir, id, node)));
    let newlines = match irs[0].settings.newline {
        _ if !nodes().any(|(.., node)| matches!(node, Node::Anchor(_))) => &[],
        Newline::Lf => &NEWLINES[..1],
        Newline::Cr | Newline::CrLf | Newline::AnyCrLf => &NEWLINES[..2],
        _ => &NEWLINES[..],
    };
    let chars =
        nodes().filter_map(|(.., node)| if let Node::Char(c) = *node { Some(c) } else { None });
    let ranges =
        irs.into_iter().flat_map(|ir| &ir.sets).flat_map(|set| set.ranges().iter().copied());
    let edges = chars.chain(newlines.iter().copied()).map(|c| (c, c)).chain(ranges);
    // Letters come first, so that counterexamples are readable. A class can also begin after the surrogates.
    let candidates =
        (0x61..0x7B).chain([0, 0xE000]).chain(edges.flat_map(|(first, last)| [first, last + 1]));

    let exists = |&c: &u32| if irs[0].settings.utf { char::from_u32(c).is_some() } else { c < 256 };
    let class = |c| {
        let members: Vec<bool> = nodes().map(|(ir, id, _)| takes(ir, id, c)).collect();
        (members, newlines.contains(&c).then_some(c))
    };
    let mut seen = HashSet::new();
    candidates.filter(exists).filter(|&c| seen.insert(class(c))).collect()
}

/// How many characters on each side of a position can affect the tests made there.
#[derive(Clone, Copy, Default)]
pub(super) struct Reach {
    pub left: usize,
    pub right: usize,
}

impl Reach {
    pub fn of(automata: &[Automaton<'_>]) -> Result<Reach, OutOfScope> {
        let mut reach = Reach { left: 0, right: 1 };
        for automaton in automata {
            for state in &automaton.states {
                if let State::Test(id, _) = *state {
                    reach = reach.max(Reach::of_node(automaton.ir, id)?);
                }
            }
        }
        Ok(reach)
    }

    fn max(self, other: Reach) -> Reach {
        Reach { left: self.left.max(other.left), right: self.right.max(other.right) }
    }

    fn of_node(ir: &Ir, id: NodeId) -> Result<Reach, OutOfScope> {
        let is_single = matches!(ir.settings.newline, Newline::Lf | Newline::Cr | Newline::Nul);
        let newline = if is_single { 1 } else { 2 };
        let mut children = Vec::new();
        ir[id].for_each_child(|child| children.push(Reach::of_node(ir, child)));
        let children = children.into_iter().collect::<Result<Vec<_>, _>>()?;
        let widest = children.iter().copied().fold(Reach::default(), Reach::max);
        let (left, right) = match ir[id] {
            Node::Anchor(Anchor::SubjectStart | Anchor::Circumflex) => (1, 0),
            Node::Anchor(Anchor::LineStart | Anchor::LineStartOrAfterFinalNewline) => (newline, 1),
            Node::Anchor(Anchor::SubjectEnd | Anchor::DollarEndOnly)
            | Node::Char(_)
            | Node::Set(_) => (0, 1),
            Node::Anchor(Anchor::LineEnd) => (0, newline),
            Node::Anchor(Anchor::Dollar | Anchor::SubjectEndOrFinalNewline) => (0, newline + 1),
            Node::WordBoundary { .. } => (1, 1),
            Node::Concat(_) => (widest.left, children.iter().map(|child| child.right).sum()),
            Node::Repeat(repeat) => {
                (widest.left, widest.right * repeat.max.ok_or(OutOfScope)? as usize)
            }
            Node::Behind { min, max, .. } => {
                (widest.left + max as usize, widest.right.saturating_sub(min as usize))
            }
            Node::Empty | Node::Fail | Node::Alternation(_) | Node::Atomic(_) | Node::Look(_) => {
                (widest.left, widest.right)
            }
            // `\G` and `\X` are not local, and the proof has no name for a position that lies behind.
            _ => return Err(OutOfScope),
        };
        Ok(Reach { left, right })
    }
}
