//! What a pattern holds that is there to be ignored: blanks, comments and quote marks.

use super::{Flags, Kind, Parser, Result};
use crate::subject::Subject;
use crate::unicode::Class;

impl Parser<'_> {
    pub(super) fn skip_blanks(&mut self) {
        while self.eat(b' ') || self.eat(b'\t') {}
    }

    /// Skips the blanks that may stand inside braces.
    pub(super) fn skip_padding(&mut self) {
        if self.rules.loose_braces {
            self.skip_blanks();
        }
    }

    /// Whether `byte` is in `class`, in the pattern's locale.
    pub(super) fn is_in(&self, class: Class, byte: u8) -> bool {
        match &self.options.tables {
            Some(tables) => tables.has(class, byte),
            None => class.ascii().contains(byte.into()),
        }
    }

    /// Skips what is no item: quote marks, comments and extended mode's white space.
    ///
    /// Returns whether an item is next.
    #[inline]
    pub(super) fn skip_to_item(&mut self) -> Result<bool> {
        loop {
            self.item_start = self.at;
            let skipped = match self.rest() {
                [] => return Ok(false),
                [b'\\', ..] => self.skip_quote_mark(),
                _ if self.own.quoting => false,
                [b'(', b'?', b'#', comment @ ..] => self.skip_comment(comment)?,
                _ => self.flags.has(Flags::EXTENDED) && self.skip_layout(),
            };
            if !skipped {
                return Ok(true);
            }
        }
    }

    /// Skips `\Q`, `\E` or a change of case, if one is next.
    pub(super) fn skip_quote_mark(&mut self) -> bool {
        let &[b'\\', letter, ..] = self.rest() else { return false };
        match letter {
            _ if self.options.literal => return false,
            b'E' if self.own.quoting => self.own.quoting = false,
            _ if self.own.quoting => return false,
            b'Q' => self.own.quoting = true,
            b'E' => self.own.recasing.end(),
            _ if self.rules.string_escapes && self.own.recasing.begin(letter) => {}
            _ => return false,
        }
        self.at += 2;
        true
    }

    fn skip_comment(&mut self, comment: &[u8]) -> Result<bool> {
        let length = memchr::memchr(b')', comment);
        self.at += "(?#".len() + length.unwrap_or(comment.len());
        if self.eat(b')') { Ok(true) } else { Err(self.fault(Kind::UnclosedComment)) }
    }

    /// Skips one character of white space, or a `#` comment with its newline.
    pub(super) fn skip_layout(&mut self) -> bool {
        let Some((c, next)) = self.char_at(self.at) else { return false };
        if c == u32::from(b'#') {
            let text = Subject::new(self.pattern, &self.ast.settings);
            let mut starts = (next..text.end()).filter(|&at| text.is_boundary(at));
            self.at = starts.find_map(|at| text.newline_end(at)).unwrap_or(text.end());
            return true;
        }
        let is_space = u8::try_from(c).is_ok_and(|byte| self.is_in(Class::Space, byte))
            || self.rules.newer_constructs && matches!(c, 0x85 | 0x200E | 0x200F | 0x2028 | 0x2029);
        if is_space {
            self.at = next;
        }
        is_space
    }
}
