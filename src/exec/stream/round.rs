//! One look at the text so far: the rules that it concerns, and the steps that they may take.

use super::meter::{Meter, Portion, Shares};
use super::rules::{Rules, Session};
use crate::analysis::Start;
use crate::exec::horizon::Horizon;
use crate::exec::program::Program;
use crate::input::MatchOptions;
use crate::limits::{Budget, Limit, Limits, Stage};

/// The part of a text that a round sees.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stretch<'h> {
    pub(super) bytes: &'h [u8],
    /// The offset of the first of those in the whole text.
    pub(super) offset: usize,
    /// The whole text ends where they do.
    pub(super) is_final: bool,
    /// The length that the budget allows for.
    pub(super) paid_length: usize,
    pub(super) options: MatchOptions<'h>,
}

/// A rule that a round has to consider. Offsets are in the stretch.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lead {
    pub(super) rule: usize,
    /// No match, and no open attempt, begins before this.
    pub(super) earliest: usize,
    /// No attempt that begins before this is open.
    pub(super) closed: usize,
    /// The stretch may have a whole match.
    pub(super) is_candidate: bool,
}

pub(super) struct Round<'a, 'h> {
    pub(super) rules: &'a dyn Rules,
    pub(super) session: Box<dyn Session + 'a>,
    pub(super) stretch: Stretch<'h>,
    meter: &'a mut Meter,
    shares: Shares,
    /// What has been drawn of the common steps, with all of this round's.
    drawn: u64,
    /// The steps of the scan that all rules share.
    shared: u64,
    /// All the steps of this round, whether they are metered or not.
    pub(super) work: u64,
}

impl<'a, 'h> Round<'a, 'h> {
    pub(super) fn new(rules: &'a dyn Rules, stretch: Stretch<'h>, meter: &'a mut Meter) -> Self {
        let limits = stretch.options.limits.unwrap_or(rules.limits());
        let (shares, drawn) = (rules.shares(limits, stretch.paid_length), meter.drawn);
        Round { rules, session: rules.session(), stretch, meter, shares, drawn, shared: 0, work: 0 }
    }

    pub(super) fn horizon(&self) -> Result<&'a Horizon, Limit> {
        self.rules.horizon(self.stretch.options.watch)
    }

    /// Where attempts are closed for a rule that has no open one.
    pub(super) fn end(&self) -> usize {
        self.stretch.bytes.len() + usize::from(self.stretch.is_final)
    }

    /// The rules that may match, or have an open attempt, from `from` on. They are in order.
    pub(super) fn leads(&mut self, from: usize) -> Result<Vec<Lead>, Limit> {
        let (text, end, mut leads) = (self.stretch.bytes, self.end(), Vec::new());
        let mut options = MatchOptions { start: from, ..self.stretch.options };
        let mut budget = self.unmetered();
        if self.shares.meters_all {
            budget.set_most_steps(self.shares.common.saturating_sub(self.drawn));
        }
        self.session.select(text, &mut options, &mut budget, &mut |rule, earliest| {
            leads.push(Lead { rule, earliest, closed: end, is_candidate: true });
        })?;
        self.stretch.options.valid_utf8 = options.valid_utf8;
        self.shared = if self.shares.meters_all { budget.spent() } else { 0 };
        (self.drawn, self.work) = (self.drawn + self.shared, self.work + budget.spent());
        if !self.stretch.is_final {
            self.add_open(from, &mut leads)?;
        }
        Ok(leads)
    }

    fn add_open(&mut self, from: usize, leads: &mut Vec<Lead>) -> Result<(), Limit> {
        let (candidates, mut budget) = (leads.len(), self.unmetered());
        self.horizon()?.find_open(self.stretch.bytes, from, &mut budget, |rule, closed| {
            if closed > 0 && self.rules.program(rule).plan().start == Start::Subject {
                return;
            }
            match leads[..candidates].binary_search_by_key(&rule, |lead| lead.rule) {
                Ok(index) => {
                    let lead = &mut leads[index];
                    (lead.earliest, lead.closed) = (lead.earliest.min(closed), closed);
                }
                Err(_) => leads.push(Lead { rule, earliest: closed, closed, is_candidate: false }),
            }
        })?;
        self.work += budget.spent() + leads.len() as u64;
        leads.sort_unstable_by_key(|lead| lead.rule);
        Ok(())
    }

    /// A budget for work that is linear whatever the rules are.
    pub(super) fn unmetered(&self) -> Budget<'h> {
        let mut budget = Budget::for_building(self.stretch.options.watch);
        budget.enter(Stage::Prefilter);
        budget
    }

    /// The budget of `program` on the whole text so far.
    pub(super) fn budget(&self, program: &Program) -> Budget<'h> {
        program.budget(self.stretch.paid_length, &self.stretch.options)
    }

    pub(super) fn limits(&self, program: &Program) -> Limits {
        *self.stretch.options.limits.unwrap_or(program.limits())
    }

    /// Whether the steps of a rule with this cap of its own count.
    pub(super) fn meters(&self, cap: u64) -> bool {
        self.shares.meters_all || cap < u64::MAX
    }

    /// The steps that are left of its `cap` to a rule that has taken `taken` in this round.
    pub(super) fn steps_left(&self, rule: usize, taken: u64, cap: u64) -> u64 {
        let spent = self.meter.spent(rule) + taken;
        let common = self.shares.common.saturating_sub(self.drawn);
        cap.saturating_sub(spent).min(self.shares.each.saturating_sub(spent).saturating_add(common))
    }

    /// Notes that a rule which had taken `taken` metered steps in this round has taken `more`.
    pub(super) fn draw(&mut self, rule: usize, taken: u64, more: u64) {
        let sure = self.shares.each.saturating_sub(self.meter.spent(rule) + taken);
        self.drawn += more.saturating_sub(sure);
    }

    /// Charges `rule` for good.
    pub(super) fn charge(&mut self, rule: usize, steps: u64) {
        self.meter.charge(rule, steps, self.shares);
    }

    /// Ends the round, and returns the steps that the next will take again.
    pub(super) fn close(self, portion: Portion) -> u64 {
        self.meter.drawn += portion.of(self.shared);
        self.work - portion.of(self.work)
    }
}
