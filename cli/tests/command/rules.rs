//! `--rules-format`, in `pawl grep` and `pawl check`.

use crate::sandbox::{Run, Sandbox};

const MAIL: &str = "VIAGRA now\nhello\nFree  money at http://x.example/a\n";
const SLASHED: &str = "# Spam\n\n/viagra/i\n  7:/free\\s+money/iH\n/p://[^/ ]+\\/a/ LINK # seen\n";
const JSONL: &str = r#"{"pattern": "viagra", "flags": "i"}

{"name": 7, "pattern": "free\\s+money", "flags": "i", "dialect": "python"}
{"name": "LINK", "pattern": "\\u{70}://[^]+/a", "flags": "u", "dialect": "ecmascript"}
"#;

fn grep(format: &str, rules: &str, more: &[&str]) -> Run {
    let sandbox = Sandbox::new().with("rules", rules).with("mail", MAIL);
    sandbox.grep(&[&["--rules-format", format, "-f", "rules", "mail"], more].concat())
}

fn check(format: &str, rules: &str) -> Run {
    Sandbox::new().with("rules", rules).pawl(&["check", "--rules-format", format, "rules"])
}

#[test]
fn matches_give_the_name_and_the_line_of_their_rule() {
    let shown = ["-o", "--show-rules"];
    grep("slashed", SLASHED, &shown)
        .prints("rules@3:VIAGRA\n7@4:Free  money\nLINK@5:p://x.example/a\n");
    grep("jsonl", JSONL, &shown)
        .prints("rules@1:VIAGRA\n7@3:Free  money\nLINK@4:p://x.example/a\n");
    grep("jsonl", JSONL, &["-wo"]).prints("VIAGRA\nFree  money\n");
    check("slashed", SLASHED).prints("");
    check("jsonl", JSONL).prints("");
}

#[test]
fn a_file_in_another_format_is_not_read_as_plain_in_silence() {
    for (rules, line, format) in [
        ("# Spam\n/viagra/i\n", 2, "slashed"),
        ("/viagra/\n", 1, "slashed"),
        ("1:/viagra/s\n2:/cialis/s\n", 1, "slashed"),
        ("cialis\n/viagra/i PILLS\n", 2, "slashed"),
        ("cialis\n# Pills\n", 2, "slashed"),
        ("{\"pattern\": \"viagra\"}\n", 1, "jsonl"),
    ] {
        let sandbox = Sandbox::new().with("rules", rules).with("mail", MAIL);
        let Run { out, err, status } = sandbox.grep(&["-sf", "rules", "mail"]);
        assert_eq!((&*out, status), ("", 1));
        assert!(err.starts_with(&format!("pawl: rules:{line}: warning: this looks like")), "{err}");
        assert!(err.contains(&format!("give --rules-format {format}, or")), "{err}");
        let findings = sandbox.pawl(&["check", "rules"]).out;
        assert!(
            findings.starts_with(&format!("rules:{line}:1: warning: this looks")),
            "{findings}"
        );
        grep("plain", rules, &[]).is("", "", 1);
    }
}

#[test]
fn paths_and_hashes_are_plain_patterns() {
    let rules = "/etc/passwd\n/var/log/\n/tmp/\n#include\nGET /admin/\nhello\n";
    Sandbox::new()
        .with("rules", rules)
        .with("mail", MAIL)
        .grep(&["-f", "rules", "mail"])
        .prints("hello\n");
}

#[test]
fn findings_give_the_name_the_line_and_the_column() {
    let run = check("slashed", "# é\nÉ: /é(a)\\1/\nviagra\n/a)/ BAD\n/a/q\n");
    let starts = [
        "rules:2:9: warning: É: not linear",
        "rules:3:1: error: expected /pattern/flags",
        "rules:4:3: error: BAD: ",
        "rules:5:2: error: ",
    ];
    assert_eq!((run.out.lines().count(), run.status), (starts.len(), 1), "{run:?}");
    run.out
        .lines()
        .zip(starts)
        .for_each(|(line, start)| assert!(line.starts_with(start), "{line}"));
}

#[test]
fn a_bad_line_stops_a_search_and_gives_its_place() {
    for (format, rules, start) in [
        ("slashed", "/hello/\n/viagra\n", "2:8: the pattern has no closing /"),
        ("slashed", "/hello/\n/(/ OPEN\n", "2: OPEN: "),
        ("jsonl", r#"{"pattern": "a", "flag": "i"}"#, "1:23: unknown field `flag`"),
        ("jsonl", r#"{"pattern": "\d"}"#, "1:15: invalid escape; JSON writes a backslash as"),
        ("jsonl", r#"{"name": "a"}"#, "1:13: missing field `pattern`"),
        ("jsonl", r#"{"pattern": "a", "dialect": "js"}"#, "1:1: unknown dialect \"js\"; there are"),
        ("jsonl", r#"["a"]"#, "1:1: expected one JSON object"),
    ] {
        let Run { out, err, status } = grep(format, rules, &[]);
        assert_eq!((&*out, status), ("", 2));
        assert!(err.starts_with(&format!("pawl: rules:{start}")), "{err}");
    }
}

#[test]
fn a_file_of_comments_alone_is_pointed_out() {
    let warning = "pawl: rules: warning: the file has no rules, so it matches nothing\n";
    grep("slashed", "# /viagra/i\n", &[]).is("", warning, 1);
}

#[test]
fn a_decomposed_letter_is_pointed_out() {
    let Run { err, .. } = grep("jsonl", "{\"pattern\": \"\\n|cafe\u{301}\"}", &[]);
    assert!(err.starts_with("pawl: rules:1: warning: U+0301 is an accent apart from its"), "{err}");
}
