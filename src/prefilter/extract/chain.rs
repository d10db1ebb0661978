//! Flattens a pattern into chains: classes in order, with gaps of any length between them.
//!
//! `v\W{0,3}i\W{0,3}a` has no needle worth the name, but the chain `v \W* i \W* a` is nearly as
//! selective as the pattern, and takes three bits of an automaton.

use super::Extractor;
use crate::byte_set::ByteSet;
use crate::ir::{Node, NodeId};
use crate::limits::Limit;
use crate::prefilter::model;

/// The most links of a chain. One machine word holds it.
const MOST_LINKS: usize = 64;
/// The most links that are collected, from which the best stretch is picked.
const MOST_COLLECTED: usize = 4 * MOST_LINKS;
/// Links are added until a chain is this rare.
const RARE_ENOUGH: f32 = 1e-6;

/// One byte of a class, and then any number of bytes of a gap.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) class: ByteSet,
    pub(crate) gap: ByteSet,
}

/// Links that some text must fit, one after the other.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    /// Between 1 and 64.
    pub(crate) links: Vec<Link>,
    /// The guessed number of occurrences for each byte of text.
    pub(crate) rate: f32,
}

impl Extractor<'_, '_> {
    /// Chains, one of which occurs in every match: one for each top-level branch.
    pub(crate) fn chains(&mut self) -> Result<Option<Vec<Chain>>, Limit> {
        if self.is_observed {
            return Ok(None);
        }
        self.refuel();
        let (ir, mut items) = (self.ir, Vec::new());
        self.flatten(ir.root, &mut items);
        let branches = match (&items[..], items.first().map(|&item| &ir[item])) {
            ([_], Some(Node::Alternation(branches))) => &branches[..],
            _ => std::slice::from_ref(&ir.root),
        };
        let chain = |&branch: &NodeId| {
            let mut links = Vec::new();
            self.link(branch, &mut links);
            self.charge(links.len() * links.len().min(MOST_LINKS));
            best_stretch(&links).filter(|_| self.stopped.is_ok())
        };
        let chains = branches.iter().map(chain).collect();
        self.checked(chains)
    }

    fn link(&mut self, node: NodeId, links: &mut Vec<Link>) {
        if links.len() >= MOST_COLLECTED {
            return widen_gap(links, ByteSet::ALL);
        }
        let ir = self.ir;
        let was_split = self.descend(|this| match &ir[node] {
            Node::Concat(items) => {
                items.iter().for_each(|&item| this.link(item, links));
                true
            }
            Node::Capture { body, .. } | Node::Atomic(body) => {
                this.link(*body, links);
                true
            }
            Node::Repeat(repeat) => {
                let spelled = repeat.min.min(MOST_LINKS as u32);
                (0..spelled).for_each(|_| this.link(repeat.body, links));
                if repeat.max != Some(spelled) {
                    widen_gap(links, this.extent(repeat.body).bytes);
                }
                true
            }
            _ => false,
        });
        if was_split != Some(true) {
            self.link_whole(node, links);
        }
    }

    /// Links `node` by its extent alone.
    fn link_whole(&mut self, node: NodeId, links: &mut Vec<Link>) {
        let extent = self.extent(node);
        let count = extent.min.min(MOST_LINKS);
        let link = |class| Link { class, gap: ByteSet::EMPTY };
        links.extend((1..count).map(|_| link(extent.bytes)));
        if extent.max > count {
            widen_gap(links, extent.bytes);
        }
        links.extend((count > 0).then(|| link(extent.last)));
    }
}

fn widen_gap(links: &mut [Link], bytes: ByteSet) {
    if let Some(last) = links.last_mut() {
        last.gap |= bytes;
    }
}

/// The shortest stretch that is rare enough, or else the rarest.
fn best_stretch(links: &[Link]) -> Option<Chain> {
    // A gap gives the next class as many more tries as it is likely to be long.
    let odds =
        |link: &Link| (model::chance_in_needle(link.class), 1.0 / (1.02 - model::chance(link.gap)));
    let odds: Vec<(f32, f32)> = links.iter().map(odds).collect();
    let stretch_from = |start: usize| {
        let (mut best, mut rate) = ((odds[start].0, 1), 1.0f32);
        for (index, (chance, tries)) in odds[start..].iter().take(MOST_LINKS).enumerate() {
            rate *= chance;
            if rate < best.0 && best.0 > RARE_ENOUGH {
                best = (rate.max(RARE_ENOUGH), index + 1);
            }
            rate *= tries;
        }
        (best.0, best.1, start)
    };
    let stretches = (0..links.len()).map(stretch_from);
    let (rate, length, start) = stretches.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)))?;
    Some(Chain { links: links[start..start + length].to_vec(), rate })
}
