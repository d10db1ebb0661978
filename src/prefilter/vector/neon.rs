//! NEON, which looks a byte up by its two halves.

use std::arch::aarch64::*;

use super::{ByteFinder, Isa, Table, Vector, isa, pack_nibbles};

const NEON: Isa = isa!(uint8x16_t, "NEON", 0.03, pack_nibbles, #[target_feature(enable = "neon")]);

/// Byte `n` of each eight has bit `n` set.
const BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

pub(super) fn available() -> impl Iterator<Item = Isa> {
    std::arch::is_aarch64_feature_detected!("neon").then_some(NEON).into_iter()
}

/// The first 16 of `bytes`.
#[inline]
#[target_feature(enable = "neon")]
fn row(bytes: &[u8]) -> uint8x16_t {
    // SAFETY: the slice has 16 bytes.
    unsafe { vld1q_u8(bytes[..16].as_ptr()) }
}

/// A bit for each lane where `a` and `b` share a bit.
#[inline]
#[target_feature(enable = "neon")]
fn overlap(a: uint8x16_t, b: uint8x16_t) -> u64 {
    let bits = vandq_u8(vtstq_u8(a, b), row(&BITS));
    // Gathering the bits is slow, and mostly there are none.
    if vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpmaxq_u8(bits, bits))) == 0 {
        return 0;
    }
    u64::from(vaddv_u8(vget_low_u8(bits))) | u64::from(vaddv_u8(vget_high_u8(bits))) << 8
}

impl Vector for uint8x16_t {
    const LANES: usize = 16;

    #[inline]
    #[target_feature(enable = "neon")]
    unsafe fn load(bytes: *const u8) -> Self {
        // SAFETY: the caller vouches for the bytes.
        unsafe { vld1q_u8(bytes) }
    }

    #[inline]
    #[target_feature(enable = "neon")]
    unsafe fn look_up(self, table: &Table) -> Self {
        let low = vqtbl1q_u8(row(&table.packed), vandq_u8(self, vdupq_n_u8(0x0F)));
        vandq_u8(low, vqtbl1q_u8(row(&table.packed[16..]), vshrq_n_u8::<4>(self)))
    }

    #[inline]
    #[target_feature(enable = "neon")]
    unsafe fn and(self, other: Self) -> Self {
        vandq_u8(self, other)
    }

    #[inline]
    #[target_feature(enable = "neon")]
    unsafe fn or(self, other: Self) -> Self {
        vorrq_u8(self, other)
    }

    #[inline]
    #[target_feature(enable = "neon")]
    unsafe fn nonzero(self) -> u64 {
        overlap(self, self)
    }

    #[inline]
    #[target_feature(enable = "neon")]
    unsafe fn members(self, set: &ByteFinder) -> u64 {
        // An index above 15 gives zero, so the top bit picks one of the rows.
        let index = vandq_u8(self, vdupq_n_u8(0x8F));
        let ascii = vqtbl1q_u8(row(&set.rows[0]), index);
        let other = vqtbl1q_u8(row(&set.rows[1]), veorq_u8(index, vdupq_n_u8(0x80)));
        overlap(vorrq_u8(ascii, other), vqtbl1q_u8(row(&BITS), vshrq_n_u8::<4>(self)))
    }
}
