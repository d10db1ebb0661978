//! The options that can change within a pattern, and the `(?i)` syntax that changes them.

use super::preamble::Preamble;
use super::{Group, Kind, Options, Parser, Result, Rules};

/// A set of options.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub(super) struct Flags(u16);

impl Flags {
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

    /// What `(?^)` clears.
    const CLEARED_BY_CARET: Flags = Flags::CASELESS
        .with(Flags::MULTILINE)
        .with(Flags::NO_CAPTURE)
        .with(Flags::DOTALL)
        .with(Flags::EXTENDED)
        .with(Flags::EXTENDED_MORE)
        .with(Flags::RESTRICT);
    /// What `(?a)` sets.
    const ASCII: Flags = Flags::ASCII_D
        .with(Flags::ASCII_S)
        .with(Flags::ASCII_W)
        .with(Flags::ASCII_DIGIT)
        .with(Flags::ASCII_POSIX);

    /// The flags at the start of the pattern.
    pub fn of(options: &Options, preamble: &Preamble, rules: &Rules) -> Flags {
        let flags = [
            (Flags::CASELESS, options.caseless),
            (Flags::MULTILINE, options.multiline),
            (Flags::NO_CAPTURE, options.no_auto_capture),
            (Flags::DOTALL, options.dotall),
            (Flags::EXTENDED, options.extended || options.extended_more),
            (Flags::EXTENDED_MORE, options.extended_more),
            (Flags::RESTRICT, preamble.caseless_restrict),
            (Flags::DUPNAMES, options.dupnames || rules.duplicate_names),
            (Flags::UNGREEDY, options.ungreedy),
            (Flags::ASCII_D, options.ascii_bsd),
            (Flags::ASCII_S, options.ascii_bss),
            (Flags::ASCII_W, options.ascii_bsw),
            (Flags::ASCII_DIGIT, options.ascii_digit),
            (Flags::ASCII_POSIX, options.ascii_posix),
            (Flags::STRICT_ESCAPES, options.extra || !rules.lenient_escapes),
            (Flags::TURKISH, preamble.turkish_casing),
        ];
        Flags(flags.iter().map(|&(flag, on)| if on { flag.0 } else { 0 }).sum())
    }

    pub fn has(self, flag: Flags) -> bool {
        self.0 & flag.0 != 0
    }

    const fn with(self, flags: Flags) -> Flags {
        Flags(self.0 | flags.0)
    }

    fn without(self, flags: Flags) -> Flags {
        Flags(self.0 & !flags.0)
    }
}

impl Parser<'_> {
    /// Reads `(?flags)` or `(?flags:`, after its `(?`.
    pub(super) fn flag_group(&mut self) -> Result<()> {
        let is_reset = self.rules.flag_letters.contains(&b'^') && self.eat(b'^');
        let on = self.flag_letters()?;
        let mut off = if !is_reset && self.eat(b'-') { self.flag_letters()? } else { Flags(0) };
        while self.rules.many_flag_hyphens && self.eat(b'-') {
            off = off.with(self.flag_letters()?);
        }
        if self.peek() == Some(b'-') {
            return Err(self.unexpected(Kind::MisplacedFlagHyphen));
        }
        self.expect_more()?;
        if off.has(Flags::EXTENDED) || (on.has(Flags::EXTENDED) && !on.has(Flags::EXTENDED_MORE)) {
            off = off.with(Flags::EXTENDED_MORE);
        }
        let base = if is_reset { self.flags.without(Flags::CLEARED_BY_CARET) } else { self.flags };
        let flags = base.with(on).without(off);
        if self.next_char() == u32::from(b':') {
            self.open_group(Group::Plain)?;
        } else if flags != self.flags {
            self.callouts.keep_last();
        }
        (self.flags, self.repeatable) = (flags, false);
        Ok(())
    }

    fn flag_letters(&mut self) -> Result<Flags> {
        let mut flags = Flags(0);
        while let Some(letter) = self.peek().filter(|byte| !b"-:)".contains(byte)) {
            if letter == b'^' || !self.rules.flag_letters.contains(&letter) {
                return Err(self.unexpected(Kind::UnknownFlag));
            }
            self.at += 1;
            self.ast.settings.changes_dupnames |= letter == b'J';
            flags = flags.with(match letter {
                b'a' => self.ascii_flags(),
                b'i' => Flags::CASELESS,
                b'J' => Flags::DUPNAMES,
                b'm' => Flags::MULTILINE,
                b'n' => Flags::NO_CAPTURE,
                b'r' => Flags::RESTRICT,
                b's' => Flags::DOTALL,
                b'U' => Flags::UNGREEDY,
                b'X' => Flags::STRICT_ESCAPES,
                b'x' if self.rules.newer_constructs && self.eat(b'x') => {
                    Flags::EXTENDED.with(Flags::EXTENDED_MORE)
                }
                b'x' => Flags::EXTENDED,
                // Perl's `d`, `l`, `p` and `u` ask for what the caller's options decide here.
                _ => Flags(0),
            });
        }
        Ok(flags)
    }

    /// Reads the letter that may follow the flag `a`.
    fn ascii_flags(&mut self) -> Flags {
        let flags = match self.peek() {
            Some(b'D') => Flags::ASCII_D,
            Some(b'S') => Flags::ASCII_S,
            Some(b'W') => Flags::ASCII_W,
            Some(b'T') => Flags::ASCII_DIGIT,
            Some(b'P') => Flags::ASCII_POSIX.with(Flags::ASCII_DIGIT),
            // Perl spells `r` as a second `a`.
            Some(b'a') if !self.rules.flag_letters.contains(&b'r') => {
                Flags::ASCII.with(Flags::RESTRICT)
            }
            _ => return Flags::ASCII,
        };
        self.at += 1;
        flags
    }
}
