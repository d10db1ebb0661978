//! Lists of literals, which the general generator seldom makes: as one pattern, and as a set.

use pawl::Stage;
use pawl::bytes::RegexSetBuilder;
use pawl_testkit::case::{Pattern, Search};
use pawl_testkit::conformance::agrees_with_pcre2;
use pawl_testkit::differential::engines_agree;
use pawl_testkit::flags::{Flag, MatchFlag};
use pawl_testkit::streams::cuts_change_nothing;
use pawl_testkit::variant::{Variant, input};
use quickcheck::{Arbitrary, Gen};

use crate::for_random;

/// Letters whose cases differ in length, and runs that take a literal past its first chunks.
const PARTS: &[&str] =
    &["a", "B", "k", "ſ", "é", "σ", "字", "i", "1", " ", "\n", "\r", "abcdefg", "kkkkkkkk"];
const BEFORE: &[&str] = &["", "", "", r"\b", r"\B", "^", "(?m)^", r"\A", r"(?<!\w)", "(?<=1)"];
const AFTER: &[&str] = &["", "", "", r"\b", "$", "(?m)$", r"\z", r"(?!\w)", r"(?=\s)", r"\b$"];
const MODES: &[&[Flag]] = &[
    &[],
    &[Flag::Caseless],
    &[Flag::Utf],
    &[Flag::Utf, Flag::Ucp, Flag::Caseless],
    &[Flag::Utf, Flag::Caseless, Flag::CaselessRestrict],
    &[Flag::Utf, Flag::Ucp, Flag::Caseless, Flag::MatchInvalidUtf],
];
const RARE_FLAGS: &[Flag] = &[
    Flag::Anchored,
    Flag::EndAnchored,
    Flag::Firstline,
    Flag::MatchWord,
    Flag::NewlineCrLf,
    Flag::NewlineAnyCrLf,
];
const MATCH_FLAGS: &[MatchFlag] =
    &[MatchFlag::Anchored, MatchFlag::EndAnchored, MatchFlag::NotBol, MatchFlag::NotEol];

fn pick<T: Copy>(source: &mut Gen, choices: &[T]) -> T {
    *source.choose(choices).unwrap()
}

fn below(source: &mut Gen, bound: usize) -> usize {
    usize::from(u16::arbitrary(source)) % bound
}

fn rarely<T: Copy>(source: &mut Gen, choices: &[T]) -> Option<T> {
    (below(source, 6) == 0).then(|| pick(source, choices))
}

fn eager() -> Variant {
    Variant { eager: true, ..Variant::default() }
}

fn literals(source: &mut Gen) -> Vec<String> {
    let prefix = pick(source, &["", "", "a", "abcdefghijklmnop"]);
    let count = 3 + below(source, 5);
    let literal = |_| {
        let parts = (0..=below(source, 3)).map(|_| pick(source, PARTS));
        prefix.to_owned() + &parts.collect::<String>()
    };
    (0..count).map(literal).collect()
}

fn flags(source: &mut Gen) -> Vec<Flag> {
    pick(source, MODES).iter().copied().chain(rarely(source, RARE_FLAGS)).collect()
}

fn search(source: &mut Gen, literals: &[String]) -> Search {
    let count = below(source, 6);
    let piece = |_| match (below(source, 5), source.choose(literals).unwrap().clone()) {
        (0 | 1, literal) => literal,
        (2, literal) => literal.to_uppercase().replace('K', pick(source, &["K", "\u{212A}"])),
        _ => pick(source, PARTS).into(),
    };
    let subject: String = (0..count).map(piece).collect();
    let start = subject.floor_char_boundary(rarely(source, &[1, 2, 9]).unwrap_or(0));
    Search { start, flags: Vec::from_iter(rarely(source, MATCH_FLAGS)), ..Search::new(subject) }
}

/// One alternation, with its assertions around it or in each branch, and now and then a flaw.
fn alternation(source: &mut Gen, literals: &[String]) -> String {
    let (before, after) = (pick(source, BEFORE), pick(source, AFTER));
    let flaw = rarely(source, &["|(?-i)k", "|[kK]", r"|\ba", "|(a)", "|"]).unwrap_or("");
    match below(source, 3) {
        0 => format!("{before}{}{after}{flaw}", literals.join(&format!("{after}|{before}"))),
        1 => format!("{before}({}{flaw}){after}", literals.join("|")),
        _ => format!("{before}(?:{}{flaw}){after}", literals.join("|")),
    }
}

#[test]
fn a_list_agrees_with_the_other_engines_and_with_pcre2() {
    for_random(1, |source| {
        let mut lists = 0;
        for _ in 0..500 {
            let literals = literals(source);
            let pattern =
                Pattern { text: alternation(source, &literals).into(), flags: flags(source) };
            let searches: Vec<Search> = (0..6).map(|_| search(source, &literals)).collect();
            engines_agree(&pattern, &searches, &[Variant::PLAIN, eager()])
                .and_then(|()| agrees_with_pcre2(&pattern, &searches[..2]))
                .and_then(|()| cuts_change_nothing(&pattern, &searches[..1], eager()))
                .map_err(|finding| format!("{finding:?}"))?;
            let explanation = eager().builder(&pattern).build().unwrap().explain();
            lists += usize::from(explanation.stages().last().unwrap().0 == Stage::Literals);
        }
        if lists > 300 { Ok(()) } else { Err(format!("only {lists} patterns ran as lists")) }
    });
}

#[test]
fn a_set_with_keys_agrees_with_its_rules() {
    for_random(300, |source| {
        let (literals, mut builder) = (literals(source), RegexSetBuilder::new([""; 0]));
        for literal in literals.iter().chain(&literals[..2]) {
            let before =
                rarely(source, BEFORE).or(rarely(source, &["a?", ".", r"\G", "(*ACCEPT)"]));
            let after = rarely(source, AFTER).or(rarely(source, &[".a", "[éÉ]", "[kK]", "|1"]));
            let text = [before.unwrap_or(""), literal, after.unwrap_or("")].concat();
            let pattern = Pattern { text: text.into(), flags: flags(source) };
            builder.push(Variant::PLAIN.builder(&pattern).build().unwrap());
        }
        let set = builder.tuning(eager().tuning()).build().unwrap();
        for _ in 0..8 {
            let mut search = search(source, &literals);
            search.subject.extend(rarely(source, &[0xFF]));
            let verdicts = set.verdicts(input(&search)).unwrap();
            for (index, rule) in set.rules().iter().enumerate() {
                if verdicts.matched(index).map_err(Clone::clone)
                    != rule.is_match_with(input(&search))
                {
                    return Err(format!("rule {index} of {set:?} on {search:?}"));
                }
            }
        }
        Ok(())
    });
}
