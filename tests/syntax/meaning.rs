//! Constructs that the parser rewrites, or whose data it owns, match what they match in PCRE2.

use pawl::bytes::Input;
use pawl::internals::ir::{Node, Span};
use pawl::{ByteTables, Outcome, Partial};
use pawl_testkit::oracle::{Mode, Oracle};

use crate::{builder, matches, parse, pattern};

/// Compares all matches of each pattern on every string over `alphabet`, up to `length` characters.
fn check(patterns: &[&str], options: &str, alphabet: &str, length: usize) {
    let mut subjects = vec![String::new()];
    let mut longest = 0..1;
    for _ in 0..length {
        let extend =
            |start: &String| Vec::from_iter(alphabet.chars().map(|c| format!("{start}{c}")));
        let longer: Vec<String> = subjects[longest.clone()].iter().flat_map(extend).collect();
        longest = longest.end..longest.end + longer.len();
        subjects.extend(longer);
    }
    for &text in patterns {
        let pattern = pattern(text, options);
        let regex = builder(&pattern).build().unwrap();
        let oracle = Oracle::new(&pattern, Mode::Unoptimised).unwrap();
        for subject in &subjects {
            let ours = regex.find_iter(subject.as_bytes()).map(|found| found.unwrap().range());
            let theirs = matches(&oracle, subject.as_bytes()).into_iter().map(|found| found.span());
            assert_eq!(Vec::from_iter(ours), Vec::from_iter(theirs), "{text} on {subject:?}");
        }
    }
}

#[test]
fn graphemes() {
    // One character for each part that there is to play in a cluster.
    let alphabet = "a\r\n\x01\u{301}\u{903}\u{200D}\u{600}\u{1100}\u{1161}\u{11A8}가각🇦😀";
    check(&[r"\X", r"\X.$"], "utf dotall", alphabet, 3);
    check(&[r"\X", r"\X.$"], "utf dotall", "😀\u{200D}\u{301}\u{903}", 6);
    check(&[r"\X", r".\X"], "utf", "🇦\u{600}", 6);
    check(&[r"\X"], "", "a\r\né", 4);
}

#[test]
fn a_grapheme_at_the_end_is_a_partial_match() {
    for (options, subject) in [("", "a"), ("utf", "\n"), ("utf", "\r\n"), ("utf", "🇦🇦")] {
        let regex = builder(&pattern(r"\X", options)).build().unwrap();
        let mut search = regex.search(Input::new(subject.as_bytes()));
        let outcome = search.partial(&mut regex.capture_locations(), Partial::Hard);
        assert_eq!(outcome, Ok(Outcome::Partial(0..subject.len())));
    }
}

#[test]
fn newlines() {
    for options in ["", "newline=crlf", "utf newline=any", "newline=anycrlf bsr=anycrlf"] {
        check(&[r"\R", r"\R\n", r"\R{2}", ".+", r"\N\n"], options, "a\r\n\x0B\u{2028}", 3);
    }
}

#[test]
fn script_runs() {
    check(&["^(*sr:.*)"], "utf", "aя1٣۳ب،\u{301}\u{378}漢とカー〆、ㄅ한", 3);
}

#[test]
fn repeats_with_rules_of_their_own() {
    let patterns = [
        "^(?1){2,}+$(?(DEFINE)(a|ab))",
        "^(?:(?1)){2,}+$(?(DEFINE)(a|ab))",
        "(?=a)*b|(?!a)+.",
        "a(*ACCEPT:m)??b",
        "[[:<:]]+a|b[[:>:]]?",
        "(?<=a|b?a{2}|(?1))b(?(DEFINE)(ab))",
    ];
    check(&patterns, "", "ab", 5);
}

#[test]
fn word_edges() {
    for options in ["utf", "utf ucp", "utf ucp ascii_bsw"] {
        check(&["[[:<:]]", "[[:>:]]"], options, "aé ", 3);
    }
}

#[test]
fn whole_words_lines_and_literals() {
    for options in ["match_word", "match_line multiline", "literal match_word caseless"] {
        check(&["a|b", "", r"\Qa"], options, "ab|\n", 4);
    }
}

#[test]
fn a_repeated_class_follows_the_flags_in_force() {
    check(&["[a][a](?i)[a](?-i)[a]", "(?xx)[ a](?-xx)[ a]", r"\w(?i)a(?-i)a"], "", "aA ", 4);
}

#[test]
fn equal_sets_share_an_id_and_one_member_is_a_char() {
    let many: String = ('\u{100}'..'\u{200}').map(|c| format!("[a{c}][{c}a]")).collect();
    assert_eq!(parse(&pattern(many, "utf")).unwrap().sets.len(), 256);
    let ir = parse(&pattern(r"\d[0-9][[:digit:]](?:[a](?:b))", "")).unwrap();
    assert_eq!((ir.sets.len(), ir.nodes.len(), &ir.nodes[3]), (1, 6, &Node::Char('a'.into())));
}

#[test]
fn callouts_report_the_next_item() {
    let points = |text: &str, options| {
        let describe = |number, item: Span| format!("{number}:{}", &text[item.range()]);
        let callouts = parse(&pattern(text, options)).unwrap().callouts;
        Vec::from_iter(callouts.iter().map(|point| describe(point.number, point.next_item)))
            .join(" ")
    };
    assert_eq!(
        points("a+?(?C1)(b|c){2}", "auto_callout"),
        "255:a+? 1:( 255:b 255:| 255:c 255:){2} 255:"
    );
    assert_eq!(points("(?C1)ab*(?C2)c*d(?C3)", ""), "1:a 2:c* 3:");
    let callouts = parse(&pattern("a(?C{x}}y})", "")).unwrap().callouts;
    assert_eq!(callouts[0].string, Some((b"x}y"[..].into(), 5)));
}

#[test]
fn an_escape_in_a_verbs_name_is_encoded_even_if_it_is_a_surrogate() {
    let options = "utf alt_verbnames allow_surrogate_escapes";
    let marks = parse(&pattern(r"(*:\xE9\x{d800})", options)).unwrap().marks;
    assert_eq!(*marks[0], *b"\xC3\xA9\xED\xA0\x80");
}

#[test]
fn a_locale_decides_classes_and_case() {
    for (text, subject) in [
        (r"^\w\b", &b"\xE9"[..]),
        (r"^[[:upper:]][[:lower:]][[:punct:]]", b"\xC9\xE9\xBF"),
        (r"(?i)^\xE9[\xC8-\xCB]", b"\xC9\xEA"),
        (r"(?i)^(.)\1", b"\xC9\xE9"),
    ] {
        let mut builder = builder(&pattern(text, ""));
        assert!(!builder.build().unwrap().is_match(subject).unwrap(), "{text}");
        let regex = builder.tables(ByteTables::latin1()).build().unwrap();
        assert!(regex.is_match(subject).unwrap(), "{text}");
    }
}
