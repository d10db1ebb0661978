//! The two vector loops, written once over [`Vector`], and the choice of instruction set.
//!
//! [`Probes`] looks up the bytes at a few fixed offsets in tables of bucket bits, and reports the
//! positions where some bucket survives every lookup. [`ByteFinder`] finds the first byte of a set.
//! All the `unsafe` code of the prefilters is in this module and its children.

#![allow(unsafe_code, reason = "vector instructions")]

#[cfg(target_arch = "aarch64")]
mod neon;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::byte_set::ByteSet;
use crate::tuning::{Optimisation, Tuning};

/// The numbers of probes that there is a loop for.
pub(super) const PROBE_COUNTS: [usize; 6] = [1, 2, 3, 4, 6, 8];
/// Every probe's offset is below this.
pub(super) const MOST_SPAN: usize = 32;
const MOST_LANES: usize = 64;

// The kinds of table, from the quickest to look up. Const generics cannot take an enum.
/// One bucket, which allows the bytes that have certain bits: one byte, or a letter in either case.
const BITS: u8 = 0;
/// Every entry from DEL up is the same.
const ASCII: u8 = 1;
const ANY: u8 = 2;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(super) struct Isa {
    pub(super) name: &'static str,
    /// The cost of one table lookup for each byte of text, where a DFA's step is 1.
    pub(super) lookup_cost: f32,
    pub(super) lanes: usize,
    /// For each of [`PROBE_COUNTS`]: a loop for each kind of table in one group, and then for the
    /// kinds that several groups can have.
    probe_loops: &'static [[ProbeLoop; 5]; 6],
    find_byte: unsafe fn(&ByteFinder, &[u8]) -> Option<usize>,
}

type ProbeLoop = unsafe fn(&Probes, &[u8], isize, isize) -> Hits;

