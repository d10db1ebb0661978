//! Finding, splitting, and everything that an `Input` can ask for.

use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use pawl::{
    CalloutAction, Error, Input, Limit, Limits, Outcome, Partial, RegexBuilder, Substitution, bytes,
};

use crate::regex;

fn spans(pattern: &str, input: Input<'_>) -> Vec<Range<usize>> {
    regex(pattern).search(input).find_iter().map(|found| found.unwrap().range()).collect()
}

fn pieces<'h>(split: impl Iterator<Item = Result<&'h str, Error>>) -> Vec<&'h str> {
    split.map(Result::unwrap).collect()
}

#[test]
fn a_subject_can_be_anything_that_holds_the_text() {
    let (text, bytes) = (String::from("a1"), bytes::regex!(r"\d"));
    let starts = [
        pawl::regex!(r"\d").search(&text).find().map(|found| found.map(|found| found.start())),
        bytes.search(b"a1").find().map(|found| found.map(|found| found.start())),
        bytes.search(&text).find().map(|found| found.map(|found| found.start())),
    ];
    assert_eq!(starts, [Ok(Some(1)), Ok(Some(1)), Ok(Some(1))]);
}

#[test]
fn after_an_empty_match_the_next_may_start_at_the_same_place() {
    assert_eq!(spans("|é", Input::new("é")), [0..0, 0..2, 2..2]);
    assert_eq!(spans("a*", Input::new("ab")), [0..1, 1..1, 2..2]);
}

#[test]
fn a_start_offset_keeps_the_text_before_it() {
    let re = regex(r"(?<=a)b|\bc");
    assert_eq!(re.find_at("ab", 1).unwrap().unwrap().range(), 1..2);
    assert_eq!(re.is_match_at("ac", 1), Ok(false));
    assert_eq!(re.shortest_match_at("abab", 2), Ok(Some(4)));
    assert_eq!(re.is_match_at("ab", 3), Err(Error::StartOutOfRange));
    assert_eq!(re.find_at("é", 1), Err(Error::StartInsideCharacter));
}

#[test]
fn match_options_hold_for_every_match() {
    let text = Input::new("aa-a");
    assert_eq!(spans("a", text.anchored(true)), [0..1, 1..2]);
    assert_eq!(spans("a", text.offset_limit(2)), [0..1, 1..2]);
    assert_eq!(spans("a*", text.end_anchored(true)), [3..4, 4..4]);
    assert_eq!(spans("a*", text.not_empty(true)), [0..2, 3..4]);
    assert_eq!(spans("-*", text.start(3).not_empty_at_start(true)).first(), Some(&(4..4)));
    assert_eq!(spans("^a|a$", text), [0..1, 3..4]);
    assert!(spans("^a|a$", text.not_bol(true).not_eol(true)).is_empty());
}

#[test]
fn kinds_of_search_can_alternate_in_one_call() {
    // Enough matches for the DFA to find some ahead of the caller.
    let text = "ab1 ab22 ".repeat(100);
    for pattern in [r"(\w)\w*", r"ab(\d+)"] {
        let (re, expected) = (regex(pattern), spans(pattern, Input::new(&text)));
        for period in [2, 7, 199, 200] {
            let mut search = re.search(Input::new(&text));
            let next = |n: usize| match n % period {
                0 => search.captures().unwrap().map(|groups| groups.get_match().range()),
                _ => search.find().unwrap().map(|found| found.range()),
            };
            assert_eq!((1..).map_while(next).collect::<Vec<_>>(), expected);
        }
    }
}

#[test]
fn splitting_keeps_the_pieces_at_both_ends() {
    let comma = regex(",");
    assert_eq!(pieces(comma.split(",a,,b,")), ["", "a", "", "b", ""]);
    assert_eq!(pieces(comma.split("")), [""]);
    assert_eq!(pieces(regex("").split("aé")), ["", "a", "é", ""]);
    assert_eq!(pieces(comma.search(Input::new("a,b,c").start(2)).split()), ["a,b", "c"]);
    let bounded: Vec<_> = (0..5).map(|n| pieces(comma.splitn("a,b,c", n)).join("|")).collect();
    assert_eq!(bounded, ["", "a,b,c", "a|b,c", "a|b|c", "a|b|c"]);
}

#[test]
fn every_kind_of_search_reports_a_limit() {
    let (re, text) = (regex(r"(\w)\1"), "ab".repeat(50_000));
    let (tight, cancelled) =
        (Limits::untrusted().steps(10).steps_per_byte(0), AtomicBool::new(true));
    for (input, limit) in [
        (Input::new(&text).limits(&tight), Limit::Steps),
        (Input::new(&text).deadline(Instant::now()), Limit::Deadline),
        (Input::new(&text).cancel(&cancelled), Limit::Cancelled),
    ] {
        let mut groups = re.capture_locations();
        let errors = [
            re.is_match_with(input).err(),
            re.search(input).find().err(),
            re.search(input).captures().err(),
            re.search(input).partial(&mut groups, Partial::Soft).err(),
            re.search(input).replace_all("").err(),
            re.search(input).substitute(Substitution::new("")).err(),
            re.search(input).captures_iter().next().unwrap().err(),
        ];
        assert_eq!(errors, [(); 7].map(|()| Some(Error::Limit(limit))));
        assert_eq!(re.search(input).find_iter().collect::<Vec<_>>(), [Err(limit.into())]);
        assert_eq!(re.search(input).split().collect::<Vec<_>>(), [Err(limit.into())]);
    }
    assert_eq!(re.is_match(&text), Ok(false));
}

