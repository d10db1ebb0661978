//! Bounds on steps and memory.

use super::*;
use crate::batch::Batch;
use crate::limits::Limit;

/// `shape` with each part between two `~` repeated `times` times.
fn expand(shape: &str, times: usize) -> String {
    let parts = shape.split('~').enumerate();
    parts.map(|(index, part)| part.repeat(if index % 2 == 1 { times } else { 1 })).collect()
}

/// Patterns on which plain backtracking is quadratic or worse: subject, and number of matches.
const CATASTROPHES: &[(&str, &str, usize)] = &[
    // Nested repeats, before a reference or a condition.
    (r"^([<>])(\w*)*\1$", "<~x~>", 0),
    (r"^(-)?(\d+)+(?(1)!|;)$", "-~1~;", 0),
    (r"^(x|xx)+\1[yz]$", "~x~!y", 0),
    (r"^(?:(x)|y|xy)*(?(1)!|;)", "~xy~", 0),
    (r"^(?:(x|y)\1|x|y)*$", "~xxy~!", 0),
    (r"(*UTF)(*UCP)^(\w+ ?)*\1;", "~жжжжжж ~!", 0),
    // Failures that serve later starts.
    (r"(\w+) +\1", "~x~ y y", 1),
    (r"\[(\w)\].*?\[/\1\]", "~[i]~\n[/i]", 0),
    (r"(?:x|y)+(*PRUNE)[!;]", "~x~", 0),
    // Failures that serve every depth.
    (r"<([^<>]+|x!|(?R))*>", "<~x~<>", 1),
    (r"<([^<>]+|(?R))*>", "~<~xxx>", 1),
    (r"<(?:[^<>]++|(?R))*+>", "~<~", 0),
    (r"(?(DEFINE)(x+))^(?1)+$", "~x~!", 0),
    // Atomic groups and assertions that match, again and again.
    (r"^(?:(?=(?:x|y)*z)x)*!", "~x~z", 0),
    (r"'(?:[^'\\]++|\\.)*+'", r"'~\'~", 0),
    (r"^(?:(?=(x*))x)*y", "~x~y", 1),
    // Look-behind, counters and marks.
    (r"^(?:x+(?<!y{1,3}))+$", "~x~!", 0),
    (r"(?:(?:x{0,3}){0,3})*[yz]", "~x~", 0),
    (r"^(?:x+(*:m))+$", "~x~!", 0),
];

fn steps(pattern: &str, text: &str, matches: usize) -> u64 {
    let mut fixture = Fixture::new(pattern, text, remembering());
    assert_eq!(fixture.count(), Ok(matches), "{pattern}");
    fixture.budget.spent()
}

#[test]
fn catastrophic_patterns_take_linear_steps() {
    for &(pattern, shape, matches) in CATASTROPHES {
        let [few, many] =
            [1_000, 10_000].map(|times| steps(pattern, &expand(shape, times), matches));
        assert!(many < 12 * few, "{pattern}: {few} steps, then {many}");
    }
}

#[test]
fn the_memo_lasts_from_match_to_match() {
    let [few, many] = [1_000, 10_000].map(|n| steps("(?:x|y)*z|x", &"x".repeat(n), n));
    assert!(many < 12 * few, "{few} steps, then {many}");
}

#[test]
fn a_run_gives_nothing_back_to_itself() {
    let text = expand("<~x~<>", 100_000);
    assert!(steps(r"<([^<>]+|(?R))*>", &text, 1) < 50_000);
    let plain = Recipe { tuning: Tuning::default().without(Optimisation::Possessify), ..fast() };
    let limits = Limits::default().steps(100_000).steps_per_byte(0);
    let mut fixture = Fixture::new(r"<([^<>]+|(?R))*>", &text, plain).limited(limits);
    assert_eq!(fixture.count(), Err(Stop::Limit(Limit::Steps)));
    // Here what it gives back goes to the end of the pattern, and there to another branch.
    steps(r"<([^<>]+|(?R))*x>", "<xxx>", 1);
    steps(r"<([^<>]+|x<)*>", "<xxx<>", 1);
}

#[test]
fn a_level_of_recursion_takes_under_256_bytes() {
    let text = expand("~<xx~~yy>~", 20_000);
    let limits = Limits::default().memory(20_000 * 256).memory_per_byte(0);
    let mut fixture = Fixture::new("^(<x*(?1)?y*>)$", &text, fast()).limited(limits);
    assert_eq!(fixture.count(), Ok(1));
}

#[test]
fn a_run_takes_one_frame() {
    let text = "x".repeat(100_000);
    let limits = Limits::default().depth(4).memory(0).memory_per_byte(0);
    assert_eq!(Fixture::new("^x+x", &text, fast()).limited(limits).count(), Ok(1));
}

#[test]
fn each_limit_is_an_error_of_its_own_and_memory_is_given_back() {
    let text = "xy".repeat(5_000);
    let usual = Limits::default().memory_per_byte(0).steps_per_byte(0);
    for (limits, limit) in [
        (usual.steps(1_000), Limit::Steps),
        (usual.memory(10_000), Limit::Memory),
        (usual.depth(100), Limit::Depth),
    ] {
        let mut fixture = Fixture::new("^(.)*.$", &text, fast()).limited(limits);
        assert_eq!(fixture.search(), Err(Stop::Limit(limit)));
        assert_eq!(fixture.budget.memory_left(), limits.memory);
        fixture = fixture.limited(usual);
        fixture.cache.forget();
        assert_eq!(fixture.count(), Ok(1));
    }
}

#[test]
fn a_reference_pays_for_the_bytes_that_it_compares() {
    let text = "x".repeat(20_011);
    let limits = Limits::default().steps(500_000).steps_per_byte(0);
    let mut fixture = Fixture::new(r"^(x+)\1y", &text, fast()).limited(limits);
    assert_eq!(fixture.search(), Err(Stop::Limit(Limit::Steps)));
}

#[test]
fn counted_repeats_are_not_unrolled() {
    let mut fixture = Fixture::new("(?:(?:(?:xy){9999}){9999}){9999}", "", fast());
    assert_eq!(fixture.count(), Ok(0));
    assert!(fixture.code.unwrap().memory_usage() < 3_000);
}

#[test]
fn a_memo_that_has_no_room_only_loses_time() {
    let text = format!("{}y{}", "x".repeat(150), "x".repeat(7));
    let limits = Limits::default().memory(4_000).memory_per_byte(0);
    let mut fixture = Fixture::new(r"(x*)(x|x){2}(x*)y\1\3$", &text, remembering()).limited(limits);
    assert_eq!(fixture.search(), Ok(Outcome::Match { began: 141, mark: None }));
}

#[test]
fn a_batch_that_runs_out_of_steps_hands_over_its_matches_first() {
    let text = expand("aa aa ~x~", 1_009);
    let limits = Limits::default().steps(1_000).steps_per_byte(0);
    let mut fixture = Fixture::new(r"(a)\1|(xx+)\2+!", &text, fast()).limited(limits);
    let mut batch = Batch::default();
    batch.begin(2);
    let outcome = fixture.search_for(&mut Goal::Batch(&mut batch), None);
    assert_eq!(outcome, Ok(Outcome::Paused(6)));
    assert_eq!(batch.take(), Some(&[0, 2][..]));
    assert_eq!(batch.take(), Some(&[3, 5][..]));
    fixture.query.start = 6;
    assert_eq!(fixture.search(), Err(Stop::Limit(Limit::Steps)));
}
