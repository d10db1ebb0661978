//! A literal set finds what the backtracker finds with an alternation of its strings.

use std::time::Instant;

use pawl::bytes::{Boundary, Input, LiteralSet, LiteralSetBuilder, Regex, RegexBuilder};
use pawl::{Engine, Error, Limit, Limits};
use quickcheck::{Arbitrary, Gen};

use super::{random_text, seeded};

/// Letters whose cases differ in length, and runs that take a string past its first chunks.
const PARTS: &[&str] = &[
    "a", "A", "k", "K", "\u{212A}", "ſ", "s", "é", "É", "σ", "ς", "𐐀", "𐐨", "字", " ", "\n", "@",
    "`", "\0", "abcdefg", "ABCDEFGH",
];
const BOUNDARIES: [(Boundary, &str, &str); 4] = [
    (Boundary::None, "", ""),
    (Boundary::Word, r"(?<!\w)", r"(?!\w)"),
    (Boundary::Line, "(?m)^", "$"),
    (Boundary::Subject, r"\A", r"\z"),
];

fn random_strings(random: &mut Gen) -> Vec<String> {
    let prefix = *random.choose(&["", "", "a", "abcdefghijklmnopq"]).unwrap();
    let most = 1 + usize::arbitrary(random) % 5;
    let string = |_| {
        format!("{prefix}{}{}", random.choose(PARTS).unwrap(), random_text(random, PARTS, most))
    };
    (0..2 * most).map(string).collect()
}

/// Some of `strings` in any case, among other parts and invalid UTF-8.
fn random_subject(random: &mut Gen, strings: &[String]) -> Vec<u8> {
    let count = usize::arbitrary(random) % 8;
    let piece = |_| match u8::arbitrary(random) % 8 {
        0..3 => random.choose(strings).unwrap().clone().into_bytes(),
        3 => random.choose(strings).unwrap().to_uppercase().into_bytes(),
        4 => vec![*random.choose(&[0xFF, 0xE9, 0xC3]).unwrap()],
        _ => random_text(random, PARTS, 2).into_bytes(),
    };
    (0..count).flat_map(piece).collect()
}

#[test]
fn a_set_agrees_with_the_alternation_of_its_strings() {
    let (mut random, mut found) = (seeded(), 0);
    for round in 0..640 {
        let [unicode, caseless, longest] = [1, 2, 4].map(|bit| round & bit != 0);
        let (boundary, before, after) = BOUNDARIES[round / 8 % 4];
        let strings = random_strings(&mut random);
        let mut builder = LiteralSetBuilder::new(&strings);
        builder.unicode(unicode).case_insensitive(caseless).longest(longest).boundary(boundary);
        let set = builder.build().unwrap();
        let compile = |string: &String| {
            let mut builder = RegexBuilder::new(&format!(r"{before}\Q{string}\E{after}"));
            builder.unicode(unicode).match_invalid_utf(unicode).case_insensitive(caseless);
            builder.engine(Engine::Backtrack).build().unwrap()
        };
        let regexes: Vec<Regex> = strings.iter().map(compile).collect();
        for _ in 0..6 {
            let subject = random_subject(&mut random, &strings);
            let firsts = regexes.iter().map(|regex| Some(regex.find(&subject).unwrap()?.range()));
            let firsts: Vec<_> = firsts.enumerate().filter_map(|(i, it)| Some((i, it?))).collect();
            let best =
                firsts.iter().min_by_key(|(_, span)| (span.start, longest.then_some(!span.end)));
            let case = format!("{round} {strings:?} {:?}", subject.escape_ascii().to_string());
            assert_eq!(set.find(&subject).unwrap().as_ref(), best, "{case}");
            let indexes: Vec<usize> = firsts.iter().map(|first| first.0).collect();
            assert_eq!(set.matches(&subject).unwrap(), indexes, "{case}");
            found += usize::from(best.is_some());
        }
    }
    assert!(found > 1200, "only {found} subjects matched");
}

#[test]
fn a_match_is_found_at_every_offset_of_a_long_subject() {
    for length in [3, 9, 12, 20] {
        let needle = &"the quick brown fox jumps"[..length];
        let mut builder = LiteralSetBuilder::new(["something else entirely", needle]);
        let plain = builder.build().unwrap();
        let caseless = builder.unicode(true).case_insensitive(true).build().unwrap();
        let longer = needle.replace('k', "\u{212A}");
        for offset in (0..20).chain(90..140).chain(4080..4120) {
            for (set, text) in [(&plain, needle), (&caseless, needle), (&caseless, &longer)] {
                let subject = "-".repeat(offset) + text;
                assert_eq!(set.find(&subject), Ok(Some((1, offset..subject.len()))));
            }
        }
    }
}

#[test]
fn the_options_of_an_input_hold() {
    let set = LiteralSet::new(["", "ab", "abc"]).unwrap();
    let find = |input: Input<'_>| set.find(input).map(|found| found.map(|(_, span)| span));
    let input = Input::new(&b"ab abc"[..]);
    assert_eq!(find(input.start(1)), Ok(Some(3..5)));
    assert_eq!(find(input.start(1).anchored(true)), Ok(None));
    assert_eq!(find(input.start(1).offset_limit(2)), Ok(None));
    assert_eq!(find(input.end_anchored(true)), Ok(Some(3..6)));
    assert_eq!(find(input.start(7)), Err(Error::StartOutOfRange));
}

#[test]
fn a_string_that_is_not_utf8_is_named() {
    let built = LiteralSetBuilder::new([&b"ok"[..], b"caf\xE9"]).unicode(true).build();
    let Err(Error::Rule(rule)) = built else { panic!("{built:?}") };
    assert_eq!((rule.index(), rule.error()), (1, &Error::InvalidUtf8 { offset: 3 }));
}

#[test]
fn building_and_searching_heed_the_limits() {
    let builder = LiteralSetBuilder::new((0..5000).map(|number| format!("id-{number:09}")));
    let error = |limits| builder.clone().limits(limits).build().err();
    assert_eq!(error(Limits::default().compiled_size(50_000)), Some(Limit::CompiledSize.into()));
    assert_eq!(error(Limits::default().compile_work(50_000)), Some(Limit::CompileWork.into()));
    assert_eq!(
        builder.clone().deadline(Instant::now()).build().err(),
        Some(Limit::Deadline.into())
    );

    let (set, subject) = (builder.build().unwrap(), "id-00000000-".repeat(1000));
    let input = Input::from(&subject);
    let steps = |steps| Limits::untrusted().steps(steps).steps_per_byte(0);
    assert_eq!(set.is_match(input.limits(&steps(1000))), Err(Limit::Steps.into()));
    assert_eq!(set.is_match(input.limits(&steps(50_000))), Ok(false));
    assert_eq!(set.is_match(input.deadline(Instant::now())), Err(Limit::Deadline.into()));
}

#[test]
fn the_memory_usage_is_what_the_allocator_holds() {
    let builder =
        LiteralSetBuilder::new((0..20_000).map(|number| format!("{0}-{0:019}", number / 2)));
    let mut set = None;
    let held = allocation_counter::measure(|| set = builder.build().ok()).bytes_current as usize;
    let reported = set.unwrap().memory_usage();
    assert!(reported.abs_diff(held) < held / 20, "{reported} of {held}");
}
