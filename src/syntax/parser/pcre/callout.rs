//! Callouts: those in the pattern, and those that `auto_callout` puts before each item.

use super::{Kind, Parser, Result};
use crate::ir::{CalloutId, CalloutPoint, Span};
use crate::syntax::ast::Token;

const AUTOMATIC: u8 = 255;

/// What is left to do for the last callout.
#[derive(Clone, Copy, Default, Eq, PartialEq)]
pub(super) enum Callouts {
    /// Nothing.
    #[default]
    Settled,
    /// It is in the pattern, and the item that it reports has not begun.
    BeforeItem,
    /// Its item has begun, and ends where the next begins.
    InItem {
        /// Whether it is automatic, and is to be dropped if that item turns out to be nothing.
        provisional: bool,
    },
}

impl Callouts {
    /// Notes that the current item has an effect, though it adds no token.
    pub fn keep_last(&mut self) {
        if let Callouts::InItem { provisional } = self {
            *provisional = false;
        }
    }
}

impl Parser<'_> {
    /// Whether [`Parser::callout_before_item`] has anything to do.
    pub(super) fn wants_callout_before_item(&self) -> bool {
        self.own.callouts != Callouts::Settled || self.options.auto_callout
    }

    /// Called where an item begins. A quantifier is part of the item before it.
    #[inline]
    pub(super) fn callout_before_item(&mut self) -> Result<()> {
        match self.own.callouts {
            _ if !self.wants_callout_before_item() => Ok(()),
            Callouts::BeforeItem => {
                self.own.callouts = Callouts::InItem { provisional: false };
                Ok(())
            }
            _ => self.end_callouts(),
        }
    }

    /// Ends the last callout's item here, and adds an automatic callout if they are wanted.
    pub(super) fn end_callouts(&mut self) -> Result<()> {
        self.drop_provisional_callout();
        if std::mem::take(&mut self.own.callouts) != Callouts::Settled
            && let Some(last) = self.ast.callouts.last_mut()
        {
            last.next_item.end = self.at as u32;
        }
        if self.options.auto_callout {
            self.push_callout(AUTOMATIC, None)?;
            self.own.callouts = Callouts::InItem { provisional: true };
        }
        Ok(())
    }

    fn drop_provisional_callout(&mut self) {
        if self.own.callouts == (Callouts::InItem { provisional: true })
            && self.ast.tokens.pop_if(|(token, _)| matches!(token, Token::Callout(_))).is_some()
        {
            self.ast.callouts.pop();
            self.own.callouts = Callouts::Settled;
        }
    }

    fn push_callout(&mut self, number: u8, string: Option<(Box<[u8]>, u32)>) -> Result<()> {
        self.allowance.keep(size_of::<CalloutPoint>())?;
        self.push(Token::Callout(CalloutId::new(self.ast.callouts.len())));
        let next_item = Span { start: self.at as u32, end: self.at as u32 };
        self.ast.callouts.push(CalloutPoint { number, string, next_item });
        Ok(())
    }

    /// Reads a callout, after its `(?`.
    pub(super) fn callout(&mut self) -> Result<()> {
        if self.options.never_callout {
            return Err(self.unexpected(Kind::CalloutForbidden));
        }
        self.at += "C".len();
        self.expect_more()?;
        let is_numbered =
            matches!(self.peek(), Some(b')' | b'0'..=b'9')) || !self.rules.newer_constructs;
        let string = if is_numbered { None } else { Some(self.callout_string()?) };
        let mut number = 0;
        while is_numbered && let Some(digit) = self.number(10, 1) {
            number = u8::try_from(u32::from(number) * 10 + digit)
                .map_err(|_| self.fault(Kind::CalloutNumberTooLarge))?;
        }
        self.expect(b')', Kind::UnclosedCallout)?;
        self.drop_provisional_callout();
        self.own.callouts = Callouts::BeforeItem;
        self.push_callout(number, string)
    }

    /// Reads a delimited string, in which a doubled closer stands for one. Gives it with its
    /// offset.
    fn callout_string(&mut self) -> Result<(Box<[u8]>, u32)> {
        let start = self.at;
        let closer = match self.peek() {
            Some(b'{') => b'}',
            Some(quote @ (b'`' | b'\'' | b'"' | b'^' | b'%' | b'#' | b'$')) => quote,
            _ => return Err(self.unexpected(Kind::CalloutDelimiterExpected)),
        };
        self.at += 1;
        let mut string = Vec::new();
        while let Some(byte) = self.peek() {
            self.at += 1;
            if byte == closer && !self.eat(closer) {
                return Ok((string.into(), start as u32 + 1));
            }
            string.push(byte);
        }
        Err(self.fault_at(Kind::UnclosedCalloutString, start))
    }
}
