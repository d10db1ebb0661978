//! Whatever reads the subject pays for it first.

use std::sync::atomic::AtomicBool;

use pawl::bytes::{Input, Regex, RegexBuilder, RegexSetBuilder};
use pawl::{Error, Limit, Limits, Trace};

use super::{compile, count_and_trace, search_steps};

fn tolerant(pattern: &str, limits: Limits) -> Regex {
    RegexBuilder::new(pattern).match_invalid_utf(true).limits(limits).build().unwrap()
}

fn metered(steps: u64) -> Limits {
    Limits::untrusted().steps(steps).steps_per_byte(0)
}

#[test]
fn skipping_invalid_text_is_paid_for() {
    for unit in [&b"\xFF"[..], b"\x80", b"\xC3", b"\xE0\x80", b"-\xFF"] {
        let text = unit.repeat(200_000);
        let (count, trace) = count_and_trace(&tolerant(r"\w", metered(1_000)), &text);
        assert_eq!(count, Err(Error::Limit(Limit::Steps)), "{unit:?}");
        assert!(search_steps(&trace) < 8_000, "{unit:?}: {trace:?}");
        assert_eq!(tolerant(r"\w", Limits::default()).is_match(&text), Ok(false));
    }
}

#[test]
fn the_rules_of_a_set_share_the_cost_of_skipping() {
    let rules = (0..100).map(|n| format!(r"\W{{{n}}}\W|\w"));
    let mut builder = RegexSetBuilder::new(rules);
    let set = builder.match_invalid_utf(true).limits(metered(100_000)).build().unwrap();
    let (text, trace) = (vec![0xFF; 100_000], Trace::new());
    assert!(set.is_match_with(Input::new(&text[..]).trace(&trace)).is_err());
    assert!(search_steps(&trace) < 300_000, "{trace:?}");
}

#[test]
fn checking_utf8_can_be_cancelled_but_is_no_step_of_the_match() {
    let (text, flag) = ("é".repeat(100_000), AtomicBool::new(true));
    let regex = compile("(*UTF)(*LIMIT_MATCH=100)^(é)\\1", Limits::default());
    assert_eq!(regex.is_match(text.as_bytes()), Ok(true));
    let too_short = compile("(*UTF)(?:a{1000}){1000}", Limits::default());
    let cancelled = too_short.is_match_with(Input::new(text.as_bytes()).cancel(&flag));
    assert_eq!(cancelled, Err(Error::Limit(Limit::Cancelled)));
}

#[test]
fn long_walks_stop_near_the_limit() {
    for (pattern, unit) in [
        (r"\w+\s*$", "w"),
        (r"(*sr:\d+)$", "7"),
        (r"(?i)^(.{1000})\1{900}", "k"),
        (r"(?i)^(k{500}(?:k{1000}){400})\1", "k"),
    ] {
        let (count, trace) =
            count_and_trace(&compile(pattern, metered(1_000)), unit.repeat(1 << 20));
        assert_eq!(count, Err(Error::Limit(Limit::Steps)), "{pattern}");
        assert!(search_steps(&trace) < 8_000, "{pattern}: {trace:?}");
    }
    let declared = compile(r"(*LIMIT_MATCH=1000)^(*sr:\d+)$", Limits::default());
    assert!(search_steps(&count_and_trace(&declared, "7".repeat(10_000)).1) < 4_000);
}

#[test]
fn a_first_search_checks_only_the_text_that_it_reads() {
    let text = ["é12 ".as_bytes(), "é".repeat(500_000).as_bytes(), b"\xFF"].concat();
    for pattern in [r"\d+", r"(\d)[^ ]* ", r"(?<=é)\d(?!.?.?x)"] {
        let regex = tolerant(pattern, Limits::default());
        regex.prepare().unwrap();
        let mut search = regex.search(&text[..]);
        assert_eq!(search.captures().unwrap().unwrap().get(0).unwrap().start(), 2);
        assert!(search.steps() < 1_000, "{pattern}: {} steps", search.steps());
    }
}

/// Each pattern matches one way if it can see past the invalid byte, or past the text that has been
/// checked, and another if it cannot.
#[test]
fn a_match_does_not_depend_on_how_much_has_been_checked() {
    for pattern in [r"a(?=[^x]*x)b?|a", r"(?s)a(?!.*+\z)|ab", r"a(?=.*?x)b|a", r"a[^x]*x|a", "a-*"]
    {
        let regex = tolerant(&format!("(?:b|{pattern})"), Limits::default());
        for distance in (8..15).flat_map(|power| [(2 << power) - 2, 3 << power]) {
            for middle in [&b"\xA0x"[..], b"x", b""] {
                let text = [b"a", &vec![b'-'; distance][..], middle].concat();
                let from_second_match =
                    regex.find_iter(&[b"b", &text[..]].concat()).nth(1).map(|it| it.unwrap().len());
                assert_eq!(
                    regex.find(&text).unwrap().map(|it| it.len()),
                    from_second_match,
                    "{pattern}"
                );
            }
        }
    }
}
