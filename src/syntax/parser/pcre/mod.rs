//! The grammar of PCRE2, which the `pcre1` and `perl` dialects share.
//!
//! This file has the items and the quantifiers. Each other file adds to [`Parser`] the methods for
//! one family of constructs.

mod callout;
mod chars;
mod class;
mod condition;
mod escape;
mod flags;
mod group;
mod layout;
mod perl;
mod preamble;
mod property;
mod reference;
mod set_expression;
mod verb;

use std::collections::HashMap;

use super::{Counts, Fault, Flags, Grammar, Kind, Result};
use crate::ir::{Anchor, Greed, MarkId};
use crate::syntax::ast::{Group, Quantifier, Token};
use callout::Callouts;
use class::RecentClasses;
use perl::Recasing;

type Parser<'p> = super::Parser<'p, Pcre<'p>>;

/// What only this grammar keeps track of.
#[derive(Default)]
pub(super) struct Pcre<'p> {
    /// Whether this is between `\Q` and `\E`.
    quoting: bool,
    recasing: Recasing,
    /// For each group of one digit, the offset of the first back reference to it.
    first_back_references: [Option<u32>; 10],
    callouts: Callouts,
    mark_ids: HashMap<Vec<u8>, MarkId>,
    recent_classes: RecentClasses<'p>,
}

impl<'p> Grammar<'p> for Pcre<'p> {
    fn begin(parser: &mut Parser<'p>) -> Result<()> {
        parser.preamble()
    }

    fn line_ends(parser: &Parser<'p>) -> (Anchor, Anchor) {
        (parser.circumflex(), parser.dollar())
    }

    fn word_boundary(parser: &mut Parser<'p>) -> Result<Token> {
        parser.word_boundary(false)
    }

    fn items(parser: &mut Parser<'p>) -> Result<()> {
        while parser.skip_to_item()? {
            parser.item()?;
            parser.plain_literals()?;
            parser.check_size()?;
        }
        parser.expect_all_closed()?;
        parser.end_callouts()
    }
}

impl Parser<'_> {
    /// Reads one construct.
    #[inline(always)]
    fn item(&mut self) -> Result<()> {
        if !self.own.quoting
            && let Some((min, max)) = self.repeat_counts()?
        {
            return self.quantifier(min, max);
        }
        self.callout_before_item()?;
        let c = self.next_char();
        let token = match u8::try_from(c) {
            _ if self.own.quoting => self.literal(c)?,
            Ok(b'\\') => return self.escaped_item(),
            Ok(b'[') => return self.bracketed_item(),
            Ok(b'(') => return self.parenthesis(),
            Ok(b')') => return self.close_group(),
            Ok(b'|') => self.bar(),
            Ok(b'^') => Token::Anchor(self.circumflex()),
            Ok(b'$') => Token::Anchor(self.dollar()),
            Ok(b'.') => self.dot(self.flags.has(Flags::DOTALL))?,
            _ => self.literal(c)?,
        };
        self.push(token);
        Ok(())
    }

    /// Reads a run of letters and digits that stand for themselves, as most of a long pattern does.
    #[inline]
    fn plain_literals(&mut self) -> Result<()> {
        let is_plain = !self.flags.has(Flags::CASELESS)
            && self.own.recasing == Recasing::default()
            && !self.wants_callout_before_item();
        if is_plain { self.push_alphanumerics() } else { Ok(()) }
    }

    fn circumflex(&self) -> Anchor {
        match (self.flags.has(Flags::MULTILINE), self.options.alt_circumflex) {
            (false, _) => Anchor::Circumflex,
            (true, false) => Anchor::LineStart,
            (true, true) => Anchor::LineStartOrAfterFinalNewline,
        }
    }

    fn dollar(&self) -> Anchor {
        match (self.flags.has(Flags::MULTILINE), self.options.dollar_endonly) {
            (true, _) => Anchor::LineEnd,
            (false, false) => Anchor::Dollar,
            (false, true) => Anchor::DollarEndOnly,
        }
    }

    /// Reads the counts of a quantifier, if one is next. Any other brace is a literal.
    #[inline(always)]
    fn repeat_counts(&mut self) -> Result<Option<Counts>> {
        if self.peek() == Some(b'{') { self.braced_counts() } else { Ok(self.repeat_sign()) }
    }

    fn braced_counts(&mut self) -> Result<Option<Counts>> {
        let start = self.at;
        self.at += 1;
        let low = self.padded_number();
        let high = if self.eat(b',') { self.padded_number() } else { low };
        let has_counts = low.is_some() || (high.is_some() && self.rules.loose_braces);
        if !(has_counts && self.eat(b'}')) {
            self.at = start;
            return Ok(None);
        }
        let narrow = |(value, end): (u32, usize)| {
            u16::try_from(value)
                .map(u32::from)
                .map_err(|_| self.fault_at(Kind::RepeatTooLarge, end))
        };
        let (min, max) = (low.map_or(Ok(0), narrow)?, high.map(narrow).transpose()?);
        match high {
            Some((max, end)) if max < min && !self.rules.impossible_repeats => {
                Err(self.fault_at(Kind::RepeatOutOfOrder, end))
            }
            _ => Ok(Some((min, max))),
        }
    }

    /// Reads a number with blanks around it, and gives it with the offset of its end.
    fn padded_number(&mut self) -> Option<(u32, usize)> {
        self.skip_padding();
        let number = self.number(10, usize::MAX).map(|value| (value, self.at));
        self.skip_padding();
        number
    }

    fn quantifier(&mut self, min: u32, max: Option<u32>) -> Result<()> {
        if !self.repeatable {
            return Err(self.fault_at(Kind::NothingToRepeat, self.at - 1));
        }
        self.group_accept();
        let mut span = self.span();
        let has_suffix = self.skip_to_item()? && !self.own.quoting;
        let possessive = has_suffix && self.eat(b'+');
        let reversed = has_suffix && !possessive && self.eat(b'?');
        if possessive || reversed {
            span.end = self.at as u32;
        }
        let greed = match reversed != self.flags.has(Flags::UNGREEDY) {
            _ if possessive => Greed::Possessive,
            true => Greed::Lazy,
            false => Greed::Greedy,
        };
        if max.is_some_and(|max| max < min) {
            let never = Quantifier::new(0, Some(0), greed);
            self.ast.tokens.extend([(Token::Repeat(never), span), (Token::Fail, span)]);
        } else {
            self.ast.tokens.push((Token::Repeat(Quantifier::new(min, max, greed)), span));
        }
        self.repeatable = false;
        Ok(())
    }
}
