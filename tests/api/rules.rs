//! The reader of rule files.

use pawl::bytes::RegexBuilder;
use pawl::rules::{Format, Rule};

fn slashed(line: &str) -> Result<Rule, usize> {
    Format::Slashed.read(line.as_bytes()).next().unwrap().map_err(|bad| bad.column)
}

#[test]
fn a_slashed_line_has_a_pattern_flags_and_a_name() {
    for (line, pattern, flags, name) in [
        ("/a b/", "a b", "", None),
        ("\t/a/is  ", "a", "is", None),
        ("10:/a/b/c/H", "a/b/c", "H", Some("10")),
        ("BAD_1 = /a/ # see http://x.example/", "a", "", Some("BAD_1")),
        ("bad\t/#a #b/x", "#a #b", "x", Some("bad")),
        (r"/a\/ b\\/i SYMBOL:2.5", r"a\/ b\\", "i", Some("SYMBOL:2.5")),
        ("/[^/ ]/ two words # why", "[^/ ]", "", Some("two words")),
        ("/a/{2}/", "a/{2}", "", None),
        (r"/\Q[\E/", r"\Q[\E", "", None),
    ] {
        let rule = slashed(line).unwrap();
        let found = (&*rule.pattern, &*rule.flags, rule.name.as_deref());
        assert_eq!(found, (pattern.as_bytes(), flags, name), "{line}");
    }
}

#[test]
fn a_line_that_could_be_misread_is_refused_at_its_fault() {
    for (line, column) in [
        (" abc", 2),
        ("a/b/", 1),
        ("body NAME /a/", 1),
        ("!/a/", 1),
        ("/é", 3),
        ("/a/i,", 6),
        ("// comment", 2),
        ("/a/i /b/i", 6),
        ("/a/ i", 5),
        ("1:/a/ NAME", 7),
        ("1:/a/{min_offset=3}", 6),
    ] {
        assert_eq!(slashed(line), Err(column), "{line}");
    }
}

#[test]
fn lines_are_counted_however_they_end() {
    for file in ["\u{FEFF}/a/\r\n\r\n#\r\n/b/\r\n", "/a/\r \r#\r/b/", "/a/\n\n #\n/b/"] {
        let lines = Format::Slashed.read(file.as_bytes()).map(|rule| rule.unwrap().line);
        assert!(lines.eq([1, 4]), "{file:?}");
    }
}

#[test]
fn the_flags_of_other_programs_keep_their_meaning() {
    let matches = |line: &str, unicode: bool| {
        let rule = slashed(line).unwrap();
        let mut builder = RegexBuilder::from_bytes(&rule.pattern);
        let regex = rule.configure(builder.unicode(unicode)).build().ok()?;
        regex.is_match("É".as_bytes()).ok()
    };
    for line in ["/^é$/iu", "/^.$/8gH", r"/^\w$/8W", "/^..$/"] {
        assert_eq!(matches(line, false), Some(true), "{line}");
    }
    assert_eq!(matches(r"/\w/8", false), Some(false));
    assert_eq!(matches(r"/^\xC3/r", true), Some(true));
    assert_eq!(matches("/a/C", false), None);
}
