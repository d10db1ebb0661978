//! AVX2, and AVX-512 with byte permutes.
//!
//! AVX2 looks a byte up by its two halves. AVX-512 looks up all of it at once, which is
//! both quicker and exact, and masked loads spare it any copying at a haystack's ends.

use std::arch::x86_64::*;

use super::{ASCII, BITS, ByteFinder, Isa, Lookup, Vector, isa};

const AVX2: Isa = isa!(__m256i, "AVX2", 0.012, #[target_feature(enable = "avx2,bmi1")]);
const AVX512: Isa = isa!(
    __m512i,
    "AVX-512",
    0.005,
    #[target_feature(enable = "avx512bw,avx512vbmi,bmi1,bmi2")]
);

/// Byte `n` of each eight has bit `n` set.
const ONE_HOT: i64 = i64::from_le_bytes([1, 2, 4, 8, 16, 32, 64, 128]);

pub(super) fn available() -> impl Iterator<Item = Isa> {
    let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi1");
    let avx512 = avx2
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("avx512bw")
        && is_x86_feature_detected!("avx512vbmi");
    avx512.then_some(AVX512).into_iter().chain(avx2.then_some(AVX2))
}

#[inline(always)]
fn row(bytes: &[u8; 16]) -> __m128i {
    // SAFETY: the array has 16 bytes, and every x86-64 has SSE2.
    unsafe { _mm_loadu_si128(bytes.as_ptr().cast()) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn shuffle(table: &[u8; 16], indexes: __m256i) -> __m256i {
    _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(row(table)), indexes)
}

#[inline]
#[target_feature(enable = "avx2")]
fn low_halves(bytes: __m256i) -> __m256i {
    _mm256_and_si256(bytes, _mm256_set1_epi8(0x0F))
}

/// The 16 bytes from `at` on, with zeros for those outside `haystack`.
#[inline]
#[target_feature(enable = "avx2")]
fn padded_half(haystack: &[u8], at: isize) -> __m128i {
    /// Any 16 in a row are the indexes of a shuffle that shifts by bytes.
    static SHIFTS: [u8; 48] = {
        let (mut shifts, mut index) = ([0x80; 48], 0);
        while index < 16 {
            (shifts[16 + index], index) = (index as u8, index + 1);
        }
        shifts
    };
    let from = at.min(haystack.len() as isize - 16).max(0);
    let bytes = match haystack[from as usize..].first_chunk() {
        Some(bytes) => row(bytes),
        None => row(&zero_extended(haystack).to_le_bytes()),
    };
    let shift = SHIFTS[(at - from + 16).clamp(0, 32) as usize..].first_chunk();
    shift.map_or(bytes, |shift| _mm_shuffle_epi8(bytes, row(shift)))
}

/// Fewer than 16 bytes as a number. Two loads that overlap are quicker than a copy.
#[inline(always)]
fn zero_extended(bytes: &[u8]) -> u128 {
    if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let rest = u64::from_le_bytes(last).unbounded_shr(8 * (16 - bytes.len() as u32));
        u128::from(u64::from_le_bytes(first)) | u128::from(rest) << 64
    } else if let (Some(&first), Some(&last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        let rest = u64::from(u32::from_le_bytes(last)) << (8 * (bytes.len() - 4));
        (u64::from(u32::from_le_bytes(first)) | rest).into()
    } else {
        bytes.iter().rfold(0, |word, &byte| word << 8 | u32::from(byte)).into()
    }
}

impl Vector for __m256i {
    const LANES: usize = 32;

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn load(bytes: *const u8) -> Self {
        // SAFETY: the caller vouches for the bytes.
        unsafe { _mm256_loadu_si256(bytes.cast()) }
    }

    #[inline(always)]
    unsafe fn load_padded(haystack: &[u8], at: isize) -> Self {
        // SAFETY: the caller vouches for the features, and a whole chunk is within the haystack.
        unsafe {
            match haystack.get(at as usize..).and_then(<[u8]>::first_chunk::<32>) {
                Some(bytes) => Self::load(bytes.as_ptr()),
                None => _mm256_set_m128i(padded_half(haystack, at + 16), padded_half(haystack, at)),
            }
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn load_words(haystack: &[u8], at: usize) -> Self {
        let words = (haystack.len().saturating_sub(at) / 4).min(8) as i32;
        let inside =
            _mm256_cmpgt_epi32(_mm256_set1_epi32(words), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
        // SAFETY: the mask holds only words within the haystack, and no other word is read.
        unsafe {
            _mm256_maskload_epi32(
                haystack.as_ptr().wrapping_add(at.min(haystack.len())).cast(),
                inside,
            )
        }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn look_up<const KIND: u8>(self, table: &Lookup) -> Self {
        if KIND == BITS {
            let (mask, value) =
                (_mm256_set1_epi8(table.bits.0 as i8), _mm256_set1_epi8(table.bits.1 as i8));
            return _mm256_cmpeq_epi8(_mm256_and_si256(self, mask), value);
        }
        let low = shuffle(&table.halves[0], low_halves(self));
        let high = shuffle(&table.halves[1], low_halves(_mm256_srli_epi16(self, 4)));
        _mm256_and_si256(low, high)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn and(self, other: Self) -> Self {
        _mm256_and_si256(self, other)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn or(self, other: Self) -> Self {
        _mm256_or_si256(self, other)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn nonzero(self) -> u64 {
        u64::from(!_mm256_movemask_epi8(_mm256_cmpeq_epi8(self, _mm256_setzero_si256())) as u32)
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    unsafe fn members(self, set: &ByteFinder) -> u64 {
        // A shuffle gives zero where the index has its top bit set, which picks one of the rows.
        let flipped = _mm256_xor_si256(self, _mm256_set1_epi8(i8::MIN));
        let rows = _mm256_or_si256(shuffle(&set.rows[0], self), shuffle(&set.rows[1], flipped));
        let high = low_halves(_mm256_srli_epi16(self, 4));
        let bit = _mm256_shuffle_epi8(_mm256_set1_epi64x(ONE_HOT), high);
        u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(_mm256_and_si256(rows, bit), bit)) as u32)
    }
}

impl Vector for __m512i {
    const LANES: usize = 64;

    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn load(bytes: *const u8) -> Self {
        // SAFETY: the caller vouches for the bytes.
        unsafe { _mm512_loadu_si512(bytes.cast()) }
    }

    #[inline]
    #[target_feature(enable = "avx512bw,bmi2")]
    unsafe fn load_padded(haystack: &[u8], at: isize) -> Self {
        let lanes_below = |end: isize| _bzhi_u64(u64::MAX, end.clamp(0, 64) as u32);
        let inside = lanes_below(haystack.len() as isize - at) & !lanes_below(-at);
        // SAFETY: the mask holds only lanes within the haystack, and no other lane is read.
        unsafe { _mm512_maskz_loadu_epi8(inside, haystack.as_ptr().wrapping_offset(at).cast()) }
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    unsafe fn look_up<const KIND: u8>(self, table: &Lookup) -> Self {
        if KIND == BITS {
            let (mask, value) =
                (_mm512_set1_epi8(table.bits.0 as i8), _mm512_set1_epi8(table.bits.1 as i8));
            return _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(_mm512_and_si512(self, mask), value));
        }
        // SAFETY: the table has four times 64 bytes.
        let [a, b, c, d] = unsafe { std::mem::transmute::<[u8; 256], [Self; 4]>(table.exact) };
        if KIND == ASCII {
            return _mm512_permutex2var_epi8(a, _mm512_min_epu8(self, _mm512_set1_epi8(0x7F)), b);
        }
        let (low, high) =
            (_mm512_permutex2var_epi8(a, self, b), _mm512_permutex2var_epi8(c, self, d));
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(self), low, high)
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn and(self, other: Self) -> Self {
        _mm512_and_si512(self, other)
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn or(self, other: Self) -> Self {
        _mm512_or_si512(self, other)
    }

    #[inline]
    #[target_feature(enable = "avx512bw")]
    unsafe fn nonzero(self) -> u64 {
        _mm512_test_epi8_mask(self, self)
    }

    #[inline]
    #[target_feature(enable = "avx512bw,avx512vbmi")]
    unsafe fn members(self, set: &ByteFinder) -> u64 {
        let flipped = _mm512_xor_si512(self, _mm512_set1_epi8(i8::MIN));
        let ascii = _mm512_shuffle_epi8(_mm512_broadcast_i32x4(row(&set.rows[0])), self);
        let other = _mm512_shuffle_epi8(_mm512_broadcast_i32x4(row(&set.rows[1])), flipped);
        let bit = _mm512_permutexvar_epi8(_mm512_srli_epi16(self, 4), _mm512_set1_epi64(ONE_HOT));
        _mm512_test_epi8_mask(_mm512_or_si512(ascii, other), bit)
    }
}
