//! What a backslash starts.

use super::surrogates::{LEADS, TRAILS, pair};
use super::{Flags, Kind, Parser, Result};
use crate::ir::GroupId;
use crate::syntax::ast::{Target, Token};
use crate::syntax::parser::cursor::{as_sign, white_space_escape};
use crate::unicode::{CharSet, Class, MAX_CHAR};

#[rustfmt::skip]
static WHITE_SPACE: CharSet = CharSet::from_static(&[
    (0x09, 0x0D), (0x20, 0x20), (0xA0, 0xA0), (0x1680, 0x1680), (0x2000, 0x200A), (0x2028, 0x2029),
    (0x202F, 0x202F), (0x205F, 0x205F), (0x3000, 0x3000), (0xFEFF, 0xFEFF),
]);

impl Parser<'_> {
    /// Reads an escape outside a class, after its backslash.
    pub(super) fn escaped_item(&mut self) -> Result<()> {
        let token = match self.peek() {
            Some(letter @ (b'b' | b'B')) => {
                self.at += 1;
                self.word_boundary(letter == b'B')?
            }
            Some(letter @ (b'd' | b'D' | b's' | b'S' | b'w' | b'W')) => {
                self.at += 1;
                self.escape_token(letter, |parser| parser.shorthand(letter))?
            }
            Some(b'k') if self.has_named_references() => {
                self.at += 1;
                return self.named_back_reference();
            }
            Some(b'1'..=b'9') if let Some(group) = self.group_number() => {
                let reference = self.reference(Target::Number(group), self.item_start);
                self.push_back_reference(reference, Self::case_rule);
                return Ok(());
            }
            _ if let Some(set) = self.set_escape()? => {
                let set = self.with_cases(&self.case_rule(), set.ranges().to_vec())?;
                self.ast.sets.token(set)?
            }
            _ => return self.character_escape(false).and_then(|c| self.push_literal(c)),
        };
        self.push(token);
        Ok(())
    }

    fn has_named_references(&self) -> bool {
        self.is_unicode() || self.own.survey.has_names
    }

    /// Reads the digits of a back reference. Annex B has other uses for those that name no group.
    fn group_number(&mut self) -> Option<GroupId> {
        let start = self.at;
        let number = self.number(10, usize::MAX);
        let number = number.filter(|&number| number <= self.own.survey.groups || self.is_unicode());
        self.at = if number.is_some() { self.at } else { start };
        number.map(GroupId)
    }

    pub(super) fn word_boundary(&mut self, negated: bool) -> Result<Token> {
        self.boundary_of(self.shorthand(b'w')?, negated)
    }

    /// The set of `\d`, `\s` or `\w`, or the complement for a capital `letter`.
    fn shorthand(&self, letter: u8) -> Result<CharSet> {
        let set = match letter.to_ascii_lowercase() {
            b'd' => Class::Digit.ascii().clone(),
            b's' => WHITE_SPACE.clone(),
            _ if !self.flags.has(Flags::CASELESS) => Class::Word.ascii().clone(),
            _ => self.with_cases(&self.case_rule(), Class::Word.ascii().ranges().to_vec())?,
        };
        self.complement_if(letter.is_ascii_uppercase(), set)
    }

    /// Reads an escape that stands for a set, if one is next, after its backslash.
    pub(super) fn set_escape(&mut self) -> Result<Option<CharSet>> {
        let is_set = |letter: &u8| match letter.to_ascii_lowercase() {
            b'd' | b's' | b'w' => true,
            letter => letter == b'p' && self.is_unicode(),
        };
        let Some(letter) = self.peek().filter(is_set) else { return Ok(None) };
        self.at += 1;
        match letter {
            b'p' | b'P' => self.property(letter == b'P').map(Some),
            _ => self.shorthand(letter).map(Some),
        }
    }

    /// Reads an escape that stands for one character, after its backslash.
    pub(super) fn character_escape(&mut self, in_class: bool) -> Result<u32> {
        let c = self.escaped_char()?;
        let (sign, next) = (as_sign(c), self.peek().unwrap_or_default());
        Ok(match sign {
            _ if let Some(c) = white_space_escape(sign) => c,
            b'b' if in_class => 0x08,
            b'-' if in_class => c,
            b'c' if next.is_ascii_alphabetic() => self.next_char() % 32,
            b'0' if !next.is_ascii_digit() => 0,
            b'x' if let Some(c) = self.exact_number(16, 2) => c,
            b'u' if self.is_unicode() => {
                self.unicode_escape().ok_or_else(|| self.fault(Kind::MalformedEscape))?
            }
            _ if br"^$\.*+?()[]{}|/".contains(&sign) => c,
            b'c' | b'x' | b'0' if self.is_unicode() => {
                return Err(self.fault(Kind::MalformedEscape));
            }
            _ if self.is_unicode() => return Err(self.fault(Kind::UnknownEscape)),
            // The rest is Annex B.
            b'k' if self.has_named_references() => return Err(self.fault(Kind::EscapeInClass)),
            b'u' if let Some(unit) = self.exact_number(16, 4) => unit,
            b'c' if in_class && (next.is_ascii_digit() || next == b'_') => self.next_char() % 32,
            b'c' => {
                self.at -= 1;
                b'\\'.into()
            }
            b'0'..=b'7' => {
                self.at -= 1;
                self.number(8, if sign < b'4' { 3 } else { 2 }).unwrap_or_default()
            }
            _ => c,
        })
    }

    /// Reads the code point after `\u`: digits in braces, four digits, or a pair of surrogates.
    pub(super) fn unicode_escape(&mut self) -> Option<u32> {
        if self.eat(b'{') {
            return self.number(16, usize::MAX).filter(|&c| c <= MAX_CHAR && self.eat(b'}'));
        }
        let (first, after) = (self.exact_number(16, 4)?, self.at);
        if LEADS.contains(&first)
            && self.eat_text(br"\u")
            && let Some(trail) = self.exact_number(16, 4).filter(|unit| TRAILS.contains(unit))
        {
            return Some(pair(first, trail));
        }
        self.at = after;
        Some(first)
    }
}
