//! What a DFA state is, and what a transition says.

use std::ops::BitOr;

use crate::nfa::{Neighbour, RegionId, StateId};

macro_rules! flags {
    ($(#[$doc:meta])* $name:ident { $($(#[$flag_doc:meta])* $flag:ident = $bit:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
        pub(super) struct $name(pub(super) u32);

        impl $name {
            pub(super) const NONE: $name = $name(0);
            $($(#[$flag_doc])* pub(super) const $flag: $name = $name(1 << $bit);)*

            /// Whether any of `flags` is set.
            #[inline]
            pub(super) fn has(self, flags: $name) -> bool {
                self.0 & flags.0 != 0
            }

            #[inline]
            pub(super) fn without(self, flags: $name) -> $name {
                $name(self.0 & !flags.0)
            }

            /// These flags if `condition` holds, and otherwise none.
            #[inline]
            pub(super) fn when(self, condition: bool) -> $name {
                if condition { self } else { $name::NONE }
            }
        }

        impl BitOr for $name {
            type Output = $name;

            #[inline]
            fn bitor(self, other: $name) -> $name {
                $name(self.0 | other.0)
            }
        }
    };
}

flags! {
    /// The kind of run that a state belongs to.
    Mode {
        /// A new thread begins at each position.
        SEEDING = 0,
        /// Transitions say what happens to the captures.
        TAGGED = 1,
        /// Where a match ends, the same transition starts the search for the next.
        SWEEP = 2,
        /// Any match will do, so the order of the threads does not matter.
        UNORDERED = 3,
        BACKWARD = 4,
        /// No match may end at this position.
        NOT_HERE = 5,
        NOT_EMPTY = 6,
        END_ANCHORED = 7,
        /// The run fills a table for every position, so a match neither ends it nor cuts off any
        /// thread.
        SURVEY = 8,
    }
}

flags! {
    /// What a transition tells the search loop. The bits above the flags are its payload.
    Note {
        /// The transition has not been built.
        UNKNOWN = 0,
        /// The transition depends on the answer to a question.
        ASK = 1,
        /// No thread is left, and none will begin.
        DEAD = 2,
        /// The state loops on most bytes, so that a scan for the others pays.
        LOOP = 3,
        /// No thread is left, but new ones will begin.
        IDLE = 4,
        /// A match ends before the character.
        MATCH = 5,
        /// Every thread that is left began with this character. Those threads and their heirs are
        /// the *leaders*, and a match that one of them finds is known to start here.
        RESTART = 6,
        /// The transition goes into the log: it changes captures, or settles a match in a sweep.
        RECORD = 7,
    }
}

impl Note {
    pub(super) const MOST_PAYLOAD: usize = (1 << 24) - 1;

    /// As a payload: the match began at the last restart.
    pub(super) const FROM_RESTART: u32 = 0;
    /// As a payload: the match is empty.
    pub(super) const FROM_HERE: u32 = 1;
    /// As a payload: it takes a backward run to tell where the match began.
    pub(super) const FROM_UNKNOWN: u32 = 2;

    /// In a sweep with captures: one match is settled, and the next search begins.
    pub(super) const SETTLES: Note = Note(Note::MATCH.0 | Note::RESTART.0 | Note::RECORD.0);

    #[inline]
    pub(super) fn settles(self) -> bool {
        self.0 & Note::SETTLES.0 == Note::SETTLES.0
    }

    pub(super) fn carrying(self, payload: u32) -> Note {
        Note(self.0 | payload << 8)
    }

    #[inline]
    pub(super) fn payload(self) -> u32 {
        self.0 >> 8
    }
}

/// A state's identity, apart from its threads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) mode: Mode,
    pub(super) region: RegionId,
    /// The character last read, as far as tests can tell.
    pub(super) context: Neighbour,
    /// How many threads began at the last [`Note::RESTART`]. Being the oldest, they come first.
    pub(super) leaders: u32,
}

impl Header {
    const WORDS: usize = 4;

    /// Writes the key of the state with this header and `threads`.
    pub(super) fn write(self, threads: impl Iterator<Item = StateId>, key: &mut Vec<u32>) {
        key.clear();
        key.extend([self.mode.0, self.region.0, self.context.0, self.leaders]);
        key.extend(threads.map(|state| state.0));
        if self.mode.has(Mode::UNORDERED | Mode::BACKWARD | Mode::SURVEY) {
            key[Self::WORDS..].sort_unstable();
        }
    }

    #[inline]
    pub(super) fn read(key: &[u32]) -> (Header, impl ExactSizeIterator<Item = StateId> + '_) {
        let (mode, region, context) = (Mode(key[0]), RegionId(key[1]), Neighbour(key[2]));
        let threads = key[Self::WORDS..].iter().map(|&word| StateId(word));
        (Header { mode, region, context, leaders: key[3] }, threads)
    }
}
