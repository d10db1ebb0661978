//! What one search is given.

use super::callout::CalloutHandler;
use super::recipe::PieceId;
use crate::goal::Attempt;
use crate::ir::{Ir, MarkId};
use crate::limits::{Budget, Limit};
use crate::prefilter::Prefilter;
use crate::subject::{Query, Subject};

/// One search.
pub(crate) struct Search<'a, 'h, 'c> {
    pub(crate) ir: &'a Ir,
    pub(crate) subject: &'a Subject<'h>,
    pub(crate) query: &'a Query,
    pub(crate) prefilter: Option<&'a Prefilter>,
    pub(crate) callout: Option<&'a mut CalloutHandler<'c>>,
    pub(crate) delegate: Option<&'a mut dyn Delegate<'h>>,
    pub(crate) allowance: Allowance,
}

/// The automata for a pattern's regular pieces.
pub(crate) trait Delegate<'h> {
    /// The capture slots of the preferred match of `piece` at `at`, if there is one. The second is
    /// its end. If they give up, the piece is run inline.
    fn run(
        &mut self,
        piece: PieceId,
        at: usize,
        budget: &mut Budget<'h>,
    ) -> Result<Attempt<Option<&[usize]>>, Limit>;
}

/// What a search may take before it gives up.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) struct Allowance {
    pub(crate) steps: u64,
    /// What each attempt adds to that.
    pub(crate) per_attempt: u64,
    /// It goes on until it has begun this many attempts, whatever they take.
    pub(crate) least_attempts: u64,
    pub(crate) frames: usize,
}

impl Allowance {
    /// No other engine is left, so only the budget ends the search.
    pub(crate) const ENDLESS: Allowance =
        Allowance { steps: u64::MAX, per_attempt: 0, least_attempts: 0, frames: usize::MAX };

    /// Whether a search that runs out of stack leaves that to the next engine to report.
    pub(super) fn guards_the_stack(&self) -> bool {
        self.frames != usize::MAX
    }
}

/// How far a search has come: all that the next engine needs to take over.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress {
    /// Where the search began.
    pub(super) first: usize,
    /// Where the current attempt began. No match starts before it.
    pub(crate) start: usize,
    /// The attempts that have been begun.
    pub(crate) attempts: u64,
    /// Where the first attempt that ran into the end of the subject began.
    pub(super) partial: Option<usize>,
    /// The last mark that was passed, on any path.
    pub(super) mark: Option<MarkId>,
    /// How many passes of `(*SKIP:name)` the attempt ignores, since they found no mark.
    pub(super) ignored_skips: usize,
}

impl Progress {
    /// Of a search that began at `first`, and has ruled out the starts before `start`.
    #[inline]
    pub(crate) fn new(first: usize, start: usize) -> Progress {
        Progress { first, start, attempts: 0, partial: None, mark: None, ignored_skips: 0 }
    }
}

/// Why a search has no answer.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Stop {
    Limit(Limit),
    Aborted(i32),
    /// A call reached itself with nothing consumed.
    RecursionLoop,
}
