//! `pawl._native`: the part of the Python package that runs for every search.
//!
//! What runs once for a pattern, such as reading flags and wording errors, is in Python.

mod columns;
mod errors;
mod lastindex;
mod matched;
mod offsets;
mod pattern;
mod program;
mod replace;
mod sentry;
mod set;
mod stream;
mod subject;

// The GIL is what keeps the table in `offsets` uncontended, and the sentry hands it back and forth.
#[pyo3::pymodule(gil_used = true)]
mod _native {
    #[pymodule_export]
    use crate::{
        columns::{Column, contains, count, extract, redact, replace, replace_rules, which_rules},
        matched::Match,
        offsets::forget_strings,
        pattern::{Pattern, Scanner, compile},
        replace::{Template, Templates},
        set::{Set, read_rules},
        stream::{MatchStream, SubStream},
    };
}
