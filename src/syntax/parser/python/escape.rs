//! What a backslash starts.

use super::{Kind, Member, Parser, Result, as_sign};
use crate::ir::{Anchor, GroupId, Side};
use crate::syntax::ast::{Group, Token};
use crate::syntax::parser::cursor::white_space_escape;
use crate::unicode::{CharSet, Class, MAX_CHAR, char_by_name};

/// What `str.isspace` accepts.
#[rustfmt::skip]
static WHITE_SPACE: CharSet = CharSet::from_static(&[
    (0x09, 0x0D), (0x1C, 0x20), (0x85, 0x85), (0xA0, 0xA0), (0x1680, 0x1680), (0x2000, 0x200A),
    (0x2028, 0x2029), (0x202F, 0x202F), (0x205F, 0x205F), (0x3000, 0x3000),
]);

impl Parser<'_> {
    /// Reads an escape outside a class, after its backslash.
    pub(super) fn escaped_item(&mut self) -> Result<()> {
        let is_octal = matches!(self.rest(), [b'0'..=b'7', b'0'..=b'7', b'0'..=b'7', ..]);
        let c = self.escaped_char()?;
        let token = match as_sign(c) {
            b'A' => Token::Anchor(Anchor::SubjectStart),
            b'Z' => Token::Anchor(Anchor::SubjectEnd),
            b'b' => self.word_boundary(false)?,
            b'B' => {
                // It does not hold in an empty subject.
                let [start, end] = [Anchor::SubjectStart, Anchor::SubjectEnd].map(Token::Anchor);
                self.push_all([
                    Token::Open(Group::look(Side::Ahead, true)),
                    start,
                    end,
                    Token::Close,
                ]);
                self.word_boundary(true)?
            }
            letter @ (b'd' | b'D' | b's' | b'S' | b'w' | b'W') => {
                self.escape_token(letter, |parser| parser.category(letter))?
            }
            b'1'..=b'9' if !is_octal => {
                self.at -= 1;
                let group = GroupId(self.number(10, 2).unwrap_or_default());
                return self.back_reference(group);
            }
            _ => return self.character_escape(c).and_then(|c| self.push_literal(c)),
        };
        self.push(token);
        Ok(())
    }

    /// Reads an escape in a class, after its backslash.
    pub(super) fn escaped_member(&mut self) -> Result<Member> {
        let c = self.escaped_char()?;
        match as_sign(c) {
            b'b' => Ok(Member::Char(0x08)),
            letter @ (b'd' | b'D' | b's' | b'S' | b'w' | b'W') => {
                self.category(letter).map(Member::Set)
            }
            _ => self.character_escape(c).map(Member::Char),
        }
    }

    /// Reads the rest of an escape for one character, which starts with `c`.
    fn character_escape(&mut self, c: u32) -> Result<u32> {
        let (sign, is_text) = (as_sign(c), self.ast.settings.utf);
        let (found, kind) = match sign {
            _ if let Some(c) = white_space_escape(sign) => return Ok(c),
            b'a' => return Ok(0x07),
            b'x' => (self.exact_number(16, 2), Kind::MalformedEscape),
            b'u' if is_text => (self.exact_number(16, 4), Kind::MalformedEscape),
            b'U' if is_text => {
                (self.exact_number(16, 8).filter(|&c| c <= MAX_CHAR), Kind::MalformedEscape)
            }
            b'N' if is_text => {
                self.expect(b'{', Kind::MalformedEscape)?;
                (self.until(b'}').and_then(char_by_name), Kind::UnknownCharacterName)
            }
            b'0'..=b'7' => {
                self.at -= 1;
                (self.number(8, 3).filter(|&c| c <= 0xFF), Kind::MalformedEscape)
            }
            _ => (Some(c).filter(|_| !sign.is_ascii_alphanumeric()), Kind::UnknownEscape),
        };
        found.ok_or_else(|| self.fault(kind))
    }

    pub(super) fn word_boundary(&mut self, negated: bool) -> Result<Token> {
        self.boundary_of(self.category(b'w')?, negated)
    }

    /// The set of `\d`, `\s` or `\w`, or the complement for a capital `letter`.
    fn category(&self, letter: u8) -> Result<CharSet> {
        let class = match letter.to_ascii_lowercase() {
            b'd' => Class::Digit,
            b's' => Class::Space,
            _ => Class::WordWithoutMarks,
        };
        let set = match class {
            Class::WordWithoutMarks if let Some(tables) = self.locale() => {
                let word = tables.members(Class::Word);
                return self.complement_if(letter.is_ascii_uppercase(), word);
            }
            _ if self.is_ascii() => class.ascii(),
            Class::Space => &WHITE_SPACE,
            _ => class.unicode(),
        };
        self.complement_if(letter.is_ascii_uppercase(), set.up_to(self.ast.sets.max))
    }
}
