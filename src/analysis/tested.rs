//! The groups that conditions test, where the automata can keep track of them.
//!
//! `(<)?\w+(?(1)>)` depends only on whether its group is set. A copy of the NFA's states for each
//! answer makes that regular, at twice the size for each group.

use smallvec::SmallVec;

use crate::ir::{Condition, GroupId, Ir, Node};

/// The few groups whose being set is part of an NFA's state.
#[derive(Clone, Debug, Default)]
pub(crate) struct TestedGroups(SmallVec<[GroupId; TestedGroups::MOST]>);

/// Some of the [`TestedGroups`], at a bit each.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
pub(crate) struct GroupMask(u8);

impl TestedGroups {
    const MOST: usize = 3;

    /// The groups that `ir` tests, if there are some and they can be tracked. Look-around is run
    /// apart from the path that led to it, and a call unsets groups, so neither may be involved.
    pub(crate) fn of(ir: &Ir) -> Option<TestedGroups> {
        let mut tested = TestedGroups::default();
        for &group in ir.nodes.iter().flat_map(groups_tested_by) {
            if tested.0.contains(&group) {
                continue;
            } else if tested.0.len() == Self::MOST {
                return None;
            }
            tested.0.push(group);
        }
        (!tested.0.is_empty() && !tested.is_entangled(ir)).then_some(tested)
    }

    /// Whether `ir` has a call, or a look-around that sets or tests one of the groups.
    fn is_entangled(&self, ir: &Ir) -> bool {
        let mut involved: Vec<bool> = Vec::with_capacity(ir.nodes.len());
        ir.nodes.iter().any(|node| {
            let mut is_involved = match node {
                Node::Capture { group, .. } => self.0.contains(group),
                _ => !groups_tested_by(node).is_empty(),
            };
            node.for_each_child(|child| is_involved |= involved[child.index()]);
            involved.push(is_involved);
            matches!(node, Node::Call(_) | Node::Unset(_))
                || (is_involved && matches!(node, Node::Look(_)))
        })
    }

    /// How many copies of each state it can take to track them.
    pub(crate) fn copies(&self) -> u32 {
        1 << self.0.len()
    }

    /// Those of `groups` that are tracked, if any.
    pub(crate) fn mask(&self, groups: &[GroupId]) -> Option<GroupMask> {
        let bits = (0..).zip(&self.0).filter(|(_, group)| groups.contains(group));
        bits.map(|(bit, _)| GroupMask(1 << bit)).reduce(GroupMask::with)
    }
}

impl GroupMask {
    pub(crate) fn with(self, other: GroupMask) -> GroupMask {
        GroupMask(self.0 | other.0)
    }

    pub(crate) fn meets(self, other: GroupMask) -> bool {
        self.0 & other.0 != 0
    }
}

fn groups_tested_by(node: &Node) -> &[GroupId] {
    match node {
        Node::Conditional(conditional) => match &conditional.condition {
            Condition::GroupSet(groups) => groups,
            _ => &[],
        },
        _ => &[],
    }
}
