//! Many patterns, searched for in one pass.

mod answers;
mod builder;
mod find;

use std::fmt;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};
use std::time::Instant;

pub use self::answers::{SetMatches, SetMatchesIntoIter, SetMatchesIter, Verdicts};
pub use self::builder::RegexSetBuilder;
pub use self::find::{SetCaptureIter, SetFindIter};
use super::cache::Cache;
use super::input::Input;
use super::regex::Regex;
use super::text::Text;
use crate::error::{Error, RuleError};
use crate::exec::{Pool, Program};
use crate::limits::Watch;
use crate::set::{Rule, Set, SetCache, Totals};
use crate::tuning::Tuning;

/// Many patterns, called rules, that are searched for together. It is cheap to clone, and threads
/// can share it.
///
/// One pass over the subject finds the few rules that can match, and only those are run. The
/// answers are those of the rules run one by one.
///
/// A rule can run out of its budget, or meet another error. It is then *undecided*, which is never
/// passed off as no match: [`matches`](Self::matches) fails with [`Error::Rule`], and
/// [`verdicts`](Self::verdicts) reports it beside the answers of the others.
///
/// ```
/// let set = pawl::RegexSet::new([r"(?i)\bfree\b", r"\b(\w+) \1\b", r"(?<=\$)\d+"])?;
/// let text = "FREE gift worth $20";
/// assert_eq!(set.matches(text)?.iter().collect::<Vec<_>>(), [0, 2]);
/// assert_eq!(set.replace_all(text, "<$0>")?, "<FREE> gift worth $<20>");
/// # Ok::<(), pawl::Error>(())
/// ```
pub struct RegexSet<T: Text + ?Sized>(Arc<Shared<T>>);

struct Shared<T: Text + ?Sized> {
    set: Set<Regex<T>>,
    /// By rule. Those after the last that has a name are left out.
    names: Vec<Option<Box<str>>>,
    /// What a [`Cache`] knows this set by.
    identity: Arc<()>,
    /// The text of the rules, if somebody asked.
    patterns: OnceLock<Box<[String]>>,
}

impl<T: Text + ?Sized> Rule for Regex<T> {
    #[inline]
    fn program(&self) -> &Program {
        Regex::program(self)
    }
}

/// Compiling.
impl<T: Text + ?Sized> RegexSet<T> {
    /// Compiles `patterns` with the defaults of [`RegexSetBuilder::new`].
    ///
    /// # Errors
    ///
    /// [`Error::Rule`], with the index of the first pattern that does not compile.
    pub fn new(patterns: impl IntoIterator<Item: AsRef<str>>) -> Result<Self, Error> {
        RegexSetBuilder::new(patterns).build()
    }

    pub(in crate::api) fn set(&self) -> &Set<Regex<T>> {
        &self.0.set
    }

    /// A set with no rules, which matches nothing.
    pub fn empty() -> Self {
        Self::from_iter([])
    }

    fn assemble(set: Set<Regex<T>>, names: Vec<Option<Box<str>>>) -> Self {
        let (identity, patterns) = (Arc::default(), OnceLock::new());
        RegexSet(Arc::new(Shared { set, names, identity, patterns }))
    }

    /// Builds now what searches would build when they need it, so that none has to.
    ///
    /// The engines of all rules are held to one total. Rules beyond it stay on the backtracker.
    pub fn prepare(&self) -> Result<(), Error> {
        Ok(self.0.set.prepare(Watch::default())?)
    }

    /// Like [`prepare`](Self::prepare), but it stops at `deadline`. What has been built is kept.
    pub fn prepare_by(&self, deadline: Instant) -> Result<(), Error> {
        Ok(self.0.set.prepare(Watch { deadline: Some(deadline), ..Watch::default() })?)
    }
}

/// Searching.
impl<T: Text + ?Sized> RegexSet<T> {
    /// Whether any rule matches.
    ///
    /// # Errors
    ///
    /// [`Error::Rule`] if none is known to match and one is undecided.
    #[inline]
    pub fn is_match(&self, haystack: &T) -> Result<bool, Error> {
        self.is_match_with(Input::new(haystack))
    }

    /// Like [`is_match`](Self::is_match), from the offset `start`.
    #[inline]
    pub fn is_match_at(&self, haystack: &T, start: usize) -> Result<bool, Error> {
        self.is_match_with(Input::new(haystack).start(start))
    }

    /// Like [`is_match`](Self::is_match), on an [`Input`].
    pub fn is_match_with(&self, input: Input<'_, T>) -> Result<bool, Error> {
        let mut answer = Ok(false);
        self.0.set.run(
            self.0.set.pool(),
            input.haystack.raw(),
            input.options,
            |index, verdict| match verdict {
                Ok(()) => {
                    answer = Ok(true);
                    ControlFlow::Break(0)
                }
                Err(error) => {
                    if answer.is_ok() {
                        answer = Err(RuleError::new(index, error).into());
                    }
                    ControlFlow::Continue(())
                }
            },
        )?;
        answer
    }

