//! Tells apart the rules of a large set by one literal of each: its *key*.
//!
//! A prefilter picks a rule's rarest few bytes without knowing the other rules. Of 5,000 URLs of one
//! site it picks the same for all, and every line with that site then runs them all. A key is a whole
//! stretch of literal text: the one that the fewest rules share.

use std::ops::Range;

use foldhash::HashMap;

use super::fold::Cases;
use super::frame::Frame;
use super::recognise::{Speller, items};
use super::search::List;
use super::words::WordId;
use crate::id::define_id;
use crate::ir::{Ir, Node, NodeId};
use crate::limits::{Budget, Limit};
use crate::subject::{Query, Subject};
use crate::tuning::Tuning;

/// So many rules make a crowd, if they are plain literals or have a stretch that begins alike. For
/// fewer, another pass over the subject does not pay.
const CROWD: usize = 256;
/// The characters by which stretches begin alike.
const BEGINNING: usize = 8;
/// A shorter stretch is too common in text to be a key, unless it is the whole rule.
const SHORTEST_KEY: usize = 6;

define_id! {
    /// A key, by its place among those of all lists.
    KeyId
}

/// Where a key stands in its rule.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(crate) enum Place {
    /// The rule matches wherever the key occurs.
    Whole,
    /// Every match starts at most this many bytes before it.
    Near(u32),
    Anywhere,
}

#[derive(Debug, Default)]
pub(crate) struct Keys {
    /// Each list with the id of its first key.
    lists: Vec<(List, KeyId)>,
    /// For each key, the index of its rule and its place there.
    rules: Vec<(u32, Place)>,
}

/// Consecutive items of a rule, each a character or the cases of one.
struct Stretch {
    items: Range<usize>,
    /// A character for each item.
    text: Vec<u32>,
}

/// The keys that go in one list.
#[derive(Default)]
struct Draft<'i> {
    speller: Speller,
    keys: Vec<(usize, &'i Ir, Range<usize>)>,
}

impl Keys {
    /// Gives keys to those of `rules` that are in a crowd, and says for each rule where its key is.
    /// A rule that is `None` gets none.
    pub(crate) fn choose(
        rules: &[Option<&Ir>],
        tuning: Tuning,
        budget: &mut Budget<'_>,
    ) -> Result<(Keys, Vec<Option<Place>>), Limit> {
        let (mut keys, mut places) = (Keys::default(), vec![None; rules.len()]);
        if rules.len() < tuning.threshold(CROWD) {
            return Ok((keys, places));
        }
        for Draft { speller, keys: drafted } in draft(rules, tuning, budget)? {
            if drafted.len() < tuning.threshold(CROWD).max(1) {
                continue;
            }
            let first = KeyId::new(keys.rules.len());
            for (rule, ir, span) in drafted {
                budget.charge(span.len())?;
                keys.rules.push((rule as u32, *places[rule].insert(place(ir, span, &speller))));
            }
            keys.lists.push((speller.into_list(Frame::default(), tuning, budget)?, first));
        }
        Ok((keys, places))
    }

    pub(crate) fn len(&self) -> usize {
        self.rules.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rules.is_empty()
    }

    /// Reports each occurrence of a key from `start` on, and where it begins.
    #[inline]
    pub(crate) fn scan(
        &self,
        text: &[u8],
        start: usize,
        budget: &mut Budget<'_>,
        mut report: impl FnMut(KeyId, usize),
    ) -> Result<(), Limit> {
        self.lists.iter().try_for_each(|(list, first)| {
            let subject = Subject::new(text, &Default::default());
            let query = Query { start, last_start: text.len(), ..Query::default() };
            list.for_each(&subject, &query, budget, |it| {
                report(KeyId(first.0 + it.word.0), it.start)
            })
        })
    }

    /// The indexes of the rules that have the text of `key`, which a scan reported, and its
    /// place in each.
    pub(crate) fn rules(&self, key: KeyId) -> impl Iterator<Item = (usize, Place)> {
        let (list, first) = &self.lists[self.lists.partition_point(|(_, first)| *first <= key) - 1];
        let words = list.equals(WordId(key.0 - first.0));
        let rules = words.map(|word| self.rules[first.index() + word.index()]);
        rules.map(|(rule, place)| (rule as usize, place))
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let lists = self.lists.iter().map(|(list, _)| size_of_val(list) + list.memory_usage());
        lists.sum::<usize>() + self.rules.capacity() * size_of::<(u32, Place)>()
    }
}

