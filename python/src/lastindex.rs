//! Which group closed last, for `Match.lastindex`.
//!
//! The automata do not keep the order in which groups closed, so it is worked out from where they
//! stand in the pattern and in the subject. Outside loops, the pattern alone decides.

use std::cmp::Reverse;

use pawl::{CaptureLocations, PatternInfo};

/// The place of each group in its pattern.
pub struct Places(Box<[Place]>);

struct Place {
    /// The end of the outermost loop around the group, or else of the group.
    stretch_end: usize,
    end: usize,
}

impl Places {
    pub fn of(info: PatternInfo<'_>) -> Places {
        let mut loops = Vec::from_iter(info.loop_spans());
        loops.sort_by_key(|span| (span.start, Reverse(span.end)));
        loops.dedup_by(|inner, outer| inner.end <= outer.end);
        let place = |group: std::ops::Range<usize>| {
            let around = loops.get(loops.partition_point(|span| span.end < group.end));
            let around = around.filter(|span| span.start <= group.start);
            Place { stretch_end: around.map_or(group.end, |span| span.end), end: group.end }
        };
        Places(info.group_spans().map(place).collect())
    }

    /// The group of `groups` that closed last, if any but group 0 is set.
    pub fn last_closed(&self, groups: &CaptureLocations) -> Option<usize> {
        let set =
            groups.iter().enumerate().skip(1).filter_map(|(index, span)| Some((index, span?)));
        let last = set.reduce(|a, b| if self.closes_later(b, a) { b } else { a });
        last.map(|(index, _)| index)
    }

    /// Whether the group `b` closed after `a`, which has a lower number.
    fn closes_later(&self, (b, b_span): Set, (a, a_span): Set) -> bool {
        let (a_place, b_place) = (&self.0[a], &self.0[b]);
        if a_place.stretch_end != b_place.stretch_end {
            return b_place.stretch_end > a_place.stretch_end;
        }
        // In one loop, the subject tells the iterations apart.
        let is_inside = b_place.end < a_place.end;
        match b_span.1.cmp(&a_span.1) {
            _ if is_inside => false,
            std::cmp::Ordering::Equal => b_span.0 == b_span.1 || a_span.0 < a_span.1,
            order => order.is_gt(),
        }
    }
}

/// A group that is set, with its span.
type Set = (usize, (usize, usize));
