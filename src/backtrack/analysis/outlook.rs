//! Before which symbols each node is worth trying, and which may follow it.
//!
//! The answers are supersets. Where one excludes the next symbol, the path is sure to fail and to
//! leave no trace, so a choice need not be kept, a repeat need not give back, a start is skipped.

use super::{Next, Symbols, Traits};
use crate::backtrack::class::has_all_wide;
use crate::ir::{
    Anchor, Condition, Conditional, Greed, GroupId, Ir, Look, Node, NodeId, SetId, Side, Verb,
};
use crate::unicode::CaseRule;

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
struct First {
    /// Before these it may consume something, or leave a trace.
    acts: Next,
    /// Before these it may match the empty string.
    passes: Next,
    /// It may begin with a call that has not been seen through.
    calls: bool,
}

impl First {
    const EMPTY: First = First::passing(Next::ALL);
    const FAIL: First = First::passing(Next::NONE);
    const UNKNOWN: First = First { acts: Next::ALL, ..First::EMPTY };

    const fn passing(passes: Next) -> First {
        First { acts: Next::NONE, passes, calls: false }
    }

    fn consuming(symbols: Symbols) -> First {
        First { acts: Next::of(symbols), ..First::FAIL }
    }

    fn before(&self, follow: Next) -> Next {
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

/// The analysis of one pattern.
pub(crate) struct Outlook<'a> {
    ir: &'a Ir,
    traits: &'a [Traits],
    view: View,
    sets: Vec<Symbols>,
    /// The word characters that [`Next`] tells apart: those of the first `\b`.
    word: Option<SetId>,
    /// For each group, how many nodes capture it.
    definitions: Vec<u32>,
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
        for node in &ir.nodes {
            if let Node::Capture { group, .. } = node {
                definitions[group.index()] += 1;
            }
        }
        let first = vec![First { calls: true, ..First::UNKNOWN }; ir.nodes.len()];
        let mut outlook =
            Outlook { ir, traits, view, sets, word, definitions, first, follow: Vec::new() };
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
        let (mut sure, mut seen, mut contested) = (Symbols::NONE, Symbols::NONE, Symbols::NONE);
        for &branch in branches {
            let first = self.first(branch).before(Next::ALL).symbols();
            sure = sure | self.sure_bytes_of_branch(branch);
            (seen, contested) = (seen | first, contested | seen & first);
        }
        sure & !contested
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

    fn first(&self, node: NodeId) -> &First {
        &self.first[node.index()]
    }

    fn first_of(&self, id: NodeId, node: &Node) -> First {
        match node {
            Node::Empty => First::EMPTY,
            Node::Char(c) => First::consuming(Symbols::of_char(*c, self.ir.settings.utf)),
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
                if self.view == View::LiteralStarts
                    && self.traits[id.index()].any(Traits::NULLABLE) =>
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
                if self.traits[body.index()].any(Traits::CALL) =>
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

    fn exact_first_of(&self, node: &Node) -> First {
        match node {
            Node::Fail => First::FAIL,
            Node::Keep | Node::Callout(_) => First::EMPTY,
            Node::Anchor(anchor) => First::passing(self.anchor_passes(*anchor)),
            Node::WordBoundary { word, negated } => {
                First::passing(self.boundary_passes(*word, *negated))
            }
            Node::Look(Look { body, .. }) | Node::ScanSubstring { body, .. }
                if self.traits[body.index()].any(Traits::VERB | Traits::CALL) =>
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
            Node::Look(Look { side: Side::Ahead, .. }) => First::UNKNOWN,
            Node::Look(Look { body, .. })
                if self.traits[body.index()].any(Traits::VERB | Traits::CHOICE) =>
            {
                First::UNKNOWN
            }
            Node::Anchor(anchor) if self.anchor_passes(*anchor) != Next::ALL => First::UNKNOWN,
            Node::Anchor(_)
            | Node::WordBoundary { .. }
            | Node::Look(_)
            | Node::Keep
            | Node::Callout(_) => First::EMPTY,
            Node::Verb(_) if self.view == View::LiteralStarts => First::EMPTY,
            Node::Conditional(conditional) if conditional.condition == Condition::Never => {
                *self.first(conditional.no)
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
        let may_be_empty = self.traits[node.index()].any(Traits::NULLABLE | Traits::ACCEPT)
            || self.ir.settings.match_unset_backref;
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

    /// Parents come after their children, so one backward pass hands each node what follows it.
    fn find_follows(&mut self) {
        let ir = self.ir;
        let mut follow = vec![Next::ALL; ir.nodes.len()];
        let mut called = vec![false; ir.nodes.len()];
        for node in &ir.nodes {
            if let Node::Call(group) = node {
                called[ir.callee(*group).index()] = true;
            }
        }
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
}
