//! Pattern text to tokens, in one pass from left to right.
//!
//! This file has the loop and the quantifiers. Each other file adds to [`Parser`] the methods for
//! one family of constructs.

mod callout;
mod chars;
mod class;
mod condition;
mod cursor;
mod escape;
mod flags;
mod group;
mod perl;
mod preamble;
mod property;
mod reference;
mod set_expression;
mod verb;

use std::collections::HashMap;

use super::PatternErrorKind as Kind;
use super::allowance::Allowance;
use super::ast::{Ast, Group, Quantifier, Token};
use super::dialect::Rules;
use super::error::Fault;
use super::names::Names;
use super::sets::Sets;
use crate::ir::{Anchor, Greed, MarkId, Span, Verb};
use crate::options::Options;
use callout::Callouts;
use chars::Shortcuts;
use class::RecentClasses;
use flags::Flags;
use group::OpenGroup;
use perl::Recasing;

type Result<T> = std::result::Result<T, Fault>;

/// A long pattern may be mostly comments or classes, so room is not made for all of it at once.
const MOST_TOKENS_RESERVED: usize = 1 << 12;

/// Parses `pattern`, whose groups may be `max_nesting` deep.
pub(super) fn parse<'p>(
    pattern: &'p [u8],
    options: &'p Options,
    rules: &'p Rules,
    max_nesting: u32,
    allowance: &'p Allowance,
) -> Result<Ast<'p>> {
    let preamble = preamble::read(pattern, options, rules)?;
    let mut parser = Parser {
        pattern,
        at: preamble.end,
        item_start: preamble.end,
        options,
        rules,
        allowance,
        max_nesting: max_nesting as usize,
        flags: Flags::of(options, &preamble, rules),
        quoting: options.literal,
        recasing: Recasing::default(),
        repeatable: false,
        open_groups: Vec::new(),
        first_back_references: [None; _],
        callouts: Callouts::default(),
        mark_ids: HashMap::new(),
        shortcuts: Shortcuts::default(),
        recent_classes: RecentClasses::default(),
        ast: Ast {
            pattern,
            tokens: Vec::with_capacity(pattern.len().min(MOST_TOKENS_RESERVED)),
            references: Vec::new(),
            sets: Sets::new(preamble.settings.utf, allowance),
            names: Names::default(),
            last_group: 0,
            marks: Vec::new(),
            callouts: Vec::new(),
            settings: preamble.settings,
            has_look_behind: false,
            has_branch_reset: false,
            keep_in_assertions: options.allow_lookaround_bsk || rules.keep_in_assertions,
        },
    };
    parser.whole_pattern()?;
    Ok(parser.ast)
}

struct Parser<'p> {
    pattern: &'p [u8],
    /// The next byte to read.
    at: usize,
    /// The start of the construct being read, for its span or that of an error.
    item_start: usize,
    options: &'p Options,
    rules: &'p Rules,
    allowance: &'p Allowance,
    max_nesting: usize,
    flags: Flags,
    /// Whether this is between `\Q` and `\E`.
    quoting: bool,
    recasing: Recasing,
    /// Whether a quantifier may come next.
    repeatable: bool,
    open_groups: Vec<OpenGroup>,
    /// For each group of one digit, the offset of the first back reference to it.
    first_back_references: [Option<u32>; 10],
    callouts: Callouts,
    mark_ids: HashMap<Vec<u8>, MarkId>,
    shortcuts: Shortcuts,
    recent_classes: RecentClasses<'p>,
    ast: Ast<'p>,
}

