//! Holds what the rules of a set build to one total.
//!
//! Each rule is within its own limits, but a thousand of them are not. A rule that finds no room
//! runs on the backtracker's plainest code, under its budget.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::exec::Building;
use crate::limits::Limits;

/// The room is this many times the `compiled_size` of one rule, and some more for each.
const RULES_WORTH: usize = 2;
const BYTES_PER_RULE: usize = 4 << 10;

/// The bytes that the engines of all rules may still take, over the life of the set.
#[derive(Debug)]
pub(super) struct Room(AtomicUsize);

/// What one call may still build.
pub(super) struct Quota<'a> {
    room: &'a Room,
    steps: u64,
}

impl Room {
    pub(super) fn new(limits: &Limits, rules: usize) -> Room {
        let shared = limits.compiled_size.saturating_mul(RULES_WORTH);
        Room(AtomicUsize::new(shared.saturating_add(BYTES_PER_RULE * rules)))
    }

    /// The quota of a call that may begin to build until it has taken `steps` over that.
    #[inline]
    pub(super) fn quota(&self, steps: u64) -> Quota<'_> {
        Quota { room: self, steps }
    }
}

impl Quota<'_> {
    /// The account for one rule's turn.
    #[inline]
    pub(super) fn open(&self) -> Building {
        let room = if self.steps == 0 { 0 } else { self.room.0.load(Relaxed) };
        Building { room, steps: 0, bytes: 0 }
    }

    /// Takes what the rule has built off the quota.
    #[inline]
    pub(super) fn close(&mut self, account: Building) {
        self.steps = self.steps.saturating_sub(account.steps);
        if account.bytes > 0 {
            self.room.0.update(Relaxed, Relaxed, |room| room.saturating_sub(account.bytes));
        }
    }
}
