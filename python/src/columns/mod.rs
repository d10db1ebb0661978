//! Searches of whole Arrow columns. Each row has its own budget.

mod abi;
mod export;
mod import;
mod rows;
mod sieve;

use std::time::Duration;

use pawl::Error;
use pawl::bytes::{Input, Regex, Skipper};
use pyo3::prelude::*;

pub use self::export::Column;
use self::export::Type;
use self::import::Imported;
use self::rows::{Item, Job, Options, Results, Row, Watch};
use crate::pattern::Pattern;
use crate::program::Program;
use crate::replace::{
    Replacement, Template, Templates, expect_kind, most_matches, replace_matches,
};
use crate::set::Set;
use crate::subject::Subject;

/// The rows that it takes, for each pattern, to earn back the building of a skipper.
const ROWS_FOR_SKIPPER: usize = 1000;

/// What is searched for.
struct Needle<'a> {
    patterns: &'a [Regex],
    is_text: bool,
    timeout: Option<Duration>,
}

impl<'a> From<&'a Program> for Needle<'a> {
    fn from(Program { regex, is_text, timeout, .. }: &'a Program) -> Needle<'a> {
        Needle { patterns: std::slice::from_ref(regex), is_text: *is_text, timeout: *timeout }
    }
}

impl<'a> From<&'a Set> for Needle<'a> {
    fn from(set: &'a Set) -> Needle<'a> {
        Needle { patterns: set.set.rules(), is_text: set.is_text, timeout: set.timeout }
    }
}

/// What a row gives.
#[derive(Clone, Copy)]
enum Output {
    Of(Type),
    /// Some of its text.
    Excerpt,
    /// All of its text, with changes.
    Rewritten,
}

fn for_each_row<'a, T: Item>(
    column: &Bound<'_, PyAny>,
    needle: impl Into<Needle<'a>>,
    (output, options): (Output, Options),
    search: impl Fn(&[u8], &mut Row<'_, T>) -> Result<bool, Error> + Sync,
) -> PyResult<Results> {
    let (py, Needle { patterns, is_text, timeout }) = (column.py(), needle.into());
    let imported = Imported::of(column, is_text)?;
    let chunks = &imported.chunks();
    let rows: usize = chunks.iter().map(|chunk| chunk.len).sum();
    let pays = (1..=rows / ROWS_FOR_SKIPPER).contains(&patterns.len());
    let skipper = pays.then(|| py.detach(|| Skipper::new(patterns))).flatten();
    let kind = match output {
        Output::Of(kind) => kind,
        _ if is_text => Type::String,
        _ => Type::Binary,
    };
    let rewrites = matches!(output, Output::Rewritten);
    Job { chunks, skipper, kind, rewrites, options, timeout, search }.run(py)
}

