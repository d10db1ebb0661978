//! The hashed filter, whose cost hardly depends on the number of needles.
//!
//! A gram is four or eight bytes with the case bit cleared. Each needle enters a few of its grams
//! in a table, and the scan hashes the text's grams into a bit set. If every needle enters `n`
//! consecutive grams, looking at every `n`th position is enough.

use std::collections::HashMap;

use smallvec::{SmallVec, smallvec};

use super::{Anchor, Pass, Sink};
use crate::limits::Limit;
use crate::prefilter::byte_set::ByteSet;
use crate::prefilter::needle::{ClassId, Classes, Needle, NeedleId};

const CASE_BIT: u8 = 0x20;
/// The most grams that the classes at one place in a needle may stand for.
const MOST_SPELLINGS: usize = 32;
/// The cost of hashing one position, where a DFA's step is 1.
const POSITION_COST: f32 = 0.4;
/// The bit set has this many bits, as a power of two, for each list of entries.
const BITS_PER_LIST: u32 = 6;

#[derive(Clone, Copy, Debug)]
struct Shape {
    width: usize,
    stride: usize,
}

/// Quickest first.
const SHAPES: [Shape; 5] = [
    Shape { width: 8, stride: 8 },
    Shape { width: 8, stride: 4 },
    Shape { width: 5, stride: 3 },
    Shape { width: 4, stride: 2 },
    Shape { width: 4, stride: 1 },
];

#[derive(Debug)]
pub(super) struct Grams {
    shape: Shape,
    /// What is kept of eight bytes of text.
    mask: u64,
    /// Cuts a product down to an index into `bits`.
    hash_shift: u32,
    bits: Box<[u64]>,
    /// For each word of `bits`, where its entries start.
    lists: Box<[u32]>,
    entries: Box<[(u64, Anchor)]>,
    least_shift: isize,
    most_shift: isize,
}

impl Grams {
    /// Takes from `ids` the needles that can be hashed, if that costs less than `rival`.
    pub(super) fn take(
        ids: &mut Vec<NeedleId>,
        all: &[Needle],
        classes: &Classes,
        rival: f32,
    ) -> Option<Grams> {
        let mut chooser = Chooser { classes, folded: HashMap::new(), load: HashMap::new() };
        let shape = (SHAPES.into_iter())
            .take_while(|shape| POSITION_COST / (shape.stride as f32) < rival)
            .find(|&shape| {
                let mut fits = |id: &NeedleId| !chooser.places(&all[id.index()], shape).is_empty();
                shape.stride == 1 || ids.iter().all(&mut fits)
            })?;
        let mut entries = Vec::new();
        ids.retain(|&id| chooser.enter(id, &all[id.index()], shape, &mut entries).is_none());
        (!entries.is_empty()).then(|| Grams::new(shape, entries))
    }

    fn new(shape: Shape, mut entries: Vec<(u64, Anchor)>) -> Grams {
        let words = entries.len().next_power_of_two().max(64);
        let hash_shift = u64::BITS - words.ilog2() - BITS_PER_LIST;
        let list = |gram: u64| hash(gram, hash_shift) / 64;
        entries.sort_by_key(|&(gram, _)| list(gram));
        let mut bits = vec![0; words];
        for &(gram, _) in &entries {
            bits[list(gram)] |= 1 << (hash(gram, hash_shift) % 64);
        }
        let start = |word| entries.partition_point(|&(gram, _)| list(gram) < word) as u32;
        let shifts = || entries.iter().map(|(_, anchor)| anchor.shift as isize);
        Grams {
            shape,
            mask: u64::from_le_bytes([!CASE_BIT; 8]) >> (64 - 8 * shape.width),
            hash_shift,
            bits: bits.into(),
            lists: (0..=words).map(start).collect(),
            least_shift: shifts().min().unwrap_or(0),
            most_shift: shifts().max().unwrap_or(0),
            entries: entries.into(),
        }
    }

    #[inline]
    pub(super) fn scan<S: Sink>(&self, pass: &mut Pass<'_, '_, S>) -> Result<(), Limit> {
        let haystack = pass.haystack;
        let after_last_fit = (haystack.len() + 1).saturating_sub(self.shape.width);
        let mut at = pass.first.saturating_add_signed(self.least_shift);
        loop {
            let end = after_last_fit.min((pass.last + 1).saturating_add_signed(self.most_shift));
            let Some((hit, gram)) = self.next_hit(haystack, at, end) else { return Ok(()) };
            let word = hash(gram, self.hash_shift) / 64;
            let entries = &self.entries[self.lists[word] as usize..self.lists[word + 1] as usize];
            pass.budget.charge(1 + entries.len() / 8)?;
            for &(_, anchor) in entries.iter().filter(|entry| entry.0 == gram) {
                pass.propose(anchor, hit as isize)?;
            }
            at = hit + self.shape.stride;
        }
    }

