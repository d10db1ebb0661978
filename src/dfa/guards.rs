//! The DFA's runs for guards, and the backward run that finds where a match began.

use super::advance::{Bare, Cursor, Flavour, Spans};
use super::state::{Flags, Mode};
use super::{Dfa, Levels};
use crate::ir::Side;
use crate::limits::Limit;
use crate::nfa::{Context, GuardId, GuardRun, GuardRunner, RegionId};
use crate::subject::UNSET;

impl GuardRunner for Levels<'_> {
    #[inline]
    fn run_guard(
        &mut self,
        cx: &mut Context<'_, '_>,
        guard: GuardId,
        at: usize,
    ) -> Result<GuardRun, Limit> {
        Dfa::new(self.alphabet, self.free).run_guard(cx, guard, at)
    }

    fn tabulate(&mut self, cx: &mut Context<'_, '_>, region: RegionId) -> Result<(), Limit> {
        Dfa::new(self.alphabet, self.free).tabulate(cx, region)
    }
}

impl Dfa<'_> {
    #[inline(always)]
    fn run_guard(
        &mut self,
        cx: &mut Context<'_, '_>,
        guard: GuardId,
        at: usize,
    ) -> Result<GuardRun, Limit> {
        if cx.nfa[cx.nfa[guard].region].side == Side::Behind {
            let cursor = self.retreat(cx, guard, at, cx.subject.floor)?;
            return Ok(GuardRun { holds: cursor.matched_at != UNSET, stopped: cursor.at });
        }
        let mut cursor = Cursor::new(at, self.start(cx, Bare::MODE, guard, at));
        loop {
            let limit = cx.subject.end().min(cursor.at + Bare::STRIDE);
            let flags = self.advance::<Bare>(cx, &mut cursor, limit, Flags::empty())?;
            if flags.intersects(Flags::DEAD) {
                return Ok(GuardRun { holds: flags.intersects(Flags::MATCH), stopped: cursor.at });
            }
        }
    }

    fn tabulate(&mut self, cx: &mut Context<'_, '_>, region: RegionId) -> Result<(), Limit> {
        let (guard, lowest) = (cx.nfa[region].guards[0], cx.lowest());
        let (side, mode, from) = match cx.nfa[region].side {
            Side::Ahead => (Side::Behind, Mode::BACKWARD, cx.subject.end()),
            Side::Behind => (Side::Ahead, Mode::empty(), lowest),
        };
        let mut cursor =
            Cursor::new(from, self.start(cx, mode | Mode::TABULATING | Mode::SEEDING, guard, from));
        loop {
            let at = cursor.at;
            let flags = self.step::<Bare>(cx, &mut cursor, side)?;
            let table = &*self.table;
            let mut work = 1;
            if region == RegionId::MAIN {
                work += cx.answers.live.record(cx.nfa, cursor.at..at, table.threads(cursor.row));
            } else if flags.intersects(Flags::MATCH) && side == Side::Behind {
                let guards = table.lists.get(flags.payload());
                guards.iter().for_each(|&guard| cx.answers.record(GuardId(guard), at));
                work += guards.len() / 2;
            } else if flags.intersects(Flags::MATCH) {
                cx.answers.record(guard, at);
            }
            cx.budget.charge(work)?;
            if flags.intersects(Flags::DEAD) || cursor.at < lowest {
                return Ok(());
            }
        }
    }

    /// Runs the region of `guard` backwards from its end at `at`, down to `lowest` at most.
    ///
    /// A look-behind stops at its first match. The pattern itself goes on to its longest.
    pub(super) fn retreat(
        &mut self,
        cx: &mut Context<'_, '_>,
        guard: GuardId,
        at: usize,
        lowest: usize,
    ) -> Result<Cursor, Limit> {
        let mut cursor = Cursor::new(at, self.start(cx, Mode::BACKWARD, guard, at));
        let mut charged_to = at;
        loop {
            let flags = self.step::<Spans>(cx, &mut cursor, Side::Behind)?;
            let is_over = flags.intersects(Flags::DEAD) || cursor.at < lowest;
            if is_over || charged_to - cursor.at > Spans::STRIDE {
                cx.budget.charge(std::mem::replace(&mut charged_to, cursor.at) - cursor.at + 1)?;
            }
            if is_over {
                return Ok(cursor);
            }
        }
    }
}
