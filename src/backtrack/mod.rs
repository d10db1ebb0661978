//! The backtracker.

use std::ops::Range;

use crate::ir::{Ir, MarkId};
use crate::limits::{Budget, Limit};
use crate::prefilter::Prefilter;
use crate::subject::{Query, Subject};
use crate::tuning::Tuning;

/// A pattern compiled for the backtracker.
#[derive(Debug)]
pub(crate) struct Program {}

/// Scratch space, reused from search to search.
#[derive(Debug, Default)]
pub(crate) struct Cache {}

impl Cache {
    /// Forgets what was learned about the previous call's subject.
    pub(crate) fn begin_call(&mut self) {}
}

/// What a callout sees.
#[derive(Debug)]
pub struct Callout<'a>(std::marker::PhantomData<&'a ()>);

/// What a callout asks for.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum CalloutAction {
    /// Go on matching.
    Continue,
    /// Fail here, and backtrack.
    Fail,
    /// End the search with an error that carries this code.
    Abort(i32),
}

/// A closure that is called at each callout point.
pub(crate) type CalloutHandler<'a> = dyn FnMut(&Callout<'_>) -> CalloutAction + 'a;

/// How a search ended.
#[derive(Clone, Debug, Eq, PartialEq)]
pub(crate) enum Outcome {
    /// The slots hold a match, whose attempt began at `began`: `\K` can move the reported start.
    Match {
        began: usize,
        mark: Option<MarkId>,
    },
    Partial {
        span: Range<usize>,
        mark: Option<MarkId>,
    },
    NoMatch {
        mark: Option<MarkId>,
    },
}

/// Why a search has no answer.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Stop {
    Limit(Limit),
    Aborted(i32),
    /// A call reached itself with nothing consumed.
    RecursionLoop,
}

/// One search.
pub(crate) struct Search<'a, 'h, 'c> {
    pub(crate) ir: &'a Ir,
    pub(crate) subject: &'a Subject<'h>,
    pub(crate) query: &'a Query,
    pub(crate) prefilter: Option<&'a Prefilter>,
    pub(crate) callout: Option<&'a mut CalloutHandler<'c>>,
}

impl Program {
    /// Compiles `ir` in time and space linear in its size.
    pub(crate) fn compile(_ir: &Ir, _tuning: Tuning) -> Program {
        todo!()
    }

    pub(crate) fn memory_usage(&self) -> usize {
        todo!()
    }

    /// Finds the first match, and fills as many of `slots` as there are: at least two.
    pub(crate) fn search(
        &self,
        _search: Search<'_, '_, '_>,
        _cache: &mut Cache,
        _budget: &mut Budget<'_>,
        _slots: &mut [usize],
    ) -> Result<Outcome, Stop> {
        todo!()
    }
}
