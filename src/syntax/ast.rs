//! A parsed pattern, as a flat list of tokens in the order of the text.
//!
//! Flags have been applied and classes are sets. References are still names and numbers, since they
//! may point forwards.

use std::borrow::Cow;
use std::slice;

use super::PatternErrorKind as Kind;
use super::error::Fault;
use super::names::Names;
use super::sets::Sets;
use crate::id::define_id;
use crate::ir::{
    Anchor, CalloutId, CalloutPoint, Greed, GroupId, SetId, Settings, Side, Span, Verb,
};
use crate::limits::Limit;
use crate::unicode::{CaseRule, CharSet};

/// The largest number of a group.
pub(super) const MAX_GROUP: u32 = 65_535;

define_id! {
    /// A [`Reference`] in an [`Ast`].
    ReferenceId
}

/// A whole pattern. Its groups are balanced, and each quantifier follows something that can take
/// one.
pub(super) struct Ast<'p> {
    pub pattern: &'p [u8],
    pub tokens: Vec<(Token, Span)>,
    pub references: Vec<Reference<'p>>,
    pub sets: Sets<'p>,
    pub names: Names<'p>,
    /// The number of the last capture group.
    pub last_group: u32,
    pub marks: Vec<Box<[u8]>>,
    pub callouts: Vec<CalloutPoint>,
    pub settings: Settings,
    pub has_look_behind: bool,
    pub has_branch_reset: bool,
    pub keep_in_assertions: bool,
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Token {
    Char(u32),
    Set(SetId),
    /// `[]`, where that is allowed.
    EmptyClass,
    /// `.` or `\N` where only CRLF is a newline.
    NotCrLf,
    /// `\R`.
    LineBreak,
    /// `\X`.
    Grapheme,
    /// `\C` in UTF mode.
    CodeUnit,
    Anchor(Anchor),
    WordBoundary {
        word: SetId,
        negated: bool,
    },
    Keep,
    BackRef(ReferenceId),
    Call(ReferenceId),
    Fail,
    Verb(Verb),
    Callout(CalloutId),
    Open(Group),
    Bar,
    Close,
    Repeat(Quantifier),
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) struct Quantifier {
    pub min: u32,
    /// `u32::MAX` for no bound, which keeps a token small.
    max: u32,
    pub greed: Greed,
}

impl Quantifier {
    pub fn new(min: u32, max: Option<u32>, greed: Greed) -> Quantifier {
        Quantifier { min, max: max.unwrap_or(u32::MAX), greed }
    }

    pub fn max(self) -> Option<u32> {
        (self.max != u32::MAX).then_some(self.max)
    }
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Group {
    Plain,
    Capture(GroupId),
    Atomic,
    Look(Assertion),
    /// A scan of the groups in `count` references, from `first` on.
    Scan {
        first: ReferenceId,
        count: u32,
    },
    ScriptRun {
        atomic: bool,
    },
    Conditional(Test),
}

impl Group {
    /// An assertion that cannot be backtracked into.
    pub fn look(side: Side, negated: bool) -> Group {
        Group::Look(Assertion { side, negated, atomic: true })
    }

    pub fn is_look_behind(self) -> bool {
        matches!(self, Group::Look(Assertion { side: Side::Behind, .. }))
    }
}

#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) struct Assertion {
    pub side: Side,
    pub negated: bool,
    pub atomic: bool,
}

/// The condition of a conditional group.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Test {
    Define,
    Version(bool),
    GroupSet(ReferenceId),
    InCall(ReferenceId),
    /// `R` or `R1`, which tests for a call unless a group has that name.
    NameOrCall(ReferenceId),
    /// The assertion comes next, perhaps after a callout.
    Assertion,
}

/// A mention of a group.
#[derive(Clone, Debug)]
pub(super) struct Reference<'p> {
    pub target: Target<'p>,
    /// For a back reference, how it ignores case.
    pub caseless: Option<CaseRule>,
    pub span: Span,
    /// Where PCRE2 places an error about it.
    pub offset: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Target<'p> {
    Number(GroupId),
    Name(Cow<'p, [u8]>),
}

impl Sets<'_> {
    /// The token that matches one member of `set`.
    pub fn token(&mut self, set: CharSet) -> Result<Token, Limit> {
        match *set.ranges() {
            [(first, last)] if first == last => Ok(Token::Char(first)),
            _ => self.intern(set).map(Token::Set),
        }
    }
}

impl Ast<'_> {
    /// The groups that a reference stands for: one, or more for a duplicate name.
    pub fn resolve(&self, id: ReferenceId) -> Result<&[GroupId], Fault> {
        let reference = &self.references[id.index()];
        let groups = match &reference.target {
            Target::Number(group) => (group.0 <= self.last_group).then(|| slice::from_ref(group)),
            Target::Name(name) => self.names.groups(name),
        };
        groups.ok_or_else(|| Fault::new(Kind::UnknownGroup, reference.span, reference.offset))
    }
}
