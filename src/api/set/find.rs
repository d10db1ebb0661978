//! Where the rules of a set match.

use std::borrow::Cow;
use std::fmt;
use std::iter::FusedIterator;

use super::RegexSet;
use crate::api::captures::Captures;
use crate::api::input::Input;
use crate::api::matched::Match;
use crate::api::rewrite::{Rewrite, SetReplacer};
use crate::api::text::Text;
use crate::error::Error;
use crate::exec::{Finder, Overlap, Rules, Wanted};

/// Finding and replacing. Each match comes with the index of its rule.
///
/// A rule that is undecided where it could have the next match ends the call with [`Error::Rule`].
impl<T: Text + ?Sized> RegexSet<T> {
    /// The leftmost match of any rule; of several there, that of the first rule.
    pub fn find<'h>(
        &self,
        input: impl Into<Input<'h, T>>,
    ) -> Result<Option<(usize, Match<'h, T>)>, Error> {
        let scan = self.scan(input.into(), Overlap::Never, Wanted::Spans);
        SetFindIter(scan.one_at_a_time()).next().transpose()
    }

    /// The groups of the match that [`find`](Self::find) gives.
    pub fn captures<'h>(
        &self,
        input: impl Into<Input<'h, T>>,
    ) -> Result<Option<(usize, Captures<'h, T>)>, Error> {
        let scan = self.scan(input.into(), Overlap::Never, Wanted::Groups);
        SetCaptureIter(scan.one_at_a_time()).next().transpose()
    }

    /// Scans as a lexer does: the leftmost match wins, and then the first rule, and all rules go on
    /// from its end. With `\K`, what counts is where the attempt began.
    pub fn find_iter<'h>(&self, input: impl Into<Input<'h, T>>) -> SetFindIter<'_, 'h, T> {
        SetFindIter(self.scan(input.into(), Overlap::Never, Wanted::Spans))
    }

    /// The groups of the matches that [`find_iter`](Self::find_iter) gives.
    pub fn captures_iter<'h>(&self, input: impl Into<Input<'h, T>>) -> SetCaptureIter<'_, 'h, T> {
        SetCaptureIter(self.scan(input.into(), Overlap::Never, Wanted::Groups))
    }

    /// The matches that each rule has by itself, from left to right and then by rule.
    pub fn find_overlapping_iter<'h>(
        &self,
        input: impl Into<Input<'h, T>>,
    ) -> SetFindIter<'_, 'h, T> {
        SetFindIter(self.scan(input.into(), Overlap::Allowed, Wanted::Spans))
    }

    /// The groups of the matches that [`find_overlapping_iter`](Self::find_overlapping_iter) gives.
    pub fn captures_overlapping_iter<'h>(
        &self,
        input: impl Into<Input<'h, T>>,
    ) -> SetCaptureIter<'_, 'h, T> {
        SetCaptureIter(self.scan(input.into(), Overlap::Allowed, Wanted::Groups))
    }

    /// The subject with each match of [`find_iter`](Self::find_iter) replaced, in one pass.
    /// [`SetReplacer`] has an example.
    pub fn replace_all<'h>(
        &self,
        input: impl Into<Input<'h, T>>,
        replacer: impl SetReplacer<T>,
    ) -> Result<Cow<'h, T>, Error> {
        let input = input.into();
        let (text, limits) = (input.haystack.raw(), input.options.limits);
        let mut rewrite =
            Rewrite::new(replacer, self.len(), *limits.unwrap_or(self.set().limits()));
        let mut budget = rewrite.budget(text.len(), input.options.watch)?;
        let (mut found, mut output) = (None, Vec::new());
        for next in SetCaptureIter(self.scan(input, Overlap::Never, rewrite.wanted())) {
            let (rule, captures) = next?;
            found.get_or_insert_with(|| output.reserve(text.len()));
            rewrite.replace((text, 0), text.len(), (rule, &captures), &mut output, &mut budget)?;
        }
        if found.is_none() {
            return Ok(Cow::Borrowed(input.haystack));
        }
        rewrite.copy((text, 0), text.len(), &mut output)?;
        Ok(Cow::Owned(T::from_raw_owned(output)))
    }

    fn scan<'h>(&self, input: Input<'h, T>, overlap: Overlap, wanted: Wanted) -> Scan<'_, 'h, T> {
        let finder = Finder::new(input.haystack.raw(), input.options, overlap, wanted);
        Scan { set: self, haystack: input.haystack, finder }
    }
}

struct Scan<'s, 'h, T: Text + ?Sized> {
    set: &'s RegexSet<T>,
    haystack: &'h T,
    finder: Finder<'h>,
}

impl<T: Text + ?Sized> Scan<'_, '_, T> {
    fn one_at_a_time(self) -> Self {
        Scan { finder: self.finder.one_at_a_time(), ..self }
    }
}

/// An iterator over the matches of a set's rules, each with the index of its rule.
///
/// ```
/// let set = pawl::RegexSet::new([r"\d+", r"\w+"])?;
/// let spans = |found: pawl::SetFindIter| {
///     found.map(|it| it.map(|(rule, m)| (rule, m.range()))).collect::<Result<Vec<_>, _>>()
/// };
/// assert_eq!(spans(set.find_iter("1a b2"))?, [(0, 0..1), (1, 1..2), (1, 3..5)]);
/// assert_eq!(spans(set.find_overlapping_iter("1a"))?, [(0, 0..1), (1, 0..2)]);
/// # Ok::<(), pawl::Error>(())
/// ```
#[must_use]
pub struct SetFindIter<'s, 'h, T: Text + ?Sized>(Scan<'s, 'h, T>);

/// An iterator over the groups of the matches of a set's rules, each with the index of its rule.
///
/// ```
/// let set = pawl::RegexSet::new([r"(?<key>\w+)=", r"#(?<key>\w+)"])?;
/// let keys = set.captures_iter("a=1 #b").map(|it| it.map(|(rule, c)| format!("{rule}{}", &c["key"])));
/// assert_eq!(keys.collect::<Result<Vec<_>, _>>()?, ["0a", "1b"]);
/// # Ok::<(), pawl::Error>(())
/// ```
#[must_use]
pub struct SetCaptureIter<'s, 'h, T: Text + ?Sized>(Scan<'s, 'h, T>);

impl<'h, T: Text + ?Sized> Iterator for SetFindIter<'_, 'h, T> {
    type Item = Result<(usize, Match<'h, T>), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let Scan { set, haystack, finder } = &mut self.0;
        Some(
            finder.next(set.set()).transpose()?.and_then(|hit| {
                Ok((hit.rule, Match::checked(*haystack, hit.slots[0]..hit.slots[1])?))
            }),
        )
    }
}

impl<'h, T: Text + ?Sized> Iterator for SetCaptureIter<'_, 'h, T> {
    type Item = Result<(usize, Captures<'h, T>), Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let Scan { set, haystack, finder } = &mut self.0;
        Some(finder.next(set.set()).transpose()?.and_then(|hit| {
            Ok((hit.rule, Captures::of_hit(&set.rules()[hit.rule], *haystack, 0, hit)?))
        }))
    }
}

macro_rules! iterator_traits {
    ($($iterator:ident),*) => {$(
        impl<T: Text + ?Sized> FusedIterator for $iterator<'_, '_, T> {}

        impl<T: Text + ?Sized> fmt::Debug for $iterator<'_, '_, T> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.debug_struct(stringify!($iterator)).field("set", self.0.set).finish_non_exhaustive()
            }
        }
    )*};
}

iterator_traits!(SetFindIter, SetCaptureIter);
