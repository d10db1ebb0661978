//! What all the matches of a pattern have in common, as `pcre2_pattern_info` reports it.
//!
//! No search needs this, so it is worked out on request. It says more than [`facts`](super::facts),
//! which every pattern pays for: its lengths see through back references and `(*ACCEPT)`.

use super::{Anchor, Condition, Ir, Node, NodeId, Repeat, Settings, Verb};
use crate::byte_set::ByteSet;
use crate::unicode::CharSet;
use crate::utf8;

/// Facts that hold for every match of a node.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Outline {
    /// In characters.
    pub(crate) min_length: u32,
    /// The bytes that a match which is not empty can start with.
    pub(crate) first: ByteSet,
    /// The last byte that every match contains.
    pub(crate) last: Option<u8>,
    /// The last byte that every match contains after its first.
    pub(crate) last_after_first: Option<u8>,
    pub(crate) start: Start,
    /// The same for the leftmost match, which a leading `.*` could always extend backwards.
    pub(crate) leftmost_start: Start,
}

/// Where a match can start, from the weakest claim to the strongest.
#[derive(Clone, Copy, Debug, Default, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) enum Start {
    #[default]
    Anywhere,
    Line,
    Search,
}

impl Outline {
    pub(crate) fn of(ir: &Ir) -> Outline {
        if ir.nodes.contains(&Node::Verb(Verb::Accept)) {
            return Outline::any_text(0);
        }
        let describe = |set| (first_bytes(set, ir.settings.utf), run_start(set, &ir.settings));
        let sets = ir.sets.iter().map(describe).collect();
        let nodes = vec![Outline::any_text(0); ir.nodes.len()];
        let sees_path = |node: &Node| {
            matches!(node, Node::BackRef { .. } | Node::ScanSubstring { .. } | Node::Verb(_))
        };
        let path_is_unseen = !ir.nodes.iter().any(sees_path);
        let mut pass =
            Pass { ir, sets, nodes, path_is_unseen, group_lengths: vec![0; ir.groups.count()] };
        // A reference to a group uses what the pass before learned of it. Every pass is sound.
        pass.run();
        pass.run();
        pass.nodes[ir.root.index()]
    }

    pub(crate) fn strongest_start(&self) -> Start {
        self.start.max(self.leftmost_start)
    }

    fn any_text(min_length: u32) -> Outline {
        Outline { min_length, first: ByteSet::ALL, ..Outline::default() }
    }

    /// `self` and then `next`.
    fn then(self, next: Outline) -> Outline {
        let consumes = self.min_length > 0;
        let only_empty = !consumes && self.first.is_empty();
        let later = if consumes { next.last } else { next.last_after_first };
        Outline {
            min_length: self.min_length.saturating_add(next.min_length),
            first: if consumes { self.first } else { self.first | next.first },
            last: next.last.or(self.last),
            last_after_first: later.or(self.last_after_first),
            start: if only_empty { self.start.max(next.start) } else { self.start },
            leftmost_start: self.leftmost_start,
        }
    }

    /// `self` or else `other`.
    fn or(self, other: Outline) -> Outline {
        Outline {
            min_length: self.min_length.min(other.min_length),
            first: self.first | other.first,
            last: self.last.filter(|_| self.last == other.last),
            last_after_first: self
                .last_after_first
                .filter(|_| self.last_after_first == other.last_after_first),
            start: self.start.min(other.start),
            leftmost_start: self.strongest_start().min(other.strongest_start()),
        }
    }

    fn repeated(self, min: u32) -> Outline {
        match min {
            0 => self.or(Outline::default()),
            1 => self,
            _ => Outline { min_length: self.min_length.saturating_mul(min), ..self.then(self) },
        }
    }
}

/// One pass over the nodes, children first.
struct Pass<'a> {
    ir: &'a Ir,
    /// For each set of characters, its first bytes and where a longest run of it starts.
    sets: Vec<(ByteSet, Start)>,
    nodes: Vec<Outline>,
    /// The fewest characters that each group captures.
    group_lengths: Vec<u32>,
    /// No reference or verb can tell how the text before it was matched.
    path_is_unseen: bool,
}

