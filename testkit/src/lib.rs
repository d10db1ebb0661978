//! The machinery that shows Pawl gives PCRE2's answers. See `docs/testing.md`.

pub mod case;
pub mod flags;
pub mod oracle;
pub mod protocol;
