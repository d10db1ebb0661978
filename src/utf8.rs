//! UTF-8 by the byte.
//!
//! The standard library refuses surrogates and invalid text. A pattern can name the first, and a
//! subject can be the second.

use smallvec::{SmallVec, smallvec};

/// Whether `byte` belongs to a sequence and is not its first.
#[inline(always)]
pub(crate) fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// Whether `at` is not inside a character of `text`.
#[inline(always)]
pub(crate) fn is_boundary(text: &[u8], at: usize) -> bool {
    text.get(at).is_none_or(|&byte| !is_continuation(byte))
}

/// The character that `text` begins with, if that is valid.
#[inline]
pub(crate) fn decode(text: &[u8]) -> Option<char> {
    let bits = |byte: u8| u32::from(byte & 0x3F);
    let (c, least) = match *text {
        [a @ ..0x80, ..] => return Some(a.into()),
        [a @ 0xC0..0xE0, b @ 0x80..0xC0, ..] => (bits(a) << 6 | bits(b), 0x80),
        [a @ 0xE0..0xF0, b @ 0x80..0xC0, c @ 0x80..0xC0, ..] => {
            (bits(a & 0x0F) << 12 | bits(b) << 6 | bits(c), 0x800)
        }
        [a @ 0xF0..0xF8, b @ 0x80..0xC0, c @ 0x80..0xC0, d @ 0x80..0xC0, ..] => {
            (bits(a & 7) << 18 | bits(b) << 12 | bits(c) << 6 | bits(d), 0x1_0000)
        }
        _ => return None,
    };
    char::from_u32(c).filter(|_| c >= least)
}

/// The bytes of `c`: its sequence if `utf`, and otherwise the byte itself.
#[inline]
pub(crate) fn encode(c: u32, utf: bool) -> SmallVec<[u8; 4]> {
    let tail = |shift: u32| 0x80 | (c >> shift) as u8 & 0x3F;
    match c {
        _ if !utf || c < 0x80 => SmallVec::from_buf_and_len([c as u8, 0, 0, 0], 1),
        ..0x800 => smallvec![lead_byte(c), tail(0)],
        0x800..0x1_0000 => smallvec![lead_byte(c), tail(6), tail(0)],
        _ => smallvec![lead_byte(c), tail(12), tail(6), tail(0)],
    }
}

/// The first byte of the sequence for `c`.
#[inline]
pub(crate) fn lead_byte(c: u32) -> u8 {
    (match c {
        ..0x80 => c,
        0x80..0x800 => 0xC0 | c >> 6,
        0x800..0x1_0000 => 0xE0 | c >> 12,
        _ => 0xF0 | c >> 18 & 7,
    }) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_are_encoded_as_the_standard_library_does() {
        for c in ['\0', '\x7F', '\u{80}', '\u{7FF}', '\u{800}', '\u{FFFF}', '\u{10000}', char::MAX]
        {
            assert_eq!(&encode(c.into(), true)[..], c.to_string().as_bytes());
        }
    }

    #[test]
    fn only_what_the_standard_library_accepts_is_decoded() {
        let tails = [0x7F, 0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0];
        for (lead, second) in (0..=0xFF).flat_map(|lead| tails.map(|second| (lead, second))) {
            for len in 1..=4 {
                let text = &[lead, second, 0x80, 0xBF][..len];
                let expected = text.utf8_chunks().next().and_then(|it| it.valid().chars().next());
                assert_eq!(decode(text), expected, "{text:x?}");
            }
        }
    }

    #[test]
    fn surrogates_and_bytes_are_encoded_too() {
        assert_eq!(&encode(0xD800, true)[..], b"\xED\xA0\x80");
        assert_eq!(&encode(0xE9, false)[..], b"\xE9");
    }
}
