//! Captures from the DFA, in one pass over the text.
//!
//! A tagged transition carries an *action*: for each thread that it leads to, the thread that this
//! came from and the effects on the way. The search logs the transitions whose actions are not
//! trivial. After a match, walking the log backwards from the thread that won gives its captures,
//! and nothing is ever copied for the threads that lost.
//!
//! An action is a list of words. It opens with a pair for the thread that matched and one for each
//! thread that goes on: its parent, and the offset of its latest effect. Pairs of an effect and the
//! offset of the one before follow. Offset 0 means none.

use super::Cache;
use super::advance::Cursor;
use super::state::Note;
use super::table::Table;
use crate::limits::{Budget, Limit};
use crate::nfa::{Context, Effect, KEPT_SCRATCH, RegionId, Stepper, Thread, TrailId, pike};
use crate::subject::UNSET;

/// Turns a step into an action.
#[derive(Debug, Default)]
pub(super) struct ActionWriter {
    /// For each trail of the step, its offset in the action.
    offsets: Vec<u32>,
}

impl ActionWriter {
    /// Writes the action of the last step, if it has one, and says whether it must be logged.
    pub(super) fn write(&mut self, stepper: &Stepper, action: &mut Vec<u32>) -> Note {
        let is_unchanged = |(index, thread): (u32, &Thread)| {
            thread.parent == index && thread.trail == TrailId::NONE
        };
        let is_trivial = (0..).zip(&stepper.threads).all(is_unchanged);
        if is_trivial && stepper.matched.is_none() {
            return Note::NONE;
        }
        let threads = if is_trivial { &[] } else { &stepper.threads[..] };
        action.resize(2 * (threads.len() + 1), 0);
        self.offsets.clear();
        self.offsets.resize(stepper.trails.len(), 0);
        let matched = stepper.matched.iter().map(|thread| (0, thread));
        for (pair, thread) in matched.chain((1..).zip(threads)) {
            action[2 * pair] = thread.parent;
            self.write_trail(stepper, thread.trail, action, 2 * pair + 1);
        }
        Note::RECORD.when(!is_trivial)
    }

    /// Appends what is new of `trail`, and puts its offset in `action[link]`.
    fn write_trail(
        &mut self,
        stepper: &Stepper,
        mut trail: TrailId,
        action: &mut Vec<u32>,
        mut link: usize,
    ) {
        while let Some(offset) = self.offsets.get_mut(trail.index()) {
            if *offset != 0 {
                action[link] = *offset;
                return;
            }
            let (effect, earlier) = stepper.trails[trail.index()];
            *offset = action.len() as u32;
            action[link] = *offset;
            let word = match effect {
                Effect::Save(slot) => slot,
                Effect::Recall(region) => !region.0,
            };
            action.extend([word, 0]);
            (trail, link) = (earlier, action.len() - 1);
        }
    }
}

impl Note {
    /// Ends a search whose actions no longer fit in memory, which only its log can cause.
    const LOST: Note = Note(Note::DEAD.0 | Note::MATCH.0);

    #[inline]
    pub(super) fn is_lost(self) -> bool {
        self == Note::LOST
    }
}

impl Table {
    /// `note` with the offset of `list` as its payload.
    pub(super) fn with_list(&mut self, note: Note, list: &[u32]) -> Note {
        note.carrying(self.lists.intern(list, 0).0)
    }

    /// The note that ends a tagged search, if it has piled up more actions than it may.
    pub(super) fn overflow(&self, budget: &Budget<'_>) -> Option<Note> {
        let most = (budget.memory_left() / 4).min(Note::MOST_PAYLOAD * 2);
        (self.has_too_many_lists() && self.lists.size() > most).then_some(Note::LOST)
    }
}

impl Cache {
    /// Gives back what an earlier, long match needed.
    #[inline]
    pub(super) fn release_long_log(&mut self) {
        if size_of_val(&self.log[..]) > KEPT_SCRATCH {
            self.log = Vec::new();
        }
        let table = &mut self.levels[0].table;
        if table.has_too_many_lists() {
            table.make_room(false);
        }
    }

    /// Sets the `slots` of the match that `cursor` ended on, and returns where its thread was seeded.
    #[inline]
    pub(super) fn replay(
        &self,
        cx: &mut Context<'_, '_>,
        vm: &mut pike::Cache,
        cursor: &Cursor,
        slots: &mut [usize],
    ) -> Result<Option<usize>, Limit> {
        let words = self.levels[0].table.lists.words();
        let mut earlier =
            self.log[..cursor.logged].iter().rev().skip_while(|step| step.0 >= cursor.matched_at);
        let (mut at, mut note, mut pair) = (cursor.matched_at, cursor.match_note, 0);
        let mut work = cursor.logged;
        let seeded_at = loop {
            let action = &words[note.payload() as usize..];
            let (parent, mut link) = (action[2 * pair], action[2 * pair + 1] as usize);
            while link != 0 {
                let word = action[link];
                if let Some(slot) = slots.get_mut(word as usize) {
                    *slot = if *slot == UNSET { at } else { *slot };
                } else if word > !word {
                    vm.vm(cx.nfa).apply(cx, Effect::Recall(RegionId(!word)), at, slots, 0)?;
                }
                (link, work) = (action[link + 1] as usize, work + 1);
            }
            if work > Budget::STRIDE {
                cx.budget.charge(std::mem::take(&mut work))?;
            }
            if parent == Thread::SEED {
                break Some(at);
            }
            let Some(&(position, logged_note)) = earlier.next() else { break None };
            (at, note, pair) = (position, Note(logged_note as u32), parent as usize + 1);
        };
        cx.budget.charge(work).map(|()| seeded_at)
    }
}
