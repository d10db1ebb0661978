//! The public API. Everything that is `pub` here is exported from the crate's root.
//!
//! Each type is written once, over [`generic::Text`]. The root names it for `str`, and [`bytes`]
//! for `[u8]`.

mod builder;
pub mod bytes;
mod cache;
mod captures;
#[cfg(feature = "serde")]
pub mod de;
mod escape;
mod explain;
mod info;
mod input;
mod iter;
mod literal_set;
mod macros;
mod matched;
mod regex;
mod replace;
mod rewrite;
pub mod rules;
mod search;
mod searches;
mod set;
mod setters;
mod skipper;
mod step;
mod stream;
mod string;
mod substitute;
mod text;
mod witness;

pub use cache::Cache;
pub use captures::CaptureLocations;
pub use escape::escape;
pub use explain::{Explanation, Part};
pub use info::{CalloutPoint, PatternInfo};
pub use regex::CaptureNames;
pub use replace::{NoExpand, Replacer, ReplacerRef};
pub use rewrite::{PerRule, SetReplacer};
pub use search::Outcome;
pub use set::{SetMatches, SetMatchesIntoIter, SetMatchesIter, Verdicts};
pub use string::*;
pub use substitute::Decision;
pub use witness::Witness;

pub use crate::backtrack::{Callout, CalloutAction};
pub use crate::config::Engine;
pub use crate::error::{Error, Result, RuleError};
pub use crate::limits::{Guarantee, Interrupt, Limit, Limits, Reason, Stage, Trace};
pub use crate::options::{Dialect, Newline};
pub use crate::subject::Partial;
pub use crate::syntax::{PatternError, PatternErrorKind};
pub use crate::template::{Case, TemplateError, TemplateErrorKind};
pub use crate::unicode::ByteTables;
pub use crate::witness::Growth;

/// The types behind both the `&str` API and the [`bytes`] API.
///
/// [`pawl::Regex`](crate::Regex) is `Regex<str>`, [`bytes::Regex`] is `Regex<[u8]>`, and so on.
/// Name these only in code that has to work on either kind of text.
///
/// ```
/// use pawl::generic::{Regex, Text};
///
/// fn count<T: Text + ?Sized>(pattern: &str, text: &T) -> Result<usize, pawl::Error> {
///     Regex::<T>::new(pattern)?.find_iter(text).try_fold(0, |n, m| m.map(|_| n + 1))
/// }
/// assert_eq!(count(".", "né")?, 2);
/// assert_eq!(count(".", "né".as_bytes())?, 3);
/// # Ok::<(), pawl::Error>(())
/// ```
pub mod generic {
    pub use super::builder::RegexBuilder;
    pub use super::captures::{Captures, SubCaptureMatches};
    pub use super::input::Input;
    pub use super::iter::{CaptureMatches, Matches, Split, SplitN};
    pub use super::matched::Match;
    pub use super::regex::Regex;
    pub use super::search::Search;
    pub use super::set::{RegexSet, RegexSetBuilder, SetCaptureIter, SetFindIter};
    pub use super::stream::{MatchStream, ReplaceStream, SetStream, Stream, StreamMatch};
    pub use super::substitute::Substitution;
    pub use super::text::Text;
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/migrating.md")]
struct MigrationGuide;
