//! Searches text that arrives in pieces, for whether each of some patterns matches.
//!
//! A pattern whose tests look only a bounded distance around them runs on the DFA over a sliding
//! window. It stays that distance short of the window's end, so that every test sees what it would
//! see in the whole text. Any other pattern keeps the window from sliding, and is run at the end.

mod scan;
mod window;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use self::scan::Scan;
use self::window::Window;
use super::cache::Cache;
use super::call::is_match_in;
use super::program::Program;
use crate::error::Error;
use crate::goal::Attempt;
use crate::input::MatchOptions;
use crate::limits::{Budget, Limit, Watch};

/// What a stream searches for: one pattern, or the rules of a set.
pub(crate) trait Rules {
    fn programs(&self) -> impl Iterator<Item = &Program>;

    /// Lends `work` the cache of the rule at `index`.
    fn with_cache<T>(&self, index: usize, work: impl FnOnce(&mut Cache) -> T) -> T;

    /// The steps that the rules have between them on a text of `len` bytes.
    fn shares(&self, len: usize) -> Shares;
}

/// Steps for several rules, besides the limits of each.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shares {
    /// What each rule is sure of.
    pub(crate) each: u64,
    /// What they can draw on beyond that, first come first served.
    pub(crate) common: u64,
    /// Whether this binds even the rules that have no step limit of their own.
    pub(crate) meters_all: bool,
}

/// The text and the progress of a stream. Each method takes the same rules.
#[derive(Clone, Debug)]
pub(crate) struct Stream {
    window: Window,
    rules: Vec<Rule>,
    /// What has been drawn of the common steps.
    drawn: u64,
    pub(crate) deadline: Option<Instant>,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
}

#[derive(Clone, Debug)]
struct Rule {
    progress: Progress,
    /// Its steps so far, which count against the budget for each later piece.
    spent: u64,
}

#[derive(Clone, Debug)]
enum Progress {
    Scanning(Scan),
    /// The pattern needs the whole text.
    Waiting,
    Settled(Result<bool, Error>),
}

impl Stream {
    pub(crate) fn new(rules: &impl Rules) -> Stream {
        let window =
            Window { valid: rules.programs().any(needs_utf8).then_some(0), ..Window::default() };
        let open = |program| Rule {
            progress: Scan::new(program).map_or(Progress::Waiting, Progress::Scanning),
            spent: 0,
        };
        let rules = rules.programs().map(open).collect();
        Stream { window, rules, drawn: 0, deadline: None, cancel: None }
    }

    /// Whether some pattern needs the whole text to be kept.
    pub(crate) fn is_buffering(&self) -> bool {
        self.rules.iter().any(|rule| matches!(rule.progress, Progress::Waiting))
    }

    /// The bytes that the window takes.
    pub(crate) fn buffer_size(&self) -> usize {
        self.window.bytes.capacity()
    }

    /// The answer for each pattern, as far as it is known. All are known after [`Stream::finish`].
    pub(crate) fn answers(&self) -> impl Iterator<Item = Option<&Result<bool, Error>>> {
        self.rules.iter().map(|rule| match &rule.progress {
            Progress::Settled(answer) => Some(answer),
            _ => None,
        })
    }

    pub(crate) fn feed(&mut self, rules: &impl Rules, chunk: &[u8]) {
        for piece in chunk.chunks(Budget::STRIDE) {
            self.window.bytes.extend_from_slice(piece);
            self.advance(rules);
        }
    }

    pub(crate) fn finish(&mut self, rules: &impl Rules) {
        self.window.is_final = true;
        self.advance(rules);
    }

    /// Takes every rule as far as it can go, and drops the text that none needs any more.
    fn advance(&mut self, rules: &impl Rules) {
        let invalid = self.window.validate().err();
        let shares = rules.shares(self.window.end());
        for (index, program) in rules.programs().enumerate() {
            let window = &self.window;
            let answer = match (&self.rules[index].progress, invalid) {
                // Invalid text is an error wherever it stands, even after a match.
                (_, Some(offset)) if needs_utf8(program) => Err(Error::InvalidUtf8 { offset }),
                (Progress::Waiting, _) if window.bytes.len() > program.limits().memory => {
                    Err(Limit::Memory.into())
                }
                (Progress::Waiting, _) if !window.is_final => {
                    self.watch().check().map(|()| None).map_err(Error::from)
                }
                (Progress::Settled(_), _) => Ok(None),
                _ => rules.with_cache(index, |cache| self.run(index, program, cache, shares)),
            };
            if let Some(answer) = answer.transpose() {
                self.rules[index].progress = Progress::Settled(answer);
            }
        }
        let window = &mut self.window;
        let unchecked = window.offset + window.valid.unwrap_or(window.bytes.len());
        let needs = self.rules.iter().map(|rule| rule.progress.needed_from());
        window.slide(needs.fold(unchecked, usize::min));
    }

    fn watch(&self) -> Watch<'_> {
        Watch {
            deadline: self.deadline,
            cancel: self.cancel.as_deref().map(|flag| flag as _),
            trace: None,
        }
    }

    /// Runs one rule within its steps, and says whether it matches if that is settled.
    fn run(
        &mut self,
        index: usize,
        program: &Program,
        cache: &mut Cache,
        shares: Shares,
    ) -> Result<Option<bool>, Error> {
        let (window, Rule { progress, spent }) = (&self.window, &mut self.rules[index]);
        let watch = Watch {
            deadline: self.deadline,
            cancel: self.cancel.as_deref().map(|flag| flag as _),
            trace: None,
        };
        let options = MatchOptions { watch, ..MatchOptions::default() };
        let mut budget = program.budget(window.end(), &options);
        let is_metered = shares.meters_all || budget.most_steps() < u64::MAX;
        // The rule spends what is left of its own share first, and then draws on the common steps.
        let sure = if is_metered { shares.each.saturating_sub(*spent) } else { u64::MAX };
        budget.set_most_steps(budget.most_steps().saturating_sub(*spent));
        budget.lower_most_steps(sure.saturating_add(shares.common.saturating_sub(self.drawn)));
        let scanned = match progress {
            Progress::Scanning(scan) => {
                scan.advance(program, &mut cache.engines, window, &mut budget)
            }
            _ => Ok(Attempt::GaveUp),
        };
        let answer = match scanned {
            Ok(Attempt::Done(answer)) => Ok(answer),
            Ok(Attempt::GaveUp) if window.is_final => {
                is_match_in(program, cache, &window.bytes, &options, &mut budget).map(Some)
            }
            Ok(Attempt::GaveUp) => {
                *progress = Progress::Waiting;
                Ok(None)
            }
            Err(limit) => Err(limit.into()),
        };
        *spent += budget.spent();
        self.drawn += budget.spent().saturating_sub(sure);
        answer
    }
}

impl Progress {
    /// The first offset that the rule may still look at.
    fn needed_from(&self) -> usize {
        match self {
            Progress::Scanning(scan) => scan.needed_from(),
            Progress::Waiting => 0,
            Progress::Settled(_) => usize::MAX,
        }
    }
}

impl Rules for Program {
    fn programs(&self) -> impl Iterator<Item = &Program> {
        std::iter::once(self)
    }

    fn with_cache<T>(&self, _: usize, work: impl FnOnce(&mut Cache) -> T) -> T {
        work(&mut self.pool().get())
    }

    fn shares(&self, _: usize) -> Shares {
        Shares { each: u64::MAX, common: 0, meters_all: false }
    }
}

fn needs_utf8(program: &Program) -> bool {
    program.ir().settings.utf && !program.ir().settings.match_invalid_utf
}
