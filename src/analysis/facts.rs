//! What is known about a node before any text is seen, and how that combines.

use std::ops::Range;

/// Where a match can start, from the weakest claim to the strongest.
#[derive(Clone, Copy, Debug, Default, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) enum Start {
    #[default]
    Anywhere,
    /// Where the search starts, or after a newline.
    Line,
    /// Only where the search starts.
    Search,
    /// Only where the subject starts.
    Subject,
}

impl Start {
    /// Whether a search has just one start to try.
    #[inline]
    pub(crate) fn is_anchored(self) -> bool {
        self >= Start::Search
    }
}

/// The facts of one node, with what it calls counted in. All numbers saturate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    /// The fewest characters that it consumes.
    pub(crate) min_len: u32,
    /// The most, or `u32::MAX`.
    pub(crate) max_len: u32,
    /// A bound on its NFA states, with repeats and calls unrolled.
    pub(crate) size: u32,
    /// The same if a repeat of one class is a single state, as it is for the backtracker.
    pub(crate) counted_size: u32,
    /// The most copies that unrolling makes of any part of it.
    pub(crate) copies: u32,
    /// How deeply loops that can match nothing are nested.
    pub(crate) empty_loops: u32,
    /// How deeply groups that need a guard are nested.
    pub(crate) guard_depth: u32,
    /// How deeply look-around with captures is nested.
    pub(super) capturing_looks: u8,
    /// How many characters before its start it can look at.
    pub(crate) reach: u32,
    /// How many characters around a position, on either side, a guard there can depend on.
    pub(crate) context: u32,
    /// The first group that it can set, and one past the last.
    pub(super) groups: (u32, u32),
    /// The automata can run it, size aside.
    pub(crate) regular: bool,
    pub(crate) recursive: bool,
    pub(crate) has_keep: bool,
    pub(crate) has_search_start: bool,
    pub(crate) start: Start,
    /// Something is tested before the anchor that fixes its start. A verb, a callout or a partial
    /// match can tell that this was skipped.
    pub(crate) tests_before_anchor: bool,
}

impl Facts {
    pub(super) const EMPTY: Facts = Facts {
        min_len: 0,
        max_len: 0,
        size: 1,
        counted_size: 1,
        copies: 1,
        empty_loops: 0,
        guard_depth: 0,
        capturing_looks: 0,
        reach: 0,
        context: 0,
        groups: (u32::MAX, 0),
        regular: true,
        recursive: false,
        has_keep: false,
        has_search_start: false,
        start: Start::Anywhere,
        tests_before_anchor: false,
    };
    pub(super) const ONE_CHAR: Facts = Facts { min_len: 1, max_len: 1, ..Facts::EMPTY };
    pub(super) const ANY_TEXT: Facts = Facts { max_len: u32::MAX, ..Facts::EMPTY };
    /// What a node sees of a callee that is still being analysed.
    pub(super) const IN_PROGRESS: Facts =
        Facts { regular: false, recursive: true, ..Facts::ANY_TEXT };

    /// The capture slots that it can set.
    pub(crate) fn slots(&self) -> Range<usize> {
        if self.has_captures() {
            self.groups.0 as usize * 2..self.groups.1 as usize * 2
        } else {
            0..0
        }
    }

    /// Whether it can match the empty string.
    pub(crate) fn is_nullable(&self) -> bool {
        self.min_len == 0
    }

    pub(crate) fn has_captures(&self) -> bool {
        self.groups.0 < self.groups.1
    }

    pub(crate) fn has_capturing_look(&self) -> bool {
        self.capturing_looks > 0
    }

    /// A bound on its NFA states once empty iterations and `\K` have been spelled out.
    pub(crate) fn expanded_size(&self) -> u32 {
        self.size.saturating_mul(self.empty_loops + 1).saturating_mul(1 + u32::from(self.has_keep))
    }

    /// `self` and then `next`. It starts as `self` does.
    #[inline(always)]
    pub(super) fn then(self, next: Facts) -> Facts {
        Facts {
            min_len: self.min_len.saturating_add(next.min_len),
            max_len: self.max_len.saturating_add(next.max_len),
            size: self.size.saturating_add(next.size),
            counted_size: self.counted_size.saturating_add(next.counted_size),
            copies: self.copies.max(next.copies),
            empty_loops: self.empty_loops.max(next.empty_loops),
            guard_depth: self.guard_depth.max(next.guard_depth),
            capturing_looks: self.capturing_looks.max(next.capturing_looks),
            reach: self.reach.max(next.reach),
            context: self.context.max(next.context),
            groups: (self.groups.0.min(next.groups.0), self.groups.1.max(next.groups.1)),
            regular: self.regular && next.regular,
            recursive: self.recursive || next.recursive,
            has_keep: self.has_keep || next.has_keep,
            has_search_start: self.has_search_start || next.has_search_start,
            ..self
        }
    }

    /// `self` or else `other`.
    #[inline(always)]
    pub(super) fn or(self, other: Facts) -> Facts {
        Facts {
            min_len: self.min_len.min(other.min_len),
            max_len: self.max_len.max(other.max_len),
            start: self.start.min(other.start),
            tests_before_anchor: self.tests_before_anchor || other.tests_before_anchor,
            ..self.then(other).grown(1)
        }
    }

    /// `self` and then `count` characters.
    #[inline(always)]
    pub(super) fn then_chars(self, count: u32) -> Facts {
        Facts {
            min_len: self.min_len.saturating_add(count),
            max_len: self.max_len.saturating_add(count),
            ..self.grown(count)
        }
    }

    #[inline(always)]
    pub(super) fn unanchored(self) -> Facts {
        Facts { start: Start::Anywhere, ..self }
    }

    #[inline(always)]
    pub(super) fn grown(self, states: u32) -> Facts {
        let counted_size = self.counted_size.saturating_add(states);
        Facts { size: self.size.saturating_add(states), counted_size, ..self }
    }

    #[inline(always)]
    pub(super) fn guarded(self) -> Facts {
        let context = self.context.saturating_add(self.max_len);
        Facts { guard_depth: self.guard_depth + 1, context, ..self.grown(4) }
    }

    #[inline(always)]
    pub(super) fn zero_width(self) -> Facts {
        Facts { min_len: 0, max_len: 0, ..self }
    }
}
