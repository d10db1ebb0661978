//! The condition of a conditional group.

use super::{Kind, Parser, Result};
use crate::syntax::ast::{Assertion, Group, Target, Test};

/// The version of PCRE2 whose language this is.
const VERSION: (u32, u32) = (10, 46);

impl Parser<'_> {
    /// Reads the condition after `(?(`.
    pub(super) fn conditional_group(&mut self) -> Result<()> {
        self.expect_more()?;
        if let Some(b'?' | b'*') = self.peek() {
            self.at -= "(".len();
            self.open_group(Group::Conditional(Test::Assertion))?;
            return self.condition_assertion();
        }
        let test = if let Some(group) = self.existing_group_number()? {
            Test::GroupSet(self.reference(Target::Number(group), self.at - 2))
        } else if self.is_at_version_test() {
            self.version_test()?
        } else {
            self.named_test()?
        };
        self.expect(b')', Kind::UnclosedCondition)?;
        self.open_group(Group::Conditional(test))
    }

    /// Reads the opening of the assertion, and the one callout that may come before it.
    fn condition_assertion(&mut self) -> Result<()> {
        let mut may_call_out = true;
        while self.skip_to_item()? {
            self.callout_before_item()?;
            self.next_char();
            let missing = self.fault_at(Kind::AssertionExpected, self.at - 1);
            if self.own.quoting || self.pattern[self.item_start] != b'(' || self.rest().len() < 3 {
                return Err(missing);
            }
            if self.is_at_worded_group() {
                let group @ Some(Group::Look(Assertion { atomic: true, .. })) =
                    self.group_word()?
                else {
                    return Err(self.fault(Kind::AssertionExpected));
                };
                self.worded_group(group)?;
            } else if !self.eat(b'?') {
                return Err(missing);
            } else if self.peek() == Some(b'C') && std::mem::take(&mut may_call_out) {
                self.callout()?;
                continue;
            } else if self.peek() == Some(b'{') && self.rules.code_blocks {
                return Err(self.unexpected(Kind::CodeBlock));
            } else {
                let assertion = self.assertion_sign().filter(|sign| sign.atomic).ok_or(missing)?;
                self.open_group(Group::Look(assertion))?;
            }
            if let Some(assertion) = self.open_groups.last_mut() {
                assertion.is_condition = true;
            }
            break;
        }
        Ok(())
    }

    /// Whether `VERSION` is next, and is not the name of a group.
    fn is_at_version_test(&self) -> bool {
        let after = self.rest().strip_prefix(b"VERSION");
        self.rules.newer_constructs
            && after.is_some_and(|after| after.len() >= 3 && after[0] != b')')
    }

    fn version_test(&mut self) -> Result<Test> {
        self.at += "VERSION".len();
        let or_later = self.eat(b'>');
        self.expect(b'=', Kind::MalformedVersion)?;
        let major = self.number(10, usize::MAX).filter(|&major| major <= 1000 && !self.at_end());
        let major = major.ok_or_else(|| self.fault(Kind::MalformedVersion))?;
        let mut minor = 0;
        if self.eat(b'.') {
            let tens = self.number(10, 1).ok_or_else(|| self.unexpected(Kind::MalformedVersion))?;
            minor = tens * 10 + self.number(10, 1).unwrap_or(0);
            if self.peek() != Some(b')') {
                return Err(self.unexpected(Kind::MalformedVersion));
            }
        }
        Ok(Test::Version(if or_later {
            VERSION >= (major, minor)
        } else {
            VERSION == (major, minor)
        }))
    }

    /// Reads `<name>`, `'name'`, `R&name` or a bare word, up to the `)`.
    fn named_test(&mut self) -> Result<Test> {
        if let Some(closer) = self.name_opener(false) {
            return Ok(Test::GroupSet(self.named_reference(closer)?));
        }
        let tests_call = self.eat_text(b"R&");
        let (name, offset) = self.group_name(b')')?;
        self.at -= ")".len();
        let test = match name {
            _ if tests_call => Test::InCall,
            b"DEFINE" => return Ok(Test::Define),
            [b'R', digits @ ..] if digits.iter().all(u8::is_ascii_digit) => Test::NameOrCall,
            _ => Test::GroupSet,
        };
        Ok(test(self.reference(Target::Name(name.into()), offset)))
    }
}
