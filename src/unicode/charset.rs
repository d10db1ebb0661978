//! Sets of characters, as sorted ranges.

use std::borrow::Cow;

use super::MAX_CHAR;

/// A set of code points, or of bytes outside UTF mode.
#[derive(Clone, Debug, Default, Eq, Hash, PartialEq)]
pub struct CharSet {
    /// Membership of the first 256 characters.
    low: [u64; 4],
    /// Inclusive, sorted, and neither overlapping nor touching. Borrowed from a shared table if the
    /// set is one, so that a pattern pays nothing for `\p{L}`.
    ranges: Cow<'static, [(u32, u32)]>,
}

impl CharSet {
    /// The union of inclusive `ranges`, given in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = (u32, u32)>) -> CharSet {
        let mut ranges: Vec<(u32, u32)> = ranges.into_iter().collect();
        normalise(&mut ranges);
        CharSet::from_normalised(ranges)
    }

    /// The set of `ranges`, which are as [`normalise`] leaves them.
    pub(crate) fn from_normalised(ranges: Vec<(u32, u32)>) -> CharSet {
        CharSet { low: low_bits(&ranges), ranges: Cow::Owned(ranges) }
    }

    /// The same as [`CharSet::from_normalised`], with no copy.
    pub(crate) const fn from_static(ranges: &'static [(u32, u32)]) -> CharSet {
        CharSet { low: low_bits(ranges), ranges: Cow::Borrowed(ranges) }
    }

    /// The same set, kept for the life of the process so that its clones share its ranges.
    pub(crate) fn leak(self) -> CharSet {
        match self.ranges {
            Cow::Borrowed(_) => self,
            Cow::Owned(ranges) => CharSet { low: self.low, ranges: Cow::Borrowed(ranges.leak()) },
        }
    }

    /// The same set, without the spare room that building a large one leaves.
    pub(crate) fn shrunk(mut self) -> CharSet {
        if let Cow::Owned(ranges) = &mut self.ranges
            && ranges.capacity() > ranges.len() + 32
        {
            ranges.shrink_to_fit();
        }
        self
    }

    /// The union of `sets`.
    pub(crate) fn union_of<'a>(sets: impl IntoIterator<Item = &'a CharSet>) -> CharSet {
        CharSet::from_ranges(sets.into_iter().flat_map(|set| set.ranges().iter().copied()))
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

    /// The bytes that the set holds on the heap and shares with no other.
    pub(crate) fn heap_size(&self) -> usize {
        match &self.ranges {
            Cow::Borrowed(_) => 0,
            Cow::Owned(ranges) => size_of_val(&ranges[..]),
        }
    }

    /// The members up to `max`, which is at least 255. The ranges are shared where they can be.
    pub(crate) fn up_to(&'static self, max: u32) -> CharSet {
        let kept = &self.ranges[..self.ranges.partition_point(|&(first, _)| first <= max)];
        let mut ranges = Cow::Borrowed(kept);
        if kept.last().is_some_and(|&(_, last)| last > max) {
            ranges.to_mut()[kept.len() - 1].1 = max;
        }
        CharSet { low: self.low, ranges }
    }

    /// The characters up to `max` that are not members. `max` is at least 255, and no member is
    /// larger.
    pub(crate) fn complement(&self, max: u32) -> CharSet {
        let mut gaps = Vec::with_capacity(self.ranges.len() + 1);
        let mut next = 0;
        for &(first, last) in self.ranges() {
            if next < first {
                gaps.push((next, first - 1));
            }
            next = last + 1;
        }
        if next <= max {
            gaps.push((next, max));
        }
        CharSet { low: self.low.map(|word| !word), ranges: Cow::Owned(gaps) }
    }

    /// The members that are not in `other`.
    pub(crate) fn difference(&self, other: &CharSet) -> CharSet {
        CharSet::union_of([&self.complement(MAX_CHAR), other]).complement(MAX_CHAR)
    }
}

/// Sorts `ranges` and joins those that overlap or touch.
pub(crate) fn normalise(ranges: &mut Vec<(u32, u32)>) {
    // The stable sort merges sorted runs in linear time, and a union is made of such runs.
    ranges.sort_by_key(|&(first, _)| first);
    ranges.dedup_by(|next, kept| {
        let touches = next.0 <= kept.1 + 1;
        if touches {
            kept.1 = kept.1.max(next.1);
        }
        touches
    });
}

const fn low_bits(mut ranges: &[(u32, u32)]) -> [u64; 4] {
    let mut low = [0; 4];
    while let [(first @ ..256, last), rest @ ..] = ranges {
        let mut c = *first;
        while c <= *last && c < 256 {
            let top = if *last < c | 63 { *last } else { c | 63 };
            low[c as usize / 64] |= u64::MAX >> (63 - (top - c)) << (c % 64);
            c = top + 1;
        }
        ranges = rest;
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_algebra_agrees_with_membership() {
        let ends = [0, 1, 63, 64, 65, 254, 255, 256, 300];
        let pairs = ends.iter().flat_map(|&a| ends.map(|b| (a, b))).filter(|(a, b)| a <= b);
        for (a, b) in pairs.clone().flat_map(|a| pairs.clone().map(move |b| (a, b))) {
            let (left, right) = (CharSet::from_ranges([a]), CharSet::from_ranges([b]));
            let (union, difference) = (CharSet::union_of([&left, &right]), left.difference(&right));
            let neither = union.complement(300);
            for c in 0..=300 {
                let (in_a, in_b) = ((a.0..=a.1).contains(&c), (b.0..=b.1).contains(&c));
                assert_eq!(union.contains(c), in_a || in_b);
                assert_eq!(difference.contains(c), in_a && !in_b);
                assert_eq!(neither.contains(c), !in_a && !in_b);
            }
            assert_eq!(neither, CharSet::from_ranges(neither.ranges().iter().copied()));
        }
    }
}
