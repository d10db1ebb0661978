//! The calls that go through every match before they return.

use std::ops::Range;

use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use super::compiled::Compiled;
use crate::errors;
use crate::matched::Match;
use crate::program::{Allowance, Program};
use crate::replace::{Replacement, Rewriter, Template, expect_kind, most_matches, replace_matches};
use crate::sentry::Sentry;
use crate::subject::{self, Subject};

type Object<'py> = Bound<'py, PyAny>;

/// Cuts pieces out of a string, up to the limit on output.
struct Cutter<'a, 'py> {
    string: &'a Object<'py>,
    subject: &'a Subject<'a>,
    allowance: Allowance,
}

impl<'a, 'py> Cutter<'a, 'py> {
    fn new(program: &Program, string: &'a Object<'py>, subject: &'a Subject<'a>) -> Self {
        Cutter { string, subject, allowance: Allowance::new(subject.bytes(), program.output_size) }
    }

    #[inline]
    fn cut(&mut self, range: Range<usize>) -> PyResult<Object<'py>> {
        self.allowance.take(range.len().max(1)).map_err(errors::of_search)?;
        self.subject.piece(self.string, range)
    }

    /// The text of a group, which is empty if it took no part.
    #[inline]
    fn group(&mut self, span: Option<(usize, usize)>) -> PyResult<Object<'py>> {
        self.cut(span.map_or(0..0, |(start, end)| start..end))
    }
}

pub fn findall<'py>(
    program: &Program,
    string: &Object<'py>,
    (pos, endpos): (isize, isize),
) -> PyResult<Bound<'py, PyList>> {
    let (py, subject) = (string.py(), Subject::of_kind(string, program.is_text)?);
    let (window, found) = (subject.window(string, pos, endpos), PyList::empty(py));
    let input = program.input(&subject.bytes()[..window.end.byte]).start(window.start.byte);
    if window.is_reversed() || program.rules_out(input) {
        return Ok(found);
    }
    let (sentry, groups) = (Sentry::new(program.timeout), program.regex.captures_len() - 1);
    let mut matches = program.matches(input.interrupt(&sentry), groups > 0);
    let mut cutter = Cutter::new(program, string, &subject);
    while let Some(span) = sentry.run(py, || matches.next())? {
        found.append(match groups {
            0 => cutter.cut(span)?,
            1 => cutter.group(matches.groups.get(1))?,
            _ => {
                let texts = matches.groups.iter().skip(1).map(|span| cutter.group(span));
                PyTuple::new(py, texts.collect::<PyResult<Vec<_>>>()?)?.into_any()
            }
        })?;
    }
    Ok(found)
}

pub fn split<'py>(
    program: &Program,
    string: &Object<'py>,
    maxsplit: isize,
) -> PyResult<Bound<'py, PyList>> {
    let (py, subject) = (string.py(), Subject::of_kind(string, program.is_text)?);
    let sentry = Sentry::new(program.timeout);
    let input = program.input(subject.bytes()).interrupt(&sentry);
    let mut matches = program.matches(input, program.regex.captures_len() > 1);
    let (mut cutter, mut pieces, mut end) = (Cutter::new(program, string, &subject), Vec::new(), 0);
    for _ in 0..most_matches(maxsplit) {
        let Some(span) = sentry.run(py, || matches.next())? else { break };
        pieces.push(Some(cutter.cut(end..span.start)?));
        for group in matches.groups.iter().skip(1) {
            let text = cutter.group(group)?;
            pieces.push(group.map(|_| text));
        }
        end = span.end;
    }
    pieces.push(Some(cutter.cut(end..subject.bytes().len())?));
    PyList::new(py, pieces)
}

pub fn subn<'py>(
    (pattern, compiled): (&Object<'py>, &Compiled),
    repl: &Object<'py>,
    string: &Object<'py>,
    count: isize,
) -> PyResult<(Object<'py>, usize)> {
    let (py, most) = (string.py(), most_matches(count));
    let program = &**compiled.program(py)?;
    let source = if repl.is_callable() { None } else { Some(Subject::of(repl)?) };
    let escaped = source.as_ref().filter(|source| source.bytes().contains(&b'\\'));
    let template = escaped.map(|source| Template::parse(pattern, source)).transpose()?;
    let subject = Subject::of_kind(string, program.is_text)?;
    let (input, mut output) = (program.input(subject.bytes()), Vec::new());
    let count = match &source {
        _ if program.rules_out(input) => 0,
        None => call_for_each((pattern, compiled), repl, (string, &subject), most, &mut output)?,
        Some(source) => {
            let template = template.as_ref().map(|template| Replacement::Template(template.get()));
            let replacement = (template.unwrap_or(Replacement::Text(source.bytes())), most);
            let sentry = Sentry::new(program.timeout);
            let input = input.interrupt(&sentry);
            output.reserve(subject.bytes().len().min(1 << 16));
            sentry.run(py, || replace_matches(program, input, replacement, &mut output))?
        }
    };
    if count == 0 {
        return Ok((subject.piece(string, 0..subject.bytes().len())?, 0));
    }
    source.map_or(Ok(()), |source| expect_kind(source.is_text, program.is_text))?;
    Ok((subject::new_text(py, &output, program.is_text)?, count))
}

/// Replaces at most `most` matches with what `function` gives for each, and says how many.
fn call_for_each(
    (pattern, compiled): (&Object<'_>, &Compiled),
    function: &Object<'_>,
    (string, subject): (&Object<'_>, &Subject<'_>),
    most: usize,
    output: &mut Vec<u8>,
) -> PyResult<usize> {
    let (py, window) = (string.py(), subject.whole());
    let program = compiled.program(py)?;
    let sentry = Sentry::new(program.timeout);
    let mut matches = program.matches(program.input(subject.bytes()).interrupt(&sentry), true);
    let mut rewriter = Rewriter::new(subject.bytes(), output, program.output_size);
    let (mut cursor, mut count) = (window.start, 0);
    while count < most
        && let Some(span) = sentry.run(py, || matches.next())?
    {
        let spans = subject.in_chars(matches.groups.clone(), &mut cursor);
        let found = Match::new((pattern, &compiled.groups), string, window, spans);
        replace_with_result(&mut rewriter, span, &function.call1((found,))?, program.is_text)?;
        count += 1;
    }
    if count > 0 {
        rewriter.finish().map_err(errors::of_search)?;
    }
    Ok(count)
}

/// Puts what a function returned in the place of `span`. As in `re`, None is nothing.
pub fn replace_with_result(
    rewriter: &mut Rewriter<'_>,
    span: Range<usize>,
    result: &Object<'_>,
    is_text: bool,
) -> PyResult<()> {
    let text = if result.is_none() { None } else { Some(Subject::of(result)?) };
    text.as_ref().map_or(Ok(()), |text| expect_kind(text.is_text, is_text))?;
    let text = Replacement::Text(text.as_ref().map_or(&[], Subject::bytes));
    rewriter.replace(span, &Default::default(), text).map_err(errors::of_search)
}
