//! A query in the DFA's terms.

use std::ops::Range;

use super::state::{Mode, when};
use crate::nfa::Alphabet;
use crate::prefilter::Prefilter;
use crate::subject::{Query, Subject};

/// What to search for, and with which means.
///
/// A match that begins after the query's last start may be reported, unless the search is anchored.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(super) start: usize,
    pub(super) mode: Mode,
    pub(super) alphabet: &'a Alphabet,
    pub(super) prefilter: Option<&'a Prefilter>,
}

/// When the DFA gives up.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Persistence {
    /// As soon as it builds states faster than the text pays for them.
    Frugal,
    /// When its cache keeps filling up with states that are hardly used.
    UntilThrashing,
    /// Only when the log of captures has no more memory.
    Endless,
}

impl<'a> Request<'a> {
    #[inline]
    pub(crate) fn new(
        query: &Query,
        subject: &Subject<'_>,
        alphabet: &'a Alphabet,
        prefilter: Option<&'a Prefilter>,
    ) -> Request<'a> {
        let not_here =
            (query.not_empty_at_start && query.start == subject.origin) || query.not_empty;
        let mode = when(query.start != query.last_start, Mode::SEEDING)
            | when(not_here, Mode::NOT_HERE)
            | when(query.not_empty, Mode::NOT_EMPTY)
            | when(query.end_anchored, Mode::END_ANCHORED);
        Request { start: query.start, mode, alphabet, prefilter }
    }

    /// The search that follows `found`. After an empty match, the next may not be empty there.
    #[inline]
    pub(super) fn after(self, found: Range<usize>) -> Request<'a> {
        let mode = self.mode.difference(Mode::NOT_HERE) | when(found.is_empty(), Mode::NOT_HERE);
        Request { start: found.end, mode, ..self }
    }
}
