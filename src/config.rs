//! What a builder decides about a pattern.

use std::time::Instant;

use crate::limits::Limits;
use crate::options::Options;
use crate::tuning::Tuning;

/// Which engine runs a pattern. Anything but `Auto` is for testing and measuring.
///
/// ```
/// use pawl::{Engine, Error, RegexBuilder};
///
/// assert!(RegexBuilder::new(r"a+(?=bc)").engine(Engine::Pike).build()?.is_match("abc")?);
/// assert_eq!(RegexBuilder::new(r"(a)\1").engine(Engine::Dfa).build().err(), Some(Error::Engine));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Engine {
    /// The planner's choice.
    #[default]
    Auto,
    /// The lazy DFA.
    Dfa,
    /// The Pike VM.
    Pike,
    /// The backtracker.
    Backtrack,
}

/// Everything that a builder collects.
#[derive(Clone, Debug, Default)]
pub(crate) struct Config {
    pub(crate) options: Options,
    pub(crate) limits: Limits,
    pub(crate) require_linear: bool,
    pub(crate) engine: Engine,
    pub(crate) tuning: Tuning,
    /// Compiling stops at this time.
    pub(crate) deadline: Option<Instant>,
}
