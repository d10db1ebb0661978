//! The record of which engines really ran.

use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// A kind of work that a call can do. [`Explanation::stages`](crate::Explanation::stages) lists
/// those of a pattern, and a [`Trace`] those that a call went through.
///
/// ```
/// use pawl::{Regex, Stage};
///
/// assert!(Regex::new("Sherlock")?.explain().stages().any(|(stage, _)| stage == Stage::Literals));
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Stage {
    /// Work outside the engines: checking UTF-8, finding the first line, expanding a template.
    Driver,
    /// Choosing a strategy, and building an engine. Its steps count as compiling.
    Build,
    /// The backtracker, until searches have cost as much as building something better.
    ColdStart,
    /// A scan for text that every match needs.
    Prefilter,
    /// A scan that is the whole answer.
    Literals,
    /// The lazy DFA.
    Dfa,
    /// The Pike VM.
    Pike,
    /// The backtracker.
    Backtrack,
    /// The automata, on a regular pattern that matches wherever this one does.
    Filter,
    /// The backtracker, remembering the states that failed.
    Memo,
    /// The automata, on a regular piece of the backtracker's pattern.
    Delegate,
}

/// In the order of the enum, each with its name.
const STAGES: [(Stage, &str); 11] = [
    (Stage::Driver, "driver"),
    (Stage::Build, "build"),
    (Stage::ColdStart, "cold start"),
    (Stage::Prefilter, "prefilter"),
    (Stage::Literals, "literals"),
    (Stage::Dfa, "dfa"),
    (Stage::Pike, "pike"),
    (Stage::Backtrack, "backtrack"),
    (Stage::Filter, "filter"),
    (Stage::Memo, "memo"),
    (Stage::Delegate, "delegate"),
];

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(STAGES[*self as usize].1)
    }
}

/// The steps that each stage took, in all the calls that were given this trace.
///
/// ```
/// use pawl::{Input, Regex, Stage, Trace};
///
/// let (re, trace) = (Regex::new("Sherlock")?, Trace::new());
/// re.prepare()?;
/// re.search(Input::new("Mr Sherlock Holmes").trace(&trace)).find()?;
/// assert!(trace.steps(Stage::Literals) > 0);
/// assert_eq!(trace.steps(Stage::Dfa), 0);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Default)]
pub struct Trace {
    steps: [AtomicU64; STAGES.len()],
    /// For each stage, how many others had run before its first step.
    ranks: [AtomicU64; STAGES.len()],
    started: AtomicU64,
}

impl Trace {
    /// An empty trace.
    pub fn new() -> Trace {
        Trace::default()
    }

    /// The steps of `stage`.
    pub fn steps(&self, stage: Stage) -> u64 {
        self.steps[stage as usize].load(Relaxed)
    }

    /// Each stage that ran, with its steps, in the order in which they began.
    pub fn stages(&self) -> impl Iterator<Item = (Stage, u64)> + use<> {
        let mut stages = STAGES.map(|(stage, _)| (stage, self.steps(stage)));
        stages.sort_by_key(|&(stage, _)| self.ranks[stage as usize].load(Relaxed));
        stages.into_iter().filter(|&(_, steps)| steps > 0)
    }

    pub(super) fn add(&self, stage: Stage, steps: u64) {
        if steps > 0 && self.steps[stage as usize].fetch_add(steps, Relaxed) == 0 {
            self.ranks[stage as usize].store(self.started.fetch_add(1, Relaxed), Relaxed);
        }
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.stages()).finish()
    }
}
