//! A question for a regex engine, and the shape of its answer, whichever engine gives it.

use std::ops::Range;

use crate::flags::{Flag, MatchFlag};

/// A pattern with its compile options.
#[derive(Clone, Debug, Default, Eq, PartialEq)]
pub struct Pattern {
    /// The pattern as written.
    pub text: Vec<u8>,
    /// Its options.
    pub flags: Vec<Flag>,
}

impl Pattern {
    /// `text` with no options.
    pub fn new(text: impl Into<Vec<u8>>) -> Pattern {
        Pattern { text: text.into(), flags: Vec::new() }
    }
}

/// A subject with its start offset and match options.
#[derive(Clone, Debug, Default, Eq, PartialEq)]
pub struct Search {
    /// The text.
    pub subject: Vec<u8>,
    /// Where the search starts.
    pub start: usize,
    /// The match options.
    pub flags: Vec<MatchFlag>,
}

impl Search {
    /// All of `subject`, with no options.
    pub fn new(subject: impl Into<Vec<u8>>) -> Search {
        Search { subject: subject.into(), ..Search::default() }
    }
}

/// One match.
#[derive(Clone, Debug, Eq, PartialEq)]
pub struct Match {
    /// The span of each group, from group 0.
    pub groups: Vec<Option<Range<usize>>>,
    /// The last mark on the path that matched.
    pub mark: Option<Vec<u8>>,
}

impl Match {
    /// The span of group 0.
    pub fn span(&self) -> Range<usize> {
        self.groups[0].clone().expect("group 0 takes part in every match")
    }
}
