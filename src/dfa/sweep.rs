//! Finds many matches in one visit to the DFA.
//!
//! Where a transition leaves a match with no rival, it *settles* it, and begins the next search in
//! the same step. A tokenizer thus never leaves the inner loop. Any other match ends a run, and the
//! next run begins at its end.
//!
//! A sweep that pauses inside a match drops that match, and the next sweep reads it again. That is
//! linear, since only a run that has settled a match can pause, and it does so within a stride of
//! [`LENGTH`]. Any other run goes on to its end, and what it reads in vain is counted as usual.

use super::advance::{Cursor, Flavour, Spans, SweptSpans, SweptTagged, Tagged};
use super::forward::{Ending, Until};
use super::state::{Mode, Note};
use super::{Attempt, Cache, Goal};
use crate::batch::{Batch, Sequel};
use crate::limits::Limit;
use crate::nfa::{Context, Found, pike};
use crate::subject::UNSET;

/// How far a sweep reads ahead of the caller, once it has a match to hand over.
const LENGTH: usize = 2048;

/// One sweep.
struct Sweep<'a> {
    cache: &'a mut Cache,
    vm: &'a mut pike::Cache,
    batch: &'a mut Batch,
    until: Until,
}

impl Cache {
    /// Puts the next few matches in the empty `batch`.
    pub(crate) fn sweep(
        &mut self,
        cx: &mut Context<'_, '_>,
        goal: Goal<'_>,
        vm: &mut pike::Cache,
        batch: &mut Batch,
    ) -> Result<Attempt<Sequel>, Limit> {
        // Running on into the next search would lose an empty match, leave `\G` where it was, and
        // pass checkpoints by.
        let runs_on = !cx.nfa.is_nullable
            && !cx.nfa.has_search_start
            && goal.mode.has(Mode::SEEDING)
            && !cx.answers.live.are_known();
        let is_tagged = cx.nfa.needs_captures(batch.width());
        let until =
            Until { at: goal.start + cx.nfa.tuning.threshold(LENGTH).max(3), ..Until::DEAD };
        let mut sweep = Sweep { cache: self, vm, batch, until };
        match (runs_on, is_tagged) {
            (false, false) => sweep.run::<Spans>(cx, goal),
            (false, true) => sweep.run::<Tagged>(cx, goal),
            (true, false) => sweep.run::<SweptSpans>(cx, goal),
            (true, true) => sweep.run::<SweptTagged>(cx, goal),
        }
    }
}

impl Sweep<'_> {
    #[inline(never)]
    fn run<F: Flavour>(
        &mut self,
        outer: &mut Context<'_, '_>,
        mut goal: Goal<'_>,
    ) -> Result<Attempt<Sequel>, Limit> {
        // A copy, in which `\G` moves from match to match while the call stays where it is.
        let mut subject = outer.subject.clone();
        let sequel = loop {
            let cx = &mut outer.on(&subject);
            let (ending, cursor) = self.cache.forward::<F>(cx, goal, self.until)?;
            if ending == Ending::GaveUp || (F::is_tagged() && cursor.match_note.is_lost()) {
                return Ok(Attempt::GaveUp);
            }
            let settled_end = self.add_settled::<F>(cx, goal, &cursor)?;
            if ending == Ending::Paused {
                // No thread that is left began before the last restart.
                let is_idle = self.cache.levels[0].table.is_idle(cursor.row);
                break Sequel::From(if is_idle { cursor.at } else { cursor.restart });
            } else if cursor.matched_at == UNSET || Some(cursor.matched_at) <= settled_end {
                // The run found nothing after the matches that it settled.
                break Sequel::Nothing;
            }
            let [start, end] = self.add_last::<F>(cx, goal, &cursor, settled_end)?;
            let must_heed_checkpoints = F::MODE.has(Mode::SWEEP) && cx.answers.live.are_known();
            if cursor.at >= self.until.at || end == subject.end() || must_heed_checkpoints {
                break Sequel::From(end);
            }
            (goal, subject.origin) = (goal.after(start..end), end);
        };
        Ok(Attempt::Done(sequel))
    }

    /// Adds the matches that a run settled on its way, and returns the end of the last.
    #[inline(always)]
    fn add_settled<F: Flavour>(
        &mut self,
        cx: &mut Context<'_, '_>,
        goal: Goal<'_>,
        cursor: &Cursor,
    ) -> Result<Option<usize>, Limit> {
        if F::settled(cursor) == 0 {
            return Ok(None);
        }
        let mut replayer = self.cache.replayer(goal.alphabet, self.vm);
        let log = &replayer.log[..F::settled(cursor)];
        if !F::is_tagged() {
            self.batch.extend(log);
            return Ok(self.batch.last_end());
        }
        cx.budget.charge(log.len() * (1 + self.batch.width() / 8))?;
        for (index, &[end, note]) in log.iter().enumerate() {
            let note = Note(note as u32);
            if note.settles() {
                let slots = self.batch.push();
                let began = replayer.replay(cx, index, end, note, slots)?;
                Found { began: began.unwrap_or(end), end }.complete(slots);
            }
        }
        Ok(self.batch.last_end())
    }

    /// Adds the match that a run ended on, and returns its start and its end.
    #[inline(always)]
    fn add_last<F: Flavour>(
        &mut self,
        cx: &mut Context<'_, '_>,
        goal: Goal<'_>,
        cursor: &Cursor,
        settled_end: Option<usize>,
    ) -> Result<[usize; 2], Limit> {
        if !F::is_tagged() {
            let found = self.cache.span(cx, goal, cursor, settled_end.unwrap_or(goal.start))?;
            self.batch.extend(&[[found.began, found.end]]);
            return Ok([found.began, found.end]);
        }
        let slots = self.batch.push();
        let began = self
            .cache
            .replayer(goal.alphabet, self.vm)
            .last_match(cx, cursor, slots)?
            .unwrap_or(goal.start);
        Found { began, end: cursor.matched_at }.complete(slots);
        Ok([slots[0], slots[1]])
    }
}
