//! Passes over rows that cannot match, by scanning the buffer that they lie in.
//!
//! A search has a fixed cost, which is most of the time on short rows that rarely match. Rows need
//! not lie in order, and hits need not be rare, so the sieve rests whenever it has not paid.

use std::ops::Range;

use pawl::bytes::Skipper;

const LONGEST_SCAN: usize = 1 << 16;
/// What a row that is passed over saves, and what a scan costs to begin, as bytes that are scanned.
const ROW_GAIN: isize = 600;
const SCAN_COST: isize = 600;
const FIRST_CREDIT: isize = 8 * SCAN_COST;
const ROWS_OF_REST: usize = 256;

pub struct Sieve<'a> {
    skipper: Option<&'a Skipper>,
    /// Addresses between which no row matches.
    clear: Range<usize>,
    credit: isize,
    resting: usize,
}

impl<'a> Sieve<'a> {
    pub fn new(skipper: Option<&'a Skipper>) -> Sieve<'a> {
        Sieve { skipper, clear: 0..0, credit: FIRST_CREDIT, resting: 0 }
    }

    /// Whether the row of `len` bytes that `rest` begins with is known not to match.
    #[inline(always)]
    pub fn rules_out(&mut self, rest: &[u8], len: usize) -> bool {
        let Some(skipper) = self.skipper else { return false };
        let start = rest.as_ptr().addr();
        if !self.clear.contains(&start) {
            // A short view lies by itself, and leaves the scan of its neighbours' buffer standing.
            if self.resting > 0 || rest.len() == len {
                self.resting = self.resting.saturating_sub(1);
                return false;
            }
            self.scan(skipper, rest);
        }
        let is_clear = start + len <= self.clear.end && self.clear.contains(&start);
        self.credit += if is_clear { ROW_GAIN } else { 0 };
        is_clear
    }

    fn scan(&mut self, skipper: &Skipper, rest: &[u8]) {
        if self.credit <= 0 {
            return (self.credit, self.resting) = (FIRST_CREDIT, ROWS_OF_REST);
        }
        let clear = skipper.skip(&rest[..rest.len().min(LONGEST_SCAN)]);
        self.clear = rest.as_ptr().addr()..rest.as_ptr().addr() + clear;
        self.credit = self.credit.min(4 * FIRST_CREDIT) - SCAN_COST - clear as isize;
    }
}
