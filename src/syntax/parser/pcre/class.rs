//! Classes in square brackets, with the operators and nesting of `alt_extended_class`.
//!
//! Nested classes are read by recursion, which PCRE2's fixed depth of [`MAX_DEPTH`] bounds.

use super::chars::is_cr_or_lf;
use super::escape::Escape;
use super::{Fault, Flags, Kind, Parser, Result};
use crate::ir::Side;
use crate::syntax::ast::{Assertion, Group, Token};
use crate::unicode::{CharSet, Class, normalise};

const MAX_DEPTH: usize = 15;
/// A union with fewer ranges than this is not worth joining before its end.
const MANY_RANGES: usize = 1 << 12;
const RECENT_CLASSES: usize = 16;
const HYPHEN: u32 = b'-' as u32;

/// Where a class stands, which decides what it may hold.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Style {
    Plain,
    /// With `&&` and its kin, and classes inside.
    Extended,
    /// Inside `(?[...])`, where blanks are always ignored.
    Operand,
}

/// One thing in a class.
pub(super) enum Member {
    Char(u32),
    Set(CharSet),
}

/// What came last in a class, for a hyphen to act on.
#[derive(Clone, Copy, Default)]
enum Last {
    #[default]
    Nothing,
    /// A character, and its offset.
    Char(u32, usize),
    /// The same, and then a hyphen.
    RangeStart(u32, usize),
    Set,
    /// A set, and then a hyphen that ends at this offset.
    SetAndHyphen(usize),
}

/// Members that stand side by side.
#[derive(Default)]
struct Union {
    /// Characters and ranges, whose case may be ignored.
    literals: Vec<(u32, u32)>,
    /// The ranges of named and nested classes.
    others: Vec<(u32, u32)>,
    has_members: bool,
    last: Last,
}

/// Some classes from earlier in the pattern: the text after each `[`, its flags and its token.
#[derive(Default)]
pub(super) struct RecentClasses<'p>([Option<(&'p [u8], Flags, Token)>; RECENT_CLASSES]);

impl RecentClasses<'_> {
    /// Where to look for the class that `text` starts with.
    fn slot(text: &[u8]) -> usize {
        let head = text.iter().take(8).take_while(|&&byte| byte != b']');
        head.fold(0, |hash, &byte| hash * 5 + usize::from(byte)) % RECENT_CLASSES
    }
}

#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Operator {
    Union,
    Intersection,
    Difference,
    SymmetricDifference,
}