impl Parser<'_> {
    fn whole_pattern(&mut self) -> Result<()> {
        let frame = match self.options {
            Options { match_line: true, .. } => Some((self.circumflex(), self.dollar())),
            Options { match_word: true, .. } => {
                let boundary = self.word_boundary(false)?;
                Some((boundary, boundary))
            }
            _ => None,
        };
        if let Some((before, _)) = frame {
            self.push(before);
            self.push(Token::Open(Group::Plain));
        }
        self.repeatable = false;
        while self.skip_to_item()? {
            self.item()?;
            self.plain_literals()?;
            self.allowance.has_room(size_of_val(&self.ast.tokens[..]))?;
        }
        if let Some(group) = self.open_groups.last() {
            return Err(Fault::new(Kind::UnclosedGroup, group.span, self.at));
        }
        self.end_callouts()?;
        if let Some((_, after)) = frame {
            self.push(Token::Close);
            self.push(after);
        }
        Ok(())
    }

    /// Reads one construct.
    fn item(&mut self) -> Result<()> {
        if !self.quoting
            && let Some((min, max)) = self.repeat_counts()?
        {
            return self.quantifier(min, max);
        }
        self.callout_before_item()?;
        let c = self.next_char();
        let token = match u8::try_from(c) {
            _ if self.quoting => self.literal(c)?,
            Ok(b'\\') => return self.escaped_item(),
            Ok(b'[') => return self.bracketed_item(),
            Ok(b'(') => return self.parenthesis(),
            Ok(b')') => return self.close_group(),
            Ok(b'|') => self.bar(),
            Ok(b'^') => self.circumflex(),
            Ok(b'$') => self.dollar(),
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
            && self.recasing == Recasing::default()
            && !self.wants_callout_before_item();
        if !is_plain {
            return Ok(());
        }
        let length = self.rest().iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        self.allowance.has_room(length * size_of::<(Token, Span)>())?;
        let run = self.rest()[..length].iter().zip(self.at as u32..);
        let token = |(&byte, start)| (Token::Char(u32::from(byte)), Span { start, end: start + 1 });
        self.ast.tokens.extend(run.map(token));
        self.at += length;
        self.repeatable |= length > 0;
        Ok(())
    }

    /// Adds a token for the text from `item_start` to here.
    #[inline]
    fn push(&mut self, token: Token) {
        self.repeatable = match token {
            Token::Anchor(_) | Token::WordBoundary { .. } => self.rules.repeatable_anchors,
            Token::Verb(verb) => verb == Verb::Accept && self.rules.newer_constructs,
            Token::Keep | Token::Fail | Token::Callout(_) => false,
            Token::Open(_) | Token::Bar | Token::Repeat(_) => false,
            _ => true,
        };
        self.ast.tokens.push((token, self.span()));
    }

    fn span(&self) -> Span {
        Span { start: self.item_start as u32, end: self.at as u32 }
    }

    fn circumflex(&self) -> Token {
        Token::Anchor(match (self.flags.has(Flags::MULTILINE), self.options.alt_circumflex) {
            (false, _) => Anchor::Circumflex,
            (true, false) => Anchor::LineStart,
            (true, true) => Anchor::LineStartOrAfterFinalNewline,
        })
    }

    fn dollar(&self) -> Token {
        Token::Anchor(match (self.flags.has(Flags::MULTILINE), self.options.dollar_endonly) {
            (true, _) => Anchor::LineEnd,
            (false, false) => Anchor::Dollar,
            (false, true) => Anchor::DollarEndOnly,
        })
    }

    /// Reads the counts of a quantifier, if one is next. Any other brace is a literal.
    #[inline]
    fn repeat_counts(&mut self) -> Result<Option<(u16, Option<u16>)>> {
        let counts = match self.peek() {
            Some(b'*') => (0, None),
            Some(b'+') => (1, None),
            Some(b'?') => (0, Some(1)),
            Some(b'{') => return self.braced_counts(),
            _ => return Ok(None),
        };
        self.at += 1;
        Ok(Some(counts))
    }

    fn braced_counts(&mut self) -> Result<Option<(u16, Option<u16>)>> {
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
            u16::try_from(value).map_err(|_| self.fault_at(Kind::RepeatTooLarge, end))
        };
        let (min, max) = (low.map_or(Ok(0), narrow)?, high.map(narrow).transpose()?);
        match high {
            Some((max, end)) if max < min.into() && !self.rules.impossible_repeats => {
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

    fn quantifier(&mut self, min: u16, max: Option<u16>) -> Result<()> {
        if !self.repeatable {
            return Err(self.fault_at(Kind::NothingToRepeat, self.at - 1));
        }
        self.group_accept();
        let mut span = self.span();
        let has_suffix = self.skip_to_item()? && !self.quoting;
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
            let never = Quantifier { min: 0, max: Some(0), greed };
            self.ast.tokens.extend([(Token::Repeat(never), span), (Token::Fail, span)]);
        } else {
            self.ast.tokens.push((Token::Repeat(Quantifier { min, max, greed }), span));
        }
        self.repeatable = false;
        Ok(())
    }
}
