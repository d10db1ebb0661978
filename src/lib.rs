//! Perl-compatible regular expressions that a service can hand a stranger's pattern.
//!
//! Pawl gives the matches and captures of PCRE2 10.46. Everything regular runs in linear time, and
//! that includes look-around and atomic groups. Back references, recursion, group conditions, verbs
//! and callouts run on a backtracker, under a budget.
//!
//! The API follows the regex crate's, except that a search returns a `Result`: a budget that runs
//! out is an error, never "no match".
//!
//! ```
//! let re = pawl::Regex::new(r"(?<=\$)(?<whole>\d+)(?:\.\d\d)?")?;
//! let text = "tea $3.50, cake $12";
//!
//! assert_eq!(&re.captures(text)?.unwrap()["whole"], "3");
//! assert_eq!(re.find_iter(text).collect::<Result<Vec<_>, _>>()?.len(), 2);
//! assert_eq!(re.replace_all(text, "[$whole]")?, "tea $[3], cake $[12]");
//! # Ok::<(), pawl::Error>(())
//! ```
//!
//! # Patterns from strangers
//!
//! [`Limits::untrusted`] caps the size of a pattern and the work and memory of each call.
//! [`require_linear`](generic::RegexBuilder::require_linear) refuses whatever would need the
//! backtracker.
//!
//! ```
//! use pawl::{Limits, RegexBuilder};
//!
//! let compile = |pattern| {
//!     RegexBuilder::new(pattern).limits(Limits::untrusted()).require_linear(true).build()
//! };
//! let hostile = "ab ".repeat(10_000) + "!";
//! assert!(!compile(r"^(?:\w+\s?)*$")?.is_match(&hostile)?);
//! assert!(compile(r"(\w+) \1").is_err());
//! # Ok::<(), pawl::Error>(())
//! ```
//!
//! # Where to look
//!
//! | to | use |
//! |---|---|
//! | Search a `&str`, with Unicode classes | [`Regex`], or [`regex!`] for a literal |
//! | Search bytes, with PCRE2's defaults | [`bytes`] |
//! | Set options and limits | [`RegexBuilder`], [`Limits`] |
//! | Give an offset, match options or a deadline | [`Input`] |
//! | Get marks, partial matches or callouts | [`Search`] |
//! | Replace with PCRE2's templates | [`Substitution`] |
//! | Run many rules in one pass | [`RegexSet`] |
//! | Read a file of rules | [`rules`] |
//! | Search text that arrives in chunks | [`Stream`], [`MatchStream`], [`ReplaceStream`] |
//! | Learn how a pattern runs | [`Explanation`], [`PatternInfo`] |
//! | Learn whether it stalls other engines | [`Witness`] |
//!
//! Most of these are aliases of the types in [`generic`], which serve `&str` and bytes alike.
//!
//! # Syntax
//!
//! Patterns are PCRE2's. The package has a summary in `docs/syntax.md`, and `docs/migrating.md`
//! lists what differs from the regex crate and fancy-regex.
//!
//! # Features
//!
//! `character-names` adds the table behind `\N{name}` in the Perl and Python [dialects](Dialect).
//! It is off by default. `jsonl-rules` adds JSON Lines to the [formats of rule files](rules::Format),
//! and brings in serde. `serde` adds the module `de`, for patterns, sets and limits in a
//! configuration file. `internals` is for Pawl's own tests, and what it opens may change in any
//! version.

mod analysis;
mod api;
mod backtrack;
mod batch;
mod byte_set;
mod config;
mod dfa;
mod error;
mod exec;
mod goal;
mod id;
mod input;
mod ir;
mod limits;
mod list;
mod nfa;
mod options;
mod plan;
mod prefilter;
mod set;
mod subject;
mod syntax;
mod template;
mod tuning;
mod unicode;
mod utf8;
mod witness;

#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;

pub use api::*;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
