//! The capture groups of a pattern: how many, their names, and where they stand.

use super::{GroupId, NodeId};

/// The capture groups of a pattern.
#[derive(Clone, Debug, Default)]
pub struct Groups {
    /// For each number, from 0, the node that a call to it runs.
    pub nodes: Vec<NodeId>,
    /// Every name with its group, sorted by name. Duplicates are in the order of the pattern.
    pub names: Vec<(Box<str>, GroupId)>,
}

impl Groups {
    /// The number of groups, with group 0.
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// The groups called `name`.
    pub fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = GroupId> + 'a {
        let first = self.names.partition_point(|(other, _)| **other < *name);
        self.names[first..].iter().take_while(move |(other, _)| **other == *name).map(|&(_, id)| id)
    }
}
