//! Parentheses: what kind of group one opens.

use super::{Flags, Kind, Parser, Result};
use crate::ir::Side;
use crate::syntax::ast::{Assertion, Group};
use crate::unicode::Class;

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
            _ => self.open_unnamed_group(),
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

    /// Reads the `=` or `<*` or the like that follows the `(?` of an assertion, if one is next.
    pub(super) fn assertion_sign(&mut self) -> Option<Assertion> {
        let side = match () {
            _ if self.rules.newer_constructs && self.eat(b'*') => Side::Ahead,
            _ if self.rules.newer_constructs && self.eat_text(b"<*") => Side::Behind,
            _ => return self.atomic_assertion_sign(),
        };
        Some(Assertion { side, negated: false, atomic: false })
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
        self.open_named_group(name.into(), self.flags.has(Flags::DUPNAMES))
    }

    fn branch_reset(&mut self) -> Result<()> {
        self.open_group(Group::Plain)?;
        self.ast.has_branch_reset = true;
        if let Some(group) = self.open_groups.last_mut() {
            group.reset = Some((self.ast.last_group, self.ast.last_group));
        }
        Ok(())
    }
}
