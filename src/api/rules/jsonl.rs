//! A line such as `{"name": "MONEY", "pattern": "free\\s+money", "flags": "i"}`.

use serde::Deserialize;
use serde_json::Value;

use super::rule::{BadLine, Rule};
use crate::options::Dialect;

/// An unknown field is refused, since a misspelt `flags` would change what the rule matches.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Fields {
    pattern: String,
    name: Option<Value>,
    flags: Option<String>,
    dialect: Option<String>,
    template: Option<Box<str>>,
}

/// The rule of this line, unless it is blank.
pub(super) fn read(line: &[u8]) -> Result<Option<Rule>, BadLine> {
    let fault = |message: &str| BadLine::new(line, 0, message);
    let fields: Fields = match line.trim_ascii_start() {
        [] => return Ok(None),
        [b'{', ..] => serde_json::from_slice(line).map_err(|error| malformed(line, &error))?,
        _ => return Err(fault(r#"expected one JSON object a line, such as {"pattern": "a+"}"#)),
    };
    let name = match fields.name {
        None => None,
        Some(Value::String(name)) => Some(name.into()),
        Some(Value::Number(number)) => Some(number.to_string().into()),
        Some(_) => return Err(fault("the name must be a string or a number")),
    };
    let dialect = |name: String| {
        Dialect::from_name(&name).ok_or_else(|| {
            let known: Vec<_> = Dialect::ALL.iter().map(|dialect| dialect.name()).collect();
            fault(&format!("unknown dialect {name:?}; there are {}", known.join(", ")))
        })
    };
    Ok(Some(Rule {
        name,
        template: fields.template,
        flags: fields.flags.unwrap_or_default().into(),
        dialect: fields.dialect.map(dialect).transpose()?,
        ..Rule::new(fields.pattern)
    }))
}

fn malformed(line: &[u8], error: &serde_json::Error) -> BadLine {
    let text = error.to_string();
    let cause = text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause);
    let advice = if cause == "invalid escape" { r"; JSON writes a backslash as \\" } else { "" };
    BadLine::new(line, error.column().saturating_sub(1), [cause, advice].concat())
}

pub(super) fn resembles(line: &[u8]) -> bool {
    line.starts_with(b"{") && memchr::memmem::find(line, br#""pattern""#).is_some()
}
