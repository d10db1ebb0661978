//! Takes grep-searcher to the lines that the sink has to see.
//!
//! grep-searcher knows only "match" and "no match", and gives up a file at the first error. So
//! [`Selector`] calls a line that ran out of budget a match, and leaves the truth in a [`Verdict`].

use std::cell::{Ref, RefCell};

use grep_matcher::{LineMatchKind, LineTerminator, Match, Matcher, NoCaptures, NoError};
use memchr::{memchr, memchr_iter, memrchr};

use super::args::{Args, Report};
use super::judge::{Judge, Verdict};

/// After this many lines with none skipped, skipping is tried only once in as many lines.
const PATIENCE: u64 = 16;

/// Stops grep-searcher at each line that is selected or undecided.
pub struct Selector<'j, J> {
    pub judge: &'j J,
    invert: bool,
    terminator: u8,
    /// Only the number of selected lines is wanted, so they are tallied without a stop.
    tallies: bool,
    state: RefCell<State>,
}

#[derive(Default)]
struct State {
    verdict: Verdict,
    tally: u64,
    lines_since_skip: u64,
    /// The length of the lines, from where the searcher goes on, that are known not to match.
    ruled_out: usize,
}

impl<'j, J: Judge> Selector<'j, J> {
    pub fn new(judge: &'j J, args: &Args) -> Self {
        Selector {
            judge,
            invert: args.patterns.invert_match,
            terminator: args.patterns.terminator(),
            tallies: args.output.report() == Report::Count && args.output.max_count() == u64::MAX,
            state: RefCell::default(),
        }
    }

    /// The verdict on the line that it last stopped at.
    pub fn verdict(&self) -> Ref<'_, Verdict> {
        Ref::map(self.state.borrow(), |state| &state.verdict)
    }

    /// The number of selected lines that it did not stop at.
    pub fn tally(&self) -> u64 {
        self.state.borrow().tally
    }

    #[inline]
    fn stops_at(&self, line: &[u8], State { verdict, tally, .. }: &mut State) -> bool {
        verdict.clear();
        self.judge.judge(line, verdict);
        if !verdict.undecided.is_empty() {
            return true;
        }
        let selected = verdict.selects(self.invert);
        *tally += u64::from(selected && self.tallies);
        selected && !self.tallies
    }

    /// The length of the leading `lines` that cannot match.
    ///
    /// Where most lines hold the pattern's literal, looking for it first only reads them twice.
    /// So after many tries in vain it is tried only now and then, until it pays again.
    #[inline]
    fn rule_out(&self, lines: &[u8], state: &mut State) -> usize {
        let in_vain = state.lines_since_skip;
        state.lines_since_skip += 1;
        if in_vain > PATIENCE && !in_vain.is_multiple_of(PATIENCE) {
            return 0;
        }
        let Some(end) = memrchr(self.terminator, &lines[..self.judge.skip(lines)]) else {
            return 0;
        };
        state.lines_since_skip = 0;
        end + 1
    }

    /// The start of the first of `lines` to stop at.
    fn next_stop(&self, lines: &[u8], state: &mut State) -> Option<usize> {
        let mut start = 0;
        while start < lines.len() {
            let ruled_out = match std::mem::take(&mut state.ruled_out) {
                0 => self.rule_out(&lines[start..], state),
                known => known,
            };
            if self.invert && ruled_out > 0 {
                let mut ends = memchr_iter(self.terminator, &lines[start..start + ruled_out]);
                if !self.tallies {
                    // The first is selected now, and the others by the next calls.
                    state.ruled_out = ends.next().map_or(0, |end| ruled_out - (end + 1));
                    state.verdict.clear();
                    return Some(start);
                }
                state.tally += ends.count() as u64;
            }
            start += ruled_out;
            let rest = &lines[start..];
            let length = memchr(self.terminator, rest).unwrap_or(rest.len());
            if !rest.is_empty() && self.stops_at(&rest[..length], state) {
                return Some(start);
            }
            start += length + 1;
        }
        None
    }
}

impl<J: Judge> Matcher for Selector<'_, J> {
    type Captures = NoCaptures;
    type Error = NoError;

    /// The searcher calls this for each line when lines end in a zero byte.
    fn find_at(&self, line: &[u8], at: usize) -> Result<Option<Match>, NoError> {
        Ok(self.stops_at(line, &mut self.state.borrow_mut()).then(|| Match::new(at, line.len())))
    }

    fn find_candidate_line(&self, lines: &[u8]) -> Result<Option<LineMatchKind>, NoError> {
        Ok(self.next_stop(lines, &mut self.state.borrow_mut()).map(LineMatchKind::Confirmed))
    }

    fn line_terminator(&self) -> Option<LineTerminator> {
        Some(LineTerminator::byte(self.terminator))
    }

    fn new_captures(&self) -> Result<NoCaptures, NoError> {
        Ok(NoCaptures::new())
    }
}
