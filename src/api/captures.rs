//! The groups of a match: as bare offsets in a buffer to reuse, and together with their text.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::Index;

use smallvec::SmallVec;

use super::matched::Match;
use super::regex::Regex;
use super::text::Text;
use crate::error::Error;
use crate::exec::Hit;
use crate::subject::UNSET;
use crate::template::dollar::{self, Piece};

/// The offsets of the groups of a match. A search that reuses one allocates nothing.
///
/// ```
/// let re = pawl::Regex::new(r"(\w+)=(\d+)?")?;
/// let mut groups = re.capture_locations();
/// re.captures_read(&mut groups, "size=")?;
/// assert_eq!((groups.get(1), groups.get(2)), (Some((0, 4)), None));
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Default, Eq, PartialEq)]
pub struct CaptureLocations {
    /// A start and an end for each group. Up to four groups need no allocation.
    pub(crate) slots: SmallVec<[usize; 8]>,
}

impl CaptureLocations {
    #[inline]
    pub(crate) fn new(groups: usize) -> CaptureLocations {
        CaptureLocations { slots: SmallVec::from_elem(UNSET, 2 * groups) }
    }

    /// The slots for a pattern with this many groups, whichever pattern they were made for.
    #[inline]
    pub(crate) fn slots_for(&mut self, groups: usize) -> &mut [usize] {
        if self.slots.len() != 2 * groups {
            self.slots.resize(2 * groups, UNSET);
        }
        &mut self.slots
    }

    /// The start and end of group `index`, if it took part in the match.
    #[inline]
    pub fn get(&self, index: usize) -> Option<(usize, usize)> {
        self.pairs().get(index).and_then(span)
    }

    /// The start and end of every group, from group 0.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<(usize, usize)>> + Clone {
        self.pairs().iter().map(span)
    }

    /// The number of groups, with group 0.
    #[expect(clippy::len_without_is_empty, reason = "every pattern has group 0")]
    #[inline]
    pub fn len(&self) -> usize {
        self.pairs().len()
    }

    #[inline]
    fn pairs(&self) -> &[[usize; 2]] {
        self.slots.as_chunks().0
    }
}

#[inline]
fn span(&[start, end]: &[usize; 2]) -> Option<(usize, usize)> {
    (start != UNSET && end != UNSET).then_some((start, end))
}

/// Collects the start and end of every group, from group 0.
impl FromIterator<Option<(usize, usize)>> for CaptureLocations {
    fn from_iter<I: IntoIterator<Item = Option<(usize, usize)>>>(groups: I) -> CaptureLocations {
        let pairs = groups.into_iter().map(|group| group.map_or([UNSET; 2], Into::into));
        CaptureLocations { slots: pairs.flatten().collect() }
    }
}

impl fmt::Debug for CaptureLocations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

/// The groups of a match. Group 0 is the whole match.
///
/// Indexing by number or by name gives a group's text, and panics if the group took no part.
///
/// ```
/// let re = pawl::Regex::new(r"(?<=\$)(?<whole>\d+)(\.\d\d)?")?;
/// let groups = re.captures("pay $12 now")?.unwrap();
/// assert_eq!(&groups["whole"], "12");
/// assert_eq!(groups.get(2), None);
/// # Ok::<(), pawl::Error>(())
/// ```
pub struct Captures<'h, T: Text + ?Sized> {
    haystack: &'h T,
    pub(crate) locations: CaptureLocations,
    /// Kept only if it has names, so that threads do not contend for its reference count.
    names: Option<Regex<T>>,
    pub(crate) mark: Option<Box<[u8]>>,
}

impl<'h, T: Text + ?Sized> Captures<'h, T> {
    #[inline]
    pub(crate) fn new(regex: &Regex<T>, haystack: &'h T, locations: CaptureLocations) -> Self {
        let names = (!regex.groups().names.is_empty()).then(|| regex.clone());
        Captures { haystack, locations, names, mark: None }
    }

    /// The groups of a match of `regex`, in a `haystack` that begins at `offset` of its text.
    pub(super) fn of_hit(
        regex: &Regex<T>,
        haystack: &'h T,
        offset: usize,
        hit: Hit<'_>,
    ) -> Result<Self, Error> {
        let slots = hit.slots.iter().map(|&at| if at == UNSET { at } else { at - offset });
        let locations = CaptureLocations { slots: slots.collect() };
        if locations.slots.iter().any(|&at| haystack.splits_character(at)) {
            return Err(Error::SplitCharacter);
        }
        let mark = hit.mark.map(|mark| regex.program().ir().marks[mark.index()].clone());
        Ok(Captures { mark, ..Captures::new(regex, haystack, locations) })
    }

