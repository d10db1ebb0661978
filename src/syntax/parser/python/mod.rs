//! The grammar of Python's `re`: that of `str` patterns, or of `bytes` under `never_utf`.

mod escape;
mod group;

use super::chars::{Member, Ranges};
use super::cursor::as_sign;
use super::{Counts, Fault, Flags, Grammar, Kind, Result};
use crate::ir::Anchor;
use crate::syntax::ast::Token;
use crate::unicode::{ByteTables, CaseRule, CharSet};

type Parser<'p> = super::Parser<'p, Python>;

/// What only this grammar keeps track of.
#[derive(Default)]
pub(super) struct Python {
    /// Whether anything but flags and comments has been read.
    has_items: bool,
}

impl<'p> Grammar<'p> for Python {
    fn begin(parser: &mut Parser<'p>) -> Result<()> {
        parser.ast.settings.utf |= !parser.options.never_utf;
        parser.fault_in_flags(parser.flags).map(Fault::in_options).map_or(Ok(()), Err)?;
        parser.settle_encoding()
    }

    fn word_boundary(parser: &mut Parser<'p>) -> Result<Token> {
        parser.word_boundary(false)
    }

    fn items(parser: &mut Parser<'p>) -> Result<()> {
        let before = parser.ast.tokens.len();
        while parser.begin_item()? {
            parser.own.has_items = parser.ast.tokens.len() > before;
            parser.item()?;
            if !parser.flags.has(Flags::CASELESS) {
                parser.push_alphanumerics()?;
            }
        }
        parser.expect_all_closed()
    }
}

impl Parser<'_> {
    /// Whether classes and cases are those of ASCII.
    fn is_ascii(&self) -> bool {
        self.flags.has(Flags::ASCII) || !self.ast.settings.utf
    }

    fn case_rule(&self) -> CaseRule {
        match self.locale() {
            Some(tables) => tables.case_rule(),
            None if self.is_ascii() => CaseRule::ascii(),
            None => CaseRule::AnyI,
        }
    }

    /// The tables that the flag `L` stands for. With none, it is the C locale.
    fn locale(&self) -> Option<&ByteTables> {
        self.options.tables.as_deref().filter(|_| self.heeds_tables())
    }

    /// Reads one construct.
    fn item(&mut self) -> Result<()> {
        if self.options.literal {
            let c = self.next_char();
            return self.push_literal(c);
        } else if let Some(counts) = self.counts()? {
            let greed = self.greed_sign();
            return self.push_repeat(counts, greed);
        }
        let c = self.next_char();
        let (multiline, verbose) =
            (self.flags.has(Flags::MULTILINE), self.flags.has(Flags::EXTENDED));
        let token = match as_sign(c) {
            b'\\' => return self.escaped_item(),
            b'[' => return self.class_item(),
            b'(' => return self.parenthesis(),
            b')' => return self.close_group(),
            b' ' | b'\t'..=b'\r' if verbose => return Ok(()),
            b'#' if verbose => {
                let is_last = !self.skip_past_unescaped(b'\n');
                let backslashes =
                    || self.pattern.iter().rev().take_while(|&&byte| byte == b'\\').count();
                let is_cut_short = is_last && backslashes() % 2 == 1;
                return if is_cut_short {
                    Err(self.fault(Kind::TrailingBackslash))
                } else {
                    Ok(())
                };
            }
            b'|' => Token::Bar,
            b'^' if multiline => Token::Anchor(Anchor::LineStartOrAfterFinalNewline),
            b'^' => Token::Anchor(Anchor::Circumflex),
            b'$' => Token::Anchor(if multiline { Anchor::LineEnd } else { Anchor::Dollar }),
            b'.' => self.any_but(if self.flags.has(Flags::DOTALL) { &[] } else { &[0x0A] })?,
            _ => return self.push_literal(c),
        };
        self.push(token);
        Ok(())
    }

    fn push_literal(&mut self, c: u32) -> Result<()> {
        self.any_case_of(c, Self::case_rule).map(|token| self.push(token))
    }

    /// Reads the counts of a quantifier, if one is next.
    fn counts(&mut self) -> Result<Option<Counts>> {
        let Some(braces) = self.braces(|braces| braces.has_comma || braces.low.is_some()) else {
            return Ok(self.repeat_sign());
        };
        match (braces.low.unwrap_or(0), braces.high) {
            (u32::MAX, _) | (_, Some(u32::MAX)) => Err(self.fault(Kind::CountTooLarge)),
            (min, Some(max)) if max < min => Err(self.fault(Kind::RepeatOutOfOrder)),
            counts => Ok(Some(counts)),
        }
    }

    /// Reads a class, after its `[`.
    fn class_item(&mut self) -> Result<()> {
        let negated = self.eat(b'^');
        // A category keeps its members when case is ignored.
        let (mut cased, mut categories) = (Ranges::new(), Ranges::new());
        let start = self.at;
        while self.at == start || !self.eat(b']') {
            match self.member()? {
                first if !self.rest().starts_with(b"-]") && self.eat(b'-') => {
                    let last = self.member()?;
                    cased.push(self.range_of(first, last)?);
                }
                Member::Char(c) => cased.push((c, c)),
                Member::Set(set) => self.add_members(&mut categories, &set)?,
            }
        }
        if self.flags.has(Flags::CASELESS) {
            self.add_cases_by(&self.case_rule(), &mut cased)?;
        }
        categories.append(&mut cased);
        let set = self.complement_if(negated, CharSet::from_ranges(categories))?;
        self.push_set(set)
    }

    fn member(&mut self) -> Result<Member> {
        if self.at_end() {
            Err(self.fault(Kind::UnclosedClass))
        } else if self.eat(b'\\') {
            self.escaped_member()
        } else {
            Ok(Member::Char(self.next_char()))
        }
    }
}
