//! Where and how to search a subject, as the engines are told it.

use crate::limits::{Limits, Watch};

/// Everything about a call but its subject.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct MatchOptions<'h> {
    pub(crate) start: usize,
    /// The last offset at which a match may start.
    pub(crate) offset_limit: Option<usize>,
    pub(crate) anchored: bool,
    pub(crate) end_anchored: bool,
    pub(crate) not_bol: bool,
    pub(crate) not_eol: bool,
    pub(crate) not_empty: bool,
    pub(crate) not_empty_at_start: bool,
    /// The subject is known to be valid UTF-8.
    pub(crate) valid_utf8: bool,
    /// Stands in for the limits that the pattern was compiled with.
    pub(crate) limits: Option<&'h Limits>,
    pub(crate) watch: Watch<'h>,
}

impl MatchOptions<'_> {
    /// Whether nothing restricts the match but its start, and nothing watches the search.
    #[inline(always)]
    pub(crate) fn are_plain(&self) -> bool {
        let is_anchored = self.anchored | self.end_anchored | self.offset_limit.is_some();
        let is_choosy = self.not_bol | self.not_eol | self.not_empty | self.not_empty_at_start;
        !(is_anchored | is_choosy | self.watch.is_set())
    }
}
