//! Learns which rules match a text that arrives in chunks.
//!
//! Most rules have no state between rounds: the next round begins a little before the end of the last,
//! and the shared scan tells which to run. Only a rule whose attempt has been open for long is
//! followed by itself. So a stream is small and quick to open, however many rules there are.

use super::lane::{Head, Lane, Origin};
use super::meter::{Meter, Portion};
use super::round::{Lead, Round};
use super::rules::Rules;
use super::slide::Slide;
use super::window::{Alarm, Window};
use crate::error::Error;
use crate::exec::horizon::{Horizon, first_open};
use crate::exec::program::Program;
use crate::goal::Attempt;
use crate::limits::Limit;
use crate::plan::{pause, round_length, short_tail, stream_margin};

/// The text and the progress of a stream. Each method takes the same rules.
#[derive(Clone, Debug, Default)]
pub(crate) struct VerdictStream {
    window: Window,
    progress: Progress,
    meter: Meter,
    /// What has left all the other rules undecided.
    failure: Option<Error>,
    pub(crate) alarm: Alarm,
}

/// Offsets are in the whole text.
#[derive(Clone, Debug, Default)]
struct Progress {
    /// Where the rules that are not listed here go on.
    frontier: usize,
    /// A bit for each rule that matches.
    matched: fixedbitset::FixedBitSet,
    /// By ascending rule.
    apart: Vec<(usize, Apart)>,
}

#[derive(Clone, Debug)]
enum Apart {
    /// Its text is held from this start on.
    Holding(usize),
    Sliding(Slide),
    Unmatched,
    Undecided(Error),
}

impl VerdictStream {
    /// Whether an attempt of some rule can keep the window from sliding.
    pub(crate) fn is_buffering(&self, rules: &dyn Rules) -> bool {
        let holds = |it: &Program| stream_margin(it.ir(), it.analysis(), it.plan()).is_none();
        (0..rules.count())
            .any(|rule| holds(rules.program(rule)) && self.answer(rules, rule).is_none())
    }

    /// The bytes that the window takes.
    pub(crate) fn buffer_size(&self) -> usize {
        self.window.bytes.capacity()
    }

    /// The answer for `rule`, if it is known. All are after [`VerdictStream::finish`].
    pub(crate) fn answer(&self, rules: &dyn Rules, rule: usize) -> Option<Result<bool, Error>> {
        // Invalid text is an error wherever it stands, even after a match.
        if let Some(offset) = self.window.invalid()
            && rules.program(rule).ir().settings.needs_utf8()
        {
            return Some(Err(Error::InvalidUtf8 { offset }));
        }
        match (self.progress.find(rule).map(|index| &self.progress.apart[index].1), &self.failure) {
            _ if self.progress.matched.contains(rule) => Some(Ok(true)),
            (Ok(Apart::Unmatched), _) => Some(Ok(false)),
            (Ok(Apart::Undecided(error)), _) | (_, Some(error)) => Some(Err(error.clone())),
            _ => self.window.is_final.then_some(Ok(false)),
        }
    }

    pub(crate) fn feed(&mut self, rules: &dyn Rules, chunk: &[u8]) {
        for piece in chunk.chunks(round_length(rules.is_eager())) {
            self.window.bytes.extend_from_slice(piece);
            self.advance(rules);
        }
        self.window.rest();
    }

    pub(crate) fn finish(&mut self, rules: &dyn Rules) {
        self.window.is_final = true;
        self.advance(rules);
    }

    /// Takes every rule as far as it can go, and drops the text that none needs any more.
    fn advance(&mut self, rules: &dyn Rules) {
        let horizon = match rules.horizon(self.alarm.watch()) {
            Ok(horizon) => horizon,
            Err(limit) => {
                self.failure.get_or_insert(limit.into());
                return self.window.bytes.clear();
            }
        };
        if horizon.needs_utf8 {
            self.window.validate();
        }
        let is_over = |it: &Self| it.failure.is_some() || it.progress.is_over(rules.count());
        if !is_over(self) {
            self.failure = self.round(rules, horizon).err().map(Error::from);
        }
        let Window { bytes, offset, .. } = &self.window;
        let end = horizon.complete(bytes).len();
        let needed = if is_over(self) { usize::MAX } else { self.progress.needed_from(horizon) };
        self.window.slide(horizon.cut_before(bytes, needed.saturating_sub(*offset).min(end)));
    }

