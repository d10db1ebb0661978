//! A scan of a text that is all there.

use super::hits::{Hit, Hits, Wanted};
use super::round::Stretch;
use super::rules::Rules;
use super::scan::{Overlap, Scan, Stop};
use crate::error::Error;
use crate::exec::validate::is_valid_utf8;
use crate::input::MatchOptions;
use crate::limits::Budget;
use crate::plan::round_length;

/// The first round is this many times shorter than the usual one, for callers who want one match.
const FIRST_ROUND: usize = 4;

/// Gives match after match. Each method takes the same rules.
#[derive(Clone, Debug)]
pub(crate) struct Finder<'h> {
    haystack: &'h [u8],
    options: MatchOptions<'h>,
    scan: Scan,
    /// The most matches that the next round is to find.
    most: usize,
    /// The first offset that the next round needs, and where it ends once that has been chosen.
    offset: usize,
    end: Option<usize>,
    hits: Hits,
    taken: usize,
    /// What comes after the hits, if not another round.
    ending: Option<Result<(), Error>>,
}

impl<'h> Finder<'h> {
    pub(crate) fn new(
        haystack: &'h [u8],
        options: MatchOptions<'h>,
        overlap: Overlap,
        wanted: Wanted,
    ) -> Self {
        Finder {
            haystack,
            options,
            scan: Scan::new(overlap, wanted, options.start),
            most: usize::MAX,
            offset: 0,
            end: None,
            hits: Hits::default(),
            taken: 0,
            ending: (options.start > haystack.len()).then_some(Err(Error::StartOutOfRange)),
        }
    }

    /// Looks for no match before the caller asks for it.
    pub(crate) fn one_at_a_time(self) -> Self {
        Finder { most: 1, ..self }
    }

    /// After an error there are no more.
    #[inline]
    pub(crate) fn next(&mut self, rules: &dyn Rules) -> Result<Option<Hit<'_>>, Error> {
        while self.taken == self.hits.len() {
            if let Some(ending) = &mut self.ending {
                return std::mem::replace(ending, Ok(())).map(|()| None);
            }
            self.hits.clear();
            self.taken = 0;
            self.ending = self.round(rules).map(|is_over| is_over.then_some(())).transpose();
        }
        self.taken += 1;
        Ok(Some(self.hits.get(self.taken - 1)))
    }

    /// Says whether it was the last.
    fn round(&mut self, rules: &dyn Rules) -> Result<bool, Error> {
        let (len, watch) = (self.haystack.len(), self.options.watch);
        let end = match self.end {
            Some(end) => end,
            None => self.first_end(rules)?,
        };
        let (mut bytes, is_final) = (&self.haystack[self.offset..end], end == len);
        if !is_final {
            let horizon = rules.horizon(watch)?;
            let dropped = horizon.needed_from(bytes, self.scan.frontier - self.offset);
            (self.offset, bytes) = (self.offset + dropped, horizon.complete(&bytes[dropped..]));
        }
        let (offset, options) = (self.offset, self.options);
        let stretch = Stretch { bytes, offset, is_final, paid_length: len, options };
        let stop = self.scan.round(rules, stretch, self.most, &mut self.hits)?;
        // The text of an open attempt is searched again, so it has to double for that to be linear.
        let more = round_length(rules.is_eager()).max(end.saturating_sub(self.scan.frontier));
        self.end = Some(if let Stop::Full = stop { end } else { len.min(end + more) });
        Ok(self.scan.frontier > len || options.anchored && self.scan.has_left_origin())
    }

    /// Options that tie matches to the end, and errors of UTF-8, are left to one round on all the text.
    fn first_end(&mut self, rules: &dyn Rules) -> Result<usize, Error> {
        let MatchOptions { start, watch, end_anchored, offset_limit, .. } = self.options;
        let (len, end) =
            (self.haystack.len(), start + 4 + round_length(rules.is_eager()) / FIRST_ROUND);
        if end >= len || end_anchored || offset_limit.is_some() {
            return Ok(len);
        }
        let horizon = rules.horizon(watch)?;
        if horizon.has_utf && !self.options.valid_utf8 {
            let budget = &mut Budget::for_building(watch);
            self.options.valid_utf8 = is_valid_utf8(self.haystack, budget)?;
        }
        Ok(if horizon.needs_utf8 && !self.options.valid_utf8 { len } else { end })
    }
}
