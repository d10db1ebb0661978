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

fn witnesses(rules: &str) -> Vec<Value> {
    let result =
        Sandbox::new().with("rules", rules).pawl(&["check", "--witness", "--json", "rules"]);
    result.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_witness_has_the_growth_that_the_rule_has() {
    let rules = [
        (r"^id=(\d+,?)*$", "exponential"),
        (r"^(?:(?=.*z)a)*z", "quadratic"),
        (r"^\w*\d*[0-7]*;", "cubic"),
        (r"^(x|y)(?:.*)*\1$", "exponential"),
        (r"<!--.*?-->", "quadratic"),
        (r"^[α-ω]+[λ-я]+$", "quadratic"),
    ];
    let findings = witnesses(&rules.map(|(rule, _)| rule).join("\n"));
    assert_eq!(findings.len(), rules.len());
    for ((rule, growth), finding) in rules.iter().zip(&findings) {
        assert_eq!(
            (&finding["growth"], &finding["all"]),
            (&json!(growth), &json!(false)),
            "{rule}"
        );
    }
    let first = findings[0]["witness"].as_str().unwrap();
    assert!(first.starts_with("id=") && first.len() < 100, "{first}");
    assert_eq!([&findings[0]["kind"], &findings[3]["kind"]], ["backtracking", "not-linear"]);
}

#[test]
fn a_witness_may_need_all_matches() {
    assert_eq!(witnesses(".*[^A-Z]|[A-Z]")[0]["all"], true);
}

#[test]
fn quick_rules_have_no_witness_and_are_not_called_safe() {
    let findings = witnesses("^\\d+(?:,\\d+)*$\n\\w{1,200}@\n^(?>a+)+$\nplain\n^(\\w+) \\1$");
    assert_eq!(findings.len(), 5);
    for finding in findings {
        assert!(finding["message"].as_str().unwrap().ends_with("none found"), "{finding}");
        assert!(finding.get("witness").is_none(), "{finding}");
    }
}
