//! Cases kept as data: each line is a request of the batch protocol, with the answer to `expect`.

use pawl_testkit::case::{Answer, is_decided};
use pawl_testkit::oracle::{Mode, Oracle};
use pawl_testkit::protocol::{Row, read_table, write_answer};
use pawl_testkit::variant::{Variant, run};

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

fn pcre2(row: &Row, mode: Mode) -> Answer {
    let oracle = Oracle::new(&row.pattern, mode);
    oracle.and_then(|oracle| oracle.run(&row.search)).map_err(|error| error.blame)
}

#[test]
fn past_findings_stay_fixed() {
    for row in read_table(include_str!("regressions.jsonl")) {
        assert_pawl_gives_the_expected_answer(&row);
        let agrees = |mode| write_answer(&pcre2(&row, mode)) == row.line["expect"];
        assert!(agrees(Mode::Interpreter) || agrees(Mode::Unoptimised), "PCRE2: {}", row.line);
    }
}

/// Each line also has the answer of PCRE2's interpreter, and its section of the page as its `id`.
#[test]
fn known_differences_are_as_documented() {
    let page = include_str!("../../../docs/compatibility.md");
    for row in read_table(include_str!("differences.jsonl")) {
        assert_pawl_gives_the_expected_answer(&row);
        assert_eq!(
            write_answer(&pcre2(&row, Mode::Interpreter)),
            row.line["pcre2"],
            "{}",
            row.line
        );
        assert_ne!(row.line["pcre2"], row.line["expect"]);
        assert!(page.contains(row.line["id"].as_str().unwrap()), "not documented: {}", row.line);
    }
}
