//! A search for any match that can be put down at one position and taken up on other text.

use super::advance::{Bare, Cursor, Flavour};
use super::state::Note;
use super::table::Lists;
use super::{Cache, Dfa, Goal};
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
        goal: Goal<'_>,
        bookmark: &mut Bookmark,
        limit: usize,
    ) -> Result<Option<bool>, Limit> {
        let mut dfa = Dfa::new(goal.alphabet, &mut self.levels);
        let at = goal.start;
        let row = if bookmark.key.is_empty() {
            dfa.start(cx, Bare::MODE | goal.mode, GuardId::MAIN, at)
        } else {
            cx.budget.charge(bookmark.key.len() / 4)?;
            dfa.table.empty_if_full(Lists::Drop);
            dfa.table.state(&bookmark.key)
        };
        let mut cursor = Cursor::new(at, row);
        loop {
            let stop = limit.min(cursor.at + Bare::STRIDE);
            let note = dfa.advance::<Bare>(cx, &mut cursor, stop, Note::MATCH)?;
            if note.has(Note::MATCH | Note::DEAD) {
                return Ok(Some(note.has(Note::MATCH)));
            } else if cursor.at >= limit {
                break;
            }
        }
        bookmark.is_busy = !dfa.table.is_idle(cursor.row);
        dfa.table.key(cursor.row).clone_into(&mut bookmark.key);
        Ok(None)
    }
}
