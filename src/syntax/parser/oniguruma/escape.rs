//! What a backslash starts.

use smallvec::{SmallVec, smallvec};

use super::{Kind, Parser, Result, as_sign};
use crate::ir::{Anchor, GroupId};
use crate::syntax::ast::Token;
use crate::syntax::parser::cursor::white_space_escape;

/// UTF-8 has room for code points up to this one, though no text holds them.
pub(super) const LAST_CODE: u32 = 0x13_FFFF;

/// A part of an escape that stands for characters.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Piece {
    Char(u32),
    /// The hyphen of `[\x{61-7A}]`.
    Hyphen,
}

pub(super) type Pieces = SmallVec<[Piece; 2]>;

impl Parser<'_> {
    /// Reads an escape outside a class, after its backslash.
    pub(super) fn escaped_item(&mut self) -> Result<()> {
        let start = self.at;
        let sign = as_sign(self.escaped_char()?);
        let is_construct = match sign {
            b'k' | b'g' => matches!(self.peek(), Some(b'<' | b'\'')),
            b'p' | b'P' => self.peek() == Some(b'{'),
            b'1'..=b'9' => {
                self.at = start;
                self.number(10, usize::MAX).is_some_and(|n| n <= self.ast.last_group.max(9))
            }
            _ => b"AzZGKbBwWdDsShHRNOXyY".contains(&sign),
        };
        if is_construct {
            self.end_word()?;
            return self.construct(sign, start);
        }
        self.at = start;
        for piece in self.character_escape(false)? {
            match piece {
                Piece::Char(c) if c <= self.ast.sets.max => self.push_literal(c)?,
                Piece::Char(..=LAST_CODE) => {
                    self.end_word().and_then(|()| self.push_set(<_>::default()))?
                }
                _ => return Err(self.fault(Kind::MalformedEscape)),
            }
        }
        Ok(())
    }

    /// Reads the rest of an escape that is no character. Its `sign` is at `start`.
    fn construct(&mut self, sign: u8, start: usize) -> Result<()> {
        let token = match sign {
            b'z' | b'Z' if self.own.frame.look_behind.is_some() => {
                return Err(self.fault(Kind::NotInLookBehind));
            }
            b'A' => Token::Anchor(Anchor::SubjectStart),
            b'z' => Token::Anchor(Anchor::SubjectEnd),
            b'Z' => Token::Anchor(Anchor::SubjectEndOrFinalNewline),
            b'G' => Token::Anchor(Anchor::SearchStart),
            b'K' if self.own.frame.is_in_look_ahead => {
                return Err(self.fault(Kind::Unsupported(r"\K in a look-ahead")));
            }
            b'K' => Token::Keep,
            b'b' | b'B' => self.word_boundary(sign == b'B')?,
            b'R' => Token::LineBreak,
            b'N' => self.any_but(&[0x0A])?,
            b'O' => self.any_but(&[])?,
            b'X' => Token::Grapheme,
            b'y' | b'Y' => return Err(self.fault(Kind::Unsupported("a text segment boundary"))),
            b'p' | b'P' => {
                return self.property(sign == b'P', false).and_then(|set| self.push_set(set));
            }
            b'k' => return self.k_reference(),
            b'g' => return self.call(),
            b'1'..=b'9' => {
                self.at = start;
                let group = GroupId(self.number(10, usize::MAX).unwrap_or_default());
                self.back_reference(&[group]);
                return Ok(());
            }
            _ => self.escape_token(sign, |parser| parser.bare_shorthand(sign))?,
        };
        self.push(token);
        Ok(())
    }

    /// Reads an escape that stands for characters, after its backslash.
    pub(super) fn character_escape(&mut self, in_class: bool) -> Result<Pieces> {
        let c = match *self.rest() {
            [letter @ (b'x' | b'o'), b'{', digit, ..] if is_digit(digit, letter) => {
                self.at += 2;
                return self.code_points(letter, in_class).ok_or(self.fault(Kind::MalformedEscape));
            }
            [b'o', b'{', b'8' | b'9', ..] => None,
            [b'b', ..] => self.eat(b'b').then_some(0x08),
            [b'x'] | [b'u'] | [b'x', b'{', ..] => Some(self.next_char()),
            [b'x' | b'0'..=b'7', ..] => self.encoded_char(),
            [b'u', ..] => {
                self.at += 1;
                self.exact_number(16, 4)
            }
            _ => Some(self.modified_char()?),
        };
        Ok(smallvec![Piece::Char(c.ok_or_else(|| self.fault(Kind::MalformedEscape))?)])
    }

    /// Reads the numbers of `\x{...}` or `\o{...}`, after the brace.
    fn code_points(&mut self, letter: u8, in_class: bool) -> Option<Pieces> {
        let (radix, most) = if letter == b'x' { (16, 8) } else { (8, 11) };
        let mut pieces = Pieces::new();
        loop {
            let before = self.at;
            while self.eat(b' ') || self.eat(b'\n') {}
            let ends_range = pieces.len() > 1 && pieces[pieces.len() - 2] == Piece::Hyphen;
            let wants_number = pieces.last().is_none_or(|&last| last == Piece::Hyphen);
            if !wants_number && self.eat(b'}') {
                // One number alone takes no blank after it.
                return (pieces.len() > 1 || self.at == before + 1).then_some(pieces);
            } else if in_class && !wants_number && !ends_range && self.eat(b'-') {
                pieces.push(Piece::Hyphen);
            } else if wants_number || self.at > before {
                pieces.push(Piece::Char(self.number(radix, most)?));
            } else {
                return None;
            }
        }
    }

    /// Reads the bytes of one character, as in `\xC3\xA9` or `\303\251`, after the first backslash.
    fn encoded_char(&mut self) -> Option<u32> {
        let lead = self.encoded_byte()?;
        let length = match lead {
            ..0x80 => return Some(lead),
            0xC2..0xE0 => 2,
            0xE0..0xF0 => 3,
            0xF0..0xF5 => 4,
            // No character starts with this byte.
            _ => return Some(LAST_CODE),
        };
        (1..length).try_fold(lead & (0x7F >> length), |c, _| {
            let byte = self.eat(b'\\').then(|| self.encoded_byte())??;
            (byte >> 6 == 2).then_some(c << 6 | byte & 0x3F)
        })
    }

    fn encoded_byte(&mut self) -> Option<u32> {
        if self.eat(b'x') {
            return Some(self.number(16, 2).unwrap_or(0));
        }
        self.number(8, 3).filter(|&byte| byte <= 0xFF)
    }

    /// Reads `\n`, `\cx`, `\C-x`, `\M-x` and their like, which nest, after the first backslash.
    fn modified_char(&mut self) -> Result<u32> {
        // Each modifier keeps some bits and sets others.
        let (mut kept, mut set) = (u32::MAX, 0);
        loop {
            let c = self.escaped_char()?;
            let sign = as_sign(c);
            let (keeps, sets) = match sign {
                b'c' => (0x9F, 0),
                b'C' | b'M' if !self.eat(b'-') => return Err(self.fault(Kind::MalformedEscape)),
                b'C' => (0x9F, 0),
                b'M' => (0xFF, 0x80),
                b'a' => return Ok(0x07 & kept | set),
                b'b' => return Ok(0x08 & kept | set),
                b'e' => return Ok(0x1B & kept | set),
                _ => return Ok(white_space_escape(sign).unwrap_or(c) & kept | set),
            };
            if sign != b'M' && self.eat(b'?') {
                return Ok(0x7F & kept | set);
            }
            (kept, set) = (kept & keeps, set | sets & kept);
            if self.at_end() {
                return Err(self.fault(Kind::MalformedEscape));
            } else if !self.eat(b'\\') {
                return Ok(self.next_char() & kept | set);
            }
        }
    }
}

/// Whether `byte` is a digit of the escape `\x` or `\o` that has this `letter`.
fn is_digit(byte: u8, letter: u8) -> bool {
    char::from(byte).is_digit(if letter == b'x' { 16 } else { 8 })
}
