//! The classes that PCRE defines itself: `\w` and its kin, the POSIX classes and `\p{Xan}`.

use std::sync::OnceLock;

use super::property::{categories, load};
use super::{CharSet, MAX_CHAR, SURROGATES};

/// A class with one meaning for ASCII and another for Unicode.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Class {
    Alnum,
    Alpha,
    Any,
    Ascii,
    Assigned,
    Blank,
    /// Upper or lower case.
    Cased,
    Control,
    Digit,
    Graph,
    HexDigit,
    Lower,
    Print,
    Punct,
    Space,
    /// What C++ lets a universal character name stand for.
    Universal,
    Upper,
    Vertical,
    Word,
    /// [`Class::Word`] before it took in marks and connectors.
    WordWithoutMarks,
}

/// A set for each class. `WordWithoutMarks` is the last.
type Cache = [OnceLock<CharSet>; Class::WordWithoutMarks as usize + 1];

/// A static set of the ranges given, which must be in order.
macro_rules! set {
    ($(($first:literal, $last:literal)),*) => {{
        static SET: CharSet = CharSet::from_static(&[$(($first as u32, $last as u32)),*]);
        &SET
    }};
}

impl Class {
    /// The class of `[:name:]`.
    pub(crate) fn posix(name: &[u8]) -> Option<Class> {
        Some(match name {
            b"alnum" => Class::Alnum,
            b"alpha" => Class::Alpha,
            b"ascii" => Class::Ascii,
            b"blank" => Class::Blank,
            b"cntrl" => Class::Control,
            b"digit" => Class::Digit,
            b"graph" => Class::Graph,
            b"lower" => Class::Lower,
            b"print" => Class::Print,
            b"punct" => Class::Punct,
            b"space" => Class::Space,
            b"upper" => Class::Upper,
            b"word" => Class::Word,
            b"xdigit" => Class::HexDigit,
            _ => return None,
        })
    }

    /// The members in the C locale.
    pub(crate) fn ascii(self) -> &'static CharSet {
        match self {
            Class::Alnum => set![('0', '9'), ('A', 'Z'), ('a', 'z')],
            Class::Alpha | Class::Cased => set![('A', 'Z'), ('a', 'z')],
            Class::Any | Class::Ascii | Class::Assigned => set![(0, 0x7F)],
            Class::Blank => set![('\t', '\t'), (' ', ' ')],
            Class::Control => set![(0, 0x1F), (0x7F, 0x7F)],
            Class::Digit => set![('0', '9')],
            Class::Graph => set![('!', '~')],
            Class::HexDigit => set![('0', '9'), ('A', 'F'), ('a', 'f')],
            Class::Lower => set![('a', 'z')],
            Class::Print => set![(' ', '~')],
            Class::Punct => set![('!', '/'), (':', '@'), ('[', '`'), ('{', '~')],
            Class::Space => set![('\t', '\r'), (' ', ' ')],
            Class::Universal => set![('$', '$'), ('@', '@'), ('`', '`')],
            Class::Upper => set![('A', 'Z')],
            Class::Vertical => set![('\n', '\r')],
            Class::Word | Class::WordWithoutMarks => {
                set![('0', '9'), ('A', 'Z'), ('_', '_'), ('a', 'z')]
            }
        }
    }

    /// The members in all of Unicode.
    pub(crate) fn unicode(self) -> &'static CharSet {
        static SETS: Cache = [const { OnceLock::new() }; _];
        SETS[self as usize]
            .get_or_init(|| CharSet::union_of([self.ascii(), &self.beyond_ascii()]).leak())
    }

    /// The members in all of Unicode by Perl's definitions, which are those of UTS #18.
    pub(crate) fn in_perl(self) -> &'static CharSet {
        static SETS: Cache = [const { OnceLock::new() }; _];
        SETS[self as usize].get_or_init(|| {
            match self {
                Class::Alnum => CharSet::union_of([Class::Alpha.in_perl(), Class::Digit.unicode()]),
                Class::Alpha => load("alphabetic"),
                Class::Blank => CharSet::union_of([self.ascii(), &categories("zs")]),
                Class::Graph => categories("l m n p s cf co"),
                Class::Lower => load("lowercase"),
                Class::Print => categories("l m n p s zs cf co"),
                Class::Space => load("whitespace"),
                Class::Upper => load("uppercase"),
                Class::Word => CharSet::union_of([
                    Class::Alnum.in_perl(),
                    &categories("m pc"),
                    &load("joincontrol"),
                ]),
                _ => self.unicode().clone(),
            }
            .leak()
        })
    }

    /// The members in all of Unicode by Oniguruma's definitions.
    pub(crate) fn in_oniguruma(self) -> &'static CharSet {
        static SETS: Cache = [const { OnceLock::new() }; _];
        SETS[self as usize].get_or_init(|| match self {
            Class::HexDigit => self.ascii().clone(),
            Class::Punct => categories("p s").leak(),
            Class::Word => CharSet::union_of([Class::Alnum.in_perl(), &categories("m pc")]).leak(),
            _ => self.in_perl().clone(),
        })
    }

    /// The members above ASCII, and perhaps some within it.
    fn beyond_ascii(self) -> CharSet {
        let singles = |chars: &[u32]| CharSet::from_ranges(chars.iter().map(|&c| (c, c)));
        match self {
            Class::Alnum | Class::WordWithoutMarks => categories("l n"),
            Class::Alpha => categories("l"),
            Class::Any => CharSet::from_ranges([(0, MAX_CHAR)]),
            Class::Ascii => CharSet::default(),
            Class::Assigned => categories("cn").complement(MAX_CHAR),
            Class::Blank => CharSet::union_of([
                &singles(&[0xA0, 0x1680, 0x180E, 0x202F, 0x205F, 0x3000]),
                set![(0x2000, 0x200A)],
            ]),
            Class::Cased => load("cased"),
            Class::Control => categories("cc"),
            Class::Digit => categories("nd"),
            Class::Graph => Class::Print.unicode().difference(Class::Space.unicode()),
            Class::HexDigit => set![(0xFF10, 0xFF19), (0xFF21, 0xFF26), (0xFF41, 0xFF46)].clone(),
            Class::Lower => categories("ll"),
            Class::Print => {
                let invisible = set![(0x061C, 0x061C), (0x2066, 0x2069)];
                categories("l m n p s zs cf").difference(invisible)
            }
            Class::Punct => categories("p"),
            Class::Space => CharSet::union_of([Class::Blank.unicode(), Class::Vertical.unicode()]),
            Class::Universal => {
                CharSet::from_ranges([(0xA0, SURROGATES.0 - 1), (SURROGATES.1 + 1, MAX_CHAR)])
            }
            Class::Upper => categories("lu"),
            Class::Vertical => singles(&[0x85, 0x2028, 0x2029]),
            Class::Word => categories("l n mn pc"),
        }
    }
}
