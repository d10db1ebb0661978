//! A whole search of a line, on transitions that are already built.
//!
//! Setting up a run that can build, pay and use the prefilter takes longer than reading a line. This one does
//! none of that. It has no answer as soon as it would have to, and the search is then made in full.
//! What it wastes is bounded by a constant, so it needs no budget.

use std::cell::Cell;

use super::advance::{Bare, Cursor, Flavour, Spans, Tagged, run};
use super::captures::NO_EFFECT;
use super::prefix::PrefixMatch;
use super::replay::{effects_of_match, save};
use super::state::{Flags, Mode, guard_run};
use super::table::{Entry, Row, Transitions};
use super::{Cache, Level, Request};
use crate::ir::Side;
use crate::nfa::{Alphabet, Column, Found, GuardId, Question};
use crate::subject::{Subject, UNSET};

/// The most bytes that are read. A full search leaves a log with room for these.
pub(crate) const SHORT_RUN: usize = Tagged::STRIDE;
/// The most that its guards read and its captures replay between them, where each question counts as a few.
const FUEL: usize = 4 * SHORT_RUN;
const FUEL_PER_QUESTION: usize = 4;

/// The tables, for one search.
struct Reader<'a> {
    table: &'a Transitions,
    /// The levels of the guards.
    deeper: &'a [Level],
    /// The bytes that guards may still read.
    fuel: &'a Cell<usize>,
    alphabet: &'a Alphabet,
    subject: &'a Subject<'a>,
}

impl Cache {
    #[inline]
    pub(crate) fn is_match_on_table(
        &mut self,
        subject: &Subject<'_>,
        request: Request<'_>,
    ) -> Option<PrefixMatch> {
        let fuel = Cell::new(FUEL);
        let (reader, log) = self.reader(subject, request, &fuel)?;
        let (cursor, flags) = reader.forward::<Bare>(request, log, Flags::MATCH)?;
        Some(PrefixMatch { matches: flags.contains(Flags::MATCH), read: cursor.at - request.start })
    }

    /// Puts the span of the match in `slots`.
    #[inline]
    pub(crate) fn find_on_table(
        &mut self,
        subject: &Subject<'_>,
        request: Request<'_>,
        slots: &mut [usize],
    ) -> Option<PrefixMatch> {
        let fuel = Cell::new(FUEL);
        let (reader, log) = self.reader(subject, request, &fuel)?;
        let (cursor, _) = reader.forward::<Spans>(request, log, Flags::empty())?;
        let end = cursor.matched_at;
        if end != UNSET {
            let start = match cursor.match_flags.payload() {
                Flags::FROM_RESTART => cursor.restart,
                Flags::FROM_HERE => end,
                _ => reader.start_of_match(end, request.start)?,
            };
            (slots[0], slots[1]) = (start, end);
        }
        Some(PrefixMatch { matches: end != UNSET, read: cursor.at - request.start })
    }

    #[inline]
    pub(crate) fn captures_on_table(
        &mut self,
        subject: &Subject<'_>,
        request: Request<'_>,
        slots: &mut [usize],
    ) -> Option<PrefixMatch> {
        let fuel = Cell::new(FUEL);
        let (reader, log) = self.reader(subject, request, &fuel)?;
        let (cursor, _) = reader.forward::<Tagged>(request, log, Flags::empty())?;
        let end = cursor.matched_at;
        if end != UNSET {
            slots.fill(UNSET);
            let log = &log[..cursor.logged_before_match(log)];
            let apply = |effect, at, is_extra| {
                if is_extra {
                    reader.burn(1).ok_or(())?;
                }
                let is_plain = save(effect, at, slots) || effect <= NO_EFFECT;
                if is_plain { Ok(()) } else { Err(()) }
            };
            let actions = reader.table.lists.words();
            let Ok(began) = effects_of_match(actions, log, end, cursor.match_flags, apply) else {
                slots.fill(UNSET);
                return None;
            };
            Found { began: began.unwrap_or(request.start), end }.fill_in(slots);
        }
        Some(PrefixMatch { matches: end != UNSET, read: cursor.at - request.start })
    }

    #[inline(always)]
    fn reader<'a>(
        &'a mut self,
        subject: &'a Subject<'a>,
        Request { alphabet, .. }: Request<'a>,
        fuel: &'a Cell<usize>,
    ) -> Option<(Reader<'a>, &'a mut [[usize; 2]])> {
        let (Level { table, log, .. }, deeper) = self.levels.split_first_mut()?;
        Some((Reader { table, deeper, fuel, alphabet, subject }, log))
    }
}

