//! Parentheses: what kind of group one opens, and the numbering of capture groups.

use super::{Flags, Kind, Parser, Result};
use crate::ir::{GroupId, Side, Span};
use crate::limits::Limit;
use crate::syntax::ast::{Assertion, Group, MAX_GROUP, Token};
use crate::unicode::Class;

/// A group whose `)` is still to come.
pub(super) struct OpenGroup {
    /// The text that opened it.
    pub span: Span,
    /// The flags to go back to.
    flags: Flags,
    /// For a branch reset, the last group before it and the highest in its finished branches.
    reset: Option<(u32, u32)>,
    /// Whether it is the assertion of a conditional group, which takes no quantifier.
    pub is_condition: bool,
}

impl Parser<'_> {
    /// Reads what a `(` starts.
    pub(super) fn parenthesis(&mut self) -> Result<()> {
        self.expect_more()?;
        match self.rest() {
            [b'?', ..] => {
                self.at += 1;
                self.question_group()
            }
            [b'*'] | [b'*', b')', ..] => Err(self.unexpected(Kind::NothingToRepeat)),
            [b'*', ..] if self.is_at_worded_group() => {
                let group = self.group_word()?;
                self.worded_group(group)
            }
            [b'*', ..] => self.verb(),
            _ if self.flags.has(Flags::NO_CAPTURE) => self.open_group(Group::Plain),
            _ => {
                let number = self.next_group_number()?;
                self.open_group(Group::Capture(number))
            }
        }
    }

    /// Reads what a `(?` starts.
    fn question_group(&mut self) -> Result<()> {
        self.expect_more()?;
        if let Some(assertion) = self.assertion_sign() {
            return self.open_group(Group::Look(assertion));
        }
        match self.rest() {
            [b'0'..=b'9' | b'+' | b'R', ..] | [b'-', b'0'..=b'9', ..] => {
                return self.numbered_call();
            }
            [b'{', ..] | [b'?', b'{', ..] if self.rules.code_blocks => {
                return Err(self.unexpected(Kind::CodeBlock));
            }
            [b'C', ..] => return self.callout(),
            _ => {}
        }
        self.at += 1;
        let sign = self.pattern[self.at - 1];
        match sign {
            b':' => self.open_group(Group::Plain),
            b'>' => self.open_group(Group::Atomic),
            b'|' => self.branch_reset(),
            b'<' => self.named_group(b'>'),
            b'\'' => self.named_group(b'\''),
            b'&' => self.named_call(b')'),
            b'(' => self.conditional_group(),
            b'[' if self.rules.newer_constructs => self.set_expression_item(),
            b'P' if self.eat(b'<') => self.named_group(b'>'),
            b'P' if self.eat(b'>') => self.named_call(b')'),
            b'P' if self.eat(b'=') => self.named_back_reference(b')'),
            b'P' => self.expect_more().and(Err(self.unexpected(Kind::MalformedPythonGroup))),
            _ => {
                self.at -= 1;
                self.flag_group()
            }
        }
    }

    /// Reads the `=` or `<!` or the like that follows the `(?` of an assertion, if one is next.
    pub(super) fn assertion_sign(&mut self) -> Option<Assertion> {
        let (side, length) =
            if self.peek()? == b'<' { (Side::Behind, 2) } else { (Side::Ahead, 1) };
        let (negated, atomic) = match self.rest().get(length - 1)? {
            b'=' => (false, true),
            b'!' => (true, true),
            b'*' if self.rules.newer_constructs => (false, false),
            _ => return None,
        };
        self.at += length;
        Some(Assertion { side, negated, atomic })
    }

    /// Whether the `*` of `(*word:` is next. Verbs are in capitals, and these words are not.
    pub(super) fn is_at_worded_group(&self) -> bool {
        self.rules.newer_constructs
            && matches!(*self.rest(), [b'*', letter, ..] if self.is_in(Class::Lower, letter))
    }

    /// Reads `*word`, up to its colon. Gives no group for a scan, which has more to read.
    pub(super) fn group_word(&mut self) -> Result<Option<Group>> {
        let look = |side, negated, atomic| Group::Look(Assertion { side, negated, atomic });
        let word = self.starred_word()?;
        Ok(Some(match word {
            _ if self.peek() != Some(b':') => return Err(self.fault(Kind::UnknownGroupWord)),
            b"pla" | b"positive_lookahead" => look(Side::Ahead, false, true),
            b"plb" | b"positive_lookbehind" => look(Side::Behind, false, true),
            b"nla" | b"negative_lookahead" => look(Side::Ahead, true, true),
            b"nlb" | b"negative_lookbehind" => look(Side::Behind, true, true),
            b"napla" | b"non_atomic_positive_lookahead" => look(Side::Ahead, false, false),
            b"naplb" | b"non_atomic_positive_lookbehind" => look(Side::Behind, false, false),
            b"atomic" => Group::Atomic,
            b"sr" | b"script_run" => Group::ScriptRun { atomic: false },
            b"asr" | b"atomic_script_run" => Group::ScriptRun { atomic: true },
            b"scs" | b"scan_substring" => return Ok(None),
            _ => return Err(self.fault(Kind::UnknownGroupWord)),
        }))
    }

    /// Opens what [`Parser::group_word`] found.
    pub(super) fn worded_group(&mut self, group: Option<Group>) -> Result<()> {
        self.at += ":".len();
        let group = group.map_or_else(|| self.scanned_groups(), Ok)?;
        self.open_group(group)
    }

    fn named_group(&mut self, closer: u8) -> Result<()> {
        let (name, _) = self.group_name(closer)?;
        let number = self.next_group_number()?;
        let may_share = self.flags.has(Flags::DUPNAMES);
        self.ast.names.define(name, number, may_share).map_err(|kind| self.fault(kind))?;
        self.open_group(Group::Capture(number))
    }

    fn next_group_number(&mut self) -> Result<GroupId> {
        if self.ast.last_group == MAX_GROUP {
            return Err(self.fault(Kind::TooManyGroups));
        }
        self.ast.last_group += 1;
        Ok(GroupId(self.ast.last_group))
    }

    fn branch_reset(&mut self) -> Result<()> {
        self.open_group(Group::Plain)?;
        self.ast.has_branch_reset = true;
        if let Some(group) = self.open_groups.last_mut() {
            group.reset = Some((self.ast.last_group, self.ast.last_group));
        }
        Ok(())
    }

    pub(super) fn open_group(&mut self, group: Group) -> Result<()> {
        if self.open_groups.len() >= self.max_nesting {
            self.expect_more()?;
            return Err(self.fault(Kind::Limit(Limit::Nesting)));
        }
        self.ast.has_look_behind |=
            matches!(group, Group::Look(Assertion { side: Side::Behind, .. }));
        let (span, flags) = (self.span(), self.flags);
        self.open_groups.push(OpenGroup { span, flags, reset: None, is_condition: false });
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
}
