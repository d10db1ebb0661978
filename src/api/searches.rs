//! The searches of a [`Regex`] that need no more than a subject.

use std::borrow::Cow;

use super::cache::Cache;
use super::captures::{CaptureLocations, Captures};
use super::input::Input;
use super::iter::{CaptureMatches, Matches, Split, SplitN};
use super::matched::Match;
use super::regex::Regex;
use super::replace::Replacer;
use super::search::Search;
use super::text::Text;
use crate::error::Error;
use crate::exec::{self, Pool, Single};
use crate::subject::UNSET;

/// Searching.
///
/// # Errors
///
/// Any search can run out of a [limit](Error::Limit). A start offset can be
/// [out of range](Error::StartOutOfRange) or [inside a character](Error::StartInsideCharacter), and
/// in UTF mode a subject of bytes can be [invalid](Error::InvalidUtf8). [`Error`] lists the few
/// others, which take recursion, `\C` or `\K`.
impl<T: Text + ?Sized> Regex<T> {
    /// Begins a call on a subject or an [`Input`], from which any kind of search can be run.
    #[inline(always)]
    pub fn search<'r, 'h>(&'r self, input: impl Into<Input<'h, T>>) -> Search<'r, 'h, T> {
        Search::new(self, self.program().pool(), &input.into())
    }

    /// Like [`search`](Self::search), with the caller's scratch space.
    #[inline(always)]
    pub fn search_in<'r, 'h>(
        &'r self,
        cache: &'r mut Cache,
        input: impl Into<Input<'h, T>>,
    ) -> Search<'r, 'h, T> {
        Search::new(self, self.pool_in(cache), &input.into())
    }

    /// Whether there is a match. It is cheaper than [`find`](Self::find).
    #[inline]
    pub fn is_match(&self, haystack: &T) -> Result<bool, Error> {
        self.is_match_with(Input::new(haystack))
    }

    /// Like [`is_match`](Self::is_match), from the offset `start`.
    #[inline]
    pub fn is_match_at(&self, haystack: &T, start: usize) -> Result<bool, Error> {
        self.is_match_with(Input::new(haystack).start(start))
    }

    /// Like [`is_match`](Self::is_match), on an [`Input`].
    #[inline]
    pub fn is_match_with(&self, input: Input<'_, T>) -> Result<bool, Error> {
        self.is_match_from(self.program().pool(), input)
    }

