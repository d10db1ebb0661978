//! Searches `&[u8]`, which need not be UTF-8.
//!
//! As in PCRE2, a character is a byte and classes are ASCII, until
//! [`utf`](generic::RegexBuilder::utf) and [`ucp`](generic::RegexBuilder::ucp) say otherwise.
//!
//! ```
//! let re = pawl::bytes::Regex::new(r"(?<=\xFF)[^\0]+")?;
//! assert_eq!(re.find(b"\xFFcaf\xE9\0")?.unwrap().as_bytes(), b"caf\xE9");
//! # Ok::<(), pawl::Error>(())
//! ```

use super::generic;
pub use super::literal_set::{Boundary, LiteralSet, LiteralSetBuilder};
pub use super::skipper::Skipper;
#[doc(no_inline)]
pub use crate::{
    CaptureLocations, CaptureNames, NoExpand, PerRule, Replacer, ReplacerRef, SetMatches,
    SetMatchesIntoIter, SetMatchesIter, SetReplacer, Verdicts,
};

#[doc(inline)]
pub use crate::__bytes_regex as regex;

/// A compiled pattern.
///
/// [`generic::Regex`] has the details.
///
/// ```
/// let re = pawl::bytes::Regex::new(r"(?<=\xFF)(?<word>\w+)")?;
/// assert_eq!(re.find(b"\0\xFFkey")?.unwrap().range(), 2..5);
/// assert_eq!(*re.replace(b"\xFFkey", b"[$word]")?, *b"\xFF[key]");
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Regex = generic::Regex<[u8]>;

/// Compiles a pattern with options and limits.
///
/// [`generic::RegexBuilder`] has the details.
///
/// ```
/// let re = pawl::bytes::RegexBuilder::new(r"^\w+").unicode(true).match_invalid_utf(true).build()?;
/// assert_eq!(re.find(b"caf\xC3\xA9\xFF")?.unwrap().range(), 0..5);
/// # Ok::<(), pawl::Error>(())
/// ```
pub type RegexBuilder = generic::RegexBuilder<[u8]>;

/// Many patterns that are searched for together.
///
/// [`generic::RegexSet`] has the details.
///
/// ```
/// let formats = pawl::bytes::RegexSet::new([r"^\x89PNG", r"^\xFF\xD8"])?;
/// assert_eq!(formats.first_match(b"\xFF\xD8\xFF\xE0")?, Some(1));
/// # Ok::<(), pawl::Error>(())
/// ```
pub type RegexSet = generic::RegexSet<[u8]>;

/// Compiles a set with options and limits.
///
/// [`generic::RegexSetBuilder`] has the details.
///
/// ```
/// let set = pawl::bytes::RegexSetBuilder::new(["^get ", "^put "]).case_insensitive(true).build()?;
/// assert!(set.is_match(b"PUT /\xE9")?);
/// # Ok::<(), pawl::Error>(())
/// ```
pub type RegexSetBuilder = generic::RegexSetBuilder<[u8]>;

/// A search through text that arrives in chunks.
///
/// [`generic::Stream`] has the details.
///
/// ```
/// let mut stream: pawl::bytes::Stream = pawl::bytes::Regex::new(r"\xFF\xD9$")?.stream();
/// stream.feed(b"\0\xFF")?;
/// stream.feed(b"\xD9")?;
/// assert!(stream.finish()?);
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Stream = generic::Stream<[u8]>;

/// A set's search through text that arrives in chunks.
///
/// [`generic::SetStream`] has the details.
///
/// ```
/// let mut stream = pawl::bytes::RegexSet::new([r"\0\0", r"\xFF\xD9"])?.stream();
/// stream.feed(b"\0\xFF");
/// stream.feed(b"\xD9");
/// assert!(stream.finish().into_matches()?.iter().eq([1]));
/// # Ok::<(), pawl::Error>(())
/// ```
pub type SetStream = generic::SetStream<[u8]>;

/// A subject, with where and how to search it.
///
/// [`generic::Input`] has the details.
///
/// ```
/// let input = pawl::bytes::Input::new(b"\xFFkey").start(1).anchored(true);
/// assert!(pawl::bytes::Regex::new(r"\w+")?.is_match_with(input)?);
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Input<'h> = generic::Input<'h, [u8]>;

/// One call in progress, which gives match after match under one budget.
///
/// [`generic::Search`] has the details.
///
/// ```
/// let re = pawl::bytes::Regex::new(r"[^\0]+")?;
/// let mut search: pawl::bytes::Search = re.search(b"one\0two");
/// assert_eq!(search.find()?.unwrap().as_bytes(), b"one");
/// assert_eq!(search.find()?.unwrap().as_bytes(), b"two");
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Search<'r, 'h> = generic::Search<'r, 'h, [u8]>;

