//! The case and the classes of each byte in a locale.

use std::borrow::Cow;
use std::sync::Arc;

use super::{CaseRule, CharSet, Class};

// Where each part starts in PCRE2's layout.
const LOWER_CASE: usize = 0;
const OTHER_CASE: usize = 256;
const BITMAPS: usize = 512;
const KINDS: usize = 832;
const END: usize = 1088;

/// The classes that have a bitmap of 32 bytes, in the order of the layout.
const MAPPED: [Class; 10] = {
    use Class::*;
    [Space, HexDigit, Digit, Upper, Lower, Word, Graph, Print, Punct, Control]
};
/// The class that each bit of a byte's kind stands for, lowest first.
const KIND_BITS: [Class; 5] = [Class::Space, Class::Alpha, Class::Lower, Class::Digit, Class::Word];

/// The case and the classes of each byte, for a locale.
///
/// They decide what `\w`, `\d`, `\s`, `\b` and the POSIX classes hold below 256 unless `ucp` is
/// set, and how case is ignored unless `utf` or `ucp` is.
///
/// ```
/// use pawl::{ByteTables, bytes::RegexBuilder};
///
/// let re = RegexBuilder::new(r"^\w+$").tables(ByteTables::latin1()).build()?;
/// assert!(re.is_match(b"caf\xE9")?);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct ByteTables(Box<[u8; END]>);

impl ByteTables {
    /// Reads tables in the layout that `pcre2_maketables` writes.
    pub fn from_pcre2(tables: &[u8; 1088]) -> ByteTables {
        ByteTables(Box::new(*tables))
    }

    /// The tables for ISO 8859-1.
    pub fn latin1() -> ByteTables {
        ByteTables::from_code_page(|byte| Some(char::from(byte)))
    }

    /// The tables for a code page, in which `decode` gives the character of each byte, if it has
    /// one.
    ///
    /// As in a C library's locales, digits and white space are those of ASCII.
    pub fn from_code_page(decode: impl Fn(u8) -> Option<char>) -> ByteTables {
        let chars: Vec<Option<char>> = (0..=u8::MAX).map(decode).collect();
        let encode = |text: String| {
            let c = text.parse().ok()?;
            chars.iter().position(|&other| other == Some(c))
        };
        let mut tables = Box::new([0; END]);
        for (byte, &c) in chars.iter().enumerate() {
            let lower = c.and_then(|c| encode(c.to_lowercase().collect())).unwrap_or(byte);
            let upper = c.and_then(|c| encode(c.to_uppercase().collect())).unwrap_or(byte);
            tables[LOWER_CASE + byte] = lower as u8;
            tables[OTHER_CASE + byte] = if lower == byte { upper } else { lower } as u8;
            let bit = |class| u8::from(c.is_some_and(|c| belongs(c, class)));
            for (index, class) in MAPPED.into_iter().enumerate() {
                tables[BITMAPS + 32 * index + byte / 8] |= bit(class) << (byte % 8);
            }
            for (index, class) in KIND_BITS.into_iter().enumerate() {
                tables[KINDS + byte] |= bit(class) << index;
            }
        }
        ByteTables(tables)
    }

    /// The rule by which a back reference ignores case.
    pub(crate) fn case_rule(&self) -> CaseRule {
        CaseRule::Bytes(Arc::new(std::array::from_fn(|byte| self.0[LOWER_CASE + byte])))
    }

    /// `byte` in the other case, or itself.
    pub(crate) fn other_case(&self, byte: u8) -> u8 {
        self.0[OTHER_CASE + usize::from(byte)]
    }

    /// Whether `byte` is in `class`.
    pub(crate) fn has(&self, class: Class, byte: u8) -> bool {
        if let Some(index) = MAPPED.iter().position(|&mapped| mapped == class) {
            return self.0[BITMAPS + 32 * index + usize::from(byte / 8)] >> (byte % 8) & 1 == 1;
        }
        match class {
            Class::Alnum => self.has(Class::Word, byte) && byte != b'_',
            Class::Alpha | Class::Cased => {
                self.has(Class::Alnum, byte) && !self.has(Class::Digit, byte)
            }
            Class::Ascii => self.has(Class::Print, byte) || self.has(Class::Control, byte),
            Class::Blank => self.has(Class::Space, byte) && !(b'\n'..=b'\r').contains(&byte),
            _ => class.ascii().contains(byte.into()),
        }
    }

    /// The members of `class`.
    pub(crate) fn members(&self, class: Class) -> CharSet {
        let bytes = (0..=u8::MAX).filter(|&byte| self.has(class, byte));
        CharSet::from_ranges(bytes.map(|byte| (byte.into(), byte.into())))
    }
}

/// A group's name as text. Only a locale's letters can make one invalid UTF-8, and they are read as
/// Latin-1.
pub(crate) fn name_as_text(name: &[u8]) -> Cow<'_, str> {
    str::from_utf8(name).map_or_else(|_| name.iter().copied().map(char::from).collect(), Cow::from)
}

fn belongs(c: char, class: Class) -> bool {
    match class {
        _ if c.is_ascii() => class.ascii().contains(c.into()),
        Class::Alpha | Class::Word => c.is_alphabetic(),
        Class::Upper => c.is_uppercase(),
        Class::Lower => c.is_lowercase(),
        Class::Control => c.is_control(),
        Class::Graph | Class::Print => !c.is_control(),
        Class::Punct => !c.is_control() && !c.is_alphabetic(),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tables_for_ascii_give_the_built_in_classes() {
        let tables = ByteTables::from_code_page(|byte| byte.is_ascii().then_some(byte.into()));
        for class in
            MAPPED.into_iter().chain([Class::Alnum, Class::Alpha, Class::Ascii, Class::Blank])
        {
            assert_eq!(&tables.members(class), class.ascii(), "{class:?}");
        }
        assert_eq!(tables.case_rule(), CaseRule::ascii());
    }

    #[test]
    fn latin1_pairs_only_the_letters_that_it_has_in_both_cases() {
        let tables = ByteTables::latin1();
        let others = [0xE9, 0xC9, 0xDF, 0xFF, 0xD7].map(|byte| tables.other_case(byte));
        assert_eq!(others, [0xC9, 0xE9, 0xDF, 0xFF, 0xD7]);
    }
}
