//! The length of each branch of each look-behind, as PCRE2 measures it.
//!
//! A branch is measured by walking its tokens, and those of any group that it calls or refers to.
//! The walk keeps its own stack. It is bounded by PCRE2's cap on the branches measured in one
//! pattern, and is charged as compile work.

use std::collections::HashMap;

use super::PatternErrorKind as Kind;
use super::allowance::Allowance;
use super::ast::{Assertion, Ast, Group, Quantifier, ReferenceId, Target, Test, Token};
use super::dialect::{LookBehind, Rules};
use super::error::Fault;
use crate::ir::{GroupId, Side, Verb};
use crate::options::Options;

// These limits are PCRE2's.
const MAX_BRANCHES: usize = 2001;
const MAX_LENGTH: u64 = 65_535;
const DEFAULT_MAX_VARIABLE_LENGTH: u32 = 255;

/// The fewest and the most characters that something matches.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Length {
    pub min: u64,
    pub max: u64,
}

/// The lengths of a look-behind's branches, by the index of its opening token.
pub(super) type Lengths = HashMap<usize, Vec<Length>>;

/// Measures the look-behinds, and records the longest in the settings.
///
/// Gives nothing where they are not PCRE's, or are beyond it and allowed all the same.
pub(super) fn measure(
    ast: &mut Ast<'_>,
    options: &Options,
    rules: &Rules,
    allowance: &Allowance,
) -> Result<Option<Lengths>, Fault> {
    let is_pcre = matches!(rules.look_behind, LookBehind::Bounded | LookBehind::FixedBranches);
    if !ast.has_look_behind || !is_pcre {
        return Ok(None);
    }
    let mut walk = Walk {
        ast,
        may_vary: rules.look_behind == LookBehind::Bounded,
        max_variable: options
            .max_variable_look_behind
            .unwrap_or(DEFAULT_MAX_VARIABLE_LENGTH)
            .into(),
        layout: Layout::of(ast),
        frames: vec![Frame::new(Role::Search, 0, ast.tokens.len())],
        known: vec![None; ast.last_group as usize + 1],
        branches: 0,
        lengths: Lengths::new(),
    };
    while !walk.frames.is_empty() {
        allowance.work(3)?;
        match walk.step() {
            Err(_) if options.unbounded_look_behind => return Ok(None),
            result => result?,
        }
    }
    let lengths = walk.lengths;
    let longest = lengths.values().flatten().map(|length| length.max as u32).max();
    ast.settings.max_look_behind = ast.settings.max_look_behind.max(longest.unwrap_or(0));
    Ok(Some(lengths))
}

/// Where groups and branches start and end, as indexes of tokens.
struct Layout {
    /// For each `Open` and `Bar`, the `Bar` or `Close` that ends the branch after it.
    branch_end: Vec<u32>,
    /// For each `Open`, its `Close`.
    group_end: Vec<u32>,
    /// The first `Open` of each capture group.
    captures: Vec<usize>,
    /// Whether the pattern has a verb, a callout or a condition. With one, a branch could match, or
    /// be seen to run, from a start that its length rules out.
    has_surprises: bool,
}

impl Layout {
    fn of(ast: &Ast<'_>) -> Layout {
        let mut layout = Layout {
            branch_end: vec![0; ast.tokens.len()],
            group_end: vec![0; ast.tokens.len()],
            captures: vec![usize::MAX; ast.last_group as usize + 1],
            has_surprises: false,
        };
        let mut open: Vec<(usize, usize)> = Vec::new();
        for (index, (token, _)) in ast.tokens.iter().enumerate() {
            match (token, open.last_mut()) {
                (Token::Open(_), _) => open.push((index, index)),
                (Token::Bar | Token::Close, Some((group, branch))) => {
                    layout.branch_end[std::mem::replace(branch, index)] = index as u32;
                    layout.group_end[*group] = index as u32;
                    open.pop_if(|_| *token == Token::Close);
                }
                _ => {}
            }
            match token {
                Token::Open(Group::Capture(group)) => {
                    let first = &mut layout.captures[group.index()];
                    *first = index.min(*first);
                }
                Token::Verb(_) | Token::Callout(_) | Token::Open(Group::Conditional(_)) => {
                    layout.has_surprises = true;
                }
                _ => {}
            }
        }
        layout
    }
}

