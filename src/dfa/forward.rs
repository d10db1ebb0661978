//! One forward run of the pattern: the inner loop, and what happens each time that it pauses.
//!
//! It pauses to let the prefilter skip, to pay, to lengthen the log, and to ask whether any of its
//! threads can still match.

use super::advance::{Cursor, Flavour, Log};
use super::pacer::Pacer;
use super::state::{Flags, Mode};
use super::table::Lists;
use super::{Cache, Dfa, Levels, Request};
use crate::limits::Limit;
use crate::nfa::{Context, GuardId};
use crate::prefilter::Prefilter;
use crate::subject::UNSET;

/// Where a run of the inner loop is to end.
#[derive(Clone, Copy)]
pub(super) struct Until {
    /// After the first transition that has one of these.
    pub(super) flags: Flags,
    pub(super) at: usize,
}

impl Until {
    /// As far as the threads go.
    pub(super) const DEAD: Until = Until { flags: Flags::empty(), at: usize::MAX };
    pub(super) const MATCH: Until = Until { flags: Flags::MATCH, ..Until::DEAD };
}

/// Why a forward run ended.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Ending {
    /// No better match can come.
    Finished,
    /// A batch run has come far enough, and has matches to hand over.
    Paused,
    /// The table would build no more, or the log has no more memory.
    GaveUp,
}

impl Cache {
    /// Runs the pattern forwards. Only a batch run that has settled a match heeds `until.at`.
    #[inline(always)]
    pub(super) fn forward<F: Flavour>(
        &mut self,
        cx: &mut Context<'_, '_>,
        request: Request<'_>,
        until: Until,
    ) -> Result<(Ending, Cursor), Limit> {
        let Cache { levels, pacer } = self;
        cx.bound_overrun(&mut Levels { alphabet: request.alphabet, free: levels })?;
        let mut dfa = Dfa::new(request.alphabet, levels);
        if F::is_tagged() {
            dfa.drop_old_lists();
        }
        let (start, mode) = (request.start, F::MODE | request.mode);
        let mut cursor = Cursor::new(start, dfa.start(cx, mode, GuardId::MAIN, start));
        let has_checkpoints = !F::MODE.intersects(Mode::BATCH) && cx.answers.live.are_known();
        let is_seeding =
            |cursor: &Cursor| mode.intersects(Mode::SEEDING) && cursor.matched_at == UNSET;
        loop {
            let mut pause = Until { flags: until.flags, at: cx.subject.end() };
            if F::MODE.intersects(Mode::BATCH) && cursor.at < until.at {
                pause.at = pause.at.min(until.at);
            }
            if let Some(prefilter) = request.prefilter
                && !dfa.skip(cx, prefilter, pacer, mode, &mut cursor, &mut pause)?
            {
                break;
            }
            // A checkpoint speaks only of threads that exist, so it is no use until seeding stops.
            if has_checkpoints && is_seeding(&cursor) {
                pause.flags |= Flags::MATCH;
            } else if has_checkpoints {
                pause.at = pause.at.min(cx.answers.live.next_checkpoint(cursor.at));
            }
            if !lengthen_log::<F>(dfa.log, &cursor, cx)? {
                return Ok((Ending::GaveUp, cursor));
            }
            let limit = pause.at.min(cursor.at + F::STRIDE);
            let flags = dfa.advance::<F>(cx, &mut cursor, limit, pause.flags)?;
            if std::mem::take(&mut dfa.table.gave_up) {
                return Ok((Ending::GaveUp, cursor));
            } else if flags.intersects(until.flags) {
                cursor.matched_at = cursor.at;
            }
            let is_at_risk = has_checkpoints && !is_seeding(&cursor);
            if flags.intersects(until.flags | Flags::DEAD)
                || (is_at_risk && cx.is_hopeless(cursor.at, dfa.table.threads(cursor.row))?)
            {
                break;
            } else if cursor.at >= until.at && F::settled(&cursor) > 0 {
                return Ok((Ending::Paused, cursor));
            }
        }
        if !is_seeding(&cursor) {
            let useful = if cursor.matched_at == UNSET { start } else { cursor.matched_at };
            cx.note_overrun(useful, cursor.at);
        }
        Ok((Ending::Finished, cursor))
    }
}

impl Dfa<'_> {
    /// Drops the actions that an earlier, long match needed.
    #[inline]
    pub(super) fn drop_old_lists(&mut self) {
        if self.table.has_too_many_lists() {
            self.table.empty_if_full(Lists::Drop);
        }
    }

    /// Lets the prefilter move a `cursor` in a start state, and brings `pause` forward to its next turn.
    /// Returns whether a match is still possible.
    #[inline(always)]
    fn skip(
        &mut self,
        cx: &mut Context<'_, '_>,
        prefilter: &Prefilter,
        pacer: &mut Pacer,
        mode: Mode,
        cursor: &mut Cursor,
        pause: &mut Until,
    ) -> Result<bool, Limit> {
        if cursor.at >= pacer.resume && self.table.is_start(cursor.row) {
            let Some(at) = pacer.skip(cx, prefilter, cursor.at)? else { return Ok(false) };
            if at > cursor.at {
                cursor.row = self.start(cx, mode.difference(Mode::NOT_HERE), GuardId::MAIN, at);
                cursor.at = at;
            }
        }
        if cursor.at + 1 >= pacer.resume {
            pause.flags |= Flags::START;
        } else {
            pause.at = pause.at.min(pacer.resume);
        }
        Ok(true)
    }
}

/// Lengthens `log` for one more stride, unless that takes too much of the scratch memory.
#[inline(always)]
pub(super) fn lengthen_log<F: Flavour>(
    log: &mut Log,
    cursor: &Cursor,
    cx: &mut Context<'_, '_>,
) -> Result<bool, Limit> {
    // The last character of a stride can reach beyond it, and the edge is read too.
    let entries = cursor.logged + F::STRIDE.min(cx.subject.end() - cursor.at) + 4;
    if F::LOGS && log.len() < entries {
        // Whatever takes over needs memory too.
        if !log.fits(entries, (cx.budget.memory_left() + log.memory_usage()) / 2) {
            cx.budget.release(log.release());
            return Ok(false);
        }
        log.grow(entries, [0; 2], cx.budget)?;
    }
    Ok(true)
}
