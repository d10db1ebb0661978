//! The other engines, each at the fastest settings that give the right answers.

#[cfg(feature = "hyperscan")]
mod hyperscan;
mod pcre2;
mod rust;

use crate::measure::Entrant;
use crate::{Model, Workload, prepare};

const HYPERSCAN: &str = "hyperscan";

pub(crate) const ALL: &[Entrant] = &[
    Entrant { name: "pcre2-jit", prepare: prepare::<pcre2::Pcre2<true>> },
    Entrant { name: "pcre2", prepare: prepare::<pcre2::Pcre2<false>> },
    Entrant { name: "regex", prepare: prepare::<rust::Regex> },
    Entrant { name: "fancy-regex", prepare: rust::prepare_fancy },
    Entrant { name: "resharp", prepare: prepare::<rust::Resharp> },
    #[cfg(feature = "hyperscan")]
    Entrant { name: HYPERSCAN, prepare: crate::job::prepare_rules::<hyperscan::Hyperscan> },
];

/// Hyperscan reports every end of a match, not Perl's matches, so it runs only sets of rules.
pub(crate) fn takes_part(peer: &Entrant, workload: &Workload) -> bool {
    let skipped = workload.skip.iter().any(|name| name == peer.name);
    !skipped && (peer.name != HYPERSCAN || workload.model == Model::Rules)
}
