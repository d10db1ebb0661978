//! Which other dialects would accept a pattern that was refused. Only parsing it can tell.

use super::PatternErrorKind as Kind;
use super::error::Fault;
use crate::options::{Dialect, Options};

/// The dialects, other than that of `options`, under which `pattern` `is_valid` despite `fault`.
pub(super) fn accepting_dialects(
    pattern: &[u8],
    options: &Options,
    fault: &Fault,
    is_valid: impl Fn(&Options) -> bool,
) -> Vec<Dialect> {
    if fault.span.end == 0 || matches!(fault.kind, Kind::Limit(_)) {
        return Vec::new();
    }
    // Perl accepts `\u00e9`, but as a change of case and four digits.
    let is_code_point = |w: &[u8]| {
        matches!(w, [b'\\', b'u' | b'U', b'0'..=b'9' | b'{' | b'A'..=b'F' | b'a'..=b'f'])
    };
    let misread_by = pattern.windows(3).any(is_code_point).then_some(Dialect::Perl);
    let accepts = |&dialect: &Dialect| {
        let flags = options.flags.matches(|c| dialect.flag_letters().contains(c)).collect();
        dialect != options.dialect
            && Some(dialect) != misread_by
            && is_valid(&Options { dialect, flags, ..options.clone() })
    };
    Dialect::ALL.iter().copied().filter(accepts).collect()
}
