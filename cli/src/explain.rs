//! `pawl explain`: what a pattern is guaranteed to cost, which engine runs each part, and why.

use std::ffi::OsString;
use std::fmt;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use pawl::bytes::{Input, Regex};
use pawl::{Engine, Guarantee, Stage, Trace};
use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use crate::complaint::{check_written, describe, describe_regex_error, fail};
use crate::rules;

const EXAMPLES: &str = r#"Examples:
  pawl explain '^(\w+\s?)*$'
  pawl explain '(["`]).*?\1'
  pawl explain --untrusted --json '(?<=rhost=)\S+'
  pawl explain '(?<=rhost=)\S+' --subject auth.log

The status is 0 if the pattern compiles and the subject can be read, and 2 if not."#;

/// How many bytes of a long pattern are shown on each side of a construct's start.
const CONTEXT: usize = 48;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// The pattern, read as `pawl grep` would read it
    #[arg(allow_hyphen_values = true)]
    pattern: OsString,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Also search FILE for all matches, and show which engines ran (- is standard input)
    #[arg(long, value_name = "FILE")]
    subject: Option<PathBuf>,
    #[command(flatten)]
    options: rules::Options,
}

pub fn run(args: Args) -> ExitCode {
    let regex = match args.options.builder(args.pattern.as_encoded_bytes()).build() {
        Ok(regex) => regex,
        Err(error) => return fail(describe_regex_error(&error)),
    };
    // The search comes first, so that it begins as cold as any other.
    let trace = match args.subject.as_deref().map(read).transpose() {
        Ok(subject) => subject.map(|subject| Run::of(&regex, &subject)),
        Err(message) => return fail(message),
    };
    let report = Report::of(&regex, trace);
    let text =
        if args.json { format!("{}\n", serde_json::json!(report)) } else { report.to_string() };
    check_written(io::stdout().write_all(text.as_bytes())).map_or_else(fail, |()| ExitCode::SUCCESS)
}

fn read(path: &Path) -> Result<Vec<u8>, String> {
    let mut text = Vec::new();
    let read = if path == "-" {
        io::stdin().read_to_end(&mut text).map(|_| text)
    } else {
        std::fs::read(path)
    };
    read.map_err(|error| format!("{}: {}", path.display(), describe(&error)))
}

#[derive(Serialize)]
struct Report<'a> {
    pattern: &'a str,
    #[serde(skip)]
    bytes: &'a [u8],
    #[serde(serialize_with = "by_name")]
    guarantee: Guarantee,
    engine: &'static str,
    description: String,
    prefilter: Option<String>,
    group_count: usize,
    stages: Vec<Planned>,
    parts: Vec<Part>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trace: Option<Run>,
}

/// A stage of the plan.
#[derive(Serialize)]
struct Planned {
    #[serde(serialize_with = "by_name")]
    stage: Stage,
    description: String,
}

/// What a search for all matches, with their captures, really did.
#[derive(Serialize)]
struct Run {
    matches: usize,
    /// What ended it early, if anything.
    error: Option<String>,
    stages: Vec<Taken>,
}

#[derive(Serialize)]
struct Taken {
    #[serde(serialize_with = "by_name")]
    stage: Stage,
    steps: u64,
}

impl Run {
    fn of(regex: &Regex, subject: &[u8]) -> Run {
        let (trace, mut groups, mut matches) = (Trace::new(), regex.capture_locations(), 0);
        let mut search = regex.search(Input::new(subject).trace(&trace));
        let error = loop {
            match search.captures_read(&mut groups) {
                Ok(Some(_)) => matches += 1,
                end => break end.err().as_ref().map(describe_regex_error),
            }
        };
        Run {
            matches,
            error,
            stages: trace.stages().map(|(stage, steps)| Taken { stage, steps }).collect(),
        }
    }
}

impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "trace      {} match{}",
            self.matches,
            if self.matches == 1 { "" } else { "es" }
        )?;
        writeln!(
            f,
            "{}",
            self.error.as_ref().map_or(String::new(), |error| format!(", and then {error}"))
        )?;
        self.stages
            .iter()
            .try_for_each(|Taken { stage, steps }| writeln!(f, "  {stage:<11}{steps:>12} steps"))
    }
}

