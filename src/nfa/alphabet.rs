//! The classes of characters that a pattern can tell apart.
//!
//! The DFA has a column for each class, not for each byte. `\p{L}{100}` is then a hundred states,
//! and a Unicode `\b` is as cheap as an ASCII one.

use std::ops::Range;

use once_cell::race::OnceBox;
use smallvec::SmallVec;

use super::fold::side_of;
use super::{Chars, Neighbour, Nfa, Question, State, Test};
use crate::id::define_id;
use crate::ir::{Anchor, Side};
use crate::limits::{Budget, Limit};
use crate::subject::Subject;

define_id! {
    /// A column of the DFA's table: a class of characters, or an edge of the subject.
    Column
}

impl Column {
    /// Not a class: the DFA keeps what it knows about a state here.
    pub(crate) const HEADER: Column = Column(0);
    const EDGE: Column = Column(1);
    const ODD_EDGE: Column = Column(2);
    const FIRST_CLASS: Column = Column(3);
}

/// The map from characters to columns.
#[derive(Debug)]
pub(crate) struct Alphabet {
    /// The columns of the first 256 characters.
    low: [u16; 256],
    classes: Partition,
    /// Ahead of a position and behind it, for each class, the first that no test tells from it.
    contexts: [Vec<u16>; 2],
    /// Built when the first character outside ASCII is seen.
    basic_plane: OnceBox<Trie>,
}

/// A division of all characters into classes.
#[derive(Debug)]
struct Partition {
    /// The first character of each interval, in order.
    starts: Vec<u32>,
    /// The class of each interval.
    classes: Vec<u16>,
    /// The first character of each class.
    members: Vec<u32>,
}

/// The columns of the characters below 0x10000, in blocks of 64.
#[derive(Debug)]
struct Trie {
    blocks: Box<[u16; 1024]>,
    leaves: Vec<[u16; 64]>,
}

impl Alphabet {
    /// The alphabet of `nfa`. The plan has seen to it that the classes are few.
    pub(crate) fn new(nfa: &Nfa, budget: &mut Budget<'_>) -> Result<Alphabet, Limit> {
        let (mut all, mut tested) = (Vec::new(), [Vec::new(), Vec::new()]);
        for state in &nfa.states {
            budget.charge(1)?;
            match *state {
                State::Consume { chars, .. } => all.push(chars),
                State::Test { test, .. } => {
                    tested_chars(nfa, test, |side, chars| tested[side as usize].push(chars));
                }
                _ => {}
            }
        }
        all.extend(tested.iter().flatten());
        let classes = Partition::new(nfa, all, budget)?;
        let [ahead, behind] = tested.map(|chars| classes.coarsened(nfa, chars, budget));
        let mut low = [0; 256];
        classes.write_columns(0, &mut low);
        Ok(Alphabet { low, classes, contexts: [ahead?, behind?], basic_plane: OnceBox::new() })
    }

    /// The number of columns.
    #[inline]
    pub(crate) fn width(&self) -> usize {
        Column::FIRST_CLASS.index() + self.classes.members.len()
    }

    /// The columns that stand for characters.
    pub(crate) fn classes(&self) -> impl Iterator<Item = Column> + use<> {
        (Column::FIRST_CLASS.index()..self.width()).map(Column::new)
    }

