//! Classes without the `v` flag.

use super::surrogates::units_of;
use super::{Kind, Parser, Result};
use crate::syntax::parser::chars::{Member, Ranges};

impl Parser<'_> {
    /// Reads a class, after its `[`.
    pub(super) fn class_item(&mut self) -> Result<()> {
        let (negated, mut ranges) = (self.eat(b'^'), Ranges::new());
        // The second unit of a character that was read as two.
        let mut trail = None;
        while trail.is_some() || !self.eat(b']') {
            let first = self.member(&mut trail)?;
            if trail.is_some() || self.rest().starts_with(b"-]") || !self.eat(b'-') {
                self.add_char_or_set(&mut ranges, first)?;
                continue;
            }
            match (first, self.member(&mut trail)?) {
                (first @ Member::Set(_), last) | (first, last @ Member::Set(_))
                    if !self.is_unicode() =>
                {
                    for member in [first, Member::Char(b'-'.into()), last] {
                        self.add_char_or_set(&mut ranges, member)?;
                    }
                }
                (first, last) => ranges.push(self.range_of(first, last)?),
            }
        }
        let set = self.with_cases(&self.case_rule(), ranges)?;
        let set = self.complement_if(negated, set)?;
        if self.is_unicode() { self.push_set(set) } else { self.push_units(set) }
    }

    fn member(&mut self, trail: &mut Option<u32>) -> Result<Member> {
        let c = if let Some(unit) = trail.take() {
            unit
        } else if self.at_end() {
            return Err(self.fault(Kind::UnclosedClass));
        } else if !self.eat(b'\\') {
            self.next_char()
        } else if let Some(set) = self.set_escape()? {
            return Ok(Member::Set(set));
        } else {
            self.character_escape(true)?
        };
        let (first, second) = if self.is_unicode() { (c, None) } else { units_of(c) };
        *trail = second;
        Ok(Member::Char(first))
    }
}
