//! Unicode properties by name. The data is that of `regex-syntax` and `unicode-bidi`.

use std::collections::HashMap;
use std::sync::{LazyLock, OnceLock};

use regex_syntax::hir::{self, HirKind};
use unicode_bidi::BidiClass;

use super::names::{BINARY, CATEGORIES, SCRIPTS};
use super::supplement::{ARABIC_BLOCKS, CONJUNCT_PARTS, MIRRORED_WITHOUT_PARTNER};
use super::{CharSet, MAX_CHAR, SURROGATES};

/// A property, by its place in its table of names.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Property {
    Category(usize),
    Script(usize),
    /// The characters of a script, and those that it shares with others.
    ScriptExtension(usize),
    Binary(usize),
    Bidi(usize),
}

#[rustfmt::skip]
const BIDI_CLASSES: [(&str, BidiClass); 23] = {
    use BidiClass::*;
    [
        ("al", AL), ("an", AN), ("b", B), ("bn", BN), ("cs", CS), ("en", EN), ("es", ES),
        ("et", ET), ("fsi", FSI), ("l", L), ("lre", LRE), ("lri", LRI), ("lro", LRO), ("nsm", NSM),
        ("on", ON), ("pdf", PDF), ("pdi", PDI), ("r", R), ("rle", RLE), ("rli", RLI), ("rlo", RLO),
        ("s", S), ("ws", WS),
    ]
};

type Cache<const N: usize> = [OnceLock<CharSet>; N];
type Aliases = LazyLock<HashMap<String, usize>>;

impl Property {
    /// The category with this name of one or two letters.
    pub(crate) fn category(name: &str) -> Option<Property> {
        let order =
            |row: &&str| first_alias(row).bytes().map(|b| b.to_ascii_lowercase()).cmp(name.bytes());
        CATEGORIES.binary_search_by(order).ok().map(Property::Category)
    }

    /// The category with this name, short or long.
    pub(crate) fn long_category(name: &str) -> Option<Property> {
        static ALIASES: Aliases = LazyLock::new(|| index_aliases(&CATEGORIES));
        ALIASES.get(name).copied().map(Property::Category)
    }

    /// The script with this name, `extended` by the characters that it shares.
    pub(crate) fn script(name: &str, extended: bool) -> Option<Property> {
        let script = script_index(name)?;
        Some(if extended { Property::ScriptExtension(script) } else { Property::Script(script) })
    }

    /// The binary property with this name.
    pub(crate) fn binary(name: &str) -> Option<Property> {
        static ALIASES: Aliases = LazyLock::new(|| index_aliases(&BINARY));
        ALIASES.get(name).copied().map(Property::Binary)
    }

    /// The bidirectional class with this short name.
    pub(crate) fn bidi(name: &str) -> Option<Property> {
        BIDI_CLASSES.iter().position(|&(other, _)| other == name).map(Property::Bidi)
    }

    /// The property that `find` gives for `name`, if that is spelt exactly as Unicode does.
    pub(crate) fn spelt(name: &str, find: impl Fn(&str) -> Option<Property>) -> Option<Property> {
        let property = find(&loose(name))?;
        let aliases = match property {
            Property::Category(i) => CATEGORIES[i],
            Property::Script(i) | Property::ScriptExtension(i) => SCRIPTS[i],
            Property::Binary(i) => BINARY[i],
            Property::Bidi(_) => return None,
        };
        aliases.split(' ').any(|alias| alias == name).then_some(property)
    }

    /// What the property means when case is ignored: upper, lower and title case become one.
    pub(crate) fn caseless(self) -> Property {
        match self {
            Property::Category(index)
                if matches!(first_alias(CATEGORIES[index]), "Lu" | "Ll" | "Lt") =>
            {
                Property::category("lc").unwrap_or(self)
            }
            _ => self,
        }
    }

    /// The characters that have the property by Unicode's definition.
    pub(crate) fn standard_set(self) -> &'static CharSet {
        static MIRRORED: OnceLock<CharSet> = OnceLock::new();
        static BY_EXTENSION: Cache<{ SCRIPTS.len() }> = [const { OnceLock::new() }; _];
        match self {
            Property::ScriptExtension(i) => {
                BY_EXTENSION[i].get_or_init(|| load_script("scx", SCRIPTS[i]).leak())
            }
            Property::Binary(i) if first_alias(BINARY[i]) == "Bidi_Mirrored" => {
                MIRRORED.get_or_init(|| load("bidimirrored").leak())
            }
            _ => self.set(),
        }
    }

    /// The characters that have the property in PCRE2.
    pub(crate) fn set(self) -> &'static CharSet {
        static BY_CATEGORY: Cache<{ CATEGORIES.len() }> = [const { OnceLock::new() }; _];
        static BY_SCRIPT: Cache<{ SCRIPTS.len() }> = [const { OnceLock::new() }; _];
        static BY_EXTENSION: Cache<{ SCRIPTS.len() }> = [const { OnceLock::new() }; _];
        static BY_BINARY: Cache<{ BINARY.len() }> = [const { OnceLock::new() }; _];
        static BY_BIDI: LazyLock<Vec<CharSet>> = LazyLock::new(load_bidi_classes);
        match self {
            Property::Category(i) => {
                BY_CATEGORY[i].get_or_init(|| load_category(CATEGORIES[i]).leak())
            }
            Property::Script(i) => {
                BY_SCRIPT[i].get_or_init(|| load_script("sc", SCRIPTS[i]).leak())
            }
            Property::ScriptExtension(i) => BY_EXTENSION[i].get_or_init(|| {
                CharSet::union_of([Property::Script(i).set(), &load_script("scx", SCRIPTS[i])])
            }),
            Property::Binary(i) => BY_BINARY[i].get_or_init(|| load_binary(BINARY[i]).leak()),
            Property::Bidi(i) => &BY_BIDI[i],
        }
    }
}

