//! Ir to a draft of the NFA, with repeats and calls unrolled.
//!
//! Each node is compiled knowing the state that follows it. Its children get a placeholder and a
//! place on a work list, so nothing recurses. The planner has already bounded the size.

use foldhash::HashMap;

use super::backward::Predecessors;
use super::expand::{Draft, expand};
use super::{
    Chars, Countdown, Effect, Guard, GuardId, Nfa, Question, Region, RegionId, State, StateId, Test,
};
use crate::analysis::{Analysis, Facts, Required, is_guarded, is_peek, look_branches, look_order};
use crate::ir::{
    Anchor, Condition, Conditional, EmptyIteration, Greed, Ir, Look, Node, NodeId, Order, Repeat,
    SetId, Side,
};
use crate::limits::{Budget, Limit};
use crate::tuning::{Optimisation, Tuning};
use crate::unicode::CharSet;

/// What the enclosing constructs ask of a node.
#[derive(Clone, Copy)]
struct Scope {
    /// The innermost atomic group, whose guards decide the node's choices.
    atomic: Option<RegionId>,
    /// False inside a call or a negative assertion, whose captures nobody sees.
    captures: bool,
    /// The node is matched from right to left.
    leftward: bool,
}

struct Task {
    node: NodeId,
    placeholder: StateId,
    next: StateId,
    scope: Scope,
}

struct Compiler<'a> {
    ir: &'a Ir,
    analysis: &'a Analysis,
    nfa: Nfa,
    drafts: Vec<Draft>,
    tasks: Vec<Task>,
    /// The copies of an unrolled look-around share one region, and so one table of answers.
    looks: HashMap<(NodeId, bool), GuardId>,
}

impl Nfa {
    /// Compiles the regular pattern `ir`.
    pub(crate) fn new(
        ir: &Ir,
        analysis: &Analysis,
        tuning: Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<Nfa, Limit> {
        let (root, facts, settings) = (ir.root, &analysis[ir.root], &ir.settings);
        let skips_crlf = settings.skips_crlf_gap;
        let nfa = Nfa {
            states: Vec::new(),
            regions: Vec::new(),
            guards: Vec::new(),
            sets: ir.copy_sets(budget)?,
            countdowns: Vec::new(),
            first_bytes: match Required::of(ir, analysis) {
                Some(required)
                    if facts.has_capturing_look() && tuning.allows(Optimisation::SkipCaptures) =>
                {
                    required.first_bytes_of_groups(budget)?
                }
                _ => Vec::new(),
            },
            predecessors: Default::default(),
            before_tests: Default::default(),
            reach: (facts.reach as usize).saturating_mul(if settings.utf { 4 } else { 1 }),
            free_passes: if facts.guard_depth > Nfa::DEEPEST_ON_DEMAND {
                0
            } else {
                tuning.threshold(3)
            },
            steps_per_lookup: ir.steps_per_lookup(),
            utf: settings.utf,
            newline: settings.newline,
            has_search_start: facts.has_search_start || skips_crlf,
            has_keep: facts.has_keep,
            clears_groups: ir.nodes.iter().any(|node| matches!(node, Node::Unset(_))),
            is_nullable: facts.is_nullable(),
            tuning,
        };
        let drafts = vec![Draft::State(State::Fail)];
        let (tasks, looks) = Default::default();
        let mut compiler = Compiler { ir, analysis, nfa, drafts, tasks, looks };
        compiler.pattern(root, skips_crlf);
        while let Some(Task { node, placeholder, next, scope }) = compiler.tasks.pop() {
            let drafted = compiler.drafts.len();
            compiler.drafts[placeholder.index()] = Draft::Goto(compiler.emit(node, next, scope));
            budget.charge(2 + 2 * (compiler.drafts.len() - drafted))?;
        }
        let mut nfa = expand(compiler.nfa, &compiler.drafts, budget)?;
        nfa.predecessors = Predecessors::new(&nfa.states, budget)?;
        nfa.before_tests = nfa.predecessors.of_tests(&nfa.states, budget)?;
        Ok(nfa)
    }
}

impl Compiler<'_> {
    fn pattern(&mut self, root: NodeId, skips_crlf: bool) {
        let (region, end) = self.region(Side::Ahead, &self.analysis[root], StateId::FAIL);
        let mut entry =
            self.node(root, end, Scope { atomic: None, captures: true, leftward: false });
        if skips_crlf {
            // PCRE2 steps over the gap in a CRLF, unless the search starts there.
            let at_start = Test::Ask(Question::Anchor(Anchor::SearchStart));
            let in_gap = self.test(at_start, entry, StateId::FAIL);
            let after_cr = self.test(Test::Peek(Side::Ahead, Chars::One(0x0A)), in_gap, entry);
            entry = self.test(Test::Peek(Side::Behind, Chars::One(0x0D)), after_cr, entry);
        }
        self.guard(region, entry);
    }

