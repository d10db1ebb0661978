//! A validator for part of JSON Schema that can be handed a stranger's schema.
//!
//! ```text
//! cargo run --example schema_validator -- '{"pattern": "^(?!admin$)(\\p{L}+)+$"}' '"Zoë"'
//! ```
//!
//! Patterns are read as the specification says: as ECMAScript's, with the flag `u`. Each must be
//! linear and has its own limits. A schema can hold many, and a document many strings, so the
//! validator also bounds their sums.

use std::error::Error;
use std::process::ExitCode;

use pawl::{Dialect, Limits, Regex, RegexBuilder};
use serde_json::Value;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const MOST_PATTERNS: usize = 64;
const MOST_STEPS: u64 = 50_000_000;
/// What applying a schema to a value costs, besides its searches.
const STEPS_PER_VALUE: u64 = 100;

/// A compiled schema. serde_json bounds how deeply one nests.
#[derive(Default)]
struct Schema {
    pattern: Option<Regex>,
    items: Option<Box<Schema>>,
    properties: Vec<(String, Schema)>,
    pattern_properties: Vec<(Regex, Schema)>,
}

impl Schema {
    /// Compiles `schema`, and adds to the count of `patterns`.
    fn new(schema: &Value, patterns: &mut usize) -> Result<Schema> {
        let mut compiled = Schema::default();
        for (keyword, value) in schema.as_object().ok_or("a schema must be an object")? {
            match (keyword.as_str(), value) {
                ("pattern", Value::String(text)) => {
                    compiled.pattern = Some(compile(text, patterns)?)
                }
                ("items", _) => compiled.items = Some(Schema::new(value, patterns)?.into()),
                ("properties", Value::Object(schemas)) => {
                    for (name, schema) in schemas {
                        compiled.properties.push((name.clone(), Schema::new(schema, patterns)?));
                    }
                }
                ("patternProperties", Value::Object(schemas)) => {
                    for (text, schema) in schemas {
                        let entry = (compile(text, patterns)?, Schema::new(schema, patterns)?);
                        compiled.pattern_properties.push(entry);
                    }
                }
                ("$schema" | "title" | "description", _) => {}
                _ => return Err(format!("this example cannot apply {keyword:?}").into()),
            }
        }
        Ok(compiled)
    }

    /// Whether `value` is valid, at a cost that is added to `steps`. Running out is no verdict.
    fn accepts(&self, value: &Value, steps: &mut u64) -> Result<bool> {
        spend(steps, STEPS_PER_VALUE * (1 + self.properties.len() as u64))?;
        let mut is_valid = true;
        match (value, &self.pattern, &self.items) {
            (Value::String(text), Some(pattern), _) => is_valid = matches(pattern, text, steps)?,
            (Value::Array(values), _, Some(schema)) => {
                for value in values {
                    is_valid &= schema.accepts(value, steps)?;
                }
            }
            (Value::Object(members), ..) => {
                for (name, schema) in &self.properties {
                    is_valid &=
                        members.get(name).map_or(Ok(true), |it| schema.accepts(it, steps))?;
                }
                for (pattern, schema) in &self.pattern_properties {
                    for (name, value) in members {
                        is_valid &=
                            !matches(pattern, name, steps)? || schema.accepts(value, steps)?;
                    }
                }
            }
            _ => {}
        }
        Ok(is_valid)
    }
}

fn compile(pattern: &str, patterns: &mut usize) -> Result<Regex> {
    *patterns += 1;
    if *patterns > MOST_PATTERNS {
        return Err("the schema has too many patterns".into());
    }
    Ok(RegexBuilder::new(pattern)
        .dialect(Dialect::Ecmascript)
        .flags("u")
        .limits(Limits::untrusted().compiled_size(1 << 20).cache_size(1 << 18))
        .require_linear(true)
        .build()?)
}

fn matches(pattern: &Regex, text: &str, steps: &mut u64) -> Result<bool> {
    let mut search = pattern.search(text);
    let is_match = search.find()?.is_some();
    spend(steps, search.steps() + STEPS_PER_VALUE).map(|()| is_match)
}

fn spend(steps: &mut u64, more: u64) -> Result<()> {
    *steps += more;
    if *steps > MOST_STEPS { Err("the document takes too long to validate".into()) } else { Ok(()) }
}

fn validate(schema: &str, document: &str) -> Result<bool> {
    let schema = Schema::new(&serde_json::from_str(schema)?, &mut 0)?;
    schema.accepts(&serde_json::from_str(document)?, &mut 0)
}

fn main() -> ExitCode {
    let verdict = match &std::env::args().collect::<Vec<_>>()[..] {
        [_, schema, document] => validate(schema, document),
        _ => Err("give a schema and a document, both as JSON".into()),
    };
    match verdict {
        Ok(is_valid) => {
            println!("{}", if is_valid { "valid" } else { "invalid" });
            ExitCode::from(u8::from(!is_valid))
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}

#[test]
fn a_hostile_schema_gets_a_verdict_or_an_error() {
    let schema = r#"{"patternProperties": {"^x-": {"items": {"pattern": "^(\\p{L}+)+$"}}}}"#;
    let document = |text: &str| serde_json::json!({ "x-a": [text], "y": ["1"] }).to_string();
    assert!(validate(schema, &document("Zoë")).unwrap());
    assert!(!validate(schema, &document("admin\n")).unwrap());
    assert!(!validate(schema, &document(&("a".repeat(10_000) + "!"))).unwrap());
    let error = validate(r#"{"pattern": "(a+)+\\1"}"#, "1").unwrap_err();
    assert!(error.to_string().contains("linear"), "{error}");
}
