//! What follows a backslash.

use super::{Fault, Flags, Kind, Parser, Result};
use crate::ir::{Anchor, GroupId};
use crate::syntax::ast::{MAX_GROUP, Token};
use crate::unicode::SURROGATES;

/// An escape, read as far as is the same inside and outside a class.
#[derive(Clone, Copy)]
pub(super) enum Escape {
    Char(u32),
    /// `\d`, `\h`, `\s`, `\v` or `\w`, or one of their capitals.
    Shorthand(u8),
    /// Any other letter with a meaning.
    Letter(u8),
    BackRef(GroupId),
    /// `\u{` with no code point after it, which ECMAScript takes for those two characters.
    LiteralUBrace,
}

impl Parser<'_> {
    /// Reads an escape outside a class, after its backslash.
    pub(super) fn escaped_item(&mut self) -> Result<()> {
        let start = self.at;
        self.strict_escaped_item().or_else(|fault| {
            let c = self.forgive_escape(fault, start)?;
            self.push_literal(c)
        })
    }

    /// The character to take for a bad escape whose backslash ends at `start`, if that is wanted.
    pub(super) fn forgive_escape(&mut self, fault: Fault, start: usize) -> Result<u32> {
        if !self.options.bad_escape_is_literal || matches!(fault.kind, Kind::Limit(_)) {
            return Err(fault);
        }
        self.at = start;
        Ok(if self.at_end() { b'\\'.into() } else { self.next_char() })
    }

    fn strict_escaped_item(&mut self) -> Result<()> {
        let token = match self.escape(false)? {
            Escape::Char(c) => self.literal(c)?,
            Escape::Shorthand(letter) => self.shorthand_token(letter)?,
            Escape::Letter(b'g') => return self.g_reference(),
            Escape::Letter(b'k') => return self.k_reference(),
            Escape::Letter(letter) => self.letter_token(letter)?,
            Escape::BackRef(group) => {
                self.numbered_back_reference(group);
                return Ok(());
            }
            Escape::LiteralUBrace => {
                self.push_literal(b'u'.into())?;
                self.literal(b'{'.into())?
            }
        };
        self.push(token);
        Ok(())
    }

    fn letter_token(&mut self, letter: u8) -> Result<Token> {
        Ok(match letter {
            b'A' => {
                self.ast.settings.max_look_behind = 1;
                Token::Anchor(Anchor::SubjectStart)
            }
            b'Z' => Token::Anchor(Anchor::SubjectEndOrFinalNewline),
            b'z' => Token::Anchor(Anchor::SubjectEnd),
            b'G' => Token::Anchor(Anchor::SearchStart),
            b'b' | b'B' if self.rules.named_boundaries && self.peek() == Some(b'{') => {
                return Err(self.fault(Kind::NamedBoundary));
            }
            b'b' | b'B' => self.word_boundary(letter == b'B')?,
            b'C' if self.options.never_backslash_c => {
                return Err(self.fault(Kind::CodeUnitForbidden));
            }
            b'C' => {
                self.ast.settings.has_code_unit = true;
                if self.ast.settings.utf { Token::CodeUnit } else { self.dot(true)? }
            }
            b'K' => Token::Keep,
            b'N' => self.dot(false)?,
            b'R' => Token::LineBreak,
            b'X' => Token::Grapheme,
            _ => {
                let set = self.property(letter == b'P')?;
                self.ast.sets.token(set)?
            }
        })
    }

    /// Reads an escape, after its backslash. The caller has dealt with `\Q` and `\E`.
    pub(super) fn escape(&mut self, in_class: bool) -> Result<Escape> {
        if self.at_end() {
            return Err(self.fault(Kind::TrailingBackslash));
        }
        let c = self.next_char();
        let Some(letter) = u8::try_from(c).ok().filter(u8::is_ascii_alphanumeric) else {
            return Ok(Escape::Char(c));
        };
        let is_ecmascript = self.options.alt_bsux || self.options.extra_alt_bsux;
        Ok(Escape::Char(match letter {
            b'd' | b'D' | b'h' | b'H' | b's' | b'S' | b'v' | b'V' | b'w' | b'W' => {
                return Ok(Escape::Shorthand(letter));
            }
            b'b' if in_class => 0x08,
            b'g' | b'k' if in_class => c,
            b'N' if self.peek() == Some(b'{') => return self.braced_n_escape(in_class),
            b'A' | b'b' | b'B' | b'C' | b'g' | b'G' | b'k' | b'K' | b'N' | b'p' | b'P' | b'R'
            | b'X' | b'z' | b'Z' => return Ok(Escape::Letter(letter)),
            b'0'..=b'9' => return self.digit_escape(letter, in_class),
            b'a' => 0x07,
            b'e' => 0x1B,
            b'f' => 0x0C,
            b'n' => 0x0A,
            b'r' if self.options.escaped_cr_is_lf => 0x0A,
            b'r' => 0x0D,
            b't' => 0x09,
            b'c' => self.control_char()?,
            b'o' if self.options.never_octal => return Err(self.fault(Kind::OctalForbidden)),
            b'o' if self.eat(b'{') => self.braced_code_point(8)?,
            b'o' => return Err(self.fault_at(Kind::OctalBraceExpected, self.last_if_at_end())),
            b'x' if is_ecmascript => self.exact_hex(2).unwrap_or(c),
            b'x' if self.eat(b'{') => self.braced_code_point(16)?,
            b'x' => {
                let value = self.number(16, 2).or(self.rules.lenient_escapes.then_some(0));
                value.ok_or_else(|| self.fault(Kind::DigitsExpected))?
            }
            b'u' if is_ecmascript => return self.ecmascript_u_escape(in_class),
            b'U' if is_ecmascript => c,
            b'l' | b'L' | b'u' | b'U' => return Err(self.fault(Kind::PerlEscape)),
            b'F' if self.rules.newer_constructs => return Err(self.fault(Kind::PerlEscape)),
            _ if !self.flags.has(Flags::STRICT_ESCAPES) => c,
            _ => return Err(self.fault_at(Kind::UnknownEscape, self.at - 1)),
        }))
    }

    /// This offset, but never that of the end.
    fn last_if_at_end(&self) -> usize {
        self.at - usize::from(self.at_end())
    }

    fn control_char(&mut self) -> Result<u32> {
        match self.peek() {
            None => Err(self.fault(Kind::TrailingControlEscape)),
            Some(byte @ b' '..=b'~') => {
                self.at += 1;
                Ok(u32::from(byte.to_ascii_uppercase() ^ 0x40))
            }
            Some(_) => Err(self.unexpected(Kind::MalformedControlEscape)),
        }
    }

    /// Reads a back reference or an octal character, whose `first` digit has been read.
    fn digit_escape(&mut self, first: u8, in_class: bool) -> Result<Escape> {
        let start = self.at - 1;
        if first != b'0' && !in_class {
            self.at = start;
            let looks_octal = matches!(self.rest(), [b'0'..=b'7', b'0'..=b'7', b'0'..=b'7', ..]);
            let number = self.number(10, usize::MAX).unwrap_or(0);
            let is_reference = match self.options.python_octal {
                true => !looks_octal,
                false if number <= self.ast.last_group => true,
                false if self.rules.escaped_high_digits => number < 8,
                false => number < 10 || first >= b'8',
            };
            match is_reference {
                true if number > MAX_GROUP => return Err(self.fault(Kind::GroupNumberTooLarge)),
                true => return Ok(Escape::BackRef(GroupId(number))),
                false => {}
            }
        }
        self.at = start;
        let Some(value) = self.number(8, 3) else { return Ok(Escape::Char(self.next_char())) };
        Err(self.fault(match value {
            _ if self.options.never_octal => Kind::OctalForbidden,
            0 if self.options.no_bs0 && self.at == start + 1 => Kind::BareZeroEscape,
            0x100.. if self.options.python_octal => Kind::PythonOctalTooLarge,
            0x100.. if !self.ast.settings.utf => Kind::OctalTooLarge,
            _ => return Ok(Escape::Char(value)),
        }))
    }

    /// Reads a character's number, after its `{`.
    fn braced_code_point(&mut self, radix: u32) -> Result<u32> {
        self.skip_padding();
        self.code_point_and_brace(radix)
    }

    fn code_point_and_brace(&mut self, radix: u32) -> Result<u32> {
        if matches!(self.peek(), None | Some(b'}')) {
            return Err(self.fault(Kind::DigitsExpected));
        }
        let c = self.number(radix, usize::MAX).unwrap_or(0);
        // PCRE2 stops at the digit that overflows, so it passes the blanks only if that is the
        // last.
        if c / radix <= self.ast.sets.max {
            self.skip_padding();
        }
        if c > self.ast.sets.max {
            self.number(radix, usize::MAX);
            return Err(self.fault(Kind::CodePointTooLarge));
        }
        if !self.eat(b'}') {
            let kind = if radix == 8 { Kind::OctalDigitExpected } else { Kind::HexDigitExpected };
            return Err(Fault { offset: self.last_if_at_end(), ..self.unexpected(kind) });
        }
        self.unless_surrogate(c, self.at - 1)
    }

    fn unless_surrogate(&self, c: u32, offset: usize) -> Result<u32> {
        if (SURROGATES.0..=SURROGATES.1).contains(&c) && !self.options.allow_surrogate_escapes {
            return Err(self.fault_at(Kind::Surrogate, offset));
        }
        Ok(c)
    }

    /// Reads `digits` hexadecimal digits, if that many are next.
    fn exact_hex(&mut self, digits: usize) -> Option<u32> {
        self.rest().get(..digits).filter(|text| text.iter().all(u8::is_ascii_hexdigit))?;
        self.number(16, digits)
    }

    /// Reads what follows `\u` in ECMAScript. With no code point there, it is the letter.
    fn ecmascript_u_escape(&mut self, in_class: bool) -> Result<Escape> {
        let start = self.at;
        let c = if !(self.options.extra_alt_bsux && self.eat(b'{')) {
            self.exact_hex(4).unwrap_or(b'u'.into())
        } else if let Some(c) = self.ecmascript_digits(in_class)?.filter(|_| self.eat(b'}')) {
            c
        } else if in_class {
            self.at = start;
            b'u'.into()
        } else {
            self.at = start + "{".len();
            return Ok(Escape::LiteralUBrace);
        };
        if c > self.ast.sets.max {
            return Err(self.fault(Kind::UnicodeEscapeTooLarge));
        }
        self.unless_surrogate(c, self.at).map(Escape::Char)
    }

    /// Reads the digits after `\u{`. More than 32 bits of them are an error even with no `}` to
    /// come.
    fn ecmascript_digits(&mut self, in_class: bool) -> Result<Option<u32>> {
        let zeros = self.rest().iter().take_while(|&&byte| byte == b'0').count();
        let value = self.number(16, zeros + 8);
        if self.peek().is_some_and(|byte| byte.is_ascii_hexdigit()) {
            return Err(
                self.fault_at(Kind::UnicodeEscapeTooLarge, self.at + usize::from(!in_class))
            );
        }
        Ok(value)
    }

    /// Reads what a `{` after `\N` starts: a character, or else a quantifier, which is left unread.
    fn braced_n_escape(&mut self, in_class: bool) -> Result<Escape> {
        let start = self.at;
        self.at += 1;
        self.skip_padding();
        if self.rules.newer_constructs && self.eat_text(b"U+") {
            if !self.ast.settings.utf && !self.rules.string_escapes {
                return Err(self.fault_at(Kind::CodePointOutsideUtf, start));
            }
            return self.code_point_and_brace(16).map(Escape::Char);
        }
        self.at = start;
        if !in_class && self.repeat_counts().map_err(|f| Fault { offset: start, ..f })?.is_some() {
            self.at = start;
            return Ok(Escape::Letter(b'N'));
        }
        if self.rules.string_escapes {
            return self.named_char().map(Escape::Char);
        }
        Err(self.fault(Kind::PerlEscape))
    }
}
