//! The DFA's searches: for any match, for the first, for many at once, and for captures.

use super::advance::{Bare, Cursor, Flavour, Spans, Sweep, Tagged};
use super::state::{Mode, Note};
use super::{Cache, Dfa, Goal, Levels};
use crate::limits::Limit;
use crate::nfa::{Context, Found, GuardId, pike};
use crate::subject::UNSET;

/// The result of a search that the DFA may leave to the Pike VM.
pub(crate) enum Attempt<T> {
    Done(T),
    GaveUp,
}

/// How far a sweep reads ahead of the caller, once it has a match to hand over.
const SWEEP_LENGTH: usize = 2048;

/// How far a forward run goes.
#[derive(Clone, Copy)]
struct Lap {
    /// It ends with the first transition that has one of these.
    stops: Note,
    /// The spans that a sweep has already logged.
    logged: usize,
    /// Where a sweep pauses.
    pause_at: usize,
}

impl Lap {
    fn until(stops: Note) -> Lap {
        Lap { stops, logged: 0, pause_at: usize::MAX }
    }
}

/// Why a forward run ended.
#[derive(Clone, Copy, Eq, PartialEq)]
enum Ending {
    /// No better match can come.
    Settled,
    /// A sweep has matches to hand over.
    Paused,
    GaveUp,
}

impl Cache {
    /// Whether there is a match.
    #[inline]
    pub(crate) fn is_match(
        &mut self,
        cx: &mut Context<'_, '_>,
        goal: Goal<'_>,
    ) -> Result<Attempt<bool>, Limit> {
        Ok(match self.forward::<Bare>(cx, goal, Lap::until(Note::MATCH))? {
            (Ending::GaveUp, _) => Attempt::GaveUp,
            (_, cursor) => Attempt::Done(cursor.matched_at != UNSET),
        })
    }

    /// The first match.
    #[inline]
    pub(crate) fn find(
        &mut self,
        cx: &mut Context<'_, '_>,
        goal: Goal<'_>,
    ) -> Result<Attempt<Option<Found>>, Limit> {
        Ok(match self.forward::<Spans>(cx, goal, Lap::until(Note::NONE))? {
            (Ending::GaveUp, _) => Attempt::GaveUp,
            (_, cursor) if cursor.matched_at == UNSET => Attempt::Done(None),
            (_, cursor) => Attempt::Done(Some(self.span(cx, goal, &cursor, goal.start)?)),
        })
    }

    /// The next few matches, for [`Cache::swept`]: how many, and a position before which no other
    /// starts. The pattern has no `\G`, and can match the empty string only if `nullable`.
    pub(crate) fn sweep(
        &mut self,
        cx: &mut Context<'_, '_>,
        goal: Goal<'_>,
        nullable: bool,
    ) -> Result<Attempt<(usize, usize)>, Limit> {
        // Running on into the next search would lose an empty match, and pass checkpoints by.
        if nullable || cx.answers.live.are_known() {
            self.sweep_as::<Spans>(cx, goal)
        } else {
            self.sweep_as::<Sweep>(cx, goal)
        }
    }

    #[inline(never)]
    fn sweep_as<F: Flavour>(
        &mut self,
        cx: &mut Context<'_, '_>,
        mut goal: Goal<'_>,
    ) -> Result<Attempt<(usize, usize)>, Limit> {
        let (mut count, end_of_text) = (0, cx.subject.end());
        let lap = Lap { pause_at: goal.start + SWEEP_LENGTH, ..Lap::until(Note::NONE) };
        let resume = loop {
            let (ending, cursor) = self.forward::<F>(cx, goal, Lap { logged: count, ..lap })?;
            let ran_on = cursor.logged > count;
            count = cursor.logged;
            let last_end = if ran_on { self.log[count - 1].1 } else { goal.start };
            match ending {
                Ending::GaveUp => return Ok(Attempt::GaveUp),
                Ending::Paused if self.levels[0].table.is_idle(cursor.row) => break cursor.at,
                Ending::Paused => break cursor.restart,
                Ending::Settled
                    if cursor.matched_at == UNSET || (ran_on && cursor.matched_at <= last_end) =>
                {
                    break end_of_text;
                }
                Ending::Settled => {}
            }
            let Found { began, end } = self.span(cx, goal, &cursor, last_end)?;
            if self.log.len() <= count {
                self.log.resize(count + 1, (0, 0));
            }
            self.log[count] = (began, end);
            (count, goal) = (count + 1, goal.after(began..end));
            let must_heed_checkpoints = F::MODE == Mode::SWEEP && cx.answers.live.are_known();
            if cursor.at >= lap.pause_at || end == end_of_text || must_heed_checkpoints {
                break end;
            }
        };
        Ok(Attempt::Done((count, resume)))
    }

