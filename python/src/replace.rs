//! Templates, and the text that replacing matches gives.

use std::ops::Range;

use pawl::bytes::Input;
use pawl::{CaptureLocations, Error};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;

use crate::program::{Allowance, Program};
use crate::subject::Subject;

/// A replacement template, parsed.
#[pyclass(frozen, module = "pawl._native")]
pub struct Template {
    pub pieces: Vec<Piece>,
    is_text: bool,
}

pub enum Piece {
    Text(Box<[u8]>),
    Group(usize),
}

#[pymethods]
impl Template {
    /// Takes texts and the numbers of groups, in order.
    #[new]
    fn new(parts: Vec<Bound<'_, PyAny>>, is_text: bool) -> PyResult<Template> {
        let piece = |part: &Bound<'_, PyAny>| match part.extract() {
            Ok(group) => Ok(Piece::Group(group)),
            Err(_) => Subject::of(part).map(|text| Piece::Text(text.bytes().into())),
        };
        Ok(Template { pieces: parts.iter().map(piece).collect::<PyResult<_>>()?, is_text })
    }
}

impl Template {
    /// `template` as it reads for `pattern`. The package keeps those that it has parsed.
    pub fn parse<'py>(
        pattern: &Bound<'py, PyAny>,
        template: &Subject<'_>,
    ) -> PyResult<Bound<'py, Template>> {
        static PARSE: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        let py = pattern.py();
        let source = crate::subject::new_text(py, template.bytes(), template.is_text)?;
        Ok(PARSE.import(py, "pawl._template", "parse")?.call1((pattern, source))?.cast_into()?)
    }

    fn with_dollars(&self) -> Vec<u8> {
        let respell = |piece: &Piece| match piece {
            Piece::Text(text) => Vec::from_iter(text.split(|&byte| byte == b'$')).join(&b"$$"[..]),
            Piece::Group(group) => format!("${{{group}}}").into_bytes(),
        };
        self.pieces.iter().flat_map(respell).collect()
    }

    fn wants_groups(&self) -> bool {
        self.pieces.iter().any(|piece| matches!(piece, Piece::Group(1..)))
    }

    pub fn is_text(&self) -> bool {
        self.is_text
    }
}

/// A template for each rule of a set, in the `$` syntax that the library's sets and streams read.
#[pyclass(frozen, module = "pawl._native")]
pub struct Templates(pub Vec<Vec<u8>>);

#[pymethods]
impl Templates {
    #[new]
    pub fn new(templates: Vec<Bound<'_, Template>>, is_text: bool) -> PyResult<Templates> {
        let respell = |template: &Bound<'_, Template>| {
            expect_kind(template.get().is_text, is_text).map(|()| template.get().with_dollars())
        };
        templates.iter().map(respell).collect::<PyResult<_>>().map(Templates)
    }
}

/// Refuses a replacement of the other kind than its subject.
pub fn expect_kind(is_text: bool, wants_text: bool) -> PyResult<()> {
    match (is_text, wants_text) {
        (false, true) => Err(PyTypeError::new_err("expected str instance, bytes found")),
        (true, false) => Err(PyTypeError::new_err("expected a bytes-like object, str found")),
        _ => Ok(()),
    }
}

/// What takes the place of a match.
#[derive(Clone, Copy)]
pub enum Replacement<'a> {
    Text(&'a [u8]),
    Template(&'a Template),
}

impl Replacement<'_> {
    fn wants_groups(&self) -> bool {
        matches!(self, Replacement::Template(template) if template.wants_groups())
    }
}

/// Appends a subject to `output`, with other text in the place of its matches.
pub struct Rewriter<'a> {
    subject: &'a [u8],
    output: &'a mut Vec<u8>,
    allowance: Allowance,
    copied_to: usize,
}

impl<'a> Rewriter<'a> {
    #[inline]
    pub fn new(subject: &'a [u8], output: &'a mut Vec<u8>, output_size: usize) -> Rewriter<'a> {
        Rewriter { subject, output, allowance: Allowance::new(subject, output_size), copied_to: 0 }
    }

    /// Writes the text up to `span`, and then `replacement`.
    #[inline]
    pub fn replace(
        &mut self,
        span: Range<usize>,
        groups: &CaptureLocations,
        replacement: Replacement<'_>,
    ) -> Result<(), Error> {
        let subject = self.subject;
        self.push(subject.get(self.copied_to..span.start).ok_or(Error::MatchOutOfOrder)?)?;
        self.copied_to = span.end;
        let template = match replacement {
            Replacement::Text(text) => return self.push(text),
            Replacement::Template(template) => template,
        };
        template.pieces.iter().try_for_each(|piece| {
            let range = match *piece {
                Piece::Text(ref text) => return self.push(text),
                Piece::Group(0) => span.clone(),
                Piece::Group(group) => groups.get(group).map_or(0..0, |(start, end)| start..end),
            };
            // An empty group counts as a byte, so that a template full of them has a bound too.
            self.allowance.take(range.is_empty().into())?;
            self.push(subject.get(range).unwrap_or_default())
        })
    }

    /// Writes the text after the last match.
    #[inline]
    pub fn finish(mut self) -> Result<(), Error> {
        self.push(&self.subject[self.copied_to..])
    }

    #[inline]
    fn push(&mut self, text: &[u8]) -> Result<(), Error> {
        self.allowance.take(text.len())?;
        self.output.extend_from_slice(text);
        Ok(())
    }
}

/// Replaces at most `most` matches, and says how many. If none, it writes nothing to `output`.
#[inline]
pub fn replace_matches(
    program: &Program,
    input: Input<'_>,
    (replacement, most): (Replacement<'_>, usize),
    output: &mut Vec<u8>,
) -> Result<usize, Error> {
    let mut matches = program.matches(input, replacement.wants_groups());
    let mut rewriter = Rewriter::new(input.haystack(), output, program.output_size);
    let mut count = 0;
    while count < most
        && let Some(span) = matches.next()?
    {
        rewriter.replace(span, &matches.groups, replacement)?;
        count += 1;
    }
    if count > 0 { rewriter.finish().map(|()| count) } else { Ok(0) }
}

/// The most matches that an argument such as `count` or `maxsplit` allows.
pub fn most_matches(count: isize) -> usize {
    if count == 0 { usize::MAX } else { count.max(0) as usize }
}