    /// Group `index`, if it took part in the match.
    #[inline]
    pub fn get(&self, index: usize) -> Option<Match<'h, T>> {
        self.locations.get(index).map(|(start, end)| Match::new(self.haystack, start, end))
    }

    /// The whole match.
    #[inline]
    pub fn get_match(&self) -> Match<'h, T> {
        Match::new(self.haystack, self.locations.slots[0], self.locations.slots[1])
    }

    /// The group called `name`, if it took part. Of several, it is the first that did.
    pub fn name(&self, name: &str) -> Option<Match<'h, T>> {
        self.names.as_ref()?.groups().named(name).find_map(|group| self.get(group.index()))
    }

    /// The name of the last `(*MARK)`, or other named verb, on the path that matched.
    pub fn mark(&self) -> Option<&T> {
        self.mark.as_deref().map(T::from_raw)
    }

    /// The text of the whole match, and of the `N` groups that took part in it.
    ///
    /// # Panics
    ///
    /// If the number of groups that took part, without group 0, is not `N`.
    ///
    /// ```
    /// let re = pawl::Regex::new(r"(\d+)-(\d+)")?;
    /// assert_eq!(re.captures("pages 3-14")?.unwrap().extract(), ("3-14", ["3", "14"]));
    /// # Ok::<(), pawl::Error>(())
    /// ```
    pub fn extract<const N: usize>(&self) -> (&'h T, [&'h T; N]) {
        let mut groups = self.iter().skip(1).flatten();
        let count = groups.clone().count();
        assert_eq!(count, N, "asked for {N} groups, but {count} took part in the match");
        let whole = self.get_match().text();
        (whole, std::array::from_fn(|_| groups.next().map_or(whole, |group| group.text())))
    }

    /// Appends `template` to `output`, with each reference replaced by the text of its group.
    ///
    /// A reference is `$name` or `${name}`, where the name may be a number. Without braces it is
    /// the longest run of ASCII letters, digits and `_`. An unknown or unset group gives nothing,
    /// and `$$` gives `$`.
    pub fn expand(&self, template: &T, output: &mut T::Owned) {
        for piece in dollar::pieces(template.raw()) {
            self.piece(template, &piece).push_onto(output);
        }
    }

    /// The text that stands for one piece of `template`.
    #[inline]
    pub(crate) fn piece<'a>(&'a self, template: &'a T, piece: &Piece<'_>) -> &'a T {
        let group = match *piece {
            Piece::Text(ref range) => return template.slice(range.clone()),
            Piece::Number(index) => self.get(index),
            Piece::Name(name) => self.name(name),
        };
        group.map_or(template.slice(0..0), |group| group.text())
    }

    /// Every group, from group 0; `None` for one that took no part.
    #[inline]
    pub fn iter(&self) -> SubCaptureMatches<'_, 'h, T> {
        SubCaptureMatches { haystack: self.haystack, pairs: self.locations.pairs().iter() }
    }

    /// The number of groups in the pattern, with group 0.
    #[expect(clippy::len_without_is_empty, reason = "every pattern has group 0")]
    #[inline]
    pub fn len(&self) -> usize {
        self.locations.len()
    }
}

impl<T: Text + ?Sized> Clone for Captures<'_, T> {
    fn clone(&self) -> Self {
        Captures {
            haystack: self.haystack,
            locations: self.locations.clone(),
            names: self.names.clone(),
            mark: self.mark.clone(),
        }
    }
}

impl<T: Text + ?Sized> fmt::Debug for Captures<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Captures")?;
        f.debug_list().entries(self.iter()).finish()
    }
}

impl<T: Text + ?Sized> Index<usize> for Captures<'_, T> {
    type Output = T;

    #[track_caller]
    fn index(&self, index: usize) -> &T {
        let Some(group) = self.get(index) else {
            panic!("group {index} took no part in the match")
        };
        group.text()
    }
}

impl<T: Text + ?Sized> Index<&str> for Captures<'_, T> {
    type Output = T;

    #[track_caller]
    fn index(&self, name: &str) -> &T {
        let Some(group) = self.name(name) else {
            panic!("no group {name:?} took part in the match")
        };
        group.text()
    }
}

impl<'c, 'h, T: Text + ?Sized> IntoIterator for &'c Captures<'h, T> {
    type Item = Option<Match<'h, T>>;
    type IntoIter = SubCaptureMatches<'c, 'h, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// An iterator over the groups of a match.
///
/// ```
/// let groups = pawl::Regex::new("(a)|(b)")?.captures("b")?.unwrap();
/// let texts: Vec<_> = groups.iter().map(|group| group.map(|m| m.as_str())).collect();
/// assert_eq!(texts, [Some("b"), None, Some("b")]);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Debug)]
pub struct SubCaptureMatches<'c, 'h, T: Text + ?Sized> {
    haystack: &'h T,
    pairs: std::slice::Iter<'c, [usize; 2]>,
}

impl<'h, T: Text + ?Sized> Iterator for SubCaptureMatches<'_, 'h, T> {
    type Item = Option<Match<'h, T>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(span(self.pairs.next()?).map(|(start, end)| Match::new(self.haystack, start, end)))
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.pairs.size_hint()
    }
}

impl<T: Text + ?Sized> ExactSizeIterator for SubCaptureMatches<'_, '_, T> {}
impl<T: Text + ?Sized> FusedIterator for SubCaptureMatches<'_, '_, T> {}

impl<T: Text + ?Sized> Clone for SubCaptureMatches<'_, '_, T> {
    fn clone(&self) -> Self {
        SubCaptureMatches { haystack: self.haystack, pairs: self.pairs.clone() }
    }
}
