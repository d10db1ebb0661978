//! One call in progress. Every kind of search on an [`Input`] is built on it.

use std::fmt;
use std::ops::Range;

use super::captures::{CaptureLocations, Captures};
use super::input::Input;
use super::matched::Match;
use super::regex::Regex;
use super::text::Text;
use crate::backtrack::{Callout, CalloutAction, CalloutHandler};
use crate::error::Error;
use crate::exec::{Cache, Found, Pool, Searcher};
use crate::input::MatchOptions;
use crate::limits::Limits;
use crate::subject::{Partial, UNSET};
use crate::template::parse_cost;

/// One call in progress, which gives match after match under one budget.
///
/// Each method that searches goes on from the previous match. After no match, a partial match or a
/// limit there are no more. [`steps`](Self::steps) and [`mark`](Self::mark) can be read at any
/// time.
///
/// A search, and each iterator made from one, can move to another thread but is not `Sync`.
///
/// ```
/// use pawl::{Input, Regex};
///
/// let re = Regex::new(r"\d+(*MARK:number)|\w+(*MARK:word)")?;
/// let mut search = re.search(Input::new("12 monkeys"));
/// assert_eq!(search.find()?.unwrap().as_str(), "12");
/// assert_eq!(search.mark(), Some("number"));
/// assert_eq!(search.find()?.unwrap().as_str(), "monkeys");
/// assert!(search.steps() > 0);
/// # Ok::<(), pawl::Error>(())
/// ```
#[must_use]
pub struct Search<'r, 'h, T: Text + ?Sized> {
    pub(super) regex: &'r Regex<T>,
    pub(super) haystack: &'h T,
    pub(super) searcher: Searcher<'r, 'h>,
    /// The limits of the `Input`, if it had any.
    limits: Option<&'h Limits>,
    pub(super) start: usize,
    pub(super) valid_utf8: bool,
}

/// What a search that may match partly has found.
///
/// ```
/// use pawl::{Outcome, Partial, Regex};
///
/// let date = Regex::new(r"\d{4}-\d\d-\d\d")?;
/// let mut groups = date.capture_locations();
/// let outcome = date.search("due 2031-0").partial(&mut groups, Partial::Soft)?;
/// assert_eq!(outcome, Outcome::Partial(4..10));
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum Outcome {
    /// A whole match.
    Match {
        /// Where the attempt began, which is the start of the match unless `\K` moved that.
        began: usize,
    },
    /// The subject ended inside this span, and more text might complete the match.
    Partial(Range<usize>),
    /// Neither.
    NoMatch,
}

impl<'r, 'h, T: Text + ?Sized> Search<'r, 'h, T> {
    // Inlined with its callers, so that the large `Searcher` is built in place and never moved.
    #[inline(always)]
    pub(super) fn new(regex: &'r Regex<T>, pool: &'r Pool<Cache>, input: &Input<'h, T>) -> Self {
        let Input { haystack, ref options } = *input;
        let searcher = Searcher::new(regex.program(), pool, haystack.raw(), options);
        let MatchOptions { limits, start, valid_utf8, .. } = *options;
        Search { regex, haystack, searcher, limits, start, valid_utf8 }
    }

