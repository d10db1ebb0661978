//! The batch protocol on PCRE2 10.46, for asking what the right answer is.
//!
//! An error also carries PCRE2's `code`. A request may have a `mode`: `interpreter` (the default),
//! `jit`, `unoptimised`, or `dfa`, which gives each match of `pcre2_dfa_match` as one of `matches`.

use std::io::{self, BufRead, Write};

use pawl_testkit::case::{Match, Search};
use pawl_testkit::flags::MatchFlag;
use pawl_testkit::oracle::{self, Blame, Found, Mode, Oracle};
use pawl_testkit::protocol::{
    read_pattern, read_search, read_text, write_matches, write_span, write_text,
};
use serde_json::{Value, json};

/// The `error` field of a response.
struct Failure(Value);

impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure(json!({ "kind": "request", "message": message }))
    }
}

impl From<oracle::Error> for Failure {
    fn from(error: oracle::Error) -> Failure {
        let kind = match error.blame {
            Blame::Pattern => "pattern",
            Blame::Subject => "subject",
            Blame::Replacement => "replacement",
            Blame::Limit => "limit",
            Blame::Engine => "engine",
        };
        let message = error.to_string();
        Failure(
            json!({ "kind": kind, "message": message, "code": error.code, "offset": error.offset }),
        )
    }
}

fn main() -> io::Result<()> {
    let mut output = io::stdout().lock();
    for line in io::stdin().lock().split(b'\n') {
        let request: Value = serde_json::from_slice(&line?).unwrap_or_default();
        let mut response = answer(&request).unwrap_or_else(|error| json!({ "error": error.0 }));
        if let Some(id) = request.get("id") {
            response["id"] = id.clone();
        }
        writeln!(output, "{response}")?;
    }
    Ok(())
}

fn answer(request: &Value) -> Result<Value, Failure> {
    let mode = match request["mode"].as_str() {
        None | Some("interpreter" | "dfa") => Mode::Interpreter,
        Some("jit") => Mode::Jit,
        Some("unoptimised") => Mode::Unoptimised,
        Some(other) => return Err(format!("unknown mode {other:?}").into()),
    };
    let oracle = Oracle::new(&read_pattern(request)?, mode)?;
    let Some(search) = read_search(request)? else {
        return Ok(json!({ "group_count": oracle.group_count() }));
    };
    let all = request["all"] == true;
    if let Some(template) = read_text(request, "replace")? {
        let mut response = json!({});
        write_text(&mut response, "replaced", &oracle.substitute(&search, &template, all)?);
        return Ok(response);
    }
    if request["mode"] == "dfa" {
        let alone = |span| Match { groups: vec![Some(span)], mark: None };
        return Ok(report(oracle.dfa_match(&search)?, |spans| {
            spans.into_iter().map(alone).collect()
        }));
    }
    if request["count"] == true {
        return Ok(json!({ "count": oracle.find_all(&search)?.len() }));
    }
    if all && !is_partial(&search) {
        return Ok(json!({ "matches": write_matches(&oracle.find_all(&search)?) }));
    }
    Ok(report(oracle.find(&search)?, |found| vec![found]))
}

fn is_partial(search: &Search) -> bool {
    search.flags.iter().any(|flag| matches!(flag, MatchFlag::PartialSoft | MatchFlag::PartialHard))
}

fn report<T>(found: Found<T>, list: impl FnOnce(T) -> Vec<Match>) -> Value {
    match found {
        Found::Match(found) => json!({ "matches": write_matches(&list(found)) }),
        Found::Partial(span) => json!({ "partial": write_span(&span) }),
        Found::Nothing => json!({ "matches": [] }),
    }
}
