//! A compiled pattern with its limits, apart from any Python object.

use std::ops::Range;
use std::time::{Duration, Instant};

use pawl::bytes::{Input, Regex, RegexBuilder, Search};
use pawl::rules::Rule;
use pawl::{ByteTables, CaptureLocations, Dialect, Error, Limit, Limits};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// The steps that a search gets before it is started again under watch: about 0.1 ms.
const TRIAL_STEPS: u64 = 1 << 16;
/// Up to this length, asking whether there is a match costs less than opening an iterator.
const SHORT_SUBJECT: usize = 512;

pub struct Program {
    pub regex: Regex,
    /// Whether it searches `str`.
    pub is_text: bool,
    pub timeout: Option<Duration>,
    pub output_size: usize,
    trial: Limits,
}

/// A `pawl._recipe.Recipe`.
#[derive(FromPyObject)]
pub struct Recipe {
    pub is_text: bool,
    dialect: String,
    letters: String,
    /// The letters are those of a rule file.
    filed: bool,
    limits: LimitValues,
    timeout: Option<f64>,
    require_linear: bool,
}

macro_rules! limit_values {
    ($($name:ident: $type:ty,)*) => {
        /// A `pawl.Limits`.
        #[derive(FromPyObject)]
        struct LimitValues {
            $($name: $type,)*
        }

        impl LimitValues {
            fn limits(&self) -> Limits {
                Limits::default()$(.$name(self.$name))*
            }
        }
    };
}

limit_values! {
    pattern_length: usize,
    nesting: u32,
    compiled_size: usize,
    compile_work: u64,
    cache_size: usize,
    memory: usize,
    memory_per_byte: usize,
    steps: u64,
    steps_per_byte: u64,
    meter_linear: bool,
    depth: u32,
    output_size: usize,
}

/// A number of seconds. One too large to count is no timeout.
pub fn duration(seconds: Option<f64>) -> Option<Duration> {
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
}

impl Recipe {
    /// A builder for `source`. `code_page` has the character of each byte in the locale.
    pub fn builder(&self, source: &[u8], code_page: Option<&str>) -> PyResult<RegexBuilder> {
        let Some(dialect) = Dialect::from_name(&self.dialect) else {
            let names =
                Vec::from_iter(Dialect::ALL.iter().map(|dialect| dialect.name())).join(", ");
            let message = format!("unknown dialect {:?}: choose from {names}", self.dialect);
            return Err(PyValueError::new_err(message));
        };
        let mut builder = RegexBuilder::from_bytes(source);
        builder.dialect(dialect).unicode(self.is_text).limits(self.limits.limits());
        builder.require_linear(self.require_linear);
        if self.filed {
            let mut rule = Rule::default();
            rule.flags = self.letters.as_str().into();
            rule.configure(&mut builder);
        } else {
            builder.flags(&self.letters);
        }
        if self.is_text {
            // Whatever the flags say, no match may split a character of a `str`.
            builder.utf(true).match_invalid_utf(false).never_backslash_c(true);
        } else {
            builder.never_utf(dialect == Dialect::Python);
        }
        if let Some(chars) = code_page.map(|page| Vec::from_iter(page.chars())) {
            builder
                .tables(ByteTables::from_code_page(|byte| chars.get(usize::from(byte)).copied()));
        }
        if let Some(deadline) = deadline(duration(self.timeout)) {
            builder.deadline(deadline);
        }
        Ok(builder)
    }
}

#[inline]
pub fn deadline(timeout: Option<Duration>) -> Option<Instant> {
    timeout.and_then(|timeout| Instant::now().checked_add(timeout))
}

impl Program {
    pub fn new(regex: Regex, recipe: &Recipe) -> Program {
        let steps = recipe.limits.steps.min(TRIAL_STEPS);
        Program {
            trial: regex.limits().steps(steps).steps_per_byte(0).meter_linear(true),
            regex,
            is_text: recipe.is_text,
            timeout: duration(recipe.timeout),
            output_size: recipe.limits.output_size,
        }
    }

    #[inline(always)]
    pub fn input<'h>(&self, text: &'h [u8]) -> Input<'h> {
        Input::new(text).assume_valid_utf8(self.is_text)
    }

    /// Gives `search` a few steps with nothing watching, which is Pawl's quickest path, and all that
    /// most searches need. `None` says that it has to be made again, under watch.
    #[inline(always)]
    pub fn try_briefly<'h, T>(
        &'h self,
        input: Input<'h>,
        search: impl FnOnce(Input<'h>) -> Result<T, Error>,
    ) -> Option<T> {
        // A search may have automata to build first, and only a watch can stop that.
        if self.timeout.is_some() { None } else { search(input.limits(&self.trial)).ok() }
    }

    /// Whether it is quickly seen that there is no match.
    #[inline]
    pub fn rules_out(&self, input: Input<'_>) -> bool {
        input.haystack().len() <= SHORT_SUBJECT
            && self.try_briefly(input, |input| self.regex.is_match_with(input)) == Some(false)
    }

    /// Every match, under one budget.
    #[inline(always)]
    pub fn matches<'a>(&'a self, input: Input<'a>, wants_groups: bool) -> Matches<'a> {
        Matches {
            search: self.regex.search(input),
            groups: Default::default(),
            wants_groups,
            end: 0,
        }
    }
}

/// Matches that follow each other in the subject.
pub struct Matches<'a> {
    search: Search<'a, 'a>,
    /// Those of the last match, if they are wanted.
    pub groups: CaptureLocations,
    wants_groups: bool,
    end: usize,
}

impl Matches<'_> {
    #[inline]
    pub fn next(&mut self) -> Result<Option<Range<usize>>, Error> {
        let found = match self.wants_groups {
            true => self.search.captures_read(&mut self.groups)?,
            false => self.search.find()?,
        };
        let Some(found) = found else { return Ok(None) };
        if found.start() < self.end || found.end() < found.start() {
            return Err(Error::MatchOutOfOrder);
        }
        self.end = found.end();
        Ok(Some(found.range()))
    }
}

/// How much more text a call may put out.
pub struct Allowance(usize);

impl Allowance {
    #[inline]
    pub fn new(subject: &[u8], output_size: usize) -> Allowance {
        Allowance(subject.len().saturating_add(output_size))
    }

    #[inline]
    pub fn take(&mut self, bytes: usize) -> Result<(), Error> {
        self.0 = self.0.checked_sub(bytes).ok_or(Limit::OutputSize)?;
        Ok(())
    }
}
