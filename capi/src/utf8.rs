//! Names the fault in a bad UTF-8 sequence, by PCRE's numbers from 1 to 21.
//!
//! PCRE reads a first byte by the old rules, which allowed sequences of up to six bytes.

use crate::status::{PARTIAL, Status};

/// Faults up to this one say by how many bytes the text stops short.
pub const LAST_CUT_SHORT: i32 = 5;

pub fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// The number of the fault in the sequence that `bytes` starts with, which is not valid.
pub fn fault(bytes: &[u8]) -> i32 {
    let first = bytes.first().copied().unwrap_or(0xFF);
    let length = first.leading_ones() as usize;
    let tail = match (length, bytes.get(1..length)) {
        (0 | 1, _) => return 20,
        (7 | 8, _) => return 21,
        (_, None) => return (length - bytes.len()) as i32,
        (_, Some(tail)) => tail,
    };
    if let Some(index) = tail.iter().position(|&byte| !is_continuation(byte)) {
        return 6 + index as i32;
    }
    let high_bits = u32::from(first & 0x7F >> length);
    let value = tail.iter().fold(high_bits, |value, byte| value << 6 | u32::from(byte & 0x3F));
    let least = [0x80, 0x800, 0x1_0000, 0x20_0000, 0x400_0000][length - 2];
    match length {
        _ if value < least => 13 + length as i32,
        3 => 14,
        4 => 13,
        _ => 6 + length as i32,
    }
}

/// PCRE2's code for that fault. The codes count down from the one below [`PARTIAL`].
pub fn status(bytes: &[u8]) -> Status {
    PARTIAL - fault(bytes)
}

/// Where `bytes` first stops being UTF-8.
pub fn first_invalid(bytes: &[u8]) -> Option<usize> {
    simdutf8::compat::from_utf8(bytes).err().map(|error| error.valid_up_to())
}