    fn round(&mut self, rules: &dyn Rules, horizon: &Horizon) -> Result<(), Limit> {
        let (window, watch) = (&self.window, self.alarm.watch());
        watch.check()?;
        if window.end() < window.due && !window.is_final {
            return Ok(());
        }
        let stretch = window.stretch(window.end(), horizon, watch);
        let round = Round::new(rules, stretch, &mut self.meter);
        let is_valid = window.invalid().is_none();
        let repeated = Turns { round, horizon, is_valid, progress: &mut self.progress }.take()?;
        let held = window.end().saturating_sub(self.progress.needed_from(horizon));
        self.window.due = window.end() + pause(repeated, held);
        Ok(())
    }
}

impl Apart {
    /// Where the rule goes on, unless it is settled.
    fn start(&self) -> Option<usize> {
        match *self {
            Apart::Holding(at) | Apart::Sliding(Slide { at, .. }) => Some(at),
            Apart::Unmatched | Apart::Undecided(_) => None,
        }
    }
}

impl Progress {
    fn find(&self, rule: usize) -> Result<usize, usize> {
        self.apart.binary_search_by_key(&rule, |&(rule, _)| rule)
    }

    fn is_over(&self, rules: usize) -> bool {
        let settled = self.apart.iter().filter(|(_, apart)| apart.start().is_none());
        self.matched.count_ones(..) + settled.count() == rules
    }

    /// The first offset that some rule may still look at.
    fn needed_from(&self, horizon: &Horizon) -> usize {
        let starts = self.apart.iter().filter_map(|(_, apart)| apart.start());
        // A rule that can look back without bound holds the text from its beginning.
        starts.fold(self.frontier, usize::min).saturating_sub(horizon.bounded_reach)
    }
}

/// One round. Offsets are in the stretch, but for those of `progress`.
struct Turns<'s, 'a, 'h> {
    round: Round<'a, 'h>,
    horizon: &'s Horizon,
    is_valid: bool,
    progress: &'s mut Progress,
}

/// Where a rule stands after its turn.
enum Standing {
    Matched,
    /// It can go on from this start with the rules that have no state.
    Along(usize),
    Apart(Apart),
}

