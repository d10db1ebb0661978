//! Where the open attempts of each rule can begin at the earliest, and what else rules need of a cut.
//!
//! It walks back from the end of the text for as long as a rule could have read all that it has
//! passed, which is seldom beyond the last word or line. One machine word does that for 64 rules.

use crate::analysis::{Analysis, Opening, PREFIX};
use crate::byte_set::ones;
use crate::ir::Ir;
use crate::limits::{Budget, Limit, Watch};
use crate::plan::{Plan, StreamPlan};
use crate::prefilter::frequency;
use crate::utf8;

/// So few rules are quicker one by one, since each can then scan for a rare byte.
const FEW: usize = 3;
/// The bytes that a block walks back between two looks at how many rules are left.
const STRETCH: usize = 64;
const BYTES_PER_STEP: usize = 4;

#[derive(Debug, Default)]
pub(crate) struct Horizon {
    plans: Vec<StreamPlan>,
    /// Empty if there are few rules.
    blocks: Vec<Block>,
    /// How many bytes before an attempt any rule can look at.
    pub(super) reach: usize,
    /// The same for the rules that have a bound.
    pub(super) bounded_reach: usize,
    /// For some rule, text that is not UTF-8 is an error.
    pub(super) needs_utf8: bool,
    pub(super) has_utf: bool,
    has_crlf: bool,
}

/// The openings of up to 64 rules, a bit for each.
#[derive(Debug)]
struct Block {
    rules: Vec<u32>,
    /// For each byte, the rules that can step over it: at each of the first offsets, and last at any.
    rows: Box<[[u64; PREFIX + 1]]>,
    /// Each rule's most bytes, and its most LFs, with its bit. The least come last.
    lengths: Vec<(usize, u64)>,
    lines: Vec<(usize, u64)>,
    /// The rules that no byte stops, and that are quick one by one however many they are.
    scannable: u64,
}

impl Horizon {
    pub(crate) fn new<'a>(
        rules: impl Iterator<Item = (&'a Ir, &'a Analysis, &'a Plan)>,
        watch: Watch<'_>,
    ) -> Result<Box<Horizon>, Limit> {
        let (mut horizon, budget) = (Box::<Horizon>::default(), &mut Budget::for_building(watch));
        for (ir, analysis, plan) in rules {
            let (settings, plan) = (&ir.settings, StreamPlan::new(ir, analysis, plan, budget)?);
            horizon.reach = horizon.reach.max(plan.reach);
            if plan.reach < usize::MAX {
                horizon.bounded_reach = horizon.bounded_reach.max(plan.reach);
            }
            horizon.needs_utf8 |= settings.needs_utf8();
            horizon.has_utf |= settings.utf;
            horizon.has_crlf |= settings.newline.has_crlf();
            horizon.plans.push(plan);
        }
        horizon.plans.shrink_to_fit();
        if horizon.plans.len() > FEW {
            // Rules that read far share blocks, so that the others stop early.
            let mut order = Vec::from_iter(0..horizon.plans.len() as u32);
            order.sort_by_key(|&rule| {
                let opening = &horizon.plans[rule as usize].opening;
                (opening.most_line_feeds == usize::MAX, opening.most_bytes, opening.bytes.len())
            });
            for rules in order.chunks(64) {
                budget.charge(256 * rules.len())?;
                horizon.blocks.push(Block::new(rules, &horizon.plans));
            }
        }
        Ok(horizon)
    }

    pub(super) fn plan(&self, rule: usize) -> &StreamPlan {
        &self.plans[rule]
    }