impl Pass<'_> {
    fn run(&mut self) {
        let mut lengths = vec![u32::MAX; self.group_lengths.len()];
        for (id, node) in self.ir.iter() {
            let outline = self.outline(node);
            self.nodes[id.index()] = outline;
            if let Node::Capture { group, .. } = node {
                lengths[group.index()] = lengths[group.index()].min(outline.min_length);
            }
        }
        self.group_lengths = lengths;
    }

    /// Where the leftmost match starts, if the pattern opens with any number of `item`.
    fn start_of_run(&self, item: NodeId) -> Start {
        match self.ir[item] {
            Node::Set(set) if self.path_is_unseen => self.sets[set.index()].1,
            _ => Start::Anywhere,
        }
    }

    fn outline(&self, node: &Node) -> Outline {
        let of = |id: &NodeId| self.nodes[id.index()];
        // A leading `.*` inside these could not always be extended backwards.
        let sealed = |outline| Outline { leftmost_start: Start::Anywhere, ..outline };
        let starting = |start| Outline { start, ..Outline::default() };
        match node {
            Node::Char(c) => {
                let bytes = utf8::encode(*c, self.ir.settings.utf);
                let (first, last) = (ByteSet::single(bytes[0]), bytes.last().copied());
                let last_after_first = bytes[1..].last().copied();
                Outline { min_length: 1, first, last, last_after_first, ..Outline::default() }
            }
            Node::Set(set) => Outline { first: self.sets[set.index()].0, ..Outline::any_text(1) },
            Node::CodeUnit => Outline::any_text(0),
            Node::Anchor(Anchor::SubjectStart | Anchor::SearchStart | Anchor::Circumflex) => {
                starting(Start::Search)
            }
            Node::Anchor(Anchor::LineStart | Anchor::LineStartOrAfterFinalNewline) => {
                starting(Start::Line)
            }
            Node::Concat(items) => items.iter().map(of).reduce(Outline::then).unwrap_or_default(),
            Node::Alternation(items) => {
                items.iter().map(of).reduce(Outline::or).unwrap_or_default()
            }
            Node::Repeat(Repeat { body, min: 0, max: None, .. }) => {
                Outline { leftmost_start: self.start_of_run(*body), ..of(body).repeated(0) }
            }
            Node::Repeat(repeat) if repeat.max != Some(0) => {
                sealed(of(&repeat.body).repeated(repeat.min))
            }
            Node::Capture { body, .. } => of(body),
            Node::Atomic(body) | Node::ScriptRun(body) => sealed(of(body)),
            Node::Call(group) => sealed(of(&self.ir.callee(*group))),
            Node::BackRef { .. } if self.ir.settings.match_unset_backref => Outline::any_text(0),
            Node::BackRef { groups, .. } => {
                let lengths = groups.iter().map(|group| self.group_lengths[group.index()]);
                Outline::any_text(lengths.min().unwrap_or(0))
            }
            Node::Conditional(conditional) => match conditional.condition {
                Condition::Never => of(&conditional.no),
                _ => sealed(of(&conditional.yes).or(of(&conditional.no))),
            },
            _ => Outline::default(),
        }
    }
}

/// Where the leftmost match starts, if the pattern opens with any number of members of `set`.
fn run_start(set: &CharSet, settings: &Settings) -> Start {
    let others = set.complement(if settings.utf { char::MAX.into() } else { 0xFF });
    let others = others.ranges().iter().flat_map(|&(first, last)| first..=last);
    let mut others = others.filter(|&c| char::from_u32(c).is_some()).peekable();
    if others.peek().is_none() {
        return Start::Search;
    }
    if others.all(|c| settings.newline.singles().contains(&c)) {
        Start::Line
    } else {
        Start::Anywhere
    }
}

fn first_bytes(set: &CharSet, utf: bool) -> ByteSet {
    let lead = |c| utf8::encode(c, utf)[0];
    let leads = |&(low, high): &(u32, u32)| lead(low)..=lead(high);
    let can_lead = |byte: &u8| !utf || !matches!(byte, 0x80..=0xC1);
    set.ranges().iter().flat_map(leads).filter(can_lead).collect()
}