impl Parser<'_> {
    /// Reads what a `[` outside a class starts.
    pub(super) fn bracketed_item(&mut self) -> Result<()> {
        if self.eat_text(b"[:<:]]") {
            return self.word_edge(Side::Ahead);
        }
        if self.eat_text(b"[:>:]]") {
            return self.word_edge(Side::Behind);
        }
        let start = self.item_start;
        if let Some((mark, _, end)) = self.posix_syntax() {
            let kind = if mark == b':' { Kind::PosixOutsideClass } else { Kind::CollatingElement };
            return Err(Fault { kind, span: start..end, offset: start });
        }
        let token = self.class_token()?;
        self.item_start = start;
        self.push(token);
        Ok(())
    }

    /// Reads an outermost class, after its `[`.
    fn class_token(&mut self) -> Result<Token> {
        let text = self.rest();
        let slot = RecentClasses::slot(text);
        if let Some((known, flags, token)) = self.own.recent_classes.0[slot]
            && flags == self.flags
            && self.eat_text(known)
        {
            return Ok(token);
        }
        let style = if self.options.alt_extended_class { Style::Extended } else { Style::Plain };
        let set = self.class(style, 0, &mut 0)?;
        let text = &text[..text.len() - self.rest().len()];
        let token = if text == b"]" { Token::EmptyClass } else { self.ast.sets.token(set)? };
        // The text around a class matters only to Perl's changes of case, and to a search for `:]`
        // that takes the last bracket for an escaped one.
        if !self.rules.string_escapes && !text.ends_with(br"\]") {
            self.own.recent_classes.0[slot] = Some((text, self.flags, token));
        }
        Ok(token)
    }

    /// `[[:<:]]` or `[[:>:]]`: a word boundary with a word character on that `side`.
    fn word_edge(&mut self, side: Side) -> Result<()> {
        let look = Group::Look(Assertion { side, negated: false, atomic: true });
        let boundary = self.word_boundary(false)?;
        // In PCRE2 `(?aW)` keeps the boundary to ASCII, but not the character beside it.
        let word = self.ast.sets.token(self.class_members(Class::Word, false))?;
        for token in [boundary, Token::Open(look), word, Token::Close] {
            self.push(token);
        }
        self.ast.has_look_behind |= side == Side::Behind;
        Ok(())
    }

    /// Reads a class inside `depth` others, after its `[`. Raises `deepest` to the depths in it.
    pub(super) fn class(
        &mut self,
        style: Style,
        depth: usize,
        deepest: &mut usize,
    ) -> Result<CharSet> {
        let start = self.item_start;
        self.check_class_depth(depth)?;
        let negated = self.class_prefix(style)?;
        if self.options.allow_empty_class && style != Style::Operand && self.eat(b']') {
            return self.complement_if(negated, CharSet::default());
        }
        *deepest = depth.max(*deepest);
        let mut union = Union::default();
        let mut left: Option<(CharSet, Operator)> = None;
        if self.eat(b']') {
            self.add_char(&mut union, b']'.into())?;
        }
        loop {
            if !self.skip_to_member(style) {
                let has_stray_bracket = style == Style::Extended && depth == 0 && *deepest == 1;
                let kind =
                    if has_stray_bracket { Kind::UnclosedOuterClass } else { Kind::UnclosedClass };
                return Err(Fault { kind, span: start..start + 1, offset: self.at });
            }
            if !self.own.quoting && self.eat(b']') {
                break;
            }
            if let Some(operator) = self.doubled_operator(style)? {
                left = Some((self.left_operand(&mut union, left, operator)?, operator));
            } else {
                self.add_member(&mut union, style, depth, deepest)?;
            }
        }
        if !union.has_members && left.is_some() {
            return Err(self.fault(Kind::RightOperandExpected));
        }
        // PCRE2 does not count `[^\n]` as naming a newline.
        let is_one_excluded = negated && depth == 0 && left.is_none() && union.is_one_char();
        let set = self.finish_union(&mut union, !is_one_excluded)?;
        let set = self.combine(left, set)?;
        self.complement_if(negated, set)
    }

    pub(super) fn check_class_depth(&self, depth: usize) -> Result<()> {
        if depth >= MAX_DEPTH { Err(self.fault(Kind::ClassTooDeep)) } else { Ok(()) }
    }

    /// Reads up to the first member, and says whether a `^` came before it.
    fn class_prefix(&mut self, style: Style) -> Result<bool> {
        let mut negated = false;
        loop {
            self.skip_class_blanks(style);
            if !negated && self.eat(b'^') {
                negated = true;
            } else if self.at_end() {
                return Err(self.fault(Kind::UnclosedClass));
            } else if !(self.eat_text(br"\E") || self.eat_text(br"\Q\E")) {
                return Ok(negated);
            }
        }
    }

    fn skip_class_blanks(&mut self, style: Style) {
        if !self.own.quoting && (style == Style::Operand || self.flags.has(Flags::EXTENDED_MORE)) {
            self.skip_blanks();
        }
    }

    /// Skips quote marks and ignored blanks, and says whether anything is left.
    pub(super) fn skip_to_member(&mut self, style: Style) -> bool {
        self.skip_class_blanks(style);
        while self.skip_quote_mark() {
            self.skip_class_blanks(style);
        }
        self.item_start = self.at;
        !self.at_end()
    }

    /// Reads `||`, `&&`, `--` or `~~`, if one is next and means something here.
    fn doubled_operator(&mut self, style: Style) -> Result<Option<Operator>> {
        let operator = match self.rest() {
            _ if style != Style::Extended || self.own.quoting => return Ok(None),
            [b'|', b'|', ..] => Operator::Union,
            [b'&', b'&', ..] => Operator::Intersection,
            [b'-', b'-', ..] => Operator::Difference,
            [b'~', b'~', ..] => Operator::SymmetricDifference,
            _ => return Ok(None),
        };
        let sign = self.pattern[self.at];
        while self.eat(sign) {}
        if self.at - self.item_start > 2 {
            return Err(self.fault(Kind::UnknownSetOperator));
        }
        Ok(Some(operator))
    }

    /// The value of all that comes before `operator`: the `union` just read, and what was `left` of
    /// it.
    fn left_operand(
        &mut self,
        union: &mut Union,
        left: Option<(CharSet, Operator)>,
        operator: Operator,
    ) -> Result<CharSet> {
        if !union.has_members {
            return Err(self.fault(Kind::LeftOperandExpected));
        }
        if left.as_ref().is_some_and(|&(_, earlier)| earlier != operator) {
            return Err(self.fault(Kind::MixedSetOperators));
        }
        let right = self.finish_union(union, true)?;
        self.combine(left, right)
    }

    fn add_member(
        &mut self,
        union: &mut Union,
        style: Style,
        depth: usize,
        deepest: &mut usize,
    ) -> Result<()> {
        let c = self.next_char();
        let member = match u8::try_from(c) {
            _ if self.own.quoting => Member::Char(c),
            Ok(b'\\') => self.class_escape(style)?,
            Ok(b'[') if let Some((mark, name, end)) = self.posix_syntax() => {
                self.at = end;
                self.check_set_beside_hyphen(union)?;
                Member::Set(self.posix_class(mark, name)?)
            }
            Ok(b'[') if style == Style::Extended => {
                union.end_range();
                let nested = self.class(style, depth + 1, deepest)?;
                return self.add_set(union, &nested, Last::Nothing);
            }
            Ok(b'-') if union.take_hyphen(self.at, self.rules.hyphen_after_set) => return Ok(()),
            _ => Member::Char(c),
        };
        match member {
            Member::Char(c) => self.add_char(union, c),
            Member::Set(set) => {
                self.check_set_beside_hyphen(union)?;
                union.end_range();
                self.add_set(union, &set, Last::Set)
            }
        }
    }

    fn check_set_beside_hyphen(&self, union: &Union) -> Result<()> {
        match union.last {
            Last::RangeStart(_, start) if !self.rules.hyphen_before_set => {
                Err(Fault { kind: Kind::SetInRange, span: start..self.at, offset: self.at })
            }
            Last::SetAndHyphen(end) => {
                Err(Fault { kind: Kind::SetInRange, span: end - 1..end, offset: end })
            }
            _ => Ok(()),
        }
    }

    fn add_char(&mut self, union: &mut Union, c: u32) -> Result<()> {
        let c = self.own.recasing.apply(c, self.ast.settings.utf);
        union.has_members = true;
        union.last = match (union.last, union.literals.last_mut()) {
            (Last::SetAndHyphen(_), _) => return self.check_set_beside_hyphen(union),
            (Last::RangeStart(first, start), _) if first > c => {
                let (kind, offset) = (Kind::RangeOutOfOrder, self.at - 1);
                return Err(Fault { kind, span: start..self.at, offset });
            }
            (Last::RangeStart(..), Some(range)) => {
                range.1 = c;
                Last::Nothing
            }
            _ => {
                union.literals.push((c, c));
                Last::Char(c, self.item_start)
            }
        };
        Ok(())
    }

    fn add_set(&self, union: &mut Union, set: &CharSet, last: Last) -> Result<()> {
        self.allowance.work(6 * set.ranges().len())?;
        // Joining ranges before the list grows keeps it in proportion to the set.
        if union.others.len() >= MANY_RANGES
            && union.others.spare_capacity_mut().len() < set.ranges().len()
        {
            normalise(&mut union.others);
            union.others.reserve(union.others.len());
        }
        union.others.extend(set.ranges());
        (union.has_members, union.last) = (true, last);
        Ok(())
    }

    /// Empties `union` into a set.
    fn finish_union(&mut self, union: &mut Union, names_newlines: bool) -> Result<CharSet> {
        union.end_range();
        let Union { mut literals, others, .. } = std::mem::take(union);
        self.ast.settings.names_cr_or_lf |= names_newlines
            && literals.iter().any(|&(first, last)| is_cr_or_lf(first) || is_cr_or_lf(last));
        if self.flags.has(Flags::CASELESS) {
            self.add_other_cases(&mut literals)?;
        }
        literals.extend(others);
        Ok(CharSet::from_ranges(literals))
    }

    /// Reads an escape in a class, after its backslash.
    pub(super) fn class_escape(&mut self, style: Style) -> Result<Member> {
        let start = self.at;
        Ok(match self.escape(true) {
            Err(fault) if style == Style::Operand => return Err(fault),
            Err(fault) => Member::Char(self.forgive_escape(fault, start)?),
            Ok(Escape::Char(c)) => Member::Char(c),
            Ok(Escape::Shorthand(letter)) => Member::Set(self.shorthand(letter)?),
            Ok(Escape::Letter(letter @ (b'p' | b'P'))) => {
                Member::Set(self.property(letter == b'P')?)
            }
            Ok(Escape::Letter(b'N')) => return Err(self.fault(Kind::NotNewlineInClass)),
            Ok(Escape::Letter(letter)) if !self.flags.has(Flags::STRICT_ESCAPES) => {
                Member::Char(letter.into())
            }
            Ok(_) => return Err(self.fault_at(Kind::EscapeInClass, self.at - 1)),
        })
    }

    /// If `:name:]` is next, or the same with `.` or `=`: that mark, the name, and the offset after
    /// it.
    pub(super) fn posix_syntax(&self) -> Option<(u8, std::ops::Range<usize>, usize)> {
        let mark = self.peek().filter(|byte| b":.=".contains(byte))?;
        let mut at = self.at + 1;
        // The search stops at the next `[` with the same mark, so it reads no text more than three
        // times.
        loop {
            at += match *self.pattern.get(at..at + 2)? {
                [b'\\', b']' | b'\\'] => 2,
                [b']', _] => return None,
                [b'[', next] if next == mark => return None,
                [byte, b']'] if byte == mark => return Some((mark, self.at + 1..at, at + 2)),
                _ => 1,
            };
        }
    }

    /// The set for what [`Parser::posix_syntax`] found.
    pub(super) fn posix_class(&self, mark: u8, name: std::ops::Range<usize>) -> Result<CharSet> {
        if mark != b':' {
            return Err(self.fault(Kind::CollatingElement));
        }
        let name = &self.pattern[name];
        let negated_name = name.strip_prefix(b"^");
        let class = Class::posix(negated_name.unwrap_or(name));
        let class = class.ok_or_else(|| self.fault(Kind::UnknownPosixClass))?;
        self.complement_if(negated_name.is_some(), self.posix_members(class))
    }
}

impl Union {
    /// Takes the hyphen that ends at `end` as a sign of a range, unless it is a plain character.
    fn take_hyphen(&mut self, end: usize, is_plain_after_set: bool) -> bool {
        self.last = match self.last {
            Last::Char(c, start) => Last::RangeStart(c, start),
            Last::Set if !is_plain_after_set => Last::SetAndHyphen(end),
            _ => return false,
        };
        true
    }

    /// Makes a plain character of a hyphen that no range's end has followed.
    fn end_range(&mut self) {
        if let Last::RangeStart(..) | Last::SetAndHyphen(_) = std::mem::take(&mut self.last) {
            self.literals.push((HYPHEN, HYPHEN));
        }
    }

    fn is_one_char(&self) -> bool {
        matches!((&self.literals[..], self.last), ([_], Last::Char(..))) && self.others.is_empty()
    }
}
