//! The classic option bits, and what they are in PCRE2's terms.

use pawl::Newline;

use crate::flags::{self, has, known, translate};
use crate::recipe::{Settings, newline_number, newline_numbered};
use crate::status::{self, Status};

const ANCHORED: (u32, u32) = (0x10, flags::ANCHORED);
const NO_UTF8_CHECK: (u32, u32) = (0x2000, flags::NO_UTF_CHECK);
const STRICT_ESCAPES: u32 = 0x40;
const NO_START_OPTIMIZE: u32 = 0x400_0000;
const BSR_ANY_CRLF: u32 = 0x80_0000;
const BSR_UNICODE: u32 = 0x100_0000;
/// These bits hold PCRE2's number for the newline convention, or 0 for the default.
const NEWLINE: u32 = 0x70_0000;
const NEWLINE_SHIFT: u32 = NEWLINE.trailing_zeros();

/// Compile options that a search may also give, which then needs a pattern compiled to suit.
pub const OVERRIDES: u32 = NEWLINE | BSR_ANY_CRLF | BSR_UNICODE | NO_START_OPTIMIZE;

const COMPILE: &[(u32, u32)] = &[
    (0x1, flags::CASELESS),
    (0x2, flags::MULTILINE),
    (0x4, flags::DOTALL),
    (0x8, flags::EXTENDED),
    ANCHORED,
    (0x20, flags::DOLLAR_END_ONLY),
    (0x200, flags::UNGREEDY),
    (0x800, flags::UTF),
    (0x1000, flags::NO_AUTO_CAPTURE),
    NO_UTF8_CHECK,
    (0x4000, flags::AUTO_CALLOUT),
    (0x1_0000, flags::NEVER_UTF),
    (0x2_0000, flags::NO_AUTO_POSSESS),
    (0x4_0000, flags::FIRST_LINE),
    (0x8_0000, flags::DUPNAMES),
    (0x200_0000, flags::ALT_BSUX | flags::ALLOW_EMPTY_CLASS | flags::MATCH_UNSET_BACKREF),
    (0x2000_0000, flags::UCP),
];

pub const EXEC: &[(u32, u32)] = &[
    ANCHORED,
    (0x80, flags::NOT_BOL),
    (0x100, flags::NOT_EOL),
    (0x400, flags::NOT_EMPTY),
    NO_UTF8_CHECK,
    (0x8000, flags::PARTIAL_SOFT),
    (0x800_0000, flags::PARTIAL_HARD),
    (0x1000_0000, flags::NOT_EMPTY_AT_START),
];

/// What `pcre_dfa_exec` accepts besides [`EXEC`].
pub const DFA: &[(u32, u32)] = &[(0x1_0000, flags::DFA_SHORTEST), (0x2_0000, flags::DFA_RESTART)];

/// The settings that these options of `pcre_compile` ask for.
pub fn settings(options: u32) -> Result<Settings, Status> {
    if has(options, !(known(COMPILE) | OVERRIDES | STRICT_ESCAPES)) {
        return Err(status::BAD_COMPILE_OPTIONS);
    }
    let settings = Settings {
        options: translate(options, COMPILE),
        classic: true,
        strict_escapes: has(options, STRICT_ESCAPES),
        ..Settings::default()
    };
    overridden(settings, options).ok_or(status::BAD_NEWLINE_OPTIONS)
}

/// `settings` with the [`OVERRIDES`] among `options` applied, unless those make no sense.
pub fn overridden(mut settings: Settings, options: u32) -> Option<Settings> {
    if has(options, NEWLINE) {
        let newline = newline_numbered((options & NEWLINE) >> NEWLINE_SHIFT);
        settings.newline = newline.filter(|&newline| newline != Newline::Nul)?;
    }
    match (has(options, BSR_ANY_CRLF), has(options, BSR_UNICODE)) {
        (true, true) => return None,
        (false, false) => {}
        (any_crlf, _) => settings.bsr_any_crlf = any_crlf,
    }
    settings.options |= translate(options, &[(NO_START_OPTIMIZE, flags::NO_START_OPTIMIZE)]);
    Some(settings)
}

/// The options that were `given` to `pcre_compile`, amended to describe the `actual` settings.
pub fn reported(given: u32, actual: &Settings) -> u32 {
    let in_force = COMPILE.iter().filter(|(_, bits)| has(actual.options, *bits));
    let mut options = in_force.fold(given, |options, (bit, _)| options | bit);
    options |= translate(actual.options, &[(flags::NO_START_OPTIMIZE, NO_START_OPTIMIZE)]);
    if has(given, NEWLINE) || actual.newline != Newline::default() {
        options = options & !NEWLINE | newline_number(actual.newline) << NEWLINE_SHIFT;
    }
    if has(given, BSR_ANY_CRLF) || actual.bsr_any_crlf {
        let bsr = if actual.bsr_any_crlf { BSR_ANY_CRLF } else { BSR_UNICODE };
        options = options & !(BSR_ANY_CRLF | BSR_UNICODE) | bsr;
    }
    options
}