    /// The state at which `node` begins, once the work list has been emptied.
    fn node(&mut self, node: NodeId, next: StateId, scope: Scope) -> StateId {
        if let Some(chars) = self.chars(node) {
            return self.state(State::Consume { chars, next });
        }
        let placeholder = self.draft(Draft::Goto(StateId::FAIL));
        self.tasks.push(Task { node, placeholder, next, scope });
        placeholder
    }

    fn emit(&mut self, node: NodeId, next: StateId, scope: Scope) -> StateId {
        match &self.ir[node] {
            Node::Empty => next,
            Node::Fail => StateId::FAIL,
            Node::Anchor(_) | Node::WordBoundary { .. } => {
                self.peek(node, Side::Ahead, next, StateId::FAIL)
            }
            Node::Concat(items) if scope.leftward => {
                items.iter().fold(next, |next, &item| self.node(item, next, scope))
            }
            Node::Concat(items) => {
                items.iter().rfold(next, |next, &item| self.node(item, next, scope))
            }
            Node::Alternation(branches) => {
                let entries: Vec<_> = branches.iter().map(|&b| self.node(b, next, scope)).collect();
                self.any_of(&entries, scope)
            }
            Node::Repeat(repeat) if is_guarded(self.ir, repeat) => {
                self.atomic(node, next, scope, |this, end, scope| this.repeat(repeat, end, scope))
            }
            Node::Repeat(repeat) => self.repeat(repeat, next, scope),
            Node::Capture { group, body } if scope.captures => {
                let mask = self.analysis.tested.mask(&[*group]);
                let next = mask.map_or(next, |mask| self.draft(Draft::SetGroup(mask, next)));
                let first_slot = group.0 * 2 + u32::from(scope.leftward);
                let close = self.effect(Effect::Save(first_slot ^ 1), next);
                let body = self.node(*body, close, scope);
                self.effect(Effect::Save(first_slot), body)
            }
            Node::Capture { body, .. } => self.node(*body, next, scope),
            Node::Unset(group) if scope.captures => self.effect(Effect::Unset(*group), next),
            Node::Unset(_) => next,
            Node::Atomic(body) => {
                self.atomic(node, next, scope, |this, end, scope| this.node(*body, end, scope))
            }
            Node::Look(_) => self.assertion(node, next, StateId::FAIL, scope),
            Node::Keep => self.effect(Effect::KEEP, next),
            Node::Call(group) => {
                let captures = scope.captures && self.ir.settings.calls_capture;
                self.node(self.ir.callee(*group), next, Scope { captures, ..scope })
            }
            Node::Conditional(group) => self.conditional(group, next, scope),
            other => unreachable!("the planner keeps {other:?} from the automata"),
        }
    }

    fn conditional(&mut self, group: &Conditional, next: StateId, scope: Scope) -> StateId {
        let mut branch = |node| self.node(node, next, scope);
        match group.condition {
            Condition::Always => branch(group.yes),
            Condition::Never => branch(group.no),
            Condition::Assertion { look, .. } => {
                let (yes, no) = (branch(group.yes), branch(group.no));
                self.assertion(look, yes, no, scope)
            }
            Condition::GroupSet(ref groups) => {
                let (yes, no) = (branch(group.yes), branch(group.no));
                let groups = self.analysis.tested.mask(groups).unwrap_or_default();
                self.draft(Draft::IfSet { groups, yes, no })
            }
            _ => unreachable!("the planner keeps conditions on calls from the automata"),
        }
    }

