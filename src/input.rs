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
    /// Whether none is set but the start, the limits and the [`Demands`].
    #[inline(always)]
    pub(crate) fn are_common(&self) -> bool {
        !(self.offset_limit.is_some() | self.not_bol | self.not_eol | self.watch.is_set())
    }

    #[inline(always)]
    pub(crate) fn demands(&self) -> Demands {
        Demands::new([self.anchored, self.end_anchored, self.not_empty, self.not_empty_at_start])
    }
}

bitflags::bitflags! {
    /// What a call or a pattern's settings can ask of a match.
    #[derive(Clone, Copy, Debug)]
    pub(crate) struct Demands: u8 {
        const ANCHORED = 1;
        const END_ANCHORED = 1 << 1;
        const NOT_EMPTY = 1 << 2;
        const NOT_EMPTY_AT_START = 1 << 3;
    }
}

impl Demands {
    /// Those that are `set`, in the order above.
    #[inline(always)]
    pub(crate) fn new(set: [bool; 4]) -> Demands {
        Demands::from_bits_retain(set.iter().rfold(0, |bits, &is_set| bits << 1 | u8::from(is_set)))
    }
}
