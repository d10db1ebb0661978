//! The vector loop of a class scan.
//!
//! It looks up the bytes at a few fixed offsets in tables of bucket bits, and reports the positions
//! where some bucket survives every lookup.

use super::{Isa, Vector};
use crate::byte_set::ByteSet;

/// The numbers of probes that there is a loop for.
pub(crate) const PROBE_COUNTS: [usize; 6] = [1, 2, 3, 4, 6, 8];
/// Every probe's offset is below this.
pub(crate) const MOST_SPAN: usize = 32;

// The kinds of table, from the quickest to look up. Const generics cannot take an enum.
/// One bucket, which allows the bytes that have certain bits: one byte, or a letter in either case.
pub(super) const BITS: u8 = 0;
/// Every entry from DEL up is the same.
pub(super) const ASCII: u8 = 1;
pub(super) const ANY: u8 = 2;

pub(super) type ProbeLoop = unsafe fn(&Probes, &[u8], isize, isize) -> Hits;

/// For each byte, which of eight buckets allow it.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
#[cfg_attr(not(any(target_arch = "aarch64", target_arch = "x86_64")), expect(dead_code))]
pub(super) struct Lookup {
    pub(super) exact: [u8; 256],
    /// The union of the entries for each low half of a byte, and for each high half.
    pub(super) halves: [[u8; 16]; 2],
    /// For a table of [`BITS`]: a mask, and the value that an allowed byte has under it.
    pub(super) bits: (u8, u8),
}

impl Lookup {
    fn new(exact: [u8; 256]) -> Lookup {
        let mut halves = [[0; 16]; 2];
        for (byte, buckets) in exact.iter().enumerate() {
            halves[0][byte % 16] |= buckets;
            halves[1][byte / 16] |= buckets;
        }
        let allowed: ByteSet = (0..=u8::MAX).filter(|&b| exact[usize::from(b)] != 0).collect();
        Lookup { exact, halves, bits: allowed.fixed_bits() }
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
pub(crate) struct Hits {
    pub(crate) base: isize,
    /// A bit for each position from `base`. Zero if the scan found nothing.
    pub(crate) mask: u64,
}

/// Buckets, in groups of eight, that each allow some bytes at each of a few offsets.
#[derive(Debug)]
pub(crate) struct Probes {
    /// Ascending, and below [`MOST_SPAN`].
    offsets: Box<[usize]>,
    /// For each group, a table for each offset.
    tables: Box<[Lookup]>,
    /// With several groups: for each offset and byte, the buckets of all groups that allow it.
    columns: Box<[[u64; 256]]>,
    lanes: usize,
    run: ProbeLoop,
}

impl Probes {
    /// Each of `buckets` has a set for each of `offsets`, whose number is in [`PROBE_COUNTS`].
    pub(crate) fn new(offsets: &[usize], buckets: &[Vec<ByteSet>], isa: Isa) -> Probes {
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
            Lookup::new(column.map(|buckets| (buckets >> (8 * group)) as u8))
        };
        let groups = 0..buckets.len().div_ceil(8);
        let tables =
            groups.flat_map(|group| columns.iter().map(move |column| table(group, column)));
        let tables: Box<[Lookup]> = tables.collect();
        let kind = if buckets.len() == 1 && tables.iter().all(Lookup::is_bits) {
            BITS
        } else if tables.iter().all(Lookup::is_ascii) {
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
    pub(crate) fn next(&self, haystack: &[u8], from: isize, last: isize) -> (Hits, isize) {
        // SAFETY: the loop came from an `Isa`, so the processor has its features.
        let hits = unsafe { (self.run)(self, haystack, from, last) };
        (hits, hits.base + self.lanes as isize)
    }

    /// A bit for each bucket that occurs at `at`, without the false hits of lookups by halves.
    #[inline]
    pub(crate) fn buckets_at(&self, haystack: &[u8], at: isize) -> u64 {
        let byte = |&offset: &usize| {
            haystack.get(offset.wrapping_add_signed(at)).map_or(0, |&b| usize::from(b))
        };
        let bytes = self.offsets.iter().map(byte);
        if self.columns.is_empty() {
            bytes.zip(&self.tables).fold(0xFF, |all, (b, table)| all & table.exact[b]).into()
        } else {
            bytes.zip(&self.columns).fold(u64::MAX, |all, (b, column)| all & column[b])
        }
    }

    pub(crate) fn memory_usage(&self) -> usize {
        size_of_val(&*self.offsets) + size_of_val(&*self.tables) + size_of_val(&*self.columns)
    }
}

/// The lanes where a bucket allows all of `bytes`. Needs the features of `V`.
#[inline(always)]
unsafe fn surviving<V: Vector, const P: usize, const KIND: u8>(
    bytes: [V; P],
    first: &[Lookup; P],
    others: &[[Lookup; P]],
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
    group: &[Lookup; P],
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

/// Whether the four blocks from `start` have no hit. Needs the features of `V`, and that those blocks
/// can be read at each of `offsets`.
#[inline(always)]
unsafe fn are_clear<V: Vector, const P: usize, const KIND: u8>(
    start: *const u8,
    offsets: [usize; P],
    group: &[Lookup; P],
) -> bool {
    // SAFETY: the caller vouches for the features and the bytes.
    unsafe {
        let mut hits = [V::load(start); 4];
        for (block, hits) in hits.iter_mut().enumerate() {
            let mut bytes = [*hits; P];
            for probe in 0..P {
                bytes[probe] = V::load(start.add(block * V::LANES + offsets[probe]));
            }
            *hits = all_allow::<V, P, KIND>(bytes, group);
        }
        hits[0].or(hits[1]).or(hits[2].or(hits[3])).nonzero() == 0
    }
}

/// The body of [`Probes::next`]. Needs the features of `V`.
///
/// There are no closures here or below: they would be compiled without those features.
#[inline(always)]
pub(super) unsafe fn next_hits<V: Vector, const P: usize, const ONE_GROUP: bool, const KIND: u8>(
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
            let (mut mask, mut blocks) = (0, 0usize);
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
                blocks += 1;
                // Where hits are rare and lookups few, the loop itself is much of the time.
                if ONE_GROUP && P <= 3 && blocks == 3 {
                    while base + 3 * lanes <= last_inside
                        && are_clear::<V, P, KIND>(haystack.as_ptr().offset(base), offsets, first)
                    {
                        base += 4 * lanes;
                    }
                }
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
