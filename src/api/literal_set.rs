//! A long list of plain strings, with no pattern compiled for any of them.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;
use std::time::Instant;

use foldhash::HashSet;

use super::input::Input;
use crate::error::{Error, RuleError};
use crate::ir::{Anchor, Settings};
use crate::limits::{Budget, Limit, Limits, Stage, Watch};
use crate::list::{Fold, Frame, List, Occurrence, Preference, WordId, Words};
use crate::subject::{Query, Subject};
use crate::tuning::Tuning;
use crate::unicode::Class;

/// Plain strings that are searched for together, such as a blocklist of a million.
///
/// It finds what an alternation of the escaped strings would, but a string takes only some 30 bytes
/// for each eight of its own. An empty string keeps its index, and never matches. Invalid UTF-8 in a
/// subject is no error: it is not a character, as under `match_invalid_utf`.
///
/// ```
/// use pawl::bytes::{Boundary, LiteralSetBuilder};
///
/// let set = LiteralSetBuilder::new(["cat", "café", "dog"])
///     .unicode(true)
///     .case_insensitive(true)
///     .boundary(Boundary::Word)
///     .build()?;
/// assert_eq!(set.find("a catalogue, a CAFÉ")?, Some((1, 15..20)));
/// assert_eq!(set.matches("dog and cat")?, [0, 2]);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone)]
pub struct LiteralSet {
    list: Arc<List>,
    len: usize,
    preference: Preference,
    settings: Settings,
    limits: Limits,
}

/// What a string of a [`LiteralSet`] has to fill, in order to match.
///
/// ```
/// use pawl::bytes::{Boundary, LiteralSetBuilder};
///
/// let hosts = LiteralSetBuilder::new(["a.example"]).boundary(Boundary::Subject).build()?;
/// assert!(hosts.is_match("a.example")? && !hosts.is_match("a.example.org")?);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Boundary {
    /// Nothing: it matches anywhere.
    #[default]
    None,
    /// A word, as in `(?<!\w)…(?!\w)` and `grep -w`.
    Word,
    /// A line that ends in LF, as in `(?m)^…$`.
    Line,
    /// The subject, as in `\A…\z`.
    Subject,
}

/// Builds a [`LiteralSet`] with options and limits.
///
/// ```
/// let mut builder = pawl::bytes::LiteralSetBuilder::new(["10.0.0.1"]);
/// let set = builder.push("10.0.0.12").longest(true).build()?;
/// assert_eq!(set.find("from 10.0.0.12")?, Some((1, 5..14)));
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct LiteralSetBuilder {
    words: Words,
    caseless: bool,
    unicode: bool,
    longest: bool,
    boundary: Boundary,
    limits: Limits,
    deadline: Option<Instant>,
}

impl LiteralSetBuilder {
    /// Starts with `strings`, as bytes in which case matters.
    pub fn new(strings: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        let mut builder = Self::default();
        for string in strings {
            builder.push(string);
        }
        builder
    }

    /// Adds a string after the others.
    pub fn push(&mut self, string: impl AsRef<[u8]>) -> &mut Self {
        self.words.push(string.as_ref());
        self
    }

    /// Ignores case.
    pub fn case_insensitive(&mut self, yes: bool) -> &mut Self {
        self.caseless = yes;
        self
    }

    /// Takes the strings for UTF-8, and cases and words from Unicode instead of ASCII.
    pub fn unicode(&mut self, yes: bool) -> &mut Self {
        self.unicode = yes;
        self
    }

    /// Of the strings that match at one place, finds the longest instead of the first in the list.
    pub fn longest(&mut self, yes: bool) -> &mut Self {
        self.longest = yes;
        self
    }

    /// Sets what a string has to fill.
    pub fn boundary(&mut self, boundary: Boundary) -> &mut Self {
        self.boundary = boundary;
        self
    }

    /// Sets the limits. Those on the size and the work of compiling are for the whole list.
    pub fn limits(&mut self, limits: Limits) -> &mut Self {
        self.limits = limits;
        self
    }

    /// Stops building soon after this time.
    pub fn deadline(&mut self, deadline: Instant) -> &mut Self {
        self.deadline = Some(deadline);
        self
    }