/// The keys, in four lists: with and without UTF, and with and without cases.
fn draft<'i>(
    rules: &[Option<&'i Ir>],
    tuning: Tuning,
    budget: &mut Budget<'_>,
) -> Result<[Draft<'i>; 4], Limit> {
    let mut all = Vec::new();
    for (rule, ir) in rules.iter().enumerate().filter_map(|(rule, ir)| Some((rule, (*ir)?))) {
        budget.charge(16 * items(ir, &ir.root).len())?;
        all.push((rule, ir, stretches(ir, tuning)));
    }
    let (mut uses, mut beginnings) = (HashMap::default(), HashMap::default());
    for stretch in all.iter().flat_map(|(_, _, stretches)| stretches) {
        budget.charge(16 + stretch.text.len())?;
        *uses.entry(&stretch.text[..]).or_insert(0) += 1;
        *beginnings.entry(stretch.beginning()).or_insert(0) += 1;
    }
    let mut drafts: [Draft<'i>; 4] = Default::default();
    for &(rule, ir, ref stretches) in &all {
        let items = items(ir, &ir.root);
        budget.charge(16 + 4 * items.len())?;
        let is_in_crowd = stretches.iter().any(|stretch| {
            stretch.items.len() == items.len()
                || beginnings[stretch.beginning()] >= tuning.threshold(CROWD).max(2)
        });
        let rarest = stretches.iter().min_by_key(|it| (uses[&it.text[..]], !it.text.len()));
        let Some(key) = rarest.filter(|key| is_in_crowd && uses[&key.text[..]] < CROWD) else {
            continue;
        };
        let nodes = &items[key.items.clone()];
        let has_cases = nodes.iter().any(|&node| matches!(ir[node], Node::Set(_)));
        let draft = &mut drafts[usize::from(ir.settings.utf) * 2 + usize::from(has_cases)];
        draft.speller.begin_pattern();
        if draft.speller.spell(ir, nodes).is_some() {
            draft.keys.push((rule, ir, key.items.clone()));
        }
    }
    Ok(drafts)
}

impl Stretch {
    fn beginning(&self) -> &[u32] {
        &self.text[..self.text.len().min(BEGINNING)]
    }
}

/// The stretches that every match of `ir` has, and that could be its key.
fn stretches(ir: &Ir, tuning: Tuning) -> Vec<Stretch> {
    let character = |&node: &NodeId| match ir[node] {
        Node::Char(c) => Some(c),
        Node::Set(set) => Cases::image(&ir[set], ir.settings.utf),
        _ => None,
    };
    let (items, mut stretches, mut start) = (items(ir, &ir.root), Vec::new(), 0);
    while start < items.len() {
        let text: Vec<u32> = items[start..].iter().map_while(character).collect();
        let end = start + text.len();
        if text.len() >= tuning.threshold(SHORTEST_KEY).max(1).min(items.len()) {
            stretches.push(Stretch { items: start..end, text });
        }
        start = end + 1;
    }
    stretches
}

fn place(ir: &Ir, key: Range<usize>, speller: &Speller) -> Place {
    let (items, settings) = (items(ir, &ir.root), &ir.settings);
    let is_tied = settings.anchored
        || settings.end_anchored
        || settings.first_line
        || settings.newline.has_crlf();
    if key.len() == items.len() && !is_tied && speller.is_faithful_to(ir, items) {
        return Place::Whole;
    }
    let mut widths = items[..key.start].iter().map(|&node| most_characters(ir, node));
    let characters = widths.try_fold(0_u32, |sum, width| sum.checked_add(width?));
    let bytes = characters.and_then(|count| count.checked_mul(if settings.utf { 4 } else { 1 }));
    bytes.map_or(Place::Anywhere, Place::Near)
}

/// The length of `node` at most, if that shows at once.
fn most_characters(ir: &Ir, node: NodeId) -> Option<u32> {
    let is_single = |node: NodeId| matches!(ir[node], Node::Char(_) | Node::Set(_));
    match ir[node] {
        Node::Repeat(repeat) if is_single(repeat.body) => repeat.max,
        Node::Anchor(_) | Node::WordBoundary { .. } | Node::Look(_) => Some(0),
        _ => is_single(node).then_some(1),
    }
}
