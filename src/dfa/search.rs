//! The DFA's searches for one match: whether there is any, its span, and its captures.

use super::advance::{Bare, Cursor, Spans, Tagged};
use super::forward::{Ending, Until};
use super::state::Flags;
use super::{Cache, Dfa, Request};
use crate::goal::Attempt;
use crate::limits::Limit;
use crate::nfa::{Context, Found, GuardId, pike};
use crate::subject::UNSET;

impl Cache {
    /// Whether there is a match.
    #[inline]
    pub(crate) fn is_match(
        &mut self,
        cx: &mut Context<'_, '_>,
        request: Request<'_>,
    ) -> Result<Attempt<bool>, Limit> {
        Ok(match self.forward::<Bare>(cx, request, Until::MATCH)? {
            (Ending::GaveUp, _) => Attempt::GaveUp,
            (_, cursor) => Attempt::Done(cursor.matched_at != UNSET),
        })
    }

    /// The first match.
    #[inline]
    pub(crate) fn find(
        &mut self,
        cx: &mut Context<'_, '_>,
        request: Request<'_>,
    ) -> Result<Attempt<Option<Found>>, Limit> {
        Ok(match self.forward::<Spans>(cx, request, Until::DEAD)? {
            (Ending::GaveUp, _) => Attempt::GaveUp,
            (_, cursor) if cursor.matched_at == UNSET => Attempt::Done(None),
            (_, cursor) => Attempt::Done(Some(self.span(cx, request, &cursor, request.start)?)),
        })
    }

    /// The first match. Sets the `slots` that it passes, with `vm` for those inside look-around.
    #[inline]
    pub(crate) fn captures(
        &mut self,
        cx: &mut Context<'_, '_>,
        request: Request<'_>,
        vm: &mut pike::Cache,
        slots: &mut [usize],
    ) -> Result<Attempt<Option<Found>>, Limit> {
        let (ending, cursor) = self.forward::<Tagged>(cx, request, Until::DEAD)?;
        if ending == Ending::GaveUp {
            return Ok(Attempt::GaveUp);
        } else if cursor.matched_at == UNSET {
            return Ok(Attempt::Done(None));
        }
        let began = self
            .replayer(request.alphabet, vm)
            .last_match(cx, &cursor, slots)?
            .unwrap_or(request.start);
        Ok(Attempt::Done(Some(Found { began, end: cursor.matched_at })))
    }

    /// The match that `cursor` ended on, which begins no earlier than `lowest`.
    #[inline]
    pub(super) fn span(
        &mut self,
        cx: &mut Context<'_, '_>,
        request: Request<'_>,
        cursor: &Cursor,
        lowest: usize,
    ) -> Result<Found, Limit> {
        let end = cursor.matched_at;
        let began = match cursor.match_flags.payload() {
            Flags::FROM_RESTART => cursor.restart,
            Flags::FROM_HERE => end,
            _ => {
                let mut dfa = Dfa::new(request.alphabet, &mut self.levels);
                dfa.retreat(cx, GuardId::MAIN, end, lowest)?.matched_at.min(end)
            }
        };
        Ok(Found { began, end })
    }
}
