//! Counted repeats of a few classes in a row. They take one frame and have a window, as runs do.

use super::runs::CHARS_PER_STEP;
use super::stack::Frame;
use super::windows::Entry;
use super::{Halt, Machine};
use crate::backtrack::inst::{ClassId, Inst, Pc, Periodic, PeriodicId};

impl Machine<'_, '_, '_> {
    /// Ends the periodic run at `pc` as late as it can.
    pub(super) fn begin_periodic(
        &mut self,
        pc: Pc,
        id: PeriodicId,
        at: usize,
    ) -> Result<Option<usize>, Halt> {
        let &Periodic { ref classes, min, max, is_outermost, .. } =
            &self.code.periodics[id.index()];
        let entry = Entry { pc, classes, min, max, at };
        let ends = self.ends(&entry, at)?;
        let ends = ends
            .and_then(|ends| if is_outermost { self.untried(&entry, ends) } else { Some(ends) });
        if let Some(ends) = ends.filter(|ends| ends.first < ends.last) {
            self.stack.push(Frame::Periodic { pc, floor: ends.first, at: ends.last });
        }
        Ok(ends.map(|ends| ends.last))
    }

    /// Ends it as late as it can before `at`.
    pub(super) fn give_back_periods(
        &mut self,
        pc: Pc,
        floor: usize,
        mut at: usize,
    ) -> Result<Option<usize>, Halt> {
        let Inst::Periodic(id) = self.inst(pc) else {
            unreachable!("only periodic runs push their frames")
        };
        let Periodic { classes, follow, .. } = &self.code.periodics[id.index()];
        while at > floor {
            at = self.subject.back(at, classes.len() as u32).max(floor);
            self.meter.spend(classes.len() / CHARS_PER_STEP);
            self.tick()?;
            if self.admits(*follow, at) {
                self.stack.push(Frame::Periodic { pc, floor, at });
                return Ok(Some(at));
            }
        }
        Ok(None)
    }

    /// Where the iterations of `classes` from `at` on end, or any of their ends from `limit` on.
    #[inline(always)]
    pub(super) fn members(
        &mut self,
        classes: &[ClassId],
        mut at: usize,
        limit: usize,
    ) -> Result<usize, Halt> {
        if let &[class] = classes {
            return self.scan(class, at, limit);
        }
        while at < limit
            && let Some(next) =
                classes.iter().try_fold(at, |at, &class| self.after_member(class, at))
        {
            self.meter.spend(classes.len() / CHARS_PER_STEP);
            self.tick()?;
            at = next;
        }
        Ok(at)
    }
}
