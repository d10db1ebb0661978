//! Changes a real pattern in the ways that people do, working on its text.
//!
//! The result need not be valid. PCRE2 is the judge of that, and the hunt drops what it rejects.

use std::ops::Range;
use std::sync::LazyLock;

use fastrand::Rng;
use regex::Regex;

const COUNTS: &[usize] = &[3, 10, 30, 64, 100, 255, 500, 1000, 2048, 5000];
const WIDE: &[&str] =
    &[".", ".", r"\w", r"\S", r"\D", r"[^\n]", r"[\s\S]", "[^,;]", r"[\w\s]", r"\p{L}", r"\X"];
const ASSERTIONS: &[&str] = &[
    r"(?=.*\d)",
    r"(?!.*error)",
    r"(?![^<]*>)",
    r"(?=\w{3,40}\b)",
    r"(?=(\w+))",
    r"(?!\s*$)",
    r"(?<!\w{2})",
    r"(?<=\s|^)",
    r"(?<=\w{1,20} )",
    r"(?<![^\n]{80})",
    r#"(?=(?:[^"]*"[^"]*")*[^"]*$)"#,
];
const SETTINGS: &[&str] = &["(?i)", "(?s)", "(?m)", "(?U)", r"\G", ".*", ".*?", r"\s*"];

static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(
        r"(?sx)
          (?<other> \(\?[a-zA-Z-]*\) | \\[bBAzZGKQE] | [|^$] )
        | (?<open> \( (?: \? (?: <?[=!] | P?<\w+> | [a-z-]*: | [>|] ) )? )
        | (?<close> \) )
        | \[ \^? \]? (?: \[:\^?\w+:\] | \\. | [^\]] )* \]
        | \\ (?: [pPxgkNo]\{[^}]*\} | [kg]<[^>]*> | x[[:xdigit:]]{0,2} | [pP]. | \d+ | . )
        | .",
    )
    .expect("the pattern is valid")
});

static QUANTIFIER: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"^(?:[*+?]|\{\d+(?:,\d*)?\})[?+]?").expect("the pattern is valid")
});

/// A character, a class or a group, with its quantifier if it has one.
#[derive(Debug, PartialEq)]
struct Item {
    atom: Range<usize>,
    end: usize,
}

fn items(pattern: &str) -> Vec<Item> {
    let (mut items, mut open, mut at) = (Vec::new(), Vec::new(), 0);
    while let Some(token) = TOKEN.captures_at(pattern, at) {
        let mut atom = token.get_match().range();
        at = atom.end;
        if token.name("open").is_some() {
            open.push(atom.start);
        } else if token.name("other").is_none() {
            if token.name("close").is_some() {
                atom.start = open.pop().unwrap_or(atom.start);
            }
            at += QUANTIFIER.find(&pattern[at..]).map_or(0, |quantifier| quantifier.len());
            items.push(Item { atom, end: at });
        }
    }
    items
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn quantifier(rng: &mut Rng) -> String {
    let count = pick(rng, COUNTS);
    let range = match rng.u8(..8) {
        0 => format!("{{{count}}}"),
        1 => format!("{{{count},}}"),
        2 => format!("{{{},{count}}}", count / 2),
        3 => format!("{{0,{count}}}"),
        4 | 5 => format!("{{1,{count}}}"),
        6 => "*".into(),
        _ => "+".into(),
    };
    range + pick(rng, &["", "", "", "", "?", "?", "+"])
}

/// A few items of `pattern` that follow each other. Without the literals around them, which most
/// text lacks, the engines have to run.
fn fragment<'p>(rng: &mut Rng, pattern: &'p str) -> Option<&'p str> {
    let items = items(pattern);
    let repeated: Vec<&Item> = items.iter().filter(|item| item.end > item.atom.end).collect();
    let first = rng.choice(repeated).or_else(|| rng.choice(&items))?;
    let mut end = first.end;
    for _ in 0..rng.usize(..5) {
        end = items.iter().find(|item| item.atom.start == end).map_or(end, |item| item.end);
    }
    Some(&pattern[first.atom.start..end])
}

/// `pattern`, or a fragment of it, after one to three changes.
pub fn mutate(rng: &mut Rng, pattern: &str) -> String {
    let pattern = if rng.bool() { fragment(rng, pattern).unwrap_or(pattern) } else { pattern };
    (0..rng.usize(1..=3)).fold(pattern.into(), |pattern, round| change(rng, &pattern, round))
}

fn change(rng: &mut Rng, pattern: &str, round: usize) -> String {
    let items = items(pattern);
    // Half of the changes go to an item that repeats already, which is where the time goes.
    let repeated: Vec<&Item> = items.iter().filter(|item| item.end > item.atom.end).collect();
    let preferred = if rng.bool() { rng.choice(repeated) } else { None };
    let Some(Item { atom, end }) = preferred.or_else(|| rng.choice(&items)) else {
        return format!("{pattern}{}{}", pick(rng, WIDE), quantifier(rng));
    };
    let (before, after) = (&pattern[..atom.start], &pattern[*end..]);
    let (item, repeat) = (&pattern[atom.start..*end], &pattern[atom.end..*end]);
    let atom = &pattern[atom.clone()];
    let (wide, count) = (pick(rng, WIDE), quantifier(rng));
    let changed = match rng.u8(..13) {
        0..=2 => format!("{atom}{count}"),
        3 => format!("{wide}{repeat}"),
        4 => format!("{wide}{count}"),
        5 => format!("{item}{wide}{count}"),
        6 => format!("{}{item}", pick(rng, ASSERTIONS)),
        7 => format!("{item}{}", pick(rng, ASSERTIONS)),
        8 => format!("({}{item}){wide}", pick(rng, &["?=", "?!", "?<=", "?<!", "?=.*", "?!.*"])),
        9 => format!("(?>{item}){}", pick(rng, &["", "+", "*"])),
        10 => return format!("{}{pattern}", pick(rng, SETTINGS)),
        _ => {
            let gap = pick(rng, &["", r"\s*", ".*", ".*?", ".{0,100}"]);
            let reference = format!(r"{gap}\k<m{round}>{}", pick(rng, &["", "", "+", "{2,}"]));
            let (near, far) = if rng.bool() { (&*reference, "") } else { ("", &*reference) };
            return format!("{before}(?<m{round}>{item}){near}{after}{far}");
        }
    };
    format!("{before}{changed}{after}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_item_is_a_whole_class_escape_or_group() {
        let pattern = r"(?i)^[]a(]+?(?:\x41|é){2,3}\b";
        let spelled: Vec<_> =
            items(pattern).iter().map(|it| &pattern[it.atom.start..it.end]).collect();
        assert_eq!(spelled, ["[]a(]+?", r"\x41", "é", r"(?:\x41|é){2,3}"]);
    }

    #[test]
    fn most_mutations_are_new_and_valid() {
        let (mut rng, pattern) = (Rng::with_seed(1), r"^(\w+)=(?:\d{1,3}|on)\s*;");
        let mutants = (0..200).map(|_| mutate(&mut rng, pattern));
        let valid = mutants.filter(|it| it != pattern && pawl::bytes::Regex::new(it).is_ok());
        assert!(valid.count() > 160);
    }
}
