//! The public API. Everything that is `pub` here is exported from the crate's root.

pub use crate::backtrack::{Callout, CalloutAction};
pub use crate::error::Error;
pub use crate::exec::Engine;
pub use crate::input::Input;
pub use crate::limits::{Guarantee, Limit, Limits, Reason};
pub use crate::options::{ByteTables, Dialect, Newline};
pub use crate::subject::Partial;
pub use crate::syntax::{PatternError, PatternErrorKind};