    /// The columns of the characters outside ASCII, with repeats.
    pub(crate) fn wide_classes(&self) -> impl Iterator<Item = Column> + '_ {
        let classes = &self.classes.classes[self.classes.interval(0x80)..];
        classes.iter().map(|&class| Column(Column::FIRST_CLASS.0 + u32::from(class)))
    }

    /// The column for what is on `side` of `at`, and the position beyond it.
    #[inline(always)]
    pub(crate) fn column_at(
        &self,
        subject: &Subject<'_>,
        side: Side,
        at: usize,
    ) -> (Column, usize) {
        let (byte, beyond) = match side {
            Side::Ahead => (subject.bytes.get(at), at + 1),
            Side::Behind if at > subject.floor => (subject.bytes.get(at - 1), at - 1),
            Side::Behind => (None, at),
        };
        match byte {
            Some(&byte) if byte.is_ascii() || !subject.utf => (self.byte_column(byte), beyond),
            Some(_) => self.decoded_column(subject, side, at),
            None if Neighbour::edge(subject, side) == Neighbour::EDGE => (Column::EDGE, at),
            None => (Column::ODD_EDGE, at),
        }
    }

    /// The column of an ASCII character, or of any byte outside UTF mode.
    #[inline(always)]
    pub(crate) fn byte_column(&self, byte: u8) -> Column {
        Column(self.low[usize::from(byte)].into())
    }

    /// The column of a character of two or three bytes at `at`, and the position after it.
    #[inline(always)]
    pub(crate) fn wide_column_at(&self, text: &[u8], at: usize) -> Option<(Column, usize)> {
        let bits = |byte: u8, mask: u8| usize::from(byte & mask);
        let (block, last, len) = match text[at..] {
            [lead @ 0xC0..0xE0, last, ..] => (bits(lead, 0x1F), last, 2),
            [lead @ 0xE0..0xF0, middle, last, ..] => {
                (bits(lead, 0x0F) << 6 | bits(middle, 0x3F), last, 3)
            }
            _ => return None,
        };
        Some((self.basic_plane.get()?.column(block, bits(last, 0x3F)), at + len))
    }

    #[inline(never)]
    fn decoded_column(&self, subject: &Subject<'_>, side: Side, at: usize) -> (Column, usize) {
        let (Neighbour(c), beyond) = Neighbour::of(subject, side, at);
        if c > 0xFFFF {
            return (Column(Column::FIRST_CLASS.0 + u32::from(self.classes.class(c))), beyond);
        }
        let trie = self.basic_plane.get_or_init(|| Box::new(Trie::new(&self.classes)));
        (trie.column(c as usize / 64, c as usize % 64), beyond)
    }

    /// Something that belongs to `column`.
    pub(crate) fn member(&self, column: Column) -> Neighbour {
        match column {
            Column::EDGE => Neighbour::EDGE,
            Column::ODD_EDGE => Neighbour::ODD_EDGE,
            _ => Neighbour(self.classes.members[column.index() - Column::FIRST_CLASS.index()]),
        }
    }

    /// One neighbour for all those on `side` that no test can tell from those of `column`.
    pub(crate) fn context(&self, side: Side, column: Column) -> Neighbour {
        match column.index().checked_sub(Column::FIRST_CLASS.index()) {
            Some(class) => {
                Neighbour(self.classes.members[usize::from(self.contexts[side as usize][class])])
            }
            None => self.member(column),
        }
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let Partition { starts, classes, members } = &self.classes;
        let trie = |trie: &Trie| size_of_val(&*trie.blocks) + trie.leaves.capacity() * 128;
        (starts.capacity() + members.capacity()) * 4
            + (classes.capacity() + 2 * members.len()) * 2
            + self.basic_plane.get().map_or(0, trie)
    }
}

/// Reports the characters that `test` looks for on each side.
fn tested_chars(nfa: &Nfa, test: Test, mut report: impl FnMut(Side, Chars)) {
    use Anchor::{Circumflex, DollarEndOnly, SubjectEnd, SubjectStart};
    match test {
        Test::Peek(side, chars) => report(side, chars),
        Test::WordBoundary(word) => {
            report(Side::Ahead, Chars::Set(word));
            report(Side::Behind, Chars::Set(word));
        }
        Test::Ask(Question::Anchor(SubjectStart | SubjectEnd | Circumflex | DollarEndOnly)) => {}
        Test::Ask(Question::Anchor(anchor)) => {
            let pair: &[u32] = if nfa.newline.has_crlf() { &[0x0D, 0x0A] } else { &[] };
            if let Some(side) = side_of(anchor) {
                nfa.newline.singles().iter().chain(pair).for_each(|&c| report(side, Chars::One(c)));
            }
        }
        Test::Ask(Question::Guard(_)) => {}
    }
}

impl Partition {
    /// The coarsest partition in which each of `sets` is a union of classes.
    fn new(nfa: &Nfa, mut sets: Vec<Chars>, budget: &mut Budget<'_>) -> Result<Partition, Limit> {
        budget.charge(sets.len())?;
        sets.dedup();
        sets.sort_unstable();
        sets.dedup();
        let ranges = |chars| match chars {
            Chars::One(c) => Some((c, c)).into_iter().chain([].iter().copied()),
            Chars::Set(set) => {
                None.into_iter().chain(nfa.sets[set.index()].ranges().iter().copied())
            }
        };
        let last_char = if nfa.utf { 0x10_FFFF } else { 0xFF };
        let (mut starts, mut distinct) = (vec![0], 0);
        for &chars in &sets {
            let known = starts.len();
            let ends = ranges(chars).flat_map(|(first, last)| [first, last + 1]);
            starts.extend(ends.filter(|&start| start <= last_char));
            budget.charge(4 * (starts.len() - known))?;
            // Sets that are alike have the same ends, so weeding as they come keeps the sorts short.
            if starts.len() > 2 * distinct + 4096 {
                distinct = sort_and_weed(&mut starts);
            }
        }
        sort_and_weed(&mut starts);
        starts.shrink_to_fit();

        let mut refinement = Refinement::new(starts.len());
        for &chars in &sets {
            let mut from = 0;
            let intervals = ranges(chars).map(|(first, last)| {
                let is_before = |&start: &u32| start < first;
                let near =
                    starts[from..].iter().take(4).take_while(|start| is_before(start)).count();
                let begin =
                    from + if near < 4 { near } else { starts[from..].partition_point(is_before) };
                from = begin + starts[begin..].iter().take_while(|&&start| start <= last).count();
                begin..from
            });
            budget.charge(refinement.split_by(intervals))?;
        }
        Ok(Partition::renumbered(starts, &refinement))
    }

