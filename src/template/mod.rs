//! Replacement templates: the regex crate's in [`dollar`], and `pcre2_substitute`'s in the rest.
//!
//! A PCRE2 template is compiled to a flat list of operations, so that expanding it for a match
//! is one loop with no recursion, and every byte of output passes one meter.

mod case;
mod compile;
pub(crate) mod dollar;
mod error;
mod escape;
mod expand;
mod python;

use std::ops::Range;

pub use case::Case;
pub(crate) use case::{CaseHandler, Casing};
pub use error::{TemplateError, TemplateErrorKind};
pub(crate) use expand::{Matched, Output, Stop};

use crate::ir::{GroupId, Ir};
use crate::limits::{Limit, Limits};
use crate::options::Options;

/// The steps that copying `bytes` bytes of output costs.
#[inline]
pub(crate) fn copy_cost(bytes: usize) -> usize {
    2 + bytes / 8
}

/// The steps that parsing a template of either kind costs, unless it would take too much memory.
pub(crate) fn parse_cost(template: &[u8], limits: &Limits) -> Result<usize, Limit> {
    // A `$` or `\` brings at most four operations with it, which a conditional does.
    let references = memchr::memchr2_iter(b'$', b'\\', template).count();
    if references.saturating_mul(4 * size_of::<Op<'_>>()) > limits.memory {
        return Err(Limit::Memory);
    }
    Ok(template.len().saturating_mul(4))
}

/// How a PCRE2 template is read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Syntax {
    pub(crate) extended: bool,
    pub(crate) literal: bool,
    pub(crate) unset_empty: bool,
    pub(crate) unknown_unset: bool,
    /// Groups from this number on may not be used.
    pub(crate) available_groups: Option<usize>,
    /// The template starts inside `\Q`.
    pub(crate) quoted: bool,
}

/// The pattern that a template belongs to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Host<'a> {
    pub(crate) ir: &'a Ir,
    pub(crate) options: &'a Options,
}

/// A compiled PCRE2 template.
#[derive(Debug)]
pub(crate) struct Template<'a> {
    host: Host<'a>,
    source: &'a [u8],
    ops: Vec<Op<'a>>,
    /// The template ends inside `\Q`, which PCRE2 carries over into the next replacement.
    pub(crate) ends_quoted: bool,
}

/// The groups that a reference can mean. The first that is set counts; an unknown name has none.
#[derive(Clone, Copy, Debug)]
enum Reference<'a> {
    Number(GroupId),
    Name(&'a [(Box<str>, GroupId)]),
}

#[derive(Debug)]
enum Op<'a> {
    /// These bytes of the template.
    Text(Range<usize>),
    Char(u32),
    /// The text of a group, or nothing if it is unset.
    Group(Reference<'a>),
    /// The text of a group. If it is unset, that is an error at this offset.
    SetGroup(Reference<'a>, usize),
    BeforeMatch,
    AfterMatch,
    Subject,
    Mark,
    /// How the case of what follows is changed.
    Casing(Option<Casing>),
    /// Skips this many operations if the group is unset.
    SkipIfUnset(Reference<'a>, usize),
    Skip(usize),
    /// PCRE2 reads a template as it expands it, so a fault counts only once it is reached.
    Fail(TemplateError),
}
