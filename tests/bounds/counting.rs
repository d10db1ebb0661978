//! A counted repeat costs the same whatever its count.

use pawl::bytes::RegexBuilder;
use pawl::{Guarantee, Limits};

use super::{compile, count_and_steps};

/// A pattern with `N` for the count, the unit of its text, and its matches for a count.
type Case = (&'static str, &'static str, fn(usize) -> usize);

const UNITS: usize = 20_000;

const CASES: &[Case] = &[
    (".{N}", "k", |n| UNITS / n),
    ("(*UTF).{N}", "ж", |n| UNITS / n),
    ("e.{N}[.!]", "e-e", |_| 0),
    (r"(*UTF)e.{N}\d", "eж", |_| 0),
    (r"(*UTF)(*UCP)e\w{N}\d", "eж", |_| 0),
    (r".{0,N}y\d.{0,N}", "y-", |_| 0),
    (r"op.{0,N}cl\d", "op cl ", |_| 0),
    (r"op.{0,N}?cl\d", "op cl ", |_| 0),
    (r"(*UTF)op.{5,N}?cl\d", "opжcl ", |_| 0),
    (r"\w(?:\w\d){0,N}[!?]", "a1", |_| 0),
    (r"(*UTF)e(?:.[^!]){N}\d", "eж-", |_| 0),
    (r"e(?:.{N}){3}\d", "e-", |_| 0),
    (r"e(?:.{1,N}){1,3}\d", "e-", |_| 0),
    (r"e(.){N}\d", "e-", |_| 0),
    (r"e((.)(\D)){2,N}\d", "e-", |_| 0),
    (r"k(?=.{N})", "k", |n| UNITS - n),
];

#[test]
fn steps_do_not_grow_with_the_count() {
    for &(pattern, unit, matches) in CASES {
        let [few, many] = [400, 4_000].map(|n| {
            let regex = compile(&pattern.replace('N', &n.to_string()), Limits::default());
            let (count, steps) = count_and_steps(&regex, &unit.repeat(UNITS)).expect(pattern);
            assert_eq!(count, matches(n), "{pattern}");
            assert!(regex.memory_usage() < 64 << 10, "{pattern}: {} bytes", regex.memory_usage());
            steps
        });
        assert!(many < 2 * few + 1_000, "{pattern}: {few} steps, then {many}");
    }
}

#[test]
fn the_last_iteration_has_the_captures() {
    let text = "a1b2c3".repeat(100) + "!";
    let regex = compile(r"((\w)(\d)){20,250}(?=b)", Limits::default());
    let found = regex.captures(text.as_bytes()).unwrap().unwrap();
    let spans = Vec::from_iter(found.iter().map(|group| group.unwrap().range()));
    assert_eq!(spans, [0..500, 498..500, 498..499, 499..500]);
}

#[test]
fn runs_too_large_to_copy_are_linear() {
    for (pattern, lengths) in
        [("^.{1,65535}$", 1..=65_535), ("^.{9,65535}k.{1,65535}$", 11..=131_071)]
    {
        let mut builder = RegexBuilder::new(pattern);
        let regex = builder.limits(Limits::untrusted()).require_linear(true).build().unwrap();
        assert_eq!(regex.guarantee(), Guarantee::Linear);
        for length in [0, 10, 11, 65_535, 65_536, 131_071, 131_072] {
            assert_eq!(regex.is_match(&vec![b'k'; length]), Ok(lengths.contains(&length)));
        }
    }
}

#[test]
fn a_look_behind_is_not_run_again_for_a_group_that_it_cannot_set() {
    let regex = compile("^(?:a(?<=(a{1,200})(b)?))*c", Limits::untrusted());
    let text = "a".repeat(200_000) + "c";
    let found = regex.captures(text.as_bytes()).unwrap().unwrap();
    assert_eq!((found.get(1).unwrap().range(), found.get(2)), (199_800..200_000, None));
}

#[test]
fn clusters_of_one_byte_are_taken_together() {
    let text = format!("{}e\u{301}\r\n", "k".repeat(498)).repeat(200);
    let regex = compile(r"(*UTF)\X{1000,2000}(?<=\n)", Limits::default());
    let (count, steps) = count_and_steps(&regex, &text).unwrap();
    assert!(count == 50 && steps < text.len() as u64, "{count} matches in {steps} steps");
}

#[test]
fn a_literal_after_a_long_run_is_what_is_scanned_for() {
    for pattern in [".{100};", r"(*UTF)\X{2500,5000}+;"] {
        let regex = compile(pattern, Limits::default());
        let (count, steps) = count_and_steps(&regex, &"word ".repeat(40_000)).unwrap();
        assert!(count == 0 && steps < 20_000, "{pattern}: {steps} steps");
    }
}
