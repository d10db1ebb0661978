//! What a set says about one subject.

use std::iter::FusedIterator;

use smallvec::SmallVec;

use crate::error::{Error, RuleError};
use crate::set::Verdict;

/// In ascending order. Usually few rules match one subject, and then nothing is allocated.
type Indexes = SmallVec<[u32; 16]>;

/// The rules of a set that match. Every other rule is known not to.
///
/// ```
/// let matches = pawl::RegexSet::new(["a", "b", "c"])?.matches("ca")?;
/// assert!(matches.matched(0) && !matches.matched(1));
/// assert_eq!(Vec::from_iter(matches), [0, 2]);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct SetMatches {
    indexes: Indexes,
    rules: usize,
}

impl SetMatches {
    /// Whether the rule with this index matches.
    pub fn matched(&self, index: usize) -> bool {
        self.indexes.binary_search_by_key(&index, |&index| index as usize).is_ok()
    }

    /// Whether any rule matches.
    pub fn matched_any(&self) -> bool {
        !self.indexes.is_empty()
    }

    /// Whether every rule matches.
    pub fn matched_all(&self) -> bool {
        self.indexes.len() == self.rules
    }

    /// The number of rules in the set, matching or not, as in the regex crate.
    #[expect(clippy::len_without_is_empty, reason = "it would read as \"no rule matches\"")]
    pub fn len(&self) -> usize {
        self.rules
    }

    /// The indexes of the rules that match, in ascending order.
    #[inline]
    pub fn iter(&self) -> SetMatchesIter<'_> {
        SetMatchesIter(self.indexes.iter().copied())
    }
}

/// Defines an iterator that widens the indexes of another.
macro_rules! index_iterator {
    ($(#[$doc:meta])* $name:ident$(<$life:lifetime>)?($inner:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name$(<$life>)?($inner);

        impl$(<$life>)? Iterator for $name$(<$life>)? {
            type Item = usize;

            #[inline]
            fn next(&mut self) -> Option<usize> {
                self.0.next().map(|index| index as usize)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        impl$(<$life>)? DoubleEndedIterator for $name$(<$life>)? {
            fn next_back(&mut self) -> Option<usize> {
                self.0.next_back().map(|index| index as usize)
            }
        }

        impl$(<$life>)? ExactSizeIterator for $name$(<$life>)? {}
        impl$(<$life>)? FusedIterator for $name$(<$life>)? {}
    };
}

index_iterator! {
    /// An iterator over the indexes in a borrowed [`SetMatches`].
    ///
    /// ```
    /// let matches = pawl::RegexSet::new(["a", "b", "c"])?.matches("ca")?;
    /// assert!(matches.iter().rev().eq([2, 0]));
    /// # Ok::<(), pawl::Error>(())
    /// ```
    SetMatchesIter<'a>(std::iter::Copied<std::slice::Iter<'a, u32>>)
}
index_iterator! {
    /// An iterator over the indexes in a [`SetMatches`].
    ///
    /// ```
    /// let matches = pawl::RegexSet::new(["a", "b", "c"])?.matches("ca")?;
    /// assert!(matches.into_iter().eq([0, 2]));
    /// # Ok::<(), pawl::Error>(())
    /// ```
    SetMatchesIntoIter(smallvec::IntoIter<[u32; 16]>)
}

impl<'a> IntoIterator for &'a SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIter<'a>;

    fn into_iter(self) -> SetMatchesIter<'a> {
        self.iter()
    }
}

impl IntoIterator for SetMatches {
    type Item = usize;
    type IntoIter = SetMatchesIntoIter;

    fn into_iter(self) -> SetMatchesIntoIter {
        SetMatchesIntoIter(self.indexes.into_iter())
    }
}

/// The answer of each rule of a set: it matches, it does not, or it is undecided.
///
/// ```
/// use pawl::{Error, Limit, Limits, RegexSetBuilder};
///
/// let set = RegexSetBuilder::new([r"^(aa+)\1+$", "a$", "b"])
///     .limits(Limits::default().steps(1_000).steps_per_byte(0))
///     .build()?;
/// let verdicts = set.verdicts(&"a".repeat(10_007))?;
/// assert_eq!(verdicts.matched(0), Err(&Error::Limit(Limit::Steps)));
/// assert_eq!(verdicts.matched(1), Ok(true));
/// assert_eq!(verdicts.matched(2), Ok(false));
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Verdicts {
    matches: SetMatches,
    /// By ascending index.
    undecided: Vec<RuleError>,
}

impl Verdicts {
    #[inline]
    pub(crate) fn new(rules: usize) -> Verdicts {
        Verdicts { matches: SetMatches { indexes: Indexes::new(), rules }, undecided: Vec::new() }
    }

    #[inline]
    pub(crate) fn record(&mut self, index: usize, verdict: Verdict) {
        match verdict {
            Ok(()) => self.matches.indexes.push(index as u32),
            Err(error) => self.undecided.push(RuleError::new(index, error)),
        }
    }

    #[inline]
    pub(super) fn sorted(mut self) -> Verdicts {
        self.matches.indexes.sort_unstable();
        self.undecided.sort_unstable_by_key(RuleError::index);
        self
    }

    /// Whether the rule with this index matches.
    ///
    /// # Errors
    ///
    /// What left it undecided.
    pub fn matched(&self, index: usize) -> Result<bool, &Error> {
        match self.undecided.binary_search_by_key(&index, RuleError::index) {
            Ok(found) => Err(self.undecided[found].error()),
            Err(_) => Ok(self.matches.matched(index)),
        }
    }

    /// Each rule that matches or is undecided, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = Result<usize, &RuleError>> {
        let mut matches = self.matches.iter().peekable();
        let mut undecided = self.undecided.iter().peekable();
        std::iter::from_fn(move || {
            let is_next = |rule: &&RuleError| matches.peek().is_none_or(|&m| rule.index() < m);
            undecided.next_if(is_next).map(Err).or_else(|| matches.next().map(Ok))
        })
    }

    /// The rules that are undecided, in ascending order.
    pub fn undecided(&self) -> &[RuleError] {
        &self.undecided
    }

    /// The rules that match, provided that every rule is decided.
    ///
    /// # Errors
    ///
    /// [`Error::Rule`] for the first that is not.
    #[inline]
    pub fn into_matches(self) -> Result<SetMatches, Error> {
        self.undecided.into_iter().next().map_or(Ok(self.matches), |rule| Err(rule.into()))
    }
}
