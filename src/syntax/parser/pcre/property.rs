//! `\p` and `\P`, and the names that each dialect knows.

use smallvec::SmallVec;

use super::{Flags, Kind, Parser, Result};
use crate::options::Dialect;
use crate::unicode::{CharSet, Class, Property};

const LONGEST_NAME: usize = 48;

type Name = SmallVec<[u8; 64]>;

impl Parser<'_> {
    /// Reads the property after `\p`, or after `\P` if `negated`.
    pub(super) fn property(&mut self, negated: bool) -> Result<CharSet> {
        let (name, has_caret) = self.property_name()?;
        let name = str::from_utf8(&name).unwrap_or_default();
        let found = match self.rules.properties {
            Dialect::Pcre1 => self.pcre1_property(name).map(|set| (set, false)),
            Dialect::Perl => self.perl_property(name),
            _ => self.pcre2_property(name).map(|set| (set, false)),
        };
        let (set, is_opposite) = found.ok_or_else(|| self.fault(Kind::UnknownProperty))?;
        self.complement_if(negated ^ has_caret ^ is_opposite, set.up_to(self.ast.sets.max))
    }

    /// Reads a name, and gives it in lower case without separators, and whether `^` came first.
    fn property_name(&mut self) -> Result<(Name, bool)> {
        let (mut name, mut has_caret) = (Name::new(), false);
        let is_braced = self.eat(b'{');
        while let Some(byte) = self.peek().filter(|_| name.len() <= LONGEST_NAME) {
            self.at += 1;
            match byte.to_ascii_lowercase() {
                letter @ b'a'..=b'z' if !is_braced => return Ok(([letter][..].into(), false)),
                _ if !is_braced => break,
                b'_' | b'-' | b' ' | b'\t'..=b'\r' => {}
                b'^' if name.is_empty() && !has_caret => has_caret = true,
                b'}' => return Ok((name, has_caret)),
                other @ b'&'..=b'z' => name.push(other),
                _ => break,
            }
        }
        Err(self.fault(Kind::MalformedProperty))
    }

    pub(super) fn pcre2_property(&self, name: &str) -> Option<&'static CharSet> {
        let property = match name.split_once([':', '=']) {
            Some(("sc" | "script", script)) => Property::script(script, false),
            Some(("scx" | "scriptextensions", script)) => Property::script(script, true),
            Some(("bc" | "bidiclass", class)) => {
                Property::bidi(class).or_else(|| Property::binary(&format!("bidi{class}")))
            }
            Some(_) => None,
            None if name == "ascii" => return Some(Class::Ascii.unicode()),
            None => category(name)
                .or_else(|| Property::script(name, true))
                .or_else(|| Property::binary(name))
                .or_else(|| Property::bidi(name.strip_prefix("bidi")?)),
        };
        property.map(|property| self.members_of(property)).or_else(|| self.pcre_class(name))
    }

    fn pcre1_property(&self, name: &str) -> Option<&'static CharSet> {
        let property = category(name).or_else(|| Property::script(name, false));
        property.map(Property::set).or_else(|| self.pcre_class(name))
    }

    /// The classes that PCRE offers as properties.
    fn pcre_class(&self, name: &str) -> Option<&'static CharSet> {
        Some(self.unicode_class(match name {
            "any" => Class::Any,
            "xan" => Class::Alnum,
            "xps" | "xsp" => Class::Space,
            "xuc" => Class::Universal,
            "xwd" => Class::Word,
            _ => return None,
        }))
    }

    /// The characters that have `property` under the current flags.
    pub(super) fn members_of(&self, property: Property) -> &'static CharSet {
        if self.flags.has(Flags::CASELESS) { property.caseless() } else { property }.set()
    }
}

fn category(name: &str) -> Option<Property> {
    Property::category(if name == "l&" { "lc" } else { name })
}
