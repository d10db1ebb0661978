//! The subject as the reference semantics sees it: characters, newlines and anchors.

use std::ops::Range;

use pawl::Newline;
use pawl::internals::ir::{Anchor, Settings};

use crate::case::Search;
use crate::flags::MatchFlag;

const REGIONAL_INDICATORS: Range<u32> = 0x1F1E6..0x1F200;

/// A subject, with the window of it that a match can see.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub bytes: &'a [u8],
    pub origin: usize,
    pub end: usize,
    floor: usize,
    utf: bool,
    newline: Newline,
    not_bol: bool,
    not_eol: bool,
}

impl<'a> Text<'a> {
    pub fn new(
        settings: &Settings,
        search: &'a Search,
        origin: usize,
        window: Range<usize>,
    ) -> Text<'a> {
        Text {
            bytes: &search.subject,
            origin,
            floor: window.start,
            end: window.end,
            utf: settings.utf,
            newline: settings.newline,
            not_bol: search.has(MatchFlag::NotBol),
            not_eol: search.has(MatchFlag::NotEol) || window.end < search.subject.len(),
        }
    }

    /// The same text, ending at `end`.
    pub fn ending_at(self, end: usize) -> Text<'a> {
        Text { bytes: &self.bytes[..end], end, not_eol: false, ..self }
    }

    /// The character at `at`, and the position after it. `\C` can leave `at` inside a character,
    /// where a byte stands for itself.
    pub fn char_at(&self, at: usize) -> Option<(u32, usize)> {
        let rest = self.bytes.get(at..self.end.min(at + 4))?;
        let decoded = rest.utf8_chunks().next()?.valid().chars().next().filter(|_| self.utf);
        Some(decoded.map_or((rest[0].into(), at + 1), |c| (c.into(), at + c.len_utf8())))
    }

    /// The character before `at`, and its position.
    pub fn char_before(&self, at: usize) -> Option<(u32, usize)> {
        let start = (self.floor..at).rev().find(|&i| !self.utf || self.bytes[i] & 0xC0 != 0x80)?;
        self.char_at(start).map(|(c, _)| (c, start))
    }

    /// The position `count` characters before `at`.
    pub fn step_back(&self, at: usize, count: u32) -> Option<usize> {
        (0..count).try_fold(at, |at, _| self.char_before(at).map(|(_, before)| before))
    }

    /// The characters that start in `span`.
    pub fn chars(&self, span: Range<usize>) -> impl Iterator<Item = u32> {
        let text = Text { end: span.end, ..*self };
        std::iter::successors(text.char_at(span.start), move |&(_, next)| text.char_at(next))
            .map(|(c, _)| c)
    }

    /// The newlines of the convention, longest first.
    fn newlines(&self) -> &'static [&'static [u8]] {
        match self.newline {
            Newline::Lf => &[b"\n"],
            Newline::Cr => &[b"\r"],
            Newline::Nul => &[b"\0"],
            Newline::CrLf => &[b"\r\n"],
            Newline::AnyCrLf => &[b"\r\n", b"\r", b"\n"],
            _ if !self.utf => &[b"\r\n", b"\r", b"\n", b"\x0B", b"\x0C", b"\x85"],
            _ => &[
                b"\r\n",
                b"\r",
                b"\n",
                b"\x0B",
                b"\x0C",
                b"\xC2\x85",
                b"\xE2\x80\xA8",
                b"\xE2\x80\xA9",
            ],
        }
    }

    /// The end of the newline that starts at `at`.
    pub fn newline_at(&self, at: usize) -> Option<usize> {
        let rest = self.bytes.get(at..self.end)?;
        self.newlines()
            .iter()
            .find(|newline| rest.starts_with(newline))
            .map(|found| at + found.len())
    }

    fn follows_newline(&self, at: usize) -> bool {
        self.newlines().iter().any(|newline| self.bytes[..at].ends_with(newline))
    }

    /// Whether `at` is in the middle of a newline.
    pub fn splits_crlf(&self, at: usize) -> bool {
        at > 0 && self.bytes[at - 1] == b'\r' && self.newline_at(at - 1) == Some(at + 1)
    }

    pub fn holds(&self, anchor: Anchor, at: usize) -> bool {
        let at_end = at == self.bytes.len();
        let at_final_newline = self.newline_at(at) == Some(self.bytes.len());
        match anchor {
            Anchor::SubjectStart => at == 0,
            Anchor::SearchStart => at == self.origin,
            Anchor::SubjectEnd => at_end,
            Anchor::SubjectEndOrFinalNewline => at_end || at_final_newline,
            Anchor::Circumflex => at == 0 && !self.not_bol,
            Anchor::Dollar => (at_end || at_final_newline) && !self.not_eol,
            Anchor::DollarEndOnly => at_end && !self.not_eol,
            Anchor::LineStart => {
                self.holds(Anchor::Circumflex, at) || (self.follows_newline(at) && at != self.end)
            }
            Anchor::LineStartOrAfterFinalNewline => {
                self.holds(Anchor::Circumflex, at) || self.follows_newline(at)
            }
            Anchor::LineEnd => {
                self.holds(Anchor::DollarEndOnly, at) || self.newline_at(at).is_some()
            }
            Anchor::InsideFlag => {
                let before = std::iter::successors(self.char_before(at), |c| self.char_before(c.1));
                before.take_while(|(c, _)| REGIONAL_INDICATORS.contains(c)).count() % 2 == 1
            }
        }
    }
}