    /// Reports each rule that may have an open attempt from `from` on, with the first such start.
    /// The end itself, where every attempt is open, does not count.
    pub(super) fn find_open(
        &self,
        text: &[u8],
        from: usize,
        budget: &mut Budget<'_>,
        mut report: impl FnMut(usize, usize),
    ) -> Result<(), Limit> {
        let mut alone =
            Vec::from_iter((0..self.plans.len()).take_while(|_| self.blocks.is_empty()));
        let mut starts = Vec::new();
        for block in &self.blocks {
            let mut reported = block.walk_back(text, from, &mut starts, budget)?;
            alone.extend(ones(reported).map(|bit| block.rules[bit] as usize));
            for (start, rules) in starts.drain(..).rev() {
                ones(rules & !reported).for_each(|bit| report(block.rules[bit] as usize, start));
                reported |= rules;
            }
        }
        for rule in alone {
            let start = first_open(&self.plans[rule].opening, text, from, budget)?;
            if start < text.len() {
                report(rule, start);
            }
        }
        Ok(())
    }

    /// `text` without a last character or newline that may be incomplete.
    pub(super) fn complete<'h>(&self, text: &'h [u8]) -> &'h [u8] {
        let lead = (text.len().saturating_sub(3)..text.len()).rfind(|&at| text[at] >= 0xC0);
        let is_cut = |&at: &usize| {
            self.has_utf && str::from_utf8(&text[at..]).is_err_and(|it| it.error_len().is_none())
        };
        match lead.filter(is_cut) {
            Some(lead) => &text[..lead],
            None => text.strip_suffix(b"\r").filter(|_| self.has_crlf).unwrap_or(text),
        }
    }

    /// The first offset of `text` that attempts from `at` on need.
    pub(super) fn needed_from(&self, text: &[u8], at: usize) -> usize {
        self.cut_before(text, at.saturating_sub(self.reach))
    }

    /// The last place up to `at` where dropping the text before leaves characters and flags whole.
    pub(super) fn cut_before(&self, text: &[u8], at: usize) -> usize {
        if !self.has_utf {
            return at;
        }
        let at = (at.saturating_sub(3)..=at).rfind(|&at| utf8::is_boundary(text, at)).unwrap_or(at);
        let is_indicator = |bytes: &&[u8]| matches!(bytes, [0xF0, 0x9F, 0x87, 0xA6..=0xBF]);
        at - text[..at].rchunks_exact(4).take_while(is_indicator).count() % 2 * 4
    }

    pub(crate) fn memory_usage(&self) -> usize {
        let block = |it: &Block| size_of_val(it) + size_of_val(&*it.rows) + it.rules.len() * 36;
        size_of::<Horizon>()
            + size_of_val(&*self.plans)
            + self.blocks.iter().map(block).sum::<usize>()
    }
}

impl Block {
    fn new(rules: &[u32], plans: &[StreamPlan]) -> Block {
        let (mut rows, mut lengths, mut lines) = (vec![[0; PREFIX + 1]; 256], vec![], vec![]);
        let mut scannable = 0;
        for (index, &rule) in rules.iter().enumerate() {
            let (opening, bit) = (&plans[rule as usize].opening, 1 << index);
            for (offset, bytes) in opening.prefix.iter().chain([&opening.bytes]).enumerate() {
                bytes.iter().for_each(|byte| rows[usize::from(byte)][offset] |= bit);
            }
            if opening.reads_any_text() && rare_pair(opening).is_some() {
                scannable |= bit;
            }
            lengths.push((opening.most_bytes, bit));
            lines.push((opening.most_line_feeds, bit));
        }
        [&mut lengths, &mut lines].into_iter().for_each(|it| it.sort_unstable_by(|a, b| b.cmp(a)));
        Block { rules: rules.to_vec(), rows: rows.into(), lengths, lines, scannable }
    }

