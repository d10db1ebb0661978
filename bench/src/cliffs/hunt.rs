//! The hunt: mutations of real patterns, timed on Pawl and on PCRE2's interpreter.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use fastrand::Rng;
use serde_json::json;

use super::case::{Answer, Case, Contender, Outcome};
use super::{mutate, subject};
use crate::child::Failure;
use crate::table::{duration, excerpt};
use crate::workload::in_file;
use crate::{Result, corpus};

/// Pawl may take this many times the interpreter's time, and [`GRACE`] seconds more.
const MOST_RATIO: f64 = 5.0;
const GRACE: f64 = 0.010;
/// What the interpreter answers within these seconds, the untrusted limits may not refuse.
const QUICK: f64 = 0.1;
/// A search that the interpreter has not answered by then is no cliff.
const INTERPRETER_CAP: Duration = Duration::from_millis(400);
const PAWL_CAP: Duration = Duration::from_secs(3);
const LINES: usize = 3000;

#[derive(clap::Args)]
#[group(id = "hunt", requires = "corpus")]
pub struct Args {
    /// The seed of the hunt [default: a new one]
    #[arg(long)]
    seed: Option<u64>,
    /// How long to hunt [default: 60]
    #[arg(long)]
    seconds: Option<u64>,
    /// Run only the cases of that seed with these numbers
    #[arg(long, value_delimiter = ',', value_name = "N,...", requires = "seed")]
    case: Vec<u64>,
    /// Write what is found to a file, as `pawl batch` requests
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
}

#[derive(Debug, PartialEq)]
enum Verdict {
    /// The interpreter rejects the pattern, or is slow itself.
    Skipped,
    Fine,
    Cliff(String),
}

impl Args {
    pub fn run(&self, corpus: &Path, texts: &[String]) -> Result<()> {
        let entries = corpus::read(corpus)?;
        let lines = corpus::lines(&entries, LINES)?;
        let create = |path| File::create(path).map_err(|error| in_file(path, error));
        let mut saved = self.save.as_deref().map(create).transpose()?;
        let seed = self.seed.unwrap_or_else(|| fastrand::u32(..).into());
        println!("seed {seed}");
        let (mut judged, mut skipped, mut cliffs) = (0, 0, 0);
        for number in self.numbers() {
            let rng =
                &mut Rng::with_seed(Rng::with_seed(seed).u64(..) ^ Rng::with_seed(!number).u64(..));
            let entry = &entries[rng.usize(..entries.len())];
            let pattern = mutate::mutate(rng, &entry.pattern);
            let (kind, subject) = subject::choose(rng, entry, &lines[&*entry.source], texts);
            let case = Case { pattern, flags: entry.flags, subject, captures: rng.u8(..4) == 0 };
            match judge(&case)? {
                Verdict::Skipped => skipped += 1,
                Verdict::Fine => judged += 1,
                Verdict::Cliff(fault) => {
                    (judged, cliffs) = (judged + 1, cliffs + 1);
                    let (length, pattern) = (case.subject.len(), excerpt(&case.pattern));
                    let captures = if case.captures { ", with captures" } else { "" };
                    println!(
                        "case {number}: {fault}; {length} bytes of {kind}{captures}\n    {pattern}"
                    );
                    if let Some(file) = &mut saved {
                        writeln!(file, "{}", request(&case, &format!("{seed}/{number}"), &fault))?;
                    }
                }
            }
        }
        println!("{judged} cases judged, and {skipped} that the interpreter did not answer");
        if cliffs == 0 { Ok(()) } else { Err(format!("{cliffs} of them are cliffs").into()) }
    }

    /// The numbers of the cases to run. A case depends only on its number and the seed.
    fn numbers(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        if !self.case.is_empty() {
            return Box::new(self.case.iter().copied());
        }
        let (start, time) = (Instant::now(), Duration::from_secs(self.seconds.unwrap_or(60)));
        Box::new((0..).take_while(move |_| start.elapsed() < time))
    }
}

fn judge(case: &Case) -> Result<Verdict> {
    let Ok(peer) = case.run(Contender::Interpreter, INTERPRETER_CAP)? else {
        return Ok(Verdict::Skipped);
    };
    let mut pawl = case.run(Contender::Pawl, PAWL_CAP)?;
    // A narrow miss may be noise.
    if pawl.as_ref().is_ok_and(|it| (1.0..3.0).contains(&(it.seconds / allowance(&peer)))) {
        pawl = case.best(Contender::Pawl, PAWL_CAP)?;
    }
    let mut faults = Vec::from_iter(fault(&pawl, &peer));
    if peer.seconds <= QUICK && !matches!(pawl, Err(Failure::TimedOut)) {
        let untrusted = case.run(Contender::Untrusted, PAWL_CAP)?;
        faults.extend(wrong(&untrusted, &peer).map(|fault| format!("untrusted: {fault}")));
    }
    if faults.is_empty() {
        return Ok(Verdict::Fine);
    }
    Ok(Verdict::Cliff(format!("PCRE2 {}, Pawl {}", duration(peer.seconds), faults.join(", "))))
}

fn allowance(peer: &Answer) -> f64 {
    MOST_RATIO * peer.seconds + GRACE
}

/// Why `pawl` is not the peer's answer in good time, if it is not.
fn fault(pawl: &Outcome, peer: &Answer) -> Option<String> {
    let slow = pawl.iter().find(|answer| answer.seconds > allowance(peer));
    wrong(pawl, peer).or(slow.map(|answer| duration(answer.seconds)))
}

fn wrong(pawl: &Outcome, peer: &Answer) -> Option<String> {
    match pawl {
        Ok(Answer { count, .. }) if *count == peer.count => None,
        Ok(Answer { count, .. }) => Some(format!("WRONG count {count}, not {}", peer.count)),
        // The rest of a limit's message is advice.
        Err(failure) => failure.to_string().split(';').next().map(String::from),
    }
}

fn request(case: &Case, id: &str, fault: &str) -> serde_json::Value {
    let Case { pattern, flags, subject, captures } = case;
    let options = [("utf", flags.unicode), ("ucp", flags.unicode), ("caseless", flags.caseless)];
    let options: Vec<_> = options.iter().filter(|option| option.1).map(|it| it.0).collect();
    let wanted = if *captures { "all" } else { "count" };
    let id = format!("{id}: {fault}");
    json!({"id": id, "pattern": pattern, "options": options, "subject": subject, wanted: true})
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cliff_is_an_answer_that_is_slow_wrong_or_missing() {
        let answer = |count, seconds| Answer { count, seconds, peak: 0 };
        let fault = |pawl: Outcome| fault(&pawl, &answer(7, 0.002));
        assert_eq!(fault(Ok(answer(7, 0.019))), None);
        assert_eq!(fault(Ok(answer(7, 0.021))).unwrap(), "21.0 ms");
        assert_eq!(fault(Ok(answer(8, 0.001))).unwrap(), "WRONG count 8, not 7");
        assert_eq!(fault(Err(Failure::TimedOut)).unwrap(), "timed out");
    }
}
