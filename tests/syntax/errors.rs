//! What a bad pattern's error says, and where it points.

use pawl::PatternErrorKind as Kind;
use pawl::internals::parse_built;
use pawl::{Dialect, Limit};

use crate::agreement::disagreement;
use crate::{builder, parse, pattern};

/// Each pattern, with «» around its span; its options; and its kind of error.
const BAD: &[(&str, &str, Kind)] = &[
    (r"a«\»", "", Kind::TrailingBackslash),
    (r"a«\y»b", "", Kind::UnknownEscape),
    (r"a«{3,2}»b", "", Kind::RepeatOutOfOrder),
    (r"a«{65536}»", "", Kind::RepeatTooLarge),
    (r"a«[»bc", "", Kind::UnclosedClass),
    (r"[a«\R»b]", "", Kind::EscapeInClass),
    (r"[a«é-z»b]", "utf", Kind::RangeOutOfOrder),
    (r"[«a-\d»]", "", Kind::SetInRange),
    (r"a|«*»b", "", Kind::NothingToRepeat),
    (r"(?i«z»)", "", Kind::UnknownFlag),
    (r"a«[:alpha:]»", "", Kind::PosixOutsideClass),
    (r"[a«[:vowel:]»]", "", Kind::UnknownPosixClass),
    (r"a«(?:»b(c)d", "", Kind::UnclosedGroup),
    (r"a«)»b", "", Kind::UnopenedGroup),
    (r"(a)«\2»b", "", Kind::UnknownGroup),
    (r"a«(?&name)»b", "", Kind::UnknownGroup),
    (r"(?<a>.)«(?<a>».)", "", Kind::DuplicateName),
    (r"(?|(?<a>.)|«(?<b>».))", "", Kind::ConflictingNames),
    (r"a«(?<=b+)»c", "", Kind::UnboundedLookBehind),
    (r"(a«(?<=(?1))»)", "", Kind::UnboundedLookBehind),
    (r"«(?<=a{1,256})»", "", Kind::VariableLookBehindTooLong),
    (r"«(?<=a{65535}b)»", "", Kind::LookBehindTooLong),
    (r"(a)«(?(1)b|c|d)»", "", Kind::TooManyBranches),
    (r"«(?(DEFINE)a|b)»", "", Kind::BranchInDefine),
    (r"(?=a«\K»)b", "", Kind::KeepInAssertion),
    (r"a«\p{Klingon}»b", "", Kind::UnknownProperty),
    (r"«\x{d800}»", "utf", Kind::Surrogate),
    (r"\N{U+ «4»1}", "utf", Kind::HexDigitExpected),
    (r"«\x{100»}", "", Kind::CodePointTooLarge),
    (r"«\u{12345678»9}", "extra_alt_bsux", Kind::UnicodeEscapeTooLarge),
    (r"(?[[a] «[»b]])", "", Kind::SetOperatorExpected),
    (r"[a&&b«--»c]", "alt_extended_class", Kind::MixedSetOperators),
    (r"«(*UTF)»a", "never_utf", Kind::UtfForbidden),
    (r"«»a", "literal multiline", Kind::OptionWithLiteral),
];

#[test]
fn each_fault_has_its_kind_its_span_and_pcre2s_code() {
    for (marked, options, kind) in BAD {
        let pattern = pattern(marked.replace(['«', '»'], ""), options);
        let span = marked.find('«').unwrap()..marked.find('»').unwrap() - '«'.len_utf8();
        let error = parse(&pattern).unwrap_err();
        assert_eq!((error.kind(), error.span()), (kind, span), "{marked}");
        assert_eq!(Kind::from_pcre2_code(error.pcre2_code()).as_ref(), Some(kind));
        assert_eq!(disagreement(&pattern), None);
    }
}

#[test]
fn fixed_limits_are_where_pcre2_has_them() {
    let names = |count| (0..count).map(|n| format!("(?<n{n}>)")).collect::<String>();
    for over in [0, 1] {
        for text in [
            "(".repeat(250 + over) + &")".repeat(250 + over),
            format!("(?<{}>)", "n".repeat(128 + over)),
            format!("(*:{})", "n".repeat(255 + over)),
            "(?<=a)".repeat(2001 + over),
            "[".repeat(15 + over) + "a" + &"]".repeat(15 + over),
        ] {
            let pattern = pattern(text, "alt_extended_class");
            assert_eq!(parse(&pattern).is_err(), over == 1);
            assert_eq!(disagreement(&pattern), None);
        }
    }
    let kind = |text: String| parse(&pattern(text, "")).err().map(|error| error.kind().clone());
    assert_eq!([names(10_000), names(10_001)].map(kind), [None, Some(Kind::TooManyNames)]);
    let groups = [65_535, 65_536].map(|count| "()".repeat(count));
    assert_eq!(groups.map(kind), [None, Some(Kind::TooManyGroups)]);
    assert_eq!(Kind::from_pcre2_code(119), Some(Kind::Limit(Limit::Nesting)));
}

#[test]
fn the_display_is_a_window_on_one_line() {
    let shown = |text: &[u8]| {
        let message = parse(&pattern(text, "")).unwrap_err().to_string();
        message.lines().skip(1).map(|line| line[4..].to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(shown(b"\n\xFF\x1B\\y"), [r"\n\xff\u{1b}\y", "            ^^"]);
    assert_eq!(shown("\u{202E})".as_bytes()), [r"\u{202e})", "        ^"]);
    assert_eq!(shown("é(?<".as_bytes()), ["é(?<", "    ^"]);
    let (long, window) = ("é".repeat(1000), "é".repeat(18));
    let expected = [format!("...{window}){window}..."), " ".repeat(21) + "^"];
    assert_eq!(shown(format!("{long}){long}").as_bytes()), expected);
}

#[test]
fn perl_code_is_refused_with_what_to_use_instead() {
    for text in ["(?{ 1 })", "(??{ 1 })", "(?(?{ 1 })a)"] {
        let error = builder(&pattern(text, "")).dialect(Dialect::Perl).build().unwrap_err();
        assert!(error.to_string().contains("callout"), "{error}");
    }
}

#[test]
fn perls_named_boundaries_are_refused_and_not_read_as_text() {
    let error = parse_built(builder(&pattern(r"a\b{wb}", "")).dialect(Dialect::Perl)).unwrap_err();
    assert_eq!((error.kind(), error.span()), (&Kind::NamedBoundary, 1..3));
}

#[test]
fn odd_character_names_are_refused() {
    for name in ["", "-", "a:-", ":", "é", &"A".repeat(100), &"A".repeat(1000)] {
        let mut builder = builder(&pattern(format!(r"\N{{{name}}}"), "utf"));
        assert!(builder.dialect(Dialect::Perl).build().is_err(), "{name}");
    }
}
