//! Pawl's engines against each other, the reference semantics and PCRE2. See `docs/testing.md`.

mod dialects;
mod exhaustive;
mod kit;
mod lists;
mod properties;
mod rewrites;
mod tables;
mod testinput;

use pawl_testkit::conformance::Tally;
use pawl_testkit::differential::Check;
use pawl_testkit::generate::{Case, Focus};
use quickcheck::{Gen, QuickCheck, TestResult, Testable};

/// The number in the environment variable `name`, or else `usual`.
fn setting(name: &str, usual: usize) -> usize {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{name} is not a number"));
    std::env::var(name).map_or(usual, parse)
}

/// A comparison that skips much says little.
fn assert_few_skipped(tally: &Tally) {
    println!("{tally}");
    assert!(tally.percent_skipped() <= 2.0);
    assert!(tally.percent_undecided() <= 5.0);
}

/// A check that draws what it needs from a source of random values.
struct Property<F>(F);

impl<F: Fn(&mut Gen) -> Result<(), String> + 'static> Testable for Property<F> {
    fn result(&self, source: &mut Gen) -> TestResult {
        (self.0)(source).map_or_else(TestResult::error, |()| TestResult::passed())
    }
}

/// Runs `property` `usual` times, multiplied by `PAWL_SCALE`.
fn for_random(usual: usize, property: impl Fn(&mut Gen) -> Result<(), String> + 'static) {
    let source = Gen::from_size_and_seed(0, setting("PAWL_SEED", 1) as u64);
    let runs = (usual * setting("PAWL_SCALE", 1)) as u64;
    QuickCheck::new().rng(source).tests(runs).max_tests(runs).quickcheck(Property(property));
}

/// Runs `check` on random cases, and shrinks the first that fails.
fn for_random_cases(focus: Focus, usual: usize, check: impl Fn(&Case) -> Check + 'static) {
    for_random(usual, move |source| Case::random(source, focus).check(&check));
}
