//! A pattern of UTF-16 units, which is what it is without `u` or `v`, on text of whole characters.
//!
//! A character beyond U+FFFF is never split. One class matches it if it has both of its units, so
//! `[^a]+` and `[\xA0-\uFFFF]+` match what they do in V8. So does a class of lead surrogates with
//! the class that follows it.

use std::ops::RangeInclusive;

use super::{Parser, Result};
use crate::syntax::ast::Token;
use crate::syntax::parser::chars::Ranges;
use crate::unicode::CharSet;

pub(super) const FIRST: u32 = 0xD800;
pub(super) const LEADS: RangeInclusive<u32> = FIRST..=0xDBFF;
pub(super) const TRAILS: RangeInclusive<u32> = 0xDC00..=0xDFFF;

/// The character that two surrogates stand for.
pub(super) fn pair(lead: u32, trail: u32) -> u32 {
    0x1_0000 + ((lead - LEADS.start()) << 10) + (trail - TRAILS.start())
}

/// The one or two units of `c`.
pub(super) fn units_of(c: u32) -> (u32, Option<u32>) {
    match c.checked_sub(0x1_0000) {
        Some(bits) => (LEADS.start() + (bits >> 10), Some(TRAILS.start() + (bits & 0x3FF))),
        None => (c, None),
    }
}

/// The part of `set` that is `within` a range.
fn part(set: &CharSet, within: RangeInclusive<u32>) -> Ranges {
    let clip = |&(first, last): &(u32, u32)| (first.max(*within.start()), last.min(*within.end()));
    set.ranges().iter().map(clip).filter(|(first, last)| first <= last).collect()
}

impl Parser<'_> {
    /// Adds the units of the literal `c`.
    pub(super) fn push_units_of(&mut self, c: u32) -> Result<()> {
        let (first, second) = units_of(c);
        for unit in [first].into_iter().chain(second) {
            self.push_units(self.with_cases(&self.case_rule(), vec![(unit, unit)])?)?;
        }
        Ok(())
    }

    /// Adds the token that matches one of `units`, or joins them to the lead surrogates before.
    pub(super) fn push_units(&mut self, units: CharSet) -> Result<()> {
        self.allowance.work(units.ranges().len())?;
        let trails = part(&units, TRAILS);
        if trails.is_empty() && units.ranges().last().is_none_or(|range| range.1 <= 0xFFFF) {
            return self.push_set(units);
        }
        let Some(leads) = self.leads_before()?.filter(|_| !trails.is_empty()) else {
            let mut ranges = part(&units, 0..=0xFFFF);
            self.add_pairs(&mut ranges, &part(&units, LEADS), &trails)?;
            return self.push_set(CharSet::from_ranges(ranges));
        };
        self.item_start = self.ast.tokens.pop().map_or(0, |(_, span)| span.range().start);
        let mut ranges = Ranges::new();
        self.add_pairs(&mut ranges, &leads, &trails)?;
        self.push_set(CharSet::from_ranges(ranges))?;
        self.repeat_of_trail(&units)
    }

    /// What the last token matches, if that is lead surrogates and nothing else.
    fn leads_before(&self) -> Result<Option<Ranges>> {
        let ranges = match self.ast.tokens.last() {
            Some(&(Token::Char(c), _)) => &[(c, c)],
            Some(&(Token::Set(set), _)) => self.ast.sets.get(set).ranges(),
            _ => return Ok(None),
        };
        let is_lead = |(first, last): &(u32, u32)| LEADS.contains(first) && LEADS.contains(last);
        if !(ranges.first().is_some_and(is_lead) && ranges.last().is_some_and(is_lead)) {
            return Ok(None);
        }
        self.allowance.work(ranges.len())?;
        Ok(Some(ranges.to_vec()))
    }

    /// Reads a quantifier after the second half of a pair. It repeats that half alone, whose first
    /// iteration the pair has taken.
    fn repeat_of_trail(&mut self, units: &CharSet) -> Result<()> {
        let start = self.at;
        let Some((min, max)) = self.counts() else { return Ok(()) };
        self.push_units(units.clone())?;
        self.item_start = start;
        if max == Some(0) && min == 0 {
            self.push(Token::Fail);
            self.push_set(CharSet::default())?;
        }
        let fewer = |count: u32| count - u32::from(count > 0 && max != Some(0));
        self.quantifier((fewer(min), max.map(fewer)))
    }

    fn add_pairs(&self, ranges: &mut Ranges, leads: &Ranges, trails: &Ranges) -> Result<()> {
        for &(first, last) in leads {
            if trails[..] == [(*TRAILS.start(), *TRAILS.end())] {
                ranges.push((pair(first, *TRAILS.start()), pair(last, *TRAILS.end())));
                continue;
            }
            for lead in first..=last {
                self.allowance.work(8 * trails.len())?;
                ranges
                    .extend(trails.iter().map(|&(low, high)| (pair(lead, low), pair(lead, high))));
            }
        }
        Ok(())
    }
}
