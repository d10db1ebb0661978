//! The text of a search as the engines see it, and what is asked of them.

use std::cell::Cell;

use crate::input::Demands;
use crate::ir::{Anchor, Settings};
use crate::options::Newline;
use crate::utf8;

/// The value of a capture slot that is not set. Group `g` has slots `2g` and `2g + 1`.
pub const UNSET: usize = usize::MAX;

/// The text of a search.
///
/// In UTF mode `bytes[floor..]` is valid UTF-8, unless a C caller vouched for it wrongly. Reading
/// invalid text gives some character, and never a panic.
#[derive(Clone, Debug)]
pub struct Subject<'h> {
    /// The text, up to the point past which no engine looks.
    pub bytes: &'h [u8],
    /// No engine looks before this. It is above 0 only after invalid UTF-8.
    pub floor: usize,
    /// Whether `bytes` stops at invalid UTF-8, short of the real end.
    pub cut_short: bool,
    /// Where `\G` holds: the start offset of this search.
    pub origin: usize,
    /// Whether characters are UTF-8 sequences.
    pub utf: bool,
    /// What ends a line.
    pub newline: Newline,
    /// The start is not the start of a line.
    pub not_bol: bool,
    /// The end is not the end of a line.
    pub not_eol: bool,
    /// More text is to come, so a partial match has to tell of every test that it could change.
    pub goes_on: bool,
    /// Whether a search may have looked at the end of `bytes`. Only the automata tell when they did not.
    pub saw_end: Cell<bool>,
    /// The last run of regional indicators that was counted, so that it is counted once.
    flag_run: Cell<(usize, usize)>,
}

/// Which matches a search may report.
#[derive(Clone, Copy, Debug, Default)]
pub struct Query {
    /// The first position at which a match may start.
    pub start: usize,
    /// The last such position. It equals `start` in an anchored search.
    pub last_start: usize,
    /// The caller asked for an anchored search, which verbs can tell from one with a single start.
    pub anchored: bool,
    /// The match must end where the subject does.
    pub end_anchored: bool,
    /// The match may not be empty.
    pub not_empty: bool,
    /// The match may not be an empty one at [`Subject::origin`].
    pub not_empty_at_start: bool,
    /// Whether to report a match that the end of the subject cut off.
    pub partial: Option<Partial>,
}

impl Query {
    /// A search for a whole match.
    #[inline(always)]
    pub(crate) fn new(start: usize, last_start: usize, demands: Demands) -> Query {
        Query {
            start,
            last_start,
            anchored: demands.contains(Demands::ANCHORED),
            end_anchored: demands.contains(Demands::END_ANCHORED),
            not_empty: demands.contains(Demands::NOT_EMPTY),
            not_empty_at_start: demands.contains(Demands::NOT_EMPTY_AT_START),
            partial: None,
        }
    }
}

/// How a match that the end of the subject cut off ranks against a whole one.
///
/// ```
/// use pawl::{Outcome, Partial, Regex};
///
/// let re = Regex::new("dog(sbody)?")?;
/// let mut groups = re.capture_locations();
/// assert_eq!(re.search("dogsb").partial(&mut groups, Partial::Hard)?, Outcome::Partial(0..5));
/// assert!(matches!(re.search("dogsb").partial(&mut groups, Partial::Soft)?, Outcome::Match { .. }));
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Partial {
    /// It is reported only if there is no whole match.
    Soft,
    /// It is reported as soon as it is found, since more text might change the result.
    Hard,
}

