//! Pawl's errors as the exceptions of `pawl._errors`.

use pawl::{Error, Limit, PatternErrorKind};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::offsets::count_chars;

pyo3::import_exception!(pawl._errors, LimitError);
pyo3::import_exception!(pawl._errors, PatternError);
pyo3::import_exception!(pawl._errors, PatternLimitError);
pyo3::import_exception!(pawl._errors, Timeout);

/// The exception for a search that has no answer.
#[cold]
pub fn of_search(error: Error) -> PyErr {
    of_row(error, None)
}

/// The same, for a row of a column.
pub fn of_row(error: Error, row: Option<usize>) -> PyErr {
    let message = row.map_or_else(|| error.to_string(), |row| format!("row {row}: {error}"));
    let rule = if let Error::Rule(rule) = &error { Some(rule.index()) } else { None };
    match limit_of(&error) {
        Some(Limit::Deadline) => Timeout::new_err((message, name(Limit::Deadline), rule, row)),
        Some(limit) => LimitError::new_err((message, name(limit), rule, row)),
        None => PyValueError::new_err(message),
    }
}

/// The limit behind `error`, if it is about one.
pub fn limit_of(error: &Error) -> Option<Limit> {
    match error {
        Error::Limit(limit) => Some(*limit),
        Error::Rule(rule) => limit_of(rule.error()),
        _ => None,
    }
}

/// The exception for `pattern`, whose bytes are `source`, not compiling.
pub fn of_pattern(error: Error, pattern: Py<PyAny>, source: &[u8], is_text: bool) -> PyErr {
    let Error::Pattern(error) = error else { return of_search(error) };
    let before = &source[..error.span().start.min(source.len())];
    let position = if is_text { count_chars(before) } else { before.len() };
    let position = (error.span().end > 0).then_some(position);
    match *error.kind() {
        PatternErrorKind::Limit(Limit::Deadline) => of_search(Limit::Deadline.into()),
        PatternErrorKind::Limit(limit) => {
            PatternLimitError::new_err((error.message(), pattern, position, name(limit)))
        }
        _ => PatternError::new_err((error.message(), pattern, position)),
    }
}

/// The error for bytes where a `str` belongs, if `wants_text`, or for the reverse.
#[cold]
pub fn of_wrong_kind(wants_text: bool) -> PyErr {
    PyTypeError::new_err(match wants_text {
        true => "cannot use a string pattern on a bytes-like object",
        false => "cannot use a bytes pattern on a string-like object",
    })
}

/// What `limit` is called in `pawl.Limits`.
fn name(limit: Limit) -> &'static str {
    match limit {
        Limit::PatternLength => "pattern_length",
        Limit::Nesting => "nesting",
        Limit::CompiledSize => "compiled_size",
        Limit::CompileWork => "compile_work",
        Limit::Memory => "memory",
        Limit::Steps => "steps",
        Limit::Depth => "depth",
        Limit::OutputSize => "output_size",
        Limit::Deadline => "timeout",
        Limit::Window => "window",
        _ => "other",
    }
}
