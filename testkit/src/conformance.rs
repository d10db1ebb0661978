//! Pawl against PCRE2, with a count of the searches on which that says nothing.

use std::collections::BTreeMap;
use std::fmt;

use pawl::bytes::Regex;
use pawl::internals::ir::{Ir, Node};

use crate::case::{Answer, Pattern, Refusal, Search, Task, is_decided};
use crate::differential::{Check, Finding, parse};
use crate::flags::{Flag, MatchFlag};
use crate::known::{EXCLUSIONS, Remedy, is_an_empty_partial_apart, pcre2_refuses_wrongly};
use crate::oracle::{self, MATCH_LIMIT, Mode, Oracle};
use crate::protocol::write_answer;
use crate::variant::{Variant, run};

/// What became of the searches that were put to both engines.
#[derive(Debug, Default)]
pub struct Tally {
    compared: usize,
    /// For a known difference, by the section of `docs/compatibility.md` that describes it.
    skipped: BTreeMap<&'static str, usize>,
    /// An engine reached a limit, or a recursion that would never end.
    undecided: usize,
    /// Searches for all ends that `pcre2_dfa_match` cannot run. They count in no share.
    unsupported: usize,
}

impl Tally {
    /// The share of the searches that was skipped for a known difference.
    pub fn percent_skipped(&self) -> f64 {
        self.percent(self.skipped.values().sum())
    }

    /// The share that one of the engines left undecided.
    pub fn percent_undecided(&self) -> f64 {
        self.percent(self.undecided)
    }

    fn percent(&self, count: usize) -> f64 {
        let all = self.compared + self.undecided + self.skipped.values().sum::<usize>();
        100.0 * count as f64 / all as f64
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{} searches compared, and {} that PCRE2 cannot run",
            self.compared, self.unsupported
        )?;
        write!(
            f,
            "{:.2}% undecided, {:.2}% skipped:",
            self.percent_undecided(),
            self.percent_skipped()
        )?;
        let mut counts = BTreeMap::from_iter(EXCLUSIONS.iter().map(|it| (it.section, 0)));
        counts.extend(&self.skipped);
        counts.iter().try_for_each(|(section, count)| write!(f, "\n{count:8} {section}"))
    }
}

/// Checks that Pawl accepts `pattern` only if PCRE2 does, and answers each search as PCRE2 does.
///
/// The right answer is that of PCRE2's interpreter, by default or with `no_auto_possess`. For a
/// pattern with a verb, the answer without start optimisations is right too.
pub fn agrees_with_pcre2(pattern: &Pattern, searches: &[Search]) -> Check {
    agrees_and_counts(pattern, searches, &mut Tally::default())
}

/// The same, and adds to `tally`.
pub fn agrees_and_counts(pattern: &Pattern, searches: &[Search], tally: &mut Tally) -> Check {
    let refused = |problem: String| Err(Finding::new(pattern, &Search::default(), problem));
    let built = (Variant::default().builder(pattern).build(), oracle(pattern, Mode::Interpreter));
    let (regex, interpreter) = match built {
        (Ok(regex), Ok(interpreter)) => (regex, interpreter),
        (Err(_), Err(_)) => return Ok(()),
        (Ok(_), Err(error)) if pcre2_refuses_wrongly(pattern, error) => return Ok(()),
        (Ok(_), Err(error)) => return refused(format!("only PCRE2 refuses it: {error}")),
        (Err(error), Ok(_)) => return refused(format!("only Pawl refuses it: {error}")),
    };
    if regex.captures_len() != interpreter.group_count() + 1 {
        return refused(format!("PCRE2 counts {} groups", interpreter.group_count()));
    }
    let ir = parse(pattern).expect("the pattern compiled");
    for search in searches {
        match compare(pattern, &ir, search, &regex, &interpreter)? {
            Outcome::Compared => tally.compared += 1,
            Outcome::Skipped(section) => *tally.skipped.entry(section).or_default() += 1,
            Outcome::Undecided => tally.undecided += 1,
            Outcome::Unsupported => tally.unsupported += 1,
        }
    }
    Ok(())
}

