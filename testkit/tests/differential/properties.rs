//! Seeded random cases. A failure is shrunk, and printed as a request for `pawl batch`.

use pawl_testkit::cost::stays_within_bounds;
use pawl_testkit::differential::{Check, agrees_with_pcre2, engines_agree};
use pawl_testkit::generate::{Case, Focus};
use pawl_testkit::streams::cuts_change_nothing;
use pawl_testkit::variant::Variant;

use crate::for_random_cases;

fn across_engines(case: &Case) -> Check {
    engines_agree(&case.pattern(), &case.searches, &Variant::all())
}

fn with_pcre2(case: &Case) -> Check {
    agrees_with_pcre2(&case.pattern(), &case.searches)
}

#[test]
fn engines_agree_on_regular_patterns() {
    for_random_cases(Focus::Regular, 80, across_engines);
}

#[test]
fn engines_agree_on_irregular_patterns() {
    for_random_cases(Focus::Irregular, 50, across_engines);
}

#[test]
fn engines_agree_on_partial_matches() {
    for_random_cases(Focus::Partial, 20, across_engines);
}

#[test]
fn regular_patterns_agree_with_pcre2() {
    for_random_cases(Focus::Regular, 600, with_pcre2);
}

#[test]
fn irregular_patterns_agree_with_pcre2() {
    for_random_cases(Focus::Irregular, 600, with_pcre2);
}

#[test]
fn partial_matches_agree_with_pcre2() {
    for_random_cases(Focus::Partial, 300, with_pcre2);
}

#[test]
fn templates_agree_with_pcre2() {
    for_random_cases(Focus::Replace, 300, with_pcre2);
}

#[test]
fn searches_stay_within_their_bounds() {
    for_random_cases(Focus::Regular, 10, |case| {
        stays_within_bounds(&case.pattern(), &case.searches[0])
    });
}

#[test]
fn streams_agree_with_whole_searches() {
    for_random_cases(Focus::Regular, 60, |case| {
        cuts_change_nothing(&case.pattern(), &case.searches)
    });
}

#[test]
fn all_ends_agree_with_pcre2() {
    for_random_cases(Focus::Ends, 300, with_pcre2);
}
