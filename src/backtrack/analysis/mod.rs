//! What the compiler learns about a pattern before it emits code.

mod facts;
mod outlook;
mod symbols;

pub(super) use facts::Facts;
pub(super) use outlook::{Outlook, View};
pub(super) use symbols::{Next, Symbols};