    /// The lowest index of a rule that matches. Later rules are not run.
    ///
    /// # Errors
    ///
    /// [`Error::Rule`] if an undecided rule comes before every rule that matches.
    #[inline]
    pub fn first_match(&self, haystack: &T) -> Result<Option<usize>, Error> {
        self.first_match_with(Input::new(haystack))
    }

    /// Like [`first_match`](Self::first_match), on an [`Input`].
    pub fn first_match_with(&self, input: Input<'_, T>) -> Result<Option<usize>, Error> {
        let mut first = Ok(None);
        self.0.set.run(
            self.0.set.pool(),
            input.haystack.raw(),
            input.options,
            |index, verdict| {
                first = verdict.map(|()| Some(index)).map_err(|e| RuleError::new(index, e).into());
                ControlFlow::Break(index)
            },
        )?;
        first
    }

    /// The rules that match.
    ///
    /// # Errors
    ///
    /// [`Error::Rule`] if any rule is undecided. [`verdicts`](Self::verdicts) goes on without it.
    #[inline]
    pub fn matches(&self, haystack: &T) -> Result<SetMatches, Error> {
        self.verdicts(haystack)?.into_matches()
    }

    /// Like [`matches`](Self::matches), from the offset `start`.
    #[inline]
    pub fn matches_at(&self, haystack: &T, start: usize) -> Result<SetMatches, Error> {
        self.verdicts(Input::new(haystack).start(start))?.into_matches()
    }

    /// The answer of each rule on its own: it matches, it does not, or it is undecided.
    ///
    /// # Errors
    ///
    /// Only those that leave no rule decided: a start offset past the end, or a limit that runs out
    /// in the pass that all rules share.
    pub fn verdicts<'h>(&self, input: impl Into<Input<'h, T>>) -> Result<Verdicts, Error> {
        self.verdicts_from(self.0.set.pool(), input.into())
    }

    /// Like [`verdicts`](Self::verdicts), with the caller's scratch space.
    pub fn verdicts_in<'h>(
        &self,
        cache: &mut Cache,
        input: impl Into<Input<'h, T>>,
    ) -> Result<Verdicts, Error> {
        self.verdicts_from(cache.for_set(&self.0.identity), input.into())
    }

    #[inline]
    fn verdicts_from(&self, pool: &Pool<SetCache>, input: Input<'_, T>) -> Result<Verdicts, Error> {
        let mut verdicts = Verdicts::new(self.len());
        self.0.set.run(pool, input.haystack.raw(), input.options, |index, verdict| {
            verdicts.record(index, verdict);
            ControlFlow::Continue(())
        })?;
        Ok(verdicts.sorted())
    }
}

/// The rules.
impl<T: Text + ?Sized> RegexSet<T> {
    /// Each rule as a pattern of its own.
    pub fn rules(&self) -> &[Regex<T>] {
        self.0.set.rules()
    }

    /// The text of each rule.
    pub fn patterns(&self) -> &[String] {
        self.0.patterns.get_or_init(|| self.rules().iter().map(Regex::to_string).collect())
    }

    /// The name that the builder gave the rule with this index.
    pub fn name(&self, index: usize) -> Option<&str> {
        self.0.names.get(index)?.as_deref()
    }

    /// The index of the first rule that is called `name`.
    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.0.names.iter().position(|own| own.as_deref() == Some(name))
    }

    /// The number of rules.
    pub fn len(&self) -> usize {
        self.rules().len()
    }

    /// Whether there are no rules.
    pub fn is_empty(&self) -> bool {
        self.rules().is_empty()
    }

    /// The heap bytes of what has been built so far, with the caches of all threads.
    pub fn memory_usage(&self) -> usize {
        let rules = self.rules().iter().map(Regex::memory_usage);
        size_of::<Shared<T>>() + self.0.set.memory_usage() + rules.sum::<usize>()
    }

    /// The part of that which the caches of the rules keep for this thread.
    pub fn cache_memory_usage(&self) -> usize {
        self.0.set.pool().own_memory_usage()
    }

    /// Frees the caches of all threads, but for those that a search is using.
    pub fn clear_caches(&self) {
        self.0.set.pool().clear();
        self.rules().iter().for_each(Regex::clear_caches);
    }
}

/// Makes a set of patterns that are compiled already, each with its own options and limits.
impl<T: Text + ?Sized> FromIterator<Regex<T>> for RegexSet<T> {
    fn from_iter<I: IntoIterator<Item = Regex<T>>>(rules: I) -> Self {
        let rules = rules.into_iter().collect();
        let set = Set::new(rules, None, Totals::default(), Tuning::default(), Watch::default());
        Self::assemble(
            set.expect("only a deadline stops a set from being put together"),
            Vec::new(),
        )
    }
}

impl<T: Text + ?Sized> Clone for RegexSet<T> {
    fn clone(&self) -> Self {
        RegexSet(Arc::clone(&self.0))
    }
}

impl<T: Text + ?Sized> Default for RegexSet<T> {
    fn default() -> Self {
        Self::empty()
    }
}

impl<T: Text + ?Sized> fmt::Debug for RegexSet<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let patterns = Vec::from_iter(self.rules().iter().map(Regex::as_str));
        f.debug_tuple("RegexSet").field(&patterns).finish()
    }
}
