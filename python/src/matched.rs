//! `Match`, and what it has to know of its pattern.

use std::sync::{Arc, OnceLock};

use pawl::CaptureLocations;
use pyo3::exceptions::PyIndexError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt, PyString, PyTuple};

use crate::errors;
use crate::lastindex::Places;
use crate::program::{Allowance, Program};
use crate::replace::{Piece, Template, expect_kind};
use crate::subject::{self, Subject, Window};

/// The groups of a pattern.
#[pyclass(frozen)]
pub struct Groups {
    pub program: Arc<Program>,
    /// The number of each name. Of several groups with one name it is the first.
    pub numbers: Py<PyDict>,
    names: Box<[Option<Py<PyAny>>]>,
    has_namesakes: bool,
    places: OnceLock<Places>,
}

impl Groups {
    /// `real_names` has the name of each group that was compiled under another.
    pub fn new(
        py: Python<'_>,
        program: Arc<Program>,
        real_names: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<Groups> {
        let (numbers, mut names) = (PyDict::new(py), Vec::new());
        for (index, name) in program.regex.capture_names().enumerate() {
            let Some(name) = name else {
                names.push(None);
                continue;
            };
            let real = real_names.map(|names| names.get_item(name)).transpose()?.flatten();
            let name = real.unwrap_or_else(|| PyString::new(py, name).into_any());
            if !numbers.contains(&name)? {
                numbers.set_item(&name, index)?;
            }
            names.push(Some(name.unbind()));
        }
        let has_namesakes = numbers.len() < names.iter().flatten().count();
        let (numbers, names) = (numbers.unbind(), names.into());
        Ok(Groups { program, numbers, names, has_namesakes, places: OnceLock::new() })
    }
}

/// The result of a search that succeeded. It is always true.
#[pyclass(frozen, generic, mapping, module = "pawl.re")]
pub struct Match {
    /// The pattern that matched.
    #[pyo3(get)]
    re: Py<PyAny>,
    /// The string that was searched.
    #[pyo3(get)]
    string: Py<PyAny>,
    /// Where the search began.
    #[pyo3(get)]
    pos: usize,
    /// Where the string was taken to end.
    #[pyo3(get)]
    endpos: usize,
    /// The index of the rule that matched, if the match is from a rule set.
    #[pyo3(get)]
    rule: Option<usize>,
    groups: Py<Groups>,
    /// In characters.
    spans: CaptureLocations,
}

/// A group, as the caller gives it.
enum Group<'py> {
    Whole,
    Given(Bound<'py, PyAny>),
}

impl<'py> FromPyObject<'_, 'py> for Group<'py> {
    type Error = std::convert::Infallible;

    #[inline]
    fn extract(object: Borrowed<'_, 'py, PyAny>) -> Result<Self, Self::Error> {
        Ok(Group::Given(object.to_owned()))
    }
}

impl Match {
    #[inline]
    pub fn new(
        (pattern, groups): (&Bound<'_, PyAny>, &Py<Groups>),
        string: &Bound<'_, PyAny>,
        window: Window,
        spans: CaptureLocations,
    ) -> Match {
        Match {
            re: pattern.clone().unbind(),
            string: string.clone().unbind(),
            pos: window.start.char,
            endpos: window.end.char,
            rule: None,
            groups: groups.clone_ref(pattern.py()),
            spans,
        }
    }

    pub fn of_rule(self, rule: usize) -> Match {
        Match { rule: Some(rule), ..self }
    }

    #[inline]
    fn index(&self, group: &Group<'_>) -> PyResult<usize> {
        let Group::Given(group) = group else { return Ok(0) };
        let numbers = self.groups.get().numbers.bind(group.py());
        let index = match group.is_exact_instance_of::<PyInt>() {
            false if subject::as_string(group).is_some() => numbers
                .get_item(group)?
                .map(|first| first.extract())
                .transpose()?
                .map(|first| self.namesake(first)),
            _ => group.extract().ok(),
        };
        index
            .filter(|&index| index < self.spans.len())
            .ok_or_else(|| PyIndexError::new_err("no such group"))
    }

    /// The first group that is set and has the name of `first`, where a dialect lets names repeat.
    #[inline]
    fn namesake(&self, first: usize) -> usize {
        if !self.groups.get().has_namesakes {
            return first;
        }
        let names = self.groups.get().program.regex.info().names();
        let mut namesakes = names.skip_while(|&(_, index)| index != first).peekable();
        let name = namesakes.peek().map(|&(name, _)| name);
        let namesakes = namesakes.take_while(|&(other, _)| Some(other) == name);
        namesakes
            .map(|(_, index)| index)
            .find(|&index| self.spans.get(index).is_some())
            .unwrap_or(first)
    }

    #[inline]
    fn text<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Option<Bound<'py, PyAny>>> {
        let slice = |(start, end)| subject::slice(self.string.bind(py), start..end);
        self.spans.get(index).map(slice).transpose()
    }

