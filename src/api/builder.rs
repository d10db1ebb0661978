//! Collects the options of a pattern, and compiles it.

use std::fmt;
use std::marker::PhantomData;
use std::time::Instant;

use super::regex::{Regex, default_config};
use super::setters::config_setters;
use super::text::{Quoted, Text};
use crate::config::Config;
use crate::error::Error;

/// Compiles a pattern with options and limits.
///
/// An option that the regex crate has goes by its name there, and any other by PCRE2's.
///
/// ```
/// use pawl::{Limits, RegexBuilder};
///
/// let re = RegexBuilder::new(r"^(?!re:).*invoice")
///     .case_insensitive(true)
///     .limits(Limits::untrusted())
///     .require_linear(true)
///     .build()?;
/// assert!(re.is_match("Your INVOICE")?);
/// assert!(!re.is_match("Re: invoice")?);
/// # Ok::<(), pawl::Error>(())
/// ```
pub struct RegexBuilder<T: Text + ?Sized> {
    pub(crate) pattern: Vec<u8>,
    pub(crate) config: Config,
    text: PhantomData<T>,
}

impl<T: Text + ?Sized> RegexBuilder<T> {
    /// Starts from the defaults: UTF and UCP for `&str`, and neither for bytes.
    pub fn new(pattern: &str) -> Self {
        Self::with_pattern(pattern.as_bytes())
    }

    fn with_pattern(pattern: &[u8]) -> Self {
        RegexBuilder { pattern: pattern.to_vec(), config: default_config::<T>(), text: PhantomData }
    }

    /// Compiles the pattern.
    ///
    /// # Errors
    ///
    /// [`Error::Pattern`] if it is not valid, is over a limit, or is not linear though it must be.
    /// [`Error::Engine`] if a forced engine cannot run it. [`Error::Limit`] at the
    /// [deadline](Self::deadline).
    pub fn build(&self) -> Result<Regex<T>, Error> {
        Regex::compile(&self.pattern, &self.config)
    }

    /// Stops compiling with [`Limit::Deadline`](crate::Limit::Deadline) soon after this time.
    ///
    /// Searches do not inherit it: see [`Input::deadline`](crate::generic::Input::deadline).
    pub fn deadline(&mut self, deadline: Instant) -> &mut Self {
        self.config.deadline = Some(deadline);
        self
    }

    config_setters!();
}

impl RegexBuilder<[u8]> {
    /// Like [`new`](Self::new), for a pattern that need not be UTF-8.
    pub fn from_bytes(pattern: &[u8]) -> Self {
        Self::with_pattern(pattern)
    }
}

impl<T: Text + ?Sized> Clone for RegexBuilder<T> {
    fn clone(&self) -> Self {
        RegexBuilder { pattern: self.pattern.clone(), config: self.config.clone(), text: self.text }
    }
}

impl<T: Text + ?Sized> fmt::Debug for RegexBuilder<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RegexBuilder")
            .field("pattern", &Quoted(&self.pattern))
            .field("config", &self.config)
            .finish()
    }
}
