//! The DFA's searches for one match: whether there is any, its span, and its captures.

use super::advance::{Bare, Cursor, Spans, Tagged};
use super::forward::{Ending, Until};
use super::state::Note;
use super::{Cache, Dfa, Goal};
use crate::limits::Limit;
use crate::nfa::{Context, Found, GuardId, pike};
use crate::subject::UNSET;

/// The result of a search that the DFA may leave to the Pike VM.
pub(crate) enum Attempt<T> {
    Done(T),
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
        Ok(match self.forward::<Bare>(cx, goal, Until::MATCH)? {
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
        Ok(match self.forward::<Spans>(cx, goal, Until::DEAD)? {
            (Ending::GaveUp, _) => Attempt::GaveUp,
            (_, cursor) if cursor.matched_at == UNSET => Attempt::Done(None),
            (_, cursor) => Attempt::Done(Some(self.span(cx, goal, &cursor, goal.start)?)),
        })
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
        let (ending, cursor) = self.forward::<Tagged>(cx, goal, Until::DEAD)?;
        if ending == Ending::GaveUp || cursor.match_note.is_lost() {
            return Ok(Attempt::GaveUp);
        } else if cursor.matched_at == UNSET {
            return Ok(Attempt::Done(None));
        }
        let began =
            self.replayer(goal.alphabet, vm).last_match(cx, &cursor, slots)?.unwrap_or(goal.start);
        Ok(Attempt::Done(Some(Found { began, end: cursor.matched_at })))
    }

    /// The match that `cursor` ended on, which begins no earlier than `lowest`.
    #[inline]
    pub(super) fn span(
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
}
