//! Replacing with `$name` templates, fixed text and closures.

use std::borrow::Cow;

use pawl::{Captures, Input, Limit, Limits, NoExpand, bytes};
use regex_automata::util::interpolate;

use crate::{random_text, regex, seeded};

#[test]
fn templates_are_read_as_the_regex_crate_reads_them() {
    let re = regex("(?<a>x)(?<b_1>y)?(z)");
    let groups = re.captures("xz").unwrap().unwrap();
    let mut random = seeded();
    for _ in 0..5_000 {
        let parts = ["$", "$", "${", "{", "}", "0", "1", "3", "a", "b_1", "é", " ", "+"];
        let template = random_text(&mut random, &parts, 7);
        let (mut expected, mut expanded) = (String::new(), String::new());
        interpolate::string(
            &template,
            |index, output| output.extend(groups.get(index).map(|group| group.as_str())),
            |name| re.capture_names().position(|other| other == Some(name)),
            &mut expected,
        );
        groups.expand(&template, &mut expanded);
        assert_eq!(expanded, expected, "{template}");
        assert_eq!(re.replace("xz", &template).unwrap(), expected, "{template}");
    }
}

#[test]
fn every_kind_of_replacer_stops_at_the_same_count() {
    let re = regex("a");
    for (limit, expected) in [(1, "b-a-a"), (2, "b-b-a"), (0, "b-b-b"), (9, "b-b-b")] {
        assert_eq!(re.replacen("a-a-a", limit, "b").unwrap(), expected);
        assert_eq!(re.replacen("a-a-a", limit, "b$1").unwrap(), expected);
        assert_eq!(re.replacen("a-a-a", limit, |_: &Captures| "b").unwrap(), expected);
    }
    assert!(matches!(re.replace_all("none", "$0"), Ok(Cow::Borrowed("none"))));
}

#[test]
fn bytes_take_the_same_replacers() {
    let re = bytes::Regex::new(r"(\xFF)").unwrap();
    assert_eq!(re.replace_all(b"a\xFF", b"<$1>").unwrap(), &b"a<\xFF>"[..]);
    assert_eq!(re.replace_all(b"a\xFF", NoExpand(b"$1")).unwrap(), &b"a$1"[..]);
    let twice = |groups: &bytes::Captures| groups[1].repeat(2);
    assert_eq!(re.replace_all(b"a\xFF", twice).unwrap(), &b"a\xFF\xFF"[..]);
}

#[test]
fn a_closure_sees_the_groups_and_the_mark_of_each_match() {
    let re = regex(r"(\d)(*:digit)|\w");
    let describe = |groups: &Captures| format!("{:?}{} ", groups.mark(), groups.get(1).is_some());
    assert_eq!(re.replace_all("1a", describe).unwrap(), r#"Some("digit")true Nonefalse "#);
}

#[test]
fn text_before_the_start_offset_is_kept() {
    assert_eq!(regex("a").search(Input::new("aaa").start(1)).replace_all("b").unwrap(), "abb");
}

#[test]
fn output_is_limited_to_the_byte() {
    let re = regex(r"\d+");
    for (growth, expected) in [(4, Ok("a121212".into())), (3, Err(Limit::OutputSize.into()))] {
        let limits = Limits::default().output_size(growth);
        let search = || re.search(Input::new("a12").limits(&limits));
        assert_eq!(search().replace_all("$0$0$0"), expected);
        assert_eq!(search().replace_all("121212"), expected);
        assert_eq!(search().replace_all(|groups: &Captures| groups[0].repeat(3)), expected);
    }
}

#[test]
fn a_hostile_template_is_stopped() {
    let (limits, text) = (Limits::untrusted().steps(100_000), "a".repeat(100_000));
    let replace = |pattern, template: String| {
        regex(pattern).search(Input::new(&text).limits(&limits)).replace_all(template).err()
    };
    // Ten gigabytes from one match; and ten billion references that give nothing.
    assert_eq!(replace("a+", "$0".repeat(100_000)), Some(Limit::OutputSize.into()));
    assert_eq!(replace("a", "$9".repeat(100_000)), Some(Limit::Steps.into()));
    assert_eq!(replace("a+", "${".repeat(200_000)), None);
    assert_eq!(replace("a+", "$9".repeat(1_000_000)), Some(Limit::Memory.into()));
}