impl Reader<'_> {
    /// Runs through the first transition that is dead or has one of `stops`, and gives its flags.
    #[inline(always)]
    fn forward<F: Flavour>(
        &self,
        Request { start, mode, .. }: Request<'_>,
        log: &mut [[usize; 2]],
        stops: Flags,
    ) -> Option<(Cursor, Flags)> {
        let &Reader { table, alphabet, subject, .. } = self;
        let text = &subject.bytes[..subject.end().min(start + SHORT_RUN)];
        if F::LOGS && log.len() <= text.len() - start {
            return None;
        }
        let mut cursor = Cursor::new(start, self.first_row(F::MODE | mode, Side::Behind, start)?);
        let stops = stops | Flags::DEAD;
        let leaves = stops | Flags::UNKNOWN | Flags::ASK | Flags::LOOP;
        loop {
            let ahead = match subject.utf {
                true => run::<F, true>(table, alphabet, text, &mut cursor, log, leaves),
                false => run::<F, false>(table, alphabet, text, &mut cursor, log, leaves),
            };
            let (column, next) = match ahead {
                Some(ahead) => ahead,
                None if cursor.at >= text.len() && text.len() < subject.end() => return None,
                None => alphabet.column_at(subject, Side::Ahead, cursor.at),
            };
            let Entry { next: row, flags } = self.transition(cursor.row, column, cursor.at)?;
            F::record(&mut cursor, log, flags);
            if flags.intersects(stops) {
                return Some((cursor, flags));
            }
            (cursor.at, cursor.row) = (next, row);
            if flags.contains(Flags::LOOP) && next < text.len() {
                let skipped = table.exits(row).find(&text[next..]).unwrap_or(text.len() - next);
                cursor.skip::<F>(subject, log, skipped, flags);
            }
        }
    }

    /// Runs backwards from the `end` of a match to its start, which is not before `lowest`.
    #[inline(never)]
    fn start_of_match(&self, end: usize, lowest: usize) -> Option<usize> {
        let mut row = self.first_row(Mode::BACKWARD, Side::Ahead, end)?;
        let (mut at, mut start) = (end, end);
        loop {
            let (column, before) = self.alphabet.column_at(self.subject, Side::Behind, at);
            let Entry { next, flags } = self.transition(row, column, at)?;
            if flags.contains(Flags::MATCH) {
                start = at;
            }
            if flags.contains(Flags::DEAD) || before < lowest {
                return Some(start);
            }
            (at, row) = (before, next);
        }
    }

    #[inline(always)]
    fn first_row(&self, mode: Mode, context: Side, at: usize) -> Option<Row> {
        self.table.start(mode.bits() as usize, self.alphabet.column_at(self.subject, context, at).0)
    }

    #[inline(always)]
    fn transition(&self, row: Row, column: Column, at: usize) -> Option<Entry> {
        let mut entry = self.table.entry(row, column);
        if entry.flags.contains(Flags::ASK) {
            entry = self.decide(entry, at)?;
        }
        (!entry.flags.contains(Flags::UNKNOWN)).then_some(entry)
    }

    /// Walks a decision tree.
    #[inline(never)]
    fn decide(&self, mut entry: Entry, at: usize) -> Option<Entry> {
        while entry.flags.contains(Flags::ASK) {
            self.burn(FUEL_PER_QUESTION)?;
            let fork = self.table.fork(entry);
            let answer = match fork.question {
                Question::Anchor(anchor) => self.subject.holds(anchor, at),
                Question::Guard(guard) => {
                    let (level, deeper) = self.deeper.split_first()?;
                    Reader { table: &level.table, deeper, ..*self }.holds(guard, at)?
                }
            };
            entry = fork.branches[usize::from(answer)];
        }
        Some(entry)
    }

    /// Runs `guard` from `at`. The table has a start for it only in the direction that it looks.
    fn holds(&self, guard: GuardId, mut at: usize) -> Option<bool> {
        let first_row = |mode, context| {
            self.table
                .start(guard_run(guard, mode), self.alphabet.column_at(self.subject, context, at).0)
        };
        let ahead = first_row(Bare::MODE, Side::Behind).map(|row| (row, Side::Ahead));
        let (mut row, side) =
            ahead.or_else(|| Some((first_row(Mode::BACKWARD, Side::Ahead)?, Side::Behind)))?;
        loop {
            self.burn(1)?;
            let (column, beyond) = self.alphabet.column_at(self.subject, side, at);
            let Entry { next, flags } = self.transition(row, column, at)?;
            if flags.intersects(Flags::MATCH | Flags::DEAD) {
                return Some(flags.contains(Flags::MATCH));
            }
            (at, row) = (beyond, next);
        }
    }

    #[inline(always)]
    fn burn(&self, fuel: usize) -> Option<()> {
        self.fuel.get().checked_sub(fuel).map(|left| self.fuel.set(left))
    }
}