    fn repeat(&mut self, repeat: &Repeat, next: StateId, scope: Scope) -> StateId {
        let Repeat { body, min, max, .. } = *repeat;
        let (mut entry, mut copies) = (next, min);
        if let Some(max) = max {
            // An atomic group commits to its iterations, so having more left can be a drawback.
            let counts =
                scope.atomic.is_none() && repeat.greed != Greed::Possessive && max - min > 2;
            let id = StateId::new(self.drafts.len());
            for done in (0..max - min).rev() {
                let more = match repeat.empty {
                    EmptyIteration::EndsLoop => self.node(body, entry, scope),
                    _ => self.iteration(repeat, entry, next, scope),
                };
                entry = self.more_or_done(repeat, more, next, scope);
                if counts {
                    entry = self.draft(Draft::Counted(Countdown { repeat: id, done }, entry));
                }
            }
        } else {
            let again = self.draft(Draft::Goto(StateId::FAIL));
            let more = self.iteration(repeat, again, next, scope);
            self.drafts[again.index()] = Draft::Goto(self.more_or_done(repeat, more, next, scope));
            let shares_a_copy = min > 0 && repeat.empty == EmptyIteration::EndsLoop;
            (entry, copies) = if shares_a_copy { (more, min - 1) } else { (again, min) };
        }
        (0..copies).fold(entry, |next, _| self.node(body, next, scope))
    }

    /// An iteration that goes on to `again`, unless it is empty. The repeat is followed by `next`.
    fn iteration(&mut self, of: &Repeat, again: StateId, next: StateId, scope: Scope) -> StateId {
        if !self.analysis[of.body].is_nullable() {
            return self.node(of.body, again, scope);
        }
        let exit = if of.empty == EmptyIteration::Fails { StateId::FAIL } else { next };
        let end = self.draft(Draft::EndIteration { again, exit });
        let body = self.node(of.body, end, scope);
        self.draft(Draft::BeginIteration(body))
    }

    fn more_or_done(&mut self, of: &Repeat, more: StateId, done: StateId, scope: Scope) -> StateId {
        match (of.greed, self.chars(of.body)) {
            (Greed::Possessive, Some(chars)) => {
                self.test(Test::Peek(Side::Ahead, chars), more, done)
            }
            (Greed::Lazy, _) => self.any_of(&[done, more], scope),
            _ => self.any_of(&[more, done], scope),
        }
    }

    /// A choice between `entries`, in order of preference.
    fn any_of(&mut self, entries: &[StateId], scope: Scope) -> StateId {
        let choose = |second, first| match scope.atomic {
            Some(region) => self.draft(Draft::Choice { region, first, second }),
            None => self.state(State::Split { first, second }),
        };
        entries.iter().rev().copied().reduce(choose).unwrap_or(StateId::FAIL)
    }

    fn atomic(
        &mut self,
        node: NodeId,
        next: StateId,
        scope: Scope,
        body: impl FnOnce(&mut Self, StateId, Scope) -> StateId,
    ) -> StateId {
        let (region, end) = self.region(Side::Ahead, &self.analysis[node], next);
        let next = body(self, end, Scope { atomic: Some(region), ..scope });
        self.state(State::Begin { region, next })
    }

    /// Goes to `yes` where the look-around `node` holds, and to `no` elsewhere.
    fn assertion(&mut self, node: NodeId, yes: StateId, no: StateId, scope: Scope) -> StateId {
        let ir = self.ir;
        let Node::Look(look) = &ir[node] else { unreachable!("an assertion is a look-around") };
        let (mut matched, unmatched) = if look.negated { (no, yes) } else { (yes, no) };
        if is_peek(ir, look) {
            return look_branches(ir, look)
                .rfold(unmatched, |rest, (branch, _)| self.peek(branch, look.side, matched, rest));
        }
        // A body that matched keeps its captures, even if it is a negative condition's.
        let captures =
            scope.captures && matched != StateId::FAIL && self.analysis[node].has_captures();
        let guard = match self.looks.get(&(node, captures)) {
            Some(&guard) => guard,
            None => self.look_region(node, look, captures),
        };
        if captures {
            let region = self.nfa[guard].region;
            matched = self
                .effect(Effect::CaptureLook(self.nfa[region].mirror.unwrap_or(region)), matched);
        }
        let ask = self.test(Test::Ask(Question::Guard(guard)), matched, unmatched);
        match self.last_chars(look) {
            Some(chars) => self.test(Test::Peek(Side::Behind, chars), ask, unmatched),
            None => ask,
        }
    }

    fn look_region(&mut self, node: NodeId, look: &Look, captures: bool) -> GuardId {
        let order = look_order(self.ir, look);
        let is_mirrored = captures && order == Some(Order::RightToLeft);
        let scope = Scope { atomic: None, captures: captures && !is_mirrored, leftward: false };
        let (region, entry) = self.look_body(node, look, scope);
        self.nfa.regions[region.index()].prefers_short =
            captures && order == Some(Order::ShortestFirst);
        if is_mirrored {
            let (mirror, entry) =
                self.look_body(node, look, Scope { captures, leftward: true, ..scope });
            self.nfa.regions[region.index()].mirror = Some(mirror);
            let mirror = &mut self.nfa.regions[mirror.index()];
            (mirror.reads, mirror.branches) = (Side::Behind, vec![(entry, 0)]);
        }
        let guard = self.guard(region, entry);
        self.looks.insert((node, captures), guard);
        guard
    }

