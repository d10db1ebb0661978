//! `pawl check`: vets files of rules, with one line for each finding, as compilers print them.

use std::fmt;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use pawl::bytes::Regex;
use pawl::rules::Rule;
use pawl::{Error, PatternErrorKind, Witness};
use serde::Serialize;

use crate::complaint::{TROUBLE, check_written, complain, describe_regex_error};
use crate::invisible::{self, Invisible};
use crate::rules::{self, EMPTY_RULE, NO_RULES, RuleFile};
use crate::standard;
use crate::witness::{self, Evidence};

const EXAMPLES: &str = "Examples:
  pawl check alerts.rules
  pawl check --rules-format slashed spam.rules
  pawl check --require-linear --untrusted --json rules/*.txt
  pawl check --witness alerts.rules

The status is 0 if there is no error, 1 if a rule has one, and 2 if a file cannot be read.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// Files of one rule a line; - is standard input
    #[arg(value_name = "RULES", required = true)]
    files: Vec<PathBuf>,
    /// Make it an error, not a warning, that a rule is not linear
    #[arg(long)]
    require_linear: bool,
    /// Search for a subject on which each rule stalls a backtracking engine, such as PCRE2
    #[arg(long)]
    witness: bool,
    /// Print each finding as a JSON object on a line
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    format: rules::FormatArg,
    #[command(flatten)]
    options: rules::Options,
}

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Severity {
    Note,
    Warning,
    Error,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Invalid,
    Limit,
    NotLinear,
    Empty,
    Invisible,
    Malformed,
    Format,
    Backtracking,
    NoneFound,
}

/// Something wrong with a pattern, at a byte offset.
struct Flaw {
    offset: usize,
    kind: Kind,
    message: String,
}

#[derive(Serialize)]
struct Finding {
    file: String,
    line: usize,
    /// In characters, from 1.
    column: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<Box<str>>,
    severity: Severity,
    kind: Kind,
    message: String,
    #[serde(flatten)]
    evidence: Option<Evidence>,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Finding { file, line, column, name, severity, message, .. } = self;
        let severity = match severity {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        };
        let name = name.as_ref().map(|name| format!("{name}: ")).unwrap_or_default();
        write!(f, "{file}:{line}:{column}: {severity}: {name}{message}")
    }
}

pub fn run(args: &Args) -> ExitCode {
    let mut status = 0;
    for path in &args.files {
        status = status.max(args.check(path).unwrap_or_else(|message| {
            complain(message);
            TROUBLE
        }));
    }
    ExitCode::from(status)
}

impl Args {
    /// Prints the findings of one file, and gives its status.
    fn check(&self, path: &Path) -> Result<u8, String> {
        let finding = |(line, column), name, kind, message| {
            let (file, severity) = (path.display().to_string(), self.severity(kind));
            Finding { file, line, column, name, severity, kind, message, evidence: None }
        };
        let mut rules = Vec::new();
        let RuleFile { bad_lines, doubt } =
            self.options.read(path, &self.format, |rule| rules.push(rule))?;
        let mut findings = Vec::from_iter(
            doubt.map(|(line, advice)| finding((line, 1), None, Kind::Format, advice)),
        );
        for bad in bad_lines {
            findings.push(finding((bad.line, bad.column), None, Kind::Malformed, bad.message));
        }
        for (rule, invisible) in rules.iter().map(|it| &it.written).zip(invisible::find(&rules)) {
            let place = |Flaw { offset, kind, message }| {
                finding((rule.line, column(rule, offset)), rule.name.clone(), kind, message)
            };
            let (flaw, evidence) = self.vet(rule);
            findings.extend(flaw.map(|flaw| Finding { evidence, ..place(flaw) }));
            findings.extend(invisible.map(Flaw::from).map(place));
        }
        if rules.is_empty() && findings.is_empty() {
            findings.push(finding((1, 1), None, Kind::Empty, NO_RULES.into()));
        }
        findings.sort_by_key(|finding| finding.line);
        check_written(self.print(&findings))?;
        Ok(findings.iter().any(|finding| finding.severity == Severity::Error).into())
    }

    fn vet(&self, rule: &Rule) -> (Option<Flaw>, Option<Evidence>) {
        if rule.pattern.is_empty() {
            return (Some(Flaw { offset: 0, kind: Kind::Empty, message: EMPTY_RULE.into() }), None);
        }
        match self.options.builder_for(rule, &rule.pattern).build() {
            Ok(regex) if self.witness => {
                let found = regex.find_witness();
                (
                    Some(with_witness(not_linear(&regex), found.as_ref())),
                    found.as_ref().map(Evidence::from),
                )
            }
            Ok(regex) => (not_linear(&regex), None),
            Err(error) => (Some(refusal(&error)), None),
        }
    }

    fn severity(&self, kind: Kind) -> Severity {
        match kind {
            Kind::NoneFound => Severity::Note,
            Kind::Empty | Kind::Invisible | Kind::Format | Kind::Backtracking => Severity::Warning,
            Kind::NotLinear if !self.require_linear => Severity::Warning,
            Kind::NotLinear | Kind::Invalid | Kind::Limit | Kind::Malformed => Severity::Error,
        }
    }

    fn print(&self, findings: &[Finding]) -> io::Result<()> {
        let mut out = io::BufWriter::new(standard::output());
        for finding in findings {
            let line =
                if self.json { serde_json::to_string(finding)? } else { finding.to_string() };
            writeln!(out, "{line}")?;
        }
        out.flush()
    }
}

fn not_linear(regex: &Regex) -> Option<Flaw> {
    let slow = |part: &pawl::Part| {
        let message = format!("not linear: {}", part.reason()?);
        Some(Flaw { offset: part.span().start, kind: Kind::NotLinear, message })
    };
    // One cause is enough to act on, and `pawl explain` shows them all.
    let explanation = regex.explain();
    explanation.parts().iter().chain([explanation.whole()]).find_map(slow)
}

/// A rule has one finding on its cost, so what the search found joins any that it has already.
fn with_witness(flaw: Option<Flaw>, found: Option<&Witness>) -> Flaw {
    let (kind, message) = match found {
        Some(found) => (Kind::Backtracking, witness::describe(found)),
        None => (Kind::NoneFound, witness::NONE_FOUND.into()),
    };
    match flaw {
        Some(flaw) => Flaw { message: format!("{}; {message}", flaw.message), ..flaw },
        None => Flaw { offset: 0, kind, message },
    }
}

/// The column of a byte of the pattern; or 1, if the line does not have that letter for letter.
fn column(rule: &Rule, offset: usize) -> usize {
    let before = String::from_utf8_lossy(&rule.pattern[..offset.min(rule.pattern.len())]);
    rule.column.map_or(1, |start| start + before.chars().count())
}

impl From<Invisible> for Flaw {
    fn from(invisible: Invisible) -> Flaw {
        let message = format!("{invisible}; {}", invisible.remedy());
        Flaw { offset: invisible.offset, kind: Kind::Invisible, message }
    }
}

fn refusal(error: &Error) -> Flaw {
    let Error::Pattern(error) = error else {
        return Flaw { offset: 0, kind: Kind::Limit, message: describe_regex_error(error) };
    };
    let over_limit = matches!(error.kind(), PatternErrorKind::Limit(_));
    let (kind, message) = match over_limit {
        true => (Kind::Limit, error.kind().to_string()),
        false => (Kind::Invalid, error.message()),
    };
    Flaw { offset: error.span().start, kind, message }
}
