//! PCRE2's substitution, compared with `pcre2_substitute` itself down to error codes and offsets.

use pawl::{
    CalloutAction, CaptureLocations, Case, Decision, Error, Input, Limit, Limits, Substitution,
    TemplateErrorKind, bytes,
};
use pawl_testkit::case::{Pattern, Reply, Search, Task};
use pawl_testkit::oracle::{Mode, Oracle};

use crate::{random_text, regex, seeded};

/// One pattern on both engines.
struct Pair(bytes::Regex, Oracle);

impl Pair {
    fn new(pattern: &str, options: &str) -> Pair {
        let mut builder = bytes::RegexBuilder::new(pattern);
        options.split_whitespace().for_each(|name| assert!(builder.option(name).is_some()));
        let flags = options.split_whitespace().map(|name| name.parse().unwrap()).collect();
        let oracle = Oracle::new(&Pattern { text: pattern.into(), flags }, Mode::Interpreter);
        Pair(builder.build().unwrap(), oracle.unwrap())
    }

    /// Replaces every match. `options` are PCRE2's match options.
    fn compare(&self, subject: &[u8], template: &str, options: &str) {
        let has = |name| options.contains(name);
        let substitution = bytes::Substitution::new(template.as_bytes())
            .all(true)
            .extended(has("extended"))
            .unset_empty(has("unset_empty"))
            .unknown_unset(has("unknown_unset"))
            .replacement_only(has("replacement_only"));
        let input = bytes::Input::new(subject)
            .anchored(has("anchored"))
            .not_empty_at_start(has("notempty_atstart"));
        let got = self.0.search(input).substitute(substitution).map_err(|error| match error {
            Error::Template(error) => (error.pcre2_code(), Some(error.offset())),
            Error::MatchOutOfOrder => (-60, None),
            other => panic!("{other}"),
        });
        let flags = options.split_whitespace().map(|name| name.parse().unwrap()).collect();
        let task = Task::Replace { template: template.into(), all: true };
        let expected = self.1.run(&Search { subject: subject.into(), start: 0, flags, task });
        // PCRE2 calls a match that comes twice an internal error.
        let expected = expected.map_err(|e| (if e.code == -65 { -60 } else { e.code }, e.offset));
        let subject = subject.escape_ascii();
        assert_eq!(got.map(Reply::Replaced), expected, "{} {subject} {template} {options}", self.0);
    }
}

const TEMPLATE_OPTIONS: [&str; 5] = [
    "",
    "substitute_extended",
    "substitute_extended substitute_unset_empty",
    "substitute_extended substitute_unknown_unset",
    "substitute_extended substitute_unknown_unset substitute_unset_empty",
];

/// Compares random templates made of `parts`, separated by `|`.
fn compare_templates(parts: &str, most: usize) {
    let parts: Vec<&str> = parts.split('|').collect();
    let mut random = seeded();
    for (pattern, options) in [
        ("(?<n>aB)(?<u>x)?(*:mK)", ""),
        ("(?<n>x)?(?<n>aB)(?<é>é)", "utf dupnames"),
        ("(a)(B)()()()()()()()()()()", "python_octal no_bs0 escaped_cr_is_lf"),
        ("(a)(B)()()()()()()()()()()", "utf allow_surrogate_escapes alt_bsux"),
    ] {
        let pair = Pair::new(pattern, options);
        for _ in 0..4_000 {
            let template = random_text(&mut random, &parts, most);
            pair.compare(
                "<aBé aBé>".as_bytes(),
                &template,
                random.choose(&TEMPLATE_OPTIONS).unwrap(),
            );
        }
    }
}

#[test]
fn references_agree_with_pcre2() {
    compare_templates(r"$|$|${|$<|\g<|\g|\|}|>|0|1|2|9|99999|n|u|é|*|MARK|&|`|'|_| |:|-", 6);
}

#[test]
fn escapes_agree_with_pcre2() {
    let parts = r"\|\|\x|\x{|\o{|\N{|\N{U+|\c|}|0|1|4|8|77|d800|110000|a|b|e|k|o|r|u|v|N|é| |,";
    compare_templates(parts, 5);
}

#[test]
fn conditionals_and_case_agree_with_pcre2() {
    let parts =
        r"${1:+|${2:+|${n:-|${u:-|${z:+|${1:|:|}|}|}|$0|$2|$|\U|\L|\u|\l|\E|\Q|\|\x{|aB|é|\:";
    compare_templates(parts, 9);
}

#[test]
fn conditionals_nest_ten_deep() {
    for depth in [10, 11, 5_000] {
        let template = format!("{}x{}", "${1:+".repeat(depth), "}".repeat(depth));
        Pair::new("(a)", "").compare(b"a", &template, "substitute_extended");
    }
}

#[test]
fn every_character_changes_case_as_in_pcre2() {
    let (unicode, latin1) = (Pair::new("(?s).+", "utf"), Pair::new("(?s).+", "ucp"));
    let characters: Vec<char> = ('\0'..'\u{20000}').collect();
    for template in [r"\U$0", r"\L$0"] {
        for run in characters.chunks(64) {
            unicode.compare(String::from_iter(run).as_bytes(), template, "substitute_extended");
        }
        // PCRE2 cuts a partner above U+00FF down to its low byte. Pawl leaves the letter alone.
        let bytes: Vec<u8> = (0..=0xFF).filter(|byte| ![0xB5, 0xDF, 0xFF].contains(byte)).collect();
        latin1.compare(&bytes, template, "substitute_extended");
    }
}

