//! Where each search of a call starts and what it sees: the rules of iteration and of UTF-8.
//!
//! Under `match_invalid_utf` the subject is a series of valid *fragments*. Each is searched by
//! itself, and its cut ends are neither the start nor the end of a line.

use crate::error::Error;
use crate::input::MatchOptions;
use crate::ir::Settings;
use crate::limits::{Budget, Limit};
use crate::plan::Anchoring;
use crate::subject::{Query, Subject};
use crate::utf8::is_continuation;

/// Up to this length, reading a subject once more is cheaper than any setting up.
pub(super) const SHORT_SUBJECT: usize = 1024;

/// The progress of one call through its subject.
#[derive(Debug)]
pub(super) struct Walk<'h> {
    haystack: &'h [u8],
    /// The current fragment.
    pub(super) subject: Subject<'h>,
    /// The next search, with the offset limit as its last start.
    next: Query,
    /// Whether the caller asked for `not_empty_at_start` on every search.
    never_empty_at_start: bool,
    anchoring: Anchoring,
    /// The next search alone is anchored.
    retrying: bool,
    line_end: LineEnd,
    is_valid_utf8: bool,
}

/// Under `firstline`, the newline after which no match may start.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
enum LineEnd {
    /// The option is off.
    Ignored,
    Unknown,
    At(usize),
}

/// A match.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hit {
    /// Where its attempt began.
    pub(super) began: usize,
    pub(super) start: usize,
    pub(super) end: usize,
}

