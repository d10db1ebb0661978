//! Groups, their names, and the modifiers of `(?i:...)`.

use std::borrow::Cow;

use super::{Flags, Kind, Parser, Result};
use crate::ir::{GroupId, Side};
use crate::syntax::ast::{Group, Target};
use crate::unicode::Property;

/// What must be known of the whole pattern to tell a back reference from a character.
#[derive(Default)]
pub(super) struct Survey {
    pub groups: u32,
    pub has_names: bool,
}

impl Survey {
    pub fn of(mut pattern: &[u8], classes_nest: bool) -> Survey {
        let (mut survey, mut classes) = (Survey::default(), 0_u32);
        while let [byte, rest @ ..] = pattern {
            pattern = rest;
            match (byte, rest) {
                (b'\\', [_, rest @ ..]) => pattern = rest,
                (b'[', _) if classes == 0 || classes_nest => classes += 1,
                (b']', _) => classes = classes.saturating_sub(1),
                _ if classes > 0 => {}
                (b'(', [b'?', b'<', next, ..]) if !b"=!".contains(next) => {
                    survey = Survey { groups: survey.groups + 1, has_names: true };
                }
                (b'(', _) => survey.groups += u32::from(!rest.starts_with(b"?")),
                _ => {}
            }
        }
        survey
    }
}

/// For the pattern and each open group, the groups of its finished alternatives: those above the
/// first number, up to the second. Only they may share a name with a group that opens now.
#[derive(Default)]
pub(super) struct Alternatives {
    outermost: (u32, u32),
    open: Vec<(u32, u32)>,
}

impl Alternatives {
    pub fn next(&mut self, last_group: u32) {
        self.open.last_mut().unwrap_or(&mut self.outermost).1 = last_group;
    }

    fn excludes(&self, GroupId(group): GroupId) -> bool {
        let mut all = self.open.iter().chain([&self.outermost]);
        all.any(|&(before, last)| before < group && group <= last)
    }
}

impl<'p> Parser<'p> {
    /// Reads what a `(` starts.
    pub(super) fn parenthesis(&mut self) -> Result<()> {
        if !self.eat(b'?') {
            self.open_unnamed_group()?;
        } else if let Some(assertion) = self.atomic_assertion_sign() {
            self.open_group(Group::Look(assertion))?;
        } else if self.eat(b'<') {
            self.named_group()?;
        } else {
            self.modifiers()?;
        }
        self.own.alternatives.open.push((self.ast.last_group, self.ast.last_group));
        Ok(())
    }

    pub(super) fn closing_parenthesis(&mut self) -> Result<()> {
        let group = self.open_groups.last().map(|open| open.group);
        self.own.alternatives.open.pop();
        self.close_group()?;
        if let Some(Group::Look(assertion)) = group {
            self.repeatable = assertion.side == Side::Ahead && !self.is_unicode();
        }
        Ok(())
    }

    /// Reads the rest of `(?:` or `(?i-m:`.
    fn modifiers(&mut self) -> Result<()> {
        let (mut flags, mut seen, mut turns_off) = (self.flags, Flags::NONE, false);
        while !self.eat(b':') {
            self.expect_more()?;
            match self.peek() {
                Some(b'-') if !turns_off => turns_off = true,
                Some(letter @ (b'i' | b'm' | b's')) => {
                    let flag = Flags::of_letter(self.options.dialect, letter);
                    if seen.has(flag) {
                        return Err(self.unexpected(Kind::ConflictingFlags));
                    }
                    seen = seen.with(flag);
                    flags = if turns_off { flags.without(flag) } else { flags.with(flag) };
                }
                _ => return Err(self.unexpected(Kind::UnknownFlag)),
            }
            self.at += 1;
        }
        if turns_off && seen == Flags::NONE {
            return Err(self.fault(Kind::UnknownFlag));
        }
        self.open_group(Group::Plain)?;
        self.flags = flags;
        Ok(())
    }

    fn named_group(&mut self) -> Result<()> {
        let name = self.group_name()?;
        self.allowance.work(self.open_groups.len())?;
        let namesake = self.ast.names.groups(&name).and_then(<[_]>::last);
        if namesake.is_some_and(|&group| !self.own.alternatives.excludes(group)) {
            return Err(self.fault(Kind::NameInUse));
        }
        self.open_named_group(name, true)
    }

    /// Reads what follows `\k`.
    pub(super) fn named_back_reference(&mut self) -> Result<()> {
        self.expect(b'<', Kind::NameExpected)?;
        let name = self.group_name()?;
        let reference = self.reference(Target::Name(name), self.item_start);
        self.push_back_reference(reference, Self::case_rule);
        Ok(())
    }

    /// Reads an identifier, which may have `\u` escapes, and the `>` after it.
    fn group_name(&mut self) -> Result<Cow<'p, [u8]>> {
        let mut name = String::new();
        while name.is_empty() || !self.eat(b'>') {
            let kind = if name.is_empty() { Kind::NameExpected } else { Kind::UnclosedName };
            let fault = self.unexpected(kind);
            let c =
                if self.eat_text(br"\u") { self.unicode_escape() } else { Some(self.next_char()) };
            let c = c.and_then(char::from_u32).filter(|&c| is_in_identifier(c, name.is_empty()));
            name.push(c.ok_or(fault)?);
        }
        Ok(name.into_bytes().into())
    }
}

fn is_in_identifier(c: char, is_first: bool) -> bool {
    match c {
        '$' | '_' | 'a'..='z' | 'A'..='Z' => true,
        '0'..='9' | '\u{200C}' | '\u{200D}' => !is_first,
        _ => Property::binary(if is_first { "ids" } else { "idc" })
            .is_some_and(|property| property.set().contains(c.into())),
    }
}
