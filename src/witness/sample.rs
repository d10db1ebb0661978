//! Text that a pattern has a fair chance of matching, with the places where it passes a loop.
//!
//! Backtracking is slow where several parts of a pattern can take the same text. So each sample
//! has a favourite character, which every class takes if it can.

use std::cmp::Reverse;

use crate::ir::{Condition, Ir, Node, NodeId, Repeat, Side};
use crate::unicode::CharSet;

/// Where nothing else decides, characters are chosen in this order.
const READABLE: &str = "a0 A!_-.,:/=@\"'<>()\t\n\r";
/// The most characters that are ranked, and the most sets that rank them.
const MOST_RANKED: usize = 256;
/// A sample ends at this many nodes, or this depth.
const MOST_NODES: usize = 2_000;
const MOST_DEPTH: usize = 100;
/// Calls are followed to this depth.
const MOST_CALLS: usize = 3;
/// A repeat that allows this many iterations counts as a loop.
const LOOP_COUNT: u32 = 4;

/// One passage through a loop or into a call, as offsets in the sample.
pub(super) struct Passage {
    pub(super) node: NodeId,
    pub(super) entry: usize,
    pub(super) first_end: usize,
    pub(super) exit: usize,
}

#[derive(Default)]
pub(super) struct Sample {
    pub(super) text: Vec<u8>,
    pub(super) passages: Vec<Passage>,
    pub(super) favourite: u32,
    nodes: usize,
    calls: usize,
    captures: Vec<(usize, std::ops::Range<usize>)>,
}

pub(super) struct Sampler<'a> {
    ir: &'a Ir,
    /// Characters that the pattern tells apart, those that most sets take first.
    alphabet: Vec<u32>,
    /// For each node, whether it holds a loop or a call, and how often it was chosen as a branch.
    has_loop: Vec<bool>,
    visits: Vec<u32>,
    random: u64,
}

fn is_loop(node: &Node) -> bool {
    matches!(node, Node::Repeat(repeat) if repeat.max.is_none_or(|max| max >= LOOP_COUNT))
}

impl<'a> Sampler<'a> {
    pub(super) fn new(ir: &'a Ir, seed: u64) -> Sampler<'a> {
        let mut has_loop: Vec<bool> = Vec::with_capacity(ir.nodes.len());
        for node in &ir.nodes {
            let mut found = is_loop(node) || matches!(node, Node::Call(_));
            node.for_each_child(|child| found |= has_loop[child.index()]);
            has_loop.push(found);
        }
        Sampler {
            ir,
            alphabet: alphabet(ir),
            has_loop,
            visits: vec![0; ir.nodes.len()],
            random: seed,
        }
    }

    /// A character that as few sets take as any.
    pub(super) fn outsider(&self) -> u32 {
        self.alphabet[self.alphabet.len() - 1]
    }

    /// `c` as it stands in a subject.
    pub(super) fn encode(&self, c: u32) -> Vec<u8> {
        match self.ir.settings.utf {
            true => char::from_u32(c).unwrap_or_default().to_string().into_bytes(),
            false => vec![c as u8],
        }
    }

    /// A number below `bound`, from Knuth's linear congruential generator.
    pub(super) fn below(&mut self, bound: usize) -> usize {
        self.random = self.random.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.random >> 33) as usize % bound
    }

    /// The sample with this number. Every second one favours a character that many sets take.
    pub(super) fn sample(&mut self, number: usize) -> Sample {
        let rank = if number.is_multiple_of(2) { self.below(number / 8 + 1) } else { number / 2 };
        let favourite = self.alphabet[rank % self.alphabet.len()];
        let mut sample = Sample { favourite, ..Sample::default() };
        self.walk(self.ir.root, 0, &mut sample);
        sample.passages.sort_by_key(|passage| passage.entry);
        sample
    }

