//! The Pike VM: runs every regular pattern, with captures, in O(states × text) steps.
//!
//! All threads advance together, in order of preference, and each carries its own captures. It
//! keeps nothing but those threads, so it is the engine that still works when the DFA's cache
//! thrashes.

mod guards;
mod look_captures;

use std::ops::Range;

pub(super) use self::look_captures::CaptureTables;

use super::{
    Acceptance, CLEARED, Context, Effect, Found, Neighbour, Nfa, RegionId, Rules, Sides, StateId,
    Stepper, Thread,
};
use crate::ir::Side;
use crate::limits::{Buffer, KEPT_SCRATCH, Limit};
use crate::subject::{Query, UNSET};

/// The Pike VM's scratch space.
#[derive(Debug, Default)]
pub(crate) struct Cache {
    levels: Vec<Level>,
}

/// The scratch space of one run.
#[derive(Debug, Default)]
struct Level {
    stepper: Stepper,
    states: Vec<StateId>,
    /// A row for each thread: where it began, and then its capture slots.
    rows: Buffer<usize>,
    next_rows: Buffer<usize>,
    /// The row of the best match so far.
    best: Vec<usize>,
}

/// The Pike VM, with the levels that are not in use. A run takes the first, and lends the rest to
/// the guards that it asks.
pub(crate) struct Vm<'a>(&'a mut [Level]);

/// Which match a run is after.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Wanted {
    /// The preferred one at the leftmost start.
    First,
    /// Whichever ends soonest.
    Any,
}

/// One forward run.
struct Job {
    region: RegionId,
    entry: StateId,
    query: Query,
    /// Where the match has to end, if that is fixed.
    end: Option<usize>,
    /// The capture slots that are wanted.
    slots: Range<usize>,
    wanted: Wanted,
}

impl Cache {
    pub(crate) fn vm(&mut self, nfa: &Nfa) -> Vm<'_> {
        self.levels.resize_with(nfa.levels(), Level::default);
        Vm(&mut self.levels)
    }

    /// Frees the scratch space, unless it is small.
    pub(crate) fn trim(&mut self) {
        if self.memory_usage() > KEPT_SCRATCH {
            self.levels = Vec::new();
        }
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let usage = |level: &Level| {
            level.stepper.memory_usage()
                + level.states.capacity() * size_of::<StateId>()
                + level.rows.memory_usage()
                + level.next_rows.memory_usage()
                + level.best.capacity() * size_of::<usize>()
        };
        self.levels.capacity() * size_of::<Level>() + self.levels.iter().map(usage).sum::<usize>()
    }
}

impl Vm<'_> {
    /// Finds the `wanted` match. Sets the `slots` that it passes.
    pub(crate) fn search(
        &mut self,
        cx: &mut Context<'_, '_>,
        query: &Query,
        wanted: Wanted,
        slots: &mut [usize],
    ) -> Result<Option<Found>, Limit> {
        cx.bound_overrun(self)?;
        let job = Job {
            region: RegionId::MAIN,
            entry: cx.nfa.start(),
            query: *query,
            end: query.end_anchored.then_some(cx.subject.end()),
            slots: 0..slots.len(),
            wanted,
        };
        let (found, stopped) = self.run(cx, &job, slots)?;
        let failed_at = if query.start == query.last_start { query.start } else { stopped };
        cx.note_overrun(found.map_or(failed_at, |found| found.end), stopped);
        Ok(found)
    }

    fn split(&mut self) -> (&mut Level, Vm<'_>) {
        let (level, deeper) = self.0.split_first_mut().expect("there is a level for each region");
        (level, Vm(deeper))
    }

    /// Runs `job`, and fills those of `slots` that are unset. Also says where it stopped.
    fn run(
        &mut self,
        cx: &mut Context<'_, '_>,
        job: &Job,
        slots: &mut [usize],
    ) -> Result<(Option<Found>, usize), Limit> {
        let (level, mut deeper) = self.split();
        level.states.clear();
        let (mut at, mut end) = (job.query.start, None);
        loop {
            let rules = job.rules(cx, at, end.is_none());
            level.step_forward(cx, &mut deeper, &rules, at)?;
            level.carry_rows(cx, &mut deeper, job, at)?;
            if level.stepper.matched.is_some() {
                end = Some(at);
            }
            let (ahead, next) = Neighbour::of(cx.subject, Side::Ahead, at);
            let seeds_again = end.is_none() && at < job.query.last_start;
            let is_over = ahead.char().is_none()
                || job.end.is_some_and(|end| at >= end)
                || (end.is_some() && job.wanted == Wanted::Any)
                || (!seeds_again
                    && (level.states.is_empty() || level.is_hopeless(cx, job, next)?));
            if is_over {
                break;
            }
            at = next;
        }
        let Some(end) = end else { return Ok((None, at)) };
        fill_unset(slots, &level.best[1..]);
        Ok((Some(Found { began: level.best[0], end }), at))
    }
}

