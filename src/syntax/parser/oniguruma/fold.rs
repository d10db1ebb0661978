//! Case folding in which one character equals several, as `ß` does `ss`.

use std::collections::BTreeMap;

use super::{Flags, Parser, Result};
use crate::ir::Side;
use crate::syntax::ast::{Group, Token};
use crate::syntax::parser::chars::Ranges;
use crate::unicode::{CaseRule, CharSet, LongFold};

impl Parser<'_> {
    fn has_long_folds(&self) -> bool {
        self.flags.has(Flags::CASELESS) && !self.flags.has(Flags::ASCII_CASE)
    }

    pub(super) fn push_literal(&mut self, c: u32) -> Result<()> {
        if self.has_long_folds() && self.own.frame.look_behind.is_none() {
            let span = self.span();
            self.own.word.push((c, span));
            return Ok(self.allowance.has_room(size_of_val(&self.own.word[..]))?);
        }
        self.push_letters(&[c])
    }

    fn push_letters(&mut self, letters: &[u32]) -> Result<()> {
        letters.iter().try_for_each(|&c| self.any_case_of(c, Self::case_rule).map(|t| self.push(t)))
    }

    /// Adds the literals that were waiting. Folds are found from left to right, and never overlap.
    pub(super) fn end_word(&mut self) -> Result<()> {
        if self.own.word.is_empty() {
            return Ok(());
        }
        let (mut word, place) = (std::mem::take(&mut self.own.word), (self.item_start, self.at));
        let mut rest = &word[..];
        while let [(c, span), ..] = *rest {
            let (fold, work) = LongFold::at_start_of(rest.iter().map(|&(c, _)| c));
            self.allowance.work(work)?;
            let length = fold.map_or(1, |(_, length)| length);
            (self.item_start, self.at) = (span.range().start, rest[length - 1].1.range().end);
            match fold {
                Some((fold, _)) => {
                    self.push(Token::Open(Group::Plain));
                    self.push_letters(&fold.letters)?;
                    self.push(Token::Bar);
                    self.push_set(CharSet::from_ranges(fold.singles.iter().map(|&c| (c, c))))?;
                    self.push(Token::Close);
                }
                None => self.push_letters(&[c])?,
            }
            self.check_size()?;
            rest = &rest[length..];
        }
        word.clear();
        (self.own.word, (self.item_start, self.at)) = (word, place);
        Ok(())
    }

    /// Adds a class that is not negated. It also matches the long folds of its members.
    pub(super) fn push_class(&mut self, set: CharSet) -> Result<()> {
        // The first letters of the folds, by the letters that follow.
        let mut folds: BTreeMap<(usize, &[u32]), Ranges> = BTreeMap::new();
        if self.has_long_folds() && set.ranges().last().is_some_and(|range| range.1 >= 0x80) {
            self.allowance.work(8 * LongFold::all().len())?;
            let is_needed = |fold: &&LongFold| {
                set.contains(fold.singles[0]) && !self.is_covered(&fold.letters, &set)
            };
            for fold in LongFold::all().iter().filter(is_needed) {
                let (first, tail) = (fold.letters[0], &fold.letters[1..]);
                folds.entry((tail.len(), tail)).or_default().push((first, first));
            }
        }
        if folds.is_empty() {
            return self.push_set(set);
        }
        self.push(Token::Open(Group::Plain));
        self.push_set(set)?;
        for ((_, tail), firsts) in folds {
            self.push(Token::Bar);
            self.push_set(self.with_cases(&CaseRule::Unicode, firsts)?)?;
            self.push_letters(tail)?;
        }
        self.push(Token::Close);
        Ok(())
    }

    /// Whether the class that was just read does, where it stands, all that `letters` would add.
    fn is_covered(&self, letters: &[u32], class: &CharSet) -> bool {
        let side = self.open_groups.last().and_then(|open| match open.group {
            Group::Look(assertion) => Some(assertion.side),
            _ => None,
        });
        let opens_branch = self.own.frame.branch_start == self.ast.tokens.len();
        match (self.peek(), side) {
            (Some(b'*' | b'+'), _) => letters.iter().all(|&c| class.contains(c)),
            (Some(b')' | b'|'), Some(Side::Ahead)) => class.contains(letters[0]),
            (_, Some(Side::Behind)) if opens_branch && self.peek() != Some(b'{') => {
                class.contains(letters[letters.len() - 1])
            }
            _ => false,
        }
    }
}
