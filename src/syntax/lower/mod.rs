//! Tokens to the tree of the [`Ir`], with references resolved.
//!
//! One loop over the tokens keeps a stack of open groups, and a stack of nodes that have no parent
//! yet.

mod behind;
mod expand;
mod extent;
mod recursion;
mod repeat;
mod tree;

use super::PatternErrorKind as Kind;
use super::allowance::Allowance;
use super::ast::{Assertion, Ast, Group, MAX_GROUP, ReferenceId, Target, Test, Token};
use super::dialect::{LookBehind, Repeats, Rules};
use super::error::Fault;
use super::look_behind::Lengths;
use crate::ir::{
    Condition, Conditional, GroupId, Groups, Ir, Look, Node, NodeId, Order, Side, Span,
};
use tree::Tree;

/// Builds the tree of `ast`, whose look-behinds have these `lengths` if PCRE2 can measure them.
pub(super) fn lower(
    mut ast: Ast<'_>,
    lengths: Option<&Lengths>,
    rules: &Rules,
    allowance: &Allowance,
) -> Result<Ir, Fault> {
    let tokens = std::mem::take(&mut ast.tokens);
    let mut lowering = Lowering {
        tree: Tree::with_capacity(tokens.len() + 1),
        current: Frame::new(Group::Plain, 0, 0),
        outer: Vec::new(),
        captures: vec![Capture::default(); ast.last_group as usize + 1],
        clusters: Vec::new(),
        assertion_depth: 0,
        last_closed: Group::Plain,
        late_fault: None,
        tokens: &tokens,
        ast,
        lengths,
        rules,
        allowance,
    };
    if rules.repeats == Repeats::Oniguruma {
        lowering.find_groups_that_are_read()?;
    }
    for (index, &(token, span)) in tokens.iter().enumerate() {
        lowering.token(index, token, span)?;
        allowance.has_room(lowering.tree.size())?;
    }
    lowering.finish()
}

/// A group whose end has not been reached.
struct Frame {
    group: Group,
    /// The index of its opening token.
    open: usize,
    /// Where its finished branches start among the tree's orphans, and then its current one.
    first_branch: usize,
    first_item: usize,
    /// What a conditional group tests, or, as `GroupSet`, what a scan reads.
    condition: Option<Condition>,
}

impl Frame {
    fn new(group: Group, open: usize, orphans: usize) -> Frame {
        Frame { group, open, first_branch: orphans, first_item: orphans, condition: None }
    }
}

/// What is known of the capture groups with one number.
#[derive(Clone, Copy, Default)]
struct Capture {
    /// The opening token of the first, and its node once it is closed.
    first: Option<(usize, NodeId)>,
    /// Whether a back reference to it has been seen since it last opened.
    is_referred_to: bool,
    /// Where the first and the last back reference to it or condition on it start, if that matters.
    read_at: Option<(u32, u32)>,
}

struct Lowering<'a> {
    ast: Ast<'a>,
    tokens: &'a [(Token, Span)],
    lengths: Option<&'a Lengths>,
    rules: &'a Rules,
    allowance: &'a Allowance,
    tree: Tree,
    current: Frame,
    outer: Vec<Frame>,
    captures: Vec<Capture>,
    clusters: Vec<NodeId>,
    assertion_depth: usize,
    last_closed: Group,
    /// A fault that PCRE2 reports only if the pattern has no other.
    late_fault: Option<Fault>,
}