/// The span of a match or of a group.
///
/// [`generic::Match`] has the details.
///
/// ```
/// let found: pawl::bytes::Match = pawl::bytes::Regex::new(r"\W+")?.find(b"caf\xE9")?.unwrap();
/// assert_eq!((found.range(), found.as_bytes()), (3..4, &b"\xE9"[..]));
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Match<'h> = generic::Match<'h, [u8]>;

/// The groups of a match.
///
/// [`generic::Captures`] has the details.
///
/// ```
/// let groups = pawl::bytes::Regex::new(r"(?<key>\w+)=(.)")?.captures(b"id=\xFF")?.unwrap();
/// assert_eq!((&groups["key"], &groups[2]), (&b"id"[..], &b"\xFF"[..]));
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Captures<'h> = generic::Captures<'h, [u8]>;

/// An iterator over the groups of a match.
///
/// [`generic::SubCaptureMatches`] has the details.
///
/// ```
/// let groups = pawl::bytes::Regex::new(r"(\0)|(\xFF)")?.captures(b"\xFF")?.unwrap();
/// assert!(groups.iter().map(|group| group.is_some()).eq([true, false, true]));
/// # Ok::<(), pawl::Error>(())
/// ```
pub type SubCaptureMatches<'c, 'h> = generic::SubCaptureMatches<'c, 'h, [u8]>;

/// An iterator over all matches.
///
/// [`generic::Matches`] has the details.
///
/// ```
/// for found in pawl::bytes::Regex::new(r"(?<=\xFF).")?.find_iter(b"\xFFa b \xFFa") {
///     assert_eq!(found?.as_bytes(), b"a");
/// }
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Matches<'r, 'h> = generic::Matches<'r, 'h, [u8]>;

/// An iterator over the groups of all matches.
///
/// [`generic::CaptureMatches`] has the details.
///
/// ```
/// for groups in pawl::bytes::Regex::new(r"(.)\1")?.captures_iter(b"a\xFF\xFFb") {
///     assert_eq!(&groups?[1], b"\xFF");
/// }
/// # Ok::<(), pawl::Error>(())
/// ```
pub type CaptureMatches<'r, 'h> = generic::CaptureMatches<'r, 'h, [u8]>;

/// An iterator over the text between matches.
///
/// [`generic::Split`] has the details.
///
/// ```
/// let re = pawl::bytes::Regex::new(r"\0+")?;
/// assert_eq!(re.split(b"a\0\0b\0c").collect::<Result<Vec<_>, _>>()?, [b"a", b"b", b"c"]);
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Split<'r, 'h> = generic::Split<'r, 'h, [u8]>;

/// An iterator over a bounded number of pieces between matches.
///
/// [`generic::SplitN`] has the details.
///
/// ```
/// let re = pawl::bytes::Regex::new(r"\0")?;
/// assert_eq!(re.splitn(b"key\0a\0b", 2).collect::<Result<Vec<_>, _>>()?, [b"key", b"a\0b"]);
/// # Ok::<(), pawl::Error>(())
/// ```
pub type SplitN<'r, 'h> = generic::SplitN<'r, 'h, [u8]>;

/// A template in PCRE2's language, with its options.
///
/// [`generic::Substitution`] has the details.
///
/// ```
/// let double = pawl::bytes::Substitution::new(b"$0$0").all(true);
/// let re = pawl::bytes::Regex::new(r"\xFF")?;
/// assert_eq!(re.search(b"a\xFF").substitute(double)?, b"a\xFF\xFF");
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Substitution<'a> = generic::Substitution<'a, [u8]>;

/// An iterator over the matches of a set's rules.
///
/// [`generic::SetFindIter`] has the details, and an example.
pub type SetFindIter<'s, 'h> = generic::SetFindIter<'s, 'h, [u8]>;

/// An iterator over the groups of the matches of a set's rules.
///
/// [`generic::SetCaptureIter`] has the details, and an example.
pub type SetCaptureIter<'s, 'h> = generic::SetCaptureIter<'s, 'h, [u8]>;

/// Finds the matches in text that arrives in chunks.
///
/// [`generic::MatchStream`] has the details, and an example.
pub type MatchStream = generic::MatchStream<[u8]>;

/// A match in a stream.
///
/// [`generic::StreamMatch`] has the details, and an example.
pub type StreamMatch<'w> = generic::StreamMatch<'w, [u8]>;

/// Replaces the matches in text that arrives in chunks.
///
/// [`generic::ReplaceStream`] has the details, and an example.
pub type ReplaceStream<R> = generic::ReplaceStream<[u8], R>;