    /// The first position from `at` and before `end` whose gram may be in the table.
    #[inline]
    fn next_hit(&self, haystack: &[u8], mut at: usize, end: usize) -> Option<(usize, u64)> {
        while at < end {
            let gram = eight_bytes(haystack, at) & self.mask;
            let bit = hash(gram, self.hash_shift);
            if self.bits[bit / 64] >> (bit % 64) & 1 == 1 {
                return Some((at, gram));
            }
            at += self.shape.stride;
        }
        None
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.bits) + size_of_val(&*self.lists) + size_of_val(&*self.entries)
    }
}

#[inline]
fn hash(gram: u64, shift: u32) -> usize {
    (gram.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> shift) as usize
}

/// The bytes from `at`, which is inside the haystack, with zeros after its end.
#[inline]
fn eight_bytes(haystack: &[u8], at: usize) -> u64 {
    if let Some(bytes) = haystack.get(at..at + 8).and_then(|bytes| bytes.first_chunk()) {
        return u64::from_le_bytes(*bytes);
    }
    match haystack.last_chunk() {
        Some(last) => u64::from_le_bytes(*last) >> (8 * (at + 8 - haystack.len())),
        None => haystack[at..].iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// Picks the grams of each needle.
struct Chooser<'a> {
    classes: &'a Classes,
    /// The members of compound classes, with the case bit cleared.
    folded: HashMap<ClassId, ByteSet>,
    /// How many needles have entered each gram.
    load: HashMap<u64, u32>,
}

impl Chooser<'_> {
    fn fold(&mut self, id: ClassId) -> ByteSet {
        if let Some(byte) = id.as_byte() {
            return ByteSet::single(byte & !CASE_BIT);
        }
        let class = self.classes[id];
        *self.folded.entry(id).or_insert_with(|| match class.outside {
            true => ByteSet::ALL,
            false => class.bytes.iter().map(|byte| byte & !CASE_BIT).collect(),
        })
    }

    /// The indexes in `needle` where the grams of `shape` can start, with their guessed costs.
    fn places(&mut self, needle: &Needle, shape: Shape) -> SmallVec<[(f32, usize); 32]> {
        let ids = &needle.classes;
        let sizes: SmallVec<[usize; 32]> = ids.iter().map(|&id| self.fold(id).len()).collect();
        let span = shape.width + shape.stride - 1;
        let place = |(at, sizes): (usize, &[usize])| {
            let spellings = sizes.iter().fold(1, |all: usize, &size| all.saturating_mul(size));
            let rate: f32 = ids[at..at + span].iter().map(|&id| self.classes.chance(id)).product();
            (spellings <= MOST_SPELLINGS).then_some((rate * spellings as f32, at))
        };
        sizes.windows(span).enumerate().filter_map(place).collect()
    }

    /// Every gram that `classes` can stand for.
    fn spellings(&mut self, classes: &[ClassId]) -> SmallVec<[u64; 4]> {
        classes.iter().rfold(smallvec![0], |grams: SmallVec<[u64; 4]>, &id| {
            let bytes = self.fold(id).iter();
            bytes
                .flat_map(|byte| grams.iter().map(move |gram| gram << 8 | u64::from(byte)))
                .collect()
        })
    }

    /// Adds the entries of a needle, if it has a place for them. Grams that other needles have
    /// entered are avoided: they make for long lists, and are probably common in the text too.
    fn enter(
        &mut self,
        id: NeedleId,
        needle: &Needle,
        shape: Shape,
        entries: &mut Vec<(u64, Anchor)>,
    ) -> Option<()> {
        let gram_at = |at: usize| &needle.classes[at..at + shape.width];
        let crowded = self.places(needle, shape).into_iter().map(|(cost, at)| {
            let gram = self.spellings(gram_at(at)).first().copied();
            let load = gram.and_then(|gram| self.load.get(&gram)).map_or(0, |&load| load);
            (cost * ((1 + load) as f32).powi(3), at)
        });
        let (_, start) = crowded.min_by(|a, b| a.0.total_cmp(&b.0))?;
        for at in start..start + shape.stride {
            let anchor = Anchor { needle: id, shift: at as i32 - i32::from(needle.behind) };
            for gram in self.spellings(gram_at(at)) {
                *self.load.entry(gram).or_default() += 1;
                entries.push((gram, anchor));
            }
        }
        Some(())
    }
}