impl<'h> Walk<'h> {
    #[inline(always)]
    pub(super) fn new(
        haystack: &'h [u8],
        settings: &Settings,
        options: &MatchOptions<'_>,
    ) -> Walk<'h> {
        let mut subject = Subject::new(haystack, settings);
        (subject.not_bol, subject.not_eol) = (options.not_bol, options.not_eol);
        subject.origin = options.start;
        let next = Query {
            start: options.start,
            last_start: options.offset_limit.unwrap_or(usize::MAX),
            anchored: options.anchored | settings.anchored,
            end_anchored: options.end_anchored | settings.end_anchored,
            not_empty: options.not_empty | settings.not_empty,
            not_empty_at_start: options.not_empty_at_start | settings.not_empty_at_start,
            partial: None,
        };
        Walk {
            haystack,
            subject,
            next,
            never_empty_at_start: next.not_empty_at_start,
            anchoring: Anchoring::None,
            retrying: false,
            line_end: if settings.first_line { LineEnd::Unknown } else { LineEnd::Ignored },
            is_valid_utf8: options.valid_utf8,
        }
    }

    /// Whether each search from here on differs from the one before only in where it starts.
    #[inline]
    pub(super) fn is_uniform(&self) -> bool {
        let is_bound =
            self.next.anchored | self.retrying | self.next.end_anchored | self.never_empty_at_start;
        !is_bound && self.line_end == LineEnd::Ignored && self.next.last_start == usize::MAX
    }

    pub(super) fn haystack_len(&self) -> usize {
        self.haystack.len()
    }

    /// Spares the searches the starts that the pattern rules out.
    #[inline]
    pub(super) fn narrow(&mut self, anchoring: Anchoring) {
        self.anchoring = anchoring;
    }

    /// Whether there is a start left that the pattern allows, with `min_len` bytes after it.
    #[inline]
    pub(super) fn has_room(&self, min_len: u32) -> bool {
        let start = self.next.start;
        start + min_len as usize <= self.haystack.len()
            && (self.anchoring != Anchoring::Subject || start == 0)
    }

    /// Where the next search starts, if it has the whole subject and no option restricts its match.
    #[inline]
    pub(super) fn free_start(&self) -> Option<usize> {
        let refuses_empty = self.next.not_empty | self.next.not_empty_at_start;
        let is_whole = !self.subject.cut_short && self.subject.floor == 0;
        (self.is_uniform() && !refuses_empty && is_whole).then_some(self.next.start)
    }

    /// Skips starts at which no match is possible. `\G` stays where it is.
    #[inline]
    pub(super) fn skip_to(&mut self, start: usize) {
        self.next.start = start;
    }

    /// Checks the subject and the start offset, before the first search. The pattern can look at
    /// `reach` characters before that.
    #[inline]
    pub(super) fn open(&mut self, settings: &Settings, reach: u32) -> Result<(), Error> {
        if self.next.start > self.haystack.len() {
            Err(Error::StartOutOfRange)
        } else if !settings.utf
            || (self.is_valid_utf8 && self.subject.is_boundary(self.next.start))
            || (self.haystack.len() <= SHORT_SUBJECT && self.haystack.is_ascii())
        {
            Ok(())
        } else {
            self.validate(settings, reach)
        }
    }

    /// As in PCRE2, text before the start is checked only as far back as the longest single
    /// look-behind. Where invalid text is a barrier, all that the pattern can see is.
    fn validate(&mut self, settings: &Settings, reach: u32) -> Result<(), Error> {
        let start = self.next.start;
        if !self.subject.is_boundary(start) && settings.match_invalid_utf {
            self.enter_fragment(self.skip_continuations(start));
            return Ok(());
        } else if !self.subject.is_boundary(start) && start > 0 {
            return Err(Error::StartInsideCharacter);
        }
        let reach = if settings.match_invalid_utf { reach } else { 0 };
        let mut from = self.subject.back(start, reach.max(settings.max_look_behind));
        loop {
            let end = self.valid_up_to(from);
            if end < self.haystack.len() && !settings.match_invalid_utf {
                return Err(Error::InvalidUtf8 { offset: end });
            } else if end >= start {
                self.cut_at(end);
                return Ok(());
            }
            from = self.skip_continuations(end + 1);
            self.subject.floor = from;
        }
    }

    /// The next search, unless no match can start any more in this fragment.
    #[inline]
    pub(super) fn query(&mut self, budget: &mut Budget<'_>) -> Result<Option<Query>, Limit> {
        let Query { start, last_start, .. } = self.next;
        let anchored = self.next.anchored | self.retrying;
        let last = match self.line_end {
            _ if anchored | (self.anchoring != Anchoring::None) => start,
            LineEnd::Ignored => self.subject.end(),
            LineEnd::At(known) if known >= start => known,
            LineEnd::At(_) | LineEnd::Unknown => self.find_line_end(budget)?,
        };
        let is_open = start <= last_start && start <= self.subject.end();
        Ok(is_open.then_some(Query { last_start: last.min(last_start), anchored, ..self.next }))
    }

    #[cold]
    fn find_line_end(&mut self, budget: &mut Budget<'_>) -> Result<usize, Limit> {
        let mut at = self.next.start;
        while let (None, Some((_, next))) =
            (self.subject.newline_end(at), self.subject.next_char(at))
        {
            budget.charge(1)?;
            at = next;
        }
        self.line_end = LineEnd::At(at);
        Ok(at)
    }

    /// Moves past `hit`. After an empty match, the next may start there but not be empty.
    #[inline]
    pub(super) fn pass(&mut self, hit: Hit) {
        let is_empty = hit.start == hit.end;
        // `\K` in look-around can report text although nothing was consumed.
        let is_stuck = !is_empty && hit.end <= hit.began;
        let step = |at| self.subject.next_char(at).map_or(at + 1, |(_, next)| next);
        self.resume_at(if is_stuck { step(hit.began) } else { hit.end });
        self.next.not_empty_at_start |= is_empty;
    }

    /// Starts the next search at `start`, which is where `\G` then holds.
    #[inline]
    pub(super) fn resume_at(&mut self, start: usize) {
        (self.next.start, self.subject.origin, self.retrying) = (start, start, false);
        self.next.not_empty_at_start = self.never_empty_at_start;
    }

    /// The same, for one search that is anchored at `start` and not empty.
    pub(super) fn retry_at(&mut self, start: usize) {
        self.resume_at(start);
        (self.retrying, self.next.not_empty_at_start) = (true, true);
    }

    /// Moves to the next fragment if the next search starts beyond this one, or on a stray
    /// continuation byte, and says whether it did.
    #[inline]
    pub(super) fn follow_start(&mut self) -> bool {
        if !self.subject.cut_short || self.next.start < self.subject.end() {
            return false;
        }
        let from = self.skip_continuations(self.next.start);
        let moves = from > self.subject.end();
        if moves {
            self.enter_fragment(from);
        }
        moves
    }

    /// Moves to the next fragment after a search that failed, and says whether there is one.
    #[inline]
    pub(super) fn next_fragment(&mut self) -> bool {
        self.subject.cut_short && !self.next.anchored && !self.retrying && self.find_fragment()
    }

    #[cold]
    fn find_fragment(&mut self) -> bool {
        loop {
            let from = self.skip_continuations(self.next.start.max(self.subject.end() + 1));
            if from >= self.haystack.len() {
                return false;
            }
            self.enter_fragment(from);
            if self.subject.end() > from {
                return true;
            }
        }
    }

    fn enter_fragment(&mut self, from: usize) {
        (self.subject.floor, self.next.start) = (from, from);
        if self.line_end != LineEnd::Ignored {
            self.line_end = LineEnd::Unknown;
        }
        self.cut_at(self.valid_up_to(from));
    }

    fn cut_at(&mut self, end: usize) {
        self.subject.bytes = &self.haystack[..end];
        self.subject.cut_short = end < self.haystack.len();
    }

    fn valid_up_to(&self, from: usize) -> usize {
        let checked = simdutf8::compat::from_utf8(&self.haystack[from..]);
        from + checked.map_or_else(|error| error.valid_up_to(), str::len)
    }

    fn skip_continuations(&self, from: usize) -> usize {
        from + self.haystack.iter().skip(from).take_while(|&&byte| is_continuation(byte)).count()
    }
}
