//! The filter for one needle that is mostly a literal, where we have no vector loop: `memmem`.

use memchr::memmem::Finder;

use super::{Pass, Placement, Sink};
use crate::limits::Limit;
use crate::prefilter::needle::{Needle, NeedleId};
use crate::prefilter::vector::Isa;

#[derive(Debug)]
pub(super) struct Substring {
    finder: Finder<'static>,
    placement: Placement,
}

impl Substring {
    /// The filter for `needles`, if it suits them.
    pub(super) fn new(needles: &[Needle], isa: Isa) -> Option<Substring> {
        let [needle] = needles else { return None };
        let literal_at = |offset| (offset..).map_while(|at| needle.at(at).as_byte());
        let offset = needle.offsets().max_by_key(|&offset| literal_at(offset).count())?;
        let literal: Vec<u8> = literal_at(offset).collect();
        let is_enough = literal.len() >= needle.classes.len().min(4);
        (is_enough && isa.lanes == 1).then(|| Substring {
            finder: Finder::new(&literal).into_owned(),
            placement: Placement { needle: NeedleId(0), shift: offset as i32 },
        })
    }

    #[inline]
    pub(super) fn scan<S: Sink>(&self, pass: &mut Pass<'_, '_, S>) -> Result<(), Limit> {
        let position = |point: usize| point.saturating_add_signed(self.placement.shift as isize);
        let mut from = position(pass.first);
        loop {
            let end = pass.haystack.len().min(position(pass.last) + self.finder.needle().len());
            let rest = pass.haystack.get(from..end);
            let Some(offset) = rest.and_then(|rest| self.finder.find(rest)) else { return Ok(()) };
            pass.propose(self.placement, (from + offset) as isize)?;
            from += offset + 1;
        }
    }
}
