//! A subject together with where and how to search it.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use super::text::Text;
use crate::input::MatchOptions;
use crate::limits::{Interrupt, Limits, Trace};

/// A subject, with where and how to search it. [`Regex::search`](super::generic::Regex::search)
/// runs any kind of search on it.
///
/// ```
/// use std::time::{Duration, Instant};
/// use pawl::{Input, Regex};
///
/// let re = Regex::new(r"(?<=-)\d+")?;
/// let deadline = Instant::now() + Duration::from_secs(60);
/// let input = Input::new("1-22-333").start(2).anchored(true).deadline(deadline);
/// assert_eq!(re.search(input).find()?.unwrap().as_str(), "22");
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Input<'h, T: Text + ?Sized> {
    pub(crate) haystack: &'h T,
    pub(crate) options: MatchOptions<'h>,
}

macro_rules! flags {
    ($($(#[$doc:meta])* $name:ident,)*) => {$(
        $(#[$doc])*
        #[inline]
        pub fn $name(mut self, yes: bool) -> Self {
            self.options.$name = yes;
            self
        }
    )*};
}

impl<'h, T: Text + ?Sized> Input<'h, T> {
    /// All of `haystack`, with no options.
    #[inline]
    pub fn new(haystack: &'h T) -> Self {
        Input { haystack, options: MatchOptions { valid_utf8: T::IS_STR, ..Default::default() } }
    }

    /// The subject.
    #[inline]
    pub fn haystack(&self) -> &'h T {
        self.haystack
    }

    /// Starts at this byte offset, where `\G` holds. Look-behind and `\b` still see what is before.
    #[inline]
    pub fn start(mut self, offset: usize) -> Self {
        self.options.start = offset;
        self
    }

    /// Lets no match start after this byte offset.
    #[inline]
    pub fn offset_limit(mut self, offset: usize) -> Self {
        self.options.offset_limit = Some(offset);
        self
    }

    flags! {
        /// Makes each match start where its search does.
        anchored,
        /// Makes each match end where the subject does.
        #[doc(alias = "endanchored")]
        end_anchored,
        /// Says that the subject does not start a line, so `^` does not hold at its start.
        #[doc(alias = "notbol")]
        not_bol,
        /// Says that the subject does not end a line, so `$` does not hold at its end.
        #[doc(alias = "noteol")]
        not_eol,
        /// Refuses empty matches.
        #[doc(alias = "notempty")]
        not_empty,
        /// Refuses an empty match where the search starts.
        #[doc(alias = "notempty_atstart")]
        not_empty_at_start,
    }

    /// Uses these limits for this call, instead of those that the pattern was compiled with.
    #[inline]
    pub fn limits(mut self, limits: &'h Limits) -> Self {
        self.options.limits = Some(limits);
        self
    }

    /// Stops with [`Limit::Deadline`](crate::Limit::Deadline) soon after this time.
    #[inline]
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.options.watch.deadline = Some(deadline);
        self
    }

    /// Stops with [`Limit::Cancelled`](crate::Limit::Cancelled) soon after `flag` is set.
    #[inline]
    pub fn cancel(self, flag: &'h AtomicBool) -> Self {
        self.interrupt(flag)
    }

    /// Like [`cancel`](Self::cancel), and in its place, for whatever else can ask for a stop.
    #[inline]
    pub fn interrupt(mut self, interrupt: &'h dyn Interrupt) -> Self {
        self.options.watch.cancel = Some(interrupt);
        self
    }

    /// Adds the steps that each engine takes to `trace`, which slows the search down.
    #[inline]
    pub fn trace(mut self, trace: &'h Trace) -> Self {
        self.options.watch.trace = Some(trace);
        self
    }
}

impl Input<'_, [u8]> {
    /// Skips the check that UTF mode makes of the subject.
    ///
    /// If the subject is not UTF-8 after all, the matches are unspecified, but the search is still
    /// safe and within its limits. One departure is provided for: a surrogate in three bytes, as
    /// Python's `surrogatepass` writes it, is a character.
    #[doc(alias = "no_utf_check")]
    #[inline]
    pub fn assume_valid_utf8(mut self, yes: bool) -> Self {
        self.options.valid_utf8 = yes;
        self
    }
}

impl<T: Text + ?Sized> Clone for Input<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Text + ?Sized> Copy for Input<'_, T> {}

/// Takes anything that holds the text, such as a `&String` or a `&[u8; N]`.
impl<'h, T: Text + ?Sized, H: AsRef<T> + ?Sized> From<&'h H> for Input<'h, T> {
    #[inline]
    fn from(haystack: &'h H) -> Self {
        Input::new(haystack.as_ref())
    }
}