impl Lowering<'_> {
    fn find_groups_that_are_read(&mut self) -> Result<(), Fault> {
        for &(token, Span { start, .. }) in self.tokens {
            if let Token::BackRef(id) | Token::Open(Group::Conditional(Test::GroupSet(id))) = token
            {
                let groups = self.ast.resolve(id)?;
                self.allowance.work(groups.len())?;
                for group in groups {
                    self.captures[group.index()].read_at.get_or_insert((start, start)).1 = start;
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn token(&mut self, index: usize, token: Token, span: Span) -> Result<(), Fault> {
        let node = match token {
            Token::Char(c) => Node::Char(c),
            Token::Set(set) => Node::Set(set),
            Token::CodeUnit
                if self.ast.has_look_behind
                    && self.lengths.is_none()
                    && self.innermost_look_side()? == Some(Side::Behind) =>
            {
                return Err(Fault::new(Kind::CodeUnitInLookBehind, span, span.range().start));
            }
            Token::CodeUnit => Node::CodeUnit,
            Token::Anchor(anchor) => Node::Anchor(anchor),
            Token::WordBoundary { word, negated } => Node::WordBoundary { word, negated },
            Token::Keep if self.assertion_depth > 0 && !self.ast.keep_in_assertions => {
                return Err(Fault::new(Kind::KeepInAssertion, span, self.ast.pattern.len()));
            }
            Token::Keep => Node::Keep,
            Token::Fail => Node::Fail,
            Token::Verb(verb) => Node::Verb(verb),
            Token::Callout(callout) => Node::Callout(callout),
            Token::BackRef(reference) => return self.back_reference(reference, span),
            Token::Call(reference) => self.call(reference, span)?,
            Token::EmptyClass | Token::NotCrLf | Token::LineBreak | Token::Grapheme => {
                let node = expand::expand(token, span, &mut self.tree, &mut self.ast)?;
                self.clusters.extend((token == Token::Grapheme).then(|| self.tree.next_id()));
                node
            }
            Token::Open(group) => return self.open(group, index),
            Token::Bar => {
                self.end_branch(span.start);
                return Ok(());
            }
            Token::Close => return self.close(index, span),
            Token::Repeat(quantifier) => return self.repeat(quantifier, index),
        };
        self.tree.push_orphan(node, span);
        Ok(())
    }

    /// The side of the innermost look-around that is open.
    fn innermost_look_side(&self) -> Result<Option<Side>, Fault> {
        self.allowance.work(self.outer.len())?;
        Ok(self.outer.iter().chain([&self.current]).rev().find_map(|frame| match frame.group {
            Group::Look(assertion) => Some(assertion.side),
            _ => None,
        }))
    }

    /// The groups of a reference. A duplicate name can have thousands, so they are paid for.
    fn groups_of(&self, reference: ReferenceId) -> Result<Box<[GroupId]>, Fault> {
        let groups = self.ast.resolve(reference)?;
        self.allowance.keep(size_of_val(groups))?;
        Ok(groups.into())
    }

    fn back_reference(&mut self, reference: ReferenceId, span: Span) -> Result<(), Fault> {
        let groups = self.groups_of(reference)?;
        for group in &groups {
            self.captures[group.index()].is_referred_to = true;
        }
        let caseless = self.ast.references[reference.index()].caseless.clone();
        let measured = self.captures[groups[0].index()].first;
        self.tree.push_orphan(Node::BackRef { groups, caseless }, span);
        if let (LookBehind::OneLength, Some((_, group))) = (self.rules.look_behind, measured) {
            self.tree.measure_as(self.tree.last_orphan(), group);
        }
        Ok(())
    }

    fn call(&mut self, reference: ReferenceId, span: Span) -> Result<Node, Fault> {
        let groups = self.ast.resolve(reference)?;
        if self.rules.calls_capture && groups.len() > 1 {
            return Err(Fault::new(Kind::AmbiguousCall, span, span.range().start));
        }
        let call = Node::Call(groups[0]);
        Ok(if self.rules.atomic_recursion { Node::Atomic(self.tree.add(call, span)) } else { call })
    }

    fn open(&mut self, group: Group, index: usize) -> Result<(), Fault> {
        let mut frame = Frame::new(group, index, self.tree.orphans());
        match group {
            Group::Capture(number) => {
                let capture = &mut self.captures[number.index()];
                capture.first.get_or_insert((index, NodeId::default()));
                capture.is_referred_to = false;
            }
            Group::Conditional(test) => frame.condition = self.condition(test)?,
            Group::Scan { first, count } => {
                let mut groups = Vec::new();
                for reference in first.0..first.0 + count {
                    groups.extend(self.groups_of(ReferenceId(reference))?);
                }
                frame.condition = Some(Condition::GroupSet(groups.into()));
            }
            _ => {}
        }
        self.assertion_depth += usize::from(is_assertion(group));
        self.outer.push(std::mem::replace(&mut self.current, frame));
        Ok(())
    }

    /// The condition that `test` stands for, unless it is an assertion, which is still to come.
    fn condition(&self, test: Test) -> Result<Option<Condition>, Fault> {
        Ok(Some(match test {
            Test::Assertion => return Ok(None),
            Test::Version(true) => Condition::Always,
            Test::Define | Test::Version(false) => Condition::Never,
            Test::InCall(reference) => Condition::InCall(self.groups_of(reference)?),
            Test::NameOrCall(reference) if self.ast.resolve(reference).is_err() => {
                self.numbered_call_test(reference)?
            }
            Test::GroupSet(reference) | Test::NameOrCall(reference) => {
                Condition::GroupSet(self.groups_of(reference)?)
            }
        }))
    }

    /// The condition `R` or `R1`, now that no group has that name.
    fn numbered_call_test(&self, reference: ReferenceId) -> Result<Condition, Fault> {
        let reference = &self.ast.references[reference.index()];
        let fault = |kind, skip| Fault::new(kind, reference.span, reference.offset + skip);
        let Target::Name(name) = &reference.target else {
            return Err(fault(Kind::UnknownGroup, 0));
        };
        let mut number = 0;
        for (index, digit) in name.iter().enumerate().skip(1) {
            number = number * 10 + u32::from(digit - b'0');
            if number > MAX_GROUP {
                return Err(fault(Kind::GroupNumberTooLarge, index));
            }
        }
        match number {
            0 => Ok(Condition::InAnyCall),
            _ if number > self.ast.last_group => Err(fault(Kind::UnknownGroup, 0)),
            _ => Ok(Condition::InCall([GroupId(number)].into())),
        }
    }

    /// Makes one node of the items of the current branch, which ends at `end` in the text.
    fn end_branch(&mut self, end: u32) {
        let Frame { group, open, first_branch, first_item, .. } = self.current;
        self.tree.join_orphans(first_item, Node::Concat, end);
        if let Group::Look(Assertion { side: Side::Behind, .. }) = group
            && let Some(lengths) = self.lengths.and_then(|lengths| lengths.get(&open))
        {
            let length = lengths[first_item - first_branch];
            // If any branch varies, PCRE2 tries them all down to the least length of any.
            let varies = lengths.iter().any(|other| other.min != other.max);
            let others = lengths.iter().filter(|_| varies);
            let min = others.fold(length.min, |least, other| least.min(other.min));
            let (min, max, body) = (min as u32, length.max as u32, self.tree.pop_orphan());
            self.tree.push_orphan(
                Node::Behind { min, max, body, order: Order::LongestFirst },
                self.tree.span(body),
            );
        }
        self.current.first_item = self.tree.orphans();
    }

    fn close(&mut self, index: usize, closing: Span) -> Result<(), Fault> {
        let Frame { group, open, first_branch, first_item, .. } = self.current;
        let span = Span { start: self.tokens[open].1.start, end: closing.end };
        let is_repeated = matches!(self.tokens.get(index + 1), Some((Token::Repeat(_), _)));
        // The items of a group that only groups them stay where they are, in the branch around it.
        if group != Group::Plain || first_branch != first_item || is_repeated {
            self.end_branch(closing.start);
        }
        let parent = self.outer.pop().expect("the parser balances groups");
        let frame = std::mem::replace(&mut self.current, parent);
        self.assertion_depth -= usize::from(is_assertion(group));
        self.last_closed = group;
        if let Group::Conditional(test) = group {
            self.conditional(frame, test, span);
            return Ok(());
        }
        if group.is_look_behind() && self.lengths.is_none() {
            self.measure_branches(first_branch, span)?;
        }
        if first_branch != first_item {
            self.tree.join_orphans(first_branch, Node::Alternation, closing.start);
        }
        if group != Group::Plain {
            let body = self.tree.pop_orphan();
            self.wrap(frame, body, span);
        } else if first_branch != first_item || is_repeated {
            self.tree.widen_last_orphan(span);
        }
        Ok(())
    }

    /// Puts `body` in the node of its group.
    fn wrap(&mut self, frame: Frame, body: NodeId, span: Span) {
        let node = match (frame.group, frame.condition) {
            (Group::Capture(group), _) => self.capture(group, body, frame.open, span),
            (Group::Look(assertion), _) => return self.look(assertion, body, frame.open, span),
            (Group::Scan { .. }, Some(Condition::GroupSet(groups))) => {
                Node::ScanSubstring { groups, body }
            }
            (Group::ScriptRun { atomic: false }, _) => Node::ScriptRun(body),
            (Group::ScriptRun { .. }, _) => {
                Node::ScriptRun(self.tree.add(Node::Atomic(body), span))
            }
            _ => Node::Atomic(body),
        };
        self.tree.push_orphan(node, span);
    }

    fn capture(&mut self, group: GroupId, mut body: NodeId, open: usize, span: Span) -> Node {
        // In Oniguruma a group is unset while it is open.
        let is_read_inside = |(first, last)| first < span.end && last >= span.start;
        if self.captures[group.index()].read_at.is_some_and(is_read_inside) {
            let items = [self.tree.add(Node::Unset(group), span), body];
            body = self.tree.add(Node::Concat(items.into()), span);
        }
        let capture = &mut self.captures[group.index()];
        if let Some((_, id)) = capture.first.as_mut().filter(|(first, _)| *first == open) {
            *id = self.tree.next_id();
        }
        let node = Node::Capture { group, body };
        if self.rules.atomic_recursion && capture.is_referred_to {
            return Node::Atomic(self.tree.add(node, span));
        }
        node
    }

    fn look(&mut self, assertion: Assertion, body: NodeId, open: usize, span: Span) {
        let Assertion { mut side, negated, atomic } = assertion;
        // PCRE2 does not measure a look-behind that stands after `(*FAIL)` or in a DEFINE group
        // inside another. If a call reaches it, it does not step back.
        if side == Side::Behind && self.lengths.is_some_and(|known| !known.contains_key(&open)) {
            side = Side::Ahead;
        }
        let node = Node::Look(Look { side, negated, atomic, body });
        let parent = &mut self.current;
        if parent.group == Group::Conditional(Test::Assertion) && parent.condition.is_none() {
            let callout = (self.tree.orphans() > parent.first_item).then(|| self.tree.pop_orphan());
            let look = self.tree.add(node, span);
            parent.condition = Some(Condition::Assertion { callout, look });
        } else {
            self.tree.push_orphan(node, span);
        }
    }

    fn conditional(&mut self, frame: Frame, test: Test, span: Span) {
        let branches = self.tree.orphans() - frame.first_branch;
        if branches > 2 || (branches > 1 && test == Test::Define) {
            let opening = self.tokens[frame.open].1.range();
            // The offsets are PCRE2's, which puts that of a number two bytes before its reference.
            let (kind, offset) = match test {
                Test::Define => (Kind::BranchInDefine, opening.start + "(?(".len()),
                Test::Version(_) | Test::Assertion => (Kind::TooManyBranches, 0),
                Test::GroupSet(id) | Test::InCall(id) | Test::NameOrCall(id) => {
                    let reference = &self.ast.references[id.index()];
                    let back = if let Target::Number(_) = reference.target { 2 } else { 0 };
                    (Kind::TooManyBranches, reference.offset - back)
                }
            };
            self.late_fault.get_or_insert(Fault::new(kind, span, offset));
            return self.tree.join_orphans(frame.first_branch, Node::Alternation, span.end);
        }
        if branches == 1 {
            self.tree.push_orphan(Node::Empty, Span { start: span.end - 1, end: span.end - 1 });
        }
        let (no, yes) = (self.tree.pop_orphan(), self.tree.pop_orphan());
        let condition = frame.condition.expect("the parser puts the assertion first");
        self.tree
            .push_orphan(Node::Conditional(Box::new(Conditional { condition, yes, no })), span);
    }

    fn finish(mut self) -> Result<Ir, Fault> {
        if let Some(fault) = self.late_fault {
            return Err(fault);
        }
        let end = self.ast.pattern.len() as u32;
        self.end_branch(end);
        self.tree.join_orphans(0, Node::Alternation, end);
        let root = self.tree.pop_orphan();
        if self.rules.steps_over_empty_match {
            let has_keep = self.tokens.iter().any(|(token, _)| *token == Token::Keep);
            self.ast.settings.steps_over_empty_match = has_keep || self.tree.extent(root).min == 0;
        }
        let nodes = self.captures.iter().map(|capture| capture.first.map_or(root, |(_, id)| id));
        let groups = Groups { nodes: nodes.collect(), names: self.ast.names.to_sorted() };
        let Ast { sets, marks, callouts, settings, .. } = self.ast;
        let (nodes, spans) = self.tree.into_parts();
        let (sets, clusters) = (sets.into_vec(), self.clusters);
        let mut ir = Ir { nodes, spans, root, sets, groups, marks, callouts, clusters, settings };
        let is_call = |(token, _): &(Token, Span)| matches!(token, Token::Call(_));
        if self.rules.calls_capture && self.tokens.iter().any(is_call) {
            if let Some(call) = recursion::endless_call(&ir, self.allowance)? {
                return Err(Fault::new(
                    Kind::EndlessRecursion,
                    ir.span(call),
                    ir.span(call).range().start,
                ));
            }
            ir.settings.calls_capture = true;
        }
        Ok(ir)
    }
}

fn is_assertion(group: Group) -> bool {
    matches!(group, Group::Look(_) | Group::Scan { .. })
}
