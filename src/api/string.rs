//! The names of the generic types for `str`, which the crate's root exports.

use super::generic;

/// A compiled pattern.
///
/// [`generic::Regex`] has the details.
///
/// ```
/// let re = pawl::Regex::new(r"(?<=\$)(?<whole>\d+)")?;
/// assert!(re.is_match("pay $12")?);
/// assert_eq!(re.find("pay $12")?.unwrap().range(), 5..7);
/// assert_eq!(re.replace_all("$12 or $3", "[$whole]")?, "$[12] or $[3]");
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Regex = generic::Regex<str>;

/// Compiles a pattern with options and limits.
///
/// [`generic::RegexBuilder`] has the details.
///
/// ```
/// let re = pawl::RegexBuilder::new("^café$").case_insensitive(true).multi_line(true).build()?;
/// assert!(re.is_match("tea\nCAFÉ")?);
/// # Ok::<(), pawl::Error>(())
/// ```
pub type RegexBuilder = generic::RegexBuilder<str>;

/// Many patterns that are searched for together.
///
/// [`generic::RegexSet`] has the details.
///
/// ```
/// let set = pawl::RegexSet::new([r"\d", r"\p{Greek}", r"(\w)\1"])?;
/// assert!(set.matches("2π")?.iter().eq([0, 1]));
/// # Ok::<(), pawl::Error>(())
/// ```
pub type RegexSet = generic::RegexSet<str>;

/// Compiles a set with options and limits.
///
/// [`generic::RegexSetBuilder`] has the details.
///
/// ```
/// let set = pawl::RegexSetBuilder::new(["free", "prize"]).case_insensitive(true).build()?;
/// assert!(set.matches("FREE Prize")?.matched_all());
/// # Ok::<(), pawl::Error>(())
/// ```
pub type RegexSetBuilder = generic::RegexSetBuilder<str>;

/// A search through text that arrives in chunks.
///
/// [`generic::Stream`] has the details.
///
/// ```
/// let mut stream: pawl::Stream = pawl::Regex::new(r"\bpawl$")?.stream();
/// stream.feed("a pa")?;
/// stream.feed("wl")?;
/// assert!(stream.finish()?);
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Stream = generic::Stream<str>;

/// A set's search through text that arrives in chunks.
///
/// [`generic::SetStream`] has the details.
///
/// ```
/// let mut stream: pawl::SetStream = pawl::RegexSet::new(["^pawl", "pawl$"])?.stream();
/// stream.feed("a pa");
/// stream.feed("wl");
/// assert!(stream.finish().into_matches()?.iter().eq([1]));
/// # Ok::<(), pawl::Error>(())
/// ```
pub type SetStream = generic::SetStream<str>;

/// A subject, with where and how to search it.
///
/// [`generic::Input`] has the details.
///
/// ```
/// let input = pawl::Input::new("1-22").start(2).anchored(true);
/// assert!(pawl::Regex::new(r"(?<=-)\d+")?.is_match_with(input)?);
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Input<'h> = generic::Input<'h, str>;

/// One call in progress, which gives match after match under one budget.
///
/// [`generic::Search`] has the details.
///
/// ```
/// let re = pawl::Regex::new(r"(\w)\w*")?;
/// let mut search: pawl::Search = re.search("one two");
/// assert_eq!(search.find()?.unwrap().as_str(), "one");
/// assert_eq!(&search.captures()?.unwrap()[1], "t");
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Search<'r, 'h> = generic::Search<'r, 'h, str>;

/// The span of a match or of a group.
///
/// [`generic::Match`] has the details.
///
/// ```
/// let found: pawl::Match = pawl::Regex::new(r"\w+")?.find("«né»")?.unwrap();
/// assert_eq!((found.range(), found.as_str()), (2..5, "né"));
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Match<'h> = generic::Match<'h, str>;

