//! The Pike VM's runs for guards.

use std::ops::Range;

use super::{Job, Level, Vm, Wanted};
use crate::ir::Side;
use crate::limits::Limit;
use crate::nfa::{
    Context, GuardId, GuardRun, GuardRunner, Neighbour, RegionId, Rules, Sides, StateId,
};

impl Vm<'_> {
    fn run_behind(
        &mut self,
        cx: &mut Context<'_, '_>,
        region: RegionId,
        from: usize,
    ) -> Result<GuardRun, Limit> {
        let (level, mut deeper) = self.split();
        level.states.clear();
        let mut at = from;
        loop {
            level.step_backward(cx, &mut deeper, region, at, at == from)?;
            let holds = level.stepper.guards_reached(cx.nfa, region).next().is_some();
            if holds || level.states.is_empty() {
                return Ok(GuardRun { holds, stopped: at });
            }
            at = Neighbour::of(cx.subject, Side::Behind, at).1;
        }
    }

    fn tabulate_backward(
        &mut self,
        cx: &mut Context<'_, '_>,
        region: RegionId,
    ) -> Result<(), Limit> {
        let (level, mut deeper) = self.split();
        level.states.clear();
        let (mut at, lowest) = (cx.subject.end(), cx.lowest());
        loop {
            level.step_backward(cx, &mut deeper, region, at, true)?;
            if region != RegionId::MAIN {
                level.stepper.guards_reached(cx.nfa, region).for_each(|g| cx.answers.record(g, at));
            }
            if at <= lowest {
                return Ok(());
            }
            let before = Neighbour::of(cx.subject, Side::Behind, at).1;
            if region == RegionId::MAIN {
                cx.answers.live.record(cx.nfa, before..at, level.states.iter().copied());
            }
            at = before;
        }
    }

    /// Starts a thread from `entry` at every position from the lowest on. Wherever some end,
    /// reports the `slots` of the one that is preferred among those that began first.
    pub(super) fn each_end(
        &mut self,
        cx: &mut Context<'_, '_>,
        region: RegionId,
        entry: StateId,
        slots: Range<usize>,
        mut report: impl FnMut(&mut Context<'_, '_>, usize, &[usize]),
    ) -> Result<(), Limit> {
        let (level, mut deeper) = self.split();
        level.states.clear();
        let job = Job { slots, ..Job::anchored(region, entry, usize::MAX) };
        let mut at = cx.lowest();
        loop {
            let rules = Rules { exhaustive: true, ..job.rules(cx, at, true) };
            level.step_forward(cx, &mut deeper, &rules, at)?;
            level.carry_rows(cx, &mut deeper, &job, at)?;
            if level.stepper.matched.is_some() {
                report(cx, at, &level.best[1..]);
            }
            let Some((_, next)) = cx.subject.next_char(at) else { return Ok(()) };
            at = next;
        }
    }
}

impl GuardRunner for Vm<'_> {
    fn run_guard(
        &mut self,
        cx: &mut Context<'_, '_>,
        guard: GuardId,
        at: usize,
    ) -> Result<GuardRun, Limit> {
        let guard = cx.nfa[guard];
        if cx.nfa[guard.region].side == Side::Behind {
            return self.run_behind(cx, guard.region, at);
        }
        let job = Job { wanted: Wanted::Any, ..Job::anchored(guard.region, guard.entry, at) };
        self.run(cx, &job, &mut [])
            .map(|(found, stopped)| GuardRun { holds: found.is_some(), stopped })
    }

    fn tabulate(&mut self, cx: &mut Context<'_, '_>, region: RegionId) -> Result<(), Limit> {
        if cx.nfa[region].side == Side::Ahead {
            return self.tabulate_backward(cx, region);
        }
        let guard = cx.nfa[region].guards[0];
        self.each_end(cx, region, cx.nfa[guard].entry, 0..0, |cx, at, _| {
            cx.answers.record(guard, at)
        })
    }
}

impl Level {
    /// Steps back from `at`, with new threads at the region's ends if `seeding`.
    fn step_backward(
        &mut self,
        cx: &mut Context<'_, '_>,
        deeper: &mut Vm<'_>,
        region: RegionId,
        at: usize,
        seeding: bool,
    ) -> Result<(), Limit> {
        let (nfa, sides) = (cx.nfa, Sides::at(cx.subject, at));
        let seeds = if seeding { &nfa[region].ends[..] } else { &[] };
        let states = self.states.iter().chain(seeds).copied();
        self.stepper.backward(nfa, region, sides, states, |asked| cx.answer(deeper, asked, at))?;
        self.take_threads(cx)
    }
}
