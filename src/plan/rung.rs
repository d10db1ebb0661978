//! The steps of a strategy.

use crate::dfa::Persistence;
use crate::limits::Stage;

/// One engine, and when it gives up.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Rung {
    /// The scan alone. It gives up on text that is full of near misses, and on a search that wants
    /// groups or has match options.
    Literals,
    /// A hashed list of literals. It never gives up.
    List,
    Dfa(Persistence),
    Pike,
    Backtrack(Patience),
    /// One pass of a regular over-approximation. It settles a search that cannot match, and
    /// otherwise tells the next rung where to begin.
    Filter,
    /// The backtracker with a memo of failures, and with its regular pieces routed.
    Memo(Patience),
}

/// When the backtracker gives up. `thresholds` turns each into numbers.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Patience {
    /// It stands in for the automata, and gives up unless it is about as quick. If it does give
    /// up, later calls pass it by for a while.
    Linear,
    /// As soon as it has cost as much as a pass of the filter.
    Brief,
    /// When its work outgrows the subject and the pattern, or its stack grows deep.
    Fair,
    /// Once it has shown what an attempt costs with the memo.
    Trial,
    /// When its attempts cost more than those of the rung before.
    Rival,
    Endless,
}

impl Rung {
    pub(crate) fn stage(self) -> Stage {
        match self {
            Rung::Literals | Rung::List => Stage::Literals,
            Rung::Dfa(_) => Stage::Dfa,
            Rung::Pike => Stage::Pike,
            Rung::Backtrack(_) => Stage::Backtrack,
            Rung::Filter => Stage::Filter,
            Rung::Memo(_) => Stage::Memo,
        }
    }
}
