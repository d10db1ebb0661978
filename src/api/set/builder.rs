//! Collects the rules of a set and their options, and compiles them.

use std::fmt;
use std::time::Instant;

use super::RegexSet;
use crate::api::regex::{Regex, default_config};
use crate::api::setters::config_setters;
use crate::api::text::Text;
use crate::config::Config;
use crate::error::{Error, RuleError};
use crate::limits::Watch;
use crate::set::{Allowance, Totals};

/// Compiles a set with options and limits.
///
/// The options and [`limits`](Self::limits) apply to each pattern on its own. A rule that needs
/// others is compiled first, and added with [`push`](Self::push).
///
/// ```
/// use pawl::{Limits, Regex, RegexSetBuilder};
///
/// let set = RegexSetBuilder::new(["viagra", r"lott(o|ery)"])
///     .case_insensitive(true)
///     .limits(Limits::untrusted())
///     .push(Regex::new("FREE")?)
///     .build()?;
/// assert_eq!(set.first_match("a free LOTTERY")?, Some(1));
/// assert!(!set.is_match("a free lunch")?);
/// # Ok::<(), pawl::Error>(())
/// ```
pub struct RegexSetBuilder<T: Text + ?Sized> {
    patterns: Vec<String>,
    compiled: Vec<Regex<T>>,
    config: Config,
    totals: Totals,
}

impl<T: Text + ?Sized> RegexSetBuilder<T> {
    /// Starts from the defaults: UTF and UCP for `&str`, and neither for bytes.
    pub fn new(patterns: impl IntoIterator<Item: AsRef<str>>) -> Self {
        RegexSetBuilder {
            patterns: patterns.into_iter().map(|pattern| pattern.as_ref().to_owned()).collect(),
            compiled: Vec::new(),
            config: default_config::<T>(),
            totals: Totals::default(),
        }
    }

    /// Adds a rule after the others. It keeps the options and limits that it was compiled with.
    pub fn push(&mut self, rule: Regex<T>) -> &mut Self {
        self.compiled.push(rule);
        self
    }

    /// Sets the steps of one call for all rules together, linear ones included: `steps`, and
    /// `steps_per_byte` more for each byte of the subject.
    ///
    /// Otherwise a call may take four times the steps of one rule, and linear rules do not count. If
    /// the rules' limits [meter](crate::Limits::meter_linear) those too, it may take twice.
    pub fn total_steps(&mut self, steps: u64, steps_per_byte: u64) -> &mut Self {
        self.totals.steps = Some(Allowance { steps, steps_per_byte });
        self
    }

    /// Sets the memory that the caches of all rules together may keep, in bytes for each thread.
    ///
    /// It is four times the [cache size](crate::Limits::cache_size) of one rule at first. Going
    /// over empties caches, which costs time and is not an error.
    pub fn total_cache_size(&mut self, bytes: usize) -> &mut Self {
        self.totals.cache_size = Some(bytes);
        self
    }

    /// Compiles the set.
    ///
    /// # Errors
    ///
    /// [`Error::Rule`], with the index of the first pattern that does not compile.
    /// [`Error::Limit`] at the [deadline](Self::deadline).
    pub fn build(&self) -> Result<RegexSet<T>, Error> {
        let compile = |(index, pattern): (usize, &String)| {
            Regex::compile(pattern.as_bytes(), &self.config).map_err(|error| match error {
                Error::Limit(_) => error,
                _ => RuleError::new(index, error).into(),
            })
        };
        let compiled = self.compiled.iter().cloned().map(Ok);
        let rules: Result<_, Error> =
            self.patterns.iter().enumerate().map(compile).chain(compiled).collect();
        let watch = Watch { deadline: self.config.deadline, ..Watch::default() };
        Ok(RegexSet::assemble(rules?, self.totals, self.config.tuning, watch)?)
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

impl<T: Text + ?Sized> Clone for RegexSetBuilder<T> {
    fn clone(&self) -> Self {
        RegexSetBuilder {
            patterns: self.patterns.clone(),
            compiled: self.compiled.clone(),
            config: self.config.clone(),
            totals: self.totals,
        }
    }
}

impl<T: Text + ?Sized> fmt::Debug for RegexSetBuilder<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RegexSetBuilder")
            .field("patterns", &self.patterns)
            .field("compiled", &self.compiled)
            .field("config", &self.config)
            .field("totals", &self.totals)
            .finish()
    }
}
