//! Cases in the JSON of the batch protocol, so that a finding can be replayed on either program.

use std::ops::Range;
use std::str::FromStr;

use serde_json::{Value, json};

use crate::case::{Answer, Match, Pattern, Reply, Search, Task};

/// The text in field `name` or `name_hex`, if there is one.
fn read_text(request: &Value, name: &str) -> Result<Option<Vec<u8>>, String> {
    if let Some(text) = request[name].as_str() {
        return Ok(Some(text.into()));
    }
    let Some(hex) = request[format!("{name}_hex")].as_str() else { return Ok(None) };
    let byte = |at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok();
    let bytes: Option<Vec<u8>> = (0..hex.len()).step_by(2).map(byte).collect();
    bytes.map(Some).ok_or_else(|| format!("{name}_hex is not hexadecimal"))
}

/// Puts `text` in field `name`, or in `name_hex` where it is not UTF-8.
fn write_text(object: &mut Value, name: &str, text: &[u8]) {
    match str::from_utf8(text) {
        Ok(text) => object[name] = text.into(),
        Err(_) => {
            let hex: String = text.iter().map(|byte| format!("{byte:02x}")).collect();
            object[format!("{name}_hex")] = hex.into();
        }
    }
}

fn read_flags<T: FromStr<Err = String>>(list: &Value) -> Result<Vec<T>, String> {
    let names = list.as_array().into_iter().flatten();
    names.map(|name| name.as_str().unwrap_or_default().parse()).collect()
}

/// The pattern of `request`.
pub fn read_pattern(request: &Value) -> Result<Pattern, String> {
    let text = read_text(request, "pattern")?.ok_or("the request has no pattern")?;
    Ok(Pattern { text, flags: read_flags(&request["options"])? })
}

/// The search of `request`, if it has a subject. A `mode` of `dfa` asks for [`Task::Ends`].
pub fn read_search(request: &Value) -> Result<Option<Search>, String> {
    let start = request["start"].as_u64().unwrap_or(0) as usize;
    let flags = read_flags(&request["match_options"])?;
    let all = request["all"] == true || request["count"] == true;
    let task = match read_text(request, "replace")? {
        Some(template) => Task::Replace { template, all },
        None if request["mode"] == "dfa" => Task::Ends,
        None if all => Task::All,
        None => Task::First,
    };
    Ok(read_text(request, "subject")?.map(|subject| Search { subject, start, flags, task }))
}

/// The request that runs `search` on `pattern`.
pub fn write_request(pattern: &Pattern, search: &Search) -> Value {
    let mut request = json!({});
    write_text(&mut request, "pattern", &pattern.text);
    if !pattern.flags.is_empty() {
        request["options"] = pattern.flags.iter().map(|flag| flag.name()).collect();
    }
    write_text(&mut request, "subject", &search.subject);
    if search.start > 0 {
        request["start"] = search.start.into();
    }
    if !search.flags.is_empty() {
        request["match_options"] = search.flags.iter().map(|flag| flag.name()).collect();
    }
    match &search.task {
        Task::First => {}
        Task::All => request["all"] = true.into(),
        Task::Ends => request["mode"] = "dfa".into(),
        Task::Replace { template, all } => {
            write_text(&mut request, "replace", template);
            request["all"] = (*all).into();
        }
    }
    request
}

/// The response that gives `answer`. An error has only its kind.
pub fn write_answer(answer: &Answer) -> Value {
    match answer {
        Ok(Reply::Matches(matches)) => {
            json!({ "matches": Value::from_iter(matches.iter().map(write_match)) })
        }
        Ok(Reply::Partial(span)) => json!({ "partial": write_span(span) }),
        Ok(Reply::Replaced(text)) => {
            let mut response = json!({});
            write_text(&mut response, "replaced", text);
            response
        }
        Err(refusal) => json!({ "error": { "kind": format!("{refusal:?}").to_lowercase() } }),
    }
}

fn write_span(span: &Range<usize>) -> Value {
    json!([span.start, span.end])
}

fn write_match(found: &Match) -> Value {
    let groups: Value = found.groups.iter().map(|span| span.as_ref().map(write_span)).collect();
    let mut object = json!({ "groups": groups });
    if let Some(mark) = &found.mark {
        object["mark"] = String::from_utf8_lossy(mark).into();
    }
    object
}

/// One line of a table of cases.
pub struct Row {
    /// The pattern of the request.
    pub pattern: Pattern,
    /// Its search; an empty one if it has no subject.
    pub search: Search,
    /// The whole line.
    pub line: Value,
}

/// The rows of `table`, which has one request a line. Panics on a line that is not one.
pub fn read_table(table: &str) -> impl Iterator<Item = Row> {
    let read = |text: &str| -> Result<Row, String> {
        let line = serde_json::from_str(text).map_err(|error| error.to_string())?;
        Ok(Row {
            pattern: read_pattern(&line)?,
            search: read_search(&line)?.unwrap_or_default(),
            line,
        })
    };
    table.lines().map(move |text| read(text).unwrap_or_else(|error| panic!("{error}: {text}")))
}