#[test]
fn steps_can_be_read_after_no_match_and_after_an_error() {
    let (re, text) = (regex(r"(\w)b?\1\1"), "ab".repeat(5_000));
    let mut search = re.search(Input::new(&text));
    assert_eq!(search.find(), Ok(None));
    assert!(search.steps() >= 10_000);

    let tight = Limits::untrusted().steps(100).steps_per_byte(0);
    let mut search = re.search(Input::new(&text).limits(&tight));
    assert_eq!(search.find(), Err(Limit::Steps.into()));
    assert!(search.steps() > 100);
}

#[test]
fn invalid_utf8_is_an_error_unless_the_caller_vouches_for_it() {
    let re = bytes::RegexBuilder::new("a.").utf(true).build().unwrap();
    let input = bytes::Input::new(b"ab\xFF");
    assert_eq!(re.is_match_with(input), Err(Error::InvalidUtf8 { offset: 2 }));
    assert_eq!(re.is_match_with(input.assume_valid_utf8(true)), Ok(true));
}

#[test]
fn a_span_inside_a_character_is_an_error_for_strings() {
    assert_eq!(regex(r"\C").find("é"), Err(Error::SplitCharacter));
    assert_eq!(regex(r"\C").replace("é", "x"), Err(Error::SplitCharacter));
    assert_eq!(regex(r"\C").split("é").collect::<Vec<_>>(), [Err(Error::SplitCharacter)]);
    assert_eq!(regex(r"(\C)\C").captures("é").err(), Some(Error::SplitCharacter));
    assert_eq!(regex(r"(\C)\C").find("é").unwrap().unwrap().as_str(), "é");
}

#[test]
fn a_start_above_the_end_is_an_empty_match() {
    let re = RegexBuilder::new(r"(?=ab\K)").allow_lookaround_bsk(true).build().unwrap();
    let found = re.find("ab").unwrap().unwrap();
    assert_eq!((found.start(), found.end(), found.range(), found.as_str()), (2, 0, 0..0, ""));
    assert_eq!(&re.captures("ab").unwrap().unwrap()[0], "");
    assert_eq!(re.replace_all("ab", "$0"), Err(Error::MatchOutOfOrder));
    assert_eq!(re.split("ab").collect::<Vec<_>>(), [Err(Error::MatchOutOfOrder)]);
}

#[test]
fn a_hard_partial_match_outranks_a_whole_one() {
    let re = regex("dog(sbody)?");
    let mut groups = re.capture_locations();
    let mut partial = |kind| re.search("a dogsb").partial(&mut groups, kind);
    assert_eq!(partial(Partial::Hard), Ok(Outcome::Partial(2..7)));
    assert_eq!(partial(Partial::Soft), Ok(Outcome::Match { began: 2 }));
    assert_eq!(groups.get(0), Some((2, 5)));
}

#[test]
fn a_callout_can_veto_or_abort() {
    let re = regex(r"\b(\d+)\b(?C7)");
    let mut groups = re.capture_locations();
    let outcome = re.search("300 25").with_callout(&mut groups, None, |callout| {
        let digits = str::from_utf8(&callout.subject()[callout.group(1).unwrap()]).unwrap();
        if digits.parse::<u8>().is_ok() { CalloutAction::Continue } else { CalloutAction::Fail }
    });
    assert_eq!((outcome, groups.get(1)), (Ok(Outcome::Match { began: 4 }), Some((4, 6))));

    let abort = |callout: &pawl::Callout<'_>| CalloutAction::Abort(callout.number().into());
    assert_eq!(re.search("1").with_callout(&mut groups, None, abort), Err(Error::Aborted(7)));
}

#[test]
fn escaped_text_matches_itself_in_every_mode() {
    let text: String = ('\0'..'\u{100}').chain('\u{2000}'..'\u{2030}').collect();
    let escaped = pawl::escape(&text);
    for pattern in
        [format!("^{escaped}$"), format!("(?x)^{escaped}$"), format!("(?xx)^[{escaped}]+$")]
    {
        assert_eq!(regex(&pattern).is_match(&text), Ok(true));
    }
    for text in [":alpha:", "=a=", ".a."] {
        assert_eq!(regex(&format!("^[{}]+$", pawl::escape(text))).is_match(text), Ok(true));
    }
}

/// PCRE2 makes no attempt here, since too little text is left.
#[test]
fn callouts_see_attempts_that_cannot_be_finished() {
    let regex = regex("a(?C1)bc");
    let (mut locations, mut calls) = (regex.capture_locations(), 0);
    let outcome = regex.search("ab").with_callout(&mut locations, None, |_| {
        calls += 1;
        pawl::CalloutAction::Continue
    });
    assert_eq!((outcome, calls), (Ok(pawl::Outcome::NoMatch), 1));
}

#[test]
fn a_first_search_finds_the_empty_match_of_a_branch_that_it_cannot_see_into() {
    for pattern in
        [r"^(a*)(?:\1|-)$", "(a)?(?:(?(1)x)|b)", "(?:(?1)|b)()", "^(?:(((((((((a?)))))))))|b)$"]
    {
        assert_eq!(regex(pattern).is_match(""), Ok(true), "{pattern}");
    }
}
