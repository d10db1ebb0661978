//! NEON, which looks a byte up by its two halves.

use std::arch::aarch64::*;

use super::{BITS, ByteFinder, Isa, Lookup, Vector, isa};

const NEON: Isa = isa!(uint8x16_t, "NEON", 0.03, #[target_feature(enable = "neon")]);

/// Byte `n` of each eight has bit `n` set.
const ONE_HOT: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];

pub(super) fn available() -> impl Iterator<Item = Isa> {
    std::arch::is_aarch64_feature_detected!("neon").then_some(NEON).into_iter()
}

#[inline]
#[target_feature(enable = "neon")]
fn row(bytes: &[u8; 16]) -> uint8x16_t {
    // SAFETY: the array has 16 bytes.
    unsafe { vld1q_u8(bytes.as_ptr()) }
}

/// A bit for each lane where `a` and `b` share a bit.
#[inline]
#[target_feature(enable = "neon")]
fn overlap(a: uint8x16_t, b: uint8x16_t) -> u64 {
    let bits = vandq_u8(vtstq_u8(a, b), row(&ONE_HOT));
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
    unsafe fn look_up<const KIND: u8>(self, table: &Lookup) -> Self {
        if KIND == BITS {
            return vceqq_u8(vandq_u8(self, vdupq_n_u8(table.bits.0)), vdupq_n_u8(table.bits.1));
        }
        let low = vqtbl1q_u8(row(&table.halves[0]), vandq_u8(self, vdupq_n_u8(0x0F)));
        vandq_u8(low, vqtbl1q_u8(row(&table.halves[1]), vshrq_n_u8::<4>(self)))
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
        overlap(vorrq_u8(ascii, other), vqtbl1q_u8(row(&ONE_HOT), vshrq_n_u8::<4>(self)))
    }
}
