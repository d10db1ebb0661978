//! Fast scans that skip text in which no match can start.

use std::ops::Range;

use crate::ir::Ir;
use crate::limits::{Budget, Limit};
use crate::tuning::Tuning;

/// A scan for something that every match needs.
#[derive(Debug)]
pub(crate) struct Prefilter {}

/// Where an engine should take over.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) struct Candidate {
    /// No match starts before this. It is a character boundary.
    pub(crate) start: usize,
    /// Asking again from before this would only read the same text again. Always above `start`.
    pub(crate) resume: usize,
}

impl Prefilter {
    /// The best prefilter for `ir`, if any is likely to pay.
    pub(crate) fn new(_ir: &Ir, _tuning: Tuning) -> Option<Prefilter> {
        None
    }

    /// The first place at or after `at` where a match attempt can succeed.
    pub(crate) fn find(
        &self,
        _haystack: &[u8],
        _at: usize,
        _budget: &mut Budget<'_>,
    ) -> Result<Option<Candidate>, Limit> {
        todo!()
    }

    /// Whether the pattern is nothing but non-empty literals, so that `find_exact` is the answer.
    pub(crate) fn is_exact(&self) -> bool {
        todo!()
    }

    /// The first match at or after `at` of a pattern that `is_exact`.
    pub(crate) fn find_exact(
        &self,
        _haystack: &[u8],
        _at: usize,
        _budget: &mut Budget<'_>,
    ) -> Result<Option<Range<usize>>, Limit> {
        todo!()
    }

    pub(crate) fn memory_usage(&self) -> usize {
        todo!()
    }
}

impl std::fmt::Display for Prefilter {
    fn fmt(&self, _f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        todo!()
    }
}

/// A scan for the first byte of a set.
#[derive(Clone, Debug)]
pub(crate) struct ByteScan([bool; 256]);

impl ByteScan {
    pub(crate) fn new(members: &[bool; 256], _tuning: Tuning) -> ByteScan {
        ByteScan(*members)
    }

    /// The offset of the first member in `haystack`.
    #[inline]
    pub(crate) fn find(&self, haystack: &[u8]) -> Option<usize> {
        haystack.iter().position(|&byte| self.0[usize::from(byte)])
    }
}

/// The share of the bytes of typical text that are in `members`, from 0 to 1.
pub(crate) fn frequency(members: &[bool; 256]) -> f32 {
    members.iter().filter(|&&member| member).count() as f32 / 96.0
}
