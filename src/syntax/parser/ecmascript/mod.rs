//! The grammar of ECMAScript, with the leniencies of its Annex B where neither `u` nor `v` is set.

mod class;
mod escape;
mod group;
mod property;
mod set_expression;
mod surrogates;

use super::cursor::as_sign;
use super::{Counts, Fault, Flags, Grammar, Kind, Result};
use crate::ir::{Anchor, Greed, Side};
use crate::syntax::ast::{Group, Token};
use crate::unicode::{CaseRule, CharSet};
use group::{Alternatives, Survey};

type Parser<'p> = super::Parser<'p, Ecmascript>;

const NEWLINES: [u32; 4] = [0x0A, 0x0D, 0x2028, 0x2029];
/// V8 takes any count from this one on for no bound.
const ENDLESS: u32 = i32::MAX as u32;

/// What only this grammar keeps track of.
#[derive(Default)]
pub(super) struct Ecmascript {
    survey: Survey,
    alternatives: Alternatives,
}

impl<'p> Grammar<'p> for Ecmascript {
    fn begin(parser: &mut Parser<'p>) -> Result<()> {
        let (letters, flags) = (&parser.options.flags, parser.flags);
        let has_both_modes = flags.has(Flags::UNICODE) && flags.has(Flags::UNICODE_SETS);
        let is_repeated = |letter| letters.matches(letter).nth(1).is_some();
        if has_both_modes || parser.options.dialect.flag_letters().chars().any(is_repeated) {
            return Err(Fault::in_options(Kind::ConflictingFlags));
        }
        let settings = &mut parser.ast.settings;
        (settings.utf, settings.match_unset_backref) = (true, true);
        settings.anchored |= flags.has(Flags::STICKY);
        parser.settle_encoding()?;
        parser.own.survey = Survey::of(parser.pattern, flags.has(Flags::UNICODE_SETS));
        Ok(())
    }

    fn word_boundary(parser: &mut Parser<'p>) -> Result<Token> {
        parser.word_boundary(false)
    }

    fn items(parser: &mut Parser<'p>) -> Result<()> {
        while parser.begin_item()? {
            parser.item()?;
            if !parser.flags.has(Flags::CASELESS) {
                parser.push_alphanumerics()?;
            }
        }
        parser.expect_all_closed()
    }
}

impl Parser<'_> {
    /// Whether `u` or `v` is set. The pattern is then made of code points, and read strictly.
    fn is_unicode(&self) -> bool {
        self.flags.has(Flags::UNICODE.with(Flags::UNICODE_SETS))
    }

    fn case_rule(&self) -> CaseRule {
        if self.is_unicode() { CaseRule::Unicode } else { CaseRule::Uppercase }
    }

    /// Reads one construct.
    fn item(&mut self) -> Result<()> {
        if self.options.literal {
            let c = self.next_char();
            return self.push_literal(c);
        } else if let Some(counts) = self.counts() {
            return self.quantifier(counts);
        }
        let c = self.next_char();
        match as_sign(c) {
            b'\\' => self.escaped_item(),
            b'[' if self.flags.has(Flags::UNICODE_SETS) => self.set_expression_item(),
            b'[' => self.class_item(),
            b'(' => self.parenthesis(),
            b')' => self.closing_parenthesis(),
            b'|' => {
                self.own.alternatives.next(self.ast.last_group);
                self.push(Token::Bar);
                Ok(())
            }
            b'^' => self.line_anchor(Side::Behind, Anchor::Circumflex),
            b'$' => self.line_anchor(Side::Ahead, Anchor::DollarEndOnly),
            b'.' => {
                let newlines = if self.flags.has(Flags::DOTALL) { &[][..] } else { &NEWLINES };
                self.any_but(newlines).map(|token| self.push(token))
            }
            b'{' | b'}' | b']' if self.is_unicode() => Err(self.fault(Kind::UnescapedSyntax)),
            _ => self.push_literal(c),
        }
    }

    fn push_literal(&mut self, c: u32) -> Result<()> {
        if !self.is_unicode() && c >= surrogates::FIRST {
            return self.push_units_of(c);
        }
        self.any_case_of(c, Self::case_rule).map(|token| self.push(token))
    }

    /// Adds `^` or `$`, which holds at `edge`, and in multi-line mode with a newline on `side`.
    fn line_anchor(&mut self, side: Side, edge: Anchor) -> Result<()> {
        if self.flags.has(Flags::MULTILINE) {
            let newline = self.ast.sets.token(CharSet::from_ranges(NEWLINES.map(|c| (c, c))))?;
            let look = Token::Open(Group::look(side, false));
            self.push_all([look, Token::Anchor(edge), Token::Bar, newline, Token::Close]);
        } else {
            self.push(Token::Anchor(edge));
        }
        self.repeatable = false;
        Ok(())
    }

    /// Reads the counts of a quantifier, if one is next.
    fn counts(&mut self) -> Option<Counts> {
        self.repeat_sign().or_else(|| {
            let braces = self.braces(|braces| braces.low.is_some())?;
            Some((braces.low?.min(ENDLESS), braces.high.filter(|&high| high < ENDLESS)))
        })
    }

    fn quantifier(&mut self, (min, max): Counts) -> Result<()> {
        if max.is_some_and(|max| max < min) {
            return Err(self.fault(Kind::RepeatOutOfOrder));
        }
        let greed = if self.eat(b'?') { Greed::Lazy } else { Greed::Greedy };
        self.push_repeat((min, max), greed)
    }
}
