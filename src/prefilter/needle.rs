//! Needles: short sequences of byte classes, the one thing that every scan looks for.
//!
//! A literal, a caseless literal, `\d\.\d` and `\bfoo\b` are all needles. Classes are numbered, so
//! that a needle is small and two needles are quick to compare.

use std::fmt;
use std::ops::Index;

use foldhash::HashMap;
use once_cell::race::OnceBox;
use smallvec::SmallVec;

use super::model;
use crate::byte_set::ByteSet;
use crate::id::define_id;

define_id! {
    /// A class in [`Classes`].
    ClassId
}
define_id! {
    /// A needle of a scanner. Of two at one place, the lower is preferred.
    NeedleId
}

impl ClassId {
    /// No constraint at all.
    pub(super) const ANY: ClassId = ClassId(256);

    pub(super) fn byte(byte: u8) -> ClassId {
        ClassId(u32::from(byte))
    }

    /// The byte of a class that allows nothing else.
    pub(super) fn as_byte(self) -> Option<u8> {
        u8::try_from(self.0).ok()
    }
}

/// What may stand at one position of a needle.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub(crate) struct Class {
    pub(super) bytes: ByteSet,
    /// Whether the position may also lie outside the haystack, as the far side of `\b` may.
    pub(super) outside: bool,
}

impl Class {
    pub(super) const ANY: Class = Class::or_outside(ByteSet::ALL);

    pub(super) const fn of(bytes: ByteSet) -> Class {
        Class { bytes, outside: false }
    }

    pub(super) const fn or_outside(bytes: ByteSet) -> Class {
        Class { bytes, outside: true }
    }

    /// What a vector scan may see here: it reads zeros outside the haystack.
    pub(super) fn padded(self) -> ByteSet {
        if self.outside { self.bytes | ByteSet::single(0) } else { self.bytes }
    }
}

/// The classes of some needles, each stored once.
#[derive(Debug, Default)]
pub(crate) struct Classes {
    /// The classes numbered above [`ClassId::ANY`].
    compound: Vec<Entry>,
    ids: HashMap<Class, ClassId>,
}

/// A class with what is often asked about it.
#[derive(Clone, Debug)]
struct Entry {
    class: Class,
    chance: f32,
    fixed_bits: (u8, u8),
}

impl Entry {
    fn new(class: Class) -> Entry {
        // Where haystacks are lines, about one position in fifty is next to an end.
        let at_end = if class.outside { 0.02 } else { 0.0 };
        let chance = (model::chance_in_needle(class.bytes) + at_end).min(1.0);
        Entry { class, chance, fixed_bits: class.bytes.fixed_bits() }
    }
}

/// The single bytes, and [`Class::ANY`].
#[inline]
fn built_in() -> &'static [Entry] {
    static ENTRIES: OnceBox<Vec<Entry>> = OnceBox::new();
    ENTRIES.get_or_init(|| {
        let singles = (0..=u8::MAX).map(|byte| Class::of(ByteSet::single(byte)));
        Box::new(singles.chain([Class::ANY]).map(Entry::new).collect())
    })
}

impl Classes {
    const FIRST_COMPOUND: usize = ClassId::ANY.index() + 1;

    pub(super) fn intern(&mut self, class: Class) -> ClassId {
        match class.bytes.only() {
            Some(byte) if !class.outside => ClassId::byte(byte),
            _ if class == Class::ANY => ClassId::ANY,
            _ => *self.ids.entry(class).or_insert_with(|| {
                self.compound.push(Entry::new(class));
                ClassId::new(Self::FIRST_COMPOUND + self.compound.len() - 1)
            }),
        }
    }

    /// These classes, without what it takes to add more.
    pub(super) fn finished(mut self) -> Classes {
        self.compound.shrink_to_fit();
        Classes { ids: HashMap::default(), ..self }
    }

