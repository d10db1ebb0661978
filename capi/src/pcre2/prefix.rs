//! Turns a subject away by its first bytes, from the caller's block alone.
//!
//! A router tries thousands of anchored patterns on each request, and nearly all fail at once. What
//! such a search costs is the memory that it touches, so this touches none of the compiled pattern.

use crate::flags;
use crate::pattern::Pattern;
use crate::search::Request;

/// Routes mostly differ within this many, and the head of a block stays small.
const MOST_BYTES: usize = 30;

/// What every subject that matches starts with. By default that is nothing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Prefix {
    length: u8,
    /// A subject has to be checked for invalid UTF-8, whether it could match or not.
    is_utf: bool,
    bytes: [u8; MOST_BYTES],
}

impl Prefix {
    pub fn of(pattern: &Pattern) -> Prefix {
        let mut prefix = Prefix { is_utf: pattern.is_utf, ..Prefix::default() };
        if pattern.is_plain && !pattern.skips_invalid_utf8() {
            let bytes = pattern.regex.info().subject_prefix();
            let length = bytes.len().min(MOST_BYTES);
            prefix.bytes[..length].copy_from_slice(&bytes[..length]);
            prefix.length = length as u8;
        }
        prefix
    }

    /// Whether the answer is certainly "no match".
    #[inline(always)]
    pub fn rules_out(&self, request: &Request<'_>) -> bool {
        self.length > 0
            && !request.has(flags::PARTIAL)
            && (!self.is_utf || request.has(flags::NO_UTF_CHECK) && request.start == 0)
            && !request.subject.starts_with(&self.bytes[..self.length.into()])
    }
}
