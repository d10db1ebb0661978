//! The cases in which PCRE2 is no judge. Each is a section of `docs/compatibility.md`.

use pawl::internals::ir::{Ir, Node};

use pcre2_sys::{
    PCRE2_ERROR_INTERNAL_BAD_CODE_LOOKBEHINDS, PCRE2_ERROR_LOOKBEHIND_NOT_FIXED_LENGTH,
    PCRE2_ERROR_PATTERN_TOO_LARGE,
};

use crate::case::{Pattern, Search};
use crate::flags::Flag;
use crate::oracle::Error;

/// Whether PCRE2 is known to go against its own manual on `search`, or to be unsafe to ask.
pub fn pcre2_is_unreliable(ir: &Ir, search: &Search) -> bool {
    let has = |test: fn(&Node) -> bool| ir.nodes.iter().any(test);
    let is_invalid = ir.settings.utf && str::from_utf8(&search.subject).is_err();
    let steps_over_invalid_utf = (is_invalid || ir.settings.match_invalid_utf)
        && has(|node| matches!(node, Node::Behind { min, max, .. } if min != max));
    steps_over_invalid_utf
}

/// Whether `error` is one that PCRE2 is known to give for a valid pattern such as this.
pub fn pcre2_refuses_wrongly(pattern: &Pattern, error: Error) -> bool {
    let has_extended_class = pattern.flags.contains(&Flag::AltExtendedClass)
        || pattern.text.windows(3).any(|text| text == b"(?[");
    match error.code as u32 {
        PCRE2_ERROR_PATTERN_TOO_LARGE => true,
        PCRE2_ERROR_INTERNAL_BAD_CODE_LOOKBEHINDS | PCRE2_ERROR_LOOKBEHIND_NOT_FIXED_LENGTH => {
            has_extended_class
        }
        _ => false,
    }
}
