//! Sets of characters and their tokens: other cases, the algebra of classes, and what both cost.

use super::{Flags, Kind, Parser, Result};
use crate::syntax::ast::Token;
use crate::unicode::{CaseRule, CharSet, normalise};

/// Tokens that were worked out earlier in the pattern, by the byte that asks for them.
///
/// Most patterns use the same few shorthands and caseless letters many times.
pub(super) struct Shortcuts {
    /// Each key, with the flags that it had then and its token.
    slots: [Option<(u8, Flags, Token)>; Shortcuts::SLOTS],
}

impl Shortcuts {
    const SLOTS: usize = 64;

    /// Letters have a slot each. An escape shares that of its letter in the other case.
    #[inline]
    fn slot(key: u8) -> usize {
        let other_case = if key & ESCAPED == 0 { 0 } else { b'a' ^ b'A' };
        usize::from(key ^ other_case) % Shortcuts::SLOTS
    }
}

impl Default for Shortcuts {
    fn default() -> Shortcuts {
        Shortcuts { slots: [None; _] }
    }
}

/// Added to a letter to make the key of its escape.
const ESCAPED: u8 = 0x80;
/// The keys of the dot with and without `(?s)`.
const ANY: u8 = 0;
const NOT_NEWLINE: u8 = 1;

/// The members of a class so far, in any order.
pub(super) type Ranges = Vec<(u32, u32)>;

/// One member of a class.
pub(super) enum Member {
    Char(u32),
    Set(CharSet),
}

impl<D> Parser<'_, D> {
    /// The token for the set that `make` builds, which depends only on `key` and the flags.
    #[inline]
    fn shortcut(&mut self, key: u8, make: impl FnOnce(&Self) -> Result<CharSet>) -> Result<Token> {
        let slot = Shortcuts::slot(key);
        match self.shortcuts.slots[slot] {
            Some((known, flags, token)) if (known, flags) == (key, self.flags) => Ok(token),
            _ => {
                let token = self.ast.sets.token(make(self)?)?;
                self.shortcuts.slots[slot] = Some((key, self.flags, token));
                Ok(token)
            }
        }
    }

    /// The token for the set of the escape `letter`, which is ASCII.
    pub(super) fn escape_token(
        &mut self,
        letter: u8,
        make: impl FnOnce(&Self) -> Result<CharSet>,
    ) -> Result<Token> {
        self.shortcut(ESCAPED + letter, make)
    }

    /// The token for a dot: any character but the dialect's `newlines`, or any at all.
    pub(super) fn any_but(&mut self, newlines: &[u32]) -> Result<Token> {
        let (key, max) = (if newlines.is_empty() { ANY } else { NOT_NEWLINE }, self.ast.sets.max);
        let excluded = newlines.iter().filter(|&&c| c <= max).map(|&c| (c, c));
        self.shortcut(key, |_| Ok(CharSet::from_ranges(excluded).complement(max)))
    }

    /// The token that matches `c`, and its other cases by `rule` where case is ignored.
    #[inline]
    pub(super) fn any_case_of(&mut self, c: u32, rule: fn(&Self) -> CaseRule) -> Result<Token> {
        if !self.flags.has(Flags::CASELESS) {
            return Ok(Token::Char(c));
        }
        let cases = |parser: &Self| parser.with_cases(&rule(parser), vec![(c, c)]);
        match u8::try_from(c) {
            Ok(letter) if letter.is_ascii_alphabetic() => self.shortcut(letter, cases),
            Ok(..0x80) if self.options.tables.is_none() => Ok(Token::Char(c)),
            _ => {
                let token = self.ast.sets.token(cases(self)?)?;
                self.ast.settings.has_caseless_wide_char |=
                    self.ast.settings.utf && matches!(token, Token::Char(0x80..));
                Ok(token)
            }
        }
    }

    /// The set of `ranges`, with their other cases by `rule` where case is ignored.
    pub(super) fn with_cases(&self, rule: &CaseRule, mut ranges: Ranges) -> Result<CharSet> {
        if self.flags.has(Flags::CASELESS) {
            self.add_cases_by(rule, &mut ranges)?;
        }
        Ok(CharSet::from_ranges(ranges))
    }

    /// Adds to `ranges` the other cases of their characters.
    pub(super) fn add_cases_by(&self, rule: &CaseRule, ranges: &mut Ranges) -> Result<()> {
        // Once ranges are disjoint, the table of cases is read at most once for all of them.
        normalise(ranges);
        let max = self.ast.sets.max;
        for index in 0..ranges.len() {
            let (first, last) = ranges[index];
            let mut add = |low, high| ranges.extend((high <= max).then_some((low, high)));
            match (rule, &self.options.tables) {
                (CaseRule::Bytes(_), Some(tables)) if max <= 0xFF && self.heeds_tables() => {
                    let others = (first..=last).map(|byte| tables.other_case(byte as u8).into());
                    others.for_each(|other| add(other, other));
                    self.allowance.work((last - first) as usize)?;
                }
                _ => self.allowance.work(4 * rule.other_cases(first, last, add))?,
            }
        }
        Ok(())
    }

    /// Whether a locale's tables hold here. Where there is a flag for that, it decides.
    pub(super) fn heeds_tables(&self) -> bool {
        self.flags.has(Flags::LOCALE) || !self.options.dialect.has_flag(b'L')
    }

    /// Adds the members of `set` to those of a class.
    pub(super) fn add_members(&self, ranges: &mut Ranges, set: &CharSet) -> Result<()> {
        self.allowance.work(4 * set.ranges().len())?;
        ranges.extend(set.ranges());
        Ok(self.allowance.has_room(size_of_val(&ranges[..]))?)
    }

    pub(super) fn add_char_or_set(&self, ranges: &mut Ranges, member: Member) -> Result<()> {
        match member {
            Member::Char(c) => ranges.push((c, c)),
            Member::Set(set) => self.add_members(ranges, &set)?,
        }
        Ok(())
    }

    /// The range between two members of a class.
    pub(super) fn range_of(&self, first: Member, last: Member) -> Result<(u32, u32)> {
        match (first, last) {
            (Member::Char(first), Member::Char(last)) if first <= last => Ok((first, last)),
            (Member::Char(_), Member::Char(_)) => Err(self.fault(Kind::RangeOutOfOrder)),
            _ => Err(self.fault(Kind::SetInRange)),
        }
    }

    /// The members of `set` that are in `other`, or that are not if `negated`.
    pub(super) fn meet(&self, set: &CharSet, other: &CharSet, negated: bool) -> Result<CharSet> {
        self.allowance.work(8 * (set.ranges().len() + other.ranges().len()))?;
        let outside = set.difference(other);
        Ok(if negated { outside } else { set.difference(&outside) })
    }

    pub(super) fn complement_if(&self, negated: bool, set: CharSet) -> Result<CharSet> {
        if !negated {
            return Ok(set);
        }
        self.allowance.work(2 * set.ranges().len())?;
        Ok(set.complement(self.ast.sets.max))
    }

    /// Adds the token that matches one member of `set`.
    pub(super) fn push_set(&mut self, set: CharSet) -> Result<()> {
        let token = self.ast.sets.token(set)?;
        self.push(token);
        Ok(())
    }

    /// The token for `\b`, or `\B` if `negated`, between `word` characters and others.
    pub(super) fn boundary_of(&mut self, word: CharSet, negated: bool) -> Result<Token> {
        self.ast.settings.max_look_behind = 1;
        Ok(Token::WordBoundary { word: self.ast.sets.intern(word)?, negated })
    }
}