    /// The first match. Sets the `slots` that it passes, with `vm` for those inside look-around.
    #[inline]
    pub(crate) fn captures(
        &mut self,
        cx: &mut Context<'_, '_>,
        goal: Goal<'_>,
        vm: &mut pike::Cache,
        slots: &mut [usize],
    ) -> Result<Attempt<Option<Found>>, Limit> {
        self.release_long_log();
        let (ending, cursor) = self.forward::<Tagged>(cx, goal, Lap::until(Note::NONE))?;
        if ending == Ending::GaveUp || cursor.match_note.is_lost() {
            return Ok(Attempt::GaveUp);
        } else if cursor.matched_at == UNSET {
            return Ok(Attempt::Done(None));
        }
        let began = self.replay(cx, vm, &cursor, slots)?.unwrap_or(goal.start);
        Ok(Attempt::Done(Some(Found { began, end: cursor.matched_at })))
    }

    /// The match that `cursor` ended on, which begins no earlier than `lowest`.
    #[inline]
    fn span(
        &mut self,
        cx: &mut Context<'_, '_>,
        goal: Goal<'_>,
        cursor: &Cursor,
        lowest: usize,
    ) -> Result<Found, Limit> {
        let end = cursor.matched_at;
        let began = match cursor.match_note.payload() {
            Note::FROM_RESTART => cursor.restart,
            Note::FROM_HERE => end,
            _ => {
                let mut dfa = Dfa::new(goal.alphabet, &mut self.levels);
                dfa.retreat(cx, GuardId::MAIN, end, lowest)?.matched_at.min(end)
            }
        };
        Ok(Found { began, end })
    }

    /// Runs the pattern forwards until it is dead, or `lap` is over.
    #[inline(always)]
    fn forward<F: Flavour>(
        &mut self,
        cx: &mut Context<'_, '_>,
        goal: Goal<'_>,
        lap: Lap,
    ) -> Result<(Ending, Cursor), Limit> {
        let Cache { levels, pacer, log } = self;
        cx.bound_overrun(&mut Levels { alphabet: goal.alphabet, free: levels })?;
        let mut dfa = Dfa::new(goal.alphabet, levels);
        let (start, mode) = (goal.start, F::MODE | goal.mode);
        let mut cursor = Cursor::new(start, dfa.start(cx, mode, GuardId::MAIN, start));
        cursor.logged = lap.logged;
        let stops = lap.stops;
        let careful = F::MODE != Mode::SWEEP && cx.answers.live.are_known();
        let is_seeding = |cursor: &Cursor| mode.has(Mode::SEEDING) && cursor.matched_at == UNSET;
        loop {
            let (mut pause, mut pause_at) = (Note::NONE, cx.subject.end());
            if let Some(prefilter) = goal.prefilter {
                if cursor.at >= pacer.resume && dfa.table.is_idle(cursor.row) {
                    let Some(at) = pacer.skip(cx, prefilter, cursor.at)? else { break };
                    if at > cursor.at {
                        let mode = mode.without(Mode::NOT_HERE);
                        (cursor.at, cursor.row) = (at, dfa.start(cx, mode, GuardId::MAIN, at));
                    }
                }
                if cursor.at + 1 >= pacer.resume {
                    pause = Note::IDLE;
                } else {
                    pause_at = pause_at.min(pacer.resume);
                }
            }
            if careful && is_seeding(&cursor) {
                pause = pause | Note::MATCH;
            } else if careful {
                pause_at = pause_at.min(cx.answers.live.next_checkpoint(cursor.at));
            }
            if F::LOGS && !make_room(log, cursor.logged + F::STRIDE + 4, cx) {
                return Ok((Ending::GaveUp, cursor));
            }
            let limit = pause_at.min(cursor.at + F::STRIDE);
            let note = dfa.advance::<F>(cx, &mut cursor, log, limit, stops | pause)?;
            if note.has(stops) {
                cursor.matched_at = cursor.at;
            }
            let table = &mut *dfa.table;
            if note.has(stops | Note::DEAD)
                || (careful
                    && !is_seeding(&cursor)
                    && cx.is_hopeless(cursor.at, table.threads(cursor.row))?)
            {
                break;
            } else if F::MODE == Mode::SWEEP && cursor.at >= lap.pause_at && cursor.logged > 0 {
                return Ok((Ending::Paused, cursor));
            } else if table.wasted_fills > 1 && !goal.persist {
                table.wasted_fills = 0;
                return Ok((Ending::GaveUp, cursor));
            }
        }
        if !is_seeding(&cursor) {
            let useful = if cursor.matched_at == UNSET { start } else { cursor.matched_at };
            cx.answers.live.note_overrun(useful, cursor.at);
        }
        Ok((Ending::Settled, cursor))
    }
}

/// Lengthens `log` to `entries`, unless that takes too much of the scratch memory.
#[inline]
fn make_room(log: &mut Vec<(usize, usize)>, entries: usize, cx: &Context<'_, '_>) -> bool {
    if log.len() < entries {
        if entries * size_of::<(usize, usize)>() > cx.budget.memory_left() / 4 {
            return false;
        }
        log.resize(entries, (0, 0));
    }
    true
}