impl Job {
    /// A run from `entry` at `at`, with no options and no captures.
    fn anchored(region: RegionId, entry: StateId, at: usize) -> Job {
        let query = Query { start: at, last_start: at, ..Query::default() };
        Job { region, entry, query, end: None, slots: 0..0, wanted: Wanted::First }
    }

    fn rules(&self, cx: &Context<'_, '_>, at: usize, seeding: bool) -> Rules {
        let query = &self.query;
        let acceptance = if self.end.is_some_and(|end| at != end)
            || (query.not_empty_at_start && at == cx.subject.origin)
        {
            Acceptance::None
        } else if query.not_empty {
            Acceptance::NotEmpty
        } else {
            Acceptance::Any
        };
        Rules {
            region: self.region,
            sides: Sides::at(cx.subject, at),
            seed: (seeding && at <= query.last_start).then_some(self.entry),
            acceptance,
            exhaustive: false,
            captures: !self.slots.is_empty(),
        }
    }
}

impl Level {
    fn step_forward(
        &mut self,
        cx: &mut Context<'_, '_>,
        deeper: &mut Vm<'_>,
        rules: &Rules,
        at: usize,
    ) -> Result<(), Limit> {
        let states = self.states.iter().copied();
        self.stepper.forward(cx.nfa, rules, states, |question| cx.answer(deeper, question, at))?;
        self.take_threads(cx)
    }

    fn take_threads(&mut self, cx: &mut Context<'_, '_>) -> Result<(), Limit> {
        self.states.clear();
        self.states.extend(self.stepper.threads.iter().map(|thread| thread.state));
        cx.budget.charge(self.stepper.work + 2)
    }

    /// Gives each thread of the last step its parent's row, with its own effects on top.
    fn carry_rows(
        &mut self,
        cx: &mut Context<'_, '_>,
        deeper: &mut Vm<'_>,
        job: &Job,
        at: usize,
    ) -> Result<(), Limit> {
        let Level { stepper, rows, next_rows, best, .. } = self;
        let width = job.slots.len() + 1;
        let words = stepper.threads.len().saturating_mul(width);
        next_rows.grow(words, UNSET, cx.budget)?;
        cx.budget.charge(words / 4)?;
        let mut carry = |thread: &Thread, to: &mut [usize]| {
            let parent = (thread.parent != Thread::SEED)
                .then(|| &rows[thread.parent as usize * width..][..width]);
            to[0] = parent.map_or(at, |row| row[0]);
            if width == 1 {
                return Ok(());
            }
            to[1..].fill(UNSET);
            for effect in stepper.effects(thread.trail) {
                deeper.apply(cx, effect, at, &mut to[1..], job.slots.start)?;
            }
            fill_unset(&mut to[1..], parent.map_or(&[], |row| &row[1..]));
            Ok::<(), Limit>(())
        };
        let mut pairs = stepper.threads.iter().zip(next_rows.chunks_exact_mut(width));
        pairs.try_for_each(|(thread, row)| carry(thread, row))?;
        if let Some(thread) = &stepper.matched {
            best.resize(width, UNSET);
            carry(thread, best)?;
        }
        std::mem::swap(rows, next_rows);
        Ok(())
    }

    fn is_hopeless(&self, cx: &mut Context<'_, '_>, job: &Job, at: usize) -> Result<bool, Limit> {
        Ok(job.region == RegionId::MAIN
            && cx.answers.live.are_known()
            && cx.is_hopeless(at, self.states.iter().copied())?)
    }
}

impl Vm<'_> {
    /// Applies `effect` at `at` to `slots`, the first of which has the number `base`.
    ///
    /// Effects are applied latest first, so a slot that is set stays as it is.
    pub(crate) fn apply(
        &mut self,
        cx: &mut Context<'_, '_>,
        effect: Effect,
        at: usize,
        slots: &mut [usize],
        base: usize,
    ) -> Result<(), Limit> {
        match effect {
            Effect::Save(slot) => {
                if let Some(slot @ &mut UNSET) = slots.get_mut((slot as usize).wrapping_sub(base)) {
                    *slot = at;
                }
                cx.budget.charge(1)
            }
            Effect::Unset(group) => {
                let end = (group.index() * 2 + 1).wrapping_sub(base);
                fill_unset(slots.get_mut(end..).unwrap_or_default(), &[CLEARED]);
                cx.budget.charge(1)
            }
            Effect::CaptureLook(region) => {
                let wanted = &cx.nfa[region].slots;
                match slots.get_mut(wanted.start - base..wanted.end - base) {
                    Some(slots) => self.capture_look(cx, region, at, slots),
                    None => Ok(()),
                }
            }
        }
    }
}

/// Copies `earlier` into those of `slots` that nothing later has set.
fn fill_unset(slots: &mut [usize], earlier: &[usize]) {
    for (slot, &earlier) in slots.iter_mut().zip(earlier) {
        *slot = if *slot == UNSET { earlier } else { *slot };
    }
}
