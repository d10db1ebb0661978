//! Finds the list in an [`Ir`], as in `\b(?i:ant|bee|cat)\b` or `^ant$|^bee$|^cat$`.

use foldhash::HashMap;

use super::fold::Cases;
use super::frame::{Frame, Test};
use super::search::List;
use super::words::Words;
use crate::ir::{Ir, Node, NodeId, SetId};
use crate::limits::{Budget, Limit};
use crate::tuning::Tuning;
use crate::utf8;

/// The most assertions at one end of a group or a branch.
const MOST_TESTS: usize = 2;
/// A walk can be as long as the longest literal, at every position. Past this the DFA is safer.
const MOST_CHARACTERS: usize = 2048;

/// The list that `ir` is, if it is one of at least `fewest` literals. Each of its groups is then the
/// whole match.
pub(crate) fn recognise(
    ir: &Ir,
    fewest: usize,
    tuning: Tuning,
    budget: &mut Budget<'_>,
) -> Result<Option<List>, Limit> {
    let unwrapped = (ir.nodes.len() > fewest).then(|| unwrap(ir)).flatten();
    let Some((mut frame, branches)) = unwrapped.filter(|(_, it)| it.len() >= fewest) else {
        return Ok(None);
    };
    let (mut speller, mut inner) = (Speller::default(), None);
    for branch in branches {
        let [before, literal, after] = split(ir, items(ir, branch));
        budget.charge(4 * (before.len() + literal.len() + after.len()))?;
        let (first_before, first_after) = *inner.get_or_insert((before, after));
        let is_alike = same_tests(ir, before, first_before) && same_tests(ir, after, first_after);
        // Such a literal could begin inside a CRLF, where the newline convention has a say.
        let may_split_crlf = ir.settings.newline.has_crlf()
            && literal.first().is_some_and(|&first| ir[first] == Node::Char(0x0A));
        if !is_alike || may_split_crlf || speller.spell(ir, literal).is_none() {
            return Ok(None);
        }
    }
    for branch in branches {
        budget.charge(items(ir, branch).len())?;
        if !speller.is_faithful_to(ir, items(ir, branch)) {
            return Ok(None);
        }
    }
    let (before, after) = inner.unwrap_or_default();
    frame.enclose(ir, before, after);
    speller.into_list(frame, tuning, budget).map(Some)
}

impl Frame {
    fn enclose(&mut self, ir: &Ir, before: &[NodeId], after: &[NodeId]) {
        self.before.extend(before.iter().filter_map(|&node| Test::of(ir, node)));
        self.after.extend(after.iter().filter_map(|&node| Test::of(ir, node)));
    }
}

/// The branches of the alternation that `ir` is, inside its assertions and all its groups.
fn unwrap(ir: &Ir) -> Option<(Frame, &[NodeId])> {
    const MOST_LAYERS: usize = 4;
    let (mut frame, mut node, mut groups) = (Frame::default(), &ir.root, 1);
    for _ in 0..MOST_LAYERS {
        let [before, [inner], after] = split(ir, items(ir, node)) else { return None };
        frame.enclose(ir, before, after);
        match &ir[*inner] {
            Node::Capture { body, .. } => (node, groups) = (body, groups + 1),
            Node::Alternation(branches) if groups == ir.groups.count() => {
                return Some((frame, branches));
            }
            _ => return None,
        }
    }
    None
}

/// The nodes that `node` matches in sequence.
pub(super) fn items<'i>(ir: &'i Ir, node: &'i NodeId) -> &'i [NodeId] {
    if let Node::Concat(items) = &ir[*node] { items } else { std::slice::from_ref(node) }
}

/// The assertions that `items` begin with, the middle, and the assertions that they end with.
fn split<'i>(ir: &Ir, items: &'i [NodeId]) -> [&'i [NodeId]; 3] {
    let is_test = |&&node: &&NodeId| Test::of(ir, node).is_some();
    let (before, rest) = items.split_at(items.iter().take(MOST_TESTS).take_while(is_test).count());
    let tests_after = rest.iter().rev().take(MOST_TESTS).take_while(is_test).count();
    let (middle, after) = rest.split_at(rest.len() - tests_after);
    [before, middle, after]
}

fn same_tests(ir: &Ir, these: &[NodeId], those: &[NodeId]) -> bool {
    // Equal sets have one id, so no ranges are compared.
    let core = |node: NodeId| match ir[node] {
        Node::Look(look) => {
            let body = if let Node::Behind { body, .. } = ir[look.body] { body } else { look.body };
            (Some((look.side, look.negated)), &ir[body])
        }
        ref other => (None, other),
    };
    these.iter().copied().map(core).eq(those.iter().copied().map(core))
}

/// Writes literals down, and learns which cases they ignore.
#[derive(Default)]
pub(super) struct Speller {
    words: Words,
    cases: Cases,
    /// What stands for each set of the current pattern.
    images: HashMap<SetId, u32>,
    word: Vec<u8>,
}

impl Speller {
    /// Forgets the sets of the pattern before.
    pub(super) fn begin_pattern(&mut self) {
        self.images.clear();
    }

    /// Adds `nodes` as a word, if they are a literal.
    pub(super) fn spell(&mut self, ir: &Ir, nodes: &[NodeId]) -> Option<()> {
        let utf = ir.settings.utf;
        (1..=MOST_CHARACTERS).contains(&nodes.len()).then_some(())?;
        self.word.clear();
        for &node in nodes {
            let c = match ir[node] {
                Node::Char(c) => char::from_u32(c)?.into(),
                Node::Set(set) => match self.images.get(&set) {
                    Some(&image) => image,
                    None => *self.images.entry(set).or_insert(self.cases.add(&ir[set], utf)?),
                },
                _ => return None,
            };
            self.word.extend_from_slice(&utf8::encode(c, utf));
        }
        self.words.push(&self.word);
        Some(())
    }

    /// Whether the list ignores case only where `nodes` do.
    pub(super) fn is_faithful_to(&self, ir: &Ir, nodes: &[NodeId]) -> bool {
        !nodes.iter().any(|&node| matches!(ir[node], Node::Char(c) if self.cases.has_other_case(c)))
    }

    pub(super) fn into_list(
        self,
        frame: Frame,
        tuning: Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<List, Limit> {
        List::new(&self.words, self.cases.finish(budget)?, frame, tuning, budget)
    }
}
