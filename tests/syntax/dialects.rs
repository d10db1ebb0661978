//! What the examples of the dialects cannot show: flags, hints, iteration, templates and bounds.

use pawl::Dialect::{self, Ecmascript, Oniguruma, Pcre1, Pcre2, Perl, Python};
use pawl::{
    Engine, Error, Guarantee, Limits, PatternError, PatternErrorKind as Kind, Regex, RegexBuilder,
    Substitution,
};

fn builder(dialect: Dialect, pattern: &str, flags: &str) -> RegexBuilder {
    let mut builder = RegexBuilder::new(pattern);
    builder.dialect(dialect).flags(flags);
    builder
}

fn regex(dialect: Dialect, pattern: &str) -> Regex {
    builder(dialect, pattern, "").build().unwrap()
}

fn error(dialect: Dialect, pattern: &str, flags: &str) -> PatternError {
    match builder(dialect, pattern, flags).build() {
        Err(Error::Pattern(error)) => error,
        other => panic!("{pattern}: {other:?}"),
    }
}

fn found<'a>(regex: &Regex, text: &'a str) -> Vec<&'a str> {
    regex.find_iter(text).map(|found| found.unwrap().as_str()).collect()
}

#[test]
fn each_dialect_has_its_own_flag_letters() {
    for &dialect in Dialect::ALL {
        assert!(builder(dialect, "a", "i").build().unwrap().is_match("A").unwrap());
        assert_eq!(error(dialect, "a", "q").kind(), &Kind::UnknownFlagLetter);
        let dot_takes_newline = builder(dialect, ".", "m").build().unwrap().is_match("\n");
        assert_eq!(dot_takes_newline, Ok(dialect == Oniguruma));
    }
    for (dialect, flags) in [(Ecmascript, "uv"), (Ecmascript, "ii"), (Python, "au"), (Python, "L")]
    {
        assert_eq!(error(dialect, "a", flags).kind(), &Kind::ConflictingFlags);
    }
}

#[test]
fn the_options_that_frame_a_pattern_work_in_every_dialect() {
    for dialect in [Ecmascript, Oniguruma, Python] {
        let literal = builder(dialect, "a.(", "i").literal(true).build().unwrap();
        assert_eq!(found(&literal, "ab( A.("), ["A.("]);
        let word = builder(dialect, "a|ab", "").match_word(true).build().unwrap();
        assert_eq!(found(&word, "abc ab"), ["ab"]);
        let line = builder(dialect, "a|ab", "").match_line(true).build().unwrap();
        assert_eq!([found(&line, "ab"), found(&line, "abc")], [vec!["ab"], vec![]]);
    }
}

#[test]
fn an_error_names_the_dialects_that_accept_the_pattern_and_no_others() {
    for (dialect, pattern, others) in [
        (Pcre2, r"\u00e9", &[Ecmascript, Oniguruma, Python][..]),
        (Pcre2, "(?<=a+)b", &[Ecmascript, Oniguruma]),
        (Pcre2, "(?~a)", &[Oniguruma]),
        (Pcre2, r"\u00e9(", &[]),
        (Ecmascript, "(?P<n>a)", &[Pcre2, Pcre1, Perl, Python]),
    ] {
        let error = error(dialect, pattern, "");
        assert_eq!(error.accepted_by(), others, "{pattern}");
        for known in Dialect::ALL {
            assert_eq!(error.to_string().contains(known.name()), others.contains(known), "{error}");
        }
    }
}

#[test]
fn what_is_not_run_is_refused_by_name() {
    for (dialect, pattern, flags, name) in [
        (Ecmascript, r"a\p{RGI_Emoji}", "v", "property of strings"),
        (Oniguruma, r"a\y", "", "text segment"),
        (Oniguruma, "a(?~|b|c)", "", "absent"),
        (Oniguruma, "a(*FAIL)", "", "callout"),
        (Oniguruma, r"(a)\k<1+0>", "", "level"),
        (Oniguruma, r"a\p{In_Arabic}", "", "block"),
    ] {
        let error = error(dialect, pattern, flags);
        assert!(matches!(error.kind(), Kind::Unsupported(what) if what.contains(name)), "{error}");
        assert!(error.offset() > 0, "{error}");
    }
}

#[test]
fn without_u_a_character_beyond_the_basic_plane_still_counts_once() {
    // V8 sees two units, and says the opposite of each.
    assert_eq!(regex(Ecmascript, "^.$").is_match("😀"), Ok(true));
    assert_eq!(regex(Ecmascript, "^..$").is_match("😀"), Ok(false));
    assert_eq!(regex(Ecmascript, r"\uD83D").is_match("😀"), Ok(false));
}

#[test]
fn only_python_looks_for_a_longer_match_where_an_empty_one_was() {
    for (dialect, matches, replaced) in [
        (Ecmascript, &["", ""][..], "-a-"),
        (Oniguruma, &["", ""], "-a-"),
        (Python, &["", "a", ""], "---"),
    ] {
        let regex = regex(dialect, "|a");
        assert_eq!(found(&regex, "a"), matches);
        assert_eq!(
            regex.search("a").substitute(Substitution::new("-").all(true)).unwrap(),
            replaced
        );
    }
}

