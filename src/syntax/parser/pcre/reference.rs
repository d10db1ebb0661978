//! Mentions of groups, by name and by number: back references, calls and scans.

use super::{Kind, Parser, Result};
use crate::ir::GroupId;
use crate::syntax::ast::{Group, MAX_GROUP, ReferenceId, Target, Token};
use crate::unicode::Class;

impl<'p> Parser<'p> {
    /// Reads a name and its `closer`, and records a reference to it.
    pub(super) fn named_reference(&mut self, closer: u8) -> Result<ReferenceId> {
        let (name, offset) = self.group_name(closer)?;
        Ok(self.reference(Target::Name(name.into()), offset))
    }

    /// Reads the delimiter before a name, if one is next, and gives the one that closes it.
    pub(super) fn name_opener(&mut self, may_be_brace: bool) -> Option<u8> {
        let closer = match self.peek()? {
            b'<' => b'>',
            b'\'' => b'\'',
            b'{' if may_be_brace => b'}',
            _ => return None,
        };
        self.at += 1;
        Some(closer)
    }

    /// Reads a group's name and its `closer`. Gives the name and its offset.
    pub(super) fn group_name(&mut self, closer: u8) -> Result<(&'p [u8], usize)> {
        if closer == b'}' {
            self.skip_padding();
        }
        let start = self.at;
        if self.name_char(Class::Digit).is_some() {
            return Err(self.unexpected(Kind::NameStartsWithDigit));
        }
        while let Some(next) = self.name_char(Class::Word) {
            self.at = next;
        }
        let name = &self.pattern[start..self.at];
        if name.len() > self.rules.longest_name {
            return Err(self.fault(Kind::NameTooLong));
        }
        if name.is_empty() {
            return Err(self.unexpected(Kind::NameExpected));
        }
        if closer == b'}' {
            self.skip_padding();
        }
        self.expect(closer, Kind::UnclosedName)?;
        Ok((name, start))
    }

    /// The offset after the next character, if a name counts that as in `class`: a digit or any
    /// part.
    fn name_char(&self, class: Class) -> Option<usize> {
        let (c, next) = self.char_at(self.at)?;
        let fits = if c >= 0x80 && self.ast.settings.utf {
            self.rules.newer_constructs
                && (Class::Digit.unicode().contains(c)
                    || class == Class::Word && Class::Alpha.unicode().contains(c))
        } else {
            self.is_in(class, c as u8)
        };
        fits.then_some(next)
    }

    /// Reads a group's number, if one is next. With a sign it counts from the last group opened.
    pub(super) fn group_number(&mut self) -> Result<Option<GroupId>> {
        let start = self.at;
        let (ahead, behind) = (self.peek() == Some(b'+'), self.peek() == Some(b'-'));
        self.at += usize::from(ahead || behind);
        let Some(number) = self.number(10, usize::MAX) else {
            self.at = start;
            return Ok(None);
        };
        let last = self.ast.last_group;
        let group = if ahead { number.saturating_add(last) } else { number };
        Err(self.fault(match number {
            _ if group > MAX_GROUP => Kind::GroupNumberTooLarge,
            0 if ahead || behind => Kind::RelativeZero,
            _ if behind && number > last => Kind::UnknownGroup,
            _ => return Ok(Some(GroupId(if behind { last + 1 - number } else { group }))),
        }))
    }

    /// The same as [`Parser::group_number`], where 0 is not allowed.
    pub(super) fn existing_group_number(&mut self) -> Result<Option<GroupId>> {
        match self.group_number()? {
            Some(GroupId(0)) => Err(self.fault(Kind::UnknownGroup)),
            group => Ok(group),
        }
    }

