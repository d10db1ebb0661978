//! Sets: the answers of their rules one by one, isolation, and bounds.

use std::sync::atomic::AtomicBool;

use pawl::{Error, Limit, Limits, RegexSet, RegexSetBuilder, bytes};
use quickcheck::{Arbitrary, Gen};

/// Runs out of any modest budget on [`prime_run`].
const HOSTILE: &str = r"^(aa+)\1+$";

fn prime_run() -> String {
    "a".repeat(10_007)
}

fn steps(steps: u64) -> Limits {
    Limits::default().steps(steps).steps_per_byte(0)
}

fn undecided<T: std::fmt::Debug>(result: Result<T, Error>) -> (usize, Error) {
    match result {
        Err(Error::Rule(rule)) => (rule.index(), rule.error().clone()),
        other => panic!("no rule was named in {other:?}"),
    }
}

const WORDS: &[&str] =
    &["free", "Money", "viagra", "Build", "ab", "x", "Mozilla/", "12", "été", "шерлок", "kiss"];

fn joined(random: &mut Gen, most: usize, mut part: impl FnMut(&mut Gen) -> String) -> String {
    (0..=usize::arbitrary(random) % most).map(|_| part(random)).collect()
}

fn pick(random: &mut Gen, choices: &[&str]) -> String {
    (*random.choose(choices).unwrap()).to_owned()
}

/// A rule in the style of mail and user-agent filters.
fn random_rule(random: &mut Gen) -> String {
    let part = |random: &mut Gen| {
        let (word, other) = (pick(random, WORDS), pick(random, WORDS));
        match u8::arbitrary(random) % 10 {
            0 => format!("(?:{word}|{other})"),
            1 => word.chars().map(|c| format!(r"{c}[\W_]{{0,2}}")).collect(),
            2 => format!("{}{word})", pick(random, &["(?=.*", "(?<=", "(?!", "(?>", "("])),
            3 | 4 => pick(random, &[r"\b", "^", "$", r"\G", ".{0,9}", ".*", r"\s+", r"\d", "|"]),
            5 => pick(random, &[r"(\w)\g{-1}", r"\w+", " ?", r"\K", "(*COMMIT)", r"[a-z]{4,}\W"]),
            _ => word,
        }
    };
    let modes = ["", "", "(?i)", "(?m)", "(*UTF)(*UCP)(?i)", "(*UTF)", "(*CRLF)"];
    pick(random, &modes) + &joined(random, 4, part)
}

fn random_subject(random: &mut Gen) -> String {
    joined(random, 10, |random| match u8::arbitrary(random) % 8 {
        0 => pick(random, WORDS).to_uppercase(),
        1 => pick(random, WORDS).chars().map(|c| format!("{c}.")).collect(),
        2 | 3 => pick(random, &[" ", " ", "\n", "\r\n", "7", "\u{212A}iss"]),
        _ => pick(random, WORDS),
    })
}

#[test]
fn a_set_answers_as_its_rules_do_one_by_one() {
    let (mut random, mut matches) = (Gen::from_size_and_seed(256, 7), 0);
    // The sizes reach one vector, many buckets, the hashed scan and several blocks of chains.
    for size in [1, 2, 5, 5, 30, 30, 150, 500] {
        let set = bytes::RegexSet::new((0..size).map(|_| random_rule(&mut random))).unwrap();
        for round in 0..40 {
            let mut subject = random_subject(&mut random).into_bytes();
            subject.extend((round % 10 == 0).then_some(0xFF));
            let start =
                if round % 3 == 0 { usize::arbitrary(&mut random) % subject.len() } else { 0 };
            let input = bytes::Input::new(&subject).start(start).anchored(round % 7 == 0);
            let alone: Vec<_> = set.rules().iter().map(|rule| rule.is_match_with(input)).collect();
            let verdicts = set.verdicts(input).unwrap();
            for (index, (rule, alone)) in set.rules().iter().zip(&alone).enumerate() {
                let context = format!("{rule:?} on {} from {start}", subject.escape_ascii());
                assert_eq!(verdicts.matched(index), alone.as_ref().copied(), "{context}");
            }
            let first = verdicts.iter().next().transpose().map_err(|e| e.clone().into());
            assert_eq!(set.first_match_with(input), first);
            assert_eq!(set.is_match_with(input) == Ok(true), alone.contains(&Ok(true)));
            matches += verdicts.iter().flatten().count();
        }
    }
    assert!(matches > 1_000, "only {matches} matches");
}

#[test]
fn a_rule_that_does_not_compile_is_named() {
    let (index, error) = undecided(RegexSet::new(["a", "b", "c(", "d["]));
    assert_eq!(index, 2);
    assert!(matches!(error, Error::Pattern(error) if error.offset() == 2));
}

#[test]
fn an_empty_set_matches_nothing_and_an_empty_rule_everything() {
    assert!(!RegexSet::empty().matches("a").unwrap().matched_any());
    assert!(RegexSet::new(["", "^", "x*"]).unwrap().matches("").unwrap().matched_all());
    assert_eq!(RegexSet::empty().is_match_at("a", 2), Err(Error::StartOutOfRange));
}

