//! The set of characters that a literal, a dot or a named class matches under the current flags.

use super::{Flags, Parser, Result};
use crate::options::{Dialect, Newline};
use crate::syntax::ast::Token;
use crate::unicode::{CaseRule, CharSet, Class};

impl Parser<'_> {
    pub(super) fn push_literal(&mut self, c: u32) -> Result<()> {
        let token = self.literal(c)?;
        self.push(token);
        Ok(())
    }

    /// The token that matches the character `c`.
    #[inline]
    pub(super) fn literal(&mut self, c: u32) -> Result<Token> {
        let c = self.own.recasing.apply(c, self.ast.settings.utf);
        self.ast.settings.names_cr_or_lf |= is_cr_or_lf(c);
        self.any_case_of(c, Self::case_rule)
    }

    /// How case is ignored here.
    pub(super) fn case_rule(&self) -> CaseRule {
        let settings = &self.ast.settings;
        if !(settings.utf || settings.ucp && self.rules.properties != Dialect::Pcre1) {
            self.options.tables.as_ref().map_or_else(CaseRule::ascii, |tables| tables.case_rule())
        } else if self.flags.has(Flags::RESTRICT) {
            CaseRule::Restricted
        } else if self.flags.has(Flags::TURKISH) {
            CaseRule::Turkish
        } else {
            CaseRule::Unicode
        }
    }

    /// Adds to `ranges` the other cases of their characters.
    pub(super) fn add_other_cases(&self, ranges: &mut Vec<(u32, u32)>) -> Result<()> {
        self.add_cases_by(&self.case_rule(), ranges)
    }

    /// The token for `.` or `\N`.
    pub(super) fn dot(&mut self, matches_newline: bool) -> Result<Token> {
        let newline = self.ast.settings.newline;
        if newline == Newline::CrLf && !matches_newline {
            return Ok(Token::NotCrLf);
        }
        self.any_but(if matches_newline { &[] } else { newline.singles() })
    }

    pub(super) fn shorthand_token(&mut self, letter: u8) -> Result<Token> {
        self.escape_token(letter, |parser| parser.shorthand(letter))
    }

    /// The set of `\d`, `\h`, `\s`, `\v` or `\w`, or the complement for a capital `letter`.
    pub(super) fn shorthand(&self, letter: u8) -> Result<CharSet> {
        let set = match letter.to_ascii_lowercase() {
            b'd' => self.class_members(Class::Digit, self.flags.has(Flags::ASCII_D)),
            b's' => self.class_members(Class::Space, self.flags.has(Flags::ASCII_S)),
            b'w' => self.class_members(Class::Word, self.flags.has(Flags::ASCII_W)),
            b'h' => self.unicode_class(Class::Blank).up_to(self.ast.sets.max),
            _ => Class::Vertical.unicode().up_to(self.ast.sets.max),
        };
        self.complement_if(letter.is_ascii_uppercase(), set)
    }

    /// The set of `[:class:]`.
    pub(super) fn posix_members(&self, class: Class) -> CharSet {
        let is_ascii = self.flags.has(Flags::ASCII_POSIX)
            || match class {
                Class::HexDigit if self.rules.properties == Dialect::Pcre1 => true,
                Class::Digit | Class::HexDigit => self.flags.has(Flags::ASCII_DIGIT),
                _ => class == Class::Ascii,
            };
        // PCRE leaves the case of a Unicode class alone.
        let ignores_case = self.flags.has(Flags::CASELESS)
            && (is_ascii || !self.ast.settings.ucp || self.rules.properties == Dialect::Perl);
        match class {
            Class::Upper | Class::Lower if ignores_case => {
                self.class_members(Class::Cased, is_ascii)
            }
            _ => self.class_members(class, is_ascii),
        }
    }

    /// The members of `class`: by Unicode in UCP mode unless `is_ascii`, and otherwise by the
    /// locale.
    pub(super) fn class_members(&self, class: Class, is_ascii: bool) -> CharSet {
        match &self.options.tables {
            _ if self.ast.settings.ucp && !is_ascii => {
                self.unicode_class(class).up_to(self.ast.sets.max)
            }
            Some(tables) => tables.members(class),
            None => class.ascii().clone(),
        }
    }

    pub(super) fn unicode_class(&self, class: Class) -> &'static CharSet {
        match (class, self.rules.properties) {
            (Class::Word, Dialect::Pcre1) => Class::WordWithoutMarks.unicode(),
            (_, Dialect::Perl) => class.in_perl(),
            _ => class.unicode(),
        }
    }

    /// The token for `\b`, or `\B` if `negated`.
    pub(super) fn word_boundary(&mut self, negated: bool) -> Result<Token> {
        self.ast.settings.max_look_behind = 1;
        let word = match self.shorthand_token(b'w')? {
            Token::Set(word) => word,
            // A locale may have only one word character.
            _ => self.ast.sets.intern(self.shorthand(b'w')?)?,
        };
        Ok(Token::WordBoundary { word, negated })
    }
}

pub(super) fn is_cr_or_lf(c: u32) -> bool {
    c == 0x0D || c == 0x0A
}
