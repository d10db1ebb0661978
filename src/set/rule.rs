//! What a set is made of, and what holds for it as a whole.

use crate::error::Error;
use crate::exec::Program;
use crate::id::define_id;

define_id! {
    /// A rule by its index in the set.
    RuleId
}

/// Something that holds a compiled pattern.
pub(crate) trait Rule {
    fn program(&self) -> &Program;
}

/// A rule's answer. Rules that do not match are not reported.
pub(crate) type Verdict = Result<(), Error>;

/// So many steps, and so many more for each byte of the subject.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Allowance {
    pub(crate) steps: u64,
    pub(crate) steps_per_byte: u64,
}

impl Allowance {
    pub(super) fn for_length(self, len: usize) -> u64 {
        self.steps.saturating_add(self.steps_per_byte.saturating_mul(len as u64))
    }
}

/// The totals that a builder was given.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Totals {
    pub(crate) steps: Option<Allowance>,
    pub(crate) cache_size: Option<usize>,
}
