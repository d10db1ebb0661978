//! A regular pattern that matches wherever an irregular one does, and in more places.
//!
//! Where it finds nothing, the backtracker need not look: `^(\w+)*\1!$` is rejected in one pass by
//! `^(\w+)*\w+!$`. Regular parts are kept as they are. Every other part is loosened, and so is each
//! assertion or atomic group around one, since those can turn "more" into "fewer".

use crate::analysis::{Analysis, Traits};
use crate::ir::{Condition, Greed, GroupId, Groups, Ir, Node, NodeId, Repeat, SetId, Span};
use crate::limits::{Budget, Limit};
use crate::unicode::CharSet;

/// A repeat with a larger bound is loosened to an unbounded one, which keeps the automaton small.
const MOST_COPIES: u32 = 32;
/// The most nodes and ranges looked at to find which characters a group can capture.
const MOST_EFFORT: usize = 2_000;

struct Loosener<'a> {
    original: &'a Ir,
    analysis: &'a Analysis,
    loose: Ir,
    /// By original node.
    counterparts: Vec<Counterpart>,
    effort: usize,
}

/// What stands for a node in the approximation.
struct Counterpart {
    node: NodeId,
    /// It matches just what the original does.
    exact: bool,
}

/// Whether `ir` has an approximation. It has none if a match can end at any point.
pub(super) fn can_approximate(ir: &Ir, analysis: &Analysis) -> bool {
    !analysis.has(ir.root, Traits::ACCEPT | Traits::CODE_UNIT)
}

pub(super) fn approximate(
    ir: &Ir,
    analysis: &Analysis,
    budget: &mut Budget<'_>,
) -> Result<Ir, Limit> {
    let loose = Ir { groups: Groups::default(), ..ir.without_nodes(budget)? };
    let mut loosener =
        Loosener { original: ir, analysis, loose, counterparts: Vec::new(), effort: 0 };
    for (_, node) in ir.iter() {
        budget.charge(4)?;
        let counterpart = loosener.loosen(node);
        loosener.counterparts.push(counterpart);
    }
    Ok(Ir { root: loosener.counterparts[ir.root.index()].node, ..loosener.loose })
}

impl Loosener<'_> {
    fn loosen(&mut self, node: &Node) -> Counterpart {
        let mut exact = true;
        node.for_each_child(|child| exact &= self.counterparts[child.index()].exact);
        let mut copy = node.clone();
        copy.for_each_child_mut(|child| *child = self.counterparts[child.index()].node);
        let looser = match copy {
            Node::Capture { body, .. } => return Counterpart { node: body, exact },
            Node::Keep | Node::Unset(_) => {
                return Counterpart { node: self.add(Node::Empty), exact };
            }
            Node::Repeat(repeat) if !exact || repeat.max.unwrap_or(repeat.min) > MOST_COPIES => {
                let max = repeat.max.filter(|&max| max <= MOST_COPIES);
                let min = repeat.min.min(MOST_COPIES);
                Node::Repeat(Repeat { min, max, greed: Greed::Greedy, ..repeat })
            }
            Node::ScriptRun(body) => return Counterpart { node: body, exact: false },
            Node::Atomic(body) if !exact => return Counterpart { node: body, exact: false },
            Node::Look(_) if !exact => Node::Empty,
            Node::Verb(_) | Node::Callout(_) | Node::ScanSubstring { .. } => Node::Empty,
            Node::Conditional(group) => match group.condition {
                Condition::Always => return Counterpart { node: group.yes, exact },
                Condition::Never => return Counterpart { node: group.no, exact },
                _ => Node::Alternation(Box::new([group.yes, group.no])),
            },
            Node::BackRef { groups, caseless: None } if groups.len() == 1 => {
                self.reference(groups[0])
            }
            Node::BackRef { .. } | Node::Call(_) => self.run_of(None, 0),
            other => return Counterpart { node: self.add(other), exact },
        };
        Counterpart { node: self.add(looser), exact: false }
    }

    /// Text that `group` could have captured: its characters, in any order.
    fn reference(&mut self, group: GroupId) -> Node {
        let ir = self.original;
        self.effort += ir.nodes.len() / 16;
        let is_group = |node: &Node| matches!(node, Node::Capture { group: g, .. } if *g == group);
        // Under branch reset, several groups share the number.
        if self.effort > MOST_EFFORT || ir.nodes.iter().filter(|node| is_group(node)).count() != 1 {
            return self.run_of(None, 0);
        }
        let is_filled =
            !self.analysis[ir.callee(group)].is_nullable() && !ir.settings.match_unset_backref;
        let chars = self.chars_of(ir.callee(group));
        self.run_of(chars, u32::from(is_filled))
    }

    /// Every character that `root` can consume, if that is quick to tell.
    fn chars_of(&mut self, root: NodeId) -> Option<CharSet> {
        let (mut stack, mut ranges) = (vec![root], Vec::new());
        while let Some(node) = stack.pop() {
            match &self.original[node] {
                _ if self.effort + ranges.len() > MOST_EFFORT => return None,
                Node::Char(c) => ranges.push((*c, *c)),
                Node::Set(set) => ranges.extend(self.original[*set].ranges()),
                Node::BackRef { .. } | Node::Call(_) => return None,
                other => other.for_each_child(|child| stack.push(child)),
            }
            self.effort += 1;
        }
        Some(CharSet::from_ranges(ranges))
    }

    /// At least `min` of `chars`, or of any characters.
    fn run_of(&mut self, chars: Option<CharSet>, min: u32) -> Node {
        let last = if self.loose.settings.utf { 0x10_FFFF } else { 0xFF };
        self.loose.sets.push(chars.unwrap_or_else(|| CharSet::from_ranges([(0, last)])));
        let body = self.add(Node::Set(SetId::new(self.loose.sets.len() - 1)));
        Node::Repeat(Repeat::new(body, min, None, Greed::Greedy))
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.loose.add(node, Span::default())
    }
}
