//! The iterator of `finditer`, which is also the object of `scanner`.

use std::sync::{Arc, Mutex, PoisonError};

use pawl::CaptureLocations;
use pyo3::prelude::*;

use super::compiled::{Compiled, search_once};
use crate::matched::{Groups, Match};
use crate::offsets::Cursor;
use crate::program::{Matches, Program};
use crate::sentry::Sentry;
use crate::subject::{Subject, Window};

/// Goes through the matches of a pattern in a string.
#[pyclass(generic, module = "pawl.re")]
pub struct Scanner {
    /// One search for all matches keeps the whole linear. It borrows from the fields below, so it
    /// is dropped first. The mutex is never locked: it only makes the type `Sync`.
    open: Mutex<Option<Box<Matches<'static>>>>,
    sentry: Arc<Sentry>,
    program: Arc<Program>,
    /// Let go of at the end, so that a `bytearray` can be resized again.
    subject: Option<Subject<'static>>,
    string: Py<PyAny>,
    /// The pattern that it searches for.
    #[pyo3(get)]
    pattern: Py<PyAny>,
    groups: Py<Groups>,
    window: Window,
    cursor: Cursor,
    /// The end of the last match, in bytes, and whether that match was empty.
    resume: (usize, bool),
}

impl Scanner {
    pub fn new(
        (pattern, compiled): (&Bound<'_, PyAny>, &Compiled),
        string: &Bound<'_, PyAny>,
        (pos, endpos): (isize, isize),
    ) -> PyResult<Scanner> {
        let program = compiled.program(pattern.py())?.into_owned();
        // SAFETY: the scanner keeps `string`, and drops it after the subject.
        let subject = unsafe { Subject::of_kind(string, program.is_text)?.unbind() };
        let window = subject.window(string, pos, endpos);
        Ok(Scanner {
            open: Mutex::new(None),
            sentry: Arc::new(Sentry::new(program.timeout)),
            program,
            subject: (!window.is_reversed()).then_some(subject),
            string: string.clone().unbind(),
            pattern: pattern.clone().unbind(),
            groups: compiled.groups.clone_ref(pattern.py()),
            window,
            cursor: window.start,
            resume: (window.start.byte, false),
        })
    }

    fn open(&mut self) -> &mut Option<Box<Matches<'static>>> {
        self.open.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// Where the next search begins, unless there has been a last one.
    fn input(&self) -> Option<pawl::bytes::Input<'_>> {
        let input = self.program.input(&self.subject.as_ref()?.bytes()[..self.window.end.byte]);
        Some(input.start(self.resume.0).not_empty_at_start(self.resume.1))
    }

    /// Moves past the match with these groups, or ends the scan.
    fn advance(&mut self, py: Python<'_>, groups: Option<CaptureLocations>) -> Option<Match> {
        let (Some(groups), Some(subject)) = (groups, &self.subject) else {
            *self.open() = None;
            self.subject = None;
            return None;
        };
        self.resume = groups.get(0).map(|(start, end)| (end, start == end))?;
        let spans = subject.in_chars(groups, &mut self.cursor);
        let pattern = (self.pattern.bind(py), &self.groups);
        Some(Match::new(pattern, self.string.bind(py), self.window, spans))
    }
}

#[pymethods]
impl Scanner {
    /// The next match, or None.
    fn search(&mut self, py: Python<'_>) -> PyResult<Option<Match>> {
        let mut matches = match (self.open().take(), self.input()) {
            (Some(matches), _) => matches,
            (None, None) => return Ok(None),
            (None, Some(input)) if self.program.rules_out(input) => {
                return Ok(self.advance(py, None));
            }
            (None, Some(input)) => {
                let matches = Box::new(self.program.matches(input.interrupt(&*self.sentry), true));
                // SAFETY: the program, the sentry and the subject's bytes are all on the heap, and
                // the scanner keeps them for as long as it keeps this.
                unsafe { std::mem::transmute::<Box<Matches<'_>>, Box<Matches<'static>>>(matches) }
            }
        };
        self.sentry.restart_clock();
        // After an error the search is dropped, so that another call does not take it for the end.
        let groups = self.sentry.run(py, || matches.next())?.map(|_| matches.groups.clone());
        *self.open() = Some(matches);
        Ok(self.advance(py, groups))
    }

    /// The match that starts where the last one ended, or None.
    #[pyo3(name = "match")]
    fn match_(&mut self, py: Python<'_>) -> PyResult<Option<Match>> {
        *self.open() = None;
        let Some(input) = self.input() else { return Ok(None) };
        let groups = search_once(py, &self.program, input.anchored(true))?;
        Ok(self.advance(py, groups))
    }

    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Match>> {
        self.search(py)
    }
}
