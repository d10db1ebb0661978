//! What Perl has and PCRE lacks: names of characters, changes of case, and more names of
//! properties.

use super::{Flags, Kind, Parser, Result};
use crate::unicode::{CharSet, Class, Property, char_by_name};

const LONGEST_CHAR_NAME: usize = 128;

impl Parser<'_> {
    /// The property called `name`, and whether the name asks for its complement.
    pub(super) fn perl_property(&self, name: &str) -> Option<(&'static CharSet, bool)> {
        let plain = |name: &str| match name.split_once([':', '=']) {
            Some(("gc" | "category" | "generalcategory", value)) => {
                Some((self.members_of(Property::long_category(value)?), false))
            }
            Some((name, "y" | "yes" | "t" | "true")) => {
                Some((Property::binary(name)?.set(), false))
            }
            Some((name, "n" | "no" | "f" | "false")) => Some((Property::binary(name)?.set(), true)),
            None if name == "assigned" => Some((Property::category("cn")?.set(), true)),
            _ => {
                self.perl_class(name).or_else(|| self.pcre2_property(name)).map(|set| (set, false))
            }
        };
        plain(name).or_else(|| plain(name.strip_prefix("is")?))
    }

    /// The set for a POSIX class's name, perhaps with a prefix, or for a category's long name.
    fn perl_class(&self, name: &str) -> Option<&'static CharSet> {
        let ascii_name = name.strip_prefix("posix").or_else(|| name.strip_prefix("perl"));
        let class = match ascii_name.or_else(|| name.strip_prefix("xposix")).unwrap_or(name) {
            "all" | "unicode" => Class::Any,
            "horizspace" => Class::Blank,
            "vertspace" => Class::Vertical,
            "spaceperl" | "xperlspace" => Class::Space,
            "uppercase" => Class::Upper,
            "lowercase" => Class::Lower,
            "title" | "titlecase" => return Some(self.members_of(Property::category("lt")?)),
            _ if name == "punct" => return Some(Property::category("p")?.set()),
            other if let Some(class) = Class::posix(other.as_bytes()) => class,
            _ => return Some(self.members_of(Property::long_category(name)?)),
        };
        let ignores_case =
            self.flags.has(Flags::CASELESS) && matches!(class, Class::Upper | Class::Lower);
        Some(match (ascii_name, ignores_case) {
            (Some(_), true) => Class::Alpha.ascii(),
            (Some(_), false) => class.ascii(),
            (None, true) => Class::Cased.unicode(),
            (None, false) => class.in_perl(),
        })
    }

    /// Reads a character's name in braces.
    pub(super) fn named_char(&mut self) -> Result<u32> {
        self.at += "{".len();
        let rest = self.rest();
        let length = rest.iter().take(LONGEST_CHAR_NAME).take_while(|&&byte| byte != b'}').count();
        self.at += length;
        self.expect(b'}', Kind::UnclosedName)?;
        match char_by_perl_name(rest[..length].trim_ascii()) {
            Some(c) if c <= self.ast.sets.max => Ok(c),
            Some(_) => Err(self.fault(Kind::CodePointTooLarge)),
            None => Err(self.fault(Kind::UnknownCharacterName)),
        }
    }
}

/// The character with this name, which may be in Perl's short form, `greek:alpha`.
fn char_by_perl_name(name: &[u8]) -> Option<u32> {
    // The short form takes its case from the letter's name.
    let name = str::from_utf8(name).ok()?;
    let long = name.split_once(':').map(|(script, letter)| {
        let case = if letter.contains(char::is_uppercase) { "capital" } else { "small" };
        [format!("{script} {case} letter {letter}"), format!("{script} letter {letter}")]
    });
    long.iter()
        .flatten()
        .map(String::as_str)
        .chain([name])
        .map(str::as_bytes)
        .find_map(char_by_name)
}

/// The changes of case that Perl's `\l`, `\u`, `\L`, `\U` and `\F` make to literal characters.
#[derive(Clone, Copy, Default, Eq, PartialEq)]
pub(super) struct Recasing {
    next: Option<Case>,
    until_end: Option<Case>,
}

#[derive(Clone, Copy, Eq, PartialEq)]
enum Case {
    Lower,
    Upper,
}

impl Recasing {
    /// Begins the change that the escape `letter` asks for, if it asks for one.
    pub fn begin(&mut self, letter: u8) -> bool {
        match letter {
            b'l' => self.next = Some(Case::Lower),
            b'u' => self.next = Some(Case::Upper),
            b'L' | b'F' => self.until_end = Some(Case::Lower),
            b'U' => self.until_end = Some(Case::Upper),
            _ => return false,
        }
        true
    }

    pub fn end(&mut self) {
        self.until_end = None;
    }

    /// `c` in the case that is due. Characters above ASCII change only in `utf` mode.
    #[inline]
    pub fn apply(&mut self, c: u32, utf: bool) -> u32 {
        let Some(case) = self.next.take().or(self.until_end) else { return c };
        let Some(old) = char::from_u32(c).filter(|old| utf || old.is_ascii()) else { return c };
        let new: String = match case {
            Case::Lower => old.to_lowercase().collect(),
            Case::Upper => old.to_uppercase().collect(),
        };
        new.parse::<char>().map_or(c, u32::from)
    }
}