    /// Builds the set.
    ///
    /// # Errors
    ///
    /// [`Error::Limit`] if the list is over a limit or the deadline passes. [`Error::Rule`], with its
    /// index, if a string is not UTF-8 though it must be.
    pub fn build(&self) -> Result<LiteralSet, Error> {
        let words = &self.words;
        u32::try_from(words.len()).map_err(|_| Limit::CompiledSize)?;
        let watch = Watch { deadline: self.deadline, ..Watch::default() };
        let budget = &mut Budget::for_parsing(&self.limits, watch);
        for (index, word) in words.iter().enumerate().filter(|_| self.unicode) {
            budget.charge(1 + word.len() / 8)?;
            if let Err(error) = str::from_utf8(word) {
                let offset = error.valid_up_to();
                return Err(RuleError::new(index, Error::InvalidUtf8 { offset }).into());
            }
        }
        let fold = if self.caseless {
            Fold::caseless(words, self.unicode, budget)?
        } else {
            Fold::default()
        };
        Ok(LiteralSet {
            list: Arc::new(List::new(words, fold, self.frame(), Tuning::default(), budget)?),
            len: words.len(),
            preference: if self.longest { Preference::Longest } else { Preference::First },
            settings: Settings { utf: self.unicode, ..Settings::default() },
            limits: self.limits,
        })
    }

    fn frame(&self) -> Frame {
        match self.boundary {
            Boundary::None => Frame::default(),
            Boundary::Word if self.unicode => Frame::apart_from(Class::Word.unicode()),
            Boundary::Word => Frame::apart_from(Class::Word.ascii()),
            Boundary::Line => Frame::between(Anchor::LineStart, Anchor::LineEnd),
            Boundary::Subject => Frame::between(Anchor::SubjectStart, Anchor::SubjectEnd),
        }
    }
}

/// Searching.
///
/// # Errors
///
/// [`Error::Limit`] if a limit runs out, and [`Error::StartOutOfRange`].
impl LiteralSet {
    /// Whether any string matches.
    #[inline]
    pub fn is_match<'h>(&self, input: impl Into<Input<'h, [u8]>>) -> Result<bool, Error> {
        Ok(self.find(input)?.is_some())
    }

    /// The leftmost match: the index of its string, and where it is.
    #[inline]
    pub fn find<'h>(
        &self,
        input: impl Into<Input<'h, [u8]>>,
    ) -> Result<Option<(usize, Range<usize>)>, Error> {
        let (subject, query, mut budget) = self.begin(input.into())?;
        let found = self.list.find(&subject, &query, self.preference, &mut budget)?;
        Ok(found.map(|Occurrence { word, start, end }| (word.index(), start..end)))
    }

    /// The indexes of all the strings that match somewhere, in order.
    pub fn matches<'h>(&self, input: impl Into<Input<'h, [u8]>>) -> Result<Vec<usize>, Error> {
        let (subject, query, mut budget) = self.begin(input.into())?;
        let mut seen = HashSet::default();
        self.list.for_each(&subject, &query, &mut budget, |found| _ = seen.insert(found.word))?;
        let words = seen.into_iter().flat_map(|word| self.list.equals(word));
        let mut indexes: Vec<usize> = words.map(WordId::index).collect();
        indexes.sort_unstable();
        Ok(indexes)
    }

    #[inline]
    fn begin<'h>(
        &self,
        Input { haystack, options }: Input<'h, [u8]>,
    ) -> Result<(Subject<'h>, Query, Budget<'h>), Error> {
        let start = options.start;
        if start > haystack.len() {
            return Err(Error::StartOutOfRange);
        }
        let mut subject = Subject::new(haystack, &self.settings);
        (subject.not_bol, subject.not_eol) = (options.not_bol, options.not_eol);
        let last_start = if options.anchored { start } else { haystack.len() };
        let last_start = last_start.min(options.offset_limit.unwrap_or(usize::MAX));
        let query =
            Query { start, last_start, end_anchored: options.end_anchored, ..Query::default() };
        let limits = options.limits.unwrap_or(&self.limits);
        let mut budget = Budget::new(limits, haystack.len());
        if !limits.meter_linear {
            budget.set_most_steps(u64::MAX);
        }
        budget.enter(Stage::Literals);
        Ok((subject, query, budget.watched(options.watch)))
    }
}

impl LiteralSet {
    /// The set of `strings`, as bytes in which case matters.
    ///
    /// # Errors
    ///
    /// [`Error::Limit`] if the list is over the default limits.
    pub fn new(strings: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self, Error> {
        LiteralSetBuilder::new(strings).build()
    }

    /// The number of strings.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no strings.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The heap bytes of the set. A search needs no cache.
    pub fn memory_usage(&self) -> usize {
        size_of::<List>() + self.list.memory_usage()
    }
}

impl fmt::Debug for LiteralSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiteralSet").field("len", &self.len).finish_non_exhaustive()
    }
}

impl fmt::Debug for LiteralSetBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LiteralSetBuilder").field("len", &self.words.len()).finish_non_exhaustive()
    }
}
