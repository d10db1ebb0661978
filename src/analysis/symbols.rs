//! Sets of what can stand at a position: a byte, or the end of the subject.

use std::ops::{BitAnd, BitOr, Not};

use crate::byte_set::ByteSet;
use crate::unicode::CharSet;
use crate::utf8::lead_byte;

/// A set of bytes, and perhaps the end of the subject. That is a 257th bit, so that the machine
/// tests either without a branch.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) struct Symbols([u64; 5]);

impl Symbols {
    pub(crate) const NONE: Symbols = Symbols([0; 5]);
    pub(crate) const END: Symbols = Symbols([0, 0, 0, 0, 1]);
    pub(crate) const ALL: Symbols = Symbols([!0, !0, !0, !0, 1]);
    /// The bytes above ASCII.
    pub(crate) const HIGH: Symbols = Symbols([0, 0, !0, !0, 0]);
    /// The bytes inside a UTF-8 character.
    pub(crate) const CONTINUATION: Symbols = Symbols([0, 0, !0, 0, 0]);
    /// The bytes that start a UTF-8 character above ASCII.
    pub(crate) const LEAD: Symbols = Symbols([0, 0, 0, (1 << 53) - 4, 0]);
    /// ASCII letters and digits, and the underscore.
    pub(crate) const WORD: Symbols = Symbols([0x03FF << 48, 0x07FF_FFFE_87FF_FFFE, 0, 0, 0]);

    /// The first byte of `c`.
    pub(crate) fn of_char(c: u32, utf: bool) -> Symbols {
        ByteSet::single(if utf { lead_byte(c) } else { c as u8 }).into()
    }

    /// The first bytes of the members of `set`.
    pub(crate) fn of_set(set: &CharSet, utf: bool) -> Symbols {
        let mut bytes = ByteSet(set.low_bits());
        if utf {
            bytes = bytes & ByteSet::ASCII;
            // The lowest lead byte that has not been added. None is below 0xC2.
            let mut unseen = 0xC2;
            for &(first, last) in set.ranges() {
                for byte in lead_byte(first).max(unseen)..=lead_byte(last) {
                    (bytes, unseen) = (bytes | ByteSet::single(byte), byte + 1);
                }
            }
        }
        bytes.into()
    }

    /// The members, without the end.
    pub(crate) fn bytes(self) -> ByteSet {
        let [a, b, c, d, _] = self.0;
        ByteSet([a, b, c, d])
    }

    /// Whether this byte, or for `None` the end, is a member.
    #[inline(always)]
    pub(crate) fn admits(&self, next: Option<&u8>) -> bool {
        let symbol = next.map_or(256, |&byte| usize::from(byte));
        self.0[symbol / 64] >> (symbol % 64) & 1 == 1
    }

    pub(crate) fn meets(self, other: Symbols) -> bool {
        self & other != Symbols::NONE
    }

    /// The bytes that have the same `lower` case as a member.
    pub(crate) fn in_any_case(self, lower: &[u8; 256]) -> Symbols {
        let lower = |byte: u8| lower[usize::from(byte)];
        let lowered: ByteSet = self.bytes().iter().map(lower).collect();
        self | ByteSet::matching(|byte| lowered.contains(lower(byte))).into()
    }

    /// Whether this is one byte, or one ASCII letter in both cases.
    pub(crate) fn is_one_literal(self) -> bool {
        let count: u32 = self.0.iter().map(|word| word.count_ones()).sum();
        // The second word is bytes 64 to 127, where a letter's two cases are 32 bits apart.
        let letters = (self & Symbols::WORD).0[1];
        !self.meets(Symbols::END) && (count == 1 || count == 2 && letters >> 32 & letters != 0)
    }
}

impl From<ByteSet> for Symbols {
    fn from(ByteSet([a, b, c, d]): ByteSet) -> Symbols {
        Symbols([a, b, c, d, 0])
    }
}

/// The symbols that may come next, told apart by the character before, as `\b` needs.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) struct Next {
    pub(crate) after_word: Symbols,
    pub(crate) after_other: Symbols,
}

impl Next {
    pub(crate) const NONE: Next = Next::of(Symbols::NONE);
    pub(crate) const ALL: Next = Next::of(Symbols::ALL);

    pub(crate) const fn of(symbols: Symbols) -> Next {
        Next { after_word: symbols, after_other: symbols }
    }

    /// What may come after a character that is not known.
    pub(crate) fn symbols(self) -> Symbols {
        self.after_word | self.after_other
    }

    /// What may come after a character whose first byte is one of `before`.
    pub(crate) fn after(self, before: Symbols) -> Symbols {
        if !before.meets(!Symbols::WORD) {
            self.after_word
        } else if !before.meets(Symbols::WORD | Symbols::HIGH) {
            self.after_other
        } else {
            self.symbols()
        }
    }
}

macro_rules! set_operation {
    ($trait:ident, $method:ident) => {
        impl $trait for Symbols {
            type Output = Symbols;

            fn $method(self, other: Symbols) -> Symbols {
                Symbols(std::array::from_fn(|index| self.0[index].$method(other.0[index])))
            }
        }

        impl $trait for Next {
            type Output = Next;

            fn $method(self, other: Next) -> Next {
                Next {
                    after_word: self.after_word.$method(other.after_word),
                    after_other: self.after_other.$method(other.after_other),
                }
            }
        }
    };
}

set_operation!(BitOr, bitor);
set_operation!(BitAnd, bitand);

impl Not for Symbols {
    type Output = Symbols;

    fn not(self) -> Symbols {
        Symbols(self.0.map(|word| !word)) & Symbols::ALL
    }
}