    /// Like [`is_match_with`](Self::is_match_with), with the caller's scratch space.
    #[inline]
    pub fn is_match_in<'h>(
        &self,
        cache: &mut Cache,
        input: impl Into<Input<'h, T>>,
    ) -> Result<bool, Error> {
        self.is_match_from(self.pool_in(cache), input.into())
    }

    #[inline(always)]
    fn is_match_from(&self, pool: &Pool<exec::Cache>, input: Input<'_, T>) -> Result<bool, Error> {
        match self.single(&input) {
            Some(single) => Ok(single.may_match() && single.search(pool, &mut [])?),
            None => exec::is_match(self.program(), pool, input.haystack.raw(), &input.options),
        }
    }

    #[inline(always)]
    fn single<'a>(&'a self, input: &Input<'a, T>) -> Option<Single<'a>> {
        Single::new(self.program(), input.haystack.raw(), &input.options)
    }

    /// Fills `slots` with the first groups of the first match, and says whether there is one.
    #[inline(always)]
    fn first_slots(&self, input: &Input<'_, T>, slots: &mut [usize]) -> Result<bool, Error> {
        let Some(single) = self.single(input) else {
            return self.first_slots_by_walk(input, slots);
        };
        let found = single.may_match() && single.search(self.program().pool(), slots)?;
        let splits = found && slots.iter().any(|&offset| input.haystack.splits_character(offset));
        if splits { Err(Error::SplitCharacter) } else { Ok(found) }
    }

    #[inline(never)]
    fn first_slots_by_walk(
        &self,
        input: &Input<'_, T>,
        slots: &mut [usize],
    ) -> Result<bool, Error> {
        let found = Search::new(self, self.program().pool(), input).next_slots(slots)?;
        // A match that starts past an offset limit has left its groups.
        if !found {
            slots.fill(UNSET);
        }
        Ok(found)
    }

    /// The first match.
    #[inline]
    pub fn find<'h>(&self, haystack: &'h T) -> Result<Option<Match<'h, T>>, Error> {
        self.find_at(haystack, 0)
    }

    /// The first match from the offset `start`. Look-behind and `\b` still see what is before.
    #[inline]
    pub fn find_at<'h>(
        &self,
        haystack: &'h T,
        start: usize,
    ) -> Result<Option<Match<'h, T>>, Error> {
        let mut span = [UNSET; 2];
        let found = self.first_slots(&Input::new(haystack).start(start), &mut span)?;
        Ok(found.then(|| Match::new(haystack, span[0], span[1])))
    }

    /// Every match, under one budget. The iterator ends after a limit has run out.
    ///
    /// After an empty match the next may start at the same place but not be empty, as in Perl.
    #[inline(always)]
    pub fn find_iter<'r, 'h>(&'r self, haystack: &'h T) -> Matches<'r, 'h, T> {
        self.search(haystack).find_iter()
    }

    /// An offset at which a match ends, no later than the end of the first match.
    ///
    /// As in the regex crate, it need not be the earliest such offset.
    #[inline]
    pub fn shortest_match(&self, haystack: &T) -> Result<Option<usize>, Error> {
        self.shortest_match_at(haystack, 0)
    }

    /// Like [`shortest_match`](Self::shortest_match), from the offset `start`.
    #[inline]
    pub fn shortest_match_at(&self, haystack: &T, start: usize) -> Result<Option<usize>, Error> {
        Ok(self.find_at(haystack, start)?.map(|found| found.end()))
    }

    /// The groups of the first match.
    #[inline]
    pub fn captures<'h>(&self, haystack: &'h T) -> Result<Option<Captures<'h, T>>, Error> {
        self.captures_at(haystack, 0)
    }

    /// Like [`captures`](Self::captures), from the offset `start`.
    #[inline]
    pub fn captures_at<'h>(
        &self,
        haystack: &'h T,
        start: usize,
    ) -> Result<Option<Captures<'h, T>>, Error> {
        let input = Input::new(haystack).start(start);
        match self.single(&input) {
            Some(single) if !single.may_match() => Ok(None),
            Some(_) => {
                let mut locations = self.capture_locations();
                let found = self.captures_read_with(&mut locations, input)?;
                Ok(found.map(|_| Captures::new(self, haystack, locations)))
            }
            None => self.search(input).captures(),
        }
    }

    /// The groups of every match that [`find_iter`](Self::find_iter) gives.
    #[inline(always)]
    pub fn captures_iter<'r, 'h>(&'r self, haystack: &'h T) -> CaptureMatches<'r, 'h, T> {
        self.search(haystack).captures_iter()
    }

    /// A buffer for [`captures_read`](Self::captures_read).
    #[inline]
    pub fn capture_locations(&self) -> CaptureLocations {
        CaptureLocations::new(self.captures_len())
    }

    /// The first match, with its groups written to `locations`. It allocates nothing.
    #[inline]
    pub fn captures_read<'h>(
        &self,
        locations: &mut CaptureLocations,
        haystack: &'h T,
    ) -> Result<Option<Match<'h, T>>, Error> {
        self.captures_read_with(locations, Input::new(haystack))
    }

    /// Like [`captures_read`](Self::captures_read), from the offset `start`.
    #[inline]
    pub fn captures_read_at<'h>(
        &self,
        locations: &mut CaptureLocations,
        haystack: &'h T,
        start: usize,
    ) -> Result<Option<Match<'h, T>>, Error> {
        self.captures_read_with(locations, Input::new(haystack).start(start))
    }

    /// Like [`captures_read`](Self::captures_read), with the options of `input`. For one match it is
    /// quicker than a [`search`](Self::search).
    #[inline(always)]
    pub fn captures_read_with<'h>(
        &self,
        locations: &mut CaptureLocations,
        input: Input<'h, T>,
    ) -> Result<Option<Match<'h, T>>, Error> {
        let slots = locations.slots_for(self.captures_len());
        // No group is set without group 0.
        let was_clear = slots[1] == UNSET;
        let found = self.first_slots(&input, slots);
        if !found.as_ref().is_ok_and(|&found| found || was_clear) {
            slots.fill(UNSET);
        }
        Ok(found?.then(|| Match::new(input.haystack, slots[0], slots[1])))
    }

    /// The text before, between and after the matches. A match at either end gives an empty piece.
    #[inline]
    pub fn split<'r, 'h>(&'r self, haystack: &'h T) -> Split<'r, 'h, T> {
        self.search(haystack).split()
    }

    /// Like [`split`](Self::split), in at most `limit` pieces. The last is the rest of the text.
    #[inline]
    pub fn splitn<'r, 'h>(&'r self, haystack: &'h T, limit: usize) -> SplitN<'r, 'h, T> {
        self.search(haystack).splitn(limit)
    }

    /// The text with its first match replaced. It is borrowed if there is no match.
    ///
    /// `replacer` is a template as [`Captures::expand`] reads it, a closure, or another
    /// [`Replacer`].
    pub fn replace<'h>(
        &self,
        haystack: &'h T,
        replacer: impl Replacer<T>,
    ) -> Result<Cow<'h, T>, Error> {
        self.replacen(haystack, 1, replacer)
    }

    /// Like [`replace`](Self::replace), for every match.
    pub fn replace_all<'h>(
        &self,
        haystack: &'h T,
        replacer: impl Replacer<T>,
    ) -> Result<Cow<'h, T>, Error> {
        self.replacen(haystack, 0, replacer)
    }

    /// Like [`replace`](Self::replace), for the first `limit` matches, or for all if it is 0.
    pub fn replacen<'h>(
        &self,
        haystack: &'h T,
        limit: usize,
        replacer: impl Replacer<T>,
    ) -> Result<Cow<'h, T>, Error> {
        self.search(haystack).replacen(limit, replacer)
    }
}