    /// The next match.
    #[inline]
    pub fn find(&mut self) -> Result<Option<Match<'h, T>>, Error> {
        self.searcher.next_span()?.map(|span| Match::checked(self.haystack, span)).transpose()
    }

    /// The groups of the next match.
    #[inline]
    pub fn captures(&mut self) -> Result<Option<Captures<'h, T>>, Error> {
        if !self.searcher.may_match()? {
            return Ok(None);
        }
        let mut locations = self.regex.capture_locations();
        if !self.next_slots(&mut locations.slots)? {
            return Ok(None);
        }
        let mut captures = Captures::new(self.regex, self.haystack, locations);
        captures.mark = self.searcher.mark().map(Box::from);
        Ok(Some(captures))
    }

    /// The next match, with its groups written to `locations`. With no match they are all unset.
    #[inline]
    pub fn captures_read(
        &mut self,
        locations: &mut CaptureLocations,
    ) -> Result<Option<Match<'h, T>>, Error> {
        let slots = locations.slots_for(self.regex.captures_len());
        let found = self.next_slots(slots);
        if !matches!(found, Ok(true)) {
            slots.fill(UNSET);
        }
        Ok(found?.then(|| Match::new(self.haystack, slots[0], slots[1])))
    }

    #[inline]
    pub(super) fn next_slots(&mut self, slots: &mut [usize]) -> Result<bool, Error> {
        let found = self.searcher.next_captures(slots)?;
        if found {
            self.check_boundaries(slots)?;
        }
        Ok(found)
    }

    #[inline]
    fn check_boundaries(&self, offsets: &[usize]) -> Result<(), Error> {
        let splits = offsets.iter().any(|&offset| self.haystack.splits_character(offset));
        if splits { Err(Error::SplitCharacter) } else { Ok(()) }
    }

    /// The next match, whole or cut off by the end of the subject.
    ///
    /// The groups of a whole match are written to `locations`. [`Outcome`] has an example.
    pub fn partial(
        &mut self,
        locations: &mut CaptureLocations,
        partial: Partial,
    ) -> Result<Outcome, Error> {
        self.next_outcome(locations, Some(partial), None)
    }

    /// The next match, calling `callout` at each `(?C)` on the way. Other searches pass them by.
    ///
    /// The groups of a whole match are written to `locations`.
    ///
    /// ```
    /// use pawl::{CalloutAction, Outcome, Regex};
    ///
    /// let re = Regex::new(r"\d+(?C1)")?;
    /// let mut groups = re.capture_locations();
    /// let outcome = re.search("12").with_callout(&mut groups, None, |_| CalloutAction::Fail)?;
    /// assert_eq!(outcome, Outcome::NoMatch);
    /// # Ok::<(), pawl::Error>(())
    /// ```
    pub fn with_callout(
        &mut self,
        locations: &mut CaptureLocations,
        partial: Option<Partial>,
        mut callout: impl FnMut(&Callout<'_>) -> CalloutAction,
    ) -> Result<Outcome, Error> {
        self.next_outcome(locations, partial, Some(&mut callout))
    }

    pub(super) fn next_outcome(
        &mut self,
        locations: &mut CaptureLocations,
        partial: Option<Partial>,
        callout: Option<&mut CalloutHandler<'_>>,
    ) -> Result<Outcome, Error> {
        let slots = locations.slots_for(self.regex.captures_len());
        let found = self.searcher.next_with(slots, partial, callout);
        if !matches!(found, Ok(Found::Match { .. })) {
            slots.fill(UNSET);
        }
        self.check_boundaries(slots)?;
        found.map(outcome)
    }

    /// Every match from the next position at which one starts, as `pcre2_dfa_match` gives them.
    ///
    /// The outcome has that position, and `ends` is set to their ends, longest first.
    ///
    /// ```
    /// use pawl::{Outcome, Regex};
    ///
    /// let mut ends = Vec::new();
    /// let outcome = Regex::new("<.*?>")?.search("a <b> <i>").all_ends(&mut ends, None)?;
    /// assert_eq!((outcome, ends), (Outcome::Match { began: 2 }, vec![9, 5]));
    /// # Ok::<(), pawl::Error>(())
    /// ```
    #[doc(alias = "dfa_match")]
    pub fn all_ends(
        &mut self,
        ends: &mut Vec<usize>,
        partial: Option<Partial>,
    ) -> Result<Outcome, Error> {
        self.next_all_ends(ends, partial, None)
    }

    /// Like [`all_ends`](Self::all_ends), calling `callout` at each `(?C)` on every path.
    pub fn all_ends_with_callout(
        &mut self,
        ends: &mut Vec<usize>,
        partial: Option<Partial>,
        mut callout: impl FnMut(&Callout<'_>) -> CalloutAction,
    ) -> Result<Outcome, Error> {
        self.next_all_ends(ends, partial, Some(&mut callout))
    }

    fn next_all_ends(
        &mut self,
        ends: &mut Vec<usize>,
        partial: Option<Partial>,
        callout: Option<&mut CalloutHandler<'_>>,
    ) -> Result<Outcome, Error> {
        ends.clear();
        let found = self.searcher.next_all_ends(partial, callout, ends)?;
        self.check_boundaries(ends)?;
        Ok(outcome(found))
    }

    /// The last mark on the path that matched or, after no match, the last that was passed.
    #[inline]
    pub fn mark(&self) -> Option<&'r T> {
        self.searcher.mark().map(T::from_raw)
    }

    /// The steps charged to this call so far, whatever its searches returned.
    #[inline]
    pub fn steps(&self) -> u64 {
        self.searcher.steps()
    }

    /// The most bytes that the result of a replacement may have.
    pub(super) fn most_output(&self) -> usize {
        self.haystack.raw().len().saturating_add(self.limits().output_size)
    }

    pub(super) fn pay_to_parse(&mut self, template: &T) -> Result<(), Error> {
        Ok(self.searcher.charge(parse_cost(template.raw(), self.limits())?)?)
    }

    fn limits(&self) -> &Limits {
        self.limits.unwrap_or(self.regex.limits())
    }
}

fn outcome(found: Found) -> Outcome {
    match found {
        Found::Match { began } => Outcome::Match { began },
        Found::Partial(span) => Outcome::Partial(span),
        Found::Nothing => Outcome::NoMatch,
    }
}

/// The span from the end of the previous match to the start of this one.
#[inline]
pub(super) fn gap_before(
    previous_end: usize,
    start: usize,
    end: usize,
) -> Result<Range<usize>, Error> {
    if start < previous_end || end < start {
        return Err(Error::MatchOutOfOrder);
    }
    Ok(previous_end..start)
}

impl<T: Text + ?Sized> fmt::Debug for Search<'_, '_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("regex", self.regex)
            .field("steps", &self.steps())
            .finish_non_exhaustive()
    }
}
