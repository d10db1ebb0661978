//! The one pass that every pattern pays for: the traits and the facts of each node.

use std::ops::Index;

use super::facts::{Facts, Start};
use super::shape::{is_guarded, is_one_char, is_peek, visit_live_nodes};
use super::tested::TestedGroups;
use super::traits::Traits;
use crate::ir::{
    Anchor, Condition, Conditional, EmptyIteration, GroupId, Ir, Look, Node, NodeId, Order, Repeat,
    Side,
};
use crate::limits::{Budget, Limit, Reason};

/// The deepest nesting of look-around with captures that the automata take. Filling in such
/// captures recurses once for each level.
const DEEPEST_CAPTURING_LOOK: u8 = 8;
const STEPS_PER_NODE: usize = 4;

/// The traits and the facts of every node of an [`Ir`].
#[derive(Clone, Debug)]
pub(crate) struct Analysis {
    entries: Vec<Entry>,
    /// Most nodes are characters, and share their facts.
    facts: Vec<Facts>,
    /// For each group, what its captures so far say of a reference to it. It is empty if they say
    /// nothing, as when `(*ACCEPT)` can cut them short.
    referred: Vec<Referred>,
    /// A condition on these groups counts as regular.
    pub(crate) tested: TestedGroups,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    traits: Traits,
    /// An index into [`Analysis::facts`].
    facts: u32,
}

/// `(?|…)` can give one number to several captures.
#[derive(Clone, Copy, Debug)]
struct Referred {
    unseen: u32,
    min_len: u32,
}

/// The facts that are shared, by their indexes.
const SHARED: [Facts; 2] = [Facts::ONE_CHAR, Facts::IN_PROGRESS];
const ONE_CHAR: u32 = 0;
const IN_PROGRESS: u32 = 1;

impl Index<NodeId> for Analysis {
    type Output = Facts;

    #[inline]
    fn index(&self, node: NodeId) -> &Facts {
        &self.facts[self.entries[node.index()].facts as usize]
    }
}

impl Analysis {
    pub(crate) fn new(ir: &Ir, budget: &mut Budget<'_>) -> Result<Analysis, Limit> {
        Analysis::tracking(ir, TestedGroups::default(), budget)
    }

    /// The analysis for automata that keep track of the `tested` groups.
    pub(crate) fn tracking(
        ir: &Ir,
        tested: TestedGroups,
        budget: &mut Budget<'_>,
    ) -> Result<Analysis, Limit> {
        let entries = Vec::with_capacity(ir.nodes.len());
        let mut analysis = Analysis { entries, facts: Vec::new(), referred: Vec::new(), tested };
        let anywhere = analysis.find_traits(ir, budget)?;
        if anywhere.intersects(Traits::CALL) {
            visit_live_nodes(ir, |node| match is_one_char(ir, node) {
                true => Ok(()),
                false => budget.charge(STEPS_PER_NODE).map(|()| analysis.settle(ir, node)),
            })?;
        } else {
            for node in (0..ir.nodes.len()).map(NodeId::new) {
                if analysis.entries[node.index()].facts == IN_PROGRESS {
                    budget.charge(STEPS_PER_NODE)?;
                    analysis.settle(ir, node);
                }
            }
        }
        analysis.referred = Vec::new();
        Ok(analysis)
    }

    #[inline]
    pub(crate) fn traits(&self, node: NodeId) -> Traits {
        self.entries[node.index()].traits
    }

    /// Whether `node` has any of `traits`.
    #[inline]
    pub(crate) fn has(&self, node: NodeId, traits: Traits) -> bool {
        self.traits(node).intersects(traits)
    }

    /// The fewest characters that a match of `node` consumes, when `(*ACCEPT)` can end it.
    pub(crate) fn min_len_of_match(&self, node: NodeId) -> u32 {
        if self.has(node, Traits::ACCEPT) { 0 } else { self[node].min_len }
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.entries.capacity() * size_of::<Entry>() + self.facts.capacity() * size_of::<Facts>()
    }

    /// Gives each node its entry, and returns the traits that any has.
    fn find_traits(&mut self, ir: &Ir, budget: &mut Budget<'_>) -> Result<Traits, Limit> {
        let (mut anywhere, mut composites) = (Traits::empty(), 0);
        for nodes in ir.nodes.chunks(Budget::STRIDE) {
            budget.charge(nodes.len())?;
            for node in nodes {
                if matches!(node, Node::Char(_) | Node::Set(_)) {
                    self.entries.push(Entry { traits: Traits::empty(), facts: ONE_CHAR });
                    continue;
                }
                let mut traits = Traits::own(node);
                node.for_each_child(|child| traits |= self.traits(child));
                self.entries.push(Entry { traits, facts: IN_PROGRESS });
                anywhere |= traits;
                composites += 1;
            }
        }
        if anywhere.intersects(Traits::CALL) {
            let callers = self.entries.iter_mut().filter(|it| it.traits.intersects(Traits::CALL));
            let captures =
                if ir.settings.calls_capture { Traits::CAPTURE } else { Traits::empty() };
            callers.for_each(|caller| caller.traits |= anywhere & (Traits::LASTING | captures));
        }
        if anywhere & (Traits::REFERENCE | Traits::ACCEPT) == Traits::REFERENCE
            && !ir.settings.match_unset_backref
        {
            self.count_captures(ir);
        }
        self.facts.reserve_exact(SHARED.len() + composites);
        self.facts.extend(SHARED);
        Ok(anywhere)
    }

