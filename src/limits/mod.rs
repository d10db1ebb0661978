//! What a pattern and a search may cost, and the meter that holds them to it.

mod budget;
mod buffer;
mod caps;
mod declared;
mod guarantee;
mod interrupt;
mod limit;
mod trace;

pub use budget::Budget;
pub(crate) use budget::Watch;
pub(crate) use buffer::{Bits, Buffer, KEPT_SCRATCH};
pub use caps::Limits;
pub use declared::DeclaredLimits;
pub use guarantee::{Guarantee, Reason};
pub use interrupt::Interrupt;
pub use limit::Limit;
pub use trace::{Stage, Trace};
