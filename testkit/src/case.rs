//! A question for a regex engine, and the shape of its answer, whichever engine gives it.

use std::fmt;
use std::ops::Range;

use crate::flags::{Flag, MatchFlag};

/// A pattern with its compile options.
#[derive(Clone, Default, Eq, PartialEq)]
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

impl fmt::Debug for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?}", String::from_utf8_lossy(&self.text), self.flags)
    }
}

/// A subject, and what to do with it.
#[derive(Clone, Debug, Default, Eq, PartialEq)]
pub struct Search {
    /// The text.
    pub subject: Vec<u8>,
    /// Where the search starts.
    pub start: usize,
    /// The match options.
    pub flags: Vec<MatchFlag>,
    /// What is asked.
    pub task: Task,
}

/// What a search is for.
#[derive(Clone, Debug, Default, Eq, PartialEq)]
pub enum Task {
    /// Every match.
    #[default]
    All,
    /// The first match, which the options may allow to be partial.
    First,
    /// Every match at the first start that has one, longest first, without captures.
    Ends,
    /// The subject after replacing the first match, or all.
    Replace {
        /// A `pcre2_substitute` template.
        template: Vec<u8>,
        /// Whether every match is replaced.
        all: bool,
    },
}

impl Search {
    /// Every match in all of `subject`, with no options.
    pub fn new(subject: impl Into<Vec<u8>>) -> Search {
        Search { subject: subject.into(), ..Search::default() }
    }

    /// Whether `flag` is set.
    pub fn has(&self, flag: MatchFlag) -> bool {
        self.flags.contains(&flag)
    }

    /// Whether a partial match is allowed.
    pub fn is_partial(&self) -> bool {
        self.has(MatchFlag::PartialSoft) || self.has(MatchFlag::PartialHard)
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
    /// A match with no groups and no mark.
    pub fn bare(span: Range<usize>) -> Match {
        Match { groups: vec![Some(span)], mark: None }
    }

    /// The span of group 0.
    pub fn span(&self) -> Range<usize> {
        self.groups[0].clone().expect("group 0 takes part in every match")
    }
}

/// What a search found.
#[derive(Clone, Debug, Eq, PartialEq)]
pub enum Reply {
    /// Whole matches; none if the pattern does not match.
    Matches(Vec<Match>),
    /// A match that the end of the subject cut off.
    Partial(Range<usize>),
    /// The text after replacing.
    Replaced(Vec<u8>),
}

/// Why there is no reply.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Refusal {
    /// The pattern is not valid.
    Pattern,
    /// The subject or the start offset is not valid.
    Subject,
    /// The template is not valid, or cannot be applied.
    Replacement,
    /// The engine reached a limit, or a recursion that would never end.
    Limit,
    /// The engine cannot run this pattern or this search.
    Engine,
}

/// What an engine says to a search.
pub type Answer = Result<Reply, Refusal>;

/// Whether `answer` says anything about the pattern and the subject.
pub fn is_decided(answer: &Answer) -> bool {
    !matches!(answer, Err(Refusal::Limit | Refusal::Engine))
}

/// Every match, given `find(start, after_empty)` for the first one from a position.
///
/// Each search starts where the last match ended. After an empty match, the next may not be empty
/// at the same place.
pub fn successive_matches<E>(
    mut start: usize,
    mut find: impl FnMut(usize, bool) -> Result<Option<Match>, E>,
) -> Result<Vec<Match>, E> {
    let (mut matches, mut after_empty) = (Vec::new(), false);
    while let Some(found) = find(start, after_empty)? {
        let span = found.span();
        matches.push(found);
        // Only `\K` in look-around can report a match that is not empty and makes no progress.
        if span.end <= start && (after_empty || span.start != span.end) {
            break;
        }
        (start, after_empty) = (span.end, span.is_empty());
    }
    Ok(matches)
}
