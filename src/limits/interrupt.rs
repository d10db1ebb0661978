//! What a search asks, now and then, whether it should stop.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::atomic::{AtomicBool, Ordering};

/// Can stop a search, from the thread that runs it. See
/// [`Input::interrupt`](crate::generic::Input::interrupt).
///
/// It is for a host that has to poll, such as an interpreter that handles its signals itself.
///
/// ```
/// use pawl::{Error, Input, Interrupt, Limit, Regex};
///
/// #[derive(Debug)]
/// struct Impatient;
///
/// impl Interrupt for Impatient {
///     fn is_requested(&self) -> bool {
///         true
///     }
/// }
///
/// let outcome = Regex::new(r"\d+")?.is_match_with(Input::new("42").interrupt(&Impatient));
/// assert_eq!(outcome, Err(Error::Limit(Limit::Cancelled)));
/// # Ok::<(), Error>(())
/// ```
pub trait Interrupt: Debug + RefUnwindSafe + Sync {
    /// Whether to stop. It is asked as the work begins, and then once in about 65,536 steps.
    fn is_requested(&self) -> bool;
}

impl Interrupt for AtomicBool {
    fn is_requested(&self) -> bool {
        self.load(Ordering::Relaxed)
    }
}
