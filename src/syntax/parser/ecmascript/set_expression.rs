//! Classes under the `v` flag, which nest, have operators and may hold strings.

use std::collections::BTreeSet;

use super::{Flags, Kind, Parser, Result};
use crate::limits::Limit;
use crate::syntax::ast::{Group, Token};
use crate::syntax::parser::DEEPEST_CLASS;
use crate::syntax::parser::chars::{Member, Ranges};
use crate::unicode::{CaseRule, CharSet};

/// What a class, or an operand in one, matches.
#[derive(Default)]
struct Value {
    chars: CharSet,
    /// Those that are not one character long. Where case is ignored, they are in one case.
    strings: BTreeSet<Vec<u32>>,
    /// Whether its syntax allows for strings, which forbids a `^` around it.
    may_have_strings: bool,
}

enum Operand {
    Char(u32),
    Value(Value),
}

impl Parser<'_> {
    /// Reads a class, after its `[`. It tries its longest members first.
    pub(super) fn set_expression_item(&mut self) -> Result<()> {
        let Value { chars, strings, .. } = self.set_expression(0)?;
        if strings.is_empty() {
            return self.push_set(chars);
        }
        let mut strings = Vec::from_iter(strings);
        strings.sort_by_key(|string| std::cmp::Reverse(string.len()));
        let has_empty = strings.pop_if(|string| string.is_empty()).is_some();
        self.push(Token::Open(Group::Plain));
        for string in strings {
            string.into_iter().try_for_each(|c| self.push_literal(c))?;
            self.push(Token::Bar);
        }
        self.push_set(chars)?;
        self.push_all(has_empty.then_some(Token::Bar).into_iter().chain([Token::Close]));
        Ok(())
    }

    fn set_expression(&mut self, depth: u32) -> Result<Value> {
        if depth == DEEPEST_CLASS {
            return Err(self.fault(Kind::Limit(Limit::Nesting)));
        }
        let negated = self.eat(b'^');
        let mut value = Value::default();
        if !self.eat(b']') {
            let first = self.operand(depth)?;
            value = match self.operator() {
                Some(operator) => self.operation(first, operator, depth)?,
                None => self.union(first, depth)?,
            };
        }
        if negated && value.may_have_strings {
            return Err(self.fault(Kind::StringsInNegatedClass));
        }
        Ok(Value { chars: self.complement_if(negated, value.chars)?, ..value })
    }

    /// The operator that is next, if one is.
    fn operator(&self) -> Option<&'static [u8]> {
        [&b"&&"[..], b"--"].into_iter().find(|operator| self.rest().starts_with(operator))
    }

    fn operation(&mut self, first: Operand, operator: &[u8], depth: u32) -> Result<Value> {
        let (mut value, subtracts) = (self.value_of(first)?, operator == b"--");
        while !self.eat(b']') {
            if !self.eat_text(operator) || (!subtracts && self.peek() == Some(b'&')) {
                return Err(self.unexpected_in_class(Kind::MixedSetOperators));
            }
            let other = self.operand(depth).and_then(|operand| self.value_of(operand))?;
            value.chars = self.meet(&value.chars, &other.chars, subtracts)?;
            self.allowance.work(16 * value.strings.len())?;
            value.strings.retain(|string| other.strings.contains(string) != subtracts);
            value.may_have_strings &= subtracts || other.may_have_strings;
        }
        Ok(value)
    }

    fn union(&mut self, mut operand: Operand, depth: u32) -> Result<Value> {
        let (mut ranges, mut value) = (Ranges::new(), Value::default());
        loop {
            if self.operator().is_none() && self.eat(b'-') {
                let member = |operand| match operand {
                    Operand::Char(c) => Member::Char(c),
                    Operand::Value(value) => Member::Set(value.chars),
                };
                let last = self.operand(depth)?;
                ranges.push(self.range_of(member(operand), member(last))?);
            } else {
                match operand {
                    Operand::Char(c) => ranges.push((c, c)),
                    Operand::Value(other) => {
                        self.add_members(&mut ranges, &other.chars)?;
                        self.allowance.work(16 * other.strings.len())?;
                        value.strings.extend(other.strings);
                        value.may_have_strings |= other.may_have_strings;
                    }
                }
            }
            if self.eat(b']') {
                return Ok(Value { chars: self.with_cases(&self.case_rule(), ranges)?, ..value });
            } else if self.operator().is_some() {
                return Err(self.unexpected(Kind::MixedSetOperators));
            }
            operand = self.operand(depth)?;
        }
    }

    fn value_of(&self, operand: Operand) -> Result<Value> {
        Ok(match operand {
            Operand::Char(c) => Value {
                chars: self.with_cases(&self.case_rule(), vec![(c, c)])?,
                ..Value::default()
            },
            Operand::Value(value) => value,
        })
    }

    fn operand(&mut self, depth: u32) -> Result<Operand> {
        if self.eat(b'[') {
            return self.set_expression(depth + 1).map(Operand::Value);
        } else if self.eat_text(br"\q{") {
            return self.strings().map(Operand::Value);
        } else if self.eat(b'\\') {
            if let Some(chars) = self.set_escape()? {
                return Ok(Operand::Value(Value { chars, ..Value::default() }));
            }
            self.at -= 1;
        }
        self.set_char().map(Operand::Char)
    }

    /// Reads the rest of `\q{a|bc}`.
    fn strings(&mut self) -> Result<Value> {
        let (mut ranges, mut strings) = (Ranges::new(), BTreeSet::new());
        loop {
            let mut string = Vec::new();
            while !matches!(self.peek(), Some(b'|' | b'}')) {
                let c = self.set_char()?;
                self.allowance.work(16)?;
                self.allowance.keep(size_of::<Token>())?;
                string.push(if self.flags.has(Flags::CASELESS) { least_case(c) } else { c });
            }
            match string[..] {
                [c] => ranges.push((c, c)),
                _ => _ = strings.insert(string),
            }
            if self.next_char() == u32::from(b'}') {
                let chars = self.with_cases(&self.case_rule(), ranges)?;
                return Ok(Value { chars, may_have_strings: !strings.is_empty(), strings });
            }
        }
    }

    fn set_char(&mut self) -> Result<u32> {
        match *self.rest() {
            [b'\\', sign, ..] if b"&-!#%,:;<=>@`~".contains(&sign) => {
                self.at += 2;
                Ok(sign.into())
            }
            [b'\\', ..] => {
                self.at += 1;
                self.character_escape(true)
            }
            [sign, same, ..] if sign == same && b"&!#$%*+,.:;<=>?@^`~".contains(&sign) => {
                Err(self.unexpected(Kind::UnescapedSyntax))
            }
            [sign, ..] if !b"()[]{}/-|".contains(&sign) => Ok(self.next_char()),
            _ => Err(self.unexpected_in_class(Kind::UnescapedSyntax)),
        }
    }

    fn unexpected_in_class(&self, kind: Kind) -> super::Fault {
        if self.at_end() { self.fault(Kind::UnclosedClass) } else { self.unexpected(kind) }
    }
}

fn least_case(c: u32) -> u32 {
    let mut least = c;
    CaseRule::Unicode.other_cases(c, c, |other, _| least = least.min(other));
    least
}