#[test]
fn python_has_its_own_templates_and_checks_them_before_any_match() {
    let regex = regex(Python, "(?P<n>a)(b)?");
    let sub = |template, text| regex.search(text).substitute(Substitution::new(template));
    assert_eq!(sub(r"\g<n>\1\2\g<0>$1\n\101\-", "a").unwrap(), "aaa$1\nA\\-");
    for template in [r"\3", r"\g<m>", r"\q", "\\"] {
        assert!(matches!(sub(template, "z"), Err(Error::Template(_))), "{template}");
    }
}

#[test]
fn python_reads_bytes_under_never_utf() {
    let bytes =
        |pattern| pawl::bytes::RegexBuilder::new(pattern).dialect(Python).never_utf(true).build();
    assert_eq!(bytes(r"^\xe9\W$").unwrap().is_match(b"\xE9\xE9"), Ok(true));
    assert!(bytes(r"\u00e9").is_err());
}

#[test]
fn python_heeds_a_locale_only_under_its_flag() {
    for (pattern, expected) in
        [(r"(?L)\w", true), (r"\w", false), (r"(?iL:\xc9)", true), (r"(?i:\xc9)", false)]
    {
        let mut builder = pawl::bytes::RegexBuilder::new(pattern);
        builder.dialect(Python).never_utf(true).tables(pawl::ByteTables::latin1());
        assert_eq!(builder.build().unwrap().is_match(b"\xE9"), Ok(expected), "{pattern}");
    }
}

#[test]
fn a_reference_to_a_group_with_few_texts_is_linear() {
    for dialect in [Ecmascript, Oniguruma, Python] {
        let quoted = regex(dialect, r#"(["'])(?:\\.|(?!\1).)*\1"#);
        assert_eq!(quoted.guarantee(), Guarantee::Linear);
        assert_eq!(found(&quoted, r#"'a"' "\"'""#), [r#"'a"'"#, r#""\"'""#]);
        assert_eq!(regex(dialect, r"(\w)\1").guarantee(), Guarantee::Bounded);
    }
}

#[test]
fn look_behind_of_any_length_takes_linear_time() {
    assert_eq!(error(Pcre2, "(?<=a+)b", "").kind(), &Kind::UnboundedLookBehind);
    let patterns = [
        "(?<=^(?:a+)+)b",
        "(?<=^(a+)+)[ab]",
        "(?<!c.*)a",
        "(?<=(?<=^a*)(a*))a",
        "(?<=(?:(a)|b)+).",
    ];
    let dialects = [Ecmascript, Oniguruma, Pcre2];
    for (pattern, dialect) in patterns.iter().flat_map(|p| dialects.map(|dialect| (p, dialect))) {
        for engine in [Engine::Auto, Engine::Pike] {
            let mut builder = builder(dialect, pattern, "");
            let regex = builder
                .unbounded_look_behind(true)
                .require_linear(true)
                .engine(engine)
                .build()
                .unwrap();
            let [short, long] = [1_000, 10_000].map(|length| {
                let text = "a".repeat(length) + "b";
                let (mut search, mut groups) = (regex.search(&*text), regex.capture_locations());
                assert!(search.captures_read(&mut groups).unwrap().is_some());
                while search.captures_read(&mut groups).unwrap().is_some() {}
                search.steps()
            });
            assert!(
                long <= 12 * short,
                "{pattern} in {dialect} on {engine:?}: {short}, then {long}"
            );
        }
    }
}

#[test]
fn a_stream_remembers_as_far_back_as_a_look_behind_reaches() {
    let regex = regex(Ecmascript, "(?<=x.*)y");
    for (start, expected) in [("x", true), ("-", false)] {
        let mut stream = regex.stream();
        for chunk in [start].into_iter().chain(["........"; 500]).chain(["y"]) {
            stream.feed(chunk).unwrap();
        }
        assert_eq!(stream.finish(), Ok(expected));
    }
}

#[test]
fn patterns_that_multiply_their_text_end_within_the_limits() {
    let nested = |open: &str, core: &str, close: &str, n| open.repeat(n) + core + &close.repeat(n);
    for (dialect, pattern, flags) in [
        (Oniguruma, nested("(?(", "a", ")b)", 40), ""),
        (Oniguruma, nested("[", "a", "]", 5_000), ""),
        (Oniguruma, r"[\w]".repeat(4_000), "i"),
        (Ecmascript, nested("[", "a", "]", 5_000), "v"),
        (Ecmascript, format!("[{}]", r"\P{L}".repeat(6_000)), "iv"),
        (Ecmascript, nested("(?:", &"(a)|".repeat(6_000), ")*", 50), ""),
    ] {
        let built = builder(dialect, &pattern, flags).limits(Limits::untrusted()).build();
        let is_limit =
            matches!(&built, Err(Error::Pattern(error)) if matches!(error.kind(), Kind::Limit(_)));
        assert!(is_limit, "{}", &pattern[..20]);
    }
}
