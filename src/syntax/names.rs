//! The names of groups, and the rules on sharing them.

use std::borrow::Cow;
use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::PatternErrorKind as Kind;
use crate::ir::GroupId;
use crate::unicode::name_as_text;

const MAX_NAMES: usize = 10_000;

/// The names defined so far.
#[derive(Default)]
pub(super) struct Names<'p> {
    groups: BTreeMap<Cow<'p, [u8]>, SmallVec<[GroupId; 2]>>,
    /// The name of each group, by its number; empty if it has none.
    by_group: Vec<Cow<'p, [u8]>>,
    count: usize,
}

impl<'p> Names<'p> {
    /// Gives `group` its `name`. After a branch reset the group may have a name already.
    pub fn define(
        &mut self,
        name: Cow<'p, [u8]>,
        group: GroupId,
        may_share: bool,
    ) -> Result<(), Kind> {
        if self.count >= MAX_NAMES {
            return Err(Kind::TooManyNames);
        }
        if self.by_group.len() <= group.index() {
            self.by_group.resize(group.index() + 1, Cow::default());
        }
        let groups = self.groups.entry(name.clone()).or_default();
        if !may_share && groups.first().is_some_and(|&first| first != group) {
            return Err(Kind::DuplicateName);
        }
        match std::mem::replace(&mut self.by_group[group.index()], name.clone()) {
            earlier if earlier.is_empty() => {
                groups.push(group);
                self.count += 1;
                Ok(())
            }
            earlier if earlier == name => Ok(()),
            _ => Err(Kind::ConflictingNames),
        }
    }

    /// The groups called `name`, in the order of the pattern.
    pub fn groups(&self, name: &[u8]) -> Option<&[GroupId]> {
        self.groups.get(name).map(|groups| &groups[..])
    }

    /// The name of `group`, which has one.
    pub fn name_of(&self, group: GroupId) -> &Cow<'p, [u8]> {
        &self.by_group[group.index()]
    }

    /// Every name with its group, sorted by name.
    pub fn to_sorted(&self) -> Vec<(Box<str>, GroupId)> {
        let mut sorted: Vec<(Box<str>, _)> = Vec::with_capacity(self.count);
        for (name, groups) in &self.groups {
            sorted.extend(groups.iter().map(|&group| (name_as_text(name).into(), group)));
        }
        // Reading a name as Latin-1 can move it.
        sorted.sort_by(|a, b| a.0.cmp(&b.0));
        sorted
    }
}
