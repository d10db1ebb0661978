//! The memory of compiled patterns and of their caches, over a corpus.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Deserialize;

use crate::engines::pawl;
use crate::workload::{self, Flags};
use crate::{Result, table};

/// The heap bytes of one pattern.
struct Footprint {
    /// The pattern, just compiled.
    compiled: usize,
    /// The pattern after searching, with all that it built on demand.
    searched: usize,
    /// One thread's cache after searching.
    cache: usize,
}

impl Footprint {
    /// The memory of `pattern`, before and after finding all its captures in `subjects`.
    fn of(pattern: &str, flags: Flags, subjects: &[String]) -> Result<Footprint> {
        let regex = pawl::compile::<[u8]>(pattern, flags)?;
        let compiled = regex.memory_usage();
        for subject in subjects {
            regex.captures_iter(subject.as_bytes()).try_for_each(|captures| captures.map(drop))?;
        }
        Ok(Footprint {
            compiled,
            searched: regex.memory_usage(),
            cache: regex.cache_memory_usage(),
        })
    }
}

/// The parts of a batch request that matter here.
#[derive(Deserialize)]
struct Request {
    pattern: Option<String>,
    subject: Option<String>,
    #[serde(default)]
    options: Vec<String>,
}

/// Each distinct pattern of a file of batch requests, with its subjects.
fn read_corpus(path: &Path) -> Result<BTreeMap<(String, Flags), Vec<String>>> {
    let mut corpus = BTreeMap::<_, Vec<String>>::new();
    for request in serde_json::Deserializer::from_str(&workload::read(path)?).into_iter() {
        let Request { pattern: Some(pattern), subject, options } = request? else { continue };
        let has = |name: &str| options.iter().any(|option| option == name);
        let inline = [("extended", "(?x)"), ("multiline", "(?m)"), ("dotall", "(?s)")];
        let settings: String = inline.iter().filter(|(name, _)| has(name)).map(|it| it.1).collect();
        let flags = Flags { unicode: has("utf"), caseless: has("caseless") };
        corpus.entry((settings + &pattern, flags)).or_default().extend(subject);
    }
    Ok(corpus)
}

/// A table of the footprints of the patterns in the file at `path`.
pub fn report(path: &Path) -> Result<String> {
    let corpus = read_corpus(path)?;
    let footprints: Vec<Footprint> = corpus
        .iter()
        .filter_map(|((pattern, flags), subjects)| Footprint::of(pattern, *flags, subjects).ok())
        .collect();
    if footprints.is_empty() {
        return Err(format!("{}: no pattern could be measured", path.display()).into());
    }
    let row = |name: &str, size: fn(&Footprint) -> usize| {
        let mut sizes: Vec<usize> = footprints.iter().map(size).collect();
        sizes.sort_unstable();
        let percentile = |rank: usize| sizes[(sizes.len() - 1) * rank / 100];
        let mean = sizes.iter().sum::<usize>() / sizes.len();
        let figures = [percentile(50), mean, percentile(99), percentile(100)];
        [name.to_owned()].into_iter().chain(figures.map(|bytes| bytes.to_string())).collect()
    };
    let rows = [
        table::row(["bytes", "median", "mean", "99th percentile", "largest"]),
        row("compiled", |it| it.compiled),
        row("after searching", |it| it.searched),
        row("cache after searching", |it| it.cache),
    ];
    Ok(format!("{} of {} patterns:\n\n{}", footprints.len(), corpus.len(), table::render(&rows)))
}