/// Defines the [`Isa`] of a [`Vector`], with its loops compiled under the given attributes.
macro_rules! isa {
    ($vector:ty, $name:literal, $cost:literal $(, #[$features:meta])?) => {{
        use $crate::prefilter::vector as v;

        $(#[$features])?
        unsafe fn probe<const P: usize, const ONE_GROUP: bool, const KIND: u8>(
            probes: &v::Probes,
            haystack: &[u8],
            from: isize,
            last: isize,
        ) -> v::Hits {
            // SAFETY: an `Isa` is handed out only where the processor has its features.
            unsafe { v::next_hits::<$vector, P, ONE_GROUP, KIND>(probes, haystack, from, last) }
        }

        $(#[$features])?
        unsafe fn find_byte(finder: &v::ByteFinder, haystack: &[u8]) -> Option<usize> {
            // SAFETY: as above.
            unsafe { v::first_member::<$vector>(finder, haystack) }
        }

        const fn loops<const P: usize>() -> [v::ProbeLoop; 5] {
            [
                probe::<P, true, { v::BITS }>,
                probe::<P, true, { v::ASCII }>,
                probe::<P, true, { v::ANY }>,
                probe::<P, false, { v::ASCII }>,
                probe::<P, false, { v::ANY }>,
            ]
        }

        v::Isa {
            name: $name,
            lookup_cost: $cost,
            lanes: <$vector as v::Vector>::LANES,
            probe_loops: &[loops::<1>(), loops::<2>(), loops::<3>(), loops::<4>(), loops::<6>(), loops::<8>()],
            find_byte,
        }
    }};
}

#[cfg(any(target_arch = "aarch64", target_arch = "x86_64"))]
use isa;

const SCALAR: Isa = isa!(u8, "scalar", 0.2);

impl Isa {
    /// Every instruction set that can run here, best first.
    pub(super) fn available() -> impl Iterator<Item = Isa> {
        #[cfg(target_arch = "x86_64")]
        let vectors = x86::available();
        #[cfg(target_arch = "aarch64")]
        let vectors = neon::available();
        #[cfg(not(any(target_arch = "aarch64", target_arch = "x86_64")))]
        let vectors = std::iter::empty();
        vectors.chain([SCALAR])
    }

    pub(super) fn best(tuning: Tuning) -> Isa {
        Isa::available().find(|_| tuning.allows(Optimisation::Vectors)).unwrap_or(SCALAR)
    }
}

/// A register of bytes. Every method needs the processor features of the implementing type.
trait Vector: Copy {
    const LANES: usize;

    /// `LANES` bytes must be readable at `bytes`.
    unsafe fn load(bytes: *const u8) -> Self;

    /// The bytes from `at` on, with zeros for those outside `haystack`.
    #[inline(always)]
    unsafe fn load_padded(haystack: &[u8], at: isize) -> Self {
        let mut padded = [0; MOST_LANES];
        let start = at.clamp(0, haystack.len() as isize);
        let end = (at + Self::LANES as isize).clamp(0, haystack.len() as isize);
        let inside = &haystack[start as usize..end as usize];
        if inside.len() == Self::LANES {
            // SAFETY: the length was just checked.
            return unsafe { Self::load(inside.as_ptr()) };
        }
        if !inside.is_empty() {
            padded[(start - at) as usize..(end - at) as usize].copy_from_slice(inside);
        }
        // SAFETY: no vector is longer than the buffer.
        unsafe { Self::load(padded.as_ptr()) }
    }

    /// For each byte, its entry in `table`, perhaps with more bits set. The table is of this `KIND`.
    unsafe fn look_up<const KIND: u8>(self, table: &Table) -> Self;
    unsafe fn and(self, other: Self) -> Self;
    unsafe fn or(self, other: Self) -> Self;
    /// A bit for each lane that is not zero.
    unsafe fn nonzero(self) -> u64;
    /// A bit for each lane whose byte is in the set, exactly.
    unsafe fn members(self, set: &ByteFinder) -> u64;
}

impl Vector for u8 {
    const LANES: usize = 1;

    #[inline(always)]
    unsafe fn load(bytes: *const u8) -> u8 {
        // SAFETY: the caller vouches for one byte.
        unsafe { *bytes }
    }

    #[inline(always)]
    unsafe fn look_up<const KIND: u8>(self, table: &Table) -> u8 {
        table.exact[usize::from(self)]
    }

    #[inline(always)]
    unsafe fn and(self, other: u8) -> u8 {
        self & other
    }

    #[inline(always)]
    unsafe fn or(self, other: u8) -> u8 {
        self | other
    }

    #[inline(always)]
    unsafe fn nonzero(self) -> u64 {
        u64::from(self != 0)
    }

    #[inline(always)]
    unsafe fn members(self, set: &ByteFinder) -> u64 {
        u64::from(set.contains(self))
    }
}

/// For each byte, which of eight buckets allow it.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
#[cfg_attr(not(any(target_arch = "aarch64", target_arch = "x86_64")), expect(dead_code))]
struct Table {
    exact: [u8; 256],
    /// The union of the entries for each low half of a byte, and for each high half.
    halves: [[u8; 16]; 2],
    /// For a table of [`BITS`]: a mask, and the value that an allowed byte has under it.
    bits: (u8, u8),
}

impl Table {
    fn new(exact: [u8; 256]) -> Table {
        let mut halves = [[0; 16]; 2];
        for (byte, buckets) in exact.iter().enumerate() {
            halves[0][byte % 16] |= buckets;
            halves[1][byte / 16] |= buckets;
        }
        let allowed: ByteSet = (0..=u8::MAX).filter(|&b| exact[usize::from(b)] != 0).collect();
        Table { exact, halves, bits: allowed.fixed_bits() }
    }

    fn is_bits(&self) -> bool {
        let (mask, value) = self.bits;
        (0..=u8::MAX).all(|b| self.exact[usize::from(b)] == u8::from(b & mask == value))
    }

    fn is_ascii(&self) -> bool {
        self.exact[0x7F..].iter().all(|&entry| entry == self.exact[0x7F])
    }
}

/// The positions in one block at which some bucket may occur.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hits {
    pub(super) base: isize,
    /// A bit for each position from `base`. Zero if the scan found nothing.
    pub(super) mask: u64,
}

/// Buckets, in groups of eight, that each allow some bytes at each of a few offsets.
#[derive(Debug)]
pub(super) struct Probes {
    /// Ascending, and below [`MOST_SPAN`].
    offsets: Box<[usize]>,
    /// For each group, a table for each offset.
    tables: Box<[Table]>,
    /// With several groups: for each offset and byte, the buckets of all groups that allow it.
    columns: Box<[[u64; 256]]>,
    lanes: usize,
    run: ProbeLoop,
}

impl Probes {
    /// Each of `buckets` has a set for each of `offsets`, whose number is in [`PROBE_COUNTS`].
    pub(super) fn new(offsets: &[usize], buckets: &[Vec<ByteSet>], isa: Isa) -> Probes {
        assert!(offsets.is_sorted() && offsets.iter().all(|&offset| offset < MOST_SPAN));
        let column = |probe: usize| {
            let mut column = [0u64; 256];
            for (bit, bucket) in buckets.iter().enumerate() {
                bucket[probe].iter().for_each(|byte| column[usize::from(byte)] |= 1 << bit);
            }
            column
        };
        let columns: Box<[_]> = (0..offsets.len()).map(column).collect();
        let table = |group: usize, column: &[u64; 256]| {
            Table::new(column.map(|buckets| (buckets >> (8 * group)) as u8))
        };
        let groups = 0..buckets.len().div_ceil(8);
        let tables =
            groups.flat_map(|group| columns.iter().map(move |column| table(group, column)));
        let tables: Box<[Table]> = tables.collect();
        let kind = if buckets.len() == 1 && tables.iter().all(Table::is_bits) {
            BITS
        } else if tables.iter().all(Table::is_ascii) {
            ASCII
        } else {
            ANY
        };
        let loops = isa.probe_loops[PROBE_COUNTS.partition_point(|&count| count < offsets.len())];
        Probes {
            offsets: offsets.into(),
            tables,
            columns: if buckets.len() > 8 { columns } else { Box::default() },
            lanes: isa.lanes,
            run: loops[usize::from(kind) + if buckets.len() > 8 { 2 } else { 0 }],
        }
    }

    /// The first block with hits in `from..=last`, and the position after that block.
    #[inline]
    pub(super) fn next(&self, haystack: &[u8], from: isize, last: isize) -> (Hits, isize) {
        // SAFETY: the loop came from an `Isa`, so the processor has its features.
        let hits = unsafe { (self.run)(self, haystack, from, last) };
        (hits, hits.base + self.lanes as isize)
    }

    /// A bit for each bucket that occurs at `at`, without the false hits of lookups by halves.
    #[inline]
    pub(super) fn buckets_at(&self, haystack: &[u8], at: isize) -> u64 {
        let byte = |&offset: &usize| {
            haystack.get(offset.wrapping_add_signed(at)).map_or(0, |&b| usize::from(b))
        };
        let bytes = self.offsets.iter().map(byte);
        match self.columns.is_empty() {
            true => {
                bytes.zip(&self.tables).fold(0xFF, |all, (b, table)| all & table.exact[b]).into()
            }
            false => bytes.zip(&self.columns).fold(u64::MAX, |all, (b, column)| all & column[b]),
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        size_of_val(&*self.offsets) + size_of_val(&*self.tables) + size_of_val(&*self.columns)
    }
}

/// The lanes where a bucket allows all of `bytes`. Needs the features of `V`.
#[inline(always)]
unsafe fn surviving<V: Vector, const P: usize, const KIND: u8>(
    bytes: [V; P],
    first: &[Table; P],
    others: &[[Table; P]],
) -> u64 {
    // SAFETY: the caller vouches for the features.
    unsafe {
        let mut any = all_allow::<V, P, KIND>(bytes, first);
        for group in others {
            any = any.or(all_allow::<V, P, KIND>(bytes, group));
        }
        any.nonzero()
    }
}

#[inline(always)]
unsafe fn all_allow<V: Vector, const P: usize, const KIND: u8>(
    bytes: [V; P],
    group: &[Table; P],
) -> V {
    // SAFETY: the caller vouches for the features.
    unsafe {
        let mut all = bytes[0].look_up::<KIND>(&group[0]);
        for probe in 1..P {
            all = all.and(bytes[probe].look_up::<KIND>(&group[probe]));
        }
        all
    }
}

/// The body of [`Probes::next`]. Needs the features of `V`.
///
/// There are no closures here or below: they would be compiled without those features.
#[inline(always)]
unsafe fn next_hits<V: Vector, const P: usize, const ONE_GROUP: bool, const KIND: u8>(
    probes: &Probes,
    haystack: &[u8],
    from: isize,
    last: isize,
) -> Hits {
    let (Some(&offsets), [first, others @ ..]) =
        (probes.offsets.first_chunk::<P>(), probes.tables.as_chunks::<P>().0)
    else {
        return Hits { base: from, mask: 0 };
    };
    let others = if ONE_GROUP { &[] } else { others };
    let lanes = V::LANES as isize;
    let last_inside = (haystack.len() as isize - offsets[P - 1] as isize - lanes).min(last);
    let mut base = from;
    while base <= last {
        // SAFETY: the caller vouches for the features. The offsets ascend, so from 0 to
        // `last_inside` every load ends within the haystack.
        let mask = unsafe {
            let mut mask = 0;
            // Overlapping a block with no hits is harmless, and it aligns the first load.
            let mut step =
                lanes - (haystack.as_ptr().addr().wrapping_add_signed(base) % V::LANES) as isize;
            while 0 <= base && base <= last_inside {
                let block = haystack.as_ptr().offset(base);
                let mut bytes = [V::load(block); P];
                for probe in 0..P {
                    bytes[probe] = V::load(block.add(offsets[probe]));
                }
                mask = surviving::<V, P, KIND>(bytes, first, others);
                if mask != 0 {
                    break;
                }
                base += std::mem::replace(&mut step, lanes);
            }
            if mask == 0 && base <= last {
                // Stepping back, so that the block ends at `last`, usually spares the padding.
                let back = (base + lanes - 1 - last).min(base).max(0);
                let mut bytes = [V::load_padded(haystack, base - back + offsets[0] as isize); P];
                for probe in 1..P {
                    bytes[probe] = V::load_padded(haystack, base - back + offsets[probe] as isize);
                }
                mask = surviving::<V, P, KIND>(bytes, first, others) >> back;
            }
            mask
        };
        if mask != 0 {
            return Hits { base, mask };
        }
        base += lanes;
    }
    Hits { base, mask: 0 }
}

/// A set of bytes, laid out for a vector search.
#[derive(Clone, Debug)]
pub(super) struct ByteFinder {
    /// For ASCII and for the rest: for each low half of a byte, a bit for each high half.
    rows: [[u8; 16]; 2],
    run: unsafe fn(&ByteFinder, &[u8]) -> Option<usize>,
}

impl ByteFinder {
    pub(super) fn new(set: ByteSet, isa: Isa) -> ByteFinder {
        let mut rows = [[0; 16]; 2];
        for byte in set.iter().map(usize::from) {
            rows[byte / 128][byte % 16] |= 1 << (byte / 16 % 8);
        }
        ByteFinder { rows, run: isa.find_byte }
    }

    #[inline]
    fn contains(&self, byte: u8) -> bool {
        let byte = usize::from(byte);
        self.rows[byte / 128][byte % 16] >> (byte / 16 % 8) & 1 == 1
    }

    #[inline]
    pub(super) fn find(&self, haystack: &[u8]) -> Option<usize> {
        // SAFETY: the loop came from an `Isa`, so the processor has its features.
        unsafe { (self.run)(self, haystack) }
    }
}

/// The body of [`ByteFinder::find`]. Needs the features of `V`.
#[inline(always)]
unsafe fn first_member<V: Vector>(set: &ByteFinder, haystack: &[u8]) -> Option<usize> {
    let mut at = 0;
    while at + V::LANES <= haystack.len() {
        // SAFETY: the caller vouches for the features, and the block is within the haystack.
        let mask = unsafe { V::load(haystack.as_ptr().add(at)).members(set) };
        if mask != 0 {
            return Some(at + mask.trailing_zeros() as usize);
        }
        at += V::LANES;
    }
    // What the last block shares with the one before holds no member.
    let at = haystack.len().saturating_sub(V::LANES);
    // SAFETY: the caller vouches for the features.
    let mask = unsafe { V::load_padded(haystack, at as isize).members(set) };
    let found = at + mask.trailing_zeros() as usize;
    (found < haystack.len()).then_some(found)
}
