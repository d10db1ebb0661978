//! The DFA's inner loop.
//!
//! It leaves only for a transition whose flags ask for it. Matches, starts and the log are kept by
//! conditional moves, so that text which matches often costs no more than text which does not.

use std::hint::select_unpredictable as select;

use super::Dfa;
use super::state::{Flags, Mode};
use super::table::{Entry, Row, Transitions};
use crate::ir::Side;
use crate::limits::{Budget, Buffer, Limit};
use crate::nfa::{Alphabet, Column, Context};
use crate::subject::{Subject, UNSET};

/// What a run writes down: `[start, end]` of a match, or if it is tagged `[position, flags]` of a
/// transition. Only the first [`Cursor::logged`] entries count. The rest is room, so that the inner
/// loop can write an entry at each character and keep it by an addition.
pub(super) type Log = Buffer<[usize; 2]>;

/// A run in progress.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor {
    pub(super) at: usize,
    pub(super) row: Row,
    /// The position of the last [`Flags::RESTART`].
    pub(super) restart: usize,
    /// The position of the last match, or [`UNSET`].
    pub(super) matched_at: usize,
    /// The flags of that match.
    pub(super) match_flags: Flags,
    /// The length of the log.
    pub(super) logged: usize,
    /// In a batch run with captures, how much of the log is about matches that are settled.
    settled: usize,
}

impl Cursor {
    #[inline]
    pub(super) fn new(at: usize, row: Row) -> Cursor {
        Cursor {
            at,
            row,
            restart: at,
            matched_at: UNSET,
            match_flags: Flags::empty(),
            logged: 0,
            settled: 0,
        }
    }

    /// Passes the whole characters in so many `bytes`, whose transitions all loop with these `flags`.
    /// Returns how far that is.
    #[inline(always)]
    pub(super) fn skip<F: Flavour>(
        &mut self,
        subject: &Subject<'_>,
        log: &mut [[usize; 2]],
        bytes: usize,
        flags: Flags,
    ) -> usize {
        let (from, exit) = (self.at, subject.char_start(self.at + bytes));
        if exit > from {
            // Only the last of them matters.
            self.at = subject.char_start(exit - 1);
            F::record(self, log, flags);
            self.at = exit;
        }
        self.at - from
    }

    /// How much of the `log` of a tagged run is about transitions before its match.
    #[inline]
    pub(super) fn logged_before_match(&self, log: &[[usize; 2]]) -> usize {
        log[..self.logged]
            .iter()
            .rposition(|&[at, _]| at < self.matched_at)
            .map_or(0, |last| last + 1)
    }
}

/// What a run keeps of the transitions that it takes. The inner loop is compiled once for each.
pub(super) trait Flavour {
    const MODE: Mode;
    const LOGS: bool = false;
    /// The most bytes read between two charges. The log has room for an entry for each.
    const STRIDE: usize = Budget::STRIDE;

    /// Takes note of a transition at `cursor.at`.
    fn record(cursor: &mut Cursor, log: &mut [[usize; 2]], flags: Flags);

    /// How much of the log is about matches that were settled on the way.
    #[inline(always)]
    fn settled(_: &Cursor) -> usize {
        0
    }

    #[inline(always)]
    fn is_tagged() -> bool {
        Self::MODE.intersects(Mode::TAGGED)
    }
}

/// Keeps nothing.
pub(super) enum Bare {}

/// Keeps the last match.
pub(super) enum Spans {}

/// Also logs the span of each match that is settled on the way.
pub(super) enum BatchedSpans {}

/// Keeps the last match, and logs each transition that matters to captures since the last restart.
pub(super) enum Tagged {}

/// Also keeps that log for each match that is settled on the way.
pub(super) enum BatchedTagged {}

impl Flavour for Bare {
    const MODE: Mode = Mode::UNORDERED;

    #[inline(always)]
    fn record(_: &mut Cursor, _: &mut [[usize; 2]], _: Flags) {}
}

impl Flavour for Spans {
    const MODE: Mode = Mode::empty();

    #[inline(always)]
    fn record(cursor: &mut Cursor, _: &mut [[usize; 2]], flags: Flags) {
        cursor.restart = select(flags.intersects(Flags::RESTART), cursor.at, cursor.restart);
        cursor.matched_at = select(flags.intersects(Flags::MATCH), cursor.at, cursor.matched_at);
        cursor.match_flags = select(flags.intersects(Flags::MATCH), flags, cursor.match_flags);
    }
}

impl Flavour for BatchedSpans {
    const MODE: Mode = Mode::BATCH;
    const LOGS: bool = true;
    const STRIDE: usize = 512;

    #[inline(always)]
    fn record(cursor: &mut Cursor, log: &mut [[usize; 2]], flags: Flags) {
        log[cursor.logged] = [cursor.restart, cursor.at];
        cursor.logged += usize::from(flags.intersects(Flags::RECORD));
        Spans::record(cursor, log, flags);
    }

    #[inline(always)]
    fn settled(cursor: &Cursor) -> usize {
        cursor.logged
    }
}

impl Flavour for Tagged {
    const MODE: Mode = Mode::TAGGED;
    const LOGS: bool = true;
    const STRIDE: usize = 256;

