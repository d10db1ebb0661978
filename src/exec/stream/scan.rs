//! Merges the matches of all rules, by where their attempts began and then by rule.
//!
//! A lane waits in a heap under the first start that it has not ruled out, and searches only when it
//! comes to the top. So a rule is not run at all where an earlier one matches.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::hits::{Hits, Wanted};
use super::lane::{Head, Lane, Origin, is_in_crlf};
use super::meter::{Meter, Portion};
use super::round::{Round, Stretch};
use super::rules::Rules;
use crate::error::Error;
use crate::limits::Limit;

/// A round hands over its matches once they have this many slots, and one more for each few bytes of
/// its text. The next round begins by scanning that text again.
const MOST_SLOTS: usize = 1 << 14;
const BYTES_PER_SLOT: usize = 8;

/// What the match of one rule means for the others.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Overlap {
    /// All go on from its end.
    Never,
    /// Nothing.
    Allowed,
}

/// The progress of a scan between rounds. Offsets are in the whole text.
#[derive(Clone, Debug)]
pub(super) struct Scan {
    overlap: Overlap,
    wanted: Wanted,
    /// Every match that began before this has been handed over. It is past the end once all have.
    pub(super) frontier: usize,
    /// That of each rule which has no place of its own.
    origin: Origin,
    /// By ascending rule.
    places: Vec<Place>,
    meter: Meter,
}

#[derive(Clone, Copy, Debug)]
struct Place {
    rule: usize,
    origin: Origin,
    /// The rule's next attempt is no earlier than this.
    from: usize,
}

/// How a round ended.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stop {
    /// At the frontier. The next round will take this many steps again.
    Frontier { repeated: u64 },
    /// The stretch may have more matches.
    Full,
}

impl Scan {
    pub(super) fn new(overlap: Overlap, wanted: Wanted, start: usize) -> Scan {
        let origin = Origin { at: start, follows_empty: false };
        Scan {
            overlap,
            wanted,
            frontier: start,
            origin,
            places: Vec::new(),
            meter: Meter::default(),
        }
    }

    /// Whether no search that is tied to its origin can match any more.
    pub(super) fn has_left_origin(&self) -> bool {
        self.places.is_empty() && self.frontier > self.origin.at.saturating_add(4)
    }

    /// Adds to `hits` the matches that `stretch` settles, but no more than `most`. Those before an
    /// error stand.
    pub(super) fn round(
        &mut self,
        rules: &dyn Rules,
        stretch: Stretch<'_>,
        most: usize,
        hits: &mut Hits,
    ) -> Result<Stop, Error> {
        let (offset, mut meter) = (stretch.offset, std::mem::take(&mut self.meter));
        let from = self.frontier - offset;
        let mut merge = Merge::new(self, Round::new(rules, stretch, &mut meter), from)?;
        let result = merge.run(most, hits).and_then(|is_full| merge.stop().map(|at| (at, is_full)));
        let frontier = result.as_ref().map_or(from, |&(frontier, _)| frontier);
        let portion = Portion { settled: frontier - from, searched: stretch.bytes.len() - from };
        let repeated = merge.close(portion);
        (self.frontier, self.meter) = (offset + frontier, meter);
        let (_, is_full) = result?;
        if !self.places.is_empty() {
            let reach = if stretch.is_final {
                usize::MAX
            } else {
                rules.horizon(stretch.options.watch)?.reach
            };
            self.places.retain(|place| place.from.saturating_add(reach) >= offset + frontier);
        }
        Ok(if is_full { Stop::Full } else { Stop::Frontier { repeated } })
    }

    fn place(&self, rule: usize) -> Result<usize, usize> {
        self.places.binary_search_by_key(&rule, |place| place.rule)
    }

    fn put(&mut self, place: Place) {
        match self.place(place.rule) {
            Ok(index) => self.places[index] = place,
            Err(index) => self.places.insert(index, place),
        }
    }

    fn place_of(&self, rule: usize) -> Place {
        let usual = Place { rule, origin: self.origin, from: self.frontier };
        self.place(rule).map_or(usual, |index| self.places[index])
    }
}

/// One round of a scan. Offsets are in the stretch.
struct Merge<'s, 'a, 'h> {
    scan: &'s mut Scan,
    round: Round<'a, 'h>,
    /// By ascending rule.
    lanes: Vec<Lane<'a, 'h>>,
    /// The start and the index of each lane that is not done. An entry whose lane has moved is stale.
    heap: BinaryHeap<Reverse<(usize, usize)>>,
    /// The lanes whose results depend on the origin.
    heeding: Vec<usize>,
}

impl<'s, 'a, 'h> Merge<'s, 'a, 'h> {
    fn new(scan: &'s mut Scan, mut round: Round<'a, 'h>, from: usize) -> Result<Self, Limit> {
        let (leads, offset) = (round.leads(from)?, round.stretch.offset);
        let has_rivals = scan.overlap == Overlap::Never && leads.len() > 1;
        let lanes = Vec::from_iter(leads.into_iter().map(|lead| {
            let place = scan.place_of(lead.rule);
            let origin =
                place.origin.at.checked_sub(offset).map(|at| Origin { at, ..place.origin });
            let groups = match scan.wanted {
                Wanted::Spans => 1,
                Wanted::Groups => round.rules.program(lead.rule).ir().groups.count(),
            };
            let from = from.max(place.from.saturating_sub(offset));
            let mut lane = Lane::new(&round, lead, origin, from, 2 * groups);
            lane.has_rivals = has_rivals;
            lane
        }));
        let waiting = lanes.iter().enumerate().filter(|(_, lane)| lane.head != Head::Done);
        let heap = waiting.map(|(index, lane)| Reverse((lane.from, index))).collect();
        let heeding = (0..lanes.len()).filter(|&it| has_rivals && lanes[it].heeds_origin(&round));
        Ok(Merge { heeding: heeding.collect(), scan, round, lanes, heap })
    }

