//! The batch protocol on PCRE2 10.46, for asking what the right answer is.
//!
//! An error also carries PCRE2's `code`. A request may have a `mode`: `interpreter` (the default),
//! `jit`, `unoptimised`, or `dfa`, which gives each match of `pcre2_dfa_match` as one of `matches`.

use std::io::{self, BufRead, Write};

use pawl_testkit::case::Reply;
use pawl_testkit::oracle::{self, Mode, Oracle};
use pawl_testkit::protocol::{read_pattern, read_search, write_answer};
use serde_json::{Value, json};

/// A response that reports an error.
struct Failure(Value);

impl From<String> for Failure {
    fn from(message: String) -> Failure {
        Failure(json!({ "error": { "kind": "request", "message": message } }))
    }
}

impl From<oracle::Error> for Failure {
    fn from(error: oracle::Error) -> Failure {
        let mut response = write_answer(&Err(error.blame));
        response["error"]["message"] = error.to_string().into();
        response["error"]["code"] = error.code.into();
        response["error"]["offset"] = error.offset.into();
        Failure(response)
    }
}

fn main() -> io::Result<()> {
    let mut output = io::stdout().lock();
    for line in io::stdin().lock().split(b'\n') {
        let request: Value = serde_json::from_slice(&line?).unwrap_or_default();
        let mut response = answer(&request).unwrap_or_else(|error| error.0);
        if let Some(id) = request.get("id") {
            response["id"] = id.clone();
        }
        writeln!(output, "{response}")?;
    }
    Ok(())
}

fn answer(request: &Value) -> Result<Value, Failure> {
    let mode = match request["mode"].as_str() {
        None | Some("dfa") => Mode::Interpreter,
        Some(name) => name.parse()?,
    };
    let oracle = Oracle::new(&read_pattern(request)?, mode)?;
    let Some(search) = read_search(request)? else {
        return Ok(json!({ "group_count": oracle.group_count() }));
    };
    Ok(match oracle.run(&search)? {
        Reply::Matches(matches) if request["count"] == true => json!({ "count": matches.len() }),
        reply => write_answer(&Ok(reply)),
    })
}