#[test]
fn a_locale_decides_the_case_of_bytes() {
    let re = bytes::RegexBuilder::new(r"\w+").tables(pawl::ByteTables::latin1()).build().unwrap();
    let shout = bytes::Substitution::new(br"\U$0").extended(true);
    assert_eq!(re.search(bytes::Input::new(b"caf\xE9")).substitute(shout).unwrap(), b"CAF\xC9");
}

#[test]
fn a_template_finds_a_name_in_a_locales_letters() {
    let mut builder = bytes::RegexBuilder::from_bytes(b"(?<z>a)(?<\xE9>b)");
    let re = builder.tables(pawl::ByteTables::latin1()).build().unwrap();
    assert_eq!(re.search(b"ab").substitute(bytes::Substitution::new(b"$\xE9$z")).unwrap(), b"ba");
}

#[test]
fn empty_matches_are_stepped_over_as_in_pcre2() {
    let mut random = seeded();
    let parts = [
        "a",
        "a*",
        "b??",
        "|",
        "|",
        r"\G",
        r"\K",
        r"\n",
        "$",
        "^",
        "(?<=a)",
        r"(?<=\G.)",
        r"(?<=\Ka)",
        r"(?=a\K)",
    ];
    for _ in 0..1_500 {
        let pattern = random_text(&mut random, &parts, 4);
        let options =
            ["", "utf", "newline=crlf multiline", "newline=any", "newline=nul", "firstline"];
        let pair = Pair::new(
            &pattern,
            &format!("allow_lookaround_bsk {}", random.choose(&options).unwrap()),
        );
        for options in ["", "anchored", "notempty_atstart", "substitute_replacement_only"] {
            let subject = random_text(&mut random, &["a", "b", "é", "\r\n", "\n"], 4);
            pair.compare(subject.as_bytes(), "<$0>", options);
        }
    }
}

#[test]
fn retries_after_empty_matches_stay_linear() {
    // Each retry reads to the end of the subject, and fails.
    let steps = |len| {
        let (re, text) = (regex("|.*[^A-Z]"), "A".repeat(len));
        let mut search = re.search(Input::new(&text));
        assert_eq!(search.substitute(Substitution::new("-").all(true)).unwrap().len(), 2 * len + 1);
        search.steps()
    };
    assert!(steps(20_000) <= 12 * steps(2_000));
}

#[test]
fn a_review_can_skip_or_stop() {
    let mut decisions =
        [Decision::Keep, Decision::Skip, Decision::Keep, Decision::Stop].into_iter();
    let mut review = |_: &CaptureLocations, _: &[u8], _| decisions.next().unwrap();
    let substitution = Substitution::new("[$0]").all(true).review(&mut review);
    assert_eq!(regex(r"\d").search("1 2 3 4 5").substitute(substitution).unwrap(), "[1] 2 [3] 4 5");
}

#[test]
fn the_first_match_can_come_from_the_caller() {
    let substitute = |span| {
        let first = CaptureLocations::from_iter([span]);
        let substitution = Substitution::new("<$0$*MARK>").all(true).first_match(&first, Some("!"));
        regex("a").search("xaa").substitute(substitution)
    };
    assert_eq!(substitute(Some((0, 2))).unwrap(), "<xa!><a>");
    assert_eq!(substitute(None).unwrap(), "xaa");
    assert_eq!(substitute(Some((0, 9))), Err(Error::MatchOutOfOrder));
}

#[test]
fn callouts_take_part_in_a_substitution() {
    let mut even = |callout: &pawl::Callout<'_>| match callout.start() % 2 {
        0 => CalloutAction::Continue,
        _ => CalloutAction::Fail,
    };
    let substitution = Substitution::new("-").all(true).callout(&mut even);
    assert_eq!(regex("a(?C)").search("aaaa").substitute(substitution).unwrap(), "-a-a");
}

#[test]
fn a_callers_change_of_case_sees_whole_stretches_and_can_fail() {
    let mut describe = |text: &[u8], case: Case, output: &mut Vec<u8>| {
        output.extend(format!("{case:?}({})", text.escape_ascii()).bytes());
        text != b"bad"
    };
    let mut substitute = |template| {
        let substitution = Substitution::new(template).extended(true).change_case(&mut describe);
        regex("ab").search("ab").substitute(substitution)
    };
    let expected = "Upper(abc)Title(a)bLower(a)Upper(b)Title(ab)";
    assert_eq!(substitute(r"\U${0}c\u$0\l\U$0\u\L$0").unwrap(), expected);
    let Err(Error::Template(error)) = substitute(r"\Lbad") else { panic!() };
    assert_eq!(error.kind(), TemplateErrorKind::CaseChange);
}

#[test]
fn a_hostile_template_is_stopped() {
    let (limits, text) = (Limits::untrusted().steps(100_000), "a".repeat(100_000));
    let substitute = |template: &str| {
        let substitution = Substitution::new(template).all(true).extended(true);
        regex("a").search(Input::new(&text).limits(&limits)).substitute(substitution).err()
    };
    assert_eq!(substitute("$_"), Some(Limit::OutputSize.into()));
    assert_eq!(substitute(&r"\E".repeat(100_000)), Some(Limit::Steps.into()));
}
