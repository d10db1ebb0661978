//! Where each search of a call starts and what it sees: the rules of iteration and of UTF-8.
//!
//! Under `match_invalid_utf` the subject is a series of valid *fragments*. Each is searched by
//! itself, and its cut ends are neither the start nor the end of a line.
//!
//! Finding the end of a fragment first would be quadratic for a caller who makes one call for each
//! match. So a first search may get only the beginning of one. Its match stands if the search never
//! came near the cut, and otherwise it is made again on four times as much.

use super::validate::{skip_continuations, skip_invalid, valid_prefix};
use crate::analysis::Start;
use crate::error::Error;
use crate::input::MatchOptions;
use crate::ir::Settings;
use crate::limits::{Budget, Limit};
use crate::plan::{Plan, SHORT_SUBJECT};
use crate::subject::{Query, Subject};

/// A needle of the prefilter that begins this far before the end of the text lies wholly inside it.
const LONGEST_NEEDLE: usize = 128;

/// What it costs to begin checking a fragment, however short.
const STEPS_PER_FRAGMENT: usize = 8;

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
    start: Start,
    /// The next search alone is anchored.
    retrying: bool,
    line_end: LineEnd,
    is_valid_utf8: bool,
    /// The fragment may go on beyond the end of `subject`, where nothing has been checked.
    is_provisional: bool,
    /// The search starts inside a character, and so sees nothing before it. Later ones do.
    starts_inside_char: bool,
    steps_over_empty_match: bool,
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
        plan: &Plan,
    ) -> Walk<'h> {
        let mut subject = Subject::new(haystack, settings);
        (subject.not_bol, subject.not_eol) = (options.not_bol, options.not_eol);
        subject.origin = options.start;
        let last_start = options.offset_limit.unwrap_or(usize::MAX);
        let next = Query::new(options.start, last_start, options.demands() | plan.demands);
        Walk {
            haystack,
            subject,
            next,
            never_empty_at_start: next.not_empty_at_start,
            start: plan.start,
            retrying: false,
            line_end: if settings.first_line { LineEnd::Unknown } else { LineEnd::Ignored },
            steps_over_empty_match: settings.steps_over_empty_match,
            is_valid_utf8: options.valid_utf8,
            is_provisional: false,
            starts_inside_char: false,
        }
    }

    /// Whether each search from here on differs from the one before only in where it starts.
    #[inline]
    pub(super) fn is_uniform(&self) -> bool {
        let is_bound = self.next.anchored
            | self.retrying
            | self.next.end_anchored
            | self.never_empty_at_start
            | self.steps_over_empty_match;
        !is_bound && self.line_end == LineEnd::Ignored && self.next.last_start == usize::MAX
    }

    pub(super) fn haystack_len(&self) -> usize {
        self.haystack.len()
    }

    /// Spares the searches the starts that the pattern rules out.
    #[inline]
    pub(super) fn narrow(&mut self, start: Start) {
        self.start = start;
    }

    /// Whether there is a start left that the pattern allows, with `min_len` bytes after it.
    #[inline]
    pub(super) fn has_room(&self, min_len: u32) -> bool {
        let start = self.next.start;
        start + min_len as usize <= self.haystack.len()
            && (self.start != Start::Subject || start == 0)
    }

    /// Where the next search starts, if it has the whole subject and no option restricts its match.
    #[inline]
    pub(super) fn plain_start(&self) -> Option<usize> {
        let is_whole = !self.subject.cut_short && self.subject.floor == 0;
        (self.is_plain() && is_whole).then_some(self.next.start)
    }

    /// Whether no option restricts the match of the next search.
    #[inline]
    pub(super) fn is_plain(&self) -> bool {
        self.is_uniform() && !(self.next.not_empty | self.next.not_empty_at_start)
    }

    /// Skips starts at which no match is possible. `\G` stays where it is.
    #[inline]
    pub(super) fn skip_to(&mut self, start: usize) {
        self.next.start = start;
    }

    /// Checks the subject and the start offset, before the first search. The pattern can look at
    /// `reach` characters before that. With a `window`, only so many bytes after it are checked.
    #[inline(always)]
    pub(super) fn open(
        &mut self,
        settings: &Settings,
        reach: u32,
        window: impl FnOnce() -> Option<usize>,
        budget: &mut Budget<'_>,
    ) -> Result<(), Error> {
        if self.next.start > self.haystack.len() {
            Err(Error::StartOutOfRange)
        } else if !settings.utf
            || (self.is_valid_utf8 && self.subject.is_boundary(self.next.start))
            || (self.haystack.len() <= SHORT_SUBJECT && self.haystack.is_ascii())
        {
            Ok(())
        } else {
            self.validate(settings, reach, window().unwrap_or(usize::MAX), budget)
        }
    }

    /// As in PCRE2, text before the start is checked only as far back as the longest single
    /// look-behind. Where invalid text is a barrier, all that the pattern can see is.
    fn validate(
        &mut self,
        settings: &Settings,
        reach: u32,
        window: usize,
        budget: &mut Budget<'_>,
    ) -> Result<(), Error> {
        let start = self.next.start;
        if !self.subject.is_boundary(start) && settings.match_invalid_utf {
            let from = skip_continuations(self.haystack, start, budget)?;
            self.starts_inside_char = true;
            return Ok(self.enter_fragment(from, budget)?);
        } else if !self.subject.is_boundary(start) && start > 0 {
            return Err(Error::StartInsideCharacter);
        }
        let reach =
            settings.max_look_behind.max(if settings.match_invalid_utf { reach } else { 0 });
        budget.charge_on_top(start.min(reach as usize))?;
        let mut from = self.subject.back(start, reach);
        loop {
            self.check(from, start.saturating_add(window), budget)?;
            let end = self.subject.end();
            if end < self.haystack.len() && !settings.match_invalid_utf {
                return Err(Error::InvalidUtf8 { offset: end });
            } else if end >= start {
                return Ok(());
            }
            from = skip_continuations(self.haystack, end + 1, budget)?;
            self.subject.floor = from;
        }
    }

    /// Lets the subject end where the UTF-8 from `from` on stops being valid, or near `limit`.
    fn check(&mut self, from: usize, limit: usize, budget: &mut Budget<'_>) -> Result<(), Limit> {
        let (mut end, is_invalid) =
            valid_prefix(self.haystack, from..limit.min(self.haystack.len()), budget)?;
        self.is_provisional = !is_invalid && end < self.haystack.len();
        // An anchor before a CR looks at what follows it, and does not tell.
        while self.is_provisional && end > from + 1 && self.haystack[end - 1..].starts_with(b"\r\n")
        {
            end -= 1;
        }
        self.subject.bytes = &self.haystack[..end];
        self.subject.cut_short = end < self.haystack.len();
        self.subject.saw_end.set(false);
        Ok(())
    }

    /// Whether text that has not been checked could change a match that ends at `end`.
    pub(super) fn could_change(&self, end: usize) -> bool {
        let margin = self.subject.end() - end;
        self.is_provisional && (self.subject.saw_end.get() || margin < LONGEST_NEEDLE)
    }

    /// Checks more of the current fragment, and says whether there was any left.
    #[inline]
    pub(super) fn check_more(&mut self, budget: &mut Budget<'_>) -> Result<bool, Limit> {
        if !self.is_provisional {
            return Ok(false);
        }
        let end = self.subject.end();
        let checked = end.saturating_sub(self.next.start).max(LONGEST_NEEDLE);
        self.check(end, end.saturating_add(3 * checked), budget).map(|()| true)
    }

    /// The next search, unless no match can start any more in this fragment.
    #[inline]
    pub(super) fn query(&mut self, budget: &mut Budget<'_>) -> Result<Option<Query>, Limit> {
        let Query { start, last_start, .. } = self.next;
        let anchored = self.next.anchored | self.retrying;
        let last = match self.line_end {
            _ if anchored | self.start.is_anchored() => start,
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
        if is_empty && self.steps_over_empty_match {
            return self.resume_at(step(hit.end));
        }
        self.resume_at(if is_stuck { step(hit.began) } else { hit.end });
        self.next.not_empty_at_start |= is_empty;
    }

    /// After a match, forgets what was checked if that was for the first search only, and says so.
    #[inline]
    pub(super) fn must_reopen(&mut self) -> bool {
        if self.starts_inside_char {
            (self.subject.bytes, self.subject.floor) = (self.haystack, 0);
            (self.subject.cut_short, self.is_provisional) = (false, false);
        }
        std::mem::take(&mut self.starts_inside_char) && self.next.start <= self.haystack.len()
    }

    /// Starts the next search at `start`, which is where `\G` then holds.
    #[inline]
    pub(super) fn resume_at(&mut self, start: usize) {
        (self.next.start, self.subject.origin, self.retrying) = (start, start, false);
        self.next.not_empty_at_start = self.never_empty_at_start;
    }

    /// The same for a search whose `\G` is at `origin`. It begins no earlier than the fragment.
    pub(super) fn seek(&mut self, origin: usize, start: usize, refuses_empty: bool) {
        self.resume_at(start.max(self.subject.floor));
        self.subject.origin = origin;
        self.next.not_empty_at_start |= refuses_empty;
    }

    /// The same, for one search that is anchored at `start` and not empty.
    pub(super) fn retry_at(&mut self, start: usize) {
        self.resume_at(start);
        (self.retrying, self.next.not_empty_at_start) = (true, true);
    }

    /// Moves to the next fragment if the next search starts beyond this one, or on a stray
    /// continuation byte, and says whether it did.
    pub(super) fn follow_start(&mut self, budget: &mut Budget<'_>) -> Result<bool, Limit> {
        if self.next.start < self.subject.end() {
            return Ok(false);
        }
        let from = skip_continuations(self.haystack, self.next.start, budget)?;
        let moves = from > self.subject.end();
        if moves {
            self.enter_fragment(from, budget)?;
        }
        Ok(moves)
    }

    /// Moves to the next fragment after a search that failed, and says whether there is one.
    pub(super) fn next_fragment(&mut self, budget: &mut Budget<'_>) -> Result<bool, Limit> {
        while self.subject.cut_short && !self.next.anchored && !self.retrying {
            let from =
                skip_invalid(self.haystack, self.next.start.max(self.subject.end() + 1), budget)?;
            if from >= self.haystack.len() {
                break;
            }
            self.enter_fragment(from, budget)?;
            if self.subject.end() > from {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn enter_fragment(&mut self, from: usize, budget: &mut Budget<'_>) -> Result<(), Limit> {
        (self.subject.floor, self.next.start) = (from, from);
        if self.line_end != LineEnd::Ignored {
            self.line_end = LineEnd::Unknown;
        }
        budget.charge(STEPS_PER_FRAGMENT)?;
        self.check(from, usize::MAX, budget)
    }
}
