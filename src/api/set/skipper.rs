//! Passes over the lines of a buffer that cannot match, for `pawl grep`.

use crate::api::regex::Regex;
use crate::prefilter::Skip;
use crate::tuning::Tuning;

/// A scan for text that some patterns need. Not part of the stable API.
#[doc(hidden)]
#[derive(Debug)]
pub struct Skipper(Skip);

impl Skipper {
    /// `None` unless each of `patterns` needs text that is likely to be rare.
    pub fn new(patterns: &[Regex<[u8]>]) -> Option<Skipper> {
        let patterns = patterns.iter().map(|pattern| pattern.program().ir());
        Skip::new(patterns, Tuning::default()).map(Skipper)
    }

    /// An offset such that no piece of the text before it, searched as a subject of its own,
    /// matches any of the patterns.
    pub fn skip(&self, text: &[u8]) -> usize {
        self.0.skip(text)
    }
}