    /// A region for the branches of `look`, and the state at which they begin.
    fn look_body(&mut self, node: NodeId, look: &Look, scope: Scope) -> (RegionId, StateId) {
        let (region, end) = self.region(look.side, &self.analysis[node], StateId::FAIL);
        let branches: Vec<_> = look_branches(self.ir, look)
            .map(|(branch, length)| (self.node(branch, end, scope), length))
            .collect();
        let entries: Vec<_> = branches.iter().map(|&(entry, _)| entry).collect();
        self.nfa.regions[region.index()].branches = branches;
        (region, self.any_of(&entries, scope))
    }

    /// The characters that the look-behind `look` can end with, if they are plain to see. The DFA
    /// tests those for free, and then rarely has to ask the guard.
    fn last_chars(&mut self, look: &Look) -> Option<Chars> {
        const MOST_RANGES: usize = 64;
        if look.side == Side::Ahead {
            return None;
        }
        let mut ranges = Vec::new();
        for (branch, _) in look_branches(self.ir, look) {
            let last =
                if let Node::Concat(items) = &self.ir[branch] { *items.last()? } else { branch };
            match self.chars(last)? {
                Chars::One(c) => ranges.push((c, c)),
                Chars::Set(set) => {
                    ranges.extend(self.ir[set].ranges().iter().take(MOST_RANGES + 1))
                }
            }
            if ranges.len() > MOST_RANGES {
                return None;
            }
        }
        self.nfa.sets.push(CharSet::from_ranges(ranges));
        Some(Chars::Set(SetId::new(self.nfa.sets.len() - 1)))
    }

    /// Tests an anchor, or whether the character on `side` is the one that `node` matches.
    fn peek(&mut self, node: NodeId, side: Side, yes: StateId, no: StateId) -> StateId {
        match (&self.ir[node], self.chars(node)) {
            (_, Some(chars)) => self.test(Test::Peek(side, chars), yes, no),
            (&Node::Anchor(anchor), _) => self.test(Test::Ask(Question::Anchor(anchor)), yes, no),
            (&Node::WordBoundary { word, negated }, _) => {
                let (yes, no) = if negated { (no, yes) } else { (yes, no) };
                self.test(Test::WordBoundary(word), yes, no)
            }
            _ => yes,
        }
    }

    fn chars(&self, node: NodeId) -> Option<Chars> {
        match self.ir[node] {
            Node::Char(c) => Some(Chars::One(c)),
            Node::Set(set) => Some(Chars::Set(set)),
            _ => None,
        }
    }

    /// A new region, and its end state.
    fn region(&mut self, side: Side, facts: &Facts, next: StateId) -> (RegionId, StateId) {
        let (region, width) =
            (RegionId::new(self.nfa.regions.len()), if self.nfa.utf { 4 } else { 1 });
        self.nfa.regions.push(Region {
            side,
            guards: Vec::new(),
            ends: Vec::new(),
            height: facts.guard_depth,
            unstable: facts.has_search_start,
            sight: Some((facts.context as usize).saturating_add(1).saturating_mul(width))
                .filter(|&bytes| bytes <= Budget::STRIDE),
            slots: facts.slots(),
            branches: Vec::new(),
            prefers_short: false,
            mirror: None,
            reads: Side::Ahead,
        });
        (region, self.state(State::End { region, kept: false, next }))
    }

    /// The guard for a whole `region`, whose body starts at `next`.
    fn guard(&mut self, region: RegionId, next: StateId) -> GuardId {
        let entry = self.state(State::Begin { region, next });
        self.nfa.add_guard(Guard { region, entry })
    }

    fn test(&mut self, test: Test, yes: StateId, no: StateId) -> StateId {
        self.state(State::Test { test, yes, no })
    }

    fn effect(&mut self, effect: Effect, next: StateId) -> StateId {
        self.state(State::Effect { effect, next })
    }

    fn state(&mut self, state: State) -> StateId {
        self.draft(Draft::State(state))
    }

    fn draft(&mut self, draft: Draft) -> StateId {
        self.drafts.push(draft);
        StateId::new(self.drafts.len() - 1)
    }
}
