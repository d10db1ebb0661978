//! Pattern information: exact on plain patterns, and never wrong about a match.

use pawl::{Newline, bytes};

use crate::{random_text, regex, seeded};

#[test]
fn lengths_and_required_bytes() {
    for (pattern, min_length, first, last) in [
        ("", 0, None, None),
        ("a", 1, Some(b'a'), None),
        ("cat|cot", 3, Some(b'c'), Some(b't')),
        (r"\d+-\d{3}", 5, None, Some(b'-')),
        ("(ab){2,}c?", 4, Some(b'a'), Some(b'b')),
        ("é", 1, Some(0xC3), Some(0xA9)),
        (r"(?&n)-(?(DEFINE)(?<n>xy))", 3, Some(b'x'), Some(b'-')),
        (r"(?|(abc)|(d))\1", 2, None, None),
        ("ab(*ACCEPT)cd", 0, None, None),
    ] {
        let re = regex(pattern);
        let info = re.info();
        let got = (info.min_length(), info.first_byte(), info.last_byte());
        assert_eq!(got, (min_length, first, last), "{pattern}");
    }
}

#[test]
fn where_a_match_can_start() {
    for (pattern, anchored, line_start) in [
        (r"^a|(\Ab)", true, true),
        ("(?m)^a|\\Ab", false, true),
        ("^a|b", false, false),
        (".*a|^b", false, true),
        ("(?s)(.*?)a", true, true),
        (r"\b.*a", false, false),
        ("(?>.*?a)b", false, false),
        (r"(.*)a\1", false, false),
    ] {
        let re = regex(pattern);
        assert_eq!(
            (re.info().is_anchored(), re.info().starts_at_line_start()),
            (anchored, line_start)
        );
    }
}

#[test]
fn leading_settings_are_reported() {
    let re =
        bytes::Regex::new(r"(*UTF)(*CRLF)(*LIMIT_MATCH=9)(?<=abc)(a)(b)(?(2)\1)(*:m)").unwrap();
    let info = re.info();
    assert_eq!((info.utf(), info.ucp(), info.newline()), (true, false, Newline::CrLf));
    assert_eq!((info.match_limit(), info.heap_limit()), (Some(9), None));
    assert_eq!((info.max_look_behind(), info.highest_back_reference()), (3, 2));
    assert!(info.marks().eq([b"m"]));
}

#[test]
fn every_match_fits_the_information() {
    let mut random = seeded();
    let parts = r"a b é [bé] . .* .*? (?s) (?> ( ( (?: (?= (?| ) ) ) | * ? + {2} {0} ^ (?m) \1 (?1) (?(1) \b";
    let parts: Vec<&str> = parts.split(' ').collect();
    let mut checked = 0;
    for _ in 0..10_000 {
        let Ok(re) = pawl::Regex::new(&random_text(&mut random, &parts, 7)) else { continue };
        let (info, text) = (re.info(), random_text(&mut random, &["a", "b", "é", "\n"], 8));
        let Ok(Some(found)) = re.find(&text) else { continue };
        let (bytes, before) = (found.as_str().as_bytes(), &text[..found.start()]);
        let after_first = &bytes[usize::from(info.first_byte().is_some())..];
        let holds = [
            found.as_str().chars().count() >= info.min_length(),
            info.first_bytes().is_none_or(|first| first[usize::from(bytes[0])]),
            info.last_byte().is_none_or(|last| after_first.contains(&last)),
            !info.is_anchored() || before.is_empty(),
            !info.starts_at_line_start() || before.is_empty() || before.ends_with('\n'),
        ];
        assert_eq!(holds, [true; 5], "{re} on {text:?}");
        checked += 1;
    }
    assert!(checked > 1_000);
}
