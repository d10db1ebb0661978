//! The machinery that shows Pawl gives PCRE2's answers. See `docs/testing.md`.

pub mod case;
pub mod cost;
pub mod dialects;
pub mod differential;
pub mod flags;
pub mod generate;
pub mod known;
pub mod oracle;
pub mod peer;
pub mod proof;
pub mod protocol;
pub mod reference;
pub mod scans;
pub mod sets;
pub mod streams;
pub mod testinput;
pub mod variant;
