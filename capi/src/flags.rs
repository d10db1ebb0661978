//! PCRE2's option bits. The shared code speaks these; the other two APIs translate into them.

/// Whether `options` has any of `bits`.
#[inline]
pub fn has(options: u32, bits: u32) -> bool {
    options & bits != 0
}

/// Turns the first bit of each pair into the second.
#[inline]
pub fn translate(options: u32, pairs: &[(u32, u32)]) -> u32 {
    pairs.iter().fold(0, |all, &(from, to)| if has(options, from) { all | to } else { all })
}

/// All the first bits of `pairs`.
#[inline]
pub fn known<T>(pairs: &[(u32, T)]) -> u32 {
    pairs.iter().fold(0, |all, (bit, _)| all | bit)
}

// For both compiling and matching.
pub const ANCHORED: u32 = 1 << 31;
pub const NO_UTF_CHECK: u32 = 1 << 30;
pub const END_ANCHORED: u32 = 1 << 29;

// For compiling.
pub const ALLOW_EMPTY_CLASS: u32 = 1 << 0;
pub const ALT_BSUX: u32 = 1 << 1;
pub const AUTO_CALLOUT: u32 = 1 << 2;
pub const CASELESS: u32 = 1 << 3;
pub const DOLLAR_END_ONLY: u32 = 1 << 4;
pub const DOTALL: u32 = 1 << 5;
pub const DUPNAMES: u32 = 1 << 6;
pub const EXTENDED: u32 = 1 << 7;
pub const FIRST_LINE: u32 = 1 << 8;
pub const MATCH_UNSET_BACKREF: u32 = 1 << 9;
pub const MULTILINE: u32 = 1 << 10;
pub const NEVER_UCP: u32 = 1 << 11;
pub const NEVER_UTF: u32 = 1 << 12;
pub const NO_AUTO_CAPTURE: u32 = 1 << 13;
pub const NO_AUTO_POSSESS: u32 = 1 << 14;
pub const NO_DOTSTAR_ANCHOR: u32 = 1 << 15;
pub const NO_START_OPTIMIZE: u32 = 1 << 16;
pub const UCP: u32 = 1 << 17;
pub const UNGREEDY: u32 = 1 << 18;
pub const UTF: u32 = 1 << 19;
pub const NEVER_BACKSLASH_C: u32 = 1 << 20;
pub const ALT_CIRCUMFLEX: u32 = 1 << 21;
pub const ALT_VERBNAMES: u32 = 1 << 22;
pub const USE_OFFSET_LIMIT: u32 = 1 << 23;
pub const EXTENDED_MORE: u32 = 1 << 24;
pub const LITERAL: u32 = 1 << 25;
pub const MATCH_INVALID_UTF: u32 = 1 << 26;
pub const ALT_EXTENDED_CLASS: u32 = 1 << 27;

/// The options that `pcre2_set_optimize` stands in for.
pub const NO_OPTIMIZATION: u32 = NO_AUTO_POSSESS | NO_DOTSTAR_ANCHOR | NO_START_OPTIMIZE;

/// The second word of compile options.
pub mod extra {
    pub const ALLOW_SURROGATE_ESCAPES: u32 = 1 << 0;
    pub const BAD_ESCAPE_IS_LITERAL: u32 = 1 << 1;
    pub const MATCH_WORD: u32 = 1 << 2;
    pub const MATCH_LINE: u32 = 1 << 3;
    pub const ESCAPED_CR_IS_LF: u32 = 1 << 4;
    pub const ALT_BSUX: u32 = 1 << 5;
    pub const ALLOW_LOOKAROUND_BSK: u32 = 1 << 6;
    pub const CASELESS_RESTRICT: u32 = 1 << 7;
    pub const ASCII_BSD: u32 = 1 << 8;
    pub const ASCII_BSS: u32 = 1 << 9;
    pub const ASCII_BSW: u32 = 1 << 10;
    pub const ASCII_POSIX: u32 = 1 << 11;
    pub const ASCII_DIGIT: u32 = 1 << 12;
    pub const PYTHON_OCTAL: u32 = 1 << 13;
    pub const NO_BS0: u32 = 1 << 14;
    pub const NEVER_CALLOUT: u32 = 1 << 15;
    pub const TURKISH_CASING: u32 = 1 << 16;
}

// For matching and replacing.
pub const NOT_BOL: u32 = 1 << 0;
pub const NOT_EOL: u32 = 1 << 1;
pub const NOT_EMPTY: u32 = 1 << 2;
pub const NOT_EMPTY_AT_START: u32 = 1 << 3;
pub const PARTIAL_SOFT: u32 = 1 << 4;
pub const PARTIAL_HARD: u32 = 1 << 5;
pub const DFA_RESTART: u32 = 1 << 6;
pub const DFA_SHORTEST: u32 = 1 << 7;
pub const SUBSTITUTE_GLOBAL: u32 = 1 << 8;
pub const SUBSTITUTE_EXTENDED: u32 = 1 << 9;
pub const SUBSTITUTE_UNSET_EMPTY: u32 = 1 << 10;
pub const SUBSTITUTE_UNKNOWN_UNSET: u32 = 1 << 11;
pub const SUBSTITUTE_OVERFLOW_LENGTH: u32 = 1 << 12;
pub const NO_JIT: u32 = 1 << 13;
pub const COPY_MATCHED_SUBJECT: u32 = 1 << 14;
pub const SUBSTITUTE_LITERAL: u32 = 1 << 15;
pub const SUBSTITUTE_MATCHED: u32 = 1 << 16;
pub const SUBSTITUTE_REPLACEMENT_ONLY: u32 = 1 << 17;
pub const DISABLE_RECURSELOOP_CHECK: u32 = 1 << 18;

pub const PARTIAL: u32 = PARTIAL_SOFT | PARTIAL_HARD;
