//! Parentheses: the kinds of group, options, and conditions.

use super::{Flags, Kind, Parser, Result};
use crate::ir::{Greed, Side};
use crate::syntax::ast::{Assertion, Group, Quantifier, Target, Test, Token};

/// What is known of an open group, or of the pattern.
#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    role: Role,
    /// The first token of the current branch.
    pub branch_start: usize,
    /// The first token of the last group that was closed in it.
    last_group_start: usize,
    /// Some branch is an assertion and nothing else, so that `(?:...)` takes no quantifier.
    has_bare_assertion: bool,
    /// Whether this is in a look-behind, and if so, whether in a negative one.
    pub look_behind: Option<bool>,
    pub is_in_look_ahead: bool,
}

#[derive(Clone, Copy, Default, Eq, PartialEq)]
enum Role {
    #[default]
    Ordinary,
    /// `(?:...)`.
    Bare,
    /// It ends where the group around it does: what follows `(?i)`, or the `|` of a conditional.
    Implicit,
    Conditional,
    /// The pattern that a conditional group tests.
    Condition,
    /// `(?~x)`, which is `(?:(?!x)\O)*`.
    Absent,
}

impl Parser<'_> {
    /// Reads what a `(` starts.
    pub(super) fn parenthesis(&mut self) -> Result<()> {
        let unsupported = match self.rest() {
            [b'*', ..]
            | [b'?', b'{', ..]
            | [b'?', b'(', b'*', ..]
            | [b'?', b'(', b'?', b'{', ..] => "a callout",
            [b'?', b'@', ..] => "capture history",
            [b'?', b'~', b'|', ..] => "an absent expression or stopper",
            _ => return self.group(),
        };
        Err(self.unexpected(Kind::Unsupported(unsupported)))
    }

    fn group(&mut self) -> Result<()> {
        match () {
            _ if !self.eat(b'?') => self.open_unnamed_group()?,
            _ if let Some(sign) = self.atomic_assertion_sign() => {
                self.open_group(Group::Look(sign))?
            }
            _ if let Some(closer) = self.name_opener() => {
                let name = self.name(closer)?;
                self.open_named_group(name.into(), true)?;
            }
            _ if self.eat(b'>') => self.open_group(Group::Atomic)?,
            _ if self.eat(b'~') => {
                self.push_all([Token::Open(Group::Plain); 2]);
                return self.open(Group::look(Side::Ahead, true), Role::Absent);
            }
            _ if self.eat(b':') => return self.open(Group::Plain, Role::Bare),
            _ if self.eat(b'(') => return self.conditional_group(),
            _ => return self.option_group(),
        }
        self.enter(Role::Ordinary)
    }

    fn open(&mut self, group: Group, role: Role) -> Result<()> {
        self.open_group(group).and_then(|()| self.enter(role))
    }

    /// Makes a frame for the group that was just opened.
    fn enter(&mut self, role: Role) -> Result<()> {
        let group = self.open_groups.last().map_or(Group::Plain, |open| open.group);
        let look_behind = match (group, self.own.frame.look_behind) {
            (_, outer) if matches!(role, Role::Condition | Role::Absent) => outer,
            (Group::Look(Assertion { side: Side::Behind, negated, .. }), outer)
                if !(negated && outer == Some(false)) =>
            {
                Some(negated || outer == Some(true))
            }
            (Group::Look(_), Some(_)) | (Group::Capture(_), Some(true)) => {
                return Err(self.fault(Kind::NotInLookBehind));
            }
            (_, outer) => outer,
        };
        let branch_start = self.ast.tokens.len();
        self.own.frame.last_group_start = branch_start - 1;
        let is_in_look_ahead = self.own.frame.is_in_look_ahead
            || role == Role::Ordinary && group == Group::look(Side::Ahead, false);
        let frame = Frame { role, branch_start, look_behind, is_in_look_ahead, ..Frame::default() };
        self.own.outer.push(std::mem::replace(&mut self.own.frame, frame));
        Ok(())
    }

    fn end_branch(&mut self) {
        let frame = &mut self.own.frame;
        frame.has_bare_assertion |= match self.ast.tokens[frame.branch_start..] {
            [.., (Token::Close, _)] => {
                frame.last_group_start == frame.branch_start && !self.repeatable
            }
            [_] => !self.repeatable,
            _ => false,
        };
    }

    pub(super) fn next_branch(&mut self) -> Result<()> {
        self.end_branch();
        self.push(Token::Bar);
        self.own.frame.branch_start = self.ast.tokens.len();
        match self.own.frame.role {
            Role::Conditional => self.open(Group::Plain, Role::Implicit),
            _ => Ok(()),
        }
    }

    pub(super) fn close_implicit_groups(&mut self) -> Result<()> {
        while self.own.frame.role == Role::Implicit {
            self.leave()?;
        }
        Ok(())
    }

    pub(super) fn closing_parenthesis(&mut self) -> Result<()> {
        self.close_implicit_groups()?;
        let Frame { role, .. } = self.own.frame;
        self.leave()?;
        match role {
            Role::Condition => self.consume_condition()?,
            Role::Absent => {
                // No match of an absent operator around this one can pass through it.
                self.allowance.work(self.own.outer.len())?;
                let fail = self
                    .own
                    .outer
                    .iter()
                    .chain([&self.own.frame])
                    .any(|frame| frame.role == Role::Absent)
                    .then_some(Token::Fail);
                let (any, star) = (self.any_but(&[])?, Quantifier::new(0, None, Greed::Greedy));
                self.push_all(
                    [any, Token::Close, Token::Repeat(star)]
                        .into_iter()
                        .chain(fail)
                        .chain([Token::Close]),
                );
            }
            _ => {}
        }
        Ok(())
    }

    fn leave(&mut self) -> Result<()> {
        self.end_branch();
        let is_look =
            matches!(self.open_groups.last().map(|open| open.group), Some(Group::Look(_)));
        self.close_group()?;
        let outer = self.own.outer.pop().unwrap_or_default();
        let frame = std::mem::replace(&mut self.own.frame, outer);
        let Frame { role, last_group_start, branch_start, .. } = self.own.frame;
        let opens_body = matches!(role, Role::Conditional | Role::Absent)
            && last_group_start == branch_start
            && self.ast.tokens[branch_start - 1].0 != Token::Bar;
        self.repeatable =
            !(is_look || frame.role == Role::Bare && frame.has_bare_assertion && !opens_body);
        Ok(())
    }

    /// Reads the condition of a conditional group, after its `(?(`.
    fn conditional_group(&mut self) -> Result<()> {
        let sign = |byte: &&u8| b"+-".contains(byte);
        let digits = self.rest().get(usize::from(self.rest().first().filter(sign).is_some())..);
        let mut after = digits.unwrap_or_default().iter().skip_while(|byte| byte.is_ascii_digit());
        let is_number = digits.is_some_and(|digits| digits.first().is_some_and(u8::is_ascii_digit))
            && after.next().is_some_and(|byte| b")+-".contains(byte));
        let groups = match self.name_opener() {
            Some(closer) => {
                let groups = self.referred_groups(closer)?;
                self.expect(b')', Kind::UnclosedCondition).map(|()| groups)?
            }
            None if is_number => self.referred_groups(b')')?,
            None => {
                self.open(Group::Conditional(Test::Assertion), Role::Conditional)?;
                return self.open(Group::look(Side::Ahead, false), Role::Condition);
            }
        };
        let target = match groups[..] {
            [group] => Target::Number(group),
            _ => Target::Name(self.ast.names.name_of(groups[0]).clone()),
        };
        let reference = self.reference(target, self.at - 1);
        self.open(Group::Conditional(Test::GroupSet(reference)), Role::Conditional)?;
        // With no branches, it fails unless the group is set.
        if self.peek() == Some(b')') {
            self.push_all([Token::Bar, Token::Fail]);
        }
        Ok(())
    }

    /// A pattern that is a condition consumes what it matches, so the first branch starts with a
    /// copy of the look-ahead that tested it.
    fn consume_condition(&mut self) -> Result<()> {
        if self.peek() == Some(b')') {
            return Err(self.unexpected(Kind::BranchExpected));
        }
        let (look, copy) = (self.own.frame.last_group_start, self.ast.tokens.len());
        self.allowance.work(copy - look)?;
        self.ast.tokens.extend_from_within(look..);
        self.ast.tokens[copy].0 = Token::Open(Group::Atomic);
        (self.own.frame.branch_start, self.repeatable) = (self.ast.tokens.len(), false);
        Ok(())
    }

    /// Reads `(?flags)` or `(?flags:`, after its `(?`. The first takes in the branches after it.
    fn option_group(&mut self) -> Result<()> {
        let (start, mut flags, mut turns_off) = (self.at, self.flags, false);
        let is_first =
            self.own.outer.is_empty() && self.own.frame.branch_start == self.ast.tokens.len();
        while self.at == start || !matches!(self.peek(), Some(b':' | b')')) {
            self.expect_more()?;
            let flag = match *self.rest() {
                [b'-', ..] => Flags::NONE,
                [b'L', ..] => return Err(self.unexpected(Kind::Unsupported("the longest match"))),
                [b'y', b'{', ..] => {
                    return Err(self.unexpected(Kind::Unsupported("a text segment mode")));
                }
                [b'C' | b'I', ..] if turns_off || !is_first => {
                    return Err(self.unexpected(Kind::MisplacedFlags));
                }
                [b'C', ..] => Flags::NO_CAPTURE,
                [letter, ..] if self.options.dialect.has_flag(letter) => {
                    Flags::of_letter(self.options.dialect, letter)
                }
                _ => return Err(self.unexpected(Kind::UnknownFlag)),
            };
            turns_off |= self.next_char() == u32::from(b'-');
            flags = if turns_off { flags.without(flag) } else { flags.with(flag) };
        }
        let role =
            if self.next_char() == u32::from(b':') { Role::Ordinary } else { Role::Implicit };
        self.open(Group::Plain, role)?;
        self.flags = flags;
        Ok(())
    }
}
