//! Each limit stops what it should, with an error that names it.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use pawl::bytes::{Input, RegexBuilder};
use pawl::{Engine, Error, Guarantee, Limit, Limits, PatternErrorKind};

use super::{compile, count_and_steps, noise};

const PRIME: &str = r"^(kk+)\1+$";

fn refusal(pattern: &str, limits: Limits) -> Option<PatternErrorKind> {
    match RegexBuilder::new(pattern).limits(limits).build() {
        Err(Error::Pattern(error)) => Some(error.kind().clone()),
        _ => None,
    }
}

#[test]
fn patterns_over_a_limit_are_refused() {
    let limits = Limits::default();
    for (limits, pattern, limit) in [
        (limits.pattern_length(3), "abcd".to_owned(), Limit::PatternLength),
        (limits.nesting(2), "(((a)))".to_owned(), Limit::Nesting),
        (limits.compiled_size(1_000), "(a|b)".repeat(500), Limit::CompiledSize),
        (limits.compile_work(100), r"(*UTF)(?i)[\x{100}-\x{2000}]".to_owned(), Limit::CompileWork),
    ] {
        assert_eq!(refusal(&pattern, limits), Some(PatternErrorKind::Limit(limit)));
        assert_eq!(refusal(&pattern, Limits::default()), None);
    }
}

#[test]
fn a_regex_is_usable_after_running_out_of_steps() {
    let regex = compile(PRIME, Limits::default().steps(20_000).steps_per_byte(0));
    assert_eq!(regex.is_match("k".repeat(10_007).as_bytes()), Err(Error::Limit(Limit::Steps)));
    assert_eq!(regex.is_match(b"kkkkkk"), Ok(true));
    assert_eq!(regex.is_match(b"kkkkk"), Ok(false));
}

#[test]
fn linear_patterns_are_metered_only_on_request() {
    let (pattern, subject) = ("[ab]*a[ab]{30}(?:c|d|$)", noise(b"ab", 3_000) + "!");
    let limits = Limits::default().steps(1_000).steps_per_byte(0);
    assert_eq!(compile(pattern, limits).is_match(subject.as_bytes()), Ok(false));
    let metered = compile(pattern, limits.meter_linear(true));
    assert_eq!(metered.is_match(subject.as_bytes()), Err(Error::Limit(Limit::Steps)));
}

#[test]
fn a_step_through_many_tests_does_not_overshoot_the_budget() {
    let pattern = ["(?:".repeat(6), r"\G".to_owned(), "){1,3}".repeat(6)].concat();
    let regex = compile(&pattern, Limits::default().meter_linear(true).steps(1_000));
    let mut search = regex.search(&b""[..]);
    assert_eq!(search.find(), Err(Error::Limit(Limit::Steps)));
    assert!(search.steps() < 20_000, "{}", search.steps());
}

#[test]
fn one_budget_covers_all_matches() {
    let regex = compile(r"(k)\1", Limits::default().steps(2_000).steps_per_byte(0));
    assert_eq!(count_and_steps(&regex, &"kk".repeat(10)).unwrap().0, 10);
    assert_eq!(count_and_steps(&regex, &"kk".repeat(10_000)), Err(Error::Limit(Limit::Steps)));
}

#[test]
fn a_pattern_can_lower_a_limit_and_cannot_raise_one() {
    let (subject, steps) = ("k".repeat(1_009), Err(Error::Limit(Limit::Steps)));
    let run =
        |prefix, limits| compile(&format!("{prefix}{PRIME}"), limits).is_match(subject.as_bytes());
    assert_eq!(run("", Limits::default()), Ok(false));
    assert_eq!(run("(*LIMIT_MATCH=100)", Limits::default()), steps);
    assert_eq!(
        run("(*LIMIT_MATCH=999999999)", Limits::default().steps(100).steps_per_byte(0)),
        steps
    );
}

#[test]
fn scratch_memory_is_limited_in_every_engine() {
    let limits = Limits::default().memory(4_096).memory_per_byte(0);
    let nested = ["(".repeat(20_000), ")".repeat(20_000)].concat();
    for (pattern, subject) in
        [(r"^(\((?1)?\))$", nested), (r"(?=.*[!?])[k!]", "k".repeat(100_000) + "!")]
    {
        assert_eq!(
            count_and_steps(&compile(pattern, limits), &subject),
            Err(Error::Limit(Limit::Memory))
        );
        assert!(count_and_steps(&compile(pattern, Limits::default()), &subject).unwrap().0 > 0);
    }
}

#[test]
fn a_quarter_of_a_million_levels_of_recursion_fit() {
    let subject = ["<".repeat(250_000), ">".repeat(250_000)].concat();
    assert_eq!(compile("^(<(?1)?>)$", Limits::default()).is_match(subject.as_bytes()), Ok(true));
}

#[test]
fn every_engine_heeds_the_deadline_and_the_flag() {
    let (subject, flag) = (noise(b"ab", 200_000), AtomicBool::new(true));
    for engine in [Engine::Auto, Engine::Dfa, Engine::Pike, Engine::Backtrack] {
        for pattern in ["a[ab]{9}[^ab]", "needle", "^(?=.*c)"] {
            let regex = RegexBuilder::new(pattern).engine(engine).build().unwrap();
            let input = Input::new(subject.as_bytes());
            let late = regex.is_match_with(input.deadline(Instant::now()));
            assert_eq!(late, Err(Error::Limit(Limit::Deadline)), "{pattern} on {engine:?}");
            assert_eq!(
                regex.is_match_with(input.cancel(&flag)),
                Err(Error::Limit(Limit::Cancelled))
            );
            assert_eq!(regex.is_match(b"aab"), Ok(false));
        }
    }
}

#[test]
fn the_cache_stays_near_its_size() {
    let regex = compile("[ab]*a[ab]{14}(?:c|$)", Limits::default().cache_size(64 << 10));
    assert_eq!(regex.is_match((noise(b"ab", 30_000) + "!").as_bytes()), Ok(false));
    assert!(regex.cache_memory_usage() < 96 << 10, "{}", regex.cache_memory_usage());
}

#[test]
fn deep_patterns_need_little_stack() {
    const DEPTH: usize = 600;
    let stack = if cfg!(debug_assertions) { 1 << 20 } else { 256 << 10 };
    let check = || {
        for (open, close) in
            [("(", ")"), ("(?:b|", ")?"), ("(?=a?", ")"), ("(?>b|", "|c)"), ("(?=(", "))")]
        {
            let pattern = [&open.repeat(DEPTH), "a", &close.repeat(DEPTH), "a*"].concat();
            let regex = compile(&pattern, Limits::default().nesting(10_000));
            let subject = "a".repeat(if open == "(?=a?" { 30 } else { 3 });
            assert!(regex.captures(subject.as_bytes()).unwrap().is_some(), "{open}");
            assert_eq!(regex.guarantee() == Guarantee::Linear, open != "(?=(", "{open}");
        }
    };
    std::thread::Builder::new().stack_size(stack).spawn(check).unwrap().join().unwrap();
}
