//! The bytes that all matches have in common, as `pcre2_pattern_info` reports them.

use super::facts::Start;
use super::nodes::Analysis;
use super::symbols::Symbols;
use super::traits::Traits;
use crate::byte_set::ByteSet;
use crate::ir::{Anchor, Condition, Ir, Node, NodeId, Repeat, Settings, Verb};
use crate::unicode::CharSet;
use crate::utf8;

/// What holds for every match of a node.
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
    /// Where the leftmost match starts, which a leading `.*` could always extend backwards.
    pub(crate) start: Start,
}

impl Outline {
    pub(crate) fn of(ir: &Ir, analysis: &Analysis) -> Outline {
        if analysis.has(ir.root, Traits::ACCEPT) {
            return Outline::any_text();
        }
        let describe =
            |set| (Symbols::of_set(set, ir.settings.utf).bytes(), run_start(set, &ir.settings));
        let sets = ir.sets.iter().map(describe).collect();
        let nodes = vec![Outline::any_text(); ir.nodes.len()];
        let path_is_unseen = !analysis.has(ir.root, Traits::REFERENCE | Traits::VERB);
        let mut pass = Pass { ir, analysis, sets, nodes, path_is_unseen };
        // A call uses what the pass before learned of its group. Every pass is sound.
        pass.run();
        if analysis.has(ir.root, Traits::CALL) {
            pass.run();
        }
        pass.nodes[ir.root.index()]
    }

    fn any_text() -> Outline {
        Outline { first: ByteSet::ALL, ..Outline::default() }
    }

    /// `self` and then `next`.
    fn then(self, next: Outline) -> Outline {
        let consumes = self.min_length > 0;
        let later = if consumes { next.last } else { next.last_after_first };
        Outline {
            min_length: self.min_length.max(next.min_length),
            first: if consumes { self.first } else { self.first | next.first },
            last: next.last.or(self.last),
            last_after_first: later.or(self.last_after_first),
            start: self.start,
        }
    }

    /// `self` or else `other`.
    fn or(self, other: Outline) -> Outline {
        let after_first = self.last_after_first;
        Outline {
            first: self.first | other.first,
            last: self.last.filter(|_| self.last == other.last),
            last_after_first: after_first.filter(|_| after_first == other.last_after_first),
            start: self.start.min(other.start),
            ..self
        }
    }

    fn repeated(self, min: u32) -> Outline {
        match min {
            0 => self.or(Outline::default()),
            1 => self,
            _ => self.then(self),
        }
    }
}

/// Whether some way through the pattern passes no item that has to consume a character.
///
/// This is PCRE2's notion, and coarser than a length: a reference or a call counts as maybe empty.
/// But it sees that `a(*ACCEPT)` consumes.
pub(crate) fn may_consume_nothing(ir: &Ir) -> bool {
    #[derive(Clone, Copy)]
    struct Exits {
        at_end: bool,
        by_accept: bool,
    }
    const EMPTY: Exits = Exits { at_end: true, by_accept: false };
    const NONE: Exits = Exits { at_end: false, by_accept: false };
    let or = |a: Exits, b: Exits| Exits {
        at_end: a.at_end || b.at_end,
        by_accept: a.by_accept || b.by_accept,
    };
    let then = |a: Exits, b| if a.at_end { or(Exits { at_end: false, ..a }, b) } else { a };
    let mut nodes: Vec<Exits> = Vec::with_capacity(ir.nodes.len());
    for (_, node) in ir.iter() {
        let of = |id: &NodeId| nodes[id.index()];
        nodes.push(match node {
            Node::Char(_) | Node::Set(_) | Node::CodeUnit => NONE,
            Node::Verb(Verb::Accept) => Exits { by_accept: true, ..NONE },
            Node::Concat(items) => items.iter().map(of).fold(EMPTY, then),
            Node::Alternation(items) => items.iter().map(of).fold(NONE, or),
            Node::Repeat(Repeat { body, min: 0, .. }) => or(EMPTY, of(body)),
            Node::Repeat(Repeat { body, .. }) | Node::Capture { body, .. } => of(body),
            Node::Atomic(body) | Node::ScriptRun(body) => of(body),
            Node::Conditional(conditional) => or(of(&conditional.yes), of(&conditional.no)),
            _ => EMPTY,
        });
    }
    let root = nodes[ir.root.index()];
    root.at_end || root.by_accept
}

