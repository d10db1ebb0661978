//! A cursor over a template, which reads its names, numbers and backslash escapes.
//!
//! A template has a pattern's escapes for single characters, and a few of its own. Where reading
//! fails, the cursor is left at the offset that PCRE2 reports.

use super::case::{Case, Casing};
use super::{Host, TemplateError, TemplateErrorKind};
use crate::unicode::Class;

const LONGEST_NAME: usize = 128;
const HIGHEST_GROUP: u32 = 65_535;

/// What follows a backslash.
#[derive(Clone, Copy, Debug)]
pub(super) enum Escape {
    Char(u32),
    Group(u32),
    /// `\g`, with the cursor at the `<name>`.
    NamedGroup,
    /// `\U`, `\L`, `\u`, `\l` or `\E`.
    Casing(Option<Casing>),
    /// `\Q`.
    Quote,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor<'a> {
    pub(super) host: Host<'a>,
    /// The template, up to the end of the branch that is being read.
    pub(super) text: &'a [u8],
    pub(super) at: usize,
}

impl<'a> Cursor<'a> {
    pub(super) fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    pub(super) fn eat(&mut self, prefix: &[u8]) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    pub(super) fn error(&self, kind: TemplateErrorKind) -> TemplateError {
        kind.at(self.at)
    }

    /// The next character and its length. In UTF mode, stray bytes stand for themselves.
    fn peek_char(&self) -> Option<(char, usize)> {
        let head = &self.rest()[..self.rest().len().min(4)];
        let decoded = head.utf8_chunks().next()?.valid().chars().next();
        Some(match decoded {
            Some(c) if self.host.ir.settings.utf => (c, c.len_utf8()),
            _ => (char::from(head[0]), 1),
        })
    }

    fn digit(&mut self, radix: u32) -> Option<u32> {
        let digit = char::from(*self.rest().first()?).to_digit(radix)?;
        self.at += 1;
        Some(digit)
    }

