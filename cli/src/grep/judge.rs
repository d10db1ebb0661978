//! What there is to know about a line: its verdict, and its matches.
//!
//! Each line is a subject of its own, so look-around, `\A`, `\z` and `\s` never see a neighbour.

use std::ops::Range;

/// A match within a line.
#[derive(Clone)]
pub struct Hit {
    /// It ends past the line if the match takes in the terminator.
    pub span: Range<usize>,
    pub rule: usize,
    pub replacement: Option<Vec<u8>>,
}

impl Hit {
    /// What is printed for this match of `line`.
    pub fn text<'a>(&'a self, line: &'a [u8]) -> &'a [u8] {
        self.replacement.as_deref().unwrap_or(&line[self.span.start..self.span.end.min(line.len())])
    }
}

/// A pattern whose search ended without an answer.
pub struct Undecided {
    /// `None` if it is all of them, or all of a list.
    pub rule: Option<usize>,
    pub error: pawl::Error,
}

/// What the patterns say about one line.
#[derive(Default)]
pub struct Verdict {
    pub matched: Vec<usize>,
    pub undecided: Vec<Undecided>,
    /// A match runs on into the next line.
    pub runs_on: bool,
}

impl Verdict {
    pub fn clear(&mut self) {
        self.matched.clear();
        self.undecided.clear();
        self.runs_on = false;
    }

    /// A line that might match and might not is selected neither way.
    pub fn selects(&self, invert: bool) -> bool {
        if self.matched.is_empty() { invert && self.undecided.is_empty() } else { !invert }
    }
}

/// Something that knows the matches of lines. Lines come without their terminator.
pub trait Judge {
    /// An offset in a run of lines such that no line that ends before it matches.
    fn skip(&self, lines: &[u8]) -> usize;

    /// Adds what there is to say about `line` to an empty `verdict`.
    fn judge(&self, line: &[u8], verdict: &mut Verdict);

    /// Appends the matches of `rules` in `line`, in order and without overlaps.
    fn hits(&self, line: &[u8], rules: &[usize], hits: &mut Vec<Hit>) -> Result<(), Undecided>;
}
