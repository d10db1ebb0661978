//! Look-ahead that is over within a few bytes, on transitions that are already built.
//!
//! Setting up a run costs as much as reading twenty bytes, and most look-ahead fails
//! sooner. Trying a prefix is constant work, so it needs no allowance.

use super::Levels;
use super::advance::{Bare, Flavour};
use super::state::{Flags, guard_run};
use super::table::{Entry, Transitions};
use crate::ir::Side;
use crate::nfa::{Alphabet, Context, Question};
use crate::subject::Subject;
use crate::tuning::Optimisation;

const MOST_BYTES: usize = 12;

/// What the first few bytes show.
pub(crate) struct PrefixMatch {
    pub(crate) matches: bool,
    /// The bytes that it took to tell.
    pub(crate) read: usize,
}

impl Levels<'_> {
    /// The answer to `question`, if that is about a look-ahead and a few bytes tell.
    #[inline(always)]
    pub(super) fn match_prefix(
        &self,
        cx: &Context<'_, '_>,
        question: Question,
        at: usize,
    ) -> Option<PrefixMatch> {
        match question {
            Question::Guard(guard) if cx.nfa.tuning.allows(Optimisation::Prefix) => self
                .free
                .first()?
                .table
                .match_prefix(self.alphabet, cx.subject, guard_run(guard, Bare::MODE), at),
            _ => None,
        }
    }
}

impl Transitions {
    #[inline(always)]
    fn match_prefix(
        &self,
        alphabet: &Alphabet,
        subject: &Subject<'_>,
        run: usize,
        at: usize,
    ) -> Option<PrefixMatch> {
        let mut row = self.start(run, alphabet.column_at(subject, Side::Behind, at).0)?;
        for (read, &byte) in subject.bytes[at..].iter().take(MOST_BYTES).enumerate() {
            let Entry { next, flags } = self.entry(row, alphabet.byte_column(byte));
            if flags.intersects(Flags::UNKNOWN | Flags::ASK) || (subject.utf && !byte.is_ascii()) {
                break;
            } else if flags.intersects(Flags::MATCH | Flags::DEAD) {
                return Some(PrefixMatch { matches: flags.intersects(Flags::MATCH), read });
            }
            row = next;
        }
        None
    }
}
