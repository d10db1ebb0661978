//! `pawl explain`.

use serde_json::{Value, json};

use crate::sandbox::{Run, Sandbox};

fn explain(args: &[&str]) -> Run {
    Sandbox::new().pawl(&[&["explain"], args].concat())
}

#[test]
fn explain_names_the_guarantee_the_engine_and_the_prefilter() {
    let Run { status, out: text, .. } = explain(&[r"(?<=rhost=)\S+"]);
    assert_eq!(status, 0);
    assert!(text.contains("guarantee  linear") && text.contains("engine     dfa"), "{text}");
    assert!(!text.contains("prefilter  none") && !text.contains('^'), "{text}");
}

#[test]
fn explain_puts_carets_under_what_needs_the_backtracker() {
    let text = explain(&["(語)\t\\1!"]).out;
    assert!(text.contains("\n  (語)\\t\\1!\n        ^^ backtrack: "), "{text}");

    let Run { out: text, .. } = explain(&[&format!(r"(a){0}\1{0}", "é".repeat(500))]);
    let excerpt =
        format!("\n  ...{}\\1{}...\n{}^^ ", "é".repeat(24), "é".repeat(23), " ".repeat(29));
    assert!(text.contains(&excerpt), "{text}");
}

#[test]
fn explain_speaks_json() {
    let report: Value = serde_json::from_str(&explain(&["--json", r"(a)\1"]).out).unwrap();
    assert_eq!([&report["guarantee"], &report["engine"]], ["bounded", "backtrack"]);
    let part = report["parts"].as_array().unwrap().iter().find(|part| part["reason"].is_string());
    assert_eq!(part.unwrap()["span"], json!([3, 5]));
}

#[test]
fn explain_shows_what_is_wrong_with_a_pattern() {
    let Run { status, out: text, err: complaint } = explain(&["a(b"]);
    assert_eq!((status, &*text), (2, ""));
    assert!(complaint.contains("a(b") && complaint.contains('^'), "{complaint}");
}

#[test]
fn explain_traces_a_search_of_a_file() {
    let run = |pattern, subject| {
        Sandbox::new().pawl(&["explain", "--json", pattern, "--subject", subject])
    };
    let log = concat!(env!("CARGO_MANIFEST_DIR"), "/../samples/auth.log");
    let report: Value = serde_json::from_str(&run(r"(?<=rhost=)\S+", log).out).unwrap();
    let matches = std::fs::read_to_string(log).unwrap().matches("rhost=").count();
    assert_eq!(report["trace"]["matches"], matches);
    let names = |stages: &Value| {
        Vec::from_iter(stages.as_array().unwrap().iter().map(|it| it["stage"].clone()))
    };
    let (planned, taken) = (names(&report["stages"]), names(&report["trace"]["stages"]));
    assert!(taken.iter().any(|stage| planned.contains(stage)), "{report}");

    let Run { status, out, err } = run("a", "missing");
    assert_eq!((status, &*out), (2, ""));
    assert!(err.contains("missing: No such file"), "{err}");
}

#[test]
fn a_literal_is_only_scanned_for() {
    let text = explain(&["Sherlock"]).out;
    assert!(text.contains("engine     literals"), "{text}");
}
