//! `Pattern`: its attributes, and its methods as Python sees them.

mod all;
mod compiled;
mod scanner;

use std::sync::Arc;

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyMappingProxy};

pub use self::all::replace_with_result;
use self::compiled::Anchoring;
pub use self::compiled::Compiled;
pub use self::scanner::Scanner;
use crate::errors;
use crate::matched::{Groups, Match};
use crate::program::{Program, Recipe};
use crate::replace::{Template, Templates};
use crate::stream::{MatchStream, SubStream};
use crate::subject::Subject;

/// A compiled pattern. Threads can share it, and it can be pickled.
#[pyclass(frozen, generic, weakref, module = "pawl.re")]
pub struct Pattern {
    /// The text that it was compiled from.
    #[pyo3(get)]
    pattern: Py<PyAny>,
    /// Its flags, with those that it sets for itself at its start.
    #[pyo3(get)]
    flags: i64,
    /// All that it takes to compile it again.
    #[pyo3(get, name = "_recipe")]
    recipe: Py<PyAny>,
    hash: isize,
    pub compiled: Compiled,
}

/// Compiles `source`, which is the recipe's pattern as Pawl is to read it.
#[pyfunction]
#[pyo3(signature = (recipe, source, flags, *, real_names = None, code_page = None, localize = None))]
pub fn compile(
    recipe: Bound<'_, PyAny>,
    source: &[u8],
    flags: i64,
    real_names: Option<Bound<'_, PyDict>>,
    code_page: Option<&str>,
    localize: Option<Py<PyAny>>,
) -> PyResult<Pattern> {
    /// A pattern this long can take milliseconds.
    const LONG: usize = 4096;

    let (py, settings) = (recipe.py(), recipe.extract::<Recipe>()?);
    let pattern = recipe.getattr(intern!(py, "pattern"))?.unbind();
    let builder = settings.builder(source, code_page)?;
    let regex = if source.len() < LONG { builder.build() } else { py.detach(|| builder.build()) };
    let fail = |error| errors::of_pattern(error, pattern.clone_ref(py), source, settings.is_text);
    let program = Arc::new(Program::new(regex.map_err(fail)?, &settings));
    let groups = Py::new(py, Groups::new(py, program, real_names.as_ref())?)?;
    let (hash, compiled) =
        (pattern.bind(py).hash()? ^ flags as isize, Compiled::new(groups, localize));
    Ok(Pattern { pattern, flags, recipe: recipe.unbind(), hash, compiled })
}

type Object<'py> = Bound<'py, PyAny>;

#[pymethods]
impl Pattern {
    /// The first match anywhere from `pos` on, or None.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    #[pyo3(text_signature = "($self, /, string, pos=0, endpos=sys.maxsize)")]
    fn search(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Option<Match>> {
        this.get().compiled.first(this, string, (pos, endpos), Anchoring::None)
    }

    /// The match that starts at `pos`, or None.
    #[pyo3(name = "match", signature = (string, pos = 0, endpos = isize::MAX))]
    #[pyo3(text_signature = "($self, /, string, pos=0, endpos=sys.maxsize)")]
    fn match_(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Option<Match>> {
        this.get().compiled.first(this, string, (pos, endpos), Anchoring::Start)
    }

    /// The match that reaches from `pos` to `endpos`, or None.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    #[pyo3(text_signature = "($self, /, string, pos=0, endpos=sys.maxsize)")]
    fn fullmatch(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Option<Match>> {
        this.get().compiled.first(this, string, (pos, endpos), Anchoring::Both)
    }

    /// The text of every match: of its group if there is one, and a tuple if there are several.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    #[pyo3(text_signature = "($self, /, string, pos=0, endpos=sys.maxsize)")]
    fn findall<'py>(
        &self,
        string: &Object<'py>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Bound<'py, PyList>> {
        all::findall(&*self.compiled.program(string.py())?, string, (pos, endpos))
    }

    /// An iterator over every match. One budget covers them all.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    #[pyo3(text_signature = "($self, /, string, pos=0, endpos=sys.maxsize)")]
    fn finditer(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Scanner> {
        Scanner::new((this, &this.get().compiled), string, (pos, endpos))
    }

    /// An object whose `match` and `search` each go on from the previous match.
    #[pyo3(signature = (string, pos = 0, endpos = isize::MAX))]
    #[pyo3(text_signature = "($self, /, string, pos=0, endpos=sys.maxsize)")]
    fn scanner(
        this: &Bound<'_, Self>,
        string: &Object<'_>,
        pos: isize,
        endpos: isize,
    ) -> PyResult<Scanner> {
        Pattern::finditer(this, string, pos, endpos)
    }

    /// The text between the matches, with that of their groups. A `maxsplit` of 0 is no limit.
    #[pyo3(signature = (string, maxsplit = 0))]
    fn split<'py>(&self, string: &Object<'py>, maxsplit: isize) -> PyResult<Bound<'py, PyList>> {
        all::split(&*self.compiled.program(string.py())?, string, maxsplit)
    }

    /// `string` with its matches replaced by a template, or by what a function makes of each.
    #[pyo3(signature = (repl, string, count = 0))]
    fn sub<'py>(
        this: &Bound<'py, Self>,
        repl: &Object<'py>,
        string: &Object<'py>,
        count: isize,
    ) -> PyResult<Object<'py>> {
        Ok(Pattern::subn(this, repl, string, count)?.0)
    }

