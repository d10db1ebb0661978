//! Sets of bytes, as 256 bits.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Not, RangeInclusive};

/// A set of bytes.
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
pub(crate) struct ByteSet(pub(crate) [u64; 4]);

impl ByteSet {
    pub(crate) const EMPTY: ByteSet = ByteSet([0; 4]);
    pub(crate) const ALL: ByteSet = ByteSet([!0; 4]);
    pub(crate) const ASCII: ByteSet = ByteSet([!0, !0, 0, 0]);
    /// The bytes of a UTF-8 sequence after its first.
    pub(crate) const CONTINUATION: ByteSet = ByteSet([0, 0, !0, 0]);
    /// The bytes that can begin a longer one.
    pub(crate) const LEAD: ByteSet = ByteSet([0, 0, 0, !0]);

    #[inline]
    pub(crate) const fn single(byte: u8) -> ByteSet {
        let mut words = [0; 4];
        words[byte as usize / 64] = 1 << (byte % 64);
        ByteSet(words)
    }

    pub(crate) fn range(range: RangeInclusive<u8>) -> ByteSet {
        let below = |end: usize| {
            ByteSet(std::array::from_fn(|word| {
                !u64::MAX.unbounded_shl(end.saturating_sub(word * 64) as u32)
            }))
        };
        below(usize::from(*range.end()) + 1) & !below(usize::from(*range.start()))
    }

    /// The bytes for which `is_member` holds.
    pub(crate) fn matching(mut is_member: impl FnMut(u8) -> bool) -> ByteSet {
        (0..=u8::MAX).filter(|&byte| is_member(byte)).collect()
    }

    #[inline]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte / 64)] >> (byte % 64) & 1 == 1
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self == ByteSet::EMPTY
    }

    pub(crate) fn is_subset(self, other: ByteSet) -> bool {
        (self & !other).is_empty()
    }

    pub(crate) fn len(self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// The member of a set that has exactly one.
    pub(crate) fn only(self) -> Option<u8> {
        self.iter().next().filter(|&byte| self == ByteSet::single(byte))
    }

    #[inline]
    pub(crate) fn last(self) -> Option<u8> {
        let word = self.0.iter().rposition(|&word| word != 0)?;
        Some((word * 64) as u8 + self.0[word].ilog2() as u8)
    }

    /// The bits that are the same in every member, and their values.
    pub(crate) fn fixed_bits(self) -> (u8, u8) {
        let (all, any) =
            self.iter().fold((u8::MAX, 0), |(all, any), byte| (all & byte, any | byte));
        (all | !any, all)
    }

    /// For each byte, 1 if it is a member and otherwise 0.
    #[inline]
    pub(crate) fn to_table(self) -> [u8; 256] {
        const ONES: u64 = u64::MAX / 0xFF;
        let mut table = [0; 256];
        let bits = self.0.into_iter().flat_map(u64::to_le_bytes);
        for (entries, bits) in table.as_chunks_mut().0.iter_mut().zip(bits) {
            // Each byte keeps its own bit of a copy, and the sum carries that to its top.
            let own = (u64::from(bits) * ONES) & u64::from_le_bytes([1, 2, 4, 8, 16, 32, 64, 128]);
            *entries = ((own + 0x7F * ONES) >> 7 & ONES).to_le_bytes();
        }
        table
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = u8> {
        (0..4).flat_map(move |word| ones(self.0[word]).map(move |bit| (word * 64 + bit) as u8))
    }
}

/// The indexes of the set bits of `word`, lowest first.
#[inline]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(bit)
    })
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> ByteSet {
        bytes.into_iter().fold(ByteSet::EMPTY, |set, byte| set | ByteSet::single(byte))
    }
}

impl BitAnd for ByteSet {
    type Output = ByteSet;

    #[inline]
    fn bitand(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl BitOr for ByteSet {
    type Output = ByteSet;

    #[inline]
    fn bitor(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitOrAssign for ByteSet {
    #[inline]
    fn bitor_assign(&mut self, other: ByteSet) {
        *self = *self | other;
    }
}

impl Not for ByteSet {
    type Output = ByteSet;

    #[inline]
    fn not(self) -> ByteSet {
        let [a, b, c, d] = self.0;
        ByteSet([!a, !b, !c, !d])
    }
}

/// Writes the set as a pattern would.
impl fmt::Display for ByteSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(byte) = self.only() {
            return byte.escape_ascii().fmt(f);
        }
        if *self == ByteSet::ALL {
            return f.write_str("[any]");
        }
        let (open, listed) = if self.len() > 128 { ("[^", !*self) } else { ("[", *self) };
        f.write_str(open)?;
        let bytes: Vec<u8> = listed.iter().collect();
        for run in bytes.chunk_by(|low, high| low + 1 == *high) {
            match run {
                [first, _, .., last] => {
                    write!(f, "{}-{}", first.escape_ascii(), last.escape_ascii())?;
                }
                short => short.escape_ascii().fmt(f)?,
            }
        }
        f.write_str("]")
    }
}
