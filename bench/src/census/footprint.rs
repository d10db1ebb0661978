//! The memory that each pattern holds after its lines, as the allocator counts it.

use std::thread;

use pawl::bytes::Regex;

use super::model::Subjects;
use crate::corpus::Entry;
use crate::engines::pawl::compile;
use crate::{Result, heap, table};

fn search(regex: &Regex, subjects: &Subjects<'_>) -> Result<()> {
    let mut locations = regex.capture_locations();
    for line in &subjects.lines {
        regex.captures_read(&mut locations, line.as_bytes())?;
    }
    Ok(())
}

/// What `work` gives, and the bytes that it leaves allocated.
fn kept<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, usize)> {
    let (result, usage) = heap::measure(work);
    Ok((result?, usage.kept.max(0) as usize))
}

/// A table of the memory of each pattern: compiled, after its lines, and for one more thread.
///
/// What the process or a thread builds once falls to the first pattern that needs it.
pub fn report(cases: &[(&Entry, &Subjects<'_>)]) -> Result<String> {
    let (mut regexes, mut compiled, mut searched) = (Vec::new(), Vec::new(), Vec::new());
    for &(entry, subjects) in cases {
        let (regex, size) = kept(|| compile(&entry.pattern, entry.flags))?;
        compiled.push(size);
        searched.push(size + kept(|| search(&regex, subjects))?.1);
        regexes.push((regex, subjects));
    }
    let again = || -> Result<Vec<usize>> {
        regexes.iter().map(|(regex, subjects)| Ok(kept(|| search(regex, subjects))?.1)).collect()
    };
    let further = thread::scope(|scope| scope.spawn(again).join());
    let rows = [
        table::row(["memory", "median", "mean", "99th percentile", "largest"]),
        row("compiled", compiled),
        row("after the lines, with its cache", searched),
        row("added by a further thread", further.map_err(|_| "a thread panicked")??),
    ];
    Ok(table::render(&rows))
}

fn row(name: &str, sizes: Vec<usize>) -> Vec<String> {
    [name.to_owned()].into_iter().chain(crate::memory::summary(sizes).map(table::size)).collect()
}
