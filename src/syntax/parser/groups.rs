//! What all dialects do with groups: opening, closing, numbering and referring to them.

use std::borrow::Cow;

use super::{Flags, Kind, Parser, Result};
use crate::ir::{GroupId, Side, Span};
use crate::limits::Limit;
use crate::syntax::ast::{Assertion, Group, MAX_GROUP, Reference, ReferenceId, Target, Token};
use crate::unicode::CaseRule;

/// A group whose `)` is still to come.
pub(super) struct OpenGroup {
    /// The text that opened it.
    pub span: Span,
    pub group: Group,
    /// The number of the last capture group that had opened when it did.
    pub groups_before: u32,
    /// The flags to go back to.
    flags: Flags,
    /// For a branch reset, the last group before it and the highest in its finished branches.
    pub reset: Option<(u32, u32)>,
    /// Whether it is the assertion of a conditional group, which takes no quantifier.
    pub is_condition: bool,
}

impl<'p, D> Parser<'p, D> {
    fn next_group_number(&mut self) -> Result<GroupId> {
        if self.ast.last_group == MAX_GROUP {
            return Err(self.fault(Kind::TooManyGroups));
        }
        self.ast.last_group += 1;
        Ok(GroupId(self.ast.last_group))
    }

    /// Opens the group of a plain `(`.
    pub(super) fn open_unnamed_group(&mut self) -> Result<()> {
        if self.flags.has(Flags::NO_CAPTURE) {
            return self.open_group(Group::Plain);
        }
        let number = self.next_group_number()?;
        self.open_group(Group::Capture(number))
    }

    pub(super) fn open_named_group(&mut self, name: Cow<'p, [u8]>, may_share: bool) -> Result<()> {
        let number = self.next_group_number()?;
        self.ast.names.define(name, number, may_share).map_err(|kind| self.fault(kind))?;
        self.open_group(Group::Capture(number))
    }

    /// Reads the `=` or `<!` or the like that follows the `(?` of an assertion, if one is next.
    pub(super) fn atomic_assertion_sign(&mut self) -> Option<Assertion> {
        let (side, sign, length) = match *self.rest() {
            [b'<', sign @ (b'=' | b'!'), ..] => (Side::Behind, sign, 2),
            [sign @ (b'=' | b'!'), ..] => (Side::Ahead, sign, 1),
            _ => return None,
        };
        self.at += length;
        Some(Assertion { side, negated: sign == b'!', atomic: true })
    }

    pub(super) fn open_group(&mut self, group: Group) -> Result<()> {
        if self.open_groups.len() >= self.max_nesting {
            self.expect_more()?;
            return Err(self.fault(Kind::Limit(Limit::Nesting)));
        }
        self.ast.has_look_behind |= group.is_look_behind();
        let (span, flags, groups_before) = (self.span(), self.flags, self.ast.last_group);
        let open =
            OpenGroup { span, group, groups_before, flags, reset: None, is_condition: false };
        self.open_groups.push(open);
        self.push(Token::Open(group));
        Ok(())
    }

    pub(super) fn bar(&mut self) -> Token {
        if let Some(OpenGroup { reset: Some((before, highest)), .. }) = self.open_groups.last_mut()
        {
            *highest = self.ast.last_group.max(*highest);
            self.ast.last_group = *before;
        }
        Token::Bar
    }

    pub(super) fn close_group(&mut self) -> Result<()> {
        let Some(group) = self.open_groups.pop() else {
            return Err(self.fault_at(Kind::UnopenedGroup, self.item_start));
        };
        if let Some((_, highest)) = group.reset {
            self.ast.last_group = self.ast.last_group.max(highest);
        }
        self.push(Token::Close);
        (self.flags, self.repeatable) = (group.flags, !group.is_condition);
        Ok(())
    }

    /// Records a reference. PCRE2 reports it at `offset` if there is no such group.
    pub(super) fn reference(&mut self, target: Target<'p>, offset: usize) -> ReferenceId {
        let span = self.span();
        self.ast.references.push(Reference { target, caseless: None, span, offset });
        ReferenceId::new(self.ast.references.len() - 1)
    }

    /// Adds a back reference. Where case is ignored, it is by `rule`.
    pub(super) fn push_back_reference(&mut self, id: ReferenceId, rule: fn(&Self) -> CaseRule) {
        if self.flags.has(Flags::CASELESS) {
            self.ast.references[id.index()].caseless = Some(rule(self));
        }
        self.push(Token::BackRef(id));
    }

    /// Whether the `)` of this capture group is still to come.
    pub(super) fn is_open(&self, number: GroupId) -> Result<bool> {
        self.allowance.work(self.open_groups.len())?;
        Ok(self.open_groups.iter().any(|open| open.group == Group::Capture(number)))
    }
}