/// The place of a script in [`SCRIPTS`].
pub(super) fn script_index(name: &str) -> Option<usize> {
    static ALIASES: Aliases = LazyLock::new(|| index_aliases(&SCRIPTS));
    ALIASES.get(name).copied()
}

/// The union of the categories whose short names `names` lists, with a space between them.
pub(super) fn categories(names: &str) -> CharSet {
    CharSet::union_of(names.split(' ').filter_map(Property::category).map(Property::set))
}

/// The characters of `\p{query}` in `regex-syntax`. Queries come from our tables, never from a
/// pattern.
pub(super) fn load(query: &str) -> CharSet {
    let hir = regex_syntax::parse(&format!(r"\p{{{query}}}"));
    match hir.as_ref().map(hir::Hir::kind) {
        Ok(HirKind::Class(hir::Class::Unicode(class))) => {
            CharSet::from_ranges(class.iter().map(|r| (r.start().into(), r.end().into())))
        }
        Ok(HirKind::Literal(hir::Literal(text))) => CharSet::from_ranges(
            String::from_utf8_lossy(text).chars().map(|c| (c.into(), c.into())),
        ),
        _ => unreachable!("a test loads every property in the tables of names"),
    }
}

/// A name as it is looked up: in lower case, and without separators.
fn loose(name: &str) -> String {
    name.chars().filter(|&c| c != '_').map(|c| c.to_ascii_lowercase()).collect()
}

fn first_alias(aliases: &str) -> &str {
    aliases.bytes().position(|byte| byte == b' ').map_or(aliases, |end| &aliases[..end])
}

fn index_aliases(table: &[&'static str]) -> HashMap<String, usize> {
    let rows = table.iter().enumerate();
    rows.flat_map(|(index, aliases)| aliases.split(' ').map(move |alias| (loose(alias), index)))
        .collect()
}

fn load_category(aliases: &str) -> CharSet {
    // A Rust `char` is never a surrogate, so `regex-syntax` has no table of them.
    match first_alias(aliases) {
        "Cs" => CharSet::from_ranges([SURROGATES]),
        "C" => categories("cc cf cn co cs"),
        name => load(&format!("gc={name}")),
    }
}

fn load_script(property: &str, aliases: &str) -> CharSet {
    match first_alias(aliases) {
        "Unknown" => categories("cn co cs"),
        name => load(&format!("{property}={name}")),
    }
}

fn load_binary(aliases: &str) -> CharSet {
    match first_alias(aliases) {
        "Bidi_Mirrored" => load("bidimirrored").difference(&MIRRORED_WITHOUT_PARTNER),
        "InCB" => {
            let extenders = load("gcb=extend").difference(&load("joincontrol"));
            CharSet::union_of([&extenders, &CONJUNCT_PARTS])
        }
        name => load(name),
    }
}

fn load_bidi_classes() -> Vec<CharSet> {
    // `unicode-bidi` lacks these two of the defaults for unassigned characters.
    let assigned = load("assigned");
    let neutral = CharSet::union_of([&load("nchar"), &load("di")]).difference(&assigned);
    let arabic = ARABIC_BLOCKS.difference(&assigned);
    let class_of = |c| match char::from_u32(c) {
        _ if neutral.contains(c) => BidiClass::BN,
        _ if arabic.contains(c) => BidiClass::AL,
        c => c.map_or(BidiClass::L, unicode_bidi::bidi_class),
    };
    let mut runs = vec![(class_of(0), 0, 0)];
    for c in 1..=MAX_CHAR {
        match (class_of(c), runs.last_mut()) {
            (class, Some((previous, _, last))) if class == *previous => *last = c,
            (class, _) => runs.push((class, c, c)),
        }
    }
    let ranges_of = |class| runs.iter().filter(move |run| run.0 == class).map(|run| (run.1, run.2));
    BIDI_CLASSES.iter().map(|&(_, class)| CharSet::from_ranges(ranges_of(class))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn size(property: Property) -> u32 {
        property.set().ranges().iter().map(|(first, last)| last - first + 1).sum()
    }

    #[test]
    fn every_named_property_has_members() {
        let all = (0..CATEGORIES.len())
            .map(Property::Category)
            .chain((0..SCRIPTS.len()).map(Property::ScriptExtension))
            .chain((0..BINARY.len()).map(Property::Binary));
        for property in all {
            assert_ne!(size(property), 0, "{property:?}");
        }
    }

    #[test]
    fn categories_scripts_and_bidi_classes_each_cover_every_code_point_once() {
        let major = ["c", "l", "m", "n", "p", "s", "z"].into_iter().filter_map(Property::category);
        assert_eq!(major.map(size).sum::<u32>(), MAX_CHAR + 1);
        assert_eq!((0..SCRIPTS.len()).map(Property::Script).map(size).sum::<u32>(), MAX_CHAR + 1);
        assert_eq!(
            (0..BIDI_CLASSES.len()).map(Property::Bidi).map(size).sum::<u32>(),
            MAX_CHAR + 1
        );
    }
}