    fn signed_span(&self, index: usize) -> (isize, isize) {
        self.spans.get(index).map_or((-1, -1), |(start, end)| (start as isize, end as isize))
    }
}

#[pymethods]
impl Match {
    /// The text of a group by number or name, or None if it took no part. Several give a tuple.
    #[pyo3(signature = (group = Group::Whole, /, *more), text_signature = "($self, group=0, /, *more)")]
    fn group<'py>(
        &self,
        group: Group<'py>,
        more: &Bound<'py, PyTuple>,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let py = more.py();
        let first = self.text(py, self.index(&group)?)?;
        if more.is_empty() {
            return Ok(first);
        }
        let others = more.iter().map(|group| self.__getitem__(group));
        let texts: PyResult<Vec<_>> = std::iter::once(Ok(first)).chain(others).collect();
        Ok(Some(PyTuple::new(py, texts?)?.into_any()))
    }

    fn __getitem__<'py>(&self, group: Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
        self.text(group.py(), self.index(&Group::Given(group))?)
    }

    /// The texts of all groups from 1, with `default` for those that took no part.
    #[pyo3(signature = (default = None))]
    fn groups<'py>(
        &self,
        py: Python<'py>,
        default: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let text = |index| Ok(self.text(py, index)?.or_else(|| default.clone()));
        PyTuple::new(py, (1..self.spans.len()).map(text).collect::<PyResult<Vec<_>>>()?)
    }

    /// The texts of the named groups by name, with `default` for those that took no part.
    #[pyo3(signature = (default = None))]
    fn groupdict<'py>(
        &self,
        py: Python<'py>,
        default: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyDict>> {
        let texts = PyDict::new(py);
        for (name, first) in self.groups.get().numbers.bind(py) {
            let text = self.text(py, self.namesake(first.extract()?))?;
            texts.set_item(name, text.or_else(|| default.clone()))?;
        }
        Ok(texts)
    }

    /// Where a group starts, or -1 if it took no part.
    #[pyo3(signature = (group = Group::Whole, /), text_signature = "($self, group=0, /)")]
    fn start(&self, group: Group<'_>) -> PyResult<isize> {
        Ok(self.span(group)?.0)
    }

    /// Where a group ends, or -1 if it took no part.
    #[pyo3(signature = (group = Group::Whole, /), text_signature = "($self, group=0, /)")]
    fn end(&self, group: Group<'_>) -> PyResult<isize> {
        Ok(self.span(group)?.1)
    }

    /// The start and the end of a group.
    #[pyo3(signature = (group = Group::Whole, /), text_signature = "($self, group=0, /)")]
    fn span(&self, group: Group<'_>) -> PyResult<(isize, isize)> {
        Ok(self.signed_span(self.index(&group)?))
    }

    /// `template` with its escapes and groups filled in, as `sub` does it.
    fn expand<'py>(&self, template: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let (py, program) = (template.py(), &self.groups.get().program);
        let template = Template::parse(self.re.bind(py), &Subject::of(template)?)?;
        let (template, mut output) = (template.get(), Vec::new());
        let subject = Subject::of(self.string.bind(py))?;
        let mut allowance = Allowance::new(subject.bytes(), program.output_size);
        for piece in &template.pieces {
            let start = output.len();
            match *piece {
                Piece::Text(ref text) => output.extend_from_slice(text),
                Piece::Group(index) => {
                    expect_kind(template.is_text(), program.is_text)?;
                    let Some(text) = self.text(py, index)? else { continue };
                    output.extend_from_slice(Subject::of(&text)?.bytes());
                }
            }
            allowance.take(output.len() - start).map_err(errors::of_search)?;
        }
        subject::new_text(py, &output, template.is_text())
    }

    /// The span of every group, from group 0.
    #[getter]
    fn regs<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(py, (0..self.spans.len()).map(|index| self.signed_span(index)))
    }

    /// The number of the group that closed last, if any did.
    #[getter]
    fn lastindex(&self) -> Option<usize> {
        let Groups { program, places, .. } = self.groups.get();
        places.get_or_init(|| Places::of(program.regex.info())).last_closed(&self.spans)
    }

    /// The name of the group that closed last, if it has one.
    #[getter]
    fn lastgroup<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let Some(last) = self.lastindex() else { return Ok(None) };
        let Groups { names, .. } = self.groups.get();
        Ok(names.get(last).and_then(Option::as_ref).map(|name| name.bind(py).clone()))
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        let text = self.text(py, 0)?.into_pyobject(py)?.repr()?;
        let text = String::from_iter(text.to_string_lossy().chars().take(50));
        Ok(format!("<pawl.re.Match object; span={:?}, match={text}>", self.signed_span(0)))
    }

    fn __copy__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __deepcopy__<'py>(this: Bound<'py, Self>, _memo: &Bound<'py, PyAny>) -> Bound<'py, Self> {
        this
    }
}
