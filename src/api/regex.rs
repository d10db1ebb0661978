//! The compiled pattern, and the searches that need no more than a subject.

use std::borrow::Cow;
use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Instant;

use once_cell::race::OnceBox;

use super::builder::default_config;
use super::cache::Cache;
use super::captures::{CaptureLocations, Captures};
use super::explain::Explanation;
use super::info::PatternInfo;
use super::input::Input;
use super::iter::{CaptureMatches, Matches, Split, SplitN};
use super::matched::Match;
use super::replace::Replacer;
use super::search::Search;
use super::text::{Quoted, Text};
use crate::analysis::{Outline, Participation};
use crate::config::Config;
use crate::error::Error;
use crate::exec::{self, Building, Pool, Program, Single};
use crate::ir::Groups;
use crate::limits::{Guarantee, Limits, Watch};
use crate::options::Options;
use crate::subject::UNSET;

/// A compiled pattern. It is cheap to clone, and threads can share it.
///
/// Offsets count bytes. Every search returns a `Result`, because a limit can run out and that is
/// not the same as no match. For match options, a deadline, partial matches or callouts, use
/// [`search`](Self::search).
///
/// ```
/// let re = pawl::Regex::new(r"(?<=\$)(?<whole>\d+)")?;
/// assert!(re.is_match("pay $12")?);
/// assert_eq!(re.replace_all("$12 or $3", "[$whole]")?, "$[12] or $[3]");
/// # Ok::<(), pawl::Error>(())
/// ```
pub struct Regex<T: Text + ?Sized> {
    shared: Arc<Shared>,
    text: PhantomData<T>,
}

struct Shared {
    program: Program,
    /// Kept because some of them decide how a template is read.
    options: Options,
    outline: OnceBox<Outline>,
    /// The pattern as text, if it is not UTF-8 and somebody asked.
    lossy: OnceBox<String>,
}

/// Compiling.
impl<T: Text + ?Sized> Regex<T> {
    /// Compiles `pattern` with the default limits. A `&str` search has UTF and UCP on, and a search
    /// of bytes has neither.
    ///
    /// # Errors
    ///
    /// [`Error::Pattern`] if it is not valid, or is over a limit.
    pub fn new(pattern: &str) -> Result<Self, Error> {
        Self::compile(pattern.as_bytes(), &default_config::<T>())
    }

    pub(crate) fn compile(pattern: &[u8], config: &Config) -> Result<Self, Error> {
        let mut config = config.clone();
        if T::IS_STR {
            config.options.utf = true;
            // PCRE2 refuses the two together, and here `ucp` is on without having been asked for.
            config.options.ucp &= !config.options.literal;
        }
        let shared = Shared {
            program: Program::new(pattern, &config)?,
            options: config.options,
            outline: OnceBox::new(),
            lossy: OnceBox::new(),
        };
        Ok(Regex { shared: Arc::new(shared), text: PhantomData })
    }

    /// Builds now what searches would build when they need it, so that none has to.
    ///
    /// That leaves only the states of the lazy DFA, which come as the text needs them and are paid
    /// for in steps, and the code for partial matching, `all_ends` and callouts.
    ///
    /// # Errors
    ///
    /// None so far: compiling has already held the pattern to its limits.
    pub fn prepare(&self) -> Result<(), Error> {
        Ok(self.program().prepare(&mut Building::default(), Watch::default())?)
    }

    /// Like [`prepare`](Self::prepare), but it stops at `deadline`. What has been built is kept.
    pub fn prepare_by(&self, deadline: Instant) -> Result<(), Error> {
        let watch = Watch { deadline: Some(deadline), ..Watch::default() };
        Ok(self.program().prepare(&mut Building::default(), watch)?)
    }

    #[inline]
    pub(crate) fn program(&self) -> &Program {
        &self.shared.program
    }

    pub(super) fn options(&self) -> &Options {
        &self.shared.options
    }

