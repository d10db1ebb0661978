//! Sets of characters seen as bytes.
//!
//! In UTF mode a set becomes one byte class for each position of its shortest members, and a
//! looser sequence for all longer ones. The longer ones are mostly oddities, such as the Kelvin
//! sign in a caseless `k`; spelling out every mix of lengths would take exponentially many needles.

use smallvec::{SmallVec, smallvec};

use crate::byte_set::ByteSet;
use crate::prefilter::needle::{Class, ClassId, Classes};
use crate::unicode::CharSet;
use crate::utf8::encode;

/// The classes of the bytes of one character.
pub(super) type Spelling = SmallVec<[ClassId; 4]>;

/// The code points that take one, two, three and four bytes in UTF-8.
const WIDTHS: [(u32, u32); 4] = [(0, 0x7F), (0x80, 0x7FF), (0x800, 0xFFFF), (0x1_0000, 0x1F_FFFF)];

/// The most ranges of one width that are spelled out.
const MOST_RANGES: usize = 16;

/// The bytes of a set of characters.
#[derive(Clone, Debug, Default)]
pub(super) struct Encoding {
    /// The shortest members. Empty for an empty set.
    pub(super) shortest: Spelling,
    /// How every other member begins. Empty if there is none.
    pub(super) longer: Spelling,
    /// Whether `shortest` allows members only.
    pub(super) is_exact: bool,
    pub(super) max_width: usize,
    /// Every byte of every member.
    pub(super) bytes: ByteSet,
    /// The last byte of every member.
    pub(super) last: ByteSet,
    /// The members that are one byte long.
    pub(super) single: ByteSet,
}

impl Encoding {
    pub(super) fn new(set: &CharSet, utf: bool, classes: &mut Classes) -> Encoding {
        let low = ByteSet(set.low_bits());
        let single = if utf { low & ByteSet::ASCII } else { low };
        let mut forms: SmallVec<[Form; 4]> = SmallVec::new();
        if !single.is_empty() {
            forms.push(Form { bytes: smallvec![single], members: single.len() });
        }
        if utf && set.ranges().last().is_some_and(|&(_, last)| last > 0x7F) {
            forms.extend((2..=4).map(|width| Form::new(set, width)).filter(|f| f.members > 0));
        }
        let Some((shortest, longer)) = forms.split_first() else { return Encoding::default() };
        let shared = longer.first().map_or(0, |form| form.bytes.len());
        let merged = (0..shared).map(|at| union(longer.iter().map(|form| form.bytes[at])));
        Encoding {
            shortest: shortest.bytes.iter().map(|&set| classes.intern(Class::of(set))).collect(),
            longer: merged.map(|set| classes.intern(Class::of(set))).collect(),
            is_exact: shortest.members
                == shortest.bytes.iter().map(|set| set.len()).product::<usize>(),
            max_width: longer.last().unwrap_or(shortest).bytes.len(),
            bytes: union(forms.iter().flat_map(|form| form.bytes.iter().copied())),
            last: union(forms.iter().filter_map(|form| form.bytes.last().copied())),
            single,
        }
    }

    /// The bytes that can be part of a member, seen from either side of it.
    pub(super) fn maybe(&self) -> ByteSet {
        if self.max_width > 1 { self.single | !ByteSet::ASCII } else { self.single }
    }
}

fn union(sets: impl Iterator<Item = ByteSet>) -> ByteSet {
    sets.fold(ByteSet::EMPTY, |all, set| all | set)
}

/// The members of a set that have one width.
struct Form {
    bytes: SmallVec<[ByteSet; 4]>,
    members: usize,
}

impl Form {
    fn new(set: &CharSet, width: usize) -> Form {
        let (lowest, highest) = WIDTHS[width - 1];
        let mut form = Form { bytes: smallvec![ByteSet::EMPTY; width], members: 0 };
        let ranges = &set.ranges()[set.ranges().partition_point(|&(_, last)| last < lowest)..];
        let mut ranges = &ranges[..ranges.partition_point(|&(first, _)| first <= highest)];
        let clamp = |&(first, last): &(u32, u32)| (first.max(lowest), last.min(highest));
        form.members =
            ranges.iter().map(clamp).map(|(first, last)| (last - first + 1) as usize).sum();
        // Many ranges have nearly the bytes of the one that spans them.
        let hull;
        if ranges.len() > MOST_RANGES {
            hull = [(ranges[0].0, ranges[ranges.len() - 1].1)];
            ranges = &hull;
        }
        for (first, last) in ranges.iter().map(clamp) {
            let (low, high) = (encode(first, true), encode(last, true));
            for (at, bytes) in form.bytes.iter_mut().enumerate() {
                // Once an earlier byte varies, this one can wrap around.
                *bytes |= if low[..at] == high[..at] {
                    ByteSet::range(low[at]..=high[at])
                } else {
                    ByteSet::CONTINUATION
                };
            }
        }
        form
    }
}
