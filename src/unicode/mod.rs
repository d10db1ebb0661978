//! Facts about characters: sets, Unicode 16 properties, case, graphemes, script runs and locales.
//!
//! A table is built when a pattern first needs it, and is then shared by the whole process.

mod case;
mod char_name;
mod charset;
mod class;
mod grapheme;
mod locale;
mod long_fold;
mod names;
mod property;
mod script_run;
mod supplement;

pub use case::CaseRule;
pub(crate) use char_name::char_by_name;
pub use charset::CharSet;
pub(crate) use charset::normalise;
pub(crate) use class::Class;
pub(crate) use grapheme::GraphemeSets;
pub use locale::ByteTables;
pub(crate) use locale::name_as_text;
pub(crate) use long_fold::LongFold;
pub(crate) use property::Property;
pub use script_run::is_script_run;

/// The largest code point.
pub(crate) const MAX_CHAR: u32 = 0x10_FFFF;
/// The first and last surrogate.
pub(crate) const SURROGATES: (u32, u32) = (0xD800, 0xDFFF);
