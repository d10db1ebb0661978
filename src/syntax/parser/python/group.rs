//! Groups, references to them, and flags.

use super::{Flags, Kind, Parser, Result};
use crate::ir::GroupId;
use crate::syntax::ast::{Group, Target, Test};
use crate::unicode::{CaseRule, Property};

/// The flags that choose whose classes are used. They exclude each other, and cannot be turned off.
const CHARSETS: [Flags; 3] = [Flags::ASCII, Flags::UNICODE, Flags::LOCALE];
const ANY_CHARSET: Flags = Flags::ASCII.with(Flags::UNICODE).with(Flags::LOCALE);

impl<'p> Parser<'p> {
    /// Reads what a `(` starts.
    pub(super) fn parenthesis(&mut self) -> Result<()> {
        if !self.eat(b'?') {
            return self.open_unnamed_group();
        }
        match () {
            _ if let Some(sign) = self.atomic_assertion_sign() => {
                self.open_group(Group::Look(sign))
            }
            _ if self.eat(b':') => self.open_group(Group::Plain),
            _ if self.eat(b'>') => self.open_group(Group::Atomic),
            _ if self.eat(b'(') => self.conditional_group(),
            _ if self.eat(b'#') => match self.skip_past_unescaped(b')') {
                true => Ok(()),
                false => Err(self.fault(Kind::UnclosedComment)),
            },
            _ if self.eat_text(b"P<") => {
                let name = self.identifier(b'>')?;
                if self.ast.names.groups(name).is_some() {
                    return Err(self.fault(Kind::NameInUse));
                }
                self.open_named_group(name.into(), false)
            }
            _ if self.eat_text(b"P=") => self.named_group().and_then(|g| self.back_reference(g)),
            _ => self.flag_group(),
        }
    }

    /// Reads a name and its `closer`.
    fn identifier(&mut self, closer: u8) -> Result<&'p [u8]> {
        let name = self.until(closer).ok_or_else(|| self.unexpected(Kind::UnclosedName))?;
        let is_valid = |(index, c): (usize, char)| match c {
            '_' | 'a'..='z' | 'A'..='Z' => true,
            '0'..='9' => index > 0,
            _ => Property::binary(if index == 0 { "xids" } else { "xidc" })
                .is_some_and(|property| self.ast.settings.utf && property.set().contains(c.into())),
        };
        match str::from_utf8(name) {
            Ok(text) if !text.is_empty() && text.char_indices().all(is_valid) => Ok(name),
            _ => Err(self.fault(Kind::MalformedName)),
        }
    }

    /// Reads the name of an earlier group, and a `)`.
    fn named_group(&mut self) -> Result<GroupId> {
        let name = self.identifier(b')')?;
        self.ast.names.groups(name).map(|groups| groups[0]).ok_or(self.fault(Kind::UnknownGroup))
    }

    pub(super) fn back_reference(&mut self, group: GroupId) -> Result<()> {
        self.expect_closed(group)?;
        let reference = self.reference(Target::Number(group), self.item_start);
        // Unlike a literal, it knows of no cases but the lower one.
        let rule = |parser: &Self| match parser.case_rule() {
            CaseRule::AnyI => CaseRule::Lowercase,
            rule => rule,
        };
        self.push_back_reference(reference, rule);
        Ok(())
    }

    /// Checks that `group` has ended, and did so before any look-behind that is open.
    fn expect_closed(&self, group: GroupId) -> Result<()> {
        let look_behind = self.open_groups.iter().find(|open| open.group.is_look_behind());
        if group.0 > self.ast.last_group {
            Err(self.fault(Kind::UnknownGroup))
        } else if self.is_open(group)?
            || look_behind.is_some_and(|open| open.groups_before < group.0)
        {
            Err(self.fault(Kind::GroupNotClosed))
        } else {
            Ok(())
        }
    }

    /// Reads the rest of `(?(1)` or `(?(name)`.
    fn conditional_group(&mut self) -> Result<()> {
        let group = match self.number(10, usize::MAX) {
            Some(0) => return Err(self.fault(Kind::UnknownGroup)),
            Some(number) => self.expect(b')', Kind::UnclosedCondition).map(|()| GroupId(number))?,
            None => self.named_group()?,
        };
        self.allowance.work(self.open_groups.len())?;
        if self.open_groups.iter().any(|open| open.group.is_look_behind()) {
            self.expect_closed(group)?;
        }
        let reference = self.reference(Target::Number(group), self.at - 1);
        self.open_group(Group::Conditional(Test::GroupSet(reference)))
    }

    /// Reads `(?flags)` or `(?flags-flags:`, after its `(?`.
    fn flag_group(&mut self) -> Result<()> {
        let on = self.flag_letters();
        let off = self.eat(b'-').then(|| self.flag_letters());
        let is_global = off.is_none() && on != Flags::NONE && self.eat(b')');
        if !is_global && (off == Some(Flags::NONE) || !self.eat(b':')) {
            return self.expect_more().and(Err(self.unexpected(Kind::UnknownFlag)));
        }
        let off = off.unwrap_or_default();
        let replaced = if on.has(ANY_CHARSET) && !is_global { ANY_CHARSET } else { Flags::NONE };
        let flags = self.flags.without(replaced).with(on).without(off);
        if off.has(on.with(ANY_CHARSET)) {
            return Err(self.fault(Kind::ConflictingFlags));
        } else if let Some(kind) = self.fault_in_flags(flags) {
            return Err(self.fault(kind));
        } else if !is_global {
            self.open_group(Group::Plain)?;
        } else if self.own.has_items {
            return Err(self.fault(Kind::MisplacedFlags));
        }
        self.flags = flags;
        Ok(())
    }

    fn flag_letters(&mut self) -> Flags {
        let (mut flags, dialect) = (Flags::NONE, self.options.dialect);
        while let Some(letter) = self.peek().filter(|&letter| dialect.has_flag(letter)) {
            flags = flags.with(Flags::of_letter(dialect, letter));
            self.at += 1;
        }
        flags
    }

    /// What is wrong with `flags` as a whole.
    pub(super) fn fault_in_flags(&self, flags: Flags) -> Option<Kind> {
        let forbidden = if self.ast.settings.utf { Flags::LOCALE } else { Flags::UNICODE };
        let charsets = CHARSETS.iter().filter(|&&flag| flags.has(flag)).count();
        (flags.has(forbidden) || charsets > 1).then_some(Kind::ConflictingFlags)
    }
}
