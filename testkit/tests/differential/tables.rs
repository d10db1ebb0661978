//! Cases kept as data: each line is a request of the batch protocol, with the answer to `expect`.

use std::collections::BTreeSet;

use pawl_testkit::case::{Pattern, is_decided};
use pawl_testkit::conformance::agrees_with_pcre2;
use pawl_testkit::differential::{Check, parse};
use pawl_testkit::known::EXCLUSIONS;
use pawl_testkit::oracle::{Mode, Oracle};
use pawl_testkit::protocol::{Row, read_table, write_answer};
use pawl_testkit::variant::{Variant, run};
use serde_json::Value;

/// Each line also has its section of the page as its `id`, the answer of the interpreter as
/// `pcre2`, and the `agreeing_mode` of PCRE2 that gives Pawl's answer, if one does.
const DIFFERENCES: &str = include_str!("differences.jsonl");

/// Every variant that decides must give the answer, and the first, which is the default, must decide.
fn assert_pawl_gives_the_expected_answer(row: &Row) {
    for (index, variant) in Variant::all().into_iter().enumerate() {
        let regex = variant.builder(&row.pattern).build();
        // The second search runs on a warm cache, and perhaps on another engine.
        for _ in 0..2 {
            let answer =
                regex.clone().map_err(Into::into).and_then(|regex| run(&regex, &row.search));
            if index == 0 || is_decided(&answer) {
                assert_eq!(write_answer(&answer), row.line["expect"], "{variant}: {}", row.line);
            }
        }
    }
}

fn pcre2(row: &Row, mode: Mode) -> Value {
    let oracle = Oracle::new(&row.pattern, mode).map_err(|error| error.blame);
    write_answer(&oracle.and_then(|oracle| oracle.answer(&row.search)))
}

#[test]
fn past_findings_stay_fixed() {
    for row in read_table(include_str!("regressions.jsonl")) {
        assert_pawl_gives_the_expected_answer(&row);
        assert_eq!(pcre2(&row, Mode::Interpreter), row.line["expect"], "PCRE2: {}", row.line);
    }
}

#[test]
fn known_differences_give_both_answers() {
    for row in read_table(DIFFERENCES) {
        let line = &row.line;
        assert_ne!(line["pcre2"], line["expect"]);
        assert_pawl_gives_the_expected_answer(&row);
        assert_eq!(pcre2(&row, Mode::Interpreter), line["pcre2"], "{line}");
        if let Some(mode) = line["agreeing_mode"].as_str() {
            assert_eq!(pcre2(&row, mode.parse().unwrap()), line["expect"], "{line}");
        }
    }
}

#[test]
fn known_differences_are_the_sections_of_the_page() {
    let page = include_str!("../../../docs/compatibility.md");
    let sections = page.lines().filter_map(|line| Some(line.strip_prefix("### ")?.to_owned()));
    let ids = read_table(DIFFERENCES).map(|row| row.line["id"].as_str().unwrap().to_owned());
    assert_eq!(BTreeSet::from_iter(sections), BTreeSet::from_iter(ids));
}

#[test]
fn known_differences_are_not_findings() -> Check {
    read_table(DIFFERENCES).try_for_each(|row| agrees_with_pcre2(&row.pattern, &[row.search]))
}

#[test]
fn each_exclusion_covers_a_known_difference() {
    for exclusion in EXCLUSIONS {
        let is_covered = |row: Row| {
            row.line["id"] == exclusion.section
                && (exclusion.covers)(&row.pattern, &parse(&row.pattern).unwrap(), &row.search)
        };
        assert!(read_table(DIFFERENCES).any(is_covered), "{}", exclusion.section);
    }
}

/// The tables hold only the kind of an error.
#[test]
fn too_many_branches_after_an_assertion_have_another_offset() {
    let pattern = Pattern::new(r"(a)\1(?(?=a)a|b|c)");
    let Err(pawl::Error::Pattern(ours)) = Variant::default().builder(&pattern).build() else {
        panic!("Pawl does not refuse it");
    };
    let theirs = Oracle::new(&pattern, Mode::Interpreter).err().expect("PCRE2 refuses it");
    assert_eq!((ours.pcre2_code(), ours.offset()), (127, 0));
    assert_eq!((theirs.code, theirs.offset), (127, Some(4)));
}
