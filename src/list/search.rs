//! A list, and its searches.

use std::ops::RangeInclusive;

use super::filter::Filter;
use super::fold::Fold;
use super::frame::Frame;
use super::trie::Trie;
use super::words::{WordId, Words};
use crate::limits::{Budget, Limit};
use crate::subject::{Query, Subject};
use crate::tuning::Tuning;

/// Which of the literals that start at one place is the match.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Preference {
    /// The first in the list, as in an alternation.
    First,
    Longest,
}

/// A literal in the subject. Of equal literals, it names the first.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) struct Occurrence {
    pub(crate) word: WordId,
    pub(crate) start: usize,
    pub(crate) end: usize,
}

#[derive(Debug)]
pub(crate) struct List {
    filter: Filter,
    trie: Trie,
    fold: Fold,
    frame: Frame,
    /// The bytes of the longest literal.
    longest: usize,
}

impl List {
    /// An empty word is left out.
    pub(crate) fn new(
        words: &Words,
        fold: Fold,
        frame: Frame,
        tuning: Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<List, Limit> {
        let trie = Trie::new(words, &fold, budget)?;
        let longest = words.iter().map(<[u8]>::len).max().unwrap_or(0);
        Ok(List { filter: Filter::new(words, &fold, tuning, budget)?, trie, fold, frame, longest })
    }

    /// The leftmost match.
    #[inline]
    pub(crate) fn find(
        &self,
        subject: &Subject<'_>,
        query: &Query,
        preference: Preference,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Occurrence>, Limit> {
        self.filter.scan(subject.bytes, self.starts(query), &self.fold, budget, |start, budget| {
            let mut best: Option<Occurrence> = None;
            self.attempt(subject, query, start, budget, |found| {
                if best
                    .is_none_or(|best| preference == Preference::Longest || found.word < best.word)
                {
                    best = Some(found);
                }
            })?;
            Ok(best)
        })
    }

    /// Reports every occurrence of every literal, overlapping or not, in order of their starts.
    #[inline]
    pub(crate) fn for_each(
        &self,
        subject: &Subject<'_>,
        query: &Query,
        budget: &mut Budget<'_>,
        mut report: impl FnMut(Occurrence),
    ) -> Result<(), Limit> {
        let attempt = |start, budget: &mut Budget<'_>| {
            self.attempt(subject, query, start, budget, &mut report).map(|()| None::<()>)
        };
        self.filter.scan(subject.bytes, self.starts(query), &self.fold, budget, attempt).map(drop)
    }

    /// The most bytes after the start of an attempt that its outcome can depend on.
    pub(crate) fn reach(&self) -> usize {
        // Another case can be three times as long, and the frame looks a little further.
        3 * self.longest + 8
    }

    /// `word`, which an occurrence named, and the later words that equal it.
    pub(crate) fn equals(&self, word: WordId) -> impl Iterator<Item = WordId> {
        [word].into_iter().chain(self.trie.duplicates(word).iter().copied())
    }

    #[inline]
    fn starts(&self, query: &Query) -> RangeInclusive<usize> {
        query.start..=if self.frame.is_anchored() { 0 } else { query.last_start }
    }

    /// Reports the matches that begin at `start`, from the shortest to the longest.
    #[inline]
    fn attempt(
        &self,
        subject: &Subject<'_>,
        query: &Query,
        start: usize,
        budget: &mut Budget<'_>,
        mut report: impl FnMut(Occurrence),
    ) -> Result<(), Limit> {
        if !self.frame.opens(subject, start) {
            return budget.charge(1);
        }
        let may_begin = |bytes| self.filter.may_have(bytes);
        let lookups = self.trie.walk(subject.bytes, start, &self.fold, may_begin, |word, end| {
            if self.frame.closes(subject, end) && (!query.end_anchored || end == subject.end()) {
                report(Occurrence { word, start, end });
            }
        });
        budget.charge(2 + 2 * lookups)
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.filter.memory_usage()
            + self.trie.memory_usage()
            + self.fold.memory_usage()
            + self.frame.memory_usage()
    }
}