    #[inline]
    pub(crate) fn groups(&self) -> &Groups {
        &self.program().ir().groups
    }
}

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
        Search::new(self, cache.for_pattern(&self.shared), &input.into())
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
        self.is_match_from(cache.for_pattern(&self.shared), input.into())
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
        Search::new(self, self.program().pool(), input).next_slots(slots)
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
        let found = self.first_slots(&input, slots);
        // No group is set without group 0.
        if !matches!(found, Ok(true)) && (found.is_err() || slots[1] != UNSET) {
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

/// About the pattern.
impl<T: Text + ?Sized> Regex<T> {
    /// The pattern, with U+FFFD in place of any bytes that are not UTF-8.
    pub fn as_str(&self) -> &str {
        let lossy = || Box::new(String::from_utf8_lossy(self.as_bytes()).into());
        str::from_utf8(self.as_bytes()).unwrap_or_else(|_| self.shared.lossy.get_or_init(lossy))
    }

    /// The pattern, exactly.
    pub fn as_bytes(&self) -> &[u8] {
        self.program().pattern()
    }

    /// The number of groups, with group 0.
    #[inline]
    pub fn captures_len(&self) -> usize {
        self.groups().count()
    }

    /// The number of groups that take part in every match, with group 0, if that number is fixed.
    ///
    /// It is `None` where the number varies, and where the pattern's shape does not show that it
    /// cannot. Each call walks the pattern.
    ///
    /// ```
    /// let count = |pattern| pawl::Regex::new(pattern).map(|re| re.static_captures_len());
    /// assert_eq!(count(r"(\d+)-(\d+)|(\w+)\.\.(\w+)")?, Some(3));
    /// assert_eq!(count(r"(\d+)(\.\d+)?")?, None);
    /// # Ok::<(), pawl::Error>(())
    /// ```
    pub fn static_captures_len(&self) -> Option<usize> {
        Participation::of(self.program().ir()).groups_in_every_match(self.program().ir())
    }

    /// The name of every group, from group 0; `None` for a group without one.
    pub fn capture_names(&self) -> CaptureNames<'_> {
        let mut names = vec![None; self.captures_len()];
        for (name, group) in &self.groups().names {
            names[group.index()] = Some(&**name);
        }
        CaptureNames(names.into_iter())
    }

    /// Facts about the pattern and its matches.
    pub fn info(&self) -> PatternInfo<'_> {
        PatternInfo::new(self.program(), &self.shared.outline)
    }

    /// The worst case that is promised for this pattern.
    pub fn guarantee(&self) -> Guarantee {
        self.program().plan().guarantee
    }

    /// How the pattern runs, and why.
    pub fn explain(&self) -> Explanation {
        Explanation::new(self.program())
    }

    /// The limits that a search has unless its [`Input`] gives others.
    pub fn limits(&self) -> &Limits {
        self.program().limits()
    }

    /// The heap bytes of the compiled pattern, with the caches of all threads. It grows as searches
    /// build the parts they need.
    pub fn memory_usage(&self) -> usize {
        size_of::<Shared>() + self.program().memory_usage()
    }

    /// The part of that which this thread keeps between searches: DFA states and scratch space.
    pub fn cache_memory_usage(&self) -> usize {
        self.program().pool().own_memory_usage()
    }

    /// Frees the caches of all threads, but for those that a search is using.
    pub fn clear_caches(&self) {
        self.program().pool().clear();
    }
}

impl<T: Text + ?Sized> Clone for Regex<T> {
    #[inline]
    fn clone(&self) -> Self {
        Regex { shared: Arc::clone(&self.shared), text: PhantomData }
    }
}

impl<T: Text + ?Sized> fmt::Display for Regex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl<T: Text + ?Sized> fmt::Debug for Regex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex").field(&Quoted(self.as_bytes())).finish()
    }
}

impl<T: Text + ?Sized> FromStr for Regex<T> {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        Self::new(pattern)
    }
}

impl<T: Text + ?Sized> TryFrom<&str> for Regex<T> {
    type Error = Error;

    fn try_from(pattern: &str) -> Result<Self, Error> {
        Self::new(pattern)
    }
}

impl<T: Text + ?Sized> TryFrom<String> for Regex<T> {
    type Error = Error;

    fn try_from(pattern: String) -> Result<Self, Error> {
        Self::new(&pattern)
    }
}

/// An iterator over the names of a pattern's groups.
///
/// ```
/// let re = pawl::Regex::new(r"(\d+)(?<unit>\w+)")?;
/// assert!(re.capture_names().eq([None, None, Some("unit")]));
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CaptureNames<'r>(std::vec::IntoIter<Option<&'r str>>);

impl<'r> Iterator for CaptureNames<'r> {
    type Item = Option<&'r str>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl ExactSizeIterator for CaptureNames<'_> {}
impl FusedIterator for CaptureNames<'_> {}
