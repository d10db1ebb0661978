//! Properties, classes and case have PCRE2's members, over every code point.

#[path = "../../src/unicode/names.rs"]
mod names;

use std::sync::LazyLock;

use pawl::internals::CharSet;
use pawl::internals::ir::Node;
use pawl_testkit::oracle::{Mode, Oracle};

use crate::{matches, parse, pattern};

const POSIX: &str =
    "alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit";
const BIDI: &str = "al an b bn cs en es et fsi l lre lri lro nsm on pdf pdi r rle rli rlo s ws";

/// Characters in order, as subjects, each with its characters and their offsets.
///
/// The subjects are short because PCRE2 validates the rest of one for every match.
struct Alphabet(Vec<(Vec<u8>, Located)>);

type Located = Vec<(usize, u32)>;

impl Alphabet {
    fn of(chars: impl Iterator<Item = char>) -> Alphabet {
        let subject = |chars: &[char]| {
            let text = String::from_iter(chars);
            let chars = text.char_indices().map(|(at, c)| (at, c.into())).collect();
            (text.into(), chars)
        };
        Alphabet(Vec::from_iter(chars).chunks(1024).map(subject).collect())
    }

    fn bytes() -> Alphabet {
        let chars = (0..256).map(|byte| (byte, byte as u32)).collect();
        Alphabet(vec![(Vec::from_iter(0..=u8::MAX), chars)])
    }

    /// The first few characters on which Pawl and PCRE2 disagree about `class`, if there are any.
    fn disagreement(&self, class: &str, options: &str) -> Option<String> {
        let ours = match parse(&pattern(class, options)) {
            Ok(ir) => match ir[ir.root] {
                Node::Char(c) => CharSet::from_ranges([(c, c)]),
                Node::Set(set) => ir[set].clone(),
                _ => panic!("{class} is not one character"),
            },
            Err(error) => return Some(error.to_string()),
        };
        let oracle = Oracle::new(&pattern(format!("{class}++"), options), Mode::Jit).unwrap();
        let mut wrong = Vec::new();
        for (subject, chars) in &self.0 {
            let runs = matches(&oracle, subject).into_iter().map(|run| run.span());
            let offset = |at| chars.partition_point(|&(start, _)| start < at);
            let mut theirs = vec![false; chars.len()];
            runs.for_each(|run| theirs[offset(run.start)..offset(run.end)].fill(true));
            let chars = chars.iter().zip(theirs);
            wrong
                .extend(chars.filter(|&(&(_, c), is_in)| ours.contains(c) != is_in).map(|c| c.0.1));
        }
        let wrong = CharSet::from_ranges(wrong.into_iter().map(|c| (c, c)));
        let wrong = &wrong.ranges()[..wrong.ranges().len().min(12)];
        (!wrong.is_empty()).then(|| format!("{class} with {options}: {wrong:X?}"))
    }

    fn check(&self, classes: impl IntoIterator<Item = String>, modes: &[&str]) {
        let mut found = Vec::new();
        for class in classes {
            found.extend(modes.iter().filter_map(|options| self.disagreement(&class, options)));
        }
        assert!(found.is_empty(), "{}", found.join("\n"));
    }
}

static ALL: LazyLock<Alphabet> = LazyLock::new(|| Alphabet::of('\0'..=char::MAX));

/// The blocks where the named classes have their exceptions, and a sample of the rest.
static SAMPLE: LazyLock<Alphabet> = LazyLock::new(|| {
    let is_dense = |c: u32| matches!(c, ..0x700 | 0x1680..0x3100 | 0xFF00..0xFF50);
    Alphabet::of(('\0'..=char::MAX).filter(|&c| is_dense(c.into()) || u32::from(c) % 251 == 0))
});

fn named_classes() -> impl Iterator<Item = String> {
    let posix =
        POSIX.split(' ').flat_map(|name| [format!("[[:{name}:]]"), format!("[[:^{name}:]]")]);
    let shorthands = "dDhHsSvVwWN".chars().map(|letter| format!(r"\{letter}"));
    let others = r". \p{Any} \p{Xan} \p{Xps} \p{Xsp} \p{Xuc} \p{Xwd} \p{ASCII} \p{L&} \p{Lu} [\P{Ll}]
        [^\W_] [k-s] [^\xB5\xFFi] (?[[a-z]&![d-k]^\d-\x35]) (?[\w-(\pL+\x5F)])";
    posix.chain(shorthands).chain(others.split_whitespace().map(String::from))
}

#[test]
fn named_classes_in_every_mode() {
    let modes = ["", "caseless", "ucp", "ucp caseless", "newline=any", "ucp ascii_posix caseless"];
    Alphabet::bytes().check(named_classes(), &modes);
    let modes = [
        "utf",
        "utf caseless newline=any",
        "utf ucp",
        "utf ucp caseless caseless_restrict",
        "utf ucp caseless turkish_casing ascii_digit ascii_bsw",
    ];
    SAMPLE.check(named_classes(), &modes);
}

#[test]
fn properties_with_data_of_our_own() {
    let names = ["bc=AL", "bc=R", "bc=BN", "Bidi_Mirrored", "InCB", "Unknown", "C"];
    ALL.check(names.map(|name| format!(r"\p{{{name}}}")), &["utf"]);
}

#[test]
fn operators_in_extended_classes() {
    let classes = [r"[\w&&[^a-f]]", "[a-z--aeiou--x]", "[^a-m~~g-z]", "[a||b-]", r"[[^a][^\D]--5]"];
    let modes = ["alt_extended_class", "alt_extended_class caseless"];
    Alphabet::bytes().check(classes.map(String::from), &modes);
}

#[test]
#[ignore = "takes minutes"]
fn every_property_over_every_code_point() {
    let first = |aliases: &&'static str| aliases.split(' ').next().unwrap();
    let plain = names::CATEGORIES.iter().chain(&names::SCRIPTS).chain(&names::BINARY);
    let properties = (plain.map(first).map(String::from))
        .chain(names::SCRIPTS.iter().map(|script| format!("sc={}", first(script))))
        .chain(BIDI.split(' ').map(|class| format!("bc={class}")))
        .map(|name| format!(r"\p{{{name}}}"));
    ALL.check(properties.chain(named_classes()), &["utf ucp"]);
}

#[test]
#[ignore = "takes minutes"]
fn every_character_has_the_same_other_cases() {
    let has_case = |c: &char| !c.to_lowercase().eq([*c]) || !c.to_uppercase().eq([*c]);
    let cased = || ('\0'..=char::MAX).filter(has_case);
    let modes = ["utf caseless", "utf caseless caseless_restrict", "utf caseless turkish_casing"];
    Alphabet::of(cased()).check(cased().map(String::from), &modes);
    let rest = format!("[^{}]", String::from_iter(cased()));
    ALL.check([rest], &modes[..1]);
}
