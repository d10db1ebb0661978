//! Building is counted, heeds the deadline, and has one total for a set.

use std::time::Instant;

use allocation_counter::measure;
use pawl::bytes::{Input, RegexBuilder, RegexSet, RegexSetBuilder};
use pawl::{Error, Limit, Limits, Stage, Trace};

use super::{compile, count_and_trace, search_steps};

const MIB: u64 = 1 << 20;

fn untrusted_set(rules: impl Iterator<Item = String>) -> RegexSet {
    RegexSetBuilder::new(rules).limits(Limits::untrusted()).build().unwrap()
}

#[test]
fn compiling_stops_at_the_deadline() {
    let late = Some(Error::Limit(Limit::Deadline));
    assert_eq!(RegexBuilder::new("a+").deadline(Instant::now()).build().err(), late);
    assert_eq!(RegexSetBuilder::new(["a+"]).deadline(Instant::now()).build().err(), late);
    let (mut builder, rule) = (RegexSetBuilder::new([""; 0]), compile("a+b", Limits::default()));
    assert_eq!(builder.push(rule).deadline(Instant::now()).build().err(), late);
}

#[test]
fn nothing_is_built_after_the_deadline() {
    let (text, late) = ("q".repeat(200_000), Err(Error::Limit(Limit::Deadline)));
    let regex = compile(&r"(?:\w+q|r\d)".repeat(2_000), Limits::untrusted());
    let parsed = regex.memory_usage();
    assert_eq!(regex.is_match_with(Input::new(text.as_bytes()).deadline(Instant::now())), late);
    assert_eq!(regex.prepare_by(Instant::now()), late.map(drop));
    assert!(regex.memory_usage() < parsed + 2_000);
    assert_eq!(regex.is_match(b"short"), Ok(false));

    let set = untrusted_set((0..50).map(|n| format!(r"\w+\d{{{n}}}|q")));
    let gated = set.memory_usage();
    assert!(set.matches_at(b"", 0).is_ok());
    assert!(set.is_match_with(Input::new(text.as_bytes()).deadline(Instant::now())).is_err());
    assert!(set.memory_usage() < 2 * gated);
}

#[test]
fn a_prepared_pattern_builds_nothing() {
    let text = format!("{}!", "ab ".repeat(5_000));
    for pattern in ["needle", r"(?<=a)\w+!", r"^(\w+ ?)*(?=.*!)\1$", r"\w{1,300}!"] {
        let (cold, prepared) =
            (compile(pattern, Limits::default()), compile(pattern, Limits::default()));
        prepared.prepare().unwrap();
        let [(expected, first), (count, trace)] =
            [cold, prepared].map(|it| count_and_trace(&it, &text));
        assert!(first.steps(Stage::Build) > 0, "{pattern}");
        assert_eq!((count, trace.steps(Stage::Build)), (expected, 0), "{pattern}");
    }
    let (set, trace) = (RegexSet::new([r"\w+ \w+!", r"(\w+) \1!"]).unwrap(), Trace::new());
    set.prepare().unwrap();
    assert_eq!(set.is_match_with(Input::new(text.as_bytes()).trace(&trace)), Ok(false));
    assert_eq!(trace.steps(Stage::Build), 0);
}

#[test]
fn building_is_in_proportion_to_the_pattern() {
    let classes =
        |n| (0..n).map(|i| format!(r"[\p{{L}}\x{{{:X}}}]", 0xE000 + i)).collect::<String>();
    let shapes: [&dyn Fn(usize) -> String; 4] = [
        &|n| r"\b".repeat(20 * n) + &"(?:a|b)".repeat(16),
        &|n| ".".repeat(20 * n),
        &|n| format!("(*UTF)(?i){}", "k".repeat(20 * n)),
        &|n| format!("(*UTF){}", classes(n / 5)),
    ];
    for shape in shapes {
        let [few, many] = [100, 1_000].map(|n| {
            let regex = compile(&shape(n), Limits::untrusted());
            let peak = measure(|| regex.prepare().unwrap()).bytes_max;
            assert!(peak < 16 * MIB, "{:.20}: {peak} bytes", shape(n));
            let fresh = compile(&shape(n), Limits::untrusted());
            count_and_trace(&fresh, "-".repeat(500_000)).1.steps(Stage::Build)
        });
        assert!(few > 0 && many < 12 * few, "{:.20}: {few} steps, then {many}", shape(100));
    }
}

/// The peak bytes, the steps of building and the other steps, when `set` searches `text`.
fn cost(set: &RegexSet, text: &str) -> (u64, u64, u64) {
    let trace = Trace::new();
    let peak = measure(|| _ = set.verdicts(Input::new(text.as_bytes()).trace(&trace))).bytes_max;
    (peak, trace.steps(Stage::Build), search_steps(&trace))
}

#[test]
fn rules_that_unroll_are_not_built_for_a_short_subject() {
    let set = untrusted_set((0..300).map(|n| format!(r"q\w*x{n}$|(?:.{{1000}}){{60}}")));
    let text = format!("{} qqx7", "words ".repeat(200));
    assert!(set.matches(text.as_bytes()).unwrap().iter().eq([7]));
    assert!(set.memory_usage() < 8 << 20, "{}", set.memory_usage());
}

#[test]
fn a_set_has_one_bound_for_all_its_rules() {
    let limits = Limits::untrusted()
        .steps(200_000)
        .steps_per_byte(3)
        .compiled_size(1 << 20)
        .compile_work(400_000);
    let unrolling = (0..200).map(|n| format!(r"\w(?:\w\d|-){{0,{}}}!", 1_000 + n));
    let referring = (0..8).map(|n| format!(r"(\w+)(\w{{{n},}}).*\1\2!"));
    let text = "a1".repeat(50_000) + " !";
    for rules in [Vec::from_iter(unrolling), Vec::from_iter(referring)] {
        let set = RegexSetBuilder::new(&rules).limits(limits).build().unwrap();
        let (peak, building, searching) = cost(&set, &text);
        assert!(peak < 16 * MIB, "{}: {peak} bytes", rules[0]);
        assert!(building < 2 * 400_000, "{}: {building} steps of building", rules[0]);
        assert!(searching < 3 * 500_000, "{}: {searching} steps", rules[0]);
    }
}

#[test]
fn rules_with_no_room_to_be_built_still_answer() {
    let rules = (0..100).map(|n| format!(r"[a-z]{{90}}\d{{{n}}}$"));
    let limits = Limits::default().compile_work(5_000);
    let set = RegexSetBuilder::new(rules).limits(limits).build().unwrap();
    let text = format!("{}{}123", "-".repeat(50_000), "k".repeat(90));
    assert!(set.matches(text.as_bytes()).unwrap().iter().eq([3]));
}