    fn walk(&mut self, node: NodeId, depth: usize, out: &mut Sample) {
        out.nodes += 1;
        if depth > MOST_DEPTH || out.nodes > MOST_NODES || out.text.len() > MOST_NODES {
            return;
        }
        let (ir, depth, entry) = (self.ir, depth + 1, out.text.len());
        match &ir[node] {
            Node::Char(c) => out.text.extend(self.encode(*c)),
            Node::Set(set) => {
                let member = self.member(&ir[*set], out.favourite);
                out.text.extend(member.into_iter().flat_map(|c| self.encode(c)));
            }
            Node::CodeUnit => out.text.push(b'a'),
            Node::Concat(items) => items.iter().for_each(|&item| self.walk(item, depth, out)),
            Node::Alternation(branches) => self.choose(branches, depth, out),
            Node::Conditional(it) if it.condition == Condition::Never => {
                self.walk(it.no, depth, out)
            }
            Node::Conditional(it) => self.choose(&[it.yes, it.no], depth, out),
            Node::Repeat(repeat) => self.repeat(node, repeat, depth, out),
            Node::Capture { group, body } => {
                self.walk(*body, depth, out);
                out.captures.push((group.index(), entry..out.text.len()));
            }
            Node::Atomic(body) | Node::ScriptRun(body) | Node::Behind { body, .. } => {
                self.walk(*body, depth, out)
            }
            Node::Look(look) => {
                let is_needed = look.side == Side::Behind && !look.negated && entry == 0;
                let may_help = !look.negated || self.has_loop[node.index()];
                if is_needed || (may_help && self.below(3) == 0) {
                    self.walk(look.body, depth, out);
                }
            }
            Node::BackRef { groups, .. } => {
                let found = out.captures.iter().rfind(|(group, _)| *group == groups[0].index());
                out.text.extend_from_within(found.map_or(0..0, |(_, span)| span.clone()));
            }
            Node::Call(group) if out.calls < MOST_CALLS => {
                out.calls += 1;
                self.walk(ir.callee(*group), depth, out);
                out.calls -= 1;
                out.passages.push(Passage { node, entry, first_end: entry, exit: out.text.len() });
            }
            _ => {}
        }
    }

    fn member(&self, set: &CharSet, favourite: u32) -> Option<u32> {
        let mut known = [favourite].into_iter().chain(self.alphabet.iter().copied());
        known.find(|&c| set.contains(c)).or(set.ranges().first().map(|&(first, _)| first))
    }

    /// Takes any branch, or else one with a loop that has been taken least.
    fn choose(&mut self, branches: &[NodeId], depth: usize, out: &mut Sample) {
        let looping = branches.iter().filter(|it| self.has_loop[it.index()]);
        let neglected = looping.min_by_key(|it| self.visits[it.index()]).copied();
        let any = branches[self.below(branches.len())];
        let branch = neglected.filter(|_| self.below(2) == 0).unwrap_or(any);
        out.nodes += branches.len() / 64;
        self.visits[branch.index()] += 1;
        self.walk(branch, depth, out);
    }

    fn repeat(&mut self, node: NodeId, repeat: &Repeat, depth: usize, out: &mut Sample) {
        let wanted = [0, 1, 1, 1, 2, 2][self.below(6)];
        let count = wanted.max(repeat.min).min(repeat.max.unwrap_or(u32::MAX));
        let (entry, mut first_end) = (out.text.len(), None);
        for _ in 0..count {
            self.walk(repeat.body, depth, out);
            first_end.get_or_insert(out.text.len());
            if out.nodes > MOST_NODES {
                break;
            }
        }
        if is_loop(&self.ir[node]) {
            let first_end = first_end.unwrap_or(entry);
            out.passages.push(Passage { node, entry, first_end, exit: out.text.len() });
        }
    }
}

/// Readable characters, the pattern's literals, and the starts of its sets' first ranges.
fn alphabet(ir: &Ir) -> Vec<u32> {
    let literals = ir.nodes.iter().filter_map(|node| match node {
        Node::Char(c) => Some(*c),
        _ => None,
    });
    let sets = &ir.sets[..ir.sets.len().min(MOST_RANKED)];
    let starts = sets.iter().flat_map(|set| set.ranges().iter().take(4).map(|&(first, _)| first));
    let starts = starts.filter(|&c| c >= u32::from(b' '));
    let mut alphabet = Vec::new();
    for c in READABLE.chars().map(u32::from).chain(literals.clone()).chain(starts) {
        if alphabet.len() < MOST_RANKED && !alphabet.contains(&c) {
            alphabet.push(c);
        }
    }
    alphabet.sort_by_cached_key(|&c| {
        let takers = sets.iter().filter(|set| set.contains(c)).count();
        Reverse(takers + usize::from(literals.clone().take(MOST_NODES).any(|it| it == c)))
    });
    alphabet
}
