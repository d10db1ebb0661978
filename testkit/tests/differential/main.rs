//! Pawl's engines against each other, the reference semantics and PCRE2. See `docs/testing.md`.

mod exhaustive;
mod properties;
mod rewrites;
mod tables;
mod testinput;

use pawl_testkit::differential::Check;
use pawl_testkit::generate::{Case, Focus};
use quickcheck::{Gen, QuickCheck, TestResult, Testable};

/// The number in the environment variable `name`, or else `usual`.
fn setting(name: &str, usual: usize) -> usize {
    let parse = |text: String| text.parse().unwrap_or_else(|_| panic!("{name} is not a number"));
    std::env::var(name).map_or(usual, parse)
}

/// A check on random cases, whose first failure is shrunk.
struct Property<F>(Focus, F);

impl<F: Fn(&Case) -> Check + 'static> Testable for Property<F> {
    fn result(&self, source: &mut Gen) -> TestResult {
        let Property(focus, check) = self;
        Case::random(source, *focus)
            .check(check)
            .map_or_else(TestResult::error, |()| TestResult::passed())
    }
}

/// Runs `check` on `usual` cases, or on as many as `PAWL_CASES` says.
fn for_random_cases(focus: Focus, usual: usize, check: impl Fn(&Case) -> Check + 'static) {
    let source = Gen::from_size_and_seed(0, setting("PAWL_SEED", 1) as u64);
    let cases = setting("PAWL_CASES", usual) as u64;
    QuickCheck::new().rng(source).tests(cases).max_tests(cases).quickcheck(Property(focus, check));
}