    /// Like `sub`, with the number of replacements.
    #[pyo3(signature = (repl, string, count = 0))]
    fn subn<'py>(
        this: &Bound<'py, Self>,
        repl: &Object<'py>,
        string: &Object<'py>,
        count: isize,
    ) -> PyResult<(Object<'py>, usize)> {
        all::subn((this, &this.get().compiled), repl, string, count)
    }

    /// Opens a stream, which gives the matches in text that is fed in chunks.
    ///
    /// `window` is the most bytes that it may hold back.
    #[pyo3(signature = (*, window = None))]
    fn stream(&self, py: Python<'_>, window: Option<usize>) -> PyResult<MatchStream> {
        let program = self.compiled.program(py)?;
        Ok(MatchStream::new(
            program.regex.match_stream(),
            (program.is_text, program.timeout),
            window,
        ))
    }

    /// Opens a stream, which replaces the matches in text that is fed in chunks.
    #[pyo3(signature = (template, *, window = None))]
    fn sub_stream(
        this: &Bound<'_, Self>,
        template: &Object<'_>,
        window: Option<usize>,
    ) -> PyResult<SubStream> {
        let program = this.get().compiled.program(this.py())?;
        let template = Template::parse(this, &Subject::of(template)?)?;
        let Templates(templates) = Templates::new(vec![template], program.is_text)?;
        let stream = program.regex.replace_stream(pawl::PerRule(templates));
        Ok(SubStream::new(stream, (program.is_text, program.timeout), window))
    }

    #[getter]
    fn _groups(&self, py: Python<'_>) -> Py<Groups> {
        self.compiled.groups.clone_ref(py)
    }

    /// The number of groups, without group 0.
    #[getter]
    fn groups(&self) -> usize {
        self.compiled.groups().program.regex.captures_len() - 1
    }

    /// The number of each named group.
    #[getter]
    fn groupindex<'py>(&self, py: Python<'py>) -> Object<'py> {
        let numbers = self.compiled.groups().numbers.bind(py);
        match numbers.is_empty() {
            true => PyDict::new(py).into_any(),
            false => PyMappingProxy::new(py, numbers.as_mapping()).into_any(),
        }
    }

    /// "linear" if time grows in proportion to the subject, and "bounded" if a budget stops it.
    #[getter]
    fn guarantee(&self) -> String {
        self.compiled.groups().program.regex.guarantee().to_string()
    }

    /// How the pattern runs, and why.
    fn explain<'py>(this: &Bound<'py, Self>) -> PyResult<Object<'py>> {
        let regex = &this.get().compiled.groups().program.regex;
        let explanation = regex.explain();
        let parts = std::iter::once(explanation.whole()).chain(explanation.parts());
        let parts = Vec::from_iter(parts.map(|part| {
            let reason = part.reason().map(|reason| reason.to_string());
            (part.span().start, part.span().end, part.description(), reason)
        }));
        let stages = Vec::from_iter(explanation.stages().map(|(_, how)| how));
        let facts = (this, regex.as_bytes(), explanation.prefilter(), stages, parts);
        this.py().import("pawl._explain")?.call_method1("assemble", facts)
    }

    fn __repr__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        self.recipe.bind(py).call_method1("describe", (self.flags,))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        py.import("pawl._pickle")?.call_method1("reduce_pattern", (&self.recipe,))
    }

    fn __eq__(&self, other: &Bound<'_, Pattern>) -> PyResult<bool> {
        let py = other.py();
        let key = |pattern: &Pattern| {
            pattern.recipe.bind(py).call_method1(intern!(py, "key"), (pattern.flags,))
        };
        Ok(self.hash == other.get().hash && key(self)?.eq(key(other.get())?)?)
    }

    fn __hash__(&self) -> isize {
        self.hash
    }

    fn __copy__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __deepcopy__<'py>(this: Bound<'py, Self>, _memo: &Object<'py>) -> Bound<'py, Self> {
        this
    }
}
