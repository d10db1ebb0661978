//! Classes, which nest and can be intersected with `&&`.

use super::escape::{LAST_CODE, Piece};
use super::{Kind, Parser, Result};
use crate::limits::Limit;
use crate::syntax::parser::DEEPEST_CLASS;
use crate::syntax::parser::chars::{Member, Ranges};
use crate::unicode::{CharSet, Class, MAX_CHAR};

/// What came last in a union.
#[derive(Clone, Copy, Default, Eq, PartialEq)]
enum Last {
    /// Nothing that a hyphen could belong to.
    #[default]
    Nothing,
    Char(u32),
    /// A character and a hyphen.
    RangeFrom(u32),
    NamedSet,
}

/// The members on one side of any `&&`.
#[derive(Default)]
struct Union {
    ranges: Ranges,
    last: Last,
}

impl Parser<'_> {
    /// Reads a class, after its `[`. Other cases are added last, before only its own `^`.
    pub(super) fn class_item(&mut self) -> Result<()> {
        let (ranges, negated) = self.class(0)?;
        let set = self.with_cases(&self.case_rule(), ranges)?;
        if negated { self.push_set(self.complement_if(true, set)?) } else { self.push_class(set) }
    }

    /// Reads a class, after its `[`. Gives its members, and whether it starts with `^`.
    fn class(&mut self, depth: u32) -> Result<(Ranges, bool)> {
        if depth == DEEPEST_CLASS {
            return Err(self.fault(Kind::Limit(Limit::Nesting)));
        }
        let negated = self.eat(b'^');
        let (start, mut union) = (self.at, Union::default());
        let mut earlier: Option<CharSet> = None;
        loop {
            let is_over = self.at > start && self.eat(b']');
            if !is_over && !self.eat_text(b"&&") {
                self.member(&mut union, depth)?;
                continue;
            }
            self.end_value(&mut union)?;
            let ranges = std::mem::take(&mut union).ranges;
            let set = match &earlier {
                None if is_over => return Ok((ranges, negated)),
                None => CharSet::from_ranges(ranges),
                Some(earlier) => self.meet(earlier, &CharSet::from_ranges(ranges), false)?,
            };
            if is_over {
                return Ok((set.ranges().to_vec(), negated));
            }
            earlier = Some(set);
        }
    }

    fn member(&mut self, union: &mut Union, depth: u32) -> Result<()> {
        let set = match *self.rest() {
            [] => return Err(self.fault(Kind::UnclosedClass)),
            [b'[', b':', ..] if let Some(set) = self.posix_class()? => set,
            [b'[', ..] => return self.nested_class(union, depth),
            [b'\\', letter, ..] if b"dDhHsSwW".contains(&letter) => {
                self.at += 2;
                self.shorthand(letter)?
            }
            [b'\\', letter @ (b'p' | b'P'), b'{', ..] => {
                self.at += 2;
                self.property(letter == b'P', true)?
            }
            [b'\\', ..] => {
                self.at += 1;
                let pieces = self.character_escape(true)?;
                if matches!(union.last, Last::RangeFrom(_)) && pieces.get(1) == Some(&Piece::Hyphen)
                {
                    return Err(self.fault(Kind::MalformedEscape));
                }
                return pieces.into_iter().try_for_each(|piece| self.add_piece(union, piece));
            }
            [b'-', ..] if !matches!(self.rest()[1..], [b']', ..] | [b'&', b'&', ..]) => {
                self.at += 1;
                return self.add_piece(union, Piece::Hyphen);
            }
            _ => {
                let c = self.next_char();
                return self.add_piece(union, Piece::Char(c));
            }
        };
        if let Last::RangeFrom(_) = union.last {
            return Err(self.fault(Kind::SetInRange));
        }
        self.end_value(union)?;
        union.last = Last::NamedSet;
        self.add_members(&mut union.ranges, &set)
    }

    fn nested_class(&mut self, union: &mut Union, depth: u32) -> Result<()> {
        self.at += "[".len();
        // A range that ends in a class is dropped.
        self.end_value(union)?;
        let (ranges, negated) = self.class(depth + 1)?;
        let set = self.complement_if(negated, CharSet::from_ranges(ranges))?;
        self.add_members(&mut union.ranges, &set)
    }

    fn add_piece(&self, union: &mut Union, piece: Piece) -> Result<()> {
        let c = match (union.last, piece) {
            (Last::NamedSet, Piece::Hyphen) => return Err(self.fault(Kind::SetInRange)),
            (Last::Char(first), Piece::Hyphen) => {
                union.last = Last::RangeFrom(first);
                return Ok(());
            }
            (_, Piece::Hyphen) => b'-'.into(),
            (_, Piece::Char(c)) => c,
        };
        if let Last::RangeFrom(first) = union.last {
            let (first, last) = self.range_of(Member::Char(first), Member::Char(c))?;
            union.ranges.extend((first <= MAX_CHAR).then_some((first, last.min(MAX_CHAR))));
            union.last = Last::Nothing;
        } else if c > LAST_CODE {
            return Err(self.fault(Kind::CodePointTooLarge));
        } else {
            self.end_value(union)?;
            union.last = Last::Char(c);
        }
        Ok(())
    }

    /// Adds the character that might have started a range.
    fn end_value(&self, union: &mut Union) -> Result<()> {
        if let Last::Char(c @ ..=MAX_CHAR) = std::mem::take(&mut union.last) {
            union.ranges.push((c, c));
        }
        Ok(self.allowance.has_room(size_of_val(&union.ranges[..]))?)
    }

    /// Reads `[:name:]`, unless what is next is a class that starts with a colon.
    fn posix_class(&mut self) -> Result<Option<CharSet>> {
        let start = self.at;
        self.at += "[:".len();
        let (negated, name_start) = (self.eat(b'^'), self.at);
        let is_letter = |&(c, _): &(u32, usize)| char::from_u32(c).is_some_and(char::is_alphabetic);
        while let Some((_, next)) = self.char_at(self.at).filter(is_letter) {
            self.at = next;
        }
        let name = &self.pattern[name_start..self.at];
        if (name.is_empty() && !negated) || !self.eat_text(b":]") {
            self.at = start;
            return Ok(None);
        }
        let class = Class::posix(name).ok_or_else(|| self.fault(Kind::UnknownPosixClass))?;
        self.complement_if(negated, self.members(class)).map(Some)
    }
}
