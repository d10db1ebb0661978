//! The compiled pattern, and what it tells about itself.

use std::fmt;
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::str::FromStr;
use std::sync::Arc;
use std::time::Instant;

use once_cell::race::OnceBox;

use super::cache::Cache;
use super::explain::Explanation;
use super::info::PatternInfo;
use super::text::{Quoted, Text};
use crate::analysis::{Outline, Participation};
use crate::config::Config;
use crate::error::Error;
use crate::exec::{self, Building, Pool, Program};
use crate::ir::Groups;
use crate::limits::{Guarantee, Limits, Watch};
use crate::options::Options;

/// A compiled pattern. It is cheap to clone, and threads can share it.
///
/// Offsets count bytes. Every search returns a `Result`, because a limit can run out and that is
/// not the same as no match. For match options, a deadline, partial matches or callouts, use
/// [`search`](Self::search).
///
/// ```
/// let re = pawl::Regex::new(r"(?<=\$)(?<whole>\d+)")?;
/// assert!(re.is_match("pay $12")?);
/// assert_eq!(re.replace_all("$12 or $3", "[$whole]")?, "$[12] or $[3]");
/// # Ok::<(), pawl::Error>(())
/// ```
pub struct Regex<T: Text + ?Sized> {
    shared: Arc<Shared>,
    text: PhantomData<T>,
}

/// The options that a search of `T` starts from.
pub(crate) fn default_config<T: Text + ?Sized>() -> Config {
    let mut config = Config::default();
    (config.options.utf, config.options.ucp) = (T::IS_STR, T::IS_STR);
    config
}

struct Shared {
    program: Program,
    /// Kept because some of them decide how a template is read.
    options: Options,
    outline: OnceBox<Outline>,
    /// The pattern as text, if it is not UTF-8 and somebody asked.
    lossy: OnceBox<String>,
}

/// Compiling.
impl<T: Text + ?Sized> Regex<T> {
    /// Compiles `pattern` with the default limits. A `&str` search has UTF and UCP on, and a search
    /// of bytes has neither.
    ///
    /// # Errors
    ///
    /// [`Error::Pattern`] if it is not valid, or is over a limit.
    pub fn new(pattern: &str) -> Result<Self, Error> {
        Self::compile(pattern.as_bytes(), &default_config::<T>())
    }

    pub(crate) fn compile(pattern: &[u8], config: &Config) -> Result<Self, Error> {
        let mut config = config.clone();
        if T::IS_STR {
            config.options.utf = true;
            // PCRE2 refuses the two together, and here `ucp` is on without having been asked for.
            config.options.ucp &= !config.options.literal;
        }
        let shared = Shared {
            program: Program::new(pattern, &config)?,
            options: config.options,
            outline: OnceBox::new(),
            lossy: OnceBox::new(),
        };
        Ok(Regex { shared: Arc::new(shared), text: PhantomData })
    }

    /// Builds now what searches would build when they need it, so that none has to.
    ///
    /// That leaves only the states of the lazy DFA, which come as the text needs them and are paid
    /// for in steps, and the code for partial matching, `all_ends` and callouts.
    ///
    /// # Errors
    ///
    /// None so far: compiling has already held the pattern to its limits.
    pub fn prepare(&self) -> Result<(), Error> {
        Ok(self.program().prepare(&mut Building::default(), Watch::default())?)
    }

    /// Like [`prepare`](Self::prepare), but it stops at `deadline`. What has been built is kept.
    pub fn prepare_by(&self, deadline: Instant) -> Result<(), Error> {
        let watch = Watch { deadline: Some(deadline), ..Watch::default() };
        Ok(self.program().prepare(&mut Building::default(), watch)?)
    }

    #[inline]
    pub(crate) fn program(&self) -> &Program {
        &self.shared.program
    }

    /// The scratch space that `cache` has for this pattern.
    #[inline]
    pub(super) fn pool_in<'c>(&self, cache: &'c mut Cache) -> &'c Pool<exec::Cache> {
        cache.for_pattern(&self.shared)
    }

    pub(super) fn options(&self) -> &Options {
        &self.shared.options
    }

    #[inline]
    pub(crate) fn groups(&self) -> &Groups {
        &self.program().ir().groups
    }
}

