//! A run that a back reference follows ends only before the first byte of the text referred to.
//!
//! That is how people search for repeated text, as in `(.+?)\1` and `(.{20,}).*\1`. The FOLLOW set
//! of such a run has every byte, but once the group has begun only one of them will do.

use super::Compiler;
use crate::analysis::Traits;
use crate::backtrack::inst::{Follow, Reg};
use crate::ir::{GroupId, Node, NodeId};

/// The most groups around such a run that are seen through.
const MOST_GROUPS: usize = 4;

/// A run that is about to be compiled, and the reference after it.
#[derive(Clone, Copy)]
pub(super) struct Echo {
    run: NodeId,
    group: GroupId,
    is_nullable: bool,
    follow: Follow,
}

impl Compiler<'_> {
    /// Notes whether `item` ends in a run, and `next` begins with a reference.
    pub(super) fn expect_echo(&mut self, item: NodeId, next: NodeId) {
        if self.looks_ahead
            && self.code.traits & (Traits::REFERENCE | Traits::CALL) == Traits::REFERENCE
        {
            self.echo =
                self.find_echo(item, next).filter(|_| self.origins.is_empty()).or(self.echo);
        }
    }

    fn find_echo(&self, item: NodeId, next: NodeId) -> Option<Echo> {
        let reference = match self.ir[next] {
            Node::Repeat(repeat) if repeat.min > 0 => repeat.body,
            _ => next,
        };
        let (group, is_nullable) =
            (self.plain_reference(reference)?, self.analysis[reference].is_nullable());
        let last_inside = |&node: &NodeId| match &self.ir[node] {
            Node::Capture { body, .. } => Some(*body),
            Node::Concat(items) => items.last().copied(),
            _ => None,
        };
        let run = std::iter::successors(Some(item), last_inside).take(2 * MOST_GROUPS).last()?;
        matches!(self.ir[run], Node::Repeat(_)).then_some(Echo {
            run,
            group,
            is_nullable,
            follow: Follow::FirstOf(group),
        })
    }

    /// The capture `id` of `group` keeps its start in `from` until it is closed.
    pub(super) fn open_echo(&mut self, id: NodeId, group: GroupId, from: Reg) {
        // A node comes after its children, so the capture is around the run and not before it.
        if let Some(echo) = self.echo.as_mut().filter(|echo| echo.group == group && echo.run < id) {
            echo.follow = if echo.is_nullable { Follow::ANYTHING } else { Follow::ByteAt(from) };
        }
    }

    /// What must follow `run`, if that is a reference.
    pub(super) fn echo_of(&self, run: NodeId) -> Option<Follow> {
        self.echo.filter(|echo| echo.run == run).map(|echo| echo.follow)
    }
}
