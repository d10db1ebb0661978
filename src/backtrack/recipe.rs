//! What the plan tells the compiler.

use std::ops::Range;

use crate::id::define_id;
use crate::ir::NodeId;
use crate::tuning::Tuning;

/// How to compile a pattern.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recipe<'a> {
    pub(crate) purpose: Purpose,
    /// Whether the code uses the memo.
    pub(crate) remembers: bool,
    /// The pieces that are offered to the automata.
    pub(crate) delegates: &'a [Piece],
    /// The loops that keep no frames, in the order of their ids.
    pub(crate) flat_loops: &'a [NodeId],
    pub(crate) tuning: Tuning,
}

impl Recipe<'_> {
    /// Code that runs everything inline.
    pub(crate) fn inline(purpose: Purpose, remembers: bool, tuning: Tuning) -> Self {
        Recipe { purpose, remembers, delegates: &[], flat_loops: &[], tuning }
    }
}

/// What code is compiled for. Some searches can see optimisations, and must see only PCRE2's.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Purpose {
    /// To be ready soon.
    Cold,
    /// To run fast.
    Fast,
    /// Partial matching, which sees every path that reaches the end of the subject.
    Partial,
    /// Callouts and the search for all ends, which see paths that do not win.
    Observed,
}

define_id! {
    /// A [`Piece`], by its index among the delegates.
    PieceId
}

/// A regular part of a pattern, which the automata run for the backtracker.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    /// The node that it is, or for a tail the first of them.
    pub(crate) first: NodeId,
    pub(crate) role: Role,
    /// The capture slots that it can set.
    pub(crate) slots: Range<usize>,
}

/// Why one answer from a piece is enough.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Role {
    /// It consumes nothing, and captures nothing.
    Assertion,
    /// It is never backtracked into.
    Atomic,
    /// Nothing comes after it that could fail.
    Tail,
}
