//! Finds many matches in one visit to the DFA.
//!
//! Where a transition leaves a match with no rival, it *settles* it, and begins the next search in
//! the same step. A tokenizer thus never leaves the inner loop. Any other match ends a run, and the
//! next run begins at its end.
//!
//! A batch run that pauses inside a match drops that match, and the next one reads it again. That is
//! linear, since only a run that has settled a match can pause, and it does so within a stride of
//! [`LENGTH`]. Any other run goes on to its end, and what it reads in vain is counted as usual.

use super::advance::{BatchedSpans, BatchedTagged, Cursor, Flavour, Spans, Tagged};
use super::forward::{Ending, Until};
use super::state::{Flags, Mode};
use super::{Cache, Request};
use crate::batch::Batch;
use crate::goal::{Attempt, Outcome};
use crate::limits::Limit;
use crate::nfa::{Context, Found, pike};
use crate::subject::UNSET;

/// How far a batch run reads ahead of the caller, once it has a match to hand over.
const LENGTH: usize = 2048;

/// One batch run.
struct Batcher<'a> {
    cache: &'a mut Cache,
    vm: &'a mut pike::Cache,
    batch: &'a mut Batch,
    until: Until,
}

impl Cache {
    /// Puts the next few matches in the empty `batch`.
    pub(crate) fn fill_batch(
        &mut self,
        cx: &mut Context<'_, '_>,
        request: Request<'_>,
        vm: &mut pike::Cache,
        batch: &mut Batch,
    ) -> Result<Attempt<Outcome>, Limit> {
        // Running on into the next search would lose an empty match, leave `\G` where it was, and
        // pass checkpoints by.
        let runs_on = !cx.nfa.is_nullable
            && !cx.nfa.has_search_start
            && request.mode.intersects(Mode::SEEDING)
            && !cx.answers.live.are_known();
        let is_tagged = cx.nfa.needs_captures(batch.width());
        let until =
            Until { at: request.start + cx.nfa.tuning.threshold(LENGTH).max(3), ..Until::DEAD };
        let mut batcher = Batcher { cache: self, vm, batch, until };
        match (runs_on, is_tagged) {
            (false, false) => batcher.run::<Spans>(cx, request),
            (false, true) => batcher.run::<Tagged>(cx, request),
            (true, false) => batcher.run::<BatchedSpans>(cx, request),
            (true, true) => batcher.run::<BatchedTagged>(cx, request),
        }
    }
}

impl Batcher<'_> {
    #[inline(never)]
    fn run<F: Flavour>(
        &mut self,
        outer: &mut Context<'_, '_>,
        mut request: Request<'_>,
    ) -> Result<Attempt<Outcome>, Limit> {
        // A copy, in which `\G` moves from match to match while the call stays where it is.
        let mut subject = outer.subject.clone();
        let outcome = loop {
            let cx = &mut outer.on(&subject);
            let (ending, cursor) = self.cache.forward::<F>(cx, request, self.until)?;
            if ending == Ending::GaveUp {
                return Ok(Attempt::GaveUp);
            }
            let settled_end = self.add_settled::<F>(cx, request, &cursor)?;
            if ending == Ending::Paused {
                // No thread that is left began before the last restart.
                let is_start = self.cache.levels[0].table.is_start(cursor.row);
                break Outcome::Paused(if is_start { cursor.at } else { cursor.restart });
            } else if cursor.matched_at == UNSET || Some(cursor.matched_at) <= settled_end {
                // The run found nothing after the matches that it settled.
                break Outcome::NO_MATCH;
            }
            let [start, end] = self.add_last::<F>(cx, request, &cursor, settled_end)?;
            let must_heed_checkpoints =
                F::MODE.intersects(Mode::BATCH) && cx.answers.live.are_known();
            if cursor.at >= self.until.at || end == subject.end() || must_heed_checkpoints {
                break Outcome::Paused(end);
            }
            (request, subject.origin) = (request.after(start..end), end);
        };
        outer.subject.learn_from(&subject);
        Ok(Attempt::Done(outcome))
    }

    /// Adds the matches that a run settled on its way, and returns the end of the last.
    #[inline(always)]
    fn add_settled<F: Flavour>(
        &mut self,
        cx: &mut Context<'_, '_>,
        request: Request<'_>,
        cursor: &Cursor,
    ) -> Result<Option<usize>, Limit> {
        if F::settled(cursor) == 0 {
            return Ok(None);
        }
        let mut replayer = self.cache.replayer(request.alphabet, self.vm);
        let log = &replayer.log[..F::settled(cursor)];
        if !F::is_tagged() {
            self.batch.extend(log);
            return Ok(self.batch.last_end());
        }
        cx.budget.charge(log.len() * (1 + self.batch.width() / 8))?;
        for (index, &[end, flags]) in log.iter().enumerate() {
            let flags = Flags::from_bits_retain(flags as u32);
            if flags.settles() {
                let slots = self.batch.push();
                let began = replayer.replay(cx, index, end, flags, slots)?;
                Found { began: began.unwrap_or(end), end }.complete(cx.nfa, slots);
            }
        }
        Ok(self.batch.last_end())
    }

    /// Adds the match that a run ended on, and returns its start and its end.
    #[inline(always)]
    fn add_last<F: Flavour>(
        &mut self,
        cx: &mut Context<'_, '_>,
        request: Request<'_>,
        cursor: &Cursor,
        settled_end: Option<usize>,
    ) -> Result<[usize; 2], Limit> {
        if !F::is_tagged() {
            let found =
                self.cache.span(cx, request, cursor, settled_end.unwrap_or(request.start))?;
            self.batch.extend(&[[found.began, found.end]]);
            return Ok([found.began, found.end]);
        }
        let slots = self.batch.push();
        let began = self
            .cache
            .replayer(request.alphabet, self.vm)
            .last_match(cx, cursor, slots)?
            .unwrap_or(request.start);
        Found { began, end: cursor.matched_at }.complete(cx.nfa, slots);
        Ok([slots[0], slots[1]])
    }
}
