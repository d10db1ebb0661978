//! Passes over the lines of a buffer that cannot match.

use std::fmt;
use std::sync::Arc;

use super::regex::Regex;
use crate::prefilter::Skip;
use crate::tuning::Tuning;

/// Finds how much of a buffer can be passed over, when each of its lines is a subject of its own.
///
/// A search has a fixed cost, which is most of the time on short lines that rarely match. A skipper
/// scans the whole buffer for text that the patterns need, so that only the lines which have some
/// are searched. It knows nothing of line ends, and so serves for any kind of record. It is cheap
/// to clone, and threads can share it.
///
/// ```
/// use pawl::bytes::{Regex, Skipper};
///
/// let rules = [Regex::new(r"^panic: \w+$")?];
/// let log = b"ok\nok\npanic: overflow\nok\n";
///
/// let clear = Skipper::new(&rules).map_or(0, |skipper| skipper.skip(log));
/// let line_start = log[..clear].iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1);
/// let line = log[line_start..].split(|&byte| byte == b'\n').next().unwrap();
/// assert!(rules[0].is_match(line)?);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone)]
pub struct Skipper(Arc<Skip>);

impl Skipper {
    /// A skipper for text that none of `patterns` matches, if a scan is likely to pay.
    ///
    /// That takes some rare text in the matches of each. Which patterns qualify may change between
    /// versions.
    pub fn new<'r>(patterns: impl IntoIterator<Item = &'r Regex<[u8]>>) -> Option<Skipper> {
        let patterns = patterns.into_iter().map(|pattern| pattern.program().ir());
        Skip::new(patterns, Tuning::default()).map(Arc::new).map(Skipper)
    }

    /// An offset such that no slice of `text` before it, searched as a subject of its own, matches
    /// any of the patterns.
    ///
    /// The line that holds the offset may match, and has to be searched from its start. The scan
    /// takes linear time. It has no budget, and does not check that `text` is UTF-8.
    pub fn skip(&self, text: &[u8]) -> usize {
        self.0.skip(text)
    }
}

impl fmt::Debug for Skipper {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Skipper").finish_non_exhaustive()
    }
}
