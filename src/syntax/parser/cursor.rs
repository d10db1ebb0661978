//! Reading the pattern's text: bytes, characters and numbers.

use super::{Fault, Kind, Parser, Result};
use crate::subject::Subject;

impl<'p, D> Parser<'p, D> {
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

    /// Reads a number of exactly `count` digits, if one is next.
    pub(super) fn exact_number(&mut self, radix: u32, count: usize) -> Option<u32> {
        let start = self.at;
        let number = self.number(radix, count).filter(|_| self.at - start == count);
        self.at = if number.is_some() { self.at } else { start };
        number
    }

    /// Reads the text before the next `end`, and that byte, if there is one.
    pub(super) fn until(&mut self, end: u8) -> Option<&'p [u8]> {
        let text = &self.rest()[..memchr::memchr(end, self.rest())?];
        self.at += text.len() + 1;
        Some(text)
    }

    /// Skips past the next `end` that no backslash escapes, and says whether there was one.
    pub(super) fn skip_past_unescaped(&mut self, end: u8) -> bool {
        while let Some(byte) = self.peek() {
            self.at = self.pattern.len().min(self.at + 1 + usize::from(byte == b'\\'));
            if byte == end {
                return true;
            }
        }
        false
    }

    /// Reads the character after a backslash.
    pub(super) fn escaped_char(&mut self) -> Result<u32> {
        if self.at_end() { Err(self.fault(Kind::TrailingBackslash)) } else { Ok(self.next_char()) }
    }
}

/// `c` as a byte to match on. What is not ASCII becomes 0xFF, which is no part of any syntax.
pub(super) fn as_sign(c: u32) -> u8 {
    if c < 0x80 { c as u8 } else { 0xFF }
}

/// The character of `\f`, `\n`, `\r`, `\t` or `\v`.
pub(super) fn white_space_escape(letter: u8) -> Option<u32> {
    b"tnvfr".iter().position(|&known| known == letter).map(|index| 0x09 + index as u32)
}