    /// Up to `most` digits, if there is one. A value too large for `u32` is `u32::MAX`.
    pub(super) fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let digits = std::iter::from_fn(|| self.digit(radix)).take(most);
        digits.reduce(|value, digit| value.saturating_mul(radix).saturating_add(digit))
    }

    /// Digits, up to the one that takes their value above `highest`.
    pub(super) fn number_up_to(&mut self, radix: u32, highest: u32) -> u32 {
        let mut value = 0;
        while value <= highest
            && let Some(digit) = self.digit(radix)
        {
            value = value * radix + digit;
        }
        value
    }

    /// The name of a group. Unlike one in a pattern, it may start with a digit.
    pub(super) fn name(&mut self) -> Option<&'a [u8]> {
        let start = self.at;
        while let Some((c, len)) = self.peek_char()
            && self.host.is_name_char(c)
        {
            self.at += len;
        }
        Some(&self.text[start..self.at]).filter(|name| (1..=LONGEST_NAME).contains(&name.len()))
    }

    /// The text up to the next `\E`, which is skipped too.
    pub(super) fn quoted(&mut self) -> std::ops::Range<usize> {
        let start = self.at;
        let end = memchr::memmem::find(self.rest(), br"\E").map_or(self.text.len(), |n| start + n);
        self.at = self.text.len().min(end + 2);
        start..end
    }

    /// Reads what follows a backslash.
    pub(super) fn escape(&mut self) -> Option<Escape> {
        let (c, len) = self.peek_char()?;
        if c.is_ascii_digit() {
            return self.numeric();
        }
        self.at += len;
        Some(Escape::Char(match c {
            'a' => 0x07,
            'b' => 0x08,
            'e' => 0x1B,
            'f' => 0x0C,
            'n' => 0x0A,
            'r' if self.host.options.escaped_cr_is_lf => 0x0A,
            'r' => 0x0D,
            't' => 0x09,
            'v' => 0x0B,
            'c' => self.control()?,
            'o' if self.open_brace() => self.braced(8)?,
            'x' if self.open_brace() => self.braced(16)?,
            'x' => self.digits(16, 2)?,
            'N' => self.code_point()?,
            'g' => return self.angled(),
            'Q' => return Some(Escape::Quote),
            'E' => return Some(Escape::Casing(None)),
            'U' | 'L' | 'u' | 'l' => return Some(Escape::Casing(Some(self.casing(c)))),
            _ if c.is_ascii_alphabetic() => {
                // The fault is past a letter that means something in a pattern, and at any other.
                let cut_short = c == 'o' && self.rest().is_empty();
                self.at -= usize::from(cut_short || "ijmqyFIJMOTY".contains(c));
                return None;
            }
            _ => c.into(),
        }))
    }

    fn casing(&mut self, letter: char) -> Casing {
        // `\u\L` and `\l\U` act together, unless they end the text.
        let mut followed_by = |escape: &[u8]| self.rest().len() > 2 && self.eat(escape);
        match letter {
            'U' => Casing::All(Case::Upper),
            'L' => Casing::All(Case::Lower),
            'u' if followed_by(br"\L") => Casing::All(Case::Title),
            'u' => Casing::First(Case::Title, None),
            _ => Casing::First(Case::Lower, followed_by(br"\U").then_some(Case::Upper)),
        }
    }

    fn control(&mut self) -> Option<u32> {
        let byte = self.rest().first().filter(|byte| matches!(byte, b' '..=b'~'))?;
        self.at += 1;
        Some(u32::from(byte.to_ascii_uppercase() ^ 0x40))
    }

    fn skip_blanks(&mut self) {
        while self.eat(b" ") || self.eat(b"\t") {}
    }

    fn open_brace(&mut self) -> bool {
        self.eat(b"{").then(|| self.skip_blanks()).is_some()
    }

    /// `\N{U+hhhh}`, from after the `N`.
    fn code_point(&mut self) -> Option<u32> {
        let mut ahead = *self;
        if !(self.host.ir.settings.utf && ahead.open_brace() && ahead.eat(b"U+")) {
            return None;
        }
        *self = ahead;
        self.braced(16)
    }

    /// The digits of a character and the closing brace.
    fn braced(&mut self, radix: u32) -> Option<u32> {
        let highest = if self.host.ir.settings.utf { char::MAX.into() } else { 0xFF };
        self.rest().first().filter(|&&byte| byte != b'}')?;
        let c = self.number_up_to(radix, highest);
        self.skip_blanks();
        if c > highest {
            self.digits(radix, usize::MAX);
            return None;
        }
        let surrogate = char::from_u32(c).is_none() && !self.host.options.allow_surrogate_escapes;
        if surrogate || !self.eat(b"}") {
            self.at -= usize::from(self.rest().is_empty());
            return None;
        }
        Some(c)
    }

    /// `\g<1>`, or the start of `\g<name>`, from after the `g`.
    fn angled(&mut self) -> Option<Escape> {
        let mut ahead = *self;
        ahead.eat(b"<").then_some(())?;
        let Some(group) = ahead.digits(10, usize::MAX) else { return Some(Escape::NamedGroup) };
        (group <= HIGHEST_GROUP && ahead.eat(b">")).then(|| *self = ahead)?;
        Some(Escape::Group(group))
    }

    /// Digits after a backslash: a group or an octal character.
    fn numeric(&mut self) -> Option<Escape> {
        let Host { ir, options } = self.host;
        let (mut decimal, mut octal) = (*self, *self);
        let group = decimal.digits(10, usize::MAX)?;
        let code = octal.digits(8, 3).filter(|_| match self.rest()[0] {
            b'0' => true,
            _ if options.python_octal => octal.at - self.at == 3,
            _ => group >= 10 && group as usize >= ir.groups.count(),
        });
        let Some(code) = code else {
            *self = decimal;
            return (group <= HIGHEST_GROUP).then_some(Escape::Group(group));
        };
        let lone_zero = code == 0 && octal.at - self.at == 1;
        let too_high = code > 0xFF && (options.python_octal || !ir.settings.utf);
        *self = octal;
        (!(too_high || lone_zero && options.no_bs0)).then_some(Escape::Char(code))
    }
}

impl Host<'_> {
    fn is_name_char(&self, c: char) -> bool {
        match &self.options.tables {
            _ if self.ir.settings.utf => {
                c == '_'
                    || Class::Alpha.unicode().contains(c.into())
                    || Class::Digit.unicode().contains(c.into())
            }
            Some(tables) => tables.has(Class::Word, c as u8),
            None => Class::Word.ascii().contains(c.into()),
        }
    }
}