enum Outcome {
    Compared,
    Skipped(&'static str),
    Undecided,
    Unsupported,
}

/// Compares the answers to one search, or says why that was not done.
fn compare(
    pattern: &Pattern,
    ir: &Ir,
    search: &Search,
    regex: &Regex,
    interpreter: &Oracle,
) -> Result<Outcome, Finding> {
    let excluded = |remedy| {
        let mut exclusions = EXCLUSIONS.iter().filter(|it| it.remedy == remedy);
        exclusions.find(|it| (it.covers)(pattern, ir, search)).map(|it| it.section)
    };
    if let Some(section) = excluded(Remedy::DoNotAsk) {
        return Ok(Outcome::Skipped(section));
    }
    let (answer, expected) = (run(regex, search), interpreter.answer(search));
    let jit_agrees = || oracle(pattern, Mode::Jit).is_ok_and(|jit| jit.answer(search) == answer);
    // These two have no JIT: `pcre2_dfa_match`, and any search that is anchored by a match option.
    let has_jit = search.task != Task::Ends
        && !search.has(MatchFlag::Anchored)
        && !search.has(MatchFlag::EndAnchored);
    if search.task == Task::Ends && expected == Err(Refusal::Engine) {
        Ok(Outcome::Unsupported)
    } else if !is_decided(&answer) || !is_decided(&expected) {
        Ok(Outcome::Undecided)
    } else if answer == expected {
        Ok(Outcome::Compared)
    } else if is_an_empty_partial_apart(&answer, &expected) {
        Ok(Outcome::Skipped("Partial matches of no text"))
    } else if fewer_optimisations_give(&answer, pattern, ir, search) {
        Ok(Outcome::Compared)
    } else if let Some(section) = excluded(Remedy::Excuse) {
        Ok(Outcome::Skipped(section))
    } else if let Some(section) = excluded(Remedy::AskTheJit)
        && (!has_jit || jit_agrees())
    {
        Ok(if has_jit { Outcome::Compared } else { Outcome::Skipped(section) })
    } else {
        let (answer, expected) = (write_answer(&answer), write_answer(&expected));
        Err(Finding::new(pattern, search, format!("Pawl: {answer}\n  PCRE2: {expected}")))
    }
}

fn oracle(pattern: &Pattern, mode: Mode) -> Result<Oracle, oracle::Error> {
    // PCRE2 starts afresh, its count too, for each `(*SKIP:name)` that finds no mark.
    let restarts = pattern.text.windows(6).any(|text| text == b"*SKIP:");
    let limit = if restarts { MATCH_LIMIT.isqrt() } else { MATCH_LIMIT };
    Ok(Oracle::new(pattern, mode)?.with_match_limit(limit))
}

fn is_alike(pawl: &Answer, pcre2: &Answer) -> bool {
    pawl == pcre2 || is_an_empty_partial_apart(pawl, pcre2)
}

/// Whether PCRE2 gives `answer` without one of the optimisations that may change it. With a verb,
/// trying every start can reach a limit, which then gets the benefit of the doubt.
fn fewer_optimisations_give(answer: &Answer, pattern: &Pattern, ir: &Ir, search: &Search) -> bool {
    let with = |flags: &[Flag]| {
        let mut pattern = pattern.clone();
        pattern.flags.extend(flags);
        oracle(&pattern, Mode::Interpreter).map(|oracle| oracle.answer(search))
    };
    let has_verb = ir.nodes.iter().any(|node| matches!(node, Node::Verb(_)));
    let every_start: [&[Flag]; 2] =
        [&[Flag::NoStartOptimize], &[Flag::NoStartOptimize, Flag::NoAutoPossess]];
    let may_agree = |other: Answer| is_alike(answer, &other) || !is_decided(&other);
    with(&[Flag::NoAutoPossess]).is_ok_and(|other| is_alike(answer, &other))
        || has_verb && every_start.into_iter().any(|flags| with(flags).is_ok_and(may_agree))
}
