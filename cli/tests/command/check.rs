//! `pawl check`.

use serde_json::{Value, json};

use crate::sandbox::Sandbox;

const NOT_LINEAR: &str = "not linear: a back reference depends on the text that was captured";

#[test]
fn clean_rules_pass_in_silence() {
    Sandbox::new()
        .with("rules", "\u{FEFF}^a+$\r\n(?<=b)c\r\n")
        .pawl(&["check", "rules"])
        .prints("");
}

#[test]
fn warnings_fail_only_when_linear_is_required() {
    let sandbox = Sandbox::new().with("rules", "a\n\n(é)\\1\n");
    let empty = "rules:2:1: warning: an empty rule matches every line\n";
    sandbox.pawl(&["check", "rules"]).prints(&format!("{empty}rules:3:4: warning: {NOT_LINEAR}\n"));
    let strict = format!("{empty}rules:3:4: error: {NOT_LINEAR}\n");
    sandbox.pawl(&["check", "--require-linear", "rules"]).is(&strict, "", 1);
}

#[test]
fn invisible_characters_are_pointed_out() {
    Sandbox::new().with("rules", "ab  \na\u{A0}b\na \n").pawl(&["check", "rules"]).prints(
        "rules:1:3: warning: the rule ends in white space; if that is meant, write [ ] or \\t\n\
         rules:2:2: warning: U+00A0 is invisible; if it is meant, write \\x{a0}\n",
    );
}

#[test]
fn a_file_without_rules_is_pointed_out() {
    let warning = "rules:1:1: warning: the file has no rules, so it matches nothing\n";
    Sandbox::new().with("rules", "").pawl(&["check", "rules"]).prints(warning);
}

#[test]
fn json_has_one_object_for_each_finding() {
    let rules = format!("ab)\nfine\n{}\n", "a".repeat(200_000));
    let result =
        Sandbox::new().with("rules", rules).pawl(&["check", "--json", "--untrusted", "rules"]);
    let summary = |line: &str| {
        let finding: Value = serde_json::from_str(line).unwrap();
        json!([finding["file"], finding["line"], finding["severity"], finding["kind"]])
    };
    let findings: Vec<Value> = result.out.lines().map(summary).collect();
    assert_eq!(
        findings,
        [json!(["rules", 1, "error", "invalid"]), json!(["rules", 3, "error", "limit"])]
    );
    assert!(result.status == 1 && result.out.contains(r#""line":1,"column":3"#), "{result:?}");
}

#[test]
fn an_unreadable_file_does_not_stop_the_others() {
    let result = Sandbox::new().with("rules", "*\n").pawl(&["check", "gone", "rules"]);
    assert!(result.err.starts_with("pawl: gone: ") && result.out.starts_with("rules:1:1: error: "));
    assert_eq!(result.status, 2);
}
