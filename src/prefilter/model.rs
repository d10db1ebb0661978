//! A guess at how common each byte is, by which the rarest part of a pattern is picked.
//!
//! The figures are rough shares in a blend of English, logs and source code. A byte outside ASCII
//! gets its share in text that uses it, Cyrillic or CJK: whoever searches for it has such text.
//! A wrong guess costs time and never changes an answer.

use crate::byte_set::ByteSet;

/// Occurrences in 10,000 bytes.
static SHARES: [u16; 256] = {
    let mut shares = [0; 256];
    let mut byte = 0;
    while byte < 256 {
        shares[byte] = share(byte as u8);
        byte += 1;
    }
    shares
};

/// For each four bytes in a row, the sum of the shares of each subset of them.
static SHARES_BY_FOURS: [[u16; 16]; 64] = {
    let (mut sums, mut index) = ([[0; 16]; 64], 0usize);
    while index < 64 * 16 {
        let (four, subset) = (index / 16, index % 16);
        if subset > 0 {
            let lowest = SHARES[4 * four + subset.trailing_zeros() as usize];
            sums[four][subset] = sums[four][subset & (subset - 1)] + lowest;
        }
        index += 1;
    }
    sums
};

const fn share(byte: u8) -> u16 {
    match byte {
        b' ' => 1400,
        b'e' => 750,
        b'a' | b'o' | b't' => 530,
        b'i' | b'n' | b'r' | b's' => 400,
        b'h' | b'l' => 280,
        b'\n' | b'.' | b'c' | b'd' | b'u' | b'0' | b'1' => 200,
        b'm' | b'p' | b'f' | b'g' | b'y' | b'w' => 130,
        b',' | b':' | b'-' | b'2' => 110,
        b'b' | b'k' | b'v' | b'3'..=b'9' => 65,
        b'A' | b'C' | b'I' | b'S' | b'T' | b'_' | b'=' | b'/' | b'\'' => 45,
        b'"' | b'(' | b')' | b'\r' | b'\t' | b';' => 30,
        b'J' | b'K' | b'U' | b'V' | b'Y' | b'j' | b'q' | b'z' => 8,
        b'Q' | b'X' | b'Z' => 4,
        b'A'..=b'Z' | b'x' | b'[' | b']' => 22,
        b'!' | b'?' | b'*' | b'<' | b'>' | b'{' | b'}' => 12,
        b'!'..=b'~' | 0 => 5,
        0xD0 => 3000,
        0xD1 => 1300,
        0xE3..=0xE9 => 450,
        0xC3 | 0xCE | 0xCF | 0xD7..=0xD9 | 0xE0 | 0xEB | 0xEC | 0xEF => 60,
        // The second bytes of the commonest Cyrillic letters, and then of the other small ones.
        0xB0 | 0xB5 | 0xB8 | 0xBD | 0xBE | 0x81 | 0x82 => 300,
        0x80..=0x8F | 0xB0..=0xBF => 120,
        0x90..=0xAF => 50,
        0xC2..=0xF0 => 10,
        _ => 1,
    }
}

/// The shares of the ASCII members of `bytes`, and of the others, each in text of its own kind.
fn shares(bytes: ByteSet) -> [f32; 2] {
    let of_word = |index: usize| {
        let sums = SHARES_BY_FOURS[16 * index..].iter().zip(0..16);
        let word = bytes.0[index];
        let shares = sums.map(|(sums, four)| u32::from(sums[(word >> (4 * four)) as usize % 16]));
        if word == 0 { 0 } else { shares.sum() }
    };
    let share = |sum: u32| (sum as f32 / 10_000.0).min(1.0);
    [share(of_word(0) + of_word(1)), share(of_word(2) + of_word(3))]
}

/// The chance that a byte is in `bytes`, in the kind of text that they suggest.
pub(super) fn chance(bytes: ByteSet) -> f32 {
    let [ascii, other] = shares(bytes);
    // A class such as `\d` or `[^"]` reaches outside ASCII whatever the text is like.
    let is_foreign = (bytes & ByteSet::ASCII).is_empty() && bytes != !ByteSet::ASCII;
    if is_foreign { other } else { (ascii + 0.03 * other).min(1.0) }
}

/// The chance that a byte is in `bytes`, given that its neighbours fit the same needle.
///
/// Patterns are written for the text that they search, so bytes that stand together in a pattern
/// do so in the text far more often than independent chances would have it.
pub(super) fn chance_in_needle(bytes: ByteSet) -> f32 {
    let chance = chance(bytes);
    if chance < 0.3 { chance.powf(0.75) } else { chance.max(0.4) }
}

/// The share of the bytes of typical text that are in `members`, from 0 to 1.
pub(crate) fn frequency(members: ByteSet) -> f32 {
    let [ascii, other] = shares(members);
    0.98 * ascii + 0.02 * other
}

/// Whether nearly every line has `byte`.
pub(super) fn is_common(byte: u8) -> bool {
    byte.is_ascii() && SHARES[usize::from(byte)] >= 280
}
