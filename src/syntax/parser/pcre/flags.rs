//! The `(?i)` syntax, which changes options within a pattern.

use super::{Flags, Group, Kind, Parser, Result};

impl Parser<'_> {
    /// Reads `(?flags)` or `(?flags:`, after its `(?`.
    pub(super) fn flag_group(&mut self) -> Result<()> {
        let is_reset = self.rules.newer_constructs && self.eat(b'^');
        let on = self.flag_letters()?;
        let mut off = if !is_reset && self.eat(b'-') { self.flag_letters()? } else { Flags::NONE };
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
            self.own.callouts.keep_last();
        }
        (self.flags, self.repeatable) = (flags, false);
        Ok(())
    }

    fn flag_letters(&mut self) -> Result<Flags> {
        let mut flags = Flags::NONE;
        while let Some(letter) = self.peek().filter(|byte| !b"-:)".contains(byte)) {
            if !self.options.dialect.has_flag(letter) {
                return Err(self.unexpected(Kind::UnknownFlag));
            }
            self.at += 1;
            self.ast.settings.changes_dupnames |= letter == b'J';
            flags = flags.with(match letter {
                b'a' => self.ascii_flags(),
                b'x' if self.rules.newer_constructs && self.eat(b'x') => {
                    Flags::EXTENDED.with(Flags::EXTENDED_MORE)
                }
                _ => Flags::of_letter(self.options.dialect, letter),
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
            Some(b'a') if !self.options.dialect.has_flag(b'r') => {
                Flags::ASCII.with(Flags::RESTRICT)
            }
            _ => return Flags::ASCII,
        };
        self.at += 1;
        flags
    }
}