    /// Reads the rest of `(?R)`, `(?1)`, `(?+1)` or `(?-1)`.
    pub(super) fn numbered_call(&mut self) -> Result<()> {
        let (group, unclosed) = if self.eat(b'R') {
            (GroupId(0), Kind::UnclosedRecursion)
        } else {
            let group = self.group_number()?;
            (
                group.ok_or_else(|| self.unexpected(Kind::RelativeNumberExpected))?,
                Kind::UnclosedGroup,
            )
        };
        self.expect(b')', unclosed)?;
        self.push_call(group);
        Ok(())
    }

    fn push_call(&mut self, group: GroupId) {
        let reference = self.reference(Target::Number(group), self.at - 1);
        self.push(Token::Call(reference));
    }

    pub(super) fn named_call(&mut self, closer: u8) -> Result<()> {
        let reference = self.named_reference(closer)?;
        self.push(Token::Call(reference));
        Ok(())
    }

    pub(super) fn named_back_reference(&mut self, closer: u8) -> Result<()> {
        let reference = self.named_reference(closer)?;
        self.push_back_reference(reference, Self::case_rule);
        Ok(())
    }

    pub(super) fn numbered_back_reference(&mut self, group: GroupId) {
        // PCRE2 reports a missing group of one digit at the first back reference to it.
        let here = self.at - 1;
        let first = self.own.first_back_references.get_mut(group.index());
        let offset = first.map_or(here, |first| *first.get_or_insert(here as u32) as usize);
        let reference = self.reference(Target::Number(group), offset);
        self.push_back_reference(reference, Self::case_rule);
    }

    /// Reads what follows `\k`.
    pub(super) fn k_reference(&mut self) -> Result<()> {
        let closer = self.name_opener(true);
        self.named_back_reference(closer.ok_or_else(|| self.fault(Kind::MalformedNamedReference))?)
    }

    /// Reads what follows `\g`: a call in angle brackets or quotes, and otherwise a back reference.
    pub(super) fn g_reference(&mut self) -> Result<()> {
        let start = self.at;
        let Some(closer) = self.name_opener(true) else {
            let group = self.existing_group_number()?;
            let group = group.ok_or_else(|| self.fault(Kind::MalformedNumberedReference))?;
            self.numbered_back_reference(group);
            return Ok(());
        };
        let number =
            self.enclosed_group_number(closer).map_err(|f| self.fault_at(f.kind, start))?;
        match (closer, number) {
            (b'}', None) => self.named_back_reference(closer)?,
            (b'}', Some(GroupId(0))) => return Err(self.fault(Kind::UnknownGroup)),
            (b'}', Some(group)) => self.numbered_back_reference(group),
            (_, None) => self.named_call(closer)?,
            (_, Some(group)) => self.push_call(group),
        }
        Ok(())
    }

    /// Reads a group's number and its `closer`, if a number is next.
    fn enclosed_group_number(&mut self, closer: u8) -> Result<Option<GroupId>> {
        if closer == b'}' {
            self.skip_padding();
        }
        let Some(group) = self.group_number()? else { return Ok(None) };
        if closer == b'}' {
            self.skip_padding();
        }
        self.expect(closer, Kind::MalformedNumberedReference)?;
        Ok(Some(group))
    }

    /// Reads the list of groups after `(*scs:`.
    pub(super) fn scanned_groups(&mut self) -> Result<Group> {
        self.expect_more()?;
        self.expect(b'(', Kind::UnknownGroup)?;
        let first = ReferenceId::new(self.ast.references.len());
        loop {
            self.expect_more()?;
            let offset = self.at;
            let last = if let Some(group) = self.existing_group_number()? {
                self.reference(Target::Number(group), offset)
            } else {
                let closer = self.name_opener(false);
                self.named_reference(closer.ok_or_else(|| self.unexpected(Kind::UnknownGroup))?)?
            };
            self.expect_more()?;
            if self.eat(b')') {
                return Ok(Group::Scan { first, count: last.0 - first.0 + 1 });
            }
            self.expect(b',', Kind::UnclosedCondition)?;
        }
    }
}