impl Turns<'_, '_, '_> {
    /// Gives each rule that needs one a turn, and returns the steps that the next round will repeat.
    fn take(mut self) -> Result<u64, Limit> {
        let (offset, len) = (self.round.stretch.offset, self.round.stretch.bytes.len());
        let from = self.progress.frontier - offset;
        let mut leads = self.round.leads(from)?;
        leads.retain(|it| {
            !self.progress.matched.contains(it.rule) && self.progress.find(it.rule).is_err()
        });
        let (mut frontier, mut first_held) = (len, len);
        let apart = std::mem::take(&mut self.progress.apart);
        let turns = apart.into_iter().map(|(rule, apart)| (rule, Err(apart)));
        for (rule, turn) in turns.chain(leads.into_iter().map(|lead| (lead.rule, Ok(lead)))) {
            let standing = match turn {
                _ if !self.is_valid && self.program(rule).ir().settings.needs_utf8() => {
                    Ok(Standing::Apart(Apart::Unmatched))
                }
                Ok(lead) => self.search(lead, from),
                Err(Apart::Holding(from)) => self.search_held(rule, from - offset),
                Err(Apart::Sliding(slide)) => self.slide(rule, slide),
                Err(settled) => Ok(Standing::Apart(settled)),
            };
            match standing.unwrap_or_else(|error| Standing::Apart(Apart::Undecided(error))) {
                Standing::Matched => self.progress.matched.grow_and_insert(rule),
                Standing::Along(at) => frontier = frontier.min(at),
                Standing::Apart(apart) => {
                    first_held = first_held.min(apart.start().map_or(len, |at| at - offset));
                    self.progress.apart.push((rule, apart));
                }
            }
        }
        self.progress.apart.sort_unstable_by_key(|&(rule, _)| rule);
        self.progress.frontier = offset + frontier;
        let work = self.round.work;
        let repeated = self
            .round
            .close(Portion { settled: frontier.saturating_sub(from), searched: len - from });
        Ok(if first_held < from { work } else { repeated })
    }

    fn program(&self, rule: usize) -> &Program {
        self.round.rules.program(rule)
    }

    fn is_near_end(&self, at: usize) -> bool {
        at + short_tail(self.round.rules.is_eager()) >= self.round.stretch.bytes.len()
    }

    fn search_held(&mut self, rule: usize, from: usize) -> Result<Standing, Error> {
        let (text, mut closed) = (self.round.stretch.bytes, self.round.end());
        if !self.round.stretch.is_final {
            let budget = &mut self.round.unmetered();
            closed = first_open(&self.horizon.plan(rule).opening, text, from, budget)?;
            self.round.work += budget.spent();
        }
        self.search(Lead { rule, earliest: from, closed, is_candidate: true }, from)
    }

    fn search(&mut self, lead: Lead, from: usize) -> Result<Standing, Error> {
        let (offset, len) = (self.round.stretch.offset, self.round.stretch.bytes.len());
        let plan = self.horizon.plan(lead.rule);
        if !lead.is_candidate && self.is_near_end(lead.closed) && !plan.is_opaque {
            return Ok(Standing::Along(lead.closed));
        }
        let origin = (offset == 0).then(Origin::default);
        let mut lane = Lane::new(&self.round, lead, origin, from, 2);
        lane.wants_tentative_match = lead.is_candidate && plan.margin.is_some();
        let settled = lane.settle(&mut self.round);
        let open = lane.from.min(len);
        let is_open = settled.is_ok() && lane.head != Head::Match;
        let portion = Portion { settled: open.saturating_sub(from), searched: len - from };
        lane.close(&mut self.round, if is_open { portion } else { Portion::ALL });
        settled?;
        // A match may be certain though its end is not, which only the DFA can tell.
        let is_urgent = lane.head == Head::Open && lane.has_tentative_match;
        let is_far = !self.is_near_end(open);
        Ok(match plan.margin {
            _ if lane.head == Head::Match => Standing::Matched,
            _ if self.round.stretch.is_final => Standing::Along(len),
            Some(margin) if is_urgent || plan.reads_far() && is_far => {
                return self.slide(lead.rule, Slide::new(offset + open, margin));
            }
            _ if is_far || plan.is_opaque => return self.hold(lead.rule, open),
            _ => Standing::Along(open),
        })
    }

    fn hold(&self, rule: usize, from: usize) -> Result<Standing, Error> {
        if self.round.stretch.bytes.len() - from > self.program(rule).limits().memory {
            return Err(Limit::Memory.into());
        }
        Ok(Standing::Apart(Apart::Holding(self.round.stretch.offset + from)))
    }

    fn slide(&mut self, rule: usize, mut slide: Slide) -> Result<Standing, Error> {
        let (program, stretch) = (self.round.rules.program(rule), self.round.stretch);
        let (mut budget, from) = (self.round.budget(program), slide.at - stretch.offset);
        let is_metered = self.round.meters(budget.most_steps());
        if is_metered {
            budget.set_most_steps(self.round.steps_left(rule, 0, budget.most_steps()));
        }
        let cache = &mut self.round.session.lend(rule).engines;
        let answer = slide.advance(program, cache, &stretch, &mut budget);
        self.round.session.reclaim(rule, true);
        let at = slide.at - stretch.offset;
        self.round.work += budget.spent();
        if is_metered {
            let portion = Portion { settled: at - from, searched: stretch.bytes.len() - from };
            self.round.draw(rule, 0, budget.spent());
            self.round.charge(rule, portion.of(budget.spent()));
        }
        match answer? {
            Attempt::Done(Some(true)) => Ok(Standing::Matched),
            Attempt::Done(Some(false)) => Ok(Standing::Apart(Apart::Unmatched)),
            Attempt::Done(None) if slide.is_busy() => Ok(Standing::Apart(Apart::Sliding(slide))),
            _ => self.hold(rule, at),
        }
    }
}
