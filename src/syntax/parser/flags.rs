//! The options that can change within a pattern, and the letters that stand for them.

use super::{Fault, Kind, Result};
use crate::options::{Dialect, Options};

/// A set of options.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub(super) struct Flags(u32);

impl Flags {
    pub const NONE: Flags = Flags(0);
    pub const CASELESS: Flags = Flags(1 << 0);
    pub const MULTILINE: Flags = Flags(1 << 1);
    pub const NO_CAPTURE: Flags = Flags(1 << 2);
    pub const DOTALL: Flags = Flags(1 << 3);
    pub const EXTENDED: Flags = Flags(1 << 4);
    pub const EXTENDED_MORE: Flags = Flags(1 << 5);
    pub const RESTRICT: Flags = Flags(1 << 6);
    pub const DUPNAMES: Flags = Flags(1 << 7);
    pub const UNGREEDY: Flags = Flags(1 << 8);
    pub const ASCII_D: Flags = Flags(1 << 9);
    pub const ASCII_S: Flags = Flags(1 << 10);
    pub const ASCII_W: Flags = Flags(1 << 11);
    pub const ASCII_DIGIT: Flags = Flags(1 << 12);
    pub const ASCII_POSIX: Flags = Flags(1 << 13);
    pub const STRICT_ESCAPES: Flags = Flags(1 << 14);
    pub const TURKISH: Flags = Flags(1 << 15);
    /// Only ASCII letters have another case.
    pub const ASCII_CASE: Flags = Flags(1 << 16);
    /// ECMAScript's and Python's `u`.
    pub const UNICODE: Flags = Flags(1 << 17);
    /// ECMAScript's `v`.
    pub const UNICODE_SETS: Flags = Flags(1 << 18);
    /// ECMAScript's `y`.
    pub const STICKY: Flags = Flags(1 << 19);
    /// Python's `L`.
    pub const LOCALE: Flags = Flags(1 << 20);

    /// What `(?^)` clears.
    pub const CLEARED_BY_CARET: Flags = Flags::CASELESS
        .with(Flags::MULTILINE)
        .with(Flags::NO_CAPTURE)
        .with(Flags::DOTALL)
        .with(Flags::EXTENDED)
        .with(Flags::EXTENDED_MORE)
        .with(Flags::RESTRICT);
    /// What `(?a)` sets.
    pub const ASCII: Flags = Flags::ASCII_D
        .with(Flags::ASCII_S)
        .with(Flags::ASCII_W)
        .with(Flags::ASCII_DIGIT)
        .with(Flags::ASCII_POSIX);

    /// The flags that the caller's letters stand for, and the options that every dialect has.
    pub fn of(options: &Options) -> Result<Flags> {
        let mut flags = Flags::NONE;
        for letter in options.flags.bytes() {
            if !options.dialect.has_flag(letter) {
                return Err(Fault::in_options(Kind::UnknownFlagLetter));
            }
            flags = flags.with(Flags::of_letter(options.dialect, letter));
        }
        Ok(flags.with(Flags::those([
            (Flags::CASELESS, options.caseless),
            (Flags::MULTILINE, options.multiline),
            (Flags::NO_CAPTURE, options.no_auto_capture),
            (Flags::DOTALL, options.dotall),
            (Flags::EXTENDED, options.extended || options.extended_more),
        ])))
    }

    /// The flags that are paired with `true`.
    pub fn those<const N: usize>(flags: [(Flags, bool); N]) -> Flags {
        Flags(flags.iter().fold(0, |all, &(flag, on)| all | if on { flag.0 } else { 0 }))
    }

    /// What `letter`, which `dialect` has, stands for.
    pub fn of_letter(dialect: Dialect, letter: u8) -> Flags {
        match (letter, dialect) {
            (b'a', _) => Flags::ASCII,
            (b'i', _) => Flags::CASELESS,
            (b'm', Dialect::Oniguruma) | (b's', _) => Flags::DOTALL,
            (b'm', _) => Flags::MULTILINE,
            (b'n', _) => Flags::NO_CAPTURE,
            (b'r', _) => Flags::RESTRICT,
            (b'u', Dialect::Ecmascript | Dialect::Python) => Flags::UNICODE,
            (b'v', _) => Flags::UNICODE_SETS,
            (b'x', _) => Flags::EXTENDED,
            (b'y', _) => Flags::STICKY,
            (b'D', _) => Flags::ASCII_D,
            (b'I', _) => Flags::ASCII_CASE,
            (b'J', _) => Flags::DUPNAMES,
            (b'L', _) => Flags::LOCALE,
            (b'P', _) => Flags::ASCII_POSIX,
            (b'S', _) => Flags::ASCII_S,
            (b'U', _) => Flags::UNGREEDY,
            (b'W', _) => Flags::ASCII_W,
            (b'X', _) => Flags::STRICT_ESCAPES,
            // Perl's `d`, `l`, `p` and `u` ask for what the caller's options decide here, and
            // ECMAScript's `d` and `g` for what the method that is called does.
            _ => Flags::NONE,
        }
    }

    pub fn has(self, flag: Flags) -> bool {
        self.0 & flag.0 != 0
    }

    pub const fn with(self, flags: Flags) -> Flags {
        Flags(self.0 | flags.0)
    }

    pub fn without(self, flags: Flags) -> Flags {
        Flags(self.0 & !flags.0)
    }
}
