//! Describes which engine runs which part of a program.

use std::ops::Range;

use super::{Engine, Program};
use crate::limits::Reason;
use crate::plan::{Remark, remarks};

/// A construct of the pattern and where it runs.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub(crate) span: Range<usize>,
    pub(crate) engine: Engine,
    /// Set where the construct needs the backtracker.
    pub(crate) reason: Option<Reason>,
    /// A sentence for people: how it runs, and why.
    pub(crate) how: String,
}

impl Program {
    /// The whole pattern first, then each construct that is worth a remark.
    pub(crate) fn parts(&self) -> Vec<Part> {
        let (engine, how) = match (self.engine, self.engines().runs_on_automata) {
            (Engine::Auto, true) if self.plan().tracks_groups => (
                Engine::Dfa,
                "its states tell which groups are set, within the backtracker's budget",
            ),
            (Engine::Auto, true) => {
                (Engine::Dfa, "it is regular; the Pike VM takes over if the cache thrashes")
            }
            (Engine::Auto, false) => (Engine::Backtrack, "under a budget, with a memo of failures"),
            (forced, _) => (forced, "this engine was asked for"),
        };
        let whole =
            Part { span: 0..self.pattern().len(), engine, reason: None, how: how.to_owned() };
        let parts = remarks(&self.ir, &self.limits).into_iter().filter_map(|(span, remark)| {
            let (reason, how) = match remark {
                Remark::Obstacle(reason) => (Some(reason), reason.to_string()),
                Remark::Method(_) if engine == Engine::Backtrack => return None,
                Remark::Method(how) => (None, how.to_owned()),
            };
            Some(Part { span: span.range(), engine, reason, how })
        });
        [whole].into_iter().chain(parts).collect()
    }

    /// What the prefilter looks for.
    pub(crate) fn prefilter_description(&self) -> Option<String> {
        self.engines().prefilter.as_ref().map(ToString::to_string)
    }
}
