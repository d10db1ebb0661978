//! Reading ahead changes no answer and wastes little, whatever the caller asks for next.

use pawl::bytes::{Regex, RegexBuilder, Substitution};
use pawl::{CalloutAction, Error, Limit, Limits, Outcome, Partial};

use super::compile;

#[test]
fn a_partial_match_is_found_after_the_last_whole_one() {
    for pattern in [r"k=\d", r"(k)=(?:\d|\1)"] {
        let regex = Regex::new(pattern).unwrap();
        let mut search = regex.search(&b"k=1 k=2 k="[..]);
        for start in [0, 4] {
            assert_eq!(search.find().unwrap().unwrap().start(), start);
        }
        let outcome = search.partial(&mut regex.capture_locations(), Partial::Hard);
        assert_eq!(outcome, Ok(Outcome::Partial(8..10)), "{pattern}");
    }
}

#[test]
fn callouts_see_the_attempts_after_the_last_match() {
    let regex = Regex::new(r"k(?C1)\d").unwrap();
    let mut search = regex.search(&b"k1 k2 k- k-"[..]);
    for start in [0, 3] {
        assert_eq!(search.find().unwrap().unwrap().start(), start);
    }
    let mut calls = 0;
    let outcome = search.with_callout(&mut regex.capture_locations(), None, |_| {
        calls += 1;
        CalloutAction::Continue
    });
    assert_eq!((outcome, calls), (Ok(Outcome::NoMatch), 2));
}

#[test]
fn a_substitution_does_not_read_ahead_again_for_each_match() {
    let subject = "kk ".repeat(2_000);
    for (pattern, unit) in [(r"\w+", "- "), (r"(\w)\1", "- "), (r"\w*", "-- "), (r"\b", "-kk- ")] {
        let regex = compile(pattern, Limits::untrusted());
        let mut search = regex.search(subject.as_bytes());
        let replaced = search.substitute(Substitution::new(&b"-"[..]).all(true)).unwrap();
        assert!(replaced.starts_with(unit.repeat(2_000).as_bytes()), "{pattern}");
        assert!(search.steps() < 50 * subject.len() as u64, "{pattern}: {}", search.steps());
    }
}

#[test]
fn mixed_calls_do_not_read_ahead_again_for_each_match() {
    let (regex, subject) = (Regex::new(r"\w+").unwrap(), "kk ".repeat(2_000));
    let (mut search, mut ends) = (regex.search(subject.as_bytes()), Vec::new());
    for began in (3..subject.len()).step_by(6) {
        assert_eq!(search.find().unwrap().unwrap().start(), began - 3);
        assert_eq!(search.all_ends(&mut ends, None), Ok(Outcome::Match { began }));
    }
    assert!(search.steps() < 50 * subject.len() as u64, "{}", search.steps());
}

#[test]
fn an_error_in_finding_the_first_line_ends_the_call() {
    let limits = Limits::untrusted().steps(5_000).steps_per_byte(0);
    let regex = RegexBuilder::new(r"k\n").first_line(true).limits(limits).build().unwrap();
    let subject = "k\n".to_owned() + &"-".repeat(10_000);
    let mut search = regex.search(subject.as_bytes());
    assert_eq!(search.find().unwrap().unwrap().range(), 0..2);
    assert_eq!(search.find(), Err(Error::Limit(Limit::Steps)));
    assert_eq!(search.find(), Ok(None));
}