impl<'h> Subject<'h> {
    /// All of `bytes`, searched from the start.
    #[inline]
    pub fn new(bytes: &'h [u8], settings: &Settings) -> Subject<'h> {
        Subject {
            bytes,
            floor: 0,
            cut_short: false,
            origin: 0,
            utf: settings.utf,
            newline: settings.newline,
            not_bol: false,
            not_eol: false,
            goes_on: false,
            saw_end: Cell::new(false),
            flag_run: Cell::new((0, 0)),
        }
    }

    /// Keeps what a `copy` has counted, so that it is not counted again.
    pub(crate) fn learn_from(&self, copy: &Subject<'_>) {
        self.flag_run.set(copy.flag_run.get());
    }

    /// The position after the last character.
    #[inline]
    pub fn end(&self) -> usize {
        self.bytes.len()
    }

    /// The character at `at`, and the position after it.
    #[inline]
    pub fn next_char(&self, at: usize) -> Option<(u32, usize)> {
        let lead = u32::from(*self.bytes.get(at)?);
        if lead < 0xC0 || !self.utf {
            return Some((lead, at + 1));
        }
        let tail = |byte: u8| u32::from(byte & 0x3F);
        // Text before the start may not have been checked, and must not swallow any that was.
        Some(match self.bytes[at + 1..] {
            [b @ 0x80..0xC0, ..] if lead < 0xE0 => ((lead & 0x1F) << 6 | tail(b), at + 2),
            [b @ 0x80..0xC0, c @ 0x80..0xC0, ..] if lead < 0xF0 => {
                ((lead & 0x0F) << 12 | tail(b) << 6 | tail(c), at + 3)
            }
            [b @ 0x80..0xC0, c @ 0x80..0xC0, d @ 0x80..0xC0, ..] => {
                ((lead & 7) << 18 | tail(b) << 12 | tail(c) << 6 | tail(d), at + 4)
            }
            _ => (lead, at + 1),
        })
    }

    /// The character before `at`, and its position.
    #[inline]
    pub fn previous_char(&self, at: usize) -> Option<(u32, usize)> {
        if at <= self.floor {
            return None;
        }
        let start = self.char_start(at - 1);
        self.next_char(start).map(|(c, _)| (c, start))
    }

    /// The position `chars` characters before `at`, or the floor if there are fewer.
    pub fn back(&self, at: usize, chars: u32) -> usize {
        let step = |at, _| self.previous_char(at).map(|(_, before)| before).ok_or(at);
        let (Ok(before) | Err(before)) = (0..chars).try_fold(at, step);
        before
    }

    /// The start of the character that `at` is in.
    #[inline]
    pub fn char_start(&self, at: usize) -> usize {
        let lowest = at.saturating_sub(3).max(self.floor);
        let mut start = at;
        while start > lowest && !self.is_boundary(start) {
            start -= 1;
        }
        start
    }

    /// Whether `at` is between characters.
    #[inline]
    pub fn is_boundary(&self, at: usize) -> bool {
        !self.utf || utf8::is_boundary(self.bytes, at)
    }

    /// Whether `anchor` holds at `at`.
    #[inline]
    pub fn holds(&self, anchor: Anchor, at: usize) -> bool {
        let at_end = at == self.end();
        let ends_line = !self.not_eol && !self.cut_short;
        match anchor {
            Anchor::SubjectStart => at == 0,
            Anchor::SubjectEnd => at_end && !self.cut_short,
            Anchor::SubjectEndOrFinalNewline => !self.cut_short && self.only_newline_follows(at),
            Anchor::SearchStart => at == self.origin,
            Anchor::Circumflex => at == 0 && !self.not_bol,
            Anchor::Dollar => ends_line && self.only_newline_follows(at),
            Anchor::DollarEndOnly => ends_line && at_end,
            Anchor::LineStart | Anchor::LineStartOrAfterFinalNewline if at == 0 => !self.not_bol,
            Anchor::LineStart => !at_end && self.follows_newline(at),
            Anchor::LineStartOrAfterFinalNewline => self.follows_newline(at),
            Anchor::LineEnd if at_end => ends_line,
            Anchor::LineEnd => self.newline_end(at).is_some(),
            Anchor::InsideFlag => self.regional_indicators_before(at) % 2 == 1,
        }
    }

    /// Whether nothing but a newline, or nothing at all, follows `at`.
    #[inline]
    fn only_newline_follows(&self, at: usize) -> bool {
        self.newline_end(at).unwrap_or(at) == self.end()
    }

    /// The end of the newline that starts at `at`, if one does.
    #[inline]
    pub fn newline_end(&self, at: usize) -> Option<usize> {
        let (c, next) = self.next_char(at)?;
        if self.newline.has_crlf() && self.bytes[at..].starts_with(b"\r\n") {
            return Some(at + 2);
        }
        self.newline.singles().contains(&c).then_some(next)
    }

    /// Whether a newline ends at `at`.
    #[inline]
    pub fn follows_newline(&self, at: usize) -> bool {
        match self.newline {
            Newline::CrLf => self.bytes[..at].ends_with(b"\r\n"),
            other => self.previous_char(at).is_some_and(|(c, _)| other.singles().contains(&c)),
        }
    }

    fn regional_indicators_before(&self, at: usize) -> usize {
        let (known_start, known_end) = self.flag_run.get();
        let mut start = at;
        loop {
            if known_start < start && start <= known_end {
                start = known_start;
                break;
            }
            match self.previous_char(start) {
                Some((0x1F1E6..=0x1F1FF, before)) => start = before,
                _ => break,
            }
        }
        if start != known_start || at > known_end {
            self.flag_run.set((start, at));
        }
        (at - start) / 4
    }
}
