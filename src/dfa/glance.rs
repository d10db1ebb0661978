//! Anchored runs that are over within a few bytes, on transitions that are already built.
//!
//! Setting up a run costs as much as reading twenty bytes, and most look-aheads and most anchored
//! patterns fail sooner. A glance is constant work, so it needs no allowance.

use super::advance::{Bare, Flavour};
use super::determinize::guard_run;
use super::state::Note;
use super::table::{Entry, Table};
use super::{Cache, Levels};
use crate::ir::Side;
use crate::nfa::{Alphabet, Context, Question};
use crate::subject::Subject;
use crate::tuning::Optimisation;

const MOST_BYTES: usize = 12;

/// What a glance saw.
pub(crate) struct Glimpse {
    pub(crate) matches: bool,
    /// The bytes that it took to tell.
    pub(crate) read: usize,
}

impl Cache {
    /// Glances at whether the pattern matches at `at`, with no match options.
    #[inline(always)]
    pub(crate) fn glance(
        &self,
        alphabet: &Alphabet,
        subject: &Subject<'_>,
        at: usize,
    ) -> Option<Glimpse> {
        self.levels.first()?.table.glance(alphabet, subject, Bare::MODE.0 as usize, at)
    }
}

impl Levels<'_> {
    /// Glances at the answer to `question`, if that is about a look-ahead.
    #[inline(always)]
    pub(super) fn glance(
        &self,
        cx: &Context<'_, '_>,
        question: Question,
        at: usize,
    ) -> Option<Glimpse> {
        match question {
            Question::Guard(guard) if cx.nfa.tuning.allows(Optimisation::Glance) => self
                .free
                .first()?
                .table
                .glance(self.alphabet, cx.subject, guard_run(guard, Bare::MODE), at),
            _ => None,
        }
    }
}

impl Table {
    #[inline(always)]
    fn glance(
        &self,
        alphabet: &Alphabet,
        subject: &Subject<'_>,
        run: usize,
        at: usize,
    ) -> Option<Glimpse> {
        let mut row = self.start(run, alphabet.column_at(subject, Side::Behind, at).0)?;
        for (read, &byte) in subject.bytes[at..].iter().take(MOST_BYTES).enumerate() {
            let Entry { next, note } = self.entry(row, alphabet.byte_column(byte));
            if note.has(Note::UNKNOWN | Note::ASK) || (subject.utf && !byte.is_ascii()) {
                break;
            } else if note.has(Note::MATCH | Note::DEAD) {
                return Some(Glimpse { matches: note.has(Note::MATCH), read });
            }
            row = next;
        }
        None
    }
}
