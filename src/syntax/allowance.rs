//! The budget of parsing, which the passes share.

use std::cell::RefCell;

use crate::limits::{Budget, Limit};

/// What is left of the compile-work and compiled-size limits, and of the time.
pub(super) struct Allowance(RefCell<Budget<'static>>);

impl Allowance {
    pub fn new(budget: Budget<'static>) -> Allowance {
        Allowance(RefCell::new(budget))
    }

    /// Pays for `steps` steps. Callers weight their work so that a step takes a few nanoseconds.
    #[inline]
    pub fn work(&self, steps: usize) -> Result<(), Limit> {
        self.0.borrow_mut().charge(steps)
    }

    /// Pays for `bytes` that the compiled pattern keeps.
    #[inline]
    pub fn keep(&self, bytes: usize) -> Result<(), Limit> {
        self.0.borrow_mut().reserve(bytes)
    }

    /// Pays for a token, and checks that there is room for `bytes` more without taking it.
    #[inline]
    pub fn has_room(&self, bytes: usize) -> Result<(), Limit> {
        const STEPS_PER_TOKEN: usize = 4;
        let mut budget = self.0.borrow_mut();
        budget.charge(STEPS_PER_TOKEN)?;
        budget.check_room(bytes)
    }
}