    /// For each class, the first that is in just the same of `sets`. Each of those is a union of classes.
    fn coarsened(
        &self,
        nfa: &Nfa,
        mut sets: Vec<Chars>,
        budget: &mut Budget<'_>,
    ) -> Result<Vec<u16>, Limit> {
        budget.charge(sets.len())?;
        sets.sort_unstable();
        sets.dedup();
        let mut refinement = Refinement::new(self.members.len());
        for chars in sets {
            let candidates = match chars {
                Chars::One(c) => usize::from(self.class(c))..usize::from(self.class(c)) + 1,
                Chars::Set(_) => 0..self.members.len(),
            };
            budget.charge(4 * candidates.len())?;
            let inside =
                candidates.filter(|&class| nfa.accepts(chars, Neighbour(self.members[class])));
            refinement.split_by(inside.map(|class| class..class + 1));
        }
        let mut firsts = vec![None; refinement.sizes.len()];
        let first = |(class, &label): (u16, &usize)| *firsts[label].get_or_insert(class);
        Ok((0..).zip(&refinement.labels).map(first).collect())
    }

    /// Numbers the classes in the order of their first characters.
    fn renumbered(starts: Vec<u32>, refinement: &Refinement) -> Partition {
        let (mut class_of, mut members) = (vec![None; refinement.sizes.len()], Vec::new());
        let classes = refinement.labels.iter().zip(&starts).map(|(&label, &start)| {
            *class_of[label].get_or_insert_with(|| {
                members.push(start);
                (members.len() - 1) as u16
            })
        });
        let classes = classes.collect();
        Partition { starts, classes, members }
    }

    fn interval(&self, c: u32) -> usize {
        self.starts.partition_point(|&start| start <= c) - 1
    }

    fn class(&self, c: u32) -> u16 {
        self.classes[self.interval(c)]
    }

    /// Writes the columns of the characters from `first` on.
    fn write_columns(&self, first: u32, columns: &mut [u16]) {
        let (mut interval, mut done) = (self.interval(first), 0);
        while done < columns.len() {
            let end =
                self.starts.get(interval + 1).map_or(usize::MAX, |&end| (end - first) as usize);
            let end = end.min(columns.len());
            columns[done..end].fill(self.classes[interval] + Column::FIRST_CLASS.0 as u16);
            (interval, done) = (interval + 1, end);
        }
    }
}

/// Leaves each of `starts` once, in order, and returns their number.
fn sort_and_weed(starts: &mut Vec<u32>) -> usize {
    // The stable sort merges the sorted runs that the sets are.
    starts.sort();
    starts.dedup();
    starts.len()
}

/// A partition of some intervals, which is split by one set after another.
struct Refinement {
    /// The class of each interval.
    labels: Vec<usize>,
    /// For each class, its number of intervals, and where the current set moves those that it has.
    sizes: Vec<usize>,
    moved_to: Vec<Option<usize>>,
    /// The classes that have no interval left.
    unused: Vec<usize>,
}

impl Refinement {
    fn new(intervals: usize) -> Refinement {
        let (sizes, moved_to) = (vec![intervals], vec![None]);
        Refinement { labels: vec![0; intervals], sizes, moved_to, unused: Vec::new() }
    }

    /// Moves the intervals of `set` from their classes to new ones, and returns the steps taken.
    fn split_by(&mut self, set: impl Iterator<Item = Range<usize>>) -> usize {
        let (mut touched, mut steps) = (SmallVec::<[usize; 16]>::new(), 0);
        for intervals in set {
            steps += intervals.len() + 8;
            for label in &mut self.labels[intervals] {
                let old = *label;
                *label = self.moved_to[old].unwrap_or_else(|| {
                    touched.push(old);
                    self.unused.pop().unwrap_or_else(|| {
                        self.sizes.push(0);
                        self.moved_to.push(None);
                        self.sizes.len() - 1
                    })
                });
                self.moved_to[old] = Some(*label);
                self.sizes[old] -= 1;
                self.sizes[*label] += 1;
            }
        }
        touched.iter().for_each(|&class| self.moved_to[class] = None);
        self.unused.extend(touched.into_iter().filter(|&class| self.sizes[class] == 0));
        steps
    }
}

impl Trie {
    #[inline(always)]
    fn column(&self, block: usize, index: usize) -> Column {
        Column(self.leaves[usize::from(self.blocks[block])][index].into())
    }

    fn new(classes: &Partition) -> Trie {
        let mut trie = Trie { blocks: Box::new([0; 1024]), leaves: Vec::new() };
        let mut leaf = [0; 64];
        for (first, block) in (0..).step_by(64).zip(trie.blocks.iter_mut()) {
            classes.write_columns(first, &mut leaf);
            if trie.leaves.last() != Some(&leaf) {
                trie.leaves.push(leaf);
            }
            *block = trie.leaves.len() as u16 - 1;
        }
        trie
    }
}
