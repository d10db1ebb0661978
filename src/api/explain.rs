//! How a pattern runs, for people and for tools.

use std::ops::Range;

use crate::config::Engine;
use crate::exec::Program;
use crate::limits::{Guarantee, Reason, Stage};
use crate::plan;

/// How a pattern runs, and why. The wording of its descriptions may change between versions.
///
/// ```
/// use pawl::{Guarantee, Reason, Regex};
///
/// let explanation = Regex::new(r"(\w+) \1")?.explain();
/// assert_eq!(explanation.guarantee(), Guarantee::Bounded);
/// let part = explanation.parts().iter().find(|part| part.span() == (6..8)).unwrap();
/// assert_eq!(part.reason(), Some(Reason::BackReference));
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Explanation {
    guarantee: Guarantee,
    stages: Vec<(Stage, String)>,
    prefilter: Option<String>,
    whole: Part,
    parts: Vec<Part>,
}

impl Explanation {
    pub(super) fn new(program: &Program) -> Explanation {
        let plan::Description { stages, prefilter, whole, parts } = program.describe();
        let (whole, parts) = (Part(whole), parts.into_iter().map(Part).collect());
        Explanation { guarantee: program.plan().guarantee, stages, prefilter, whole, parts }
    }

    /// What a search for whole matches can go through, in order, each with when it is left.
    ///
    /// Besides these there are only [`Stage::Driver`] and [`Stage::Build`]. Partial matching,
    /// `all_ends` and callouts always run on [`Stage::Backtrack`] and [`Stage::Memo`].
    pub fn stages(&self) -> impl Iterator<Item = (Stage, &str)> {
        self.stages.iter().map(|(stage, how)| (*stage, how.as_str()))
    }

    /// The worst case that is promised.
    pub fn guarantee(&self) -> Guarantee {
        self.guarantee
    }

    /// The scan that skips text in which no match can start, if there is one.
    pub fn prefilter(&self) -> Option<&str> {
        self.prefilter.as_deref()
    }

    /// How the pattern runs as a whole.
    pub fn whole(&self) -> &Part {
        &self.whole
    }

    /// Each construct that is worth a remark, including all that need the backtracker.
    pub fn parts(&self) -> &[Part] {
        &self.parts
    }
}

/// A stretch of a pattern, and where it runs.
///
/// ```
/// let explanation = pawl::Regex::new(r"(?<=rhost=)\S+")?.explain();
/// assert_eq!(explanation.whole().engine(), pawl::Engine::Dfa);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Part(plan::Part);

impl Part {
    /// Its bytes in the pattern.
    pub fn span(&self) -> Range<usize> {
        self.0.span.clone()
    }

    /// The engine that runs it. It is [`Engine::Auto`] where a scan is the answer, and none does.
    pub fn engine(&self) -> Engine {
        match self.stage() {
            Stage::Dfa | Stage::Delegate => Engine::Dfa,
            Stage::Pike => Engine::Pike,
            Stage::Backtrack | Stage::Memo => Engine::Backtrack,
            _ => Engine::Auto,
        }
    }

    /// The stage of the plan in which it runs.
    pub fn stage(&self) -> Stage {
        self.0.stage
    }

    /// Why it needs the backtracker, if it does.
    pub fn reason(&self) -> Option<Reason> {
        self.0.reason
    }

    /// A sentence on how it runs, and why.
    pub fn description(&self) -> &str {
        &self.0.how
    }
}
