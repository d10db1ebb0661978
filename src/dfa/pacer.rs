//! Decides when to ask the prefilter, and rests one that does not pay.

use crate::limits::Limit;
use crate::nfa::Context;
use crate::prefilter::Prefilter;

/// The prefilter's record on this thread. It lasts from subject to subject.
#[derive(Debug, Default)]
pub(super) struct Pacer {
    /// The prefilter is not asked before this position.
    pub(super) resume: usize,
    /// What its scans have cost lately, in bytes that the DFA could have read instead.
    debt: usize,
    subject_len: usize,
}

impl Pacer {
    /// The DFA reads about this many bytes in the time that one scan takes.
    const COST: usize = 28;
    const MOST_DEBT: usize = 768;
    /// A prefilter in too much debt rests for this many bytes.
    const REST: usize = 16 << 10;

    /// Moves on to a subject of `len` bytes. What is left of a rest carries over.
    #[inline]
    pub(super) fn begin(&mut self, len: usize, resume: usize) {
        self.resume = self.resume.saturating_sub(self.subject_len + 1).max(resume);
        self.subject_len = len;
    }

    /// The first position from `at` on at which a match can begin.
    #[inline]
    pub(super) fn skip(
        &mut self,
        cx: &mut Context<'_, '_>,
        prefilter: &Prefilter,
        at: usize,
    ) -> Result<Option<usize>, Limit> {
        let Some(candidate) = prefilter.find(cx.subject.bytes, at, cx.budget)? else {
            self.debt = self.debt.saturating_sub(cx.subject.end() - at);
            return Ok(None);
        };
        self.resume = candidate.resume.min(cx.subject.end() + 1);
        self.debt = (self.debt + Self::COST).saturating_sub(candidate.start.saturating_sub(at));
        if self.debt > Self::MOST_DEBT {
            (self.resume, self.debt) = (self.resume + Self::REST, Self::MOST_DEBT / 2);
        }
        Ok(Some(candidate.start))
    }
}
