//! Combined automata for the rules that have no good needle.
//!
//! Each such rule is loosened to chains of classes and gaps, and each link of a chain is one bit of
//! a shift-and automaton. A block runs 512 bits, some fifty rules, at about the cost of one DFA. It
//! has no cache, so no mix of rules and text can make it thrash.

use super::rule::RuleId;
use crate::byte_set::ones;
use crate::limits::{Budget, Limit};
use crate::prefilter::Chain;

/// The words of a block.
const WORDS: usize = 8;

/// A bit for each link of a block. No chain spans two words.
type Bits = [u64; WORDS];

/// What one byte does.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
struct Row {
    /// The links whose class has the byte.
    enters: Bits,
    /// The links whose gap has it.
    stays: Bits,
}

#[derive(Debug)]
struct Block {
    rows: Box<[Row; 256]>,
    /// The first and the last link of each chain.
    firsts: Bits,
    lasts: Bits,
    /// For each word, how many bits are taken, and the rule of each chain in it.
    taken: [usize; WORDS],
    rules: [Vec<RuleId>; WORDS],
}

impl Block {
    fn new() -> Block {
        Block {
            rows: vec![Row::default(); 256].try_into().expect("there is a row for each byte"),
            firsts: Bits::default(),
            lasts: Bits::default(),
            taken: [0; WORDS],
            rules: Default::default(),
        }
    }

    /// Adds `chain`, if there is room for it.
    fn add(&mut self, rule: RuleId, chain: &Chain) -> Option<()> {
        let word = self.taken.iter().position(|taken| taken + chain.links.len() <= 64)?;
        let first = self.taken[word];
        for (link, bit) in chain.links.iter().zip(first..) {
            link.class.iter().for_each(|b| self.rows[usize::from(b)].enters[word] |= 1 << bit);
            link.gap.iter().for_each(|b| self.rows[usize::from(b)].stays[word] |= 1 << bit);
        }
        self.taken[word] += chain.links.len();
        self.firsts[word] |= 1 << first;
        self.lasts[word] |= 1 << (self.taken[word] - 1);
        self.rules[word].push(rule);
        Some(())
    }

    /// Advances `state` over `text`, and adds to `reached` every link that was entered.
    ///
    /// A bit that shifts out of one chain lands on the first link of the next, which is always set.
    #[inline]
    fn run(&self, text: &[u8], state: &mut Bits, reached: &mut Bits) {
        let (mut now, mut ever) = (*state, *reached);
        for &byte in text {
            let row = &self.rows[usize::from(byte)];
            for word in 0..WORDS {
                let entered = (now[word] << 1 | self.firsts[word]) & row.enters[word];
                now[word] = entered | now[word] & row.stays[word];
                ever[word] |= entered;
            }
        }
        (*state, *reached) = (now, ever);
    }
}

/// The chains of all rules.
#[derive(Debug, Default)]
pub(super) struct Chains(Vec<Block>);

impl Chains {
    pub(super) fn add(&mut self, rule: RuleId, chain: &Chain) {
        if self.0.last_mut().and_then(|block| block.add(rule, chain)).is_none() {
            self.0.push(Block::new());
            self.add(rule, chain);
        }
    }

    /// Reports a rule for each of its chains that occurs in `text`.
    #[inline]
    pub(super) fn scan(
        &self,
        text: &[u8],
        budget: &mut Budget<'_>,
        mut report: impl FnMut(RuleId),
    ) -> Result<(), Limit> {
        for block in &self.0 {
            let (mut state, mut reached) = Default::default();
            for chunk in text.chunks(Budget::STRIDE) {
                budget.charge(chunk.len())?;
                block.run(chunk, &mut state, &mut reached);
            }
            for (word, lasts) in block.lasts.iter().enumerate() {
                for bit in ones(reached[word] & lasts) {
                    let chains_before = (lasts & ((1 << bit) - 1)).count_ones();
                    report(block.rules[word][chains_before as usize]);
                }
            }
        }
        Ok(())
    }

    pub(super) fn memory_usage(&self) -> usize {
        let rules: usize = self.0.iter().flat_map(|block| &block.rules).map(Vec::capacity).sum();
        self.0.len() * (size_of::<Block>() + size_of::<[Row; 256]>()) + rules * size_of::<RuleId>()
    }
}