#[derive(Serialize)]
struct Part {
    span: [usize; 2],
    engine: &'static str,
    description: String,
    /// Why it needs the backtracker, if it does.
    reason: Option<String>,
}

fn by_name<S: serde::Serializer>(
    value: &impl fmt::Display,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

/// The name that the batch protocol has for the engine of `part`, if it has one.
fn engine_name(part: &pawl::Part) -> &'static str {
    match part.engine() {
        _ if part.stage() == Stage::Literals => "literals",
        Engine::Dfa => "dfa",
        Engine::Pike => "pike",
        Engine::Backtrack => "backtrack",
        _ => "auto",
    }
}

impl Report<'_> {
    fn of(regex: &Regex, trace: Option<Run>) -> Report<'_> {
        let explanation = regex.explain();
        let part = |part: &pawl::Part| Part {
            span: [part.span().start, part.span().end],
            engine: engine_name(part),
            description: part.description().into(),
            reason: part.reason().map(|reason| reason.to_string()),
        };
        Report {
            pattern: regex.as_str(),
            bytes: regex.as_bytes(),
            guarantee: explanation.guarantee(),
            engine: engine_name(explanation.whole()),
            description: explanation.whole().description().into(),
            prefilter: explanation.prefilter().map(Into::into),
            group_count: regex.captures_len() - 1,
            stages: explanation
                .stages()
                .map(|(stage, how)| Planned { stage, description: how.into() })
                .collect(),
            trace,
            parts: explanation.parts().iter().map(part).collect(),
        }
    }
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let meaning = match self.guarantee {
            Guarantee::Linear => "time grows in proportion to the subject",
            _ => "a search stops with an error if it runs out of budget",
        };
        writeln!(f, "pattern    {}", printable(self.bytes))?;
        writeln!(f, "guarantee  {}: {meaning}", self.guarantee)?;
        writeln!(f, "engine     {}: {}", self.engine, self.description)?;
        writeln!(f, "prefilter  {}", self.prefilter.as_deref().unwrap_or("none"))?;
        writeln!(f, "stages")?;
        for Planned { stage, description } in &self.stages {
            writeln!(f, "  {stage:<11}{description}")?;
        }
        for Part { span: [start, end], engine, description, reason } in &self.parts {
            let [before, construct, after] = excerpt(self.bytes, *start..*end);
            let line = if reason.is_some() { "^" } else { "-" }.repeat(construct.width().max(1));
            writeln!(f, "\n  {before}{construct}{after}")?;
            writeln!(f, "  {}{line} {engine}: {description}", " ".repeat(before.width()))?;
        }
        self.trace.as_ref().map_or(Ok(()), |trace| write!(f, "\n{trace}"))
    }
}

/// The text before, in and after `span`, each cut short if it is long.
fn excerpt(pattern: &[u8], span: Range<usize>) -> [String; 3] {
    let boundary = |at: usize| {
        let is_tail = |at: &usize| pattern.get(*at).is_some_and(|byte| byte & 0xC0 == 0x80);
        (at..at + 3).find(|at| !is_tail(at)).unwrap_or(at).min(pattern.len())
    };
    let first = boundary(span.start.saturating_sub(CONTEXT)).min(span.start);
    let last = boundary(span.start + CONTEXT);
    let end = span.end.min(last);
    let dots = |cut: bool| if cut { "..." } else { "" };
    [
        format!("{}{}", dots(first > 0), printable(&pattern[first..span.start])),
        printable(&pattern[span.start..end]),
        format!("{}{}", printable(&pattern[end..last]), dots(last < pattern.len())),
    ]
}

/// `bytes` on one line, with nothing that a terminal would act on.
fn printable(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            if c.is_control() { text.extend(c.escape_default()) } else { text.push(c) }
        }
        text += &chunk.invalid().escape_ascii().to_string();
    }
    text
}
