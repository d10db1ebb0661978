//! The hashed filter, whose cost hardly depends on the number of needles.
//!
//! A gram is four or eight bytes with the case bit cleared. Each needle enters a few of its grams
//! in a table, and the scan hashes the text's grams into a bit set. If every needle enters `n`
//! consecutive grams, looking at every `n`th position is enough.

use smallvec::SmallVec;

use super::{Pass, Placement, Sink};
use crate::byte_set::ByteSet;
use crate::limits::{Budget, Limit};
use crate::prefilter::needle::{ClassId, Classes, Needle, NeedleId};

const CASE_BIT: u8 = 0x20;
/// The most grams that the classes at one place in a needle may stand for.
const MOST_SPELLINGS: f32 = 32.0;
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
    entries: Box<[(u64, Placement)]>,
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
        budget: &mut Budget<'_>,
    ) -> Result<Option<Grams>, Limit> {
        if POSITION_COST / SHAPES[0].stride as f32 >= rival {
            return Ok(None);
        }
        let mut chooser = Chooser::new(classes, ids.len());
        let Some(shape) = chooser.shape(ids, all, rival, budget)? else { return Ok(None) };
        let (mut entries, mut left) = (Vec::new(), Vec::new());
        for &id in &*ids {
            let (needle, known) = (&all[id.index()], entries.len());
            if chooser.enter(id, needle, shape, &mut entries).is_none() {
                left.push(id);
            }
            budget.charge(8 * (needle.classes.len() + entries.len() - known))?;
        }
        *ids = left;
        Ok((!entries.is_empty()).then(|| Grams::new(shape, entries)))
    }

    fn new(shape: Shape, mut entries: Vec<(u64, Placement)>) -> Grams {
        let words = entries.len().next_power_of_two().max(64);
        let hash_shift = u64::BITS - words.ilog2() - BITS_PER_LIST;
        let list = |gram: u64| hash(gram, hash_shift) / 64;
        entries.sort_unstable_by_key(|&(gram, _)| list(gram));
        let (mut bits, mut lists) = (vec![0; words], vec![0; words + 1]);
        for &(gram, _) in &entries {
            bits[list(gram)] |= 1 << (hash(gram, hash_shift) % 64);
            lists[list(gram) + 1] += 1;
        }
        (0..words).for_each(|word| lists[word + 1] += lists[word]);
        let shifts = || entries.iter().map(|(_, placement)| placement.shift as isize);
        Grams {
            shape,
            mask: u64::from_le_bytes([!CASE_BIT; 8]) >> (64 - 8 * shape.width),
            hash_shift,
            bits: bits.into(),
            lists: lists.into(),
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
            for &(_, placement) in entries.iter().filter(|entry| entry.0 == gram) {
                pass.propose(placement, hit as isize)?;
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
struct Chooser {
    /// For each class, its members with the case bit cleared, and its chance.
    folded: Vec<(SmallVec<[u8; 8]>, f32)>,
    /// Roughly how many needles have entered each gram, by its hash.
    load: Vec<u8>,
}

impl Chooser {
    fn new(classes: &Classes, needles: usize) -> Chooser {
        let fold = |id: ClassId| {
            let bytes = if classes[id].outside { ByteSet::ALL } else { classes[id].bytes };
            let folded: ByteSet = bytes.iter().map(|byte| byte & !CASE_BIT).collect();
            (folded.iter().collect(), classes.chance(id))
        };
        Chooser {
            folded: classes.ids().map(fold).collect(),
            load: vec![0; (32 * needles).next_power_of_two().max(2)],
        }
    }

    /// The quickest shape that all of `ids` have a place for, or else the one that takes the most.
    fn shape(
        &self,
        ids: &[NeedleId],
        all: &[Needle],
        rival: f32,
        budget: &mut Budget<'_>,
    ) -> Result<Option<Shape>, Limit> {
        'shapes: for shape in
            SHAPES.into_iter().take_while(|it| POSITION_COST / (it.stride as f32) < rival)
        {
            for id in ids.iter().filter(|_| shape.stride > 1) {
                budget.charge(16)?;
                if self.places(&all[id.index()], shape).next().is_none() {
                    continue 'shapes;
                }
            }
            return Ok(Some(shape));
        }
        Ok(None)
    }

    /// The indexes in `needle` where the grams of `shape` can start, with their guessed costs.
    fn places(&self, needle: &Needle, shape: Shape) -> impl Iterator<Item = (f32, usize)> {
        let windows = needle.classes.windows(shape.width + shape.stride - 1);
        windows.enumerate().filter_map(|(at, window)| {
            let (mut spellings, mut rate) = (1.0, 1.0);
            for (bytes, chance) in window.iter().map(|id| &self.folded[id.index()]) {
                spellings *= bytes.len() as f32;
                rate *= chance;
            }
            (spellings <= MOST_SPELLINGS).then_some((rate * spellings, at))
        })
    }

    /// The gram that has the `index`th choice of bytes from `classes`, if there are so many.
    fn spelling(&self, classes: &[ClassId], mut index: usize) -> Option<u64> {
        let mut gram = 0;
        for (bytes, _) in classes.iter().rev().map(|id| &self.folded[id.index()]) {
            let choice = if bytes.len() == 1 { 0 } else { index % bytes.len() };
            index = if bytes.len() == 1 { index } else { index / bytes.len() };
            gram = gram << 8 | u64::from(bytes[choice]);
        }
        (index == 0).then_some(gram)
    }

    fn slot(&self, gram: u64) -> usize {
        hash(gram, u64::BITS - self.load.len().ilog2())
    }

    /// Adds the entries of a needle, if it has a place for them. Grams that other needles have
    /// entered are avoided: they make for long lists, and are probably common in the text too.
    fn enter(
        &mut self,
        id: NeedleId,
        needle: &Needle,
        shape: Shape,
        entries: &mut Vec<(u64, Placement)>,
    ) -> Option<()> {
        let gram_at = |at: usize| &needle.classes[at..at + shape.width];
        let crowded = self.places(needle, shape).map(|(cost, at)| {
            let load = self.spelling(gram_at(at), 0).map_or(0, |gram| self.load[self.slot(gram)]);
            (cost * (1.0 + f32::from(load)).powi(3), at)
        });
        let (_, start) = crowded.min_by(|a, b| a.0.total_cmp(&b.0))?;
        for at in start..start + shape.stride {
            let placement = Placement { needle: id, shift: at as i32 - i32::from(needle.behind) };
            let known = entries.len();
            entries.extend((0..).map_while(|n| Some((self.spelling(gram_at(at), n)?, placement))));
            for &(gram, _) in &entries[known..] {
                let slot = self.slot(gram);
                self.load[slot] = self.load[slot].saturating_add(1);
            }
        }
        Some(())
    }
}