#[derive(Clone, Copy, Eq, PartialEq)]
enum Role {
    /// Only looks for look-behinds: the whole pattern, or a look-ahead inside a look-behind.
    Search,
    LookBehind,
    /// A group inside what is being measured.
    Inner,
    /// A group that is called or referred to.
    Referred,
}

/// A group that is being walked.
struct Frame {
    role: Role,
    /// Its opening token, its next token and its closing token.
    open: usize,
    at: usize,
    close: usize,
    /// The `Open` or `Bar` before the current branch.
    branch_start: usize,
    /// The current branch so far, and its last item.
    branch: Length,
    item: Length,
    finished: Vec<Length>,
}

impl Frame {
    fn new(role: Role, open: usize, close: usize) -> Frame {
        let (branch, item) = Default::default();
        let at = open + usize::from(role != Role::Search);
        Frame { role, open, at, close, branch_start: open, branch, item, finished: Vec::new() }
    }
}

struct Walk<'a> {
    ast: &'a Ast<'a>,
    may_vary: bool,
    max_variable: u64,
    layout: Layout,
    frames: Vec<Frame>,
    /// The length of each capture group that has been measured.
    known: Vec<Option<Length>>,
    branches: usize,
    lengths: Lengths,
}

impl Walk<'_> {
    fn top(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the walk ends with its last frame")
    }

    fn step(&mut self) -> Result<(), Fault> {
        let frame = self.top();
        let (at, close, role) = (frame.at, frame.close, frame.role);
        frame.at += 1;
        if role == Role::Search {
            if at >= close {
                self.frames.pop();
            } else if is_look_behind(self.ast.tokens[at].0) {
                self.top().at = self.end_of(at) + 1;
                self.enter(Role::LookBehind, at)?;
            }
            return Ok(());
        }
        match self.ast.tokens[at].0 {
            Token::Char(_) | Token::Set(_) | Token::NotCrLf => self.add(Length { min: 1, max: 1 }),
            Token::LineBreak => self.add(Length { min: 1, max: 2 }),
            Token::Grapheme | Token::EmptyClass => Err(self.fault(Kind::UnboundedLookBehind)),
            Token::CodeUnit => Err(self.fault(Kind::CodeUnitInLookBehind)),
            Token::Fail | Token::Verb(Verb::Accept) => {
                let start = self.top().branch_start;
                self.top().at = self.layout.branch_end[start] as usize;
                Ok(())
            }
            Token::BackRef(reference) => self.back_reference(reference, at),
            Token::Call(reference) => self.refer(self.ast.resolve(reference)?[0], at),
            Token::Open(group) => self.group(group, at),
            Token::Repeat(quantifier) => self.repeat(quantifier),
            Token::Bar | Token::Close => self.end_branch(at),
            _ => self.add(Length::default()),
        }
    }

    fn end_of(&self, open: usize) -> usize {
        self.layout.group_end[open] as usize
    }

    fn add(&mut self, item: Length) -> Result<(), Fault> {
        let frame = self.top();
        frame.item = item;
        frame.branch.min += item.min;
        frame.branch.max += item.max;
        if frame.branch.max > MAX_LENGTH {
            Err(self.fault(Kind::LookBehindTooLong))
        } else {
            Ok(())
        }
    }

    fn repeat(&mut self, quantifier: Quantifier) -> Result<(), Fault> {
        let min = quantifier.min;
        let max = quantifier.max().ok_or_else(|| self.fault(Kind::UnboundedLookBehind))?;
        let Frame { branch, item, .. } = self.top();
        branch.min -= item.min;
        branch.max -= item.max;
        let repeated = Length { min: item.min * u64::from(min), max: item.max * u64::from(max) };
        self.add(repeated)
    }

    fn group(&mut self, group: Group, open: usize) -> Result<(), Fault> {
        let close = self.end_of(open);
        self.top().at = close + 1;
        self.add(Length::default())?;
        match group {
            Group::Conditional(Test::Define) => Ok(()),
            Group::Look(Assertion { side: Side::Behind, .. }) => self.enter(Role::LookBehind, open),
            Group::Look(_) | Group::Scan { .. } => {
                if let Some((Token::Repeat(_), _)) = self.ast.tokens.get(close + 1) {
                    self.top().at += 1;
                }
                self.frames.push(Frame::new(Role::Search, open, close));
                Ok(())
            }
            _ => self.enter(Role::Inner, open),
        }
    }

    fn back_reference(&mut self, reference: ReferenceId, at: usize) -> Result<(), Fault> {
        let is_named = matches!(self.ast.references[reference.index()].target, Target::Name(_));
        let may_measure = self.may_vary && !self.ast.settings.match_unset_backref;
        // After a branch reset a number may stand for groups of different lengths.
        match self.ast.resolve(reference) {
            Ok(&[group]) if may_measure && !self.ast.has_branch_reset => self.refer(group, at),
            Err(fault) if may_measure && (is_named || !self.ast.has_branch_reset) => Err(fault),
            _ => Err(self.fault(Kind::UnboundedLookBehind)),
        }
    }

    fn refer(&mut self, group: GroupId, at: usize) -> Result<(), Fault> {
        let open = self.layout.captures[group.index()];
        let is_recursive = group.0 == 0
            || (open..self.end_of(open)).contains(&at)
            || self.known[group.index()].is_none()
                && self.frames.iter().any(|f| f.role == Role::Referred && f.open == open);
        if is_recursive {
            return Err(self.fault(Kind::UnboundedLookBehind));
        }
        self.enter(Role::Referred, open)
    }

    /// Starts to measure the group at `open`, or adds its length if that is known.
    fn enter(&mut self, role: Role, open: usize) -> Result<(), Fault> {
        if let Some(length) = self.memo(open).and_then(|known| *known) {
            return self.add(length);
        }
        self.frames.push(Frame::new(role, open, self.end_of(open)));
        self.count_branch()
    }

    /// Where the length of the group at `open` is kept, if it is the only one with its number.
    fn memo(&mut self, open: usize) -> Option<&mut Option<Length>> {
        match self.ast.tokens[open].0 {
            Token::Open(Group::Capture(group)) if !self.ast.has_branch_reset => {
                Some(&mut self.known[group.index()])
            }
            _ => None,
        }
    }

    fn count_branch(&mut self) -> Result<(), Fault> {
        self.branches += 1;
        if self.branches > MAX_BRANCHES {
            Err(self.fault(Kind::LookBehindTooComplex))
        } else {
            Ok(())
        }
    }

    fn end_branch(&mut self, at: usize) -> Result<(), Fault> {
        let frame = self.top();
        let branch = std::mem::take(&mut frame.branch);
        frame.finished.push(branch);
        frame.branch_start = at;
        let (role, open, close) = (frame.role, frame.open, frame.close);
        if role == Role::LookBehind && branch.min != branch.max && !self.may_vary {
            return Err(self.fault(Kind::VariableLookBehind));
        }
        if at < close {
            return self.count_branch();
        }
        let branches = std::mem::take(&mut self.top().finished);
        let whole = branches.iter().fold(branch, |whole, other| Length {
            min: whole.min.min(other.min),
            max: whole.max.max(other.max),
        });
        if role == Role::LookBehind {
            return self.end_look_behind(open, branches, whole);
        }
        if let Some(known) = self.memo(open) {
            *known = Some(whole);
        }
        self.frames.pop();
        self.add(whole)
    }

    fn end_look_behind(
        &mut self,
        open: usize,
        mut branches: Vec<Length>,
        whole: Length,
    ) -> Result<(), Fault> {
        if branches.iter().any(|branch| branch.min != branch.max) {
            if whole.max > self.max_variable {
                return Err(self.fault(Kind::VariableLookBehindTooLong));
            }
            // PCRE2 then tries every branch down to the length of the shortest.
            if self.layout.has_surprises {
                branches.iter_mut().for_each(|branch| branch.min = whole.min);
            }
        }
        self.lengths.insert(open, branches);
        self.frames.pop();
        Ok(())
    }

    /// A fault in the innermost look-behind.
    fn fault(&self, kind: Kind) -> Fault {
        let frame = self.frames.iter().rfind(|frame| frame.role == Role::LookBehind);
        let (open, close) = frame.map_or((0, 0), |frame| (frame.open, frame.close));
        let (opening, closing) = (self.ast.tokens[open].1, self.ast.tokens[close].1);
        let offset = opening.range().end.saturating_sub("(?<=".len());
        Fault { kind, span: opening.range().start..closing.range().end, offset }
    }
}

fn is_look_behind(token: Token) -> bool {
    matches!(token, Token::Open(group) if group.is_look_behind())
}
