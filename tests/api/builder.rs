//! Compiling: the defaults, the options and the macros.

use pawl::{Error, Guarantee, Newline, PatternErrorKind, RegexBuilder, bytes};
use pawl_testkit::flags::Flag;

use crate::regex;

fn refusal(builder: &RegexBuilder) -> Option<PatternErrorKind> {
    match builder.build() {
        Err(Error::Pattern(error)) => Some(error.kind().clone()),
        _ => None,
    }
}

#[test]
fn strings_are_unicode_and_bytes_are_not() {
    assert_eq!(regex(r"\w+").find("né").unwrap().unwrap().as_str(), "né");
    let first = |builder: &mut bytes::RegexBuilder| {
        builder.build().unwrap().find("né".as_bytes()).unwrap().unwrap().len()
    };
    assert_eq!(first(&mut bytes::RegexBuilder::new(r"\w+")), 1);
    assert_eq!(first(bytes::RegexBuilder::new(r"\w+").utf(true).ucp(true)), 3);

    let ascii = RegexBuilder::new(r"\W").unicode(false).build().unwrap();
    assert_eq!(ascii.find("né").unwrap().unwrap().as_str(), "é");
}

#[test]
fn a_literal_pattern_goes_with_the_defaults_for_strings() {
    let re = RegexBuilder::new("é.(").literal(true).case_insensitive(true).build().unwrap();
    assert_eq!((re.is_match("É.("), re.is_match("éx(")), (Ok(true), Ok(false)));
}

#[test]
fn a_pattern_need_not_be_utf8() {
    let re = bytes::RegexBuilder::from_bytes(b"a\xFF+").build().unwrap();
    assert_eq!(re.find(b"-a\xFF\xFF").unwrap().unwrap().range(), 1..4);
    assert_eq!((re.as_str(), re.as_bytes()), ("a\u{FFFD}+", &b"a\xFF+"[..]));
    assert_eq!(format!("{re:?}"), r#"Regex("a\xff+")"#);
}

#[test]
fn every_pcre2_option_can_be_set_by_name() {
    let mut builder = bytes::RegexBuilder::new("a");
    for flag in Flag::ALL {
        assert!(builder.option(flag.name()).is_some(), "{flag:?}");
    }
    assert!(builder.option("CASELESS").is_none());
}

#[test]
fn requiring_linear_time_points_at_the_construct() {
    let mut builder = RegexBuilder::new(r"(a)\1");
    assert_eq!(builder.build().unwrap().guarantee(), Guarantee::Bounded);
    let Err(Error::Pattern(error)) = builder.require_linear(true).build() else { panic!() };
    assert_eq!(error.span(), 3..5);
}

#[test]
fn a_line_terminator_is_a_newline_or_an_error() {
    let mut builder = RegexBuilder::new("(?m)^b$");
    for (byte, text) in [(b'\0', "a\0b"), (b'\r', "a\rb"), (b'\n', "a\nb")] {
        let re = builder.line_terminator(byte).crlf(false).build().unwrap();
        for other in ["a\0b", "a\rb", "a\nb"] {
            assert_eq!(re.is_match(other), Ok(other == text));
        }
    }
    assert_eq!(refusal(builder.line_terminator(b';')), Some(PatternErrorKind::BadLineTerminator));
    assert_eq!(builder.crlf(true).build().unwrap().info().newline(), Newline::AnyCrLf);
    assert_eq!(builder.crlf(false).build().unwrap().info().newline(), Newline::Lf);
}

#[test]
fn octal_escapes_can_be_refused() {
    for pattern in [r"\0", r"\101", r"[\1]", r"\o{101}", r"(a)\12"] {
        let mut builder = RegexBuilder::new(pattern);
        assert_eq!(refusal(&builder), None, "{pattern}");
        assert_eq!(refusal(builder.octal(false)), Some(PatternErrorKind::OctalForbidden));
    }
    assert_eq!(RegexBuilder::new(r"(a)\1").octal(false).build().unwrap().is_match("aa"), Ok(true));
}

#[test]
fn the_macro_compiles_once() {
    let [first, second] = [(); 2].map(|()| pawl::regex!("a"));
    assert!(std::ptr::eq(first, second));
}

#[test]
#[should_panic = "this group is never closed"]
fn the_macro_panics_with_the_error() {
    bytes::regex!("(");
}
