//! What a DFA state is, and what a transition says.

use crate::nfa::{GuardId, Neighbour, RegionId, StateId};

bitflags::bitflags! {
    /// The kind of run that a state belongs to.
    #[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
    pub(super) struct Mode: u32 {
        /// A new thread begins at each position.
        const SEEDING = 1;
        /// Transitions say what happens to the captures.
        const TAGGED = 1 << 1;
        /// Where a match ends, the same transition starts the search for the next.
        const BATCH = 1 << 2;
        /// Any match will do, so the order of the threads does not matter.
        const UNORDERED = 1 << 3;
        const BACKWARD = 1 << 4;
        /// No match may end at this position.
        const NOT_HERE = 1 << 5;
        const NOT_EMPTY = 1 << 6;
        const END_ANCHORED = 1 << 7;
        /// The run fills a table for every position, so a match neither ends it nor cuts off any
        /// thread.
        const TABULATING = 1 << 8;
    }

    /// What a transition tells the search loop. The bits above the flags are its payload.
    #[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
    pub(super) struct Flags: u32 {
        /// The transition has not been built.
        const UNKNOWN = 1;
        /// The transition depends on the answer to a question.
        const ASK = 1 << 1;
        /// No thread is left, and none will begin.
        const DEAD = 1 << 2;
        /// The state loops on most bytes, so that a scan for the others pays.
        const LOOP = 1 << 3;
        /// It leads to a start state: no thread is left, but new ones will begin.
        const START = 1 << 4;
        /// A match ends before the character.
        const MATCH = 1 << 5;
        /// Every thread that is left began with this character. Those threads and their heirs are
        /// the *leaders*, and a match that one of them finds is known to start here.
        const RESTART = 1 << 6;
        /// The transition goes into the log: it changes captures, or settles a match of a batch.
        const RECORD = 1 << 7;
    }
}

/// `flags` if `condition` holds, and otherwise none.
#[inline(always)]
pub(super) fn when<F: bitflags::Flags>(condition: bool, flags: F) -> F {
    if condition { flags } else { F::empty() }
}

impl Flags {
    pub(super) const MOST_PAYLOAD: usize = (1 << 24) - 1;

    /// As a payload: the match began at the last restart.
    pub(super) const FROM_RESTART: u32 = 0;
    /// As a payload: the match is empty.
    pub(super) const FROM_HERE: u32 = 1;
    /// As a payload: it takes a backward run to tell where the match began.
    pub(super) const FROM_UNKNOWN: u32 = 2;

    /// In a batch run with captures: one match is settled, and the next search begins.
    pub(super) const SETTLES: Flags = Flags::MATCH.union(Flags::RESTART).union(Flags::RECORD);

    #[inline]
    pub(super) fn settles(self) -> bool {
        self.contains(Flags::SETTLES)
    }

    pub(super) fn carrying(self, payload: u32) -> Flags {
        Flags::from_bits_retain(self.bits() | payload << 8)
    }

    #[inline]
    pub(super) fn payload(self) -> u32 {
        self.bits() >> 8
    }
}

/// A state's identity, apart from its threads.
#[derive(Clone, Copy, Debug)]
pub(super) struct Header {
    pub(super) mode: Mode,
    pub(super) region: RegionId,
    /// The character last read, as far as tests can tell.
    pub(super) context: Neighbour,
    /// How many threads began at the last [`Flags::RESTART`]. Being the oldest, they come first.
    pub(super) leaders: u32,
}

impl Header {
    const WORDS: usize = 4;

    /// Writes the key of the state with this header and `threads`.
    pub(super) fn write(self, threads: impl Iterator<Item = StateId>, key: &mut Vec<u32>) {
        key.clear();
        key.extend([self.mode.bits(), self.region.0, self.context.0, self.leaders]);
        key.extend(threads.map(|state| state.0));
        if self.mode.intersects(Mode::UNORDERED | Mode::BACKWARD | Mode::TABULATING) {
            key[Self::WORDS..].sort_unstable();
        }
    }

    #[inline]
    pub(super) fn read(key: &[u32]) -> (Header, impl ExactSizeIterator<Item = StateId> + '_) {
        let (mode, region, context) =
            (Mode::from_bits_retain(key[0]), RegionId(key[1]), Neighbour(key[2]));
        let threads = key[Self::WORDS..].iter().map(|&word| StateId(word));
        (Header { mode, region, context, leaders: key[3] }, threads)
    }
}

/// The number under which a table keeps the start states of a run for `guard`.
#[inline]
pub(super) fn guard_run(guard: GuardId, mode: Mode) -> usize {
    let kind = match mode {
        _ if mode.intersects(Mode::TAGGED) => 3,
        _ if mode.intersects(Mode::TABULATING) => 2,
        _ => usize::from(mode.intersects(Mode::BACKWARD)),
    };
    guard.index() * 4 + kind
}
