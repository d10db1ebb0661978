//! Where sets and streams match, and what they replace.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use pawl::{
    Captures, Dialect, Error, Input, Limit, Limits, NoExpand, PerRule, Regex, RegexBuilder,
    RegexSet, RegexSetBuilder, SetFindIter, StreamMatch, bytes,
};

fn texts<'h>(found: SetFindIter<'_, 'h>) -> Vec<(usize, &'h str)> {
    found.map(|hit| hit.map(|(rule, found)| (rule, found.as_str())).unwrap()).collect()
}

/// What a stream has put out, and how it ended.
fn redact(regex: &Regex, window: usize, text: &str, size: usize) -> (String, Result<(), Error>) {
    let (mut stream, mut output) = (regex.replace_stream("X").window(window), Vec::new());
    let fed = text.as_bytes().chunks(size).try_for_each(|chunk| stream.feed(chunk, &mut output));
    let ended = fed.and_then(|()| stream.finish(&mut output));
    (String::from_utf8(output).unwrap(), ended)
}

#[test]
fn the_leftmost_match_wins_and_then_the_first_rule() {
    let set = RegexSet::new(["if", r"\w+", r#""[^"]*""#]).unwrap();
    let text = r#"iffy "if" x"#;
    assert_eq!(texts(set.find_iter(text)), [(0, "if"), (1, "fy"), (2, r#""if""#), (1, "x")]);
    let own = [(0, "if"), (1, "iffy"), (2, r#""if""#), (0, "if"), (1, "if"), (1, "x")];
    assert_eq!(texts(set.find_overlapping_iter(text)), own);
    assert_eq!(texts(set.find_iter(Input::new(text).anchored(true))), [(0, "if"), (1, "fy")]);
    assert_eq!(set.find(Input::new(text).start(12)), Err(Error::StartOutOfRange));
    assert_eq!(RegexSet::empty().find(text), Ok(None));
}

#[test]
fn rules_keep_their_own_flags_dialects_and_names() {
    let script = RegexBuilder::new(r"\u{41}*").dialect(Dialect::Ecmascript).flags("iu").build();
    let mut builder = RegexSetBuilder::new(["z"]);
    builder.push_named("script", script.unwrap()).push(Regex::new("é").unwrap()).name(2, "accent");
    let set = builder.build().unwrap();
    // An empty match of one rule hides nothing from the next.
    assert_eq!(texts(set.find_iter("aé")), [(1, "a"), (1, ""), (2, "é"), (1, "")]);
    assert_eq!([0, 1, 3].map(|rule| set.name(rule)), [None, Some("script"), None]);

    let changed =
        set.to_builder().remove(0).replace(1, Regex::new(r"\d").unwrap()).build().unwrap();
    assert_eq!((changed.index_of("accent"), changed.index_of("z")), (Some(1), None));
    assert_eq!(Vec::from_iter(changed.matches("z7").unwrap()), [0, 1]);
    assert_eq!(set.len(), 3);
}

#[test]
fn a_changed_set_answers_as_a_new_one() {
    let rule =
        |n: usize| format!(r"(?i)w{n}[a-{}]\d\b|v\W?i\W?{n}", (b'b' + (n % 20) as u8) as char);
    let old = RegexSet::new((0..300).map(rule)).unwrap();
    let new = old.to_builder().replace(7, Regex::new(r"[x-z]{2}\pL!").unwrap()).remove(3).build();
    let (new, text) = (new.unwrap(), "W7a1 w3a1 w250b2 xyé! v.i.12");
    let fresh = RegexSet::new(new.patterns()).unwrap();
    assert_eq!(texts(new.find_iter(text)), [(249, "w250b2"), (6, "xyé!"), (1, "v.i.1")]);
    assert_eq!(new.matches(text), fresh.matches(text));
}

#[test]
fn each_rule_has_its_own_replacement() {
    let set = RegexSet::new([r"(?<user>\w+)@\w+", r"\d+(*MARK:n)"]).unwrap();
    let text = "ann@home has 12";
    assert_eq!(set.replace_all(text, PerRule(["$user@", "#"])).unwrap(), "ann@ has #");
    assert_eq!(set.replace_all(text, NoExpand("$0")).unwrap(), "$0 has $0");
    let label = |rule: usize, groups: &Captures| format!("{rule}{}", groups.mark().unwrap_or("-"));
    assert_eq!(set.replace_all(text, label).unwrap(), "0- has 1n");
    assert!(matches!(set.replace_all("none", "x"), Ok(Cow::Borrowed("none"))));
    assert_eq!(set.replace_all("none", PerRule(["x"])), Err(Error::TemplateCount));
    let mut output = Vec::new();
    assert_eq!(
        set.replace_stream(PerRule(["x"])).feed(text, &mut output),
        Err(Error::TemplateCount)
    );

    let tight = Limits::default().output_size(10);
    let grown = set.replace_all(Input::new(text).limits(&tight), "$0$0$0");
    assert_eq!(grown, Err(Error::Limit(Limit::OutputSize)));
}

#[test]
fn a_long_text_has_the_matches_of_one_alternation() {
    let rules =
        [r"(?s)BEGIN.*?END", r"(?<=key=)\S+", r"\b\d{3}\b", r"(?m)^é.*$", r"(?<c>[q-z])\k<c>"];
    let line = |n: usize| match n % 997 {
        0 => "BEGIN key=a\n".into(),
        900 => "END 123 é\n".into(),
        _ => format!("{} key=v{n} {} {n}\n", ["é", "a", "b"][n % 3], ["zz", "xy"][n % 2]),
    };
    let text: String = (0..12_000).map(line).collect();
    let set = RegexSet::new(rules).unwrap();
    let joined = Regex::new(&rules.map(|rule| format!("(?:{rule})")).join("|")).unwrap();
    let wanted = joined.replace_all(&text, "<$0>").unwrap();
    assert!(set.replace_all(&text, "<$0>").unwrap() == wanted);
    let mut output = Vec::new();
    let written = set.replace_stream("<$0>").copy(text.as_bytes(), &mut output).unwrap();
    assert!(output == wanted.as_bytes() && written == output.len() as u64);
}

#[test]
fn a_scan_with_more_matches_than_one_round_keeps_loses_none() {
    let set = RegexSet::new(["a", "(*COMMIT)[ab]"]).unwrap();
    let text = "ab".repeat(20_000);
    assert_eq!(set.find_iter(&text).flatten().count(), 40_000);
    assert_eq!(set.find_overlapping_iter(&text).flatten().count(), 60_000);
}

#[test]
fn a_rule_that_is_overtaken_again_and_again_does_not_take_quadratic_time() {
    let limits = Limits::untrusted().steps(10_000).steps_per_byte(100);
    let set = RegexSetBuilder::new(["ab", "b.*"]).limits(limits).build().unwrap();
    assert_eq!(texts(set.find_iter(&"ab ".repeat(20_000))).len(), 20_000);
}

#[test]
fn an_undecided_rule_ends_a_scan_and_a_stream() {
    let limits = Limits::default().steps(2_000).steps_per_byte(0);
    let set = RegexSetBuilder::new(["x", r"\b(aa+)\1+\b"]).limits(limits).build().unwrap();
    let text = format!("x {} x", "a".repeat(10_007));
    let found = Vec::from_iter(set.find_iter(&text));
    let [Ok((0, _)), Err(error @ Error::Rule(rule))] = &found[..] else { panic!("{found:?}") };
    assert_eq!((rule.index(), rule.error()), (1, &Error::Limit(Limit::Steps)));
    for size in [7, 1_000, 100_000] {
        let (mut stream, mut output) = (set.replace_stream("X"), Vec::new());
        let fed = text.as_bytes().chunks(size).try_for_each(|it| stream.feed(it, &mut output));
        assert_eq!(fed.and_then(|()| stream.finish(&mut output)).as_ref(), Err(error));
        assert!(b"X ".starts_with(&output), "{output:?}");
    }
}

#[test]
fn only_an_open_match_is_held() {
    let held = |pattern: &str, text: &str| {
        let mut stream = Regex::new(pattern).unwrap().match_stream();
        stream.feed(text, |_| {}).unwrap();
        stream.held()
    };
    assert_eq!(held(r"(?<=rhost=)\S+", "user=root"), 0);
    assert_eq!(held(r"(?<=rhost=)\S+", "a rhost=10.1"), 4);
    assert_eq!(held(r"(?s)BEGIN.*?END", "BEGIN a END, and so on"), 0);
    assert_eq!(held(r"(?s)BEGIN.*?END", "BEGIN a END BEGIN b"), 7);
    assert_eq!(held(r"(\w+) \1", "ab ac a"), 4);
    assert_eq!(held(r"x(?=.*!)", "x\nax b"), 3);
    assert_eq!(held(r"(?m)a\n^b", "ca\n"), 2);
}

#[test]
fn the_window_overflows_wherever_the_cuts_fall_and_nothing_leaks() {
    let regex = Regex::new(r"key=\w+").unwrap();
    let text = format!("a key=b c key={} d", "s".repeat(96));
    for size in [1, 2, 7, 50, 1_000] {
        assert_eq!(redact(&regex, 100, &text, size), ("a X c X d".into(), Ok(())));
        assert_eq!(redact(&regex, 99, &text, size), ("a X c ".into(), Err(Limit::Window.into())));
    }
}

#[test]
fn a_stream_reports_offsets_in_the_whole_text() {
    let mut stream = Regex::new(r"(?<=(\w)=)(?<n>\d+)").unwrap().match_stream();
    let mut found = Vec::new();
    let mut note = |it: &StreamMatch| found.push((it.range(), it.group(1), it.text().to_owned()));
    for chunk in ["é".repeat(50_000).as_str(), "k", "=", "4", "2"] {
        stream.feed(chunk, &mut note).unwrap();
    }
    stream.finish(&mut note).unwrap();
    assert_eq!(found, [(100_002..100_004, Some(100_000..100_001), "42".into())]);
}

#[test]
fn invalid_text_and_cancelling_end_a_stream_for_good() {
    let (mut stream, mut output) = (Regex::new(r"\d+").unwrap().replace_stream("X"), Vec::new());
    assert_eq!(stream.feed(b"1 2\xFF3 ", &mut output), Err(Error::InvalidUtf8 { offset: 3 }));
    assert_eq!(stream.feed("more", &mut output), Err(Error::InvalidUtf8 { offset: 3 }));
    assert_eq!(output, b"X ");

    let flag = Arc::new(AtomicBool::new(false));
    let regex = bytes::Regex::new(r"(*COMMIT)a").unwrap();
    let (mut stream, mut plain) =
        (regex.match_stream().cancel(flag.clone()), regex.stream().cancel(flag.clone()));
    assert_eq!((stream.feed("b", |_| {}), plain.feed("b")), (Ok(()), Ok(false)));
    flag.store(true, Ordering::Relaxed);
    assert_eq!(stream.feed("b", |_| {}), Err(Limit::Cancelled.into()));
    assert_eq!(plain.feed("b"), Err(Limit::Cancelled.into()));
}

#[test]
fn whether_a_limit_is_hit_does_not_depend_on_the_cuts() {
    let letter = |n: u64| {
        b"etaoin shrdlu e"
            [(n.wrapping_mul(n).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize % 15]
    };
    let text = Vec::from_iter((0..200_000).map(letter));
    let limits = Limits::untrusted().steps(2_000_000);
    for pattern in [r"e(?=.{0,2000}\d)", r"[aeiou].{30}\d", r"e.*\d"] {
        let regex = bytes::RegexBuilder::new(pattern).limits(limits).build().unwrap();
        assert_eq!(regex.is_match(&text), Ok(false), "{pattern}");
        for size in [3, 100, 4_096, 1 << 20] {
            let (mut plain, mut stream) = (regex.stream(), regex.match_stream());
            for chunk in text.chunks(size) {
                assert_eq!(
                    (plain.feed(chunk), stream.feed(chunk, |_| {})),
                    (Ok(false), Ok(())),
                    "{pattern} by {size}"
                );
            }
            assert_eq!(
                (plain.finish(), stream.finish(|_| {})),
                (Ok(false), Ok(())),
                "{pattern} by {size}"
            );
        }
    }
}

#[test]
fn an_idle_stream_is_small_however_many_rules_there_are() {
    let set = RegexSet::new((0..1_000).map(|n| format!(r"(?i)\bword{n}\b.{{0,40}}\d|key{n}=\S+")))
        .unwrap();
    let chunk = "a line with word17 and key3=v in it, and a word\n".repeat(85) + "the word5 is";
    let open = || {
        let (mut plain, mut stream) = (set.stream(), set.replace_stream("X"));
        plain.feed(&chunk);
        stream.feed(&chunk, &mut Vec::new()).unwrap();
        (plain, stream)
    };
    (0..20).for_each(|_| drop(open()));
    assert_eq!(
        allocation_counter::measure(|| drop((set.stream(), set.match_stream()))).count_total,
        0
    );
    let mut kept = Vec::with_capacity(100);
    let bytes = allocation_counter::measure(|| kept.extend((0..100).map(|_| open()))).bytes_current;
    assert!(bytes as usize / 100 + size_of_val(&kept[0]) < 4_096, "{bytes} bytes");
}

#[test]
fn the_automata_take_a_partial_search_to_the_end_of_a_long_subject() {
    let limits = Limits::default().steps(10_000).steps_per_byte(2);
    let regex = RegexBuilder::new(r"(?:\w+ ?){1,4}!").limits(limits).build().unwrap();
    let (text, mut groups) = ("ab cd ef, ".repeat(20_000) + "gh", regex.capture_locations());
    let partial = regex.search(&text).partial(&mut groups, pawl::Partial::Hard);
    assert_eq!(partial, Ok(pawl::Outcome::Partial(200_000..200_002)));
    let (text, mut ends) = (text + "!", Vec::new());
    let found = regex.search(&text).all_ends(&mut ends, None);
    assert_eq!((found, ends), (Ok(pawl::Outcome::Match { began: 200_000 }), vec![200_003]));
}

#[test]
fn invalid_text_is_a_barrier_in_a_stream_too() {
    let regex =
        bytes::RegexBuilder::new(r"(\w)\1*|").utf(true).match_invalid_utf(true).build().unwrap();
    let text = [&b"aa\xFFb"[..], &[0x80; 40], b"\xFFc\xC3"].concat();
    for size in [1, 3, 100] {
        let (mut stream, mut output) = (regex.replace_stream(b"<$0>"), Vec::new());
        text.chunks(size).for_each(|chunk| stream.feed(chunk, &mut output).unwrap());
        stream.finish(&mut output).unwrap();
        assert_eq!(output, *regex.replace_all(&text, b"<$0>").unwrap());
    }
}
