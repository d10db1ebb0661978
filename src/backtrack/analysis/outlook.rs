//! Before which symbols each node is worth trying, and which may follow it.
//!
//! These are a grammar's FIRST and FOLLOW sets, over bytes and the end of the subject.
//!
//! The answers are supersets. Where one excludes the next symbol, the path is sure to fail and to
//! leave no trace, so a choice need not be kept, a repeat need not give back, a start is skipped.

use super::first::First;
use super::{Next, Symbols, Traits};
use crate::backtrack::class::has_all_wide;
use crate::ir::{Greed, Ir, Look, Node, NodeId, Repeat, SetId, Side};

/// Larger patterns are not analysed: it takes 250 bytes a node.
const MOST_NODES: usize = 1 << 16;
/// Each pass sees through one more level of calls.
const MOST_PASSES: usize = 8;

/// What the analysis may see through.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum View {
    /// All that no search can tell was skipped.
    Exact,
    /// What PCRE2 sees through when it skips starts: callouts, and assertions that look back.
    Starts,
    /// The same and verbs, as it does when every match starts with one literal.
    LiteralStarts,
    /// What PCRE2 sees through when it makes repeats possessive: groups and callouts.
    Repeats,
}

/// The analysis of one pattern.
pub(crate) struct Outlook<'a> {
    pub(super) ir: &'a Ir,
    pub(super) traits: &'a [Traits],
    pub(super) view: View,
    pub(super) sets: Vec<Symbols>,
    /// The word characters that [`Next`] tells apart: those of the first `\b`.
    pub(super) word: Option<SetId>,
    /// For each group, how many nodes capture it.
    pub(super) definitions: Vec<u32>,
    /// For each node, whether a call runs it.
    called: Vec<bool>,
    first: Vec<First>,
    follow: Vec<Next>,
}

impl<'a> Outlook<'a> {
    /// `None` if the pattern is too large, can stop inside a character, or may be left-recursive.
    /// Whether left recursion is reported as a loop depends on every path that was tried.
    pub(crate) fn new(ir: &'a Ir, traits: &'a [Traits], view: View) -> Option<Outlook<'a>> {
        if ir.nodes.len() > MOST_NODES || traits[ir.root.index()].any(Traits::CODE_UNIT) {
            return None;
        }
        let sets = ir.sets.iter().map(|set| Symbols::of_set(set, ir.settings.utf)).collect();
        let word = ir.nodes.iter().find_map(|node| match node {
            Node::WordBoundary { word, .. } => Some(*word),
            _ => None,
        });
        let mut definitions = vec![0; ir.groups.count()];
        let mut called = vec![false; ir.nodes.len()];
        for node in &ir.nodes {
            match node {
                Node::Capture { group, .. } => definitions[group.index()] += 1,
                Node::Call(group) => called[ir.callee(*group).index()] = true,
                _ => {}
            }
        }
        let first = vec![First { calls: true, ..First::UNKNOWN }; ir.nodes.len()];
        let mut outlook = Outlook {
            ir,
            traits,
            view,
            sets,
            word,
            definitions,
            called,
            first,
            follow: Vec::new(),
        };
        for _ in 0..MOST_PASSES {
            for (id, node) in ir.iter() {
                outlook.first[id.index()] = outlook.first_of(id, node);
            }
            if !outlook.first.iter().any(|first| first.calls) {
                outlook.find_follows();
                return Some(outlook);
            }
        }
        None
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
    pub(crate) fn bytes_of(&self, node: NodeId) -> Option<Symbols> {
        matches!(self.ir[node], Node::Char(_) | Node::Set(_))
            .then(|| self.first(node).acts.symbols())
    }

    /// The bytes before which `node` has just one way to match, which is to take that byte and
    /// leave no trace. In UTF mode a byte stands for every character that it starts.
    pub(crate) fn sure_bytes(&self, node: NodeId) -> Symbols {
        let Node::Alternation(branches) = &self.ir[node] else {
            return self.sure_bytes_of_branch(node);
        };
        let sure = branches.iter().map(|&branch| self.sure_bytes_of_branch(branch));
        let firsts = branches.iter().map(|&branch| self.first(branch).before(Next::ALL));
        sure.fold(Symbols::NONE, |all, sure| all | sure) & !contested(firsts)
    }

    /// The same for a class, perhaps after negative look-ahead.
    fn sure_bytes_of_branch(&self, node: NodeId) -> Symbols {
        let (last, tests) = match &self.ir[node] {
            Node::Concat(items) => (items[items.len() - 1], &items[..items.len() - 1]),
            _ => (node, &[][..]),
        };
        let mut sure = self.bytes_of(last).unwrap_or(Symbols::NONE);
        if self.ir.settings.utf
            && !matches!(self.ir[last], Node::Set(set) if has_all_wide(&self.ir[set]))
        {
            sure = sure & !Symbols::HIGH;
        }
        tests.iter().fold(sure, |sure, &test| match self.ir[test] {
            Node::Look(Look { side: Side::Ahead, negated: true, body, .. }) => {
                sure & !self.first(body).before(Next::ALL).symbols()
            }
            _ => Symbols::NONE,
        })
    }

    /// Whether [`Outlook::after`] leaves out that the pattern may simply end there.
    pub(crate) fn hides_the_end(&self) -> bool {
        self.view == View::Repeats
    }

    pub(super) fn first(&self, node: NodeId) -> &First {
        &self.first[node.index()]
    }

    /// Parents come after their children, so one backward pass hands each node what follows it.
    fn find_follows(&mut self) {
        let ir = self.ir;
        let mut follow = vec![Next::ALL; ir.nodes.len()];
        let called = &self.called;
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
    /// This makes [`Outlook::after`] leave out paths that repeat one which has failed already.
    pub(crate) fn end_runs_in_loops(&mut self) {
        let observers = Traits::REFERENCE | Traits::VERB | Traits::CALLOUT;
        if self.view != View::Exact || self.traits[self.ir.root.index()].any(observers) {
            return;
        }
        for (id, _) in self.ir.iter() {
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
        match &self.ir[node] {
            Node::Repeat(repeat) if repeat.is_greedy_loop() => Some(repeat),
            _ => None,
        }
    }

    /// The branches that the plain loop `node` chooses from in each iteration.
    fn branches_of_loop(&self, node: NodeId) -> Option<&'a [NodeId]> {
        let (ir, mut body) = (self.ir, &self.plain_loop(node)?.body);
        while let Node::Capture { body: inner, .. } = &ir[*body] {
            // A call leaves the group for somewhere else.
            body = Some(inner).filter(|_| !self.called[body.index()])?;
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