/// The groups of a match.
///
/// [`generic::Captures`] has the details.
///
/// ```
/// let groups = pawl::Regex::new(r"(?<key>\w+)=(\d+)")?.captures("size=12")?.unwrap();
/// assert_eq!((&groups["key"], &groups[2]), ("size", "12"));
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Captures<'h> = generic::Captures<'h, str>;

/// An iterator over the groups of a match.
///
/// [`generic::SubCaptureMatches`] has the details.
///
/// ```
/// let groups = pawl::Regex::new("(a)|(b)")?.captures("b")?.unwrap();
/// assert!(groups.iter().map(|group| group.is_some()).eq([true, false, true]));
/// # Ok::<(), pawl::Error>(())
/// ```
pub type SubCaptureMatches<'c, 'h> = generic::SubCaptureMatches<'c, 'h, str>;

/// An iterator over all matches.
///
/// [`generic::Matches`] has the details.
///
/// ```
/// for found in pawl::Regex::new(r"\d+(?=%)")?.find_iter("10% of 500 is 10%") {
///     assert_eq!(found?.as_str(), "10");
/// }
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Matches<'r, 'h> = generic::Matches<'r, 'h, str>;

/// An iterator over the groups of all matches.
///
/// [`generic::CaptureMatches`] has the details.
///
/// ```
/// for groups in pawl::Regex::new(r"(\w+) \1")?.captures_iter("the the end") {
///     assert_eq!(&groups?[1], "the");
/// }
/// # Ok::<(), pawl::Error>(())
/// ```
pub type CaptureMatches<'r, 'h> = generic::CaptureMatches<'r, 'h, str>;

/// An iterator over the text between matches.
///
/// [`generic::Split`] has the details.
///
/// ```
/// let re = pawl::Regex::new(r",\s*")?;
/// assert_eq!(re.split("a, b,c").collect::<Result<Vec<_>, _>>()?, ["a", "b", "c"]);
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Split<'r, 'h> = generic::Split<'r, 'h, str>;

/// An iterator over a bounded number of pieces between matches.
///
/// [`generic::SplitN`] has the details.
///
/// ```
/// let re = pawl::Regex::new(r",\s*")?;
/// assert_eq!(re.splitn("a, b,c", 2).collect::<Result<Vec<_>, _>>()?, ["a", "b,c"]);
/// # Ok::<(), pawl::Error>(())
/// ```
pub type SplitN<'r, 'h> = generic::SplitN<'r, 'h, str>;

/// A template in PCRE2's language, with its options.
///
/// [`generic::Substitution`] has the details.
///
/// ```
/// let capitalise = pawl::Substitution::new(r"\u$0").extended(true).all(true);
/// assert_eq!(pawl::Regex::new(r"\w+")?.search("été chaud").substitute(capitalise)?, "Été Chaud");
/// # Ok::<(), pawl::Error>(())
/// ```
pub type Substitution<'a> = generic::Substitution<'a, str>;

/// An iterator over the matches of a set's rules.
///
/// [`generic::SetFindIter`] has the details, and an example.
pub type SetFindIter<'s, 'h> = generic::SetFindIter<'s, 'h, str>;

/// An iterator over the groups of the matches of a set's rules.
///
/// [`generic::SetCaptureIter`] has the details, and an example.
pub type SetCaptureIter<'s, 'h> = generic::SetCaptureIter<'s, 'h, str>;

/// Finds the matches in text that arrives in chunks.
///
/// [`generic::MatchStream`] has the details, and an example.
pub type MatchStream = generic::MatchStream<str>;

/// A match in a stream.
///
/// [`generic::StreamMatch`] has the details, and an example.
pub type StreamMatch<'w> = generic::StreamMatch<'w, str>;

/// Replaces the matches in text that arrives in chunks.
///
/// [`generic::ReplaceStream`] has the details, and an example.
pub type ReplaceStream<R> = generic::ReplaceStream<str, R>;
