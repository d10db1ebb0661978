//! Real patterns with their subjects, from a file of `pawl batch` requests.
//!
//! A request's `id` says where it is from: `textmate/rust:12.0` is a subject of pattern 12 of the
//! source `textmate/rust`, which is of the family `textmate`. Without ids there is one source.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::path::Path;

use flate2::read::MultiGzDecoder;
use serde::Deserialize;

use crate::Result;
use crate::workload::{self, Flags, in_file};

/// One pattern of one source.
#[derive(Debug)]
pub struct Entry {
    pub name: String,
    pub source: String,
    pub pattern: String,
    pub flags: Flags,
    pub subjects: Vec<String>,
}

/// The parts of a batch request that matter here.
#[derive(Deserialize)]
struct Request {
    #[serde(default)]
    id: serde_json::Value,
    pattern: Option<String>,
    subject: Option<String>,
    #[serde(default)]
    options: Vec<String>,
}

/// The patterns of the file at `path`, which is gzipped if its name ends in `.gz`.
pub fn read(path: &Path) -> Result<Vec<Entry>> {
    let text = if path.extension().is_some_and(|extension| extension == "gz") {
        unzip(path).map_err(|error| in_file(path, error))?
    } else {
        workload::read(path)?
    };
    Ok(parse(&text).map_err(|error| in_file(path, error))?)
}

fn unzip(path: &Path) -> std::io::Result<String> {
    let mut text = String::new();
    MultiGzDecoder::new(std::fs::File::open(path)?).read_to_string(&mut text)?;
    Ok(text)
}

pub fn parse(text: &str) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let mut places = BTreeMap::new();
    let text = text.trim_start_matches('\u{FEFF}');
    for request in serde_json::Deserializer::from_str(text).into_iter() {
        let Request { id, pattern: Some(pattern), subject, options } = request? else { continue };
        let has = |name: &str| options.iter().any(|option| option == name);
        let inline = [("extended", "(?x)"), ("multiline", "(?m)"), ("dotall", "(?s)")];
        let settings: String = inline.iter().filter(|(name, _)| has(name)).map(|it| it.1).collect();
        let pattern = settings + &pattern;
        let flags = Flags { unicode: has("utf"), caseless: has("caseless") };
        let id = id.as_str().map_or_else(|| format!("#{}", entries.len()), String::from);
        let source = id.split_once(':').map_or("", |(source, _)| source).to_owned();
        let place = *places.entry((source.clone(), pattern.clone(), flags)).or_insert_with(|| {
            let name = id.rsplit_once('.').map_or(&*id, |(name, _)| name).to_owned();
            entries.push(Entry { name, source, pattern, flags, subjects: Vec::new() });
            entries.len() - 1
        });
        entries[place].subjects.extend(subject);
    }
    if entries.is_empty() { Err("there is no request with a pattern".into()) } else { Ok(entries) }
}

/// For each source, `count` lines in a fixed, shuffled order. They are its own distinct subjects,
/// then those of its family, and only then the same again.
pub fn lines(entries: &[Entry], count: usize) -> Result<BTreeMap<&str, Vec<&str>>> {
    let family = |source: &'_ str| source.split('/').next().map(String::from);
    let sources: BTreeSet<&str> = entries.iter().map(|entry| &*entry.source).collect();
    let subjects = |wanted: &dyn Fn(&str) -> bool| -> BTreeSet<&str> {
        let entries = entries.iter().filter(|entry| wanted(&entry.source));
        entries.flat_map(|entry| &entry.subjects).map(String::as_str).collect()
    };
    let lines_of = |source| {
        let own = subjects(&|other| other == source);
        let related = subjects(&|other| family(other) == family(source));
        let mut distinct = shuffled(own.iter().copied());
        distinct.extend(shuffled(related.difference(&own).copied()));
        if distinct.is_empty() {
            return Err(format!("the source {source:?} has no subjects").into());
        }
        Ok((source, distinct.into_iter().cycle().take(count).collect()))
    };
    sources.into_iter().map(lines_of).collect()
}

fn shuffled<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut lines: Vec<_> = lines.collect();
    fastrand::Rng::with_seed(1).shuffle(&mut lines);
    lines
}

/// `lines` as one text, each ending in one newline.
pub fn join(lines: &[&str]) -> String {
    lines.iter().flat_map(|line| [line.strip_suffix('\n').unwrap_or(line), "\n"]).collect()
}

/// `text` repeated or cut to `length` bytes, or just under if a character is in the way.
pub fn fill(text: &str, length: usize) -> String {
    let mut filled = text.repeat(length.div_ceil(text.len().max(1)));
    filled.truncate(filled.floor_char_boundary(length));
    filled
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_source_takes_its_own_lines_first_and_then_its_familys() {
        let entries = parse(
            r#"{"id": "f/a:0.0", "pattern": "x", "subject": "own"}
               {"id": "f/a:0.1", "pattern": "x", "subject": "own"}
               {"id": "f/b:0.0", "pattern": "x", "subject": "related", "options": ["utf"]}
               {"id": "g:7.0", "pattern": "y", "subject": "foreign"}"#,
        )
        .unwrap();
        assert_eq!(
            entries.iter().map(|it| &it.name).collect::<Vec<_>>(),
            ["f/a:0", "f/b:0", "g:7"]
        );
        assert_eq!(lines(&entries, 3).unwrap()["f/a"], ["own", "related", "own"]);
    }
}
