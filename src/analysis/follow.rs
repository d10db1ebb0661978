//! Which symbols may follow each node: a grammar's FOLLOW sets, over bytes and the subject's end.
//!
//! The answers are supersets. Where one excludes the next symbol, the path is sure to fail and to
//! leave no trace, so a choice need not be kept and a repeat need not give back.

use super::first::{First, FirstSets, View};
use super::shape::has_all_wide;
use super::symbols::{Next, Symbols};
use super::traits::Traits;
use crate::ir::{Greed, Look, Node, NodeId, Repeat, Side};
use crate::limits::{Budget, Limit};

const STEPS_PER_NODE: usize = 4;

/// The FOLLOW sets of one pattern, with its FIRST sets.
pub(crate) struct FollowSets<'a> {
    firsts: FirstSets<'a>,
    follow: Vec<Next>,
}

impl<'a> FollowSets<'a> {
    pub(crate) fn new(firsts: FirstSets<'a>, budget: &mut Budget<'_>) -> Result<Self, Limit> {
        budget.charge(firsts.ir.nodes.len() * STEPS_PER_NODE)?;
        let mut sets = FollowSets { firsts, follow: Vec::new() };
        sets.find_follows();
        Ok(sets)
    }

    /// What may come next where `node` begins.
    pub(crate) fn before(&self, node: NodeId) -> Next {
        self.first(node).before(self.after(node))
    }

    /// What may come next where `node` ends.
    pub(crate) fn after(&self, node: NodeId) -> Next {
        self.follow[node.index()]
    }

    /// The first bytes of `node`, if it is a character or a set.
    fn bytes_of(&self, node: NodeId) -> Option<Symbols> {
        self.firsts.bytes_of(node)
    }

    /// Whether the match may go on from inside the repeat `node`, where its characters start with
    /// `bytes`. If not, the repeat may as well be possessive.
    pub(crate) fn can_give_back(&self, node: NodeId, repeat: &Repeat, bytes: Symbols) -> bool {
        let Some(members) = self.bytes_of(repeat.body) else { return true };
        let (members, after) = (members & bytes, self.after(node));
        let follow = if repeat.min == 0 { after.symbols() } else { after.after(members) };
        follow.meets(members) || repeat.greed == Greed::Lazy && self.hides_the_end()
    }

    /// The bytes before which `node` has just one way to match, which is to take that byte and
    /// leave no trace. In UTF mode a byte stands for every character that it starts.
    pub(crate) fn sure_bytes(&self, node: NodeId) -> Symbols {
        let Node::Alternation(branches) = &self.firsts.ir[node] else {
            return self.sure_bytes_of_branch(node);
        };
        let sure = branches.iter().map(|&branch| self.sure_bytes_of_branch(branch));
        let firsts = branches.iter().map(|&branch| self.first(branch).before(Next::ALL));
        sure.fold(Symbols::NONE, |all, sure| all | sure) & !contested(firsts)
    }

    /// The same for a class, perhaps after negative look-ahead.
    fn sure_bytes_of_branch(&self, node: NodeId) -> Symbols {
        let (last, tests) = match &self.firsts.ir[node] {
            Node::Concat(items) => (items[items.len() - 1], &items[..items.len() - 1]),
            _ => (node, &[][..]),
        };
        let mut sure = self.bytes_of(last).unwrap_or(Symbols::NONE);
        if self.firsts.ir.settings.utf
            && !matches!(self.firsts.ir[last], Node::Set(set) if has_all_wide(&self.firsts.ir[set]))
        {
            sure = sure & !Symbols::HIGH;
        }
        tests.iter().fold(sure, |sure, &test| match self.firsts.ir[test] {
            Node::Look(Look { side: Side::Ahead, negated: true, body, .. }) => {
                sure & !self.first(body).before(Next::ALL).symbols()
            }
            _ => Symbols::NONE,
        })
    }

