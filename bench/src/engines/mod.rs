//! Pawl and its peers, each at the fastest settings that give the right answers.

#[cfg(feature = "hyperscan")]
mod hyperscan;
pub mod library;
pub mod pawl;
pub mod pcre2;
mod rust;

use crate::job::prepare;
use crate::measure::Entrant;
use crate::workload::{Model, Workload};

/// The engine that the others are compared with.
pub const PAWL: Entrant = Entrant { name: "pawl", prepare: pawl::prepare };

const HYPERSCAN: &str = "hyperscan";

/// Every engine, in the order of the report's columns.
pub const ALL: &[Entrant] = &[
    PAWL,
    Entrant { name: "pcre2-jit", prepare: prepare::<pcre2::Pcre2<true>> },
    Entrant { name: "pcre2", prepare: prepare::<pcre2::Pcre2<false>> },
    Entrant { name: "regex", prepare: prepare::<rust::Regex> },
    Entrant { name: "fancy-regex", prepare: rust::prepare_fancy },
    Entrant { name: "resharp", prepare: prepare::<rust::Resharp> },
    #[cfg(feature = "hyperscan")]
    Entrant { name: HYPERSCAN, prepare: crate::job::prepare_rules::<hyperscan::Hyperscan> },
];

/// Hyperscan reports every end of a match, not Perl's matches, so it runs only sets of rules.
pub fn takes_part(entrant: &Entrant, workload: &Workload) -> bool {
    let is_skipped = workload.skip.iter().any(|name| name == entrant.name);
    entrant.name == PAWL.name
        || (!is_skipped && (entrant.name != HYPERSCAN || workload.model == Model::Rules))
}
