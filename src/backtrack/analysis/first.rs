//! How each kind of node can begin, in each [`View`].

use super::{Next, Outlook, Symbols, Traits, View};
use crate::ir::{Anchor, Condition, Conditional, GroupId, Look, Node, NodeId, SetId, Side, Verb};
use crate::unicode::CaseRule;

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

impl Outlook<'_> {
    pub(super) fn first_of(&self, id: NodeId, node: &Node) -> First {
        match node {
            Node::Empty => First::EMPTY,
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

    /// The nodes on which the views differ: here for [`View::Exact`], and below for the others.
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
}