#[test]
fn an_undecided_rule_never_looks_like_no_match() {
    let build = |rules: &[&str]| RegexSetBuilder::new(rules).limits(steps(2_000)).build().unwrap();
    let (set, text) = (build(&["b", HOSTILE, "a"]), prime_run());
    assert_eq!(undecided(set.matches(&text)), (1, Error::Limit(Limit::Steps)));
    assert_eq!(undecided(set.first_match(&text)).0, 1);
    assert_eq!(set.is_match(&text), Ok(true));
    let verdicts = set.verdicts(text.as_str()).unwrap();
    let listed: Vec<_> = verdicts.iter().map(|verdict| verdict.map_err(|e| e.index())).collect();
    assert_eq!(listed, [Err(1), Ok(2)]);
    assert_eq!(undecided(build(&["b", HOSTILE]).is_match(&text)).0, 1);
    assert_eq!(build(&["a$", HOSTILE]).first_match(&text), Ok(Some(0)));
}

#[test]
fn hostile_rules_do_not_starve_the_ones_after_them() {
    let rules = [HOSTILE; 20].into_iter().chain([r"^(a)\1"]);
    let set = RegexSetBuilder::new(rules).total_steps(1_000_000, 0).build().unwrap();
    let verdicts = set.verdicts(prime_run().as_str()).unwrap();
    assert_eq!(verdicts.undecided().len(), 20);
    assert_eq!(verdicts.matched(20), Ok(true));
}

#[test]
fn linear_rules_are_answered_unless_the_total_is_set() {
    let text = "ab".repeat(100_000) + "!";
    let mut builder = RegexSetBuilder::new([r"^(?:ab)*!"; 8]);
    assert!(builder.limits(steps(10)).build().unwrap().matches(&text).unwrap().matched_all());
    let set = builder.total_steps(400_000, 0).build().unwrap();
    assert_eq!(undecided(set.matches(&text)).1, Error::Limit(Limit::Steps));
    let set = builder.total_steps(0, 40).build().unwrap();
    assert!(set.matches(&text).unwrap().matched_all());
}

#[test]
fn a_stream_keeps_to_the_total_without_starving_quick_rules() {
    let rules = [HOSTILE; 3].into_iter().chain([r"^(a)\1", "a$"]);
    let outcomes = |total| {
        let set = RegexSetBuilder::new(rules.clone()).total_steps(total, 0).build().unwrap();
        let mut stream = set.stream();
        stream.feed("a".repeat(1_009));
        let verdicts = stream.finish();
        Vec::from_iter((0..5).map(|rule| verdicts.matched(rule).map_err(Error::clone)))
    };
    let out_of_steps = Err(Error::Limit(Limit::Steps));
    assert_eq!(outcomes(20_000)[2..], [out_of_steps, Ok(true), Ok(true)]);
    assert_eq!(outcomes(10_000_000)[2..], [Ok(false), Ok(true), Ok(true)]);
}

#[test]
fn a_cancelled_call_is_an_error() {
    let (set, flag) = (RegexSet::new(["needle"]).unwrap(), AtomicBool::new(true));
    let input = pawl::Input::new("hay").cancel(&flag);
    assert_eq!(set.verdicts(input), Err(Error::Limit(Limit::Cancelled)));
}

#[test]
fn the_caches_of_all_rules_stay_within_their_total() {
    const TOTAL: usize = 40_000;
    let mut builder = RegexSetBuilder::new((0..12).map(|n| format!("^[01]*1[01]{{9}}{n}!")));
    let text: String = (0..200).map(|n| format!("{n:b}")).chain(["1000000000".into()]).collect();
    let text =
        format!("{text}3!{}", (0..12).map(|n| format!("1000000000{n}!")).collect::<String>());
    let roomy = builder.build().unwrap();
    let tight = builder.total_cache_size(TOTAL).build().unwrap();
    assert_eq!(roomy.prepare().and(tight.prepare()), Ok(()));
    assert_eq!(Vec::from_iter(roomy.matches(&text).unwrap()), [3]);
    assert_eq!(tight.matches(&text), roomy.matches(&text));
    assert!(roomy.cache_memory_usage() > 2 * TOTAL && tight.cache_memory_usage() <= TOTAL);

    let streamed = builder.build().unwrap();
    let mut stream = streamed.stream();
    stream.feed(&text);
    assert_eq!(stream.finish().into_matches(), roomy.matches(&text));
    assert!(streamed.cache_memory_usage() <= TOTAL);
    assert!(streamed.rules().iter().all(|rule| rule.cache_memory_usage() == 0));
}

#[test]
fn memory_grows_in_proportion_to_the_rules() {
    let size = |count: usize| {
        let rule = |n: usize| format!(r"(?i)\bword{}x\b.{{0,20}}(?:cash|prize{n})", n * 7_919);
        RegexSet::new((0..count).map(rule)).unwrap().memory_usage()
    };
    assert!(size(1_000) < 5 * size(250));
}

#[test]
fn a_skipper_passes_only_lines_that_cannot_match() {
    let (mut random, mut passed) = (Gen::from_size_and_seed(256, 11), 0);
    for _ in 0..400 {
        let rules = [0; 2].map(|_| bytes::Regex::new(&random_rule(&mut random)).unwrap());
        let Some(skipper) = bytes::Skipper::new(&rules) else { continue };
        let text = [0; 8].map(|_| random_subject(&mut random)).join("\n");
        let skipped = &text[..text.floor_char_boundary(skipper.skip(text.as_bytes()))];
        for line in skipped.split(['\n', ' ']) {
            assert!(
                rules.iter().all(|rule| rule.is_match(line.as_bytes()) == Ok(false)),
                "{rules:?}: {line}"
            );
        }
        passed += skipped.len();
    }
    assert!(passed > 5_000, "only {passed} bytes passed");
}
