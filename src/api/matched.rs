//! The span of one match or group.

use std::fmt;
use std::ops::Range;

use super::text::{Quoted, Text};
use crate::error::Error;

/// The span of a match or of a group, in bytes.
///
/// Where `\K` is allowed in look-around, the start can be above the end. Such a match is empty.
///
/// ```
/// let m = pawl::Regex::new(r"\p{Greek}+")?.find("pi is π")?.unwrap();
/// assert_eq!((m.start(), m.end(), m.as_str()), (6, 8, "π"));
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Eq, PartialEq)]
pub struct Match<'h, T: Text + ?Sized> {
    haystack: &'h T,
    start: usize,
    end: usize,
}

impl<'h, T: Text + ?Sized> Match<'h, T> {
    /// The caller has checked that neither offset splits a character.
    #[inline]
    pub(crate) fn new(haystack: &'h T, start: usize, end: usize) -> Self {
        Match { haystack, start, end }
    }

    #[inline]
    pub(crate) fn checked(haystack: &'h T, span: Range<usize>) -> Result<Self, Error> {
        if haystack.splits_character(span.start) || haystack.splits_character(span.end) {
            return Err(Error::SplitCharacter);
        }
        Ok(Match::new(haystack, span.start, span.end))
    }

    /// The offset of the first byte.
    #[inline]
    pub fn start(&self) -> usize {
        self.start
    }

    /// The offset after the last byte.
    #[inline]
    pub fn end(&self) -> usize {
        self.end
    }

    /// The span as an index into the subject. It is never reversed.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        self.start.min(self.end)..self.end
    }

    /// The length in bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.end.saturating_sub(self.start)
    }

    /// Whether the length is 0.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub(crate) fn text(&self) -> &'h T {
        self.haystack.slice(self.start..self.end)
    }
}

impl<'h> Match<'h, str> {
    /// The text that matched.
    #[inline]
    pub fn as_str(&self) -> &'h str {
        self.text()
    }
}

impl<'h> Match<'h, [u8]> {
    /// The bytes that matched.
    #[inline]
    pub fn as_bytes(&self) -> &'h [u8] {
        self.text()
    }
}

impl<T: Text + ?Sized> Clone for Match<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Text + ?Sized> Copy for Match<'_, T> {}

impl<T: Text + ?Sized> fmt::Debug for Match<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Match")
            .field("start", &self.start)
            .field("end", &self.end)
            .field("text", &Quoted(self.text().raw()))
            .finish()
    }
}

impl<'h> From<Match<'h, str>> for &'h str {
    fn from(found: Match<'h, str>) -> &'h str {
        found.text()
    }
}

impl<'h> From<Match<'h, [u8]>> for &'h [u8] {
    fn from(found: Match<'h, [u8]>) -> &'h [u8] {
        found.text()
    }
}

impl<T: Text + ?Sized> From<Match<'_, T>> for Range<usize> {
    fn from(found: Match<'_, T>) -> Range<usize> {
        found.range()
    }
}
