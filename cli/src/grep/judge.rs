//! Deciding about lines, and how those decisions reach grep-searcher.
//!
//! Each line is a subject of its own, so look-around, `\A`, `\z` and `\s` never see a neighbour.
//! grep-searcher knows only "match" and "no match", and gives up a file at the first error. So
//! [`Selector`] calls a line that ran out of budget a match, and leaves the truth in a [`Verdict`].

use std::cell::{Cell, Ref, RefCell};
use std::ops::Range;

use grep_matcher::{LineMatchKind, LineTerminator, Match, Matcher, NoCaptures, NoError};
use memchr::{memchr, memrchr};

/// After this many lines with none skipped, skipping is tried only once in as many lines.
const PATIENCE: u64 = 16;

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
    /// `None` if it is all of them.
    pub rule: Option<usize>,
    pub error: pawl::Error,
}

/// What the patterns say about one line.
#[derive(Default)]
pub struct Verdict {
    pub matched: Vec<usize>,
    pub undecided: Vec<Undecided>,
}

impl Verdict {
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

/// Stops grep-searcher at each line that is selected or undecided.
pub struct Selector<'j, J> {
    pub judge: &'j J,
    invert: bool,
    terminator: u8,
    verdict: RefCell<Verdict>,
    lines_since_skip: Cell<u64>,
}

impl<'j, J: Judge> Selector<'j, J> {
    pub fn new(judge: &'j J, invert: bool, terminator: u8) -> Self {
        Selector {
            judge,
            invert,
            terminator,
            verdict: RefCell::default(),
            lines_since_skip: Cell::new(0),
        }
    }

    /// The verdict on the line that it last stopped at.
    pub fn verdict(&self) -> Ref<'_, Verdict> {
        self.verdict.borrow()
    }

    fn stops_at(&self, line: &[u8]) -> bool {
        let verdict = &mut *self.verdict.borrow_mut();
        verdict.matched.clear();
        verdict.undecided.clear();
        self.judge.judge(line, verdict);
        verdict.selects(self.invert) || !verdict.undecided.is_empty()
    }

    /// The length of the leading `lines` that cannot match.
    ///
    /// Where most lines hold the pattern's literal, looking for it first only reads them twice.
    /// So after many tries in vain it is tried only now and then, until it pays again.
    fn skippable(&self, lines: &[u8]) -> usize {
        let in_vain = self.lines_since_skip.replace(self.lines_since_skip.get() + 1);
        if self.invert || in_vain > PATIENCE && !in_vain.is_multiple_of(PATIENCE) {
            return 0;
        }
        let Some(end) = memrchr(self.terminator, &lines[..self.judge.skip(lines)]) else {
            return 0;
        };
        self.lines_since_skip.set(0);
        end + 1
    }

    /// The start of the first of `lines` to stop at.
    fn next_stop(&self, lines: &[u8]) -> Option<usize> {
        let mut start = 0;
        loop {
            start += self.skippable(lines.get(start..)?);
            let rest = &lines[start..];
            let length = memchr(self.terminator, rest).unwrap_or(rest.len());
            if !rest.is_empty() && self.stops_at(&rest[..length]) {
                return Some(start);
            }
            start += length + 1;
        }
    }
}

impl<J: Judge> Matcher for Selector<'_, J> {
    type Captures = NoCaptures;
    type Error = NoError;

    /// The searcher calls this for each line when lines end in a zero byte.
    fn find_at(&self, line: &[u8], at: usize) -> Result<Option<Match>, NoError> {
        Ok(self.stops_at(line).then(|| Match::new(at, line.len())))
    }

    fn find_candidate_line(&self, lines: &[u8]) -> Result<Option<LineMatchKind>, NoError> {
        Ok(self.next_stop(lines).map(LineMatchKind::Confirmed))
    }

    fn line_terminator(&self) -> Option<LineTerminator> {
        Some(LineTerminator::byte(self.terminator))
    }

    fn new_captures(&self) -> Result<NoCaptures, NoError> {
        Ok(NoCaptures::new())
    }
}
