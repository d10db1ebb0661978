//! How many groups take part in a match, where the pattern alone settles that.

use crate::ir::{Condition, Ir, Node, NodeId, Verb};

/// Bounds on the groups that a match of one node sets.
#[derive(Clone, Copy, Debug, Default)]
struct Count {
    fewest: u32,
    most: u32,
    /// The groups on all of its paths together, which a repeat can collect one after another.
    total: u32,
}

impl Count {
    const ONE: Count = Count { fewest: 1, most: 1, total: 1 };

    fn then(self, next: Count) -> Count {
        Count {
            fewest: self.fewest + next.fewest,
            most: self.most + next.most,
            total: self.total + next.total,
        }
    }

    fn or(self, other: Count) -> Count {
        Count {
            fewest: self.fewest.min(other.fewest),
            most: self.most.max(other.most),
            total: self.total + other.total,
        }
    }

    fn optional(self) -> Count {
        self.or(Count::default())
    }
}

/// The groups that each node sets.
#[derive(Debug)]
pub(crate) struct Participation(Vec<Count>);

impl Participation {
    pub(crate) fn of(ir: &Ir) -> Participation {
        let mut counts: Vec<Count> = Vec::with_capacity(ir.nodes.len());
        for node in &ir.nodes {
            counts.push(count(ir, node, |child| counts[child.index()]));
        }
        Participation(counts)
    }

    /// The number of groups that every match sets, with group 0, if it is known to be the same.
    pub(crate) fn groups_in_every_match(&self, ir: &Ir) -> Option<usize> {
        let Count { fewest, most, .. } = self.0[ir.root.index()];
        let may_end_early = ir.nodes.contains(&Node::Verb(Verb::Accept));
        let fewest = if may_end_early { 0 } else { fewest };
        (fewest == most && !ir.settings.calls_capture).then_some(1 + most as usize)
    }

    /// Whether each match of `node` sets every group in it.
    pub(crate) fn sets_all_groups(&self, node: NodeId) -> bool {
        self.0[node.index()].fewest == self.0[node.index()].total
    }
}

fn count(ir: &Ir, node: &Node, of: impl Fn(NodeId) -> Count) -> Count {
    match *node {
        Node::Concat(ref items) => {
            items.iter().copied().map(of).fold(Count::default(), Count::then)
        }
        Node::Alternation(ref branches) => {
            branches.iter().copied().map(of).reduce(Count::or).unwrap_or_default()
        }
        Node::Repeat(repeat) => {
            let body = if repeat.min == 0 { of(repeat.body).optional() } else { of(repeat.body) };
            match repeat.max {
                Some(0) => Count::default(),
                Some(1) => body,
                _ => Count { most: body.total, ..body },
            }
        }
        Node::Capture { body, .. } => Count::ONE.then(of(body)),
        Node::Look(look) if !look.negated => of(look.body),
        Node::Atomic(body)
        | Node::ScriptRun(body)
        | Node::Behind { body, .. }
        | Node::ScanSubstring { body, .. } => of(body),
        Node::Conditional(ref group) => {
            let (yes, no) = (of(group.yes), of(group.no));
            match group.condition {
                Condition::Always => yes,
                Condition::Never => no,
                // As a condition, even a negative assertion keeps what it captures.
                Condition::Assertion { look, .. } if let Node::Look(look) = ir[look] => {
                    of(look.body).optional().then(yes.or(no))
                }
                _ => yes.or(no),
            }
        }
        // Calls and negative assertions undo their captures, and the rest have none.
        _ => Count::default(),
    }
}