    /// Goes on until the first lane is open, or all are done. Says whether `hits` was full before.
    fn run(&mut self, most: usize, hits: &mut Hits) -> Result<bool, Error> {
        let most_slots = MOST_SLOTS + self.round.stretch.bytes.len() / BYTES_PER_SLOT;
        while let Some(index) = self.first() {
            let lane = &mut self.lanes[index];
            match lane.head {
                Head::Open => break,
                _ if hits.len() >= most || hits.slot_count() >= most_slots => return Ok(true),
                Head::Match => {
                    hits.push(lane.lead.rule, lane.mark, &lane.slots, self.round.stretch.offset);
                    self.heap.pop();
                    self.pass(index)?;
                }
                _ => {
                    self.heap.pop();
                    lane.step(&mut self.round).map_err(|error| self.blame(index, error))?;
                    self.queue(index);
                }
            }
        }
        Ok(false)
    }

    fn first(&mut self) -> Option<usize> {
        loop {
            let &Reverse((from, index)) = self.heap.peek()?;
            if self.lanes[index].from == from && self.lanes[index].head != Head::Done {
                return Some(index);
            }
            self.heap.pop();
        }
    }

    fn queue(&mut self, index: usize) {
        if self.lanes[index].head != Head::Done {
            self.heap.push(Reverse((self.lanes[index].from, index)));
        }
    }

    /// Moves past the match of a lane that has left the heap.
    fn pass(&mut self, winner: usize) -> Result<(), Error> {
        let origin = self.lanes[winner].sequel(&self.round);
        self.lanes[winner].begin(&self.round, origin);
        let absolute = Origin { at: self.round.stretch.offset + origin.at, ..origin };
        if self.scan.overlap == Overlap::Allowed {
            let rule = self.lanes[winner].lead.rule;
            self.scan.put(Place { rule, origin: absolute, from: absolute.at });
        } else {
            self.scan.origin = absolute;
            self.scan.places.clear();
            if self.lanes.len() > 1 {
                self.overtake(winner, origin)?;
            }
        }
        self.queue(winner);
        Ok(())
    }

    /// Begins again at `origin` the other lanes whose heads it changes.
    fn overtake(&mut self, winner: usize, origin: Origin) -> Result<(), Error> {
        let mut overtaken = smallvec::SmallVec::<[usize; 16]>::from_slice(&self.heeding);
        while let Some(index) = self.first().filter(|&it| self.lanes[it].from <= origin.at) {
            self.heap.pop();
            overtaken.push(index);
        }
        if is_in_crlf(self.round.stretch.bytes, origin.at) {
            let skips = |&it: &usize| self.lanes[it].program.ir().settings.skips_crlf_gap;
            overtaken.extend((0..self.lanes.len()).filter(skips));
        }
        overtaken.sort_unstable();
        overtaken.dedup();
        for index in overtaken.into_iter().filter(|&index| index != winner) {
            let lane = &mut self.lanes[index];
            let stands = lane.head == Head::Match
                && lane.from == origin.at
                && lane.slots[0] < lane.slots[1]
                && !origin.follows_empty
                && !lane.heeds_origin(&self.round);
            if !stands {
                let yielded = lane.yield_to(&mut self.round, origin);
                yielded.map_err(|limit| self.blame(index, limit.into()))?;
            }
            self.queue(index);
        }
        Ok(())
    }

    /// The frontier. A rule whose attempts depend on each other cannot begin there, so it gets a place.
    fn stop(&mut self) -> Result<usize, Error> {
        let (end, offset) = (self.round.end(), self.round.stretch.offset);
        let origin = self.scan.origin.at.saturating_sub(offset);
        let frontier = match self.first().map(|index| &self.lanes[index]) {
            Some(lane) if self.scan.overlap == Overlap::Never && lane.head != Head::Open => {
                // It has stopped right after a match.
                return Ok(origin.max(self.scan.frontier - offset).min(end));
            }
            first => first.map_or(end, |lane| lane.from),
        };
        for index in 0..self.lanes.len() {
            let lane = &mut self.lanes[index];
            if lane.has_memory() && frontier <= self.round.stretch.bytes.len() {
                lane.settle(&mut self.round).map_err(|error| self.blame(index, error))?;
                let lane = &self.lanes[index];
                let place = self.scan.place_of(lane.lead.rule);
                self.scan.put(Place { from: offset + lane.from, ..place });
            }
        }
        Ok(frontier)
    }

    fn close(mut self, portion: Portion) -> u64 {
        self.lanes.iter_mut().for_each(|lane| lane.close(&mut self.round, portion));
        self.round.close(portion)
    }

    /// No rule is at fault if time runs out.
    fn blame(&self, index: usize, error: Error) -> Error {
        match error {
            Error::Limit(Limit::Deadline | Limit::Cancelled) => error,
            _ => self.round.rules.blame(self.lanes[index].lead.rule, error),
        }
    }
}
