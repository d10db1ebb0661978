//! The limits that a pattern sets for itself.

/// `(*LIMIT_MATCH=n)` and its kin. They can only lower the caller's limits.
#[derive(Clone, Copy, Debug, Default)]
pub struct DeclaredLimits {
    /// `(*LIMIT_MATCH=n)`.
    pub steps: Option<u32>,
    /// `(*LIMIT_DEPTH=n)`.
    pub depth: Option<u32>,
    /// `(*LIMIT_HEAP=n)`.
    pub heap_kib: Option<u32>,
}
