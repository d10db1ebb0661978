//! Before which symbols each node is worth trying: a grammar's FIRST sets, over bytes and the
//! subject's end.

use fixedbitset::FixedBitSet;

use super::nodes::Analysis;
use super::shape::is_one_char;
use super::symbols::{Next, Symbols};
use super::traits::Traits;
use crate::ir::{
    Anchor, Condition, Conditional, GroupId, Ir, Look, Node, NodeId, SetId, Side, Verb,
};
use crate::limits::{Budget, Limit};
use crate::unicode::{CaseRule, CharSet};

const STEPS_PER_NODE: usize = 6;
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

/// How a node can begin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct First {
    /// Before these it may consume something, or leave a trace.
    pub(super) acts: Next,
    /// Before these it may match the empty string.
    pub(super) passes: Next,
    /// It may begin with a call that has not been seen through.
    pub(super) calls: bool,
}

impl First {
    const EMPTY: First = First::passing(Next::ALL);
    const FAIL: First = First::passing(Next::NONE);
    pub(super) const UNKNOWN: First = First { acts: Next::ALL, ..First::EMPTY };

    const fn passing(passes: Next) -> First {
        First { acts: Next::NONE, passes, calls: false }
    }

    fn consuming(symbols: Symbols) -> First {
        First { acts: Next::of(symbols), ..First::FAIL }
    }

    pub(super) fn before(&self, follow: Next) -> Next {
        self.acts | self.passes & follow
    }

    fn or(self, other: &First) -> First {
        let calls = self.calls || other.calls;
        First { acts: self.acts | other.acts, passes: self.passes | other.passes, calls }
    }

    fn then(self, other: &First) -> First {
        let calls = self.calls || other.calls;
        First { acts: self.before(other.acts), passes: self.passes & other.passes, calls }
    }
}

/// The FIRST sets of one pattern.
pub(crate) struct FirstSets<'a> {
    pub(super) ir: &'a Ir,
    pub(super) analysis: &'a Analysis,
    pub(super) view: View,
    sets: Vec<Symbols>,
    /// The word characters that [`Next`] tells apart: those of the first `\b`.
    word: Option<SetId>,
    /// For each group, how many nodes capture it.
    definitions: Vec<u32>,
    /// For each node, whether a call runs it.
    pub(super) called: FixedBitSet,
    first: Vec<First>,
}

