//! Cases in the JSON of the batch protocol, so that a finding can be replayed on either program.

use std::ops::Range;
use std::str::FromStr;

use serde_json::{Value, json};

use crate::case::{Match, Pattern, Search};

/// The text in field `name` or `name_hex`, if there is one.
pub fn read_text(request: &Value, name: &str) -> Result<Option<Vec<u8>>, String> {
    if let Some(text) = request[name].as_str() {
        return Ok(Some(text.into()));
    }
    let Some(hex) = request[format!("{name}_hex")].as_str() else { return Ok(None) };
    let byte = |at| u8::from_str_radix(hex.get(at..at + 2)?, 16).ok();
    let bytes: Option<Vec<u8>> = (0..hex.len()).step_by(2).map(byte).collect();
    bytes.map(Some).ok_or_else(|| format!("{name}_hex is not hexadecimal"))
}

/// Puts `text` in field `name`, or in `name_hex` where it is not UTF-8.
pub fn write_text(object: &mut Value, name: &str, text: &[u8]) {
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

/// The search of `request`, if it has a subject.
pub fn read_search(request: &Value) -> Result<Option<Search>, String> {
    let start = request["start"].as_u64().unwrap_or(0) as usize;
    let flags = read_flags(&request["match_options"])?;
    Ok(read_text(request, "subject")?.map(|subject| Search { subject, start, flags }))
}

/// A request for every match of `pattern` in `search`.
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
    request["all"] = true.into();
    request
}

/// `span` as a pair.
pub fn write_span(span: &Range<usize>) -> Value {
    json!([span.start, span.end])
}

/// The `matches` field of a response.
pub fn write_matches(matches: &[Match]) -> Value {
    let write = |found: &Match| {
        let groups: Value = found.groups.iter().map(|span| span.as_ref().map(write_span)).collect();
        let mut object = json!({ "groups": groups });
        if let Some(mark) = &found.mark {
            object["mark"] = String::from_utf8_lossy(mark).into();
        }
        object
    };
    matches.iter().map(write).collect()
}
