//! Where and how to search a subject, as the engines are told it.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use crate::limits::Limits;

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
    pub(crate) deadline: Option<Instant>,
    pub(crate) cancel: Option<&'h AtomicBool>,
}
