//! The named classes: `\w` and its kin, `[:alpha:]` and `\p{...}`.

use std::sync::LazyLock;

use super::{Flags, Kind, Parser, Result};
use crate::syntax::ast::Token;
use crate::unicode::{CharSet, Class, Property};

/// Outside brackets, superscripts and fractions of Latin-1 are word characters too.
static BARE_WORD: LazyLock<CharSet> = LazyLock::new(|| {
    let numbers = CharSet::from_static(&[(0xB2, 0xB3), (0xB9, 0xB9), (0xBC, 0xBE)]);
    CharSet::union_of([Class::Word.in_oniguruma(), &numbers]).leak()
});

impl Parser<'_> {
    fn is_ascii(&self, class: Class) -> bool {
        self.flags.has(Flags::ASCII_POSIX.with(match class {
            Class::Digit => Flags::ASCII_D,
            Class::Space => Flags::ASCII_S,
            Class::Word => Flags::ASCII_W,
            _ => Flags::NONE,
        }))
    }

    pub(super) fn members(&self, class: Class) -> CharSet {
        if self.is_ascii(class) { class.ascii() } else { class.in_oniguruma() }.clone()
    }

    fn bare_word(&self) -> CharSet {
        if self.is_ascii(Class::Word) { Class::Word.ascii() } else { &BARE_WORD }.clone()
    }

    /// The set of `\d`, `\h`, `\s` or `\w` in a class, or the complement for a capital `letter`.
    pub(super) fn shorthand(&self, letter: u8) -> Result<CharSet> {
        let class = match letter.to_ascii_lowercase() {
            b'd' => Class::Digit,
            b'h' => Class::HexDigit,
            b's' => Class::Space,
            _ => Class::Word,
        };
        self.complement_if(letter.is_ascii_uppercase(), self.members(class))
    }

    /// The same, outside a class.
    pub(super) fn bare_shorthand(&self, letter: u8) -> Result<CharSet> {
        match letter {
            b'w' | b'W' => self.complement_if(letter == b'W', self.bare_word()),
            _ => self.shorthand(letter),
        }
    }

    pub(super) fn word_boundary(&mut self, negated: bool) -> Result<Token> {
        self.boundary_of(self.bare_word(), negated)
    }

    /// Reads the property after `\p`, or after `\P` if `negated`.
    pub(super) fn property(&mut self, negated: bool, in_class: bool) -> Result<CharSet> {
        self.at += "{".len();
        let negated = negated ^ self.eat(b'^');
        let name = self.until(b'}').ok_or_else(|| self.fault(Kind::UnbracedProperty))?;
        let name = String::from_utf8_lossy(name).to_ascii_lowercase().replace([' ', '-', '_'], "");
        let property = Property::long_category(&name)
            .or_else(|| Property::script(&name, false))
            .or_else(|| Property::binary(&name));
        let set = match (name.as_str(), Class::posix(name.as_bytes()), property) {
            ("posixpunct", ..) => self.members(Class::Punct),
            ("word", ..) if !in_class => self.bare_word(),
            ("any", ..) => Class::Any.unicode().clone(),
            ("assigned", ..) => Class::Assigned.unicode().clone(),
            (_, Some(class), _) if class != Class::Punct => self.members(class),
            (.., Some(property)) => property.standard_set().clone(),
            _ if name.starts_with("in") => {
                return Err(self.fault(Kind::Unsupported("a property that names a block")));
            }
            _ => return Err(self.fault(Kind::UnknownProperty)),
        };
        self.allowance.work(set.ranges().len())?;
        self.complement_if(negated, set)
    }
}
