//! Skips through states that loop on most bytes, such as that of `[^"]*`.
//!
//! The DFA waits for one load at each byte. A vector scan for the few bytes that leave the state
//! does not, but it costs a mispredicted branch, so it is dropped again where loops prove short.

use super::Dfa;
use super::state::{Flags, Header, Mode};
use super::table::{Accelerator, Row, Transitions};
use crate::byte_set::ByteSet;
use crate::limits::Limit;
use crate::nfa::{Alphabet, Column, Context};
use crate::prefilter::{ByteFinder, frequency};
use crate::tuning::Optimisation;

impl Accelerator {
    /// The DFA reads about this many bytes in the time that one scan takes.
    const COST: i32 = 8;
    const FULL_CREDIT: i32 = 512;
    /// Exits that are more common than this, in typical text, are not worth a scan.
    const MOST_FREQUENT: f32 = 0.25;
    /// The most steps spent on examining one state.
    const MOST_WORK: usize = 20_000;
}

impl Dfa<'_> {
    /// Examines `row`, which the builder has just found to loop on `column`.
    pub(super) fn accelerate(
        &mut self,
        cx: &mut Context<'_, '_>,
        row: Row,
        column: Column,
    ) -> Result<(), Limit> {
        let alphabet = self.alphabet;
        let (tuning, looping) = (cx.nfa.tuning, self.table.entry(row, column));
        let header = &mut self.table.entry_mut(row, Column::HEADER).flags;
        if header.intersects(Flags::LOOP)
            || looping.flags.intersects(Flags::RESTART | Flags::RECORD)
            || Header::read(&self.builder.key).0.mode.intersects(Mode::BACKWARD | Mode::TABULATING)
            || self.builder.work * alphabet.width() > Accelerator::MOST_WORK
            || !tuning.allows(Optimisation::Accelerate)
        {
            return Ok(());
        }
        *header |= Flags::LOOP;
        let loops = self.looping_columns(cx, column)?;
        let leaves_on_wide = alphabet.wide_classes().any(|column| !loops[column.index()]);
        let exits = ByteSet::matching(|byte| match byte {
            0x80.. if cx.subject.utf => leaves_on_wide,
            _ => !loops[alphabet.byte_column(byte).index()],
        });
        if frequency(exits) > Accelerator::MOST_FREQUENT && !tuning.eager {
            return Ok(());
        }
        let table = &mut *self.table;
        let index = table.accelerators.len() as u32;
        let (exits, credit) = (ByteFinder::new(exits, tuning), Accelerator::FULL_CREDIT / 2);
        table.accelerators.push(Accelerator { exits, credit });
        let header = &mut table.entry_mut(row, Column::HEADER).flags;
        *header = header.carrying(index);
        for column in alphabet.classes().filter(|column| loops[column.index()]) {
            let entry = table.entry_mut(row, column);
            (entry.next, entry.flags) = (row, looping.flags | Flags::LOOP);
        }
        Ok(())
    }

    /// For each column, whether it does exactly what `model` does, with no question asked.
    fn looping_columns(
        &mut self,
        cx: &mut Context<'_, '_>,
        model: Column,
    ) -> Result<Vec<bool>, Limit> {
        let (alphabet, builder) = (self.alphabet, &mut *self.builder);
        let mut outcome = |column| {
            let mut asked = false;
            let flags = builder
                .step(cx.nfa, alphabet, column, |_| Ok(std::mem::replace(&mut asked, true)))?;
            cx.budget.charge(builder.work + 8)?;
            Ok((!asked && builder.next_key == builder.key).then(|| (flags, builder.list.clone())))
        };
        let expected = outcome(model)?;
        let mut loops = vec![false; alphabet.width()];
        for column in alphabet.classes() {
            loops[column.index()] = outcome(column)? == expected;
        }
        Ok(loops)
    }
}

impl Transitions {
    /// The scan for the bytes that leave the accelerated state `row`.
    #[inline]
    pub(super) fn exits(&self, row: Row) -> &ByteFinder {
        &self.accelerators[self.entry(row, Column::HEADER).flags.payload() as usize].exits
    }

    /// How many bytes of `text` the accelerated state `row` can skip.
    #[inline]
    pub(super) fn skip(&mut self, alphabet: &Alphabet, row: Row, text: &[u8]) -> usize {
        let index = self.entry(row, Column::HEADER).flags.payload();
        let accelerator = &mut self.accelerators[index as usize];
        let skipped = accelerator.exits.find(text).unwrap_or(text.len());
        let saved = skipped.min(Accelerator::FULL_CREDIT as usize) as i32 - Accelerator::COST;
        accelerator.credit = (accelerator.credit + saved).min(Accelerator::FULL_CREDIT);
        if accelerator.credit < 0 {
            self.decelerate(alphabet, row);
        }
        skipped
    }

    #[cold]
    fn decelerate(&mut self, alphabet: &Alphabet, row: Row) {
        for column in alphabet.classes() {
            let entry = self.entry_mut(row, column);
            entry.flags = entry.flags.difference(Flags::LOOP);
        }
    }
}
