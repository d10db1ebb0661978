//! The public API. Everything that is `pub` here is exported from the crate's root.
//!
//! Each type is written once, over [`generic::Text`]. The root names it for `str`, and [`bytes`]
//! for `[u8]`.

mod builder;
mod captures;
mod escape;
mod explain;
mod info;
mod input;
mod iter;
mod matched;
mod outline;
mod regex;
mod replace;
mod search;
mod set;
mod setters;
mod stream;
mod substitute;
mod text;

pub use captures::CaptureLocations;
pub use escape::escape;
pub use explain::{Explanation, Part};
pub use info::{CalloutPoint, PatternInfo};
pub use regex::CaptureNames;
pub use replace::{NoExpand, Replacer, ReplacerRef};
pub use search::Outcome;
pub use set::{SetMatches, SetMatchesIntoIter, SetMatchesIter, Verdicts};
pub use substitute::Decision;

pub use crate::backtrack::{Callout, CalloutAction};
pub use crate::error::{Error, RuleError};
pub use crate::exec::Engine;
pub use crate::limits::{Guarantee, Limit, Limits, Reason};
pub use crate::options::{Dialect, Newline};
pub use crate::subject::Partial;
pub use crate::syntax::{PatternError, PatternErrorKind};
pub use crate::template::{Case, TemplateError, TemplateErrorKind};
pub use crate::unicode::ByteTables;

/// The types behind both the `&str` API and the [`bytes`] API.
///
/// Name them only in code that has to work on either kind of text.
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
    pub use super::set::{RegexSet, RegexSetBuilder};
    pub use super::stream::{SetStream, Stream};
    pub use super::substitute::Substitution;
    pub use super::text::Text;
}

/// Names each generic type for one kind of text.
macro_rules! aliases {
    ($text:ty) => {
        aliases! { $text:
            /// A compiled pattern.
            Regex<>,
            /// Compiles a pattern with options and limits.
            RegexBuilder<>,
            /// Many patterns that are searched for together.
            RegexSet<>,
            /// Compiles a set with options and limits.
            RegexSetBuilder<>,
            /// A search through text that arrives in chunks.
            Stream<>,
            /// A set's search through text that arrives in chunks.
            SetStream<>,
            /// A subject, with where and how to search it.
            Input<'h>,
            /// One call in progress, which gives match after match under one budget.
            Search<'r, 'h>,
            /// The span of a match or of a group.
            Match<'h>,
            /// The groups of a match.
            Captures<'h>,
            /// An iterator over the groups of a match.
            SubCaptureMatches<'c, 'h>,
            /// An iterator over all matches.
            Matches<'r, 'h>,
            /// An iterator over the groups of all matches.
            CaptureMatches<'r, 'h>,
            /// An iterator over the text between matches.
            Split<'r, 'h>,
            /// An iterator over a bounded number of pieces between matches.
            SplitN<'r, 'h>,
            /// A template in PCRE2's language, with its options.
            Substitution<'a>,
        }
    };
    ($text:ty: $($(#[$doc:meta])* $name:ident<$($life:lifetime),*>,)*) => {$(
        $(#[$doc])*
        #[doc = concat!("\n\nSee [`crate::generic::", stringify!($name), "`] for an example.")]
        pub type $name<$($life),*> = crate::generic::$name<$($life,)* $text>;
    )*};
}

aliases!(str);

/// Searches `&[u8]`, which need not be UTF-8.
///
/// As in PCRE2, a character is a byte and classes are ASCII, until
/// [`utf`](generic::RegexBuilder::utf) and [`ucp`](generic::RegexBuilder::ucp) say otherwise.
///
/// ```
/// let re = pawl::bytes::Regex::new(r"(?<=\xFF)[^\0]+")?;
/// assert_eq!(re.find(b"\xFFcaf\xE9\0")?.unwrap().as_bytes(), b"caf\xE9");
/// # Ok::<(), pawl::Error>(())
/// ```
pub mod bytes {
    #[doc(hidden)]
    pub use super::set::Skipper;
    pub use super::{CaptureLocations, CaptureNames, NoExpand, Replacer, ReplacerRef};
    pub use super::{SetMatches, SetMatchesIntoIter, SetMatchesIter, Verdicts};

    aliases!([u8]);
}

#[cfg(doctest)]
#[doc = include_str!("../../docs/migrating.md")]
struct MigrationGuide;
