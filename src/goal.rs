//! What is asked of an engine, and what it answers.

use std::ops::Range;

use crate::batch::Batch;
use crate::ir::MarkId;

/// What a search hands back besides its [`Outcome`].
pub(crate) enum Goal<'a> {
    /// Nothing: any match will do.
    Any,
    /// The captures of the first match, as many as there are slots for: at least two.
    First(&'a mut [usize]),
    /// The next few matches: see [`crate::batch`]. No option ties a match to where its search began.
    Batch(&'a mut Batch),
    /// The end of every match at the leftmost start, longest first.
    ///
    /// As in PCRE2, a final greedy repeat gives only its longest end, unless `no_auto_possess` is
    /// set. An atomic group keeps its first match, where `pcre2_dfa_match` keeps its longest.
    AllEnds(&'a mut Vec<usize>),
}

/// How a search ended.
#[derive(Clone, Debug, Eq, PartialEq)]
pub(crate) enum Outcome {
    /// There is a match, whose attempt began at `began`: `\K` can move the reported start.
    Match {
        began: usize,
        mark: Option<MarkId>,
    },
    Partial {
        span: Range<usize>,
        mark: Option<MarkId>,
    },
    /// There is no match, or none besides those of the batch.
    NoMatch {
        mark: Option<MarkId>,
    },
    /// No match but those of the batch starts before this position.
    Paused(usize),
    /// The engine finds only one match at a time.
    NoBatch,
}

impl Outcome {
    pub(crate) const NO_MATCH: Outcome = Outcome::NoMatch { mark: None };

    #[inline]
    pub(crate) fn mark(&self) -> Option<MarkId> {
        match *self {
            Outcome::Match { mark, .. }
            | Outcome::Partial { mark, .. }
            | Outcome::NoMatch { mark } => mark,
            Outcome::Paused(_) | Outcome::NoBatch => None,
        }
    }
}

/// The result of an engine that may leave a search to the next rung of the plan.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Attempt<T> {
    Done(T),
    GaveUp,
}

impl<T> Attempt<T> {
    #[inline(always)]
    pub(crate) fn map<U>(self, change: impl FnOnce(T) -> U) -> Attempt<U> {
        match self {
            Attempt::Done(result) => Attempt::Done(change(result)),
            Attempt::GaveUp => Attempt::GaveUp,
        }
    }
}

impl Goal<'_> {
    /// The outcome of a search that knows no more of its match than the `span`.
    #[inline(always)]
    pub(crate) fn settle(&mut self, span: Option<Range<usize>>) -> Outcome {
        let Some(span) = span else { return Outcome::NO_MATCH };
        if let Goal::First([start, end, ..]) = self {
            (*start, *end) = (span.start, span.end);
        }
        Outcome::Match { began: span.start, mark: None }
    }
}
