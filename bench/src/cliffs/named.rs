//! The known kinds of cliff, each timed beside PCRE2.

use std::time::Duration;

use super::case::{Answer, Case, Contender, Outcome};
use crate::Result;
use crate::child::Failure;
use crate::corpus::fill;
use crate::engines::library::DropIn;
use crate::table::{self, duration, figure};
use crate::workload::Flags;

const CAP: Duration = Duration::from_secs(3);
/// Pawl may take this many times the peer's time, and [`GRACE`] seconds more.
const MOST_RATIO: f64 = 2.0;
/// About what a new process spends on page faults, before it has searched anything.
const GRACE: f64 = 0.001;
const MB: usize = 1_000_000;

#[derive(Clone, Copy)]
enum Subject {
    /// The real text, with its lines.
    Text,
    /// The real text, on one line.
    OneLine,
    /// A unit over and over, and then an ending.
    Run(&'static str, &'static str),
    /// 1000 1001 1002, and so on.
    Numbers,
}

use Subject::{Numbers, OneLine, Run, Text};

const QUOTED_STRING: &str =
    r#"(?>(?<!\\)(?>"(?>\\.|[^\\"]+)+"|""|(?>'(?>\\.|[^\\']+)+')|''|(?>`(?>\\.|[^\\`]+)+`)|``))"#;
const REQUEST: &str =
    "10.0.0.1 - - \"GET /a?b=\\\"c\\\" HTTP/1.1\" 200 512 \"-\" \"Mozilla/5.0 (X11)\"\n";
const HTML: &str =
    "<p class=\"the lead\">Over the hill and <b>the</b> dale, there went the fox.</p>\n";

/// The name, the pattern, the subject and its length. A name with `unicode` or `captures` in it
/// asks for those, and the group `c-loop` is Pawl's C library beside the JIT.
const KINDS: &[(&str, &str, Subject, usize)] = &[
    ("counted/chunks", "(?s).{4096}", Text, MB),
    ("counted/long-line", ".{5000,}", OneLine, MB),
    ("counted/gap", "e.{500}[.]", OneLine, MB),
    ("counted/gap-unicode", r"q.{2000}\d", OneLine, MB),
    ("counted/context-unicode", ".{0,200}you.{0,200}", OneLine, 400_000),
    ("counted/near", "open.{0,2048}close", Run("open the door, ", "close"), 100_000),
    ("counted/length", "^.{1,65535}$", OneLine, 60_000),
    ("counted/short-body", r"(?:\S+\s+){300}", Text, MB),
    ("counted/nested-captures", r"(?:(.{1,80})\n){20,50}", Text, MB),
    ("counted/every-thousand", r"(?<=\G.{1000})", OneLine, MB),
    ("counted/look-behind-captures", "^(?:a(?<=(a{1,200})(b)?))*c", Run("a", "c"), MB),
    ("reference/repeated-text", r"(.+?)\1{4,}", Numbers, 2_000),
    ("reference/repeated-phrase", r"(.{2,50}?)\1{4,}", OneLine, 70_000),
    ("reference/repeated-later", r"(.{20,}).*\1", OneLine, 300),
    ("reference/failing-recursion", r"^(\((?:[^()]|(?1))*\))$", Run("(", ")"), MB),
    ("guard/quoted-string", QUOTED_STRING, Run(REQUEST, ""), MB),
    ("guard/at-the-start", r"(?=\G\w)\w+ ?", OneLine, MB),
    ("guard/whole-text-unicode", "(?s).*", Text, MB),
    ("guard/flags-unicode", r"\X", Run("🇫🇷", ""), MB),
    ("guard/look-ahead-captures", r"(?=(\w+))", Text, MB),
    ("guard/long-look-ahead-captures", r"(?=(\w+))\w", Run("a", ""), MB),
    ("c-loop/outside-tags", r"\bthe\b(?![^<]*>)", OneLine, 500_000),
    ("c-loop/outside-tags-html", r"\bthe\b(?![^<]*>)", Run(HTML, ""), 500_000),
    ("c-loop/words", r"\w+", Text, 500_000),
];

impl Subject {
    fn spell(self, text: &str, length: usize) -> String {
        match self {
            Text => fill(text, length),
            OneLine => fill(text, length).replace('\n', " "),
            Run(unit, ending) => fill(unit, length) + ending,
            Numbers => (1000..).take(length / 5).map(|number| format!("{number} ")).collect(),
        }
    }
}

/// How one kind went.
struct Trial {
    pawl: Outcome,
    /// On a tenth of the subject.
    tenth: Outcome,
    peer: Outcome,
}

impl Trial {
    fn fault(&self) -> Option<String> {
        match (&self.pawl, &self.peer) {
            (Err(failure), _) => Some(failure.to_string()),
            (Ok(ours), Ok(theirs)) if ours.count != theirs.count => {
                Some(format!("counted {}, not {}", ours.count, theirs.count))
            }
            (Ok(ours), Ok(theirs)) if ours.seconds > MOST_RATIO * theirs.seconds + GRACE => {
                Some("over twice the peer's time".into())
            }
            _ => None,
        }
    }

    fn cells(&self) -> [String; 5] {
        let time = |outcome: &Outcome| match outcome {
            Ok(answer) => duration(answer.seconds),
            Err(Failure::Error(_)) => "refused".into(),
            Err(failure) => failure.to_string(),
        };
        let over = |other: &Outcome| match (&self.pawl, other) {
            (Ok(pawl), Ok(other)) => figure(pawl.seconds / other.seconds),
            _ => String::new(),
        };
        // The C library has an allocator of its own, which is not counted.
        let peak = self.pawl.iter().map(|&Answer { peak, .. }| peak).find(|&peak| peak > 0);
        let peak = peak.map(table::size).unwrap_or_default();
        [time(&self.pawl), time(&self.peer), over(&self.peer), over(&self.tenth), peak]
    }
}

/// Prints a table of the kinds whose names contain one of `filter`, and fails if one is a cliff.
pub fn run(text: &str, filter: &[String]) -> Result<()> {
    let wanted = |name: &str| filter.is_empty() || filter.iter().any(|it| name.contains(it));
    let heading = ["case", "pawl", "peer", "ratio", "over a tenth of the text", "peak memory"];
    let mut rows = vec![table::row(heading)];
    let mut faults = Vec::new();
    for &(name, pattern, subject, length) in KINDS.iter().filter(|kind| wanted(kind.0)) {
        let case = |length| Case {
            pattern: pattern.into(),
            flags: Flags { unicode: name.contains("unicode"), caseless: false },
            subject: subject.spell(text, length),
            captures: name.contains("captures"),
        };
        let (pawl, peer) = if name.starts_with("c-loop/") {
            DropIn::load()?;
            (Contender::DropIn, Contender::Jit)
        } else {
            (Contender::Pawl, Contender::Interpreter)
        };
        let trial = Trial {
            pawl: case(length).best(pawl, CAP)?,
            tenth: case(length / 10).best(pawl, CAP)?,
            peer: case(length).best(peer, CAP)?,
        };
        faults.extend(trial.fault().map(|fault| format!("{name}: {fault}")));
        rows.push([name.to_owned()].into_iter().chain(trial.cells()).collect());
    }
    if rows.len() == 1 {
        return Err("no case has such a name".into());
    }
    print!("{}", table::render(&rows));
    if faults.is_empty() { Ok(()) } else { Err(faults.join("\n").into()) }
}