    fn count_captures(&mut self, ir: &Ir) {
        self.referred = vec![Referred { unseen: 0, min_len: u32::MAX }; ir.groups.count()];
        for node in &ir.nodes {
            if let Node::Capture { group, .. } = node {
                self.referred[group.index()].unseen += 1;
            }
        }
    }

    #[inline(always)]
    fn settle(&mut self, ir: &Ir, node: NodeId) {
        let mut facts = self.combine(ir, node);
        if let Node::Capture { group, .. } = ir[node]
            && let Some(Referred { unseen, min_len }) = self.referred.get_mut(group.index())
        {
            (*unseen, *min_len) = (*unseen - 1, facts.min_len.min(*min_len));
        }
        facts.regular &= self.obstacle(ir, node).is_none();
        self.entries[node.index()].facts = self.facts.len() as u32;
        self.facts.push(facts);
    }

    /// Why this node itself, whatever its children are, keeps the automata from running it.
    #[inline]
    pub(crate) fn obstacle(&self, ir: &Ir, node: NodeId) -> Option<Reason> {
        match &ir[node] {
            Node::BackRef { .. } => Some(Reason::BackReference),
            Node::Call(group) if self[ir.callee(*group)].recursive => Some(Reason::Recursion),
            Node::Conditional(conditional) => match conditional.condition {
                Condition::Always | Condition::Never | Condition::Assertion { .. } => None,
                Condition::GroupSet(ref groups) if self.tested.mask(groups).is_some() => None,
                _ => Some(Reason::GroupCondition),
            },
            // PCRE2 measures a one-branch condition as if it held, and does not check where it
            // ends.
            Node::Behind { min, body, .. } if self[*body].regular && self[*body].min_len < *min => {
                Some(Reason::GroupCondition)
            }
            Node::Verb(_) => Some(Reason::Verb),
            Node::Callout(_) => Some(Reason::Callout),
            Node::ScanSubstring { .. } => Some(Reason::ScanSubstring),
            Node::ScriptRun(_) => Some(Reason::ScriptRun),
            Node::CodeUnit => Some(Reason::CodeUnit),
            Node::Look(look) if self[look.body].has_keep => Some(Reason::KeepInLookAround),
            Node::Look(look) if self[look.body].capturing_looks == DEEPEST_CAPTURING_LOOK => {
                Some(Reason::NestedCaptures)
            }
            Node::Look(look) if !is_peek(ir, look) => unstable_guard(self[look.body]),
            Node::Atomic(body) => unstable_guard(self[*body]),
            Node::Repeat(repeat) if is_guarded(ir, repeat) => unstable_guard(self.repeat(repeat)),
            _ => None,
        }
    }

    #[inline(always)]
    fn combine(&self, ir: &Ir, node: NodeId) -> Facts {
        let of = |node: &NodeId| self[*node];
        match &ir[node] {
            Node::Empty | Node::Fail | Node::Verb(_) | Node::Callout(_) => Facts::EMPTY,
            Node::Char(_) | Node::Set(_) => Facts::ONE_CHAR,
            Node::CodeUnit => Facts::ANY_TEXT,
            Node::BackRef { groups, .. } => self.reference(groups),
            Node::WordBoundary { .. } => Facts::EMPTY,
            Node::Anchor(anchor) => anchor_facts(*anchor),
            Node::Keep => Facts { has_keep: true, ..Facts::EMPTY },
            Node::Concat(items) => self.sequence(ir, items),
            Node::Alternation(branches) => {
                branches.iter().map(of).reduce(Facts::or).unwrap_or(Facts::EMPTY)
            }
            Node::Repeat(repeat) if is_guarded(ir, repeat) => self.repeat(repeat).guarded(),
            Node::Repeat(repeat) => self.repeat(repeat),
            Node::Capture { group, body } => {
                of(body).then(Facts { groups: (group.0, group.0 + 1), size: 2, ..Facts::EMPTY })
            }
            Node::Unset(group) => Facts { groups: (group.0, group.0 + 1), ..Facts::EMPTY },
            Node::Atomic(body) => of(body).guarded(),
            Node::ScriptRun(body) => Facts { tests_before_anchor: true, ..of(body) },
            Node::Look(look) => self.look(ir, look),
            Node::Behind { max, body, order, .. } => {
                let body = of(body);
                let is_mirrored = *order == Order::RightToLeft && body.has_captures();
                let mirror = if is_mirrored { body.size } else { 0 };
                Facts { reach: body.reach.saturating_add(*max), ..body.grown(1).grown(mirror) }
            }
            Node::ScanSubstring { body, .. } => of(body).zero_width().unanchored(),
            Node::Call(group) => self.call(ir, ir.callee(*group)),
            Node::Conditional(conditional) => {
                Facts { tests_before_anchor: true, ..self.conditional(conditional) }
            }
        }
    }