    #[inline(always)]
    fn record(cursor: &mut Cursor, log: &mut [[usize; 2]], flags: Flags) {
        // Most characters are inside a group, and this lets them by with one test.
        if flags.intersects(Flags::RESTART | Flags::RECORD | Flags::MATCH) {
            cursor.logged = select(flags.intersects(Flags::RESTART), 0, cursor.logged);
            log[cursor.logged] = [cursor.at, flags.bits() as usize];
            cursor.logged += usize::from(flags.intersects(Flags::RECORD));
            cursor.matched_at =
                select(flags.intersects(Flags::MATCH), cursor.at, cursor.matched_at);
            cursor.match_flags = select(flags.intersects(Flags::MATCH), flags, cursor.match_flags);
        }
    }
}

impl Flavour for BatchedTagged {
    const MODE: Mode = Mode::BATCH.union(Mode::TAGGED);
    const LOGS: bool = true;
    const STRIDE: usize = 512;

    #[inline(always)]
    fn record(cursor: &mut Cursor, log: &mut [[usize; 2]], flags: Flags) {
        let is_fresh = flags.intersects(Flags::RESTART) & !flags.intersects(Flags::MATCH);
        cursor.logged = select(is_fresh, cursor.settled, cursor.logged);
        log[cursor.logged] = [cursor.at, flags.bits() as usize];
        cursor.logged += usize::from(flags.intersects(Flags::RECORD));
        cursor.settled = select(flags.settles(), cursor.logged, cursor.settled);
        Spans::record(cursor, log, flags);
    }

    #[inline(always)]
    fn settled(cursor: &Cursor) -> usize {
        cursor.settled
    }
}

impl Dfa<'_> {
    /// Runs forwards to `limit`, or through the first transition that is dead or has one of
    /// `stops`. Returns that transition's flags. If `limit` is the end, the edge is read too.
    ///
    /// `limit` is at most `F::STRIDE` bytes away.
    #[inline(always)]
    pub(super) fn advance<F: Flavour>(
        &mut self,
        cx: &mut Context<'_, '_>,
        cursor: &mut Cursor,
        limit: usize,
        stops: Flags,
    ) -> Result<Flags, Limit> {
        let (subject, alphabet, from) = (cx.subject, self.alphabet, cursor.at);
        let stops = stops | Flags::DEAD;
        let leaves = stops | Flags::UNKNOWN | Flags::ASK | Flags::LOOP;
        let (text, mut skipped) = (&subject.bytes[..limit], 0);
        let flags = loop {
            let (table, log) = (&*self.table, &mut self.log[..]);
            let ahead = if subject.utf {
                run::<F, true>(table, alphabet, text, cursor, log, leaves)
            } else {
                run::<F, false>(table, alphabet, text, cursor, log, leaves)
            };
            let flags = match ahead {
                Some(ahead) => self.take::<F>(cx, cursor, ahead)?,
                None if cursor.at < subject.end() && cursor.at >= limit => break Flags::empty(),
                None => self.step::<F>(cx, cursor, Side::Ahead)?,
            };
            if flags.intersects(stops) {
                break flags;
            } else if flags.intersects(Flags::LOOP) && cursor.at < limit {
                let bytes = self.table.skip(alphabet, cursor.row, &text[cursor.at..]);
                skipped += cursor.skip::<F>(subject, self.log, bytes, flags);
            }
        };
        self.table.scanned += cursor.at - from;
        cx.budget.charge(cursor.at - from - skipped + skipped / 8 + 1)?;
        Ok(flags)
    }

    /// Takes one transition, towards `side`.
    #[inline(always)]
    pub(super) fn step<F: Flavour>(
        &mut self,
        cx: &mut Context<'_, '_>,
        cursor: &mut Cursor,
        side: Side,
    ) -> Result<Flags, Limit> {
        let neighbour = self.alphabet.column_at(cx.subject, side, cursor.at);
        self.take::<F>(cx, cursor, neighbour)
    }

    /// Takes the transition for `column`, to the position `beyond`.
    #[inline(always)]
    fn take<F: Flavour>(
        &mut self,
        cx: &mut Context<'_, '_>,
        cursor: &mut Cursor,
        (column, beyond): (Column, usize),
    ) -> Result<Flags, Limit> {
        let Entry { next, flags } = self.transition(cx, cursor.row, column, cursor.at)?;
        F::record(cursor, self.log, flags);
        (cursor.at, cursor.row) = (beyond, next);
        Ok(flags)
    }
}

/// Takes transitions until one has any of `leaves`, and returns its column and where it would lead.
/// Also stops at the end of `text`, and at a character that is not in the alphabet's fast tables.
#[inline(always)]
#[allow(unsafe_code)]
pub(super) fn run<F: Flavour, const UTF: bool>(
    table: &Transitions,
    alphabet: &Alphabet,
    text: &[u8],
    cursor: &mut Cursor,
    log: &mut [[usize; 2]],
    leaves: Flags,
) -> Option<(Column, usize)> {
    loop {
        let byte = *text.get(cursor.at)?;
        let (column, next) = if UTF && !byte.is_ascii() {
            alphabet.wide_column_at(text, cursor.at)?
        } else {
            (alphabet.byte_column(byte), cursor.at + 1)
        };
        // SAFETY: the table was made for this alphabet. The row is a start, or the target of an
        // entry that is neither unknown nor a fork, as `leaves` has both flags. Whatever empties
        // the table hands its caller a new row.
        let entry = unsafe { table.entry_unchecked(cursor.row, column) };
        if entry.flags.intersects(leaves) {
            return Some((column, next));
        }
        F::record(cursor, log, entry.flags);
        (cursor.at, cursor.row) = (next, entry.next);
    }
}
