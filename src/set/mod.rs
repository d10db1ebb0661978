//! Many rules on one subject: one pass picks the candidates, and only those are run.
//!
//! `gate` picks them, by their `literals` or their `chains`. `turns` runs them within the budget of
//! the `whole` set, on `caches` that it owns, and with one total for their `building`.

mod building;
mod caches;
mod chains;
mod gate;
mod literals;
mod rule;
mod turns;
mod whole;

pub(crate) use rule::{Allowance, Rule, Totals, Verdict};
pub(crate) use whole::{Set, SetCache};
