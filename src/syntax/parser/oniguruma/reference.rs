//! Mentions of groups: `\k<...>`, `\g<...>` and the tests of conditional groups.

use super::{Kind, Parser, Result};
use crate::ir::GroupId;
use crate::syntax::ast::{Group, Target, Token};
use crate::unicode::Class;

impl<'p> Parser<'p> {
    /// Reads `<` or `'`, if one is next, and gives what closes it.
    pub(super) fn name_opener(&mut self) -> Option<u8> {
        [(b'<', b'>'), (b'\'', b'\'')].into_iter().find(|pair| self.eat(pair.0)).map(|pair| pair.1)
    }

    /// Reads a name that is being defined or called, and its `closer`. Only its first character is
    /// restricted.
    pub(super) fn name(&mut self, closer: u8) -> Result<&'p [u8]> {
        let first = self.char_at(self.at).map_or(0, |(c, _)| c);
        if self.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            return Err(self.unexpected(Kind::NameStartsWithDigit));
        } else if !is_word(first) {
            return Err(self.unexpected(Kind::NameExpected));
        }
        let name = self.until(closer).filter(|name| !name.contains(&b')'));
        name.ok_or_else(|| self.fault(Kind::UnclosedName))
    }

    /// Reads a group's number, if one is next. With a sign it counts from the last group opened.
    fn group_number(&mut self) -> Result<Option<GroupId>> {
        let (start, last) = (self.at, self.ast.last_group);
        let (ahead, behind) = (self.peek() == Some(b'+'), self.peek() == Some(b'-'));
        self.at += usize::from(ahead || behind);
        Ok(Some(GroupId(match self.number(10, usize::MAX) {
            None => {
                self.at = start;
                return Ok(None);
            }
            Some(0) if ahead || behind => return Err(self.fault(Kind::RelativeZero)),
            Some(n) if behind => (last + 1).checked_sub(n).ok_or(self.fault(Kind::UnknownGroup))?,
            Some(n) if ahead => last.saturating_add(n),
            Some(n) => n,
        })))
    }

    /// Reads a number or the name of earlier groups, and its `closer`.
    pub(super) fn referred_groups(&mut self, closer: u8) -> Result<Vec<GroupId>> {
        let start = self.at;
        let number = self.group_number()?;
        while let Some((_, next)) =
            self.char_at(self.at).filter(|c| number.is_none() && is_word(c.0))
        {
            self.at = next;
        }
        let name = &self.pattern[start..self.at];
        if matches!(self.rest(), [b'+' | b'-', b'0'..=b'9', ..]) && !name.is_empty() {
            return Err(self.unexpected(Kind::Unsupported("a reference to a level of recursion")));
        }
        self.expect(closer, Kind::UnclosedName)?;
        let groups = match &number {
            Some(group) => (group.0 > 0).then_some(std::slice::from_ref(group)),
            None => self.ast.names.groups(name),
        };
        let groups = groups.ok_or_else(|| self.fault(Kind::UnknownGroup))?;
        self.allowance.keep(groups.len() * size_of::<Token>())?;
        Ok(groups.to_vec())
    }

    /// Reads what follows `\k`.
    pub(super) fn k_reference(&mut self) -> Result<()> {
        let closer = self.name_opener().unwrap_or_default();
        self.referred_groups(closer).map(|groups| self.back_reference(&groups))
    }

    /// Adds a reference to the last of `groups` whose text is here.
    pub(super) fn back_reference(&mut self, groups: &[GroupId]) {
        self.push_all((groups.len() > 1).then_some(Token::Open(Group::Atomic)));
        for (index, &group) in groups.iter().rev().enumerate() {
            self.push_all((index > 0).then_some(Token::Bar));
            let reference = self.reference(Target::Number(group), self.item_start);
            self.push_back_reference(reference, Self::case_rule);
        }
        self.push_all((groups.len() > 1).then_some(Token::Close));
    }

    /// Reads what follows `\g`.
    pub(super) fn call(&mut self) -> Result<()> {
        let closer = self.name_opener().unwrap_or_default();
        let target = match self.group_number()? {
            Some(group) => {
                self.expect(closer, Kind::UnclosedName).map(|()| Target::Number(group))?
            }
            None => Target::Name(self.name(closer)?.into()),
        };
        let reference = self.reference(target, self.item_start);
        self.push(Token::Call(reference));
        Ok(())
    }
}

fn is_word(c: u32) -> bool {
    if c < 0x80 { Class::Word.ascii() } else { Class::Word.in_oniguruma() }.contains(c)
}
