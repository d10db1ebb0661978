//! The instruction sets that the vector loops, `probes`, `finder` and `seen`, are compiled for.
//!
//! Each loop is written once, over [`Vector`], and the best set is chosen when the program runs.
//! All the `unsafe` code of the prefilters is in this module and its children.

#![allow(unsafe_code, reason = "vector instructions")]

mod finder;
#[cfg(target_arch = "aarch64")]
mod neon;
mod probes;
mod seen;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use self::finder::ByteFinder;
pub(super) use self::probes::{MOST_SPAN, PROBE_COUNTS, Probes};
pub(super) use self::seen::ByteSets;

use self::finder::first_member;
use self::probes::{ANY, ASCII, BITS, Hits, Lookup, ProbeLoop, next_hits};
use self::seen::sets_seen;
use crate::tuning::{Optimisation, Tuning};

const MOST_LANES: usize = 64;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Isa {
    pub(super) name: &'static str,
    /// The cost of one table lookup for each byte of text, where a DFA's step is 1.
    pub(super) lookup_cost: f32,
    pub(super) lanes: usize,
    /// For each of [`PROBE_COUNTS`]: the loops for one group with `BITS`, `ASCII` and `ANY` tables,
    /// and then for several groups with `ASCII` and `ANY`.
    probe_loops: &'static [[ProbeLoop; 5]; 6],
    find_byte: unsafe fn(&ByteFinder, &[u8]) -> Option<usize>,
    sets_seen: unsafe fn(&ByteSets, &[u8]) -> u8,
}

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

        $(#[$features])?
        unsafe fn sets_seen(sets: &v::ByteSets, text: &[u8]) -> u8 {
            // SAFETY: as above.
            unsafe { v::sets_seen::<$vector>(sets, text) }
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
            sets_seen,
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

    /// The same, but that the last three bytes of `haystack` may be zeros too.
    #[inline(always)]
    unsafe fn load_words(haystack: &[u8], at: usize) -> Self {
        // SAFETY: the caller vouches for the features.
        unsafe { Self::load_padded(haystack, at as isize) }
    }

    /// For each byte, its entry in `table`, perhaps with more bits set. The table is of this
    /// `KIND`.
    unsafe fn look_up<const KIND: u8>(self, table: &Lookup) -> Self;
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
    unsafe fn look_up<const KIND: u8>(self, table: &Lookup) -> u8 {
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