/// The characters that come straight after a leading `^` or `\A`, as bytes.
pub(crate) fn subject_prefix(ir: &Ir) -> Vec<u8> {
    let (mut pending, mut prefix, mut is_anchored) = (vec![ir.root], Vec::new(), false);
    while let Some(id) = pending.pop() {
        match &ir[id] {
            Node::Concat(items) => pending.extend(items.iter().rev()),
            Node::Capture { body, .. } => pending.push(*body),
            Node::Anchor(Anchor::SubjectStart | Anchor::Circumflex) if !is_anchored => {
                is_anchored = true
            }
            Node::Char(c) if is_anchored => {
                prefix.extend_from_slice(&utf8::encode(*c, ir.settings.utf))
            }
            _ => break,
        }
    }
    prefix
}

/// One pass over the nodes, children first.
struct Pass<'a> {
    ir: &'a Ir,
    analysis: &'a Analysis,
    /// For each set of characters, its first bytes and where a longest run of it starts.
    sets: Vec<(ByteSet, Start)>,
    nodes: Vec<Outline>,
    /// No reference or verb can tell how the text before it was matched.
    path_is_unseen: bool,
}

impl Pass<'_> {
    fn run(&mut self) {
        for (id, node) in self.ir.iter() {
            let (outline, facts) = (self.outline(node), &self.analysis[id]);
            let start = outline.start.max(facts.start);
            self.nodes[id.index()] = Outline { min_length: facts.min_len, start, ..outline };
        }
    }

    /// Where the leftmost match starts, if the pattern opens with any number of `item`.
    fn start_of_run(&self, item: NodeId) -> Start {
        match self.ir[item] {
            Node::Set(set) if self.path_is_unseen => self.sets[set.index()].1,
            _ => Start::Anywhere,
        }
    }

    /// The outline of `node`, but for what its facts say.
    fn outline(&self, node: &Node) -> Outline {
        let of = |id: &NodeId| self.nodes[id.index()];
        // A leading `.*` inside these could not always be extended backwards.
        let sealed = |outline| Outline { start: Start::Anywhere, ..outline };
        match node {
            Node::Char(c) => {
                let bytes = utf8::encode(*c, self.ir.settings.utf);
                let (first, last) = (ByteSet::single(bytes[0]), bytes.last().copied());
                let last_after_first = bytes[1..].last().copied();
                Outline { first, last, last_after_first, ..Outline::default() }
            }
            Node::Set(set) => Outline { first: self.sets[set.index()].0, ..Outline::default() },
            Node::CodeUnit | Node::BackRef { .. } => Outline::any_text(),
            Node::Concat(items) => items.iter().map(of).reduce(Outline::then).unwrap_or_default(),
            Node::Alternation(items) => {
                items.iter().map(of).reduce(Outline::or).unwrap_or_default()
            }
            Node::Repeat(Repeat { body, min: 0, max: None, .. }) => {
                Outline { start: self.start_of_run(*body), ..of(body).repeated(0) }
            }
            Node::Repeat(repeat) if repeat.max != Some(0) => {
                sealed(of(&repeat.body).repeated(repeat.min))
            }
            Node::Capture { body, .. } => of(body),
            Node::Atomic(body) | Node::ScriptRun(body) => sealed(of(body)),
            Node::Call(group) => sealed(of(&self.ir.callee(*group))),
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
    let mut others = others.ranges().iter().flat_map(|&(first, last)| first..=last).peekable();
    if others.peek().is_none() {
        return Start::Search;
    }
    if others.all(|c| settings.newline.singles().contains(&c)) {
        Start::Line
    } else {
        Start::Anywhere
    }
}
