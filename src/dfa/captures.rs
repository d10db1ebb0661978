//! Captures from the DFA, in one pass over the text.
//!
//! A tagged transition carries an *action*: for each thread that it leads to, the thread that this
//! came from and the effects on the way. The search logs the transitions whose actions are not
//! trivial. After a match, `replay` walks the log backwards from the thread that won for its
//! captures, and nothing is ever copied for the threads that lost.
//!
//! An action is a list of words. It opens with a triple for the thread that matched and one for
//! each thread that goes on: its parent, its latest effect, and the offset of the effect before
//! that. Those follow as pairs of an effect and an offset. Offset 0 ends a chain.

use super::state::{Flags, when};
use crate::nfa::{Effect, Stepper, Thread, TrailId};

/// Turns a step into an action.
#[derive(Debug, Default)]
pub(super) struct ActionWriter {
    /// For each trail of the step, its offset in the action.
    offsets: Vec<u32>,
}

impl ActionWriter {
    /// Writes the action of the last step, if it has one, and says whether it must be logged.
    pub(super) fn write(&mut self, stepper: &Stepper, action: &mut Vec<u32>) -> Flags {
        let is_unchanged = |(index, thread): (u32, &Thread)| {
            thread.parent == index && thread.trail == TrailId::NONE
        };
        let is_trivial = (0..).zip(&stepper.threads).all(is_unchanged);
        if is_trivial && stepper.matched.is_none() {
            return Flags::empty();
        }
        let threads = if is_trivial { &[] } else { &stepper.threads[..] };
        action.resize(3 * (threads.len() + 1), 0);
        self.offsets.clear();
        self.offsets.resize(stepper.trails.len(), 0);
        let matched = stepper.matched.iter().map(|thread| (0, thread));
        for (index, thread) in matched.chain((1..).zip(threads)) {
            let (latest, earlier) = match stepper.trails.get(thread.trail.index()) {
                Some(&(effect, earlier)) => (encode(effect), earlier),
                None => (NO_EFFECT, TrailId::NONE),
            };
            (action[3 * index], action[3 * index + 1]) = (thread.parent, latest);
            self.write_trail(stepper, earlier, action, 3 * index + 2);
        }
        when(!is_trivial, Flags::RECORD)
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
            action.extend([encode(effect), 0]);
            (trail, link) = (earlier, action.len() - 1);
        }
    }
}

/// As a word, an effect is a slot below this, or a region above it.
pub(super) const NO_EFFECT: u32 = 1 << 31;
/// From here on it is a group that is unset.
pub(super) const FIRST_UNSET: u32 = 3 << 30;

fn encode(effect: Effect) -> u32 {
    match effect {
        Effect::Save(slot) => slot,
        Effect::Unset(group) => FIRST_UNSET + group.0,
        Effect::CaptureLook(region) => NO_EFFECT + region.0,
    }
}