    /// A copy with the same ids, to which more can be added.
    pub(crate) fn reopened(&self) -> Classes {
        let ids = self.ids().skip(Self::FIRST_COMPOUND).map(|id| (self[id], id)).collect();
        Classes { compound: self.compound.clone(), ids }
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = ClassId> {
        (0..Self::FIRST_COMPOUND + self.compound.len()).map(ClassId::new)
    }

    /// What both classes allow, if anything.
    pub(super) fn intersect(&mut self, a: ClassId, b: ClassId) -> Option<ClassId> {
        if a == ClassId::ANY {
            return Some(b);
        }
        let (a, b) = (self[a], self[b]);
        let both = Class { bytes: a.bytes & b.bytes, outside: a.outside && b.outside };
        (both != Class::of(ByteSet::EMPTY)).then(|| self.intern(both))
    }

    /// The guessed chance that a position fits the class.
    pub(super) fn chance(&self, id: ClassId) -> f32 {
        self.entry(id).chance
    }

    /// The bits that are the same in every byte of the class, and their values.
    pub(super) fn fixed_bits(&self, id: ClassId) -> (u8, u8) {
        self.entry(id).fixed_bits
    }

    #[inline]
    fn entry(&self, id: ClassId) -> &Entry {
        match id.index().checked_sub(Self::FIRST_COMPOUND) {
            Some(index) => &self.compound[index],
            None => &built_in()[id.index()],
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        (self.compound.capacity() + self.ids.capacity()) * size_of::<Entry>()
    }
}

impl Index<ClassId> for Classes {
    type Output = Class;

    fn index(&self, id: ClassId) -> &Class {
        &self.entry(id).class
    }
}

/// A class for each of some consecutive positions.
///
/// A needle is said to occur at its *point*: the position that a match has reached when it comes to
/// the needle. Classes before the point are look-behind.
#[derive(Clone, Debug, Default, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub(crate) struct Needle {
    pub(super) classes: SmallVec<[ClassId; 16]>,
    /// How many classes come before the point.
    pub(super) behind: u16,
    /// How many bytes a match consumes from the point, if the needle is the whole pattern.
    pub(super) consumed: u16,
}

impl Needle {
    /// This needle as it compares where only its occurrences matter, and not what a match consumes.
    pub(crate) fn without_length(&self) -> Needle {
        Needle { consumed: 0, ..self.clone() }
    }

    /// The class `offset` bytes from the point.
    pub(super) fn at(&self, offset: isize) -> ClassId {
        let index = usize::from(self.behind).wrapping_add_signed(offset);
        self.classes.get(index).copied().unwrap_or(ClassId::ANY)
    }

    /// The offsets from the point that have a class.
    pub(super) fn offsets(&self) -> std::ops::Range<isize> {
        let behind = self.behind as isize;
        -behind..self.classes.len() as isize - behind
    }

    /// The guessed number of occurrences for each byte of text.
    ///
    /// A word that somebody searches for turns up, however unlikely its letters are: each of them
    /// is taken to leave at least `least_chance`.
    pub(super) fn rate(&self, classes: &Classes, least_chance: f32) -> f32 {
        let (mut product, mut floor) = (1.0, 0.01);
        for &id in &self.classes {
            let chance = classes.chance(id);
            product *= chance;
            floor *= if classes[id].outside { chance } else { chance.max(least_chance) };
        }
        let rate = f32::max(product, floor);
        match self.classes[..] {
            // An engine takes a whole run of one class at a time, so only its start counts. But
            // the runs of a class like `.` are the whole text.
            [first, second, ..] if first == second && classes.chance(first) < 0.9 => {
                rate * (1.05 - classes.chance(first))
            }
            _ => rate,
        }
    }

    /// Whether four classes in a row are nearly literal.
    pub(super) fn has_word(&self, classes: &Classes) -> bool {
        let size = |&id: &ClassId| if classes[id].outside { 256 } else { classes[id].bytes.len() };
        self.classes
            .windows(4)
            .any(|four| four.iter().map(|id| size(id) as u64).product::<u64>() <= 32)
    }

    pub(super) fn display(&self, classes: &Classes) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            self.classes.chunk_by(|a, b| a == b).try_for_each(|run| match run[0].as_byte() {
                None if run.len() > 1 => write!(f, "{}{{{}}}", classes[run[0]].bytes, run.len()),
                _ => run.iter().try_for_each(|&id| write!(f, "{}", classes[id].bytes)),
            })
        })
    }
}
