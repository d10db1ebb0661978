//! Sets of characters, as sorted ranges.

/// A set of code points, or of bytes outside UTF mode.
#[derive(Clone, Debug, Default, Eq, Hash, PartialEq)]
pub struct CharSet {
    /// Membership of the first 256 characters.
    low: [u64; 4],
    /// Inclusive, sorted, and neither overlapping nor touching.
    ranges: Vec<(u32, u32)>,
}

impl CharSet {
    /// The union of inclusive `ranges`, given in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (u32, u32)>) -> CharSet {
        let mut ranges: Vec<(u32, u32)> = ranges.into_iter().collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        let mut low = [0; 4];
        for c in ranges.iter().flat_map(|&(first, last)| first..=last).take_while(|&c| c < 256) {
            low[c as usize / 64] |= 1 << (c % 64);
        }
        CharSet { low, ranges }
    }

    /// The inclusive ranges, in order.
    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.ranges
    }

    /// Membership of the first 256 characters, lowest bit first.
    pub fn low_bits(&self) -> [u64; 4] {
        self.low
    }

    /// Whether `c` is a member.
    #[inline]
    pub fn contains(&self, c: u32) -> bool {
        if c < 256 {
            return self.low[c as usize / 64] >> (c % 64) & 1 == 1;
        }
        let index = self.ranges.partition_point(|&(_, last)| last < c);
        self.ranges.get(index).is_some_and(|&(first, _)| first <= c)
    }
}
