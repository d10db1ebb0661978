//! The memory of compiled patterns and of their caches, over a corpus.

use std::collections::BTreeMap;
use std::path::Path;

use crate::corpus::{self, Entry};
use crate::engines::pawl;
use crate::workload::Flags;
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

/// Each distinct pattern of a corpus, with its subjects.
fn read_corpus(path: &Path) -> Result<BTreeMap<(String, Flags), Vec<String>>> {
    let mut distinct = BTreeMap::<_, Vec<String>>::new();
    for Entry { pattern, flags, subjects, .. } in corpus::read(path)? {
        distinct.entry((pattern, flags)).or_default().extend(subjects);
    }
    Ok(distinct)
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
        let figures = summary(footprints.iter().map(size).collect());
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

/// The median, the mean, the 99th percentile and the largest of `sizes`, which is not empty.
pub fn summary(mut sizes: Vec<usize>) -> [usize; 4] {
    sizes.sort_unstable();
    let percentile = |rank: usize| sizes[(sizes.len() - 1) * rank / 100];
    [percentile(50), sizes.iter().sum::<usize>() / sizes.len(), percentile(99), percentile(100)]
}
