//! A search for any match that can be put down at one position and taken up on other text.

use super::advance::{Bare, Cursor, Flavour};
use super::state::Flags;
use super::table::Lists;
use super::{Cache, Dfa, Request};
use crate::limits::Limit;
use crate::nfa::{Context, GuardId};

/// The key of the state that a search is in. Unlike a row, it outlives any cache.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bookmark {
    /// Empty where the search is to start afresh.
    key: Vec<u32>,
    is_busy: bool,
}

impl Bookmark {
    /// Whether some match attempt is under way.
    pub(crate) fn is_busy(&self) -> bool {
        self.is_busy
    }
}

impl Cache {
    /// Goes on from `bookmark` at the query's start up to `limit`, and through the edge if that is
    /// the end. Returns whether there is a match, if that is settled.
    pub(crate) fn resume(
        &mut self,
        cx: &mut Context<'_, '_>,
        request: Request<'_>,
        bookmark: &mut Bookmark,
        limit: usize,
    ) -> Result<Option<bool>, Limit> {
        let mut dfa = Dfa::new(request.alphabet, &mut self.levels);
        let at = request.start;
        let row = if bookmark.key.is_empty() {
            dfa.start(cx, Bare::MODE | request.mode, GuardId::MAIN, at)
        } else {
            cx.budget.charge(bookmark.key.len() / 4)?;
            dfa.table.empty_if_full(Lists::Drop);
            dfa.table.state(&bookmark.key)
        };
        let mut cursor = Cursor::new(at, row);
        loop {
            let stop = limit.min(cursor.at + Bare::STRIDE);
            let flags = dfa.advance::<Bare>(cx, &mut cursor, stop, Flags::MATCH)?;
            if flags.intersects(Flags::MATCH | Flags::DEAD) {
                return Ok(Some(flags.intersects(Flags::MATCH)));
            } else if cursor.at >= limit {
                break;
            }
        }
        bookmark.is_busy = !dfa.table.is_start(cursor.row);
        dfa.table.key(cursor.row).clone_into(&mut bookmark.key);
        Ok(None)
    }
}
