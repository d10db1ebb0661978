//! What is timed: a model, its patterns, a haystack and the count that must come out.

use std::fs;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::Result;

/// The job that an engine does, and what it counts.
#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq)]
#[serde(rename_all = "kebab-case")]
pub enum Model {
    /// All matches in the haystack: how many.
    Count,
    /// All matches: the sum of their lengths in bytes.
    CountSpans,
    /// All matches with captures: the groups that took part, group 0 included.
    CountCaptures,
    /// `is_match` on each line: the matching lines.
    Grep,
    /// [`Model::CountCaptures`] on each line, summed.
    GrepCaptures,
    /// Every pattern on each line: the matching pairs.
    Rules,
    /// Compiling and then one `is_match`, both timed.
    OneShot,
}

/// The compile options that every engine has.
#[derive(Clone, Copy, Debug, Default, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
#[serde(default)]
pub struct Flags {
    /// UTF-8 with Unicode classes, as opposed to bytes with ASCII classes.
    pub unicode: bool,
    /// Case is ignored.
    pub caseless: bool,
}

/// One row of the benchmark.
#[derive(Clone, Debug)]
pub struct Workload {
    /// The group, a slash, and the name within the group.
    pub name: String,
    /// The job.
    pub model: Model,
    /// The pattern, or for [`Model::Rules`] one pattern a line.
    pub pattern: String,
    /// How to compile it.
    pub flags: Flags,
    /// The text to search.
    pub haystack: String,
    /// The right result.
    pub count: u64,
    /// Peers that are too slow to be worth running.
    pub skip: Vec<String>,
}

/// A workload as a file states it. Paths are relative to that file.
#[derive(Deserialize)]
struct Entry {
    name: String,
    model: Model,
    pattern: Option<String>,
    rules: Option<PathBuf>,
    #[serde(flatten)]
    flags: Flags,
    text: Option<String>,
    haystack: Option<PathBuf>,
    count: u64,
    #[serde(default)]
    skip: Vec<String>,
}

/// Reads the workloads of a JSON file whose names are `wanted`.
pub fn load(path: &Path, wanted: impl Fn(&str) -> bool) -> Result<Vec<Workload>> {
    let entries: Vec<Entry> = read_json(path)?;
    let folder = path.parent().unwrap_or(Path::new(""));
    let resolve = |entry: Entry| {
        let content = |inline: Option<String>, file: Option<PathBuf>, fields| match (inline, file) {
            (Some(text), None) => Ok(text),
            (None, Some(file)) => read(&folder.join(file)),
            _ => Err(format!("{}: give exactly one of {fields}", entry.name).into()),
        };
        Ok(Workload {
            pattern: content(entry.pattern, entry.rules, "`pattern` and `rules`")?,
            haystack: content(entry.text, entry.haystack, "`text` and `haystack`")?,
            name: entry.name,
            model: entry.model,
            flags: entry.flags,
            count: entry.count,
            skip: entry.skip,
        })
    };
    entries.into_iter().filter(|entry| wanted(&entry.name)).map(resolve).collect()
}

pub fn read_json<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    Ok(serde_json::from_str(&read(path)?).map_err(|error| in_file(path, error))?)
}

pub fn read(path: &Path) -> Result<String> {
    Ok(fs::read_to_string(path).map_err(|error| in_file(path, error))?)
}

pub fn write(path: &Path, content: &str) -> Result<()> {
    Ok(fs::write(path, content).map_err(|error| in_file(path, error))?)
}

pub fn in_file(path: &Path, error: impl std::fmt::Display) -> String {
    format!("{}: {error}", path.display())
}
