//! `(?[...])`: sets combined by `!`, then `&`, then `+`, `|`, `-` and `^` from left to right.

use super::chars::is_cr_or_lf;
use super::class::{Member, Operator, Style};
use super::{Fault, Flags, Kind, Parser, Result};
use crate::unicode::CharSet;

/// A set and the operator after it, if there is one, waiting for the set on its right.
type Pending = Option<(CharSet, Operator)>;

impl Parser<'_> {
    /// Reads an expression and its `])`, after its `(?[`.
    pub(super) fn set_expression_item(&mut self) -> Result<()> {
        let start = self.item_start;
        let set = self.set_expression(0)?;
        self.expect(b')', Kind::UnclosedSetExpression)?;
        self.item_start = start;
        let token = self.ast.sets.token(set)?;
        self.push(token);
        Ok(())
    }

    /// Reads an expression inside `depth` parentheses, and what closes it.
    fn set_expression(&mut self, depth: usize) -> Result<CharSet> {
        let (mut sum, mut product): (Pending, Pending) = (None, None);
        loop {
            let operand = self.negated_operand(depth, sum.is_none() && product.is_none())?;
            let value = self.combine(product.take(), operand)?;
            let operator = match self.set_sign(depth)? {
                b']' | b')' => return self.combine(sum, value),
                b'&' => {
                    product = Some((value, Operator::Intersection));
                    continue;
                }
                b'+' | b'|' => Operator::Union,
                b'-' => Operator::Difference,
                b'^' => Operator::SymmetricDifference,
                sign => return Err(self.missing_operator(sign)),
            };
            sum = Some((self.combine(sum, value)?, operator));
        }
    }

    /// Reads the next byte that counts, which is the right one if it closes the expression.
    fn set_sign(&mut self, depth: usize) -> Result<u8> {
        if !self.skip_to_member(Style::Operand) {
            return Err(self.fault(Kind::UnclosedClass));
        }
        match u8::try_from(self.next_char()) {
            Ok(b']') if depth > 0 && !self.own.quoting => {
                Err(self.fault_at(Kind::UnclosedGroup, self.at - 1))
            }
            Ok(b')') if depth == 0 && !self.own.quoting => Err(self.fault(Kind::UnopenedGroup)),
            Ok(sign) if !self.own.quoting && br"[]()\!&+|-^".contains(&sign) => Ok(sign),
            _ => Err(self.fault(Kind::BareCharacterInSetExpression)),
        }
    }

    /// The fault of an operand, started by `sign`, that comes straight after another.
    fn missing_operator(&mut self, sign: u8) -> Fault {
        if sign == b'\\'
            && let Err(fault) = self.class_escape(Style::Operand)
        {
            return fault;
        }
        if sign == b'['
            && let Some((_, _, end)) = self.posix_syntax()
        {
            self.at = end;
        }
        self.fault(Kind::SetOperatorExpected)
    }

    /// Reads an operand and each `!` before it.
    fn negated_operand(&mut self, depth: usize, mut is_first: bool) -> Result<CharSet> {
        let mut negated = false;
        let set = loop {
            match self.set_sign(depth)? {
                b'!' => (negated, is_first) = (!negated, false),
                b'\\' => break self.escaped_operand()?,
                b'[' if let Some((mark, name, end)) = self.posix_syntax() => {
                    self.at = end;
                    break self.posix_class(mark, name)?;
                }
                b'[' => break self.class(Style::Operand, depth + 1, &mut 0)?,
                b'(' => {
                    self.check_class_depth(depth + 1)?;
                    self.expect_more()?;
                    break self.set_expression(depth + 1)?;
                }
                b']' | b')' if is_first => return Err(self.fault(Kind::EmptySetExpression)),
                b']' | b')' => return Err(self.fault(Kind::RightOperandExpected)),
                _ => return Err(self.fault(Kind::LeftOperandExpected)),
            }
        };
        self.complement_if(negated, set)
    }

    fn escaped_operand(&mut self) -> Result<CharSet> {
        match self.class_escape(Style::Operand)? {
            Member::Set(set) => Ok(set),
            Member::Char(c) => {
                self.ast.settings.names_cr_or_lf |= is_cr_or_lf(c);
                let mut ranges = vec![(c, c)];
                if self.flags.has(Flags::CASELESS) {
                    self.add_other_cases(&mut ranges)?;
                }
                Ok(CharSet::from_ranges(ranges))
            }
        }
    }

    /// Applies a pending operator, if there is one, to its set and to `right`.
    pub(super) fn combine(&self, pending: Pending, right: CharSet) -> Result<CharSet> {
        let Some((left, operator)) = pending else { return Ok(right) };
        self.allowance.work(6 * (left.ranges().len() + right.ranges().len()))?;
        Ok(match operator {
            Operator::Union => CharSet::union_of([&left, &right]),
            Operator::Intersection => left.difference(&left.difference(&right)),
            Operator::Difference => left.difference(&right),
            Operator::SymmetricDifference => {
                CharSet::union_of([&left.difference(&right), &right.difference(&left)])
            }
        })
    }
}
