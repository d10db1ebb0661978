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
use crate::set::{Allowance, Set, Totals};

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
    rules: Vec<Entry<T>>,
    /// By rule. Those after the last that has a name are left out.
    names: Vec<Option<Box<str>>>,
    /// The set that this builder was made from.
    earlier: Option<RegexSet<T>>,
    config: Config,
    totals: Totals,
}

/// A pattern that is still to be compiled, or one that has been.
enum Entry<T: Text + ?Sized> {
    Pattern(String),
    Compiled(Regex<T>),
}

impl<T: Text + ?Sized> RegexSet<T> {
    /// A builder with the rules, names and totals of this set, to make one that differs a little.
    ///
    /// The rules that stay are not compiled or analysed again, and keep the engines that they have
    /// built. Only the tables of the shared scan are made anew.
    ///
    /// ```
    /// let old = pawl::RegexSet::new(["cat", "dog", "eel"])?;
    /// let new = old.to_builder().replace(1, pawl::Regex::new("fox")?).remove(0).build()?;
    /// assert_eq!(new.patterns(), ["fox", "eel"]);
    /// # Ok::<(), pawl::Error>(())
    /// ```
    pub fn to_builder(&self) -> RegexSetBuilder<T> {
        RegexSetBuilder {
            rules: self.rules().iter().cloned().map(Entry::Compiled).collect(),
            names: self.0.names.clone(),
            earlier: Some(self.clone()),
            config: Config { tuning: self.set().tuning, ..default_config::<T>() },
            totals: self.set().totals,
        }
    }
}

impl<T: Text + ?Sized> RegexSetBuilder<T> {
    /// Starts from the defaults: UTF and UCP for `&str`, and neither for bytes.
    pub fn new(patterns: impl IntoIterator<Item: AsRef<str>>) -> Self {
        RegexSetBuilder {
            rules: patterns.into_iter().map(|it| Entry::Pattern(it.as_ref().to_owned())).collect(),
            names: Vec::new(),
            earlier: None,
            config: default_config::<T>(),
            totals: Totals::default(),
        }
    }

    /// Adds a rule after the others. It keeps the options and limits that it was compiled with.
    pub fn push(&mut self, rule: Regex<T>) -> &mut Self {
        self.rules.push(Entry::Compiled(rule));
        self
    }

    /// Like [`push`](Self::push), with a name for [`RegexSet::name`].
    pub fn push_named(&mut self, name: &str, rule: Regex<T>) -> &mut Self {
        let index = self.rules.len();
        self.push(rule).name(index, name)
    }

    /// Names the rule with this index. Names need not differ.
    ///
    /// # Panics
    ///
    /// If there is no such rule.
    pub fn name(&mut self, index: usize, name: &str) -> &mut Self {
        assert!(index < self.rules.len(), "there is no rule {index}");
        self.names.resize(self.names.len().max(index + 1), None);
        self.names[index] = Some(name.into());
        self
    }

    /// Puts `rule` in place of the one with this index, whose name it takes.
    ///
    /// # Panics
    ///
    /// If there is no such rule.
    pub fn replace(&mut self, index: usize, rule: Regex<T>) -> &mut Self {
        self.rules[index] = Entry::Compiled(rule);
        self
    }

    /// Takes out the rule with this index. Those after it move up.
    ///
    /// # Panics
    ///
    /// If there is no such rule.
    pub fn remove(&mut self, index: usize) -> &mut Self {
        self.rules.remove(index);
        if index < self.names.len() {
            self.names.remove(index);
        }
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
        let compile = |(index, rule): (usize, &Entry<T>)| match rule {
            Entry::Compiled(regex) => Ok(regex.clone()),
            Entry::Pattern(pattern) => {
                Regex::compile(pattern.as_bytes(), &self.config).map_err(|error| match error {
                    Error::Limit(_) => error,
                    _ => RuleError::new(index, error).into(),
                })
            }
        };
        let rules = self.rules.iter().enumerate().map(compile).collect::<Result<_, Error>>()?;
        let watch = Watch { deadline: self.config.deadline, ..Watch::default() };
        let earlier = self.earlier.as_ref().map(RegexSet::set);
        let set = Set::new(rules, earlier, self.totals, self.config.tuning, watch)?;
        Ok(RegexSet::assemble(set, self.names.clone()))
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
        let copy = |rule: &Entry<T>| match rule {
            Entry::Pattern(pattern) => Entry::Pattern(pattern.clone()),
            Entry::Compiled(regex) => Entry::Compiled(regex.clone()),
        };
        RegexSetBuilder {
            rules: self.rules.iter().map(copy).collect(),
            names: self.names.clone(),
            earlier: self.earlier.clone(),
            config: self.config.clone(),
            totals: self.totals,
        }
    }
}

impl<T: Text + ?Sized> fmt::Debug for RegexSetBuilder<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let patterns = self.rules.iter().map(|rule| match rule {
            Entry::Pattern(pattern) => pattern.as_str(),
            Entry::Compiled(regex) => regex.as_str(),
        });
        f.debug_struct("RegexSetBuilder")
            .field("patterns", &Vec::from_iter(patterns))
            .field("config", &self.config)
            .field("totals", &self.totals)
            .finish()
    }
}
