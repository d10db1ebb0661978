//! The searches behind `pawl.RuleSet`.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pawl::bytes::{Captures, Input, RegexSet, SetCaptureIter};
use pawl::rules::Format;
use pawl::{CaptureLocations, Error, PerRule};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors;
use crate::matched::Match;
use crate::offsets::Cursor;
use crate::pattern::{Pattern, replace_with_result};
use crate::program::duration;
use crate::replace::{Replacement, Rewriter, Templates, expect_kind};
use crate::sentry::Sentry;
use crate::stream::{MatchStream, SubStream};
use crate::subject::{self, Subject, Window};

type Object<'py> = Bound<'py, PyAny>;

#[pyclass(frozen, module = "pawl._native")]
pub struct Set {
    pub set: RegexSet,
    rules: Vec<Py<Pattern>>,
    pub is_text: bool,
    pub timeout: Option<Duration>,
    output_size: usize,
}

impl Set {
    #[inline]
    pub fn input<'h>(&self, text: &'h [u8]) -> Input<'h> {
        Input::new(text).assume_valid_utf8(self.is_text)
    }

    /// Appends the subject to `output`, with `mask` for each stretch that any matches cover.
    pub fn redact_into(
        &self,
        input: Input<'_>,
        mask: &[u8],
        output: &mut Vec<u8>,
    ) -> Result<(), Error> {
        let mut rewriter = Rewriter::new(input.haystack(), output, self.output_size);
        let mut blank = |span| rewriter.replace(span, &Default::default(), Replacement::Text(mask));
        let mut stretch: Option<Range<usize>> = None;
        for found in self.set.find_overlapping_iter(input) {
            let span = found?.1.range();
            match &mut stretch {
                _ if span.is_empty() => {}
                Some(stretch) if span.start < stretch.end => {
                    *stretch = stretch.start.min(span.start)..stretch.end.max(span.end);
                }
                _ => stretch.replace(span).map_or(Ok(()), &mut blank)?,
            }
        }
        stretch.map_or(Ok(()), blank)?;
        rewriter.finish()
    }

    /// The match of `rule` whose groups are `spans`, in characters.
    fn new_match(
        &self,
        rule: usize,
        string: &Object<'_>,
        window: Window,
        spans: CaptureLocations,
    ) -> Match {
        let pattern = &self.rules[rule];
        let pattern = (pattern.bind(string.py()).as_any(), &pattern.get().compiled.groups);
        Match::new(pattern, string, window, spans).of_rule(rule)
    }
}

#[pymethods]
impl Set {
    /// The rules all search `str` if `is_text`, and otherwise none does.
    #[new]
    fn new(
        py: Python<'_>,
        rules: Vec<Py<Pattern>>,
        is_text: bool,
        timeout: Option<f64>,
    ) -> PyResult<Set> {
        let programs = rules.iter().map(|rule| Ok(rule.get().compiled.program(py)?.into_owned()));
        let programs = programs.collect::<PyResult<Vec<_>>>()?;
        if let Some(rule) = programs.iter().position(|program| program.is_text != is_text) {
            let message = format!("rule {rule}: a set cannot have both str and bytes patterns");
            return Err(pyo3::exceptions::PyTypeError::new_err(message));
        }
        let set = py.detach(|| programs.iter().map(|program| program.regex.clone()).collect());
        let output_size = programs.iter().map(|program| program.output_size).min().unwrap_or(0);
        let timeouts = programs.iter().filter_map(|program| program.timeout);
        let timeout = timeouts.chain(duration(timeout)).min();
        Ok(Set { set, rules, is_text, timeout, output_size })
    }

    fn matching(&self, string: &Object<'_>) -> PyResult<Vec<usize>> {
        let (subject, sentry) =
            (Subject::of_kind(string, self.is_text)?, Sentry::new(self.timeout));
        let input = self.input(subject.bytes()).interrupt(&sentry);
        sentry.run(string.py(), || Ok(self.set.verdicts(input)?.into_matches()?.iter().collect()))
    }

    fn finditer(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        overlapping: bool,
    ) -> PyResult<SetScanner> {
        let set = this.get();
        // SAFETY: the scanner keeps `string`, and drops it after the subject.
        let subject = unsafe { Subject::of_kind(string, set.is_text)?.unbind() };
        let sentry = Arc::new(Sentry::new(set.timeout));
        let input = set.input(subject.bytes()).interrupt(&*sentry);
        let matches = match overlapping {
            true => set.set.captures_overlapping_iter(input),
            false => set.set.captures_iter(input),
        };
        // SAFETY: the set, the sentry and the subject's bytes are all on the heap, and the scanner
        // keeps them for as long as it keeps this.
        let matches = unsafe { std::mem::transmute::<SetCaptureIter<'_, '_>, Open>(matches) };
        Ok(SetScanner {
            matches: Mutex::new(matches),
            failure: None,
            sentry,
            set: this.clone().unbind(),
            subject,
            string: string.clone().unbind(),
            cursor: Cursor::default(),
        })
    }