impl<'a> FirstSets<'a> {
    /// `None` if the pattern is too large, can stop inside a character, or may be left-recursive.
    /// Whether left recursion is reported as a loop depends on every path that was tried.
    pub(crate) fn new(
        ir: &'a Ir,
        analysis: &'a Analysis,
        view: View,
        budget: &mut Budget<'_>,
    ) -> Result<Option<FirstSets<'a>>, Limit> {
        if ir.nodes.len() > MOST_NODES || analysis.has(ir.root, Traits::CODE_UNIT) {
            return Ok(None);
        }
        let mut firsts = FirstSets::unknown(ir, analysis, view, budget)?;
        for _ in 0..MOST_PASSES {
            for (id, node) in ir.iter() {
                budget.charge(STEPS_PER_NODE)?;
                firsts.first[id.index()] = firsts.first_of(id, node);
            }
            if !firsts.first.iter().any(|first| first.calls) {
                return Ok(Some(firsts));
            }
        }
        Ok(None)
    }

    fn unknown(
        ir: &'a Ir,
        analysis: &'a Analysis,
        view: View,
        budget: &mut Budget<'_>,
    ) -> Result<FirstSets<'a>, Limit> {
        let symbols = |set: &CharSet| {
            budget.charge(set.ranges().len()).map(|()| Symbols::of_set(set, ir.settings.utf))
        };
        let sets = ir.sets.iter().map(symbols).collect::<Result<_, _>>()?;
        let (mut word, mut definitions) = (None, vec![0; ir.groups.count()]);
        let mut called = FixedBitSet::with_capacity(ir.nodes.len());
        for node in &ir.nodes {
            match node {
                Node::WordBoundary { word: set, .. } => word = word.or(Some(*set)),
                Node::Capture { group, .. } => definitions[group.index()] += 1,
                Node::Call(group) => called.insert(ir.callee(*group).index()),
                _ => {}
            }
        }
        let first = vec![First { calls: true, ..First::UNKNOWN }; ir.nodes.len()];
        Ok(FirstSets { ir, analysis, view, sets, word, definitions, called, first })
    }

    /// What may come next where a match of the pattern begins.
    pub(crate) fn at_start(&self) -> Next {
        self.first(self.ir.root).before(Next::ALL)
    }

    pub(super) fn first(&self, node: NodeId) -> &First {
        &self.first[node.index()]
    }

    /// The first bytes of `node`, if it is a character or a set.
    pub(super) fn bytes_of(&self, node: NodeId) -> Option<Symbols> {
        is_one_char(self.ir, node).then(|| self.first(node).acts.symbols())
    }

    fn first_of(&self, id: NodeId, node: &Node) -> First {
        match node {
            Node::Empty => First::EMPTY,
            Node::Char(0x80..)
                if self.view == View::LiteralStarts && self.ir.settings.has_caseless_wide_char =>
            {
                First::UNKNOWN
            }
            Node::Char(c) => First::consuming(Symbols::of_char(*c, self.ir.settings.utf)),
            // Characters that share only their first byte are no literal to PCRE2.
            Node::Set(set)
                if self.view == View::LiteralStarts
                    && self.ir.settings.utf
                    && self.sets[set.index()].meets(Symbols::HIGH) =>
            {
                First::UNKNOWN
            }
            Node::Set(set) => First::consuming(self.sets[set.index()]),
            Node::Concat(items) => {
                let mut first = First::EMPTY;
                for &item in items {
                    first = first.then(self.first(item));
                    if first.passes == Next::NONE {
                        break;
                    }
                }
                first
            }
            Node::Alternation(_) | Node::Repeat(_)
                if self.view == View::LiteralStarts && self.analysis[id].is_nullable() =>
            {
                First::UNKNOWN
            }
            Node::Alternation(branches) => {
                branches.iter().fold(First::FAIL, |first, &branch| first.or(self.first(branch)))
            }
            Node::Repeat(repeat) if repeat.max == Some(0) => First::EMPTY,
            Node::Repeat(repeat) if repeat.min == 0 => First::EMPTY.or(self.first(repeat.body)),
            Node::Repeat(repeat) => *self.first(repeat.body),
            Node::Capture { body, .. } | Node::Atomic(body) | Node::ScriptRun(body) => {
                *self.first(*body)
            }
            // A call can come back to an earlier position through these, however far in it stands.
            Node::Behind { body, .. } | Node::ScanSubstring { body, .. }
                if self.analysis.has(*body, Traits::CALL) =>
            {
                First { calls: true, ..First::UNKNOWN }
            }
            Node::BackRef { groups, caseless } if self.view == View::Exact && groups.len() == 1 => {
                self.reference_first(groups[0], caseless.as_ref())
            }
            Node::Behind { .. } | Node::BackRef { .. } | Node::Verb(Verb::Accept) => First::UNKNOWN,
            _ => match self.view {
                View::Exact => self.exact_first_of(node),
                View::Starts | View::LiteralStarts => self.starting_first_of(node),
                View::Repeats => self.repeating_first_of(node),
            },
        }
    }

    /// The nodes on which the views differ: here for [`View::Exact`], and below for the others.
    fn exact_first_of(&self, node: &Node) -> First {
        match node {
            Node::Fail => First::FAIL,
            Node::Keep | Node::Unset(_) | Node::Callout(_) => First::EMPTY,
            Node::Anchor(anchor) => First::passing(self.anchor_passes(*anchor)),
            Node::WordBoundary { word, negated } => {
                First::passing(self.boundary_passes(*word, *negated))
            }
            Node::Look(Look { body, .. }) | Node::ScanSubstring { body, .. }
                if self.analysis.has(*body, Traits::VERB | Traits::CALL) =>
            {
                First { calls: self.first(*body).calls, ..First::UNKNOWN }
            }
            Node::Look(look) => First::passing(self.look_passes(look)),
            Node::ScanSubstring { .. } => First::EMPTY,
            Node::Call(group) => *self.first(self.ir.callee(*group)),
            Node::Conditional(conditional) => self.conditional_first(conditional),
            _ => First::UNKNOWN,
        }
    }

    fn starting_first_of(&self, node: &Node) -> First {
        match node {
            Node::Look(Look { side: Side::Ahead, body, .. }) => {
                let is_unseen = !self.analysis.has(*body, Traits::VERB | Traits::CALL);
                if self.view == View::LiteralStarts && is_unseen {
                    First::EMPTY
                } else {
                    First::UNKNOWN
                }
            }
            Node::Look(Look { body, .. })
                if self.analysis.has(*body, Traits::VERB | Traits::CHOICE) =>
            {
                First::UNKNOWN
            }
            Node::Anchor(anchor)
                if self.view == View::Starts && self.anchor_passes(*anchor) != Next::ALL =>
            {
                First::UNKNOWN
            }
            Node::Anchor(_)
            | Node::WordBoundary { .. }
            | Node::Look(_)
            | Node::Keep
            | Node::Callout(_) => First::EMPTY,
            Node::Verb(_) if self.view == View::LiteralStarts => First::EMPTY,
            Node::Conditional(conditional) if conditional.condition == Condition::Never => {
                *self.first(conditional.no)
            }
            Node::Conditional(group) if self.view == View::LiteralStarts => {
                self.first(group.yes).or(self.first(group.no))
            }
            _ => First::UNKNOWN,
        }
    }

    fn repeating_first_of(&self, node: &Node) -> First {
        match node {
            Node::Callout(_) => First::EMPTY,
            Node::Anchor(anchor) => First { acts: self.anchor_passes(*anchor), ..First::FAIL },
            _ => First::UNKNOWN,
        }
    }

    /// A reference begins as its group does.
    fn reference_first(&self, group: GroupId, caseless: Option<&CaseRule>) -> First {
        let node = self.ir.callee(group);
        if self.definitions[group.index()] != 1 {
            return First::UNKNOWN;
        }
        let mut symbols = self.first(node).acts.symbols();
        let cased = Symbols::WORD | Symbols::HIGH;
        match caseless {
            Some(CaseRule::Bytes(lower)) => symbols = symbols.in_any_case(lower),
            Some(_) if symbols.meets(cased) => symbols = symbols | cased,
            _ => {}
        }
        let may_be_empty =
            self.analysis.min_len_of_match(node) == 0 || self.ir.settings.match_unset_backref;
        First::consuming(symbols).or(if may_be_empty { &First::EMPTY } else { &First::FAIL })
    }

    fn conditional_first(&self, conditional: &Conditional) -> First {
        let (yes, no) = (self.first(conditional.yes), self.first(conditional.no));
        match conditional.condition {
            Condition::Always => *yes,
            Condition::Never => *no,
            Condition::Assertion { look, .. } => {
                First::EMPTY.or(self.first(look)).then(&yes.or(no))
            }
            _ => yes.or(no),
        }
    }

    fn anchor_passes(&self, anchor: Anchor) -> Next {
        let settings = &self.ir.settings;
        match anchor {
            Anchor::SubjectEnd | Anchor::DollarEndOnly => Next::of(Symbols::END),
            Anchor::SubjectEndOrFinalNewline | Anchor::Dollar | Anchor::LineEnd => {
                let cr = settings.newline.has_crlf().then_some(&0x0D);
                let newlines = settings.newline.singles().iter().chain(cr);
                let bytes = newlines.filter(|&&c| settings.utf || c < 256);
                Next::of(
                    bytes.fold(Symbols::END, |all, &c| all | Symbols::of_char(c, settings.utf)),
                )
            }
            _ => Next::ALL,
        }
    }

    fn boundary_passes(&self, word: SetId, negated: bool) -> Next {
        let maybe_word = self.sets[word.index()];
        if Some(word) != self.word || maybe_word & !Symbols::HIGH != Symbols::WORD {
            return Next::ALL;
        }
        let maybe_other = !Symbols::WORD;
        if negated {
            Next { after_word: maybe_word, after_other: maybe_other }
        } else {
            Next { after_word: maybe_other, after_other: maybe_word }
        }
    }

    fn look_passes(&self, look: &Look) -> Next {
        match (look.side, look.negated, self.bytes_of(look.body)) {
            (Side::Ahead, false, _) => self.first(look.body).before(Next::ALL),
            (Side::Ahead, true, Some(members)) => Next::of(!members | Symbols::HIGH),
            _ => Next::ALL,
        }
    }
}
