//! `pawl batch`, run as a co-process.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::sandbox::PAWL;

/// A co-process. Each answer is awaited before the next line is sent, so a missing flush hangs.
struct Batch(Child);

impl Batch {
    fn start(args: &[&str]) -> Batch {
        let mut command = Command::new(PAWL);
        command.arg("batch").args(args).stdin(Stdio::piped()).stdout(Stdio::piped());
        Batch(command.spawn().unwrap())
    }

    fn send(&mut self, line: &[u8]) -> String {
        self.0.stdin.as_mut().unwrap().write_all(&[line, b"\n"].concat()).unwrap();
        let mut reply = String::new();
        BufReader::new(self.0.stdout.as_mut().unwrap()).read_line(&mut reply).unwrap();
        reply
    }

    fn ask(&mut self, request: impl ToString) -> Value {
        serde_json::from_str(&self.send(request.to_string().as_bytes())).unwrap()
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        let status = self.0.wait().unwrap();
        assert!(status.success() || std::thread::panicking());
    }
}

/// Every exchange in the manual is real, apart from its count of steps.
#[test]
fn the_documented_exchanges_hold() {
    let manual = std::fs::read_to_string("../docs/protocol.md").unwrap();
    let lines = |mark| manual.lines().filter_map(move |line| line.strip_prefix(mark));
    let mut batch = Batch::start(&[]);
    assert!(lines("> ").count() > 5);
    for (request, response) in lines("> ").zip(lines("< ")) {
        let mut pair = [batch.ask(request), serde_json::from_str(response).unwrap()];
        pair.iter_mut()
            .filter_map(|side| side.get_mut("steps"))
            .for_each(|steps| *steps = 0.into());
        assert_eq!(pair[0], pair[1]);
    }
}

#[test]
fn each_fault_has_its_kind() {
    let mut batch = Batch::start(&[]);
    let hopeless = r"^(a*)(a*)(a*)(a*)(a*)\1\2\3\4\5$";
    for (kind, request) in [
        ("pattern", json!({"pattern": "a{2,1}"})),
        ("pattern", json!({"pattern": "a".repeat(200_000), "limits": "untrusted"})),
        ("subject", json!({"pattern": "a", "subject": "a", "start": 2})),
        ("subject", json!({"pattern": "a", "options": ["utf"], "subject_hex": "61ff"})),
        ("replacement", json!({"pattern": "a", "subject": "a", "replace": "$1"})),
        ("limit", json!({"pattern": hopeless, "subject": "a".repeat(999), "limits": "untrusted"})),
        ("engine", json!({"pattern": r"(a)\1", "subject": "aa", "engine": "dfa"})),
        ("request", json!({"subject": "a"})),
        ("request", json!({"pattern": "a", "pattern_hex": "61"})),
        ("request", json!({"pattern_hex": "6"})),
        ("request", json!({"pattern": 1})),
        ("request", json!({"pattern": "a", "options": ["careless"]})),
        ("request", json!({"pattern": "a", "limit": "untrusted"})),
        ("request", json!({"pattern": "a", "limits": "none"})),
        ("request", json!({"pattern": "a", "subject": "a", "start": 0.5})),
        ("request", json!({"pattern": "a", "subject": "a", "match_options": ["caseless"]})),
        ("request", json!({"pattern": "a", "subject": "a", "count": true, "replace": ""})),
    ] {
        let mut request = request;
        request["id"] = kind.into();
        let response = batch.ask(&request);
        assert_eq!([&response["id"], &response["error"]["kind"]], [kind; 2], "{response}");
        assert_eq!(response.get("matches"), None);
    }
}

#[test]
fn a_bad_line_gets_one_error_and_the_next_is_answered() {
    let mut batch = Batch::start(&["--max-line", "300000"]);
    let deep = format!(r#"{{"pattern": {}}}"#, "[".repeat(200_000));
    let long = json!({"pattern": "a", "subject": "a".repeat(400_000)}).to_string();
    let lines = ["", "[]", "null", "{", "{} {}", r#"{"pattern": "\ud800"}"#, &deep, &long];
    for line in lines.map(str::as_bytes).into_iter().chain([&b"\xFF\xFE{\0}\0"[..]]) {
        assert!(batch.send(line).starts_with(r#"{"error":{"kind":"request""#));
        assert_eq!(batch.ask(json!({"pattern": "(a)"}))["group_count"], 1);
    }
}

#[test]
fn a_badly_saved_line_gets_its_cause() {
    let mut batch = Batch::start(&[]);
    for (line, cause) in [
        (&b" \r"[..], "it is blank"),
        (b"\xFF\xFE{\0}\0", "UTF-16"),
        (b"{\"pattern\": \"caf\xE9\"}", "it is not UTF-8"),
        (b"{}\r{}\r", "CR alone"),
        (b"[{}, {}]", "it is a list"),
        (b"{", "on one line"),
    ] {
        let reply = batch.send(line);
        assert!(reply.contains(cause), "{reply}");
    }
}

#[test]
fn lines_as_other_programs_write_them_are_accepted() {
    let mut batch = Batch::start(&[]);
    let line =
        "\u{FEFF}{\"id\": [1e400,\r{}], \"pattern\": \"a\", \"subject\": null, \"note\": 1}\r";
    let reply = r#"{"id":[1e400,{}],"group_count":0,"guarantee":"linear"}"#;
    assert_eq!(batch.send(line.as_bytes()).trim_end(), reply);
}

#[test]
fn the_cache_tells_options_apart_and_changes_no_answer() {
    for size in ["0", "10000000"] {
        let mut batch = Batch::start(&["--cache-size", size]);
        for (options, count) in [(&[][..], 1), (&["caseless"], 2), (&[], 1)] {
            let request =
                json!({"pattern": "a", "options": options, "subject": "aA", "count": true});
            assert_eq!(batch.ask(request)["count"], count);
        }
    }
}