    /// `repl` is a `Templates` or a function.
    fn sub<'py>(&self, repl: &Object<'py>, string: &Object<'py>) -> PyResult<Object<'py>> {
        let (py, subject) = (string.py(), Subject::of_kind(string, self.is_text)?);
        let (sentry, mut output) = (Sentry::new(self.timeout), Vec::new());
        let input = self.input(subject.bytes()).interrupt(&sentry);
        if let Ok(templates) = repl.cast::<Templates>() {
            let templates = PerRule(&templates.get().0);
            let text = sentry.run(py, || self.set.replace_all(input, templates))?;
            return subject::new_text(py, &text, self.is_text);
        }
        let (mut matches, mut cursor) = (self.set.captures_iter(input), Cursor::default());
        let mut rewriter = Rewriter::new(subject.bytes(), &mut output, self.output_size);
        while let Some((rule, captures)) = sentry.run(py, || matches.next().transpose())? {
            let spans = subject.in_chars(locations(&captures), &mut cursor);
            let result = repl.call1((self.new_match(rule, string, subject.whole(), spans),))?;
            replace_with_result(
                &mut rewriter,
                captures.get_match().range(),
                &result,
                self.is_text,
            )?;
        }
        rewriter.finish().map_err(errors::of_search)?;
        subject::new_text(py, &output, self.is_text)
    }

    fn redact<'py>(&self, string: &Object<'py>, mask: &Object<'py>) -> PyResult<Object<'py>> {
        let (subject, mask) = (Subject::of_kind(string, self.is_text)?, Subject::of(mask)?);
        expect_kind(mask.is_text, self.is_text)?;
        let (sentry, mut output) = (Sentry::new(self.timeout), Vec::new());
        let (input, mask) = (self.input(subject.bytes()).interrupt(&sentry), mask.bytes());
        sentry.run(string.py(), || self.redact_into(input, mask, &mut output))?;
        subject::new_text(string.py(), &output, self.is_text)
    }

    fn stream(&self, overlapping: bool, window: Option<usize>) -> MatchStream {
        let stream =
            if overlapping { self.set.overlapping_match_stream() } else { self.set.match_stream() };
        MatchStream::new(stream, (self.is_text, self.timeout), window)
    }

    fn sub_stream(&self, templates: &Templates, window: Option<usize>) -> SubStream {
        let stream = self.set.replace_stream(PerRule(templates.0.clone()));
        SubStream::new(stream, (self.is_text, self.timeout), window)
    }
}

fn locations(captures: &Captures<'_>) -> CaptureLocations {
    captures.iter().map(|group| group.map(|group| (group.start(), group.end()))).collect()
}

type Open = SetCaptureIter<'static, 'static>;

/// Goes through the matches of a set's rules in a string.
#[pyclass(module = "pawl._native")]
pub struct SetScanner {
    /// It borrows from the fields below, so it is dropped first. The mutex only makes it `Sync`.
    matches: Mutex<Open>,
    /// Raised again at each later step, which could otherwise pass for the end.
    failure: Option<PyErr>,
    sentry: Arc<Sentry>,
    set: Py<Set>,
    subject: Subject<'static>,
    string: Py<PyAny>,
    cursor: Cursor,
}

#[pymethods]
impl SetScanner {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Match>> {
        if let Some(failure) = &self.failure {
            return Err(failure.clone_ref(py));
        }
        let matches = self.matches.get_mut().unwrap_or_else(PoisonError::into_inner);
        self.sentry.restart_clock();
        let found = self.sentry.run(py, || matches.next().transpose());
        let found = found.inspect_err(|error| self.failure = Some(error.clone_ref(py)))?;
        Ok(found.map(|(rule, captures)| {
            let spans = self.subject.in_chars(locations(&captures), &mut self.cursor);
            self.set.get().new_match(rule, self.string.bind(py), self.subject.whole(), spans)
        }))
    }
}

/// A rule's pattern, name, flags, dialect and line.
type FiledRule = (Vec<u8>, Option<String>, String, Option<&'static str>, usize);

/// The rules of a file. With no `format`, it is plain unless it looks like another.
#[pyfunction]
pub fn read_rules(file: &[u8], format: Option<&str>) -> PyResult<Vec<FiledRule>> {
    let unknown = |name| {
        let names = Vec::from_iter(Format::ALL.iter().map(|format| format.name())).join(", ");
        PyValueError::new_err(format!("unknown format {name:?}: choose from {names}"))
    };
    let format = match format {
        Some(name) => Format::from_name(name).ok_or_else(|| unknown(name))?,
        None => Format::suspected(file).map_or(Format::Plain, |(format, _)| format),
    };
    let rules = format.read(file).map(|rule| {
        let rule = rule.map_err(|bad| PyValueError::new_err(bad.to_string()))?;
        let dialect = rule.dialect.map(|dialect| dialect.name());
        Ok((rule.pattern, rule.name.map(String::from), rule.flags.into(), dialect, rule.line))
    });
    rules.collect()
}
