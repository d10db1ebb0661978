//! Replacement templates: the regex crate's in [`dollar`].

pub(crate) mod dollar;

/// The steps that copying `bytes` bytes of output costs.
#[inline]
pub(crate) fn copy_cost(bytes: usize) -> usize {
    1 + bytes / 8
}