/// About the pattern.
impl<T: Text + ?Sized> Regex<T> {
    /// The pattern, with U+FFFD in place of any bytes that are not UTF-8.
    pub fn as_str(&self) -> &str {
        let lossy = || Box::new(String::from_utf8_lossy(self.as_bytes()).into());
        str::from_utf8(self.as_bytes()).unwrap_or_else(|_| self.shared.lossy.get_or_init(lossy))
    }

    /// The pattern, exactly.
    pub fn as_bytes(&self) -> &[u8] {
        self.program().pattern()
    }

    /// The number of groups, with group 0.
    #[inline]
    pub fn captures_len(&self) -> usize {
        self.groups().count()
    }

    /// The number of groups that take part in every match, with group 0, if that number is fixed.
    ///
    /// It is `None` where the number varies, and where the pattern's shape does not show that it
    /// cannot. Each call walks the pattern.
    ///
    /// ```
    /// let count = |pattern| pawl::Regex::new(pattern).map(|re| re.static_captures_len());
    /// assert_eq!(count(r"(\d+)-(\d+)|(\w+)\.\.(\w+)")?, Some(3));
    /// assert_eq!(count(r"(\d+)(\.\d+)?")?, None);
    /// # Ok::<(), pawl::Error>(())
    /// ```
    pub fn static_captures_len(&self) -> Option<usize> {
        Participation::of(self.program().ir()).groups_in_every_match(self.program().ir())
    }

    /// The name of every group, from group 0; `None` for a group without one.
    pub fn capture_names(&self) -> CaptureNames<'_> {
        let mut names = vec![None; self.captures_len()];
        for (name, group) in &self.groups().names {
            names[group.index()] = Some(&**name);
        }
        CaptureNames(names.into_iter())
    }

    /// Facts about the pattern and its matches.
    pub fn info(&self) -> PatternInfo<'_> {
        PatternInfo::new(self.program(), &self.shared.outline)
    }

    /// The worst case that is promised for this pattern.
    pub fn guarantee(&self) -> Guarantee {
        self.program().plan().guarantee
    }

    /// How the pattern runs, and why.
    pub fn explain(&self) -> Explanation {
        Explanation::new(self.program())
    }

    /// The limits that a search has unless its [`Input`](crate::Input) gives others.
    pub fn limits(&self) -> &Limits {
        self.program().limits()
    }

    /// The heap bytes of the compiled pattern, with the caches of all threads. It grows as searches
    /// build the parts they need.
    pub fn memory_usage(&self) -> usize {
        size_of::<Shared>() + self.program().memory_usage()
    }

    /// The part of that which this thread keeps between searches: DFA states and scratch space.
    pub fn cache_memory_usage(&self) -> usize {
        self.program().pool().own_memory_usage()
    }

    /// Frees the caches of all threads, but for those that a search is using.
    pub fn clear_caches(&self) {
        self.program().pool().clear();
    }
}

impl<T: Text + ?Sized> Clone for Regex<T> {
    #[inline]
    fn clone(&self) -> Self {
        Regex { shared: Arc::clone(&self.shared), text: PhantomData }
    }
}

impl<T: Text + ?Sized> fmt::Display for Regex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl<T: Text + ?Sized> fmt::Debug for Regex<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex").field(&Quoted(self.as_bytes())).finish()
    }
}

impl<T: Text + ?Sized> FromStr for Regex<T> {
    type Err = Error;

    fn from_str(pattern: &str) -> Result<Self, Error> {
        Self::new(pattern)
    }
}

impl<T: Text + ?Sized> TryFrom<&str> for Regex<T> {
    type Error = Error;

    fn try_from(pattern: &str) -> Result<Self, Error> {
        Self::new(pattern)
    }
}

impl<T: Text + ?Sized> TryFrom<String> for Regex<T> {
    type Error = Error;

    fn try_from(pattern: String) -> Result<Self, Error> {
        Self::new(&pattern)
    }
}

/// An iterator over the names of a pattern's groups.
///
/// ```
/// let re = pawl::Regex::new(r"(\d+)(?<unit>\w+)")?;
/// assert!(re.capture_names().eq([None, None, Some("unit")]));
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct CaptureNames<'r>(std::vec::IntoIter<Option<&'r str>>);

impl<'r> Iterator for CaptureNames<'r> {
    type Item = Option<&'r str>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl ExactSizeIterator for CaptureNames<'_> {}
impl FusedIterator for CaptureNames<'_> {}