    /// Whether [`FollowSets::after`] leaves out that the pattern may simply end there.
    fn hides_the_end(&self) -> bool {
        self.firsts.view == View::Repeats
    }

    fn first(&self, node: NodeId) -> &First {
        self.firsts.first(node)
    }

    /// Parents come after their children, so one backward pass hands each node what follows it.
    fn find_follows(&mut self) {
        let ir = self.firsts.ir;
        let mut follow = vec![Next::ALL; ir.nodes.len()];
        let called = &self.firsts.called;
        if self.hides_the_end() && !called[ir.root.index()] {
            follow[ir.root.index()] = Next::NONE;
        }
        for (id, node) in ir.iter().rev() {
            let mut after = follow[id.index()];
            match node {
                Node::Concat(items) => {
                    for &item in items.iter().rev() {
                        follow[item.index()] = after;
                        after = self.first(item).before(after);
                    }
                }
                Node::Alternation(branches) => {
                    branches.iter().for_each(|branch| follow[branch.index()] = after);
                }
                Node::Repeat(repeat) if repeat.greed != Greed::Possessive => {
                    let again = self.first(repeat.body).acts;
                    follow[repeat.body.index()] =
                        if repeat.max == Some(1) { after } else { after | again };
                }
                Node::Capture { body, .. } if !called[id.index()] => follow[body.index()] = after,
                Node::Conditional(conditional) => {
                    follow[conditional.yes.index()] = after;
                    follow[conditional.no.index()] = after;
                }
                // The first way through an atomic group or an assertion counts, whatever follows.
                _ => {}
            }
        }
        self.follow = follow;
    }

    /// In `(?:x+|y)*z`, what `x+` gives back can only be taken by `x+` again, which ends where it
    /// did before. Unless a reference, verb or callout can tell, `x` need not follow `x+`.
    ///
    /// This makes [`FollowSets::after`] leave out paths that repeat one which has failed already.
    pub(crate) fn end_runs_in_loops(&mut self) {
        let observers = Traits::REFERENCE | Traits::VERB | Traits::CALLOUT;
        if self.firsts.view != View::Exact
            || self.firsts.analysis.has(self.firsts.ir.root, observers)
        {
            return;
        }
        for (id, _) in self.firsts.ir.iter() {
            let Some(branches) = self.branches_of_loop(id) else { continue };
            let firsts = branches.iter().map(|&branch| self.before(branch));
            let contested = contested(firsts.chain([self.after(id)]));
            for &branch in branches {
                if let Some(members) =
                    self.plain_loop(branch).and_then(|run| self.bytes_of(run.body))
                    && !members.meets(contested)
                {
                    self.follow[branch.index()] = self.after(branch) & Next::of(!members);
                }
            }
        }
    }

    /// `node`, if it is a greedy `*` or `+`.
    fn plain_loop(&self, node: NodeId) -> Option<&'a Repeat> {
        match &self.firsts.ir[node] {
            Node::Repeat(repeat) if repeat.is_greedy_loop() => Some(repeat),
            _ => None,
        }
    }

    /// The branches that the plain loop `node` chooses from in each iteration.
    fn branches_of_loop(&self, node: NodeId) -> Option<&'a [NodeId]> {
        let (ir, mut body) = (self.firsts.ir, &self.plain_loop(node)?.body);
        while let Node::Capture { body: inner, .. } = &ir[*body] {
            // A call leaves the group for somewhere else.
            body = Some(inner).filter(|_| !self.firsts.called[body.index()])?;
        }
        Some(match &ir[*body] {
            Node::Alternation(branches) => branches,
            _ => std::slice::from_ref(body),
        })
    }
}

/// The symbols that are in more than one of `sets`.
fn contested(sets: impl Iterator<Item = Next>) -> Symbols {
    let add = |(seen, twice): (Symbols, Symbols), set| (seen | set, twice | seen & set);
    sets.map(Next::symbols).fold((Symbols::NONE, Symbols::NONE), add).1
}
