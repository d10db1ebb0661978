//! A query in the DFA's terms.

use std::ops::Range;

use super::state::Mode;
use crate::nfa::Alphabet;
use crate::prefilter::Prefilter;
use crate::subject::{Query, Subject};

/// What to search for, and with which means.
///
/// A match that begins after the query's last start may be reported, unless the search is anchored.
#[derive(Clone, Copy)]
pub(crate) struct Goal<'a> {
    pub(super) start: usize,
    pub(super) mode: Mode,
    pub(super) alphabet: &'a Alphabet,
    pub(super) prefilter: Option<&'a Prefilter>,
    /// The DFA is to go on even if its cache thrashes.
    pub(super) persist: bool,
}

impl<'a> Goal<'a> {
    #[inline]
    pub(crate) fn new(
        query: &Query,
        subject: &Subject<'_>,
        alphabet: &'a Alphabet,
        prefilter: Option<&'a Prefilter>,
        persist: bool,
    ) -> Goal<'a> {
        let not_here =
            (query.not_empty_at_start && query.start == subject.origin) || query.not_empty;
        let mode = Mode::SEEDING.when(query.start != query.last_start)
            | Mode::NOT_HERE.when(not_here)
            | Mode::NOT_EMPTY.when(query.not_empty)
            | Mode::END_ANCHORED.when(query.end_anchored);
        Goal { start: query.start, mode, alphabet, prefilter, persist }
    }

    /// The search that follows `found`. After an empty match, the next may not be empty there.
    #[inline]
    pub(super) fn after(self, found: Range<usize>) -> Goal<'a> {
        let mode = self.mode.without(Mode::NOT_HERE) | Mode::NOT_HERE.when(found.is_empty());
        Goal { start: found.end, mode, ..self }
    }
}
