//! Rules out a short subject that lacks a byte which every match needs.
//!
//! It takes a fraction of the time of a scan for needles, to build and on a line to run. Most lines
//! get no further.

use smallvec::SmallVec;

use super::model::is_common;
use super::vector::{ByteSets, Isa};
use crate::analysis::Required;
use crate::byte_set::ByteSet;
use crate::tuning::Tuning;

/// Nearly every line has a member of a larger set.
const MOST_MEMBERS: usize = 16;

/// Up to eight sets of bytes, each of which a match needs a member of.
#[derive(Debug)]
pub(crate) struct Presence {
    sets: ByteSets,
    /// The bits of all sets.
    needed: u8,
    /// The bits of those that are one character, in one case or both.
    narrow: u8,
    /// The bytes at which a match can start.
    first: Option<ByteSet>,
}

impl Presence {
    /// The test for a pattern. It passes everything if nothing is `required`.
    pub(crate) fn new(required: Option<Required<'_>>, tuning: Tuning) -> Box<Presence> {
        let (first, sets) =
            (required.and_then(Required::first_bytes), ByteSets::new(Isa::best(tuning)));
        let mut presence = Box::new(Presence { sets, needed: 0, narrow: 0, first });
        // These tell least, and so get what room is left.
        let mut common = SmallVec::<[ByteSet; 8]>::new();
        let mut offer = |set: ByteSet| match set.last() {
            _ if (set & ByteSet::ASCII).len() > MOST_MEMBERS => false,
            Some(byte) if is_common(byte) => {
                if common.len() < common.inline_size() {
                    common.push(set);
                }
                false
            }
            _ => presence.add(set),
        };
        first.map(&mut offer);
        required.inspect(|required| required.for_each(&mut offer));
        common.into_iter().any(|set| presence.add(set));
        presence
    }

    /// Adds `set` if it is likely to tell something new, and says whether there is no more room.
    fn add(&mut self, set: ByteSet) -> bool {
        let is_new = set.last().is_none_or(|byte| self.sets.sets_of(byte) & self.narrow == 0);
        if is_new && self.needed < u8::MAX {
            let bit = self.needed + 1;
            self.sets.insert(bit, set);
            self.needed |= bit;
            self.narrow |= if set.len() <= 2 { bit } else { 0 };
        }
        self.needed == u8::MAX
    }

    pub(crate) fn first_bytes(&self) -> Option<ByteSet> {
        self.first
    }

    /// Whether a match can start where `text` does.
    #[inline(always)]
    pub(crate) fn admits_start(&self, text: &[u8]) -> bool {
        self.first
            .as_ref()
            .is_none_or(|first| text.first().is_some_and(|&byte| first.contains(byte)))
    }

    /// Whether `text` may have a member of each set.
    #[inline(always)]
    pub(crate) fn admits(&self, text: &[u8]) -> bool {
        self.needed == 0 || self.sets.seen_in(text) == self.needed
    }
}
