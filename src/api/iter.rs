//! Iterators over matches, and over the text between them.
//!
//! Each owns one [`Search`], so that the budget and the linear bound cover the whole loop.

use std::iter::FusedIterator;

use super::captures::Captures;
use super::matched::Match;
use super::search::{Search, gap_before};
use super::text::Text;
use crate::error::Error;

impl<'r, 'h, T: Text + ?Sized> Search<'r, 'h, T> {
    /// Every further match.
    #[inline(always)]
    pub fn find_iter(self) -> Matches<'r, 'h, T> {
        Matches(self)
    }

    /// The groups of every further match.
    #[inline(always)]
    pub fn captures_iter(self) -> CaptureMatches<'r, 'h, T> {
        CaptureMatches(self)
    }

    /// The whole subject, cut at every further match.
    #[inline]
    pub fn split(self) -> Split<'r, 'h, T> {
        self.splitn(usize::MAX).0
    }

    /// Like [`split`](Self::split), in at most `limit` pieces. The last is the rest of the subject.
    #[inline]
    pub fn splitn(self, limit: usize) -> SplitN<'r, 'h, T> {
        SplitN(Split { search: self, previous_end: 0, pieces_left: limit })
    }
}

/// An iterator over all matches.
///
/// ```
/// let re = pawl::Regex::new(r"\w+(?=,)")?;
/// let words: Result<Vec<_>, _> = re.find_iter("a, b, c").map(|m| m.map(|m| m.as_str())).collect();
/// assert_eq!(words?, ["a", "b"]);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct Matches<'r, 'h, T: Text + ?Sized>(Search<'r, 'h, T>);

impl<'h, T: Text + ?Sized> Iterator for Matches<'_, 'h, T> {
    type Item = Result<Match<'h, T>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.find().transpose()
    }
}

/// An iterator over the groups of all matches.
///
/// ```
/// let re = pawl::Regex::new(r"(\w)\1")?;
/// let mut doubled = String::new();
/// for groups in re.captures_iter("bookkeeper") {
///     doubled += &groups?[1];
/// }
/// assert_eq!(doubled, "oke");
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct CaptureMatches<'r, 'h, T: Text + ?Sized>(Search<'r, 'h, T>);

impl<'h, T: Text + ?Sized> Iterator for CaptureMatches<'_, 'h, T> {
    type Item = Result<Captures<'h, T>, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.captures().transpose()
    }
}

/// An iterator over the text before, between and after matches. It ends after an error.
///
/// ```
/// let re = pawl::Regex::new(r"(?<!\\),")?;
/// assert_eq!(re.split(r"a,b\,c,").collect::<Result<Vec<_>, _>>()?, ["a", r"b\,c", ""]);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct Split<'r, 'h, T: Text + ?Sized> {
    search: Search<'r, 'h, T>,
    previous_end: usize,
    pieces_left: usize,
}

impl<'h, T: Text + ?Sized> Split<'_, 'h, T> {
    /// The next piece. Only one that ends at a match leaves room for more.
    fn next_piece(&mut self) -> Result<&'h T, Error> {
        let haystack = self.search.haystack;
        let pieces_after = std::mem::take(&mut self.pieces_left) - 1;
        let found = if pieces_after > 0 { self.search.find()? } else { None };
        let Some(found) = found else {
            return Ok(haystack.slice(self.previous_end..haystack.raw().len()));
        };
        let gap = gap_before(self.previous_end, found.start(), found.end())?;
        (self.previous_end, self.pieces_left) = (found.end(), pieces_after);
        Ok(haystack.slice(gap))
    }
}

impl<'h, T: Text + ?Sized> Iterator for Split<'_, 'h, T> {
    type Item = Result<&'h T, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        (self.pieces_left > 0).then(|| self.next_piece())
    }
}

/// A [`Split`] with a bound on its number of pieces. The last is the rest of the text.
///
/// ```
/// let re = pawl::Regex::new(",")?;
/// assert_eq!(re.splitn("a,b,c", 2).collect::<Result<Vec<_>, _>>()?, ["a", "b,c"]);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct SplitN<'r, 'h, T: Text + ?Sized>(Split<'r, 'h, T>);

impl<'h, T: Text + ?Sized> Iterator for SplitN<'_, 'h, T> {
    type Item = Result<&'h T, Error>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}

/// What every iterator offers, given the field that has its steps.
macro_rules! metered {
    ($($iterator:ident.$search:tt),*) => {$(
        impl<T: Text + ?Sized> $iterator<'_, '_, T> {
            /// The steps charged so far.
            #[inline]
            pub fn steps(&self) -> u64 {
                self.$search.steps()
            }
        }

        impl<T: Text + ?Sized> FusedIterator for $iterator<'_, '_, T> {}
    )*};
}

metered!(Matches.0, CaptureMatches.0, Split.search, SplitN.0);
