//! Switches for every optimisation, so that tests can compare the answers with and without each.

macro_rules! optimisations {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// Something that changes how fast an answer comes, and never the answer.
        #[derive(Clone, Copy, Debug, Eq, PartialEq)]
        pub enum Optimisation {
            $($(#[$doc])* $name,)*
        }

        impl Optimisation {
            /// Every optimisation.
            #[cfg(feature = "internals")]
            pub const ALL: &[Optimisation] = &[$(Optimisation::$name,)*];
        }
    };
}

optimisations! {
    /// Rewriting the Ir before the automata are built.
    Rewrite,
    /// Running conditions on a few groups on the automata.
    TrackGroups,
    /// Running the first short searches on the backtracker, before a strategy is chosen.
    ColdStart,
    /// Making one search without a walk through the subject.
    SingleSearch,
    /// Ruling out a short subject that lacks a byte which every match needs.
    Presence,
    /// Copying the span of a match to the groups that are known to have it.
    CopySpan,
    /// Skipping to where a match can start.
    Prefilter,
    /// Taking a pattern of plain literals from the prefilter alone.
    ExactLiterals,
    /// Hashing a long list of literals, in one pattern or among the rules of a set.
    Lists,
    /// Vector instructions in our own scans.
    Vectors,
    /// Settling look-around and atomic choices from the adjacent characters.
    FoldGuards,
    /// Settling a short run of the DFA without setting it up.
    Prefix,
    /// Leaving the last character out of a DFA state that no test can see it from.
    DropContext,
    /// Skipping through DFA states that loop on most bytes.
    Accelerate,
    /// Dropping threads that others cover, where any match will do.
    Subsume,
    /// Learning the start of a match from the forward pass.
    TrackStart,
    /// Finding many short matches in one visit to an engine.
    ReadAhead,
    /// Taking captures from the DFA.
    DfaCaptures,
    /// Not running a look-around again for groups whose first bytes are not in its sight.
    SkipCaptures,
    /// Remembering the backtracker's failures.
    Memo,
    /// Making repeats possessive where giving back cannot help.
    Possessify,
    /// Skipping choices, and starts, that the next character rules out in the backtracker.
    Lookahead,
    /// Running a regular over-approximation in front of the backtracker.
    Approximate,
    /// Handing the backtracker's regular pieces to the automata.
    Delegate,
    /// Keeping bits in place of frames for the backtracker's regular loops.
    FlatLoops,
    /// Trying the backtracker, which counts repeats, where the DFA would copy them.
    Counting,
    /// Making one instruction of nested repeats, and of repeats of a few classes.
    MergeRepeats,
    /// Remembering the text that each long run last covered.
    RunWindows,
    /// Checking only as much UTF-8 as a first search reads.
    LazyUtf8,
    /// Running only the rules of a set whose literals occur.
    SetLiterals,
    /// Running the other rules of a set in combined automata.
    SetAutomata,
}

/// Which optimisations run. By default all do.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Tuning {
    disabled: u32,
    /// Sets every threshold to zero, so that the paths for long subjects run on short ones.
    pub eager: bool,
}

impl Tuning {
    /// Whether `optimisation` may be used.
    #[inline]
    pub fn allows(self, optimisation: Optimisation) -> bool {
        self.disabled >> optimisation as u32 & 1 == 0
    }

    /// This tuning with `optimisation` switched off.
    #[cfg(any(test, feature = "internals"))]
    #[must_use]
    pub fn without(mut self, optimisation: Optimisation) -> Tuning {
        self.disabled |= 1 << optimisation as u32;
        self
    }

    /// `usual`, or zero if eager.
    #[inline]
    pub fn threshold(self, usual: usize) -> usize {
        if self.eager { 0 } else { usual }
    }
}
