//! The grammar of Oniguruma's default syntax, in which named and plain groups both capture.

mod class;
mod escape;
mod fold;
mod group;
mod property;
mod reference;

use super::cursor::as_sign;
use super::{Flags, Grammar, Kind, Result};
use crate::ir::{Anchor, Greed, Span};
use crate::syntax::ast::{Quantifier, Token};
use crate::unicode::CaseRule;
use group::Frame;

type Parser<'p> = super::Parser<'p, Oniguruma>;

const MAX_COUNT: u32 = 100_000;

/// What only this grammar keeps track of.
#[derive(Default)]
pub(super) struct Oniguruma {
    /// The innermost open group, or the pattern, and those around it.
    frame: Frame,
    outer: Vec<Frame>,
    /// Literals whose case is ignored, which wait because several may fold to one character.
    word: Vec<(u32, Span)>,
}

impl<'p> Grammar<'p> for Oniguruma {
    fn begin(parser: &mut Parser<'p>) -> Result<()> {
        parser.ast.settings.utf = true;
        parser.settle_encoding()
    }

    fn line_ends(_: &Parser<'p>) -> (Anchor, Anchor) {
        (Anchor::LineStart, Anchor::LineEnd)
    }

    fn word_boundary(parser: &mut Parser<'p>) -> Result<Token> {
        parser.word_boundary(false)
    }

    fn items(parser: &mut Parser<'p>) -> Result<()> {
        parser.own.frame.branch_start = parser.ast.tokens.len();
        while parser.begin_item()? {
            parser.item()?;
            if !parser.flags.has(Flags::CASELESS) {
                parser.push_alphanumerics()?;
            }
        }
        parser.end_word()?;
        parser.close_implicit_groups()?;
        parser.expect_all_closed()
    }
}

impl Parser<'_> {
    fn case_rule(&self) -> CaseRule {
        if self.flags.has(Flags::ASCII_CASE) { CaseRule::ascii() } else { CaseRule::Unicode }
    }

    /// Reads one construct.
    fn item(&mut self) -> Result<()> {
        if self.options.literal {
            let c = self.next_char();
            return self.push_literal(c);
        } else if self.skip_layout()? {
            return Ok(());
        } else if let Some(quantifier) = self.quantifier()? {
            return self.push_quantifier(quantifier);
        }
        let c = self.next_char();
        match as_sign(c) {
            b'\\' => return self.escaped_item(),
            b'[' | b'(' | b')' | b'|' | b'^' | b'$' | b'.' => self.end_word()?,
            _ => return self.push_literal(c),
        }
        let token = match as_sign(c) {
            b'[' => return self.class_item(),
            b'(' => return self.parenthesis(),
            b')' => return self.closing_parenthesis(),
            b'|' => return self.next_branch(),
            b'^' => Token::Anchor(Anchor::LineStart),
            b'$' => Token::Anchor(Anchor::LineEnd),
            _ => self.any_but(if self.flags.has(Flags::DOTALL) { &[] } else { &[0x0A] })?,
        };
        self.push(token);
        Ok(())
    }

    /// Skips a comment, or a character of extended mode's white space, if one is next.
    fn skip_layout(&mut self) -> Result<bool> {
        match self.rest() {
            [b'(', b'?', b'#', ..] => {
                return self
                    .skip_past_unescaped(b')')
                    .then_some(true)
                    .ok_or(self.fault(Kind::UnclosedComment));
            }
            _ if !self.flags.has(Flags::EXTENDED) => return Ok(false),
            [b' ' | b'\t' | b'\n' | b'\r' | b'\x0C', ..] => self.at += 1,
            [b'#', ..] => self.at = self.until(b'\n').map_or(self.pattern.len(), |_| self.at),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Reads a quantifier, if one is next. A `+` after braces, and a `?` after `{n}`, is another.
    fn quantifier(&mut self) -> Result<Option<Quantifier>> {
        if let Some((min, max)) = self.repeat_sign() {
            return Ok(Some(Quantifier::new(min, max, self.greed_sign())));
        }
        let Some(braces) = self.braces(|braces| braces.low.or(braces.high).is_some()) else {
            return Ok(None);
        };
        Ok(Some(match (braces.low.unwrap_or(0), braces.high) {
            _ if braces.low.max(braces.high) > Some(MAX_COUNT) => {
                return Err(self.fault(Kind::CountTooLarge));
            }
            (max, Some(min)) if min < max => Quantifier::new(min, Some(max), Greed::Possessive),
            (min, max) if braces.has_comma && self.eat(b'?') => {
                Quantifier::new(min, max, Greed::Lazy)
            }
            (min, max) => Quantifier::new(min, max, Greed::Greedy),
        }))
    }

    fn push_quantifier(&mut self, quantifier: Quantifier) -> Result<()> {
        let last = self.own.word.pop();
        self.end_word()?;
        if let Some(letter) = last {
            self.own.word.push(letter);
            self.end_word()?;
        }
        self.push_repeat((quantifier.min, quantifier.max()), quantifier.greed)?;
        self.repeatable = true;
        Ok(())
    }
}
