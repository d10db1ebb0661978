//! What the compiler learns about a pattern before it emits code.

mod first;
mod outlook;
mod symbols;
mod traits;

pub(super) use outlook::{Outlook, View};
pub(super) use symbols::{Next, Symbols};
pub(super) use traits::Traits;
