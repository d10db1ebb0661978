//! Character tables: the case and classes of each byte, in the layout that callers may inspect.
//!
//! Lower case (256 bytes), other case (256), ten class bitmaps (32 each), and type bits (256).
//! The two APIs differ only in what some type bits mean.

use std::ffi::c_int;
use std::sync::LazyLock;

pub const LENGTH: usize = 1088;
pub type Tables = [u8; LENGTH];

const OTHER_CASE: usize = 256;
const BITMAPS: usize = 512;
const HEX_DIGIT_BITMAP: usize = BITMAPS + 32;
const LOWER_BITMAP: usize = BITMAPS + 4 * 32;
const TYPES: usize = 832;

const SPACE: u8 = 0x01;
const LETTER: u8 = 0x02;
const LOWER: u8 = 0x04;
const DIGIT: u8 = 0x08;
const WORD: u8 = 0x10;
const CLASSIC_DIGIT: u8 = 0x04;
const CLASSIC_HEX_DIGIT: u8 = 0x08;
const CLASSIC_META: u8 = 0x80;

/// The tables of a pattern that is compiled without any.
pub static ASCII: LazyLock<Tables> = LazyLock::new(|| build(Traits::in_ascii));
pub static CLASSIC_ASCII: LazyLock<Tables> = LazyLock::new(|| to_classic(&ASCII));

/// What a locale says about a byte.
struct Traits {
    to_lower: u8,
    to_upper: u8,
    space: bool,
    hex_digit: bool,
    digit: bool,
    upper: bool,
    lower: bool,
    letter: bool,
    graph: bool,
    print: bool,
    punct: bool,
    control: bool,
}

impl Traits {
    fn in_ascii(byte: u8) -> Traits {
        Traits {
            to_lower: byte.to_ascii_lowercase(),
            to_upper: byte.to_ascii_uppercase(),
            space: matches!(byte, b'\t'..=b'\r' | b' '),
            hex_digit: byte.is_ascii_hexdigit(),
            digit: byte.is_ascii_digit(),
            upper: byte.is_ascii_uppercase(),
            lower: byte.is_ascii_lowercase(),
            letter: byte.is_ascii_alphabetic(),
            graph: byte.is_ascii_graphic(),
            print: matches!(byte, b' '..=b'~'),
            punct: byte.is_ascii_punctuation(),
            control: byte.is_ascii_control(),
        }
    }

    fn in_current_locale(byte: u8) -> Traits {
        // SAFETY: the functions of <ctype.h> are defined for every byte.
        let ask = |function: unsafe extern "C" fn(c_int) -> c_int| unsafe { function(byte.into()) };
        Traits {
            to_lower: ask(libc::tolower) as u8,
            to_upper: ask(libc::toupper) as u8,
            space: ask(libc::isspace) != 0,
            hex_digit: ask(libc::isxdigit) != 0,
            digit: ask(libc::isdigit) != 0,
            upper: ask(libc::isupper) != 0,
            lower: ask(libc::islower) != 0,
            letter: ask(libc::isalpha) != 0,
            graph: ask(libc::isgraph) != 0,
            print: ask(libc::isprint) != 0,
            punct: ask(libc::ispunct) != 0,
            control: ask(libc::iscntrl) != 0,
        }
    }
}

/// PCRE2's tables for the locale that is in force.
pub fn of_current_locale() -> Tables {
    build(Traits::in_current_locale)
}

fn build(traits_of: fn(u8) -> Traits) -> Tables {
    let mut tables = [0; LENGTH];
    for byte in 0..=u8::MAX {
        let (at, traits) = (usize::from(byte), traits_of(byte));
        let Traits { space, hex_digit, digit, upper, lower, letter, .. } = traits;
        let Traits { to_lower, to_upper, graph, print, punct, control, .. } = traits;
        let word = letter || digit || byte == b'_';
        tables[at] = to_lower;
        tables[OTHER_CASE + at] = if lower { to_upper } else { to_lower };
        let classes = [space, hex_digit, digit, upper, lower, word, graph, print, punct, control];
        for (bitmap, is_member) in tables[BITMAPS..].chunks_mut(32).zip(classes) {
            bitmap[at / 8] |= u8::from(is_member) << (at % 8);
        }
        tables[TYPES + at] =
            bits([(SPACE, space), (LETTER, letter), (LOWER, lower), (DIGIT, digit), (WORD, word)]);
    }
    tables
}

/// The same tables, with the classic API's type bits.
pub fn to_classic(tables: &Tables) -> Tables {
    retype(tables, |byte, types| {
        bits([
            (CLASSIC_DIGIT, types & DIGIT != 0),
            (CLASSIC_HEX_DIGIT, has(&tables[HEX_DIGIT_BITMAP..], byte)),
            (CLASSIC_META, b"\0\\*+?{^.$|()[".contains(&byte)),
        ])
    })
}

/// The same tables, with PCRE2's type bits.
pub fn from_classic(tables: &Tables) -> Tables {
    retype(tables, |byte, types| {
        bits([(DIGIT, types & CLASSIC_DIGIT != 0), (LOWER, has(&tables[LOWER_BITMAP..], byte))])
    })
}

/// Keeps the type bits that both APIs share, and takes the others from `own_bits`.
fn retype(tables: &Tables, own_bits: impl Fn(u8, u8) -> u8) -> Tables {
    let mut result = *tables;
    for (byte, types) in (0..=u8::MAX).zip(&mut result[TYPES..]) {
        *types = *types & (SPACE | LETTER | WORD) | own_bits(byte, *types);
    }
    result
}

fn has(bitmap: &[u8], byte: u8) -> bool {
    bitmap[usize::from(byte / 8)] >> (byte % 8) & 1 != 0
}

fn bits<const N: usize>(flags: [(u8, bool); N]) -> u8 {
    flags.into_iter().filter(|&(_, is_set)| is_set).map(|(bit, _)| bit).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_c_locale_gives_the_default_tables_through_either_api() {
        assert_eq!(of_current_locale(), *ASCII);
        assert_eq!(from_classic(&to_classic(&ASCII)), *ASCII);
    }
}