    /// The facts of `items`, one after the other.
    pub(crate) fn sequence(&self, ir: &Ir, items: &[NodeId]) -> Facts {
        let (mut facts, mut chars) = (Facts::EMPTY, 0);
        // Whether an anchor here would fix the start, and whether anything was tested before it.
        let (mut is_open, mut has_tested) = (true, false);
        for &item in items {
            if self.entries[item.index()].facts == ONE_CHAR {
                (chars, is_open) = (chars + 1, false);
                continue;
            }
            let next = self[item];
            facts = facts.then(next);
            if is_open && next.start > facts.start {
                facts.start = next.start;
                facts.tests_before_anchor = has_tested || next.tests_before_anchor;
            }
            is_open &= next.max_len == 0 && !self.has(item, Traits::VERB);
            has_tested |= !matches!(ir[item], Node::Callout(_));
        }
        facts.then_chars(chars)
    }

    /// A reference is no shorter than its group, if that has been seen.
    fn reference(&self, groups: &[GroupId]) -> Facts {
        let shortest = |group: &GroupId| match self.referred.get(group.index()) {
            Some(&Referred { unseen: 0, min_len }) if min_len < u32::MAX => min_len,
            _ => 0,
        };
        Facts { min_len: groups.iter().map(shortest).min().unwrap_or(0), ..Facts::ANY_TEXT }
    }

    fn call(&self, ir: &Ir, callee: NodeId) -> Facts {
        Facts {
            groups: if ir.settings.calls_capture { self[callee] } else { Facts::EMPTY }.groups,
            min_len: self.min_len_of_match(callee),
            tests_before_anchor: true,
            ..self[callee]
        }
    }

    fn conditional(&self, conditional: &Conditional) -> Facts {
        let (yes, no) = (self[conditional.yes], self[conditional.no]);
        match conditional.condition {
            Condition::Always => yes.grown(1),
            Condition::Never => no.grown(1),
            Condition::Assertion { callout, look } => {
                let regular = self[look].regular && callout.is_none();
                yes.or(no).then(Facts { regular, ..self[look] })
            }
            _ => yes.or(no),
        }
    }

    fn repeat(&self, repeat: &Repeat) -> Facts {
        if repeat.max == Some(0) {
            return Facts::EMPTY;
        }
        let body = self[repeat.body];
        // Under PCRE's rule the last required copy is also the loop.
        let has_own_rule = repeat.empty != EmptyIteration::EndsLoop;
        let copies = repeat.max.unwrap_or(repeat.min.saturating_add(has_own_rule.into()).max(1));
        let tests_for_empty = body.is_nullable() && (has_own_rule || repeat.max.is_none());
        let unrolled = |size: u32| size.saturating_add(1).saturating_mul(copies).saturating_add(3);
        let is_run = self.entries[repeat.body.index()].facts == ONE_CHAR;
        Facts {
            min_len: body.min_len.saturating_mul(repeat.min),
            max_len: body.max_len.saturating_mul(repeat.max.unwrap_or(u32::MAX)),
            size: unrolled(body.size),
            counted_size: if is_run { 1 } else { unrolled(body.counted_size) },
            copies: body.copies.saturating_mul(copies),
            empty_loops: body.empty_loops + u32::from(tests_for_empty),
            ..if repeat.min > 0 { body } else { body.unanchored() }
        }
    }

    fn look(&self, ir: &Ir, look: &Look) -> Facts {
        let body = self[look.body];
        let fixes_start = look.side == Side::Ahead && !look.negated;
        Facts {
            start: if fixes_start { body.start } else { Start::Anywhere },
            capturing_looks: body.capturing_looks.saturating_add(body.has_captures().into()),
            ..if is_peek(ir, look) { body } else { body.guarded() }.zero_width()
        }
    }
}

fn anchor_facts(anchor: Anchor) -> Facts {
    let starting = |start| Facts { start, ..Facts::EMPTY };
    match anchor {
        Anchor::InsideFlag => Facts { context: u32::MAX, ..Facts::EMPTY },
        Anchor::SearchStart => Facts { has_search_start: true, ..starting(Start::Search) },
        Anchor::SubjectStart | Anchor::Circumflex => starting(Start::Subject),
        Anchor::LineStart | Anchor::LineStartOrAfterFinalNewline => starting(Start::Line),
        _ => Facts::EMPTY,
    }
}

/// `\G` moves with each match, so a guard that contains it cannot be tabled. It must be cheap to
/// run every time: of bounded length, and with no guards of its own.
fn unstable_guard(body: Facts) -> Option<Reason> {
    let costly = body.max_len == u32::MAX || body.guard_depth > 0;
    (body.has_search_start && costly).then_some(Reason::SearchStartInGroup)
}
