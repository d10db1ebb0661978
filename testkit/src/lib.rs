//! Generators, shrinking and oracles for testing regex engines, and whatever translates their patterns.
//!
//! | to | use |
//! |---|---|
//! | Hold your own engine, translator or sanitiser against Pawl or PCRE2 | [`Contender`], [`Campaign`] |
//! | Get patterns with subjects from `arbitrary` or `quickcheck` | [`Case`], or [`Within`] a [`Grammar`] |
//! | Get subjects that match a pattern of yours, or nearly do | [`Subjects`] |
//!
//! The modules are the machinery with which Pawl tests itself. They follow its insides, and may
//! change in any version.
//!
//! # Features
//!
//! `pcre2`, which is on by default, adds the contender `Pcre2`, and needs a C compiler. It is the
//! system's PCRE2 if pkg-config finds one, and otherwise the bundled 10.46, whose answers Pawl gives.
//! Reports name the version. `PCRE2_SYS_STATIC=1` at build time asks for the bundled one in any case.

mod campaign;
pub mod case;
#[cfg(feature = "pcre2")]
pub mod conformance;
pub mod cost;
pub mod dialects;
pub mod differential;
pub mod flags;
pub mod generate;
#[cfg(feature = "pcre2")]
pub mod known;
#[cfg(feature = "pcre2")]
pub mod oracle;
pub mod peer;
pub mod proof;
pub mod protocol;
mod reach;
pub mod reference;
pub mod scans;
pub mod sets;
pub mod streams;
pub mod testinput;
pub mod variant;

pub use campaign::{Campaign, Contender, Pawl};
pub use case::{Answer, Match, Pattern, Refusal, Reply, Search, Task};
pub use generate::{Case, Construct, Grammar, Restriction, Subjects, Within};
#[cfg(feature = "pcre2")]
pub use oracle::Pcre2;
