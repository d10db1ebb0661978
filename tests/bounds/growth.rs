//! Ten times the subject takes at most about ten times the steps.

use pawl::bytes::RegexBuilder;
use pawl::{Engine, Guarantee};

use super::count_and_steps;

/// A pattern; a subject of a head, `n` units and a tail; and the matches in it, by `n`.
type Family = (&'static str, [&'static str; 3], fn(usize) -> usize);

const LINEAR: &[Family] = &[
    (r"^(x+x+)+y", ["", "x", "-y"], |_| 0),
    (r"(?:\d*|,)*;$", ["", "1,", ";!"], |_| 0),
    (r"[ \t]+\z", ["", " ", "."], |_| 0),
    (r"(?:[a-z]{1,8}){1,8}@", ["", "k", "-@"], |_| 0),
    // A preferred branch that reads on, behind every short match.
    (r"\w*!|\w", ["", "k", " !"], |n| n + 1),
    (r"(?:.{7})*!|.", ["", "k", ""], |n| n),
    (r"(k)(?:.*(!))?", ["", "k", ""], |n| n),
    (r"\G(?:k*!|k)", ["", "k", ""], |n| n),
    // A required literal that is far away, or always near.
    (r"k(?=.*end)", ["", "k", "end"], |n| n),
    (r"[a-z]+kk\d", ["", "k", "-1"], |_| 0),
    (r"(?=.*?=)(?!.*;)\w", ["", "k", "=;"], |_| 0),
    (r"^(?:(?=k*(?<=k)(?!k*!)-)k)*-", ["", "k", "-"], |_| 1),
    (r"(?<=k{1,40})(?<!-k{1,40})!", ["-", "kk!", ""], |n| n - 1),
    (r"^(?:(?=(k*)(!)?)k)*-", ["", "k", "-"], |_| 1),
    (r"^(?:k(?<=(k{1,20})(!)?))*-", ["", "k", "-"], |_| 1),
    (r"(?=.*(!))k", ["", "k", "!"], |n| n),
    (r"(?=(?:k(?=(k*)))*(!))k", ["", "k", "!"], |n| n),
    (r"(?>k*!|k)-", ["", "k", "?-"], |_| 0),
    (r"(?:(?>k*!|(?>k*\?|k))++)-", ["", "k", "+-"], |_| 0),
    (r"(?(?=k*!)k|kk)", ["", "kk", ""], |n| n),
    (r"(?:k+)+\K!", ["", "k", "-k!"], |_| 1),
    (r"^(?&word)+$(?(DEFINE)(?<word>\w+ ?))", ["", "kk ", "!"], |_| 0),
    (r"^(?:\R|\r|\n)*$", ["", "\r\n", "k"], |_| 0),
    (r"(*UTF)\X!", ["k", "\u{301}", "-?"], |_| 0),
    (r"(*UTF)\X", ["", "\u{1F1F3}\u{1F1F4}", ""], |n| n),
    (r"(*UTF)(*UCP)\b\w{20}\d", ["", "ж", " 1"], |_| 0),
];

const BOUNDED: &[Family] = &[
    (r"^([<>])(?:k*)*\1$", ["<", "k", ">"], |_| 0),
    (r"^(-)?(?:k|kk)+(?(1)-|\+)$", ["-", "k", "+"], |_| 0),
    (r"^(?:(<)?\w+(?(1)>) ?)+$", ["", "kk ", "!"], |_| 0),
    (r"(k)\1{2,}!", ["", "k", "-!"], |_| 0),
    (r"\[(?:[^][]+|(?R))*\]", ["[", "k", "[]"], |_| 1),
    (r"(\w+)=\1;", ["", "k", " a=a;"], |_| 1),
    (r"^(k*)(k*)(k*)\1\2\3-\d", ["", "k", "-k-1"], |_| 0),
    (r"(k)(?=.*!)\1", ["", "kk", "!"], |n| n),
];

fn assert_grows_linearly(families: &[Family], engine: Engine, guarantee: Guarantee, n: usize) {
    for &(pattern, [head, unit, tail], matches) in families {
        let steps = [n, 10 * n].map(|n| {
            let regex = RegexBuilder::new(pattern).engine(engine).build().unwrap();
            assert_eq!(regex.guarantee(), guarantee, "{pattern}");
            let subject = [head, &unit.repeat(n), tail].concat();
            let (count, steps) = count_and_steps(&regex, &subject).expect(pattern);
            assert_eq!(count, matches(n), "{pattern} on {engine:?}");
            assert_eq!(regex.find_iter(subject.as_bytes()).flatten().count(), count, "{pattern}");
            steps
        });
        // Where the plan chooses, the shorter subject may have had a quicker engine.
        let least = if engine == Engine::Auto && guarantee == Guarantee::Linear { 50 } else { 3 };
        assert!(
            steps[1] <= 13 * steps[0].max(least * n as u64),
            "{pattern} on {engine:?}: {steps:?}"
        );
    }
}

#[test]
fn linear_patterns_as_planned() {
    assert_grows_linearly(LINEAR, Engine::Auto, Guarantee::Linear, 1_000);
}

#[test]
fn linear_patterns_on_the_dfa() {
    assert_grows_linearly(LINEAR, Engine::Dfa, Guarantee::Linear, 1_000);
}

#[test]
fn linear_patterns_on_the_pike_vm() {
    assert_grows_linearly(LINEAR, Engine::Pike, Guarantee::Linear, 300);
}

#[test]
fn common_catastrophes_on_the_backtracker() {
    assert_grows_linearly(BOUNDED, Engine::Auto, Guarantee::Bounded, 5_000);
}

#[test]
fn a_search_for_repeated_text_tries_only_ends_where_that_begins() {
    let numbers: String = (1000..1400).map(|number| format!("{number} ")).collect();
    for (pattern, text) in [
        (r"(.+?)\1{4,}", &numbers[..]),
        (r"(.{20,}).*\1", &numbers[..300]),
        (r"^(\w*).*?\1!", &numbers),
    ] {
        let regex = RegexBuilder::new(pattern).build().unwrap();
        let (count, steps) = count_and_steps(&regex, text).unwrap();
        assert!(count == 0 && steps < 5_000_000, "{pattern}: {steps} steps");
    }
}