    /// Lists each start that may be open with its rules, from the last. Returns the few rules for
    /// which it has not gone far enough back.
    fn walk_back(
        &self,
        text: &[u8],
        from: usize,
        starts: &mut Vec<(usize, u64)>,
        budget: &mut Budget<'_>,
    ) -> Result<u64, Limit> {
        let (mut lengths, mut lines) = (&self.lengths[..], &self.lines[..]);
        let (mut alive, mut line_feeds) = (u64::MAX, 0);
        // For each offset, the rules whose prefix from that offset on fits the text from here on.
        let mut fitting = [u64::MAX; PREFIX + 1];
        for at in (from..text.len()).rev() {
            let (row, length) = (&self.rows[usize::from(text[at])], text.len() - at);
            line_feeds += usize::from(text[at] == b'\n');
            alive &= row[PREFIX] & !expire(&mut lengths, length) & !expire(&mut lines, line_feeds);
            if alive == 0 {
                break;
            } else if length.is_multiple_of(STRETCH) {
                budget.charge(STRETCH)?;
                if (alive & !self.scannable).count_ones() as usize <= FEW {
                    return Ok(alive);
                }
            }
            (0..PREFIX).for_each(|offset| fitting[offset] = row[offset] & fitting[offset + 1]);
            if alive & fitting[0] != 0 {
                starts.push((at, alive & fitting[0]));
            }
        }
        Ok(0)
    }
}

/// Takes the rules whose most is below `count` off the end of `rules`.
#[inline]
fn expire(rules: &mut &[(usize, u64)], count: usize) -> u64 {
    let mut expired = 0;
    while let [rest @ .., (most, bit)] = *rules
        && *most < count
    {
        (*rules, expired) = (rest, expired | bit);
    }
    expired
}

/// The first start from `from` on whose attempt may be open. At the latest that is the end.
pub(super) fn first_open(
    opening: &Opening,
    text: &[u8],
    from: usize,
    budget: &mut Budget<'_>,
) -> Result<usize, Limit> {
    let floor = earliest_reader(opening, text, from, budget)?;
    let fits = |&start: &usize| {
        text[start..].iter().zip(&opening.prefix).all(|(&byte, bytes)| bytes.contains(byte))
    };
    let tail = text.len().saturating_sub(PREFIX).max(floor);
    for start in (floor..tail).step_by(Budget::STRIDE) {
        let end = tail.min(start + Budget::STRIDE);
        let found = match rare_pair(opening).filter(|_| end - start > STRETCH) {
            Some((offset, [a, b])) => {
                memchr::memchr2_iter(a, b, &text[start + offset..end + offset])
                    .map(|found| start + found)
                    .find(fits)
            }
            None => (start..end).find(fits),
        };
        budget.charge((found.unwrap_or(end) - start) / BYTES_PER_STEP)?;
        if let Some(found) = found {
            return Ok(found);
        }
    }
    Ok((tail..text.len()).find(fits).unwrap_or(text.len()))
}

/// The first offset from `from` on from which an attempt could step over all the rest of `text`.
fn earliest_reader(
    opening: &Opening,
    text: &[u8],
    from: usize,
    budget: &mut Budget<'_>,
) -> Result<usize, Limit> {
    let floor = from.max(text.len().saturating_sub(opening.most_bytes));
    if opening.reads_any_text() {
        return Ok(floor);
    }
    let mut line_feeds = 0;
    let barrier = budget.walk_back(floor..text.len(), BYTES_PER_STEP, |mut stretch| {
        stretch.rfind(|&at| {
            line_feeds += usize::from(text[at] == b'\n');
            line_feeds > opening.most_line_feeds || !opening.bytes.contains(text[at])
        })
    })?;
    Ok(barrier.map_or(floor, |at| at + 1))
}

/// The rarest offset of the prefix that has one byte or two, and those.
fn rare_pair(opening: &Opening) -> Option<(usize, [u8; 2])> {
    let narrow = opening.prefix.iter().enumerate().filter(|(_, bytes)| bytes.len() <= 2);
    let (offset, bytes) = narrow.min_by(|a, b| frequency(*a.1).total_cmp(&frequency(*b.1)))?;
    Some((offset, [bytes.iter().next()?, bytes.iter().last()?]))
}