/// Makes one search of a row, under watch if it turns out to be long.
#[inline(always)]
fn search_once<'h, T>(
    program: &'h Program,
    (text, watch): (&'h [u8], &'h Watch<'_>),
    mut search: impl FnMut(Input<'h>) -> Result<T, Error>,
) -> Result<T, Error> {
    let input = program.input(text);
    program.try_briefly(input, &mut search).map_or_else(|| search(watch.over(input)), Ok)
}

/// Lets `walk` go through the matches of a row and count them, unless there is seen to be none.
#[inline(always)]
fn walk_matches<T>(
    program: &Program,
    (text, row): (&[u8], &mut Row<'_, T>),
    walk: impl FnOnce(Input<'_>, &mut Vec<T>) -> Result<usize, Error>,
) -> Result<usize, Error> {
    let input = program.input(text);
    let has_none = row.is_clear || (!row.last_matched && program.rules_out(input));
    let count = if has_none { 0 } else { walk(row.watch.over(input), &mut row.items)? };
    row.last_matched = count > 0;
    Ok(count)
}

#[pyfunction]
pub fn contains(
    column: &Bound<'_, PyAny>,
    pattern: &Pattern,
    options: Options,
) -> PyResult<Results> {
    let program = &**pattern.compiled.program(column.py())?;
    for_each_row(column, program, (Output::Of(Type::Boolean), options), |text, row| {
        let search = |input| program.regex.is_match_with(input);
        let found = !row.is_clear && search_once(program, (text, &row.watch), search)?;
        row.items.push(found);
        Ok(true)
    })
}

#[pyfunction]
pub fn count(column: &Bound<'_, PyAny>, pattern: &Pattern, options: Options) -> PyResult<Results> {
    let program = &**pattern.compiled.program(column.py())?;
    for_each_row(column, program, (Output::Of(Type::Int64), options), |text, row| {
        let count = walk_matches(program, (text, row), |input, _| {
            program
                .regex
                .search(input)
                .find_iter()
                .try_fold(0, |count, found| found.map(|_| count + 1))
        })?;
        row.items.push(count as i64);
        Ok(true)
    })
}

#[pyfunction]
pub fn extract(
    column: &Bound<'_, PyAny>,
    pattern: &Pattern,
    group: usize,
    options: Options,
) -> PyResult<Results> {
    let program = &**pattern.compiled.program(column.py())?;
    for_each_row(column, program, (Output::Excerpt, options), |text, row| {
        let Row { items, groups, watch, is_clear: false, .. } = row else { return Ok(false) };
        search_once(program, (text, watch), |input| {
            program.regex.captures_read_with(groups, input)
        })?;
        let found = groups.get(group).and_then(|(start, end)| text.get(start..end));
        Ok(found.inspect(|found| items.extend_from_slice(found)).is_some())
    })
}

#[pyfunction]
pub fn replace(
    column: &Bound<'_, PyAny>,
    pattern: &Pattern,
    template: &Template,
    count: isize,
    options: Options,
) -> PyResult<Results> {
    let program = &**pattern.compiled.program(column.py())?;
    expect_kind(template.is_text(), program.is_text)?;
    let replacement = (Replacement::Template(template), most_matches(count));
    for_each_row(column, program, (Output::Rewritten, options), |text, row| {
        let replace =
            |input: Input<'_>, output: &mut _| replace_matches(program, input, replacement, output);
        if walk_matches(program, (text, row), replace)? == 0 {
            row.items.extend_from_slice(text);
        }
        Ok(true)
    })
}

#[pyfunction]
pub fn which_rules(column: &Bound<'_, PyAny>, set: &Set, options: Options) -> PyResult<Results> {
    for_each_row(column, set, (Output::Of(Type::Int64List), options), |text, row| {
        if !row.is_clear {
            let rules = set.set.verdicts(row.watch.over(set.input(text)))?.into_matches()?;
            row.items.extend(rules.iter().map(|rule| rule as i64));
        }
        Ok(true)
    })
}

/// Gives each row as `rewrite` appends it, or as it is if no rule can match.
fn rewrite_rows(
    (column, set, options): (&Bound<'_, PyAny>, &Set, Options),
    rewrite: impl Fn(Input<'_>, &mut Vec<u8>) -> Result<(), Error> + Sync,
) -> PyResult<Results> {
    for_each_row(column, set, (Output::Rewritten, options), |text, row| {
        match row.is_clear {
            true => row.items.extend_from_slice(text),
            false => rewrite(row.watch.over(set.input(text)), &mut row.items)?,
        }
        Ok(true)
    })
}

#[pyfunction]
pub fn replace_rules(
    column: &Bound<'_, PyAny>,
    set: &Set,
    templates: &Templates,
    options: Options,
) -> PyResult<Results> {
    rewrite_rows((column, set, options), |input, output| {
        set.set
            .replace_all(input, pawl::PerRule(&templates.0))
            .map(|text| output.extend_from_slice(&text))
    })
}

#[pyfunction]
pub fn redact(
    column: &Bound<'_, PyAny>,
    set: &Set,
    mask: &Bound<'_, PyAny>,
    options: Options,
) -> PyResult<Results> {
    let mask = Subject::of(mask)?;
    expect_kind(mask.is_text, set.is_text)?;
    rewrite_rows((column, set, options), |input, output| {
        set.redact_into(input, mask.bytes(), output)
    })
}
