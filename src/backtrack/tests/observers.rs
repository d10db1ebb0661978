//! Callouts, and the search for all ends.

use super::*;
use crate::backtrack::{Callout, CalloutAction};

/// What `view` makes of each callout of a search.
fn trace<T>(pattern: &str, text: &str, view: impl Fn(&Callout<'_>) -> T) -> Vec<T> {
    let mut seen = Vec::new();
    let outcome = Fixture::new(pattern, text, fast()).search_with(Some(&mut |callout| {
        seen.push(view(callout));
        CalloutAction::Continue
    }));
    assert!(outcome.is_ok(), "{pattern}");
    seen
}

#[test]
fn a_callout_sees_every_path() {
    let view = |c: &Callout<'_>| (c.start(), c.position(), c.is_first_of_attempt());
    let paths = [(1, 3, true), (1, 2, false), (2, 3, true)];
    assert_eq!(trace("(*NO_AUTO_POSSESS)a+(?C)[bc]", "-aa-", view), paths);
    assert_eq!(trace("a+(?C)[bc]", "-aa-", view), [paths[0], paths[2]]);
}

#[test]
fn a_callout_sees_the_captures_so_far() {
    let view = |c: &Callout<'_>| (c.last_group(), c.highest_group(), c.group(1), c.group(0));
    let seen = trace("((a)(?C1)b)(?1)(?C2)", "abab", view);
    let (inside, after) = (Some(2), Some(1));
    assert_eq!(
        seen,
        [
            (inside, Some(2), None, None),
            (inside, Some(2), Some(0..2), None),
            (after, Some(2), Some(0..2), None)
        ]
    );
}

#[test]
fn a_callout_can_fail_or_abort() {
    let mut fixture = Fixture::new(r"\d+(?C)\d", "12345", fast());
    let mut short = |callout: &Callout<'_>| match callout.position() {
        ..3 => CalloutAction::Continue,
        _ => CalloutAction::Fail,
    };
    assert_eq!(fixture.search_with(Some(&mut short)), Ok(Outcome::Match { began: 0, mark: None }));
    assert_eq!(fixture.slots, [0, 3]);
    assert_eq!(fixture.search_with(Some(&mut |_| CalloutAction::Abort(7))), Err(Stop::Aborted(7)));
}

#[test]
fn all_ends_come_longest_first() {
    for (pattern, text, began, expected) in [
        ("<.*>", "-<a> <b>", 1, &[8, 4][..]),
        ("cat(er(pillar)?)?", "caterpillars", 0, &[11, 5, 3]),
        ("(?:a|aa)+?", "aaa", 0, &[3, 2, 1]),
        (r"a\d+", "a123", 0, &[4]),
        (r"(*NO_AUTO_POSSESS)a\d+", "a123", 0, &[4, 3, 2]),
    ] {
        for recipe in tiers() {
            let mut ends = vec![99];
            let outcome =
                Fixture::new(pattern, text, recipe).search_for(&mut Goal::AllEnds(&mut ends), None);
            assert_eq!((outcome, &*ends), (Ok(Outcome::Match { began, mark: None }), expected));
        }
    }
}
