//! The differences from the models that `docs/dialects.md` lists.

use pawl::Dialect;
use pawl::internals::ir::Ir;

use super::case::Case;
use crate::case::Search;

/// The listed difference that `search` can run into, if there is one. `ir` is that of `case`.
pub fn known_difference(case: &Case, _ir: Option<&Ir>, search: &Search) -> Option<&'static str> {
    let subject = String::from_utf8_lossy(&search.subject);
    let is_in_units = case.dialect == Dialect::Ecmascript && !case.flags.contains(['u', 'v']);
    (is_in_units && subject.chars().any(|c| c > '\u{FFFF}')).then_some("a character beyond U+FFFF")
}
