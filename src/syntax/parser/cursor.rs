//! Reading the pattern's text: bytes, characters, numbers, and what is there to be ignored.

use super::{Fault, Flags, Kind, Parser, Result};
use crate::subject::Subject;
use crate::unicode::Class;

impl<'p> Parser<'p> {
    /// A fault in the current construct, which PCRE2 places here.
    pub(super) fn fault(&self, kind: Kind) -> Fault {
        self.fault_at(kind, self.at)
    }

    /// A fault in the current construct, which PCRE2 places at `offset`.
    #[cold]
    pub(super) fn fault_at(&self, kind: Kind, offset: usize) -> Fault {
        Fault { kind, span: self.item_start..self.at, offset }
    }

    /// A fault in the next character, or in there being none.
    #[cold]
    pub(super) fn unexpected(&self, kind: Kind) -> Fault {
        let end = self.char_at(self.at).map_or(self.at, |(_, end)| end);
        Fault { kind, span: self.at..end, offset: self.at }
    }

    pub(super) fn rest(&self) -> &'p [u8] {
        &self.pattern[self.at..]
    }

    pub(super) fn at_end(&self) -> bool {
        self.at == self.pattern.len()
    }

    pub(super) fn peek(&self) -> Option<u8> {
        self.pattern.get(self.at).copied()
    }

    pub(super) fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.at += usize::from(found);
        found
    }

    pub(super) fn eat_text(&mut self, text: &[u8]) -> bool {
        let found = self.rest().starts_with(text);
        self.at += if found { text.len() } else { 0 };
        found
    }

    pub(super) fn expect(&mut self, byte: u8, otherwise: Kind) -> Result<()> {
        if self.eat(byte) { Ok(()) } else { Err(self.unexpected(otherwise)) }
    }

    /// Refuses a pattern that ends here, inside a parenthesis.
    pub(super) fn expect_more(&self) -> Result<()> {
        if self.at_end() { Err(self.fault(Kind::UnclosedGroup)) } else { Ok(()) }
    }

    /// The character at `at`, and the offset after it.
    #[inline]
    pub(super) fn char_at(&self, at: usize) -> Option<(u32, usize)> {
        match *self.pattern.get(at)? {
            byte @ ..0x80 => Some((byte.into(), at + 1)),
            _ => Subject::new(self.pattern, &self.ast.settings).next_char(at),
        }
    }

    /// Reads the character that the caller knows to be next.
    #[inline]
    pub(super) fn next_char(&mut self) -> u32 {
        let (c, next) = self.char_at(self.at).unwrap_or((0, self.at));
        self.at = next;
        c
    }

    /// Reads a number of at most `most` digits. One that is too large for 32 bits saturates.
    pub(super) fn number(&mut self, radix: u32, most: usize) -> Option<u32> {
        let mut number: Option<u32> = None;
        for &byte in self.rest().iter().take(most) {
            let Some(digit) = char::from(byte).to_digit(radix) else { break };
            number = Some(number.unwrap_or(0).saturating_mul(radix).saturating_add(digit));
            self.at += 1;
        }
        number
    }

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
                _ if self.quoting => false,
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
            b'E' if self.quoting => self.quoting = false,
            _ if self.quoting => return false,
            b'Q' => self.quoting = true,
            b'E' => self.recasing.end(),
            _ if self.rules.string_escapes && self.recasing.begin(letter) => {}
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
