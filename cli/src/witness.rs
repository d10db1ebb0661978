//! `pawl check --witness`: what is said of a subject that stalls a backtracking engine.

use pawl::Witness;
use serde::Serialize;

pub const NONE_FOUND: &str = "slow subjects for a backtracking engine: none found";

/// The fields that a witness adds to a finding in JSON.
#[derive(Serialize)]
pub struct Evidence {
    #[serde(flatten)]
    subject: Subject,
    growth: String,
    /// Whether only a search for all matches is slow.
    all: bool,
    repeats: usize,
    measurements: Vec<Measurement>,
}

/// As in the batch protocol, text that is not UTF-8 is hexadecimal.
#[derive(Serialize)]
#[serde(rename_all = "snake_case")]
enum Subject {
    Witness(String),
    WitnessHex(String),
}

#[derive(Serialize)]
struct Measurement {
    repeats: usize,
    steps: u64,
}

impl From<&Witness> for Evidence {
    fn from(witness: &Witness) -> Evidence {
        let measurements = witness.measurements().iter();
        Evidence {
            subject: match String::from_utf8(witness.subject()) {
                Ok(text) => Subject::Witness(text),
                Err(error) => Subject::WitnessHex(hex::encode(error.as_bytes())),
            },
            growth: witness.growth().to_string(),
            all: witness.needs_all_matches(),
            repeats: witness.repeats(),
            measurements: measurements
                .map(|&(repeats, steps)| Measurement { repeats, steps })
                .collect(),
        }
    }
}

/// The growth, the subject as an expression of Python, and the measurements.
pub fn describe(witness: &Witness) -> String {
    let pump = format!("{} * {}", quote(witness.pump()), witness.repeats());
    let [prefix, suffix] =
        [witness.prefix(), witness.suffix()].map(|text| (!text.is_empty()).then(|| quote(text)));
    let subject = Vec::from_iter(prefix.into_iter().chain([pump]).chain(suffix)).join(" + ");
    let goal = if witness.needs_all_matches() { " that finds all matches" } else { "" };
    let mut text = format!("{} on a backtracking engine{goal}: {subject}", witness.growth());
    let (repeats, steps): (Vec<_>, Vec<_>) = witness
        .measurements()
        .iter()
        .map(|(count, steps)| (count.to_string(), steps.to_string()))
        .unzip();
    if !repeats.is_empty() {
        text += &format!(" (repeats: {}; steps: {})", repeats.join(", "), steps.join(", "));
    }
    text
}

fn quote(text: &[u8]) -> String {
    let mut quoted = String::from('"');
    for chunk in text.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\'' => quoted.push(c),
                '\0'..='\x7F' => quoted += &(c as u8).escape_ascii().to_string(),
                '\u{80}'..='\u{FFFF}' => quoted += &format!("\\u{:04x}", u32::from(c)),
                _ => quoted += &format!("\\U{:08x}", u32::from(c)),
            }
        }
        quoted += &chunk.invalid().escape_ascii().to_string();
    }
    quoted + "\""
}
