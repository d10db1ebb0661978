//! What a callout's closure sees, and what it can ask for.

use std::ops::Range;

use crate::ir::CalloutPoint;
use crate::subject::UNSET;

/// The state of a search at a callout point: `(?C1)`, `(?C"text")` or an automatic one.
///
/// ```
/// use pawl::{Callout, CalloutAction, Regex};
///
/// // Takes only numbers that fit in a byte.
/// let check = |callout: &Callout<'_>| {
///     let digits = &callout.subject()[callout.group(1).unwrap()];
///     let fits = str::from_utf8(digits).unwrap().parse::<u8>().is_ok();
///     if fits { CalloutAction::Continue } else { CalloutAction::Fail }
/// };
/// let re = Regex::new(r"\b(\d+)\b(?C1)")?;
/// let mut groups = re.capture_locations();
/// re.search("300 255").with_callout(&mut groups, None, check)?;
/// assert_eq!(groups.get(1), Some((4, 7)));
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Debug)]
pub struct Callout<'a> {
    pub(super) point: &'a CalloutPoint,
    pub(super) subject: &'a [u8],
    pub(super) start: usize,
    pub(super) position: usize,
    /// Two for each group. Those of group 0 mean nothing.
    pub(super) slots: &'a [usize],
    pub(super) last_closed: Option<usize>,
    pub(super) mark: Option<&'a [u8]>,
    pub(super) first_of_attempt: bool,
    pub(super) backtracked: bool,
}

impl<'a> Callout<'a> {
    /// The `n` of `(?Cn)`: 0 for a callout with a string, and 255 for an automatic one.
    pub fn number(&self) -> u8 {
        self.point.number
    }

    /// The text of `(?C"text")`.
    pub fn string(&self) -> Option<&'a [u8]> {
        self.point.string.as_ref().map(|(text, _)| &**text)
    }

    /// Where that text starts in the pattern.
    pub fn string_offset(&self) -> Option<usize> {
        self.point.string.as_ref().map(|&(_, offset)| offset as usize)
    }

    /// The item of the pattern that is matched next.
    pub fn next_item(&self) -> Range<usize> {
        self.point.next_item.range()
    }

    /// The text that is searched.
    pub fn subject(&self) -> &'a [u8] {
        self.subject
    }

    /// Where this attempt began.
    pub fn start(&self) -> usize {
        self.start
    }

    /// How far this attempt has come.
    pub fn position(&self) -> usize {
        self.position
    }

    /// The number of groups in the pattern, with group 0.
    pub fn group_count(&self) -> usize {
        self.slots.len() / 2
    }

    /// What group `index` has captured so far. Group 0 is never set.
    pub fn group(&self, index: usize) -> Option<Range<usize>> {
        let &[start, end] = self.slots.as_chunks().0.get(index)?;
        (index > 0 && start != UNSET).then_some(start..end)
    }

    /// The highest group that is set.
    pub fn highest_group(&self) -> Option<usize> {
        (1..self.group_count()).rfind(|&index| self.group(index).is_some())
    }

    /// The group that was closed last.
    pub fn last_group(&self) -> Option<usize> {
        self.last_closed
    }

    /// The name of the last mark that was passed, on any path.
    pub fn mark(&self) -> Option<&'a [u8]> {
        self.mark
    }

    /// Whether this is the first callout since the start moved.
    pub fn is_first_of_attempt(&self) -> bool {
        self.first_of_attempt
    }

    /// Whether the search has backtracked since the previous callout.
    pub fn has_backtracked(&self) -> bool {
        self.backtracked
    }
}

/// What a callout asks for.
///
/// ```
/// use pawl::{CalloutAction, Error, Regex};
///
/// let re = Regex::new(r"a(?C1)b")?;
/// let mut groups = re.capture_locations();
/// let outcome = re.search("ab").with_callout(&mut groups, None, |_| CalloutAction::Abort(7));
/// assert_eq!(outcome, Err(Error::Aborted(7)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
#[non_exhaustive]
pub enum CalloutAction {
    /// Go on matching.
    Continue,
    /// Fail here, and backtrack.
    Fail,
    /// End the search with an error that carries this code.
    Abort(i32),
}

/// A closure that is called at each callout point.
pub(crate) type CalloutHandler<'a> = dyn FnMut(&Callout<'_>) -> CalloutAction + 'a;
