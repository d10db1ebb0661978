//! Instructions that look at text elsewhere: references, look-behind, substring scans, script runs.

use std::ops::Range;

use super::stack::Frame;
use super::{BYTES_PER_STEP, Halt, Machine};
use crate::backtrack::inst::{Barrier, Pc, Reg};
use crate::ir::{Condition, GroupId, Node, NodeId};
use crate::subject::UNSET;
use crate::unicode::{self, CaseRule};

/// Long texts are compared in blocks of this many bytes, at a step for each.
const BLOCK: usize = 64;
/// What it costs to look up the case, or the scripts, of a character.
const STEPS_PER_LOOKUP: usize = 8;

/// Why a reference did not match.
#[derive(Clone, Copy, Eq, PartialEq)]
pub(super) enum Mismatch {
    Differs,
    /// The subject ended first.
    CutShort,
}

impl Machine<'_, '_, '_> {
    /// What `group` has captured.
    #[inline(always)]
    pub(super) fn captured(&mut self, group: GroupId) -> Option<Range<usize>> {
        self.reads.captures = true;
        let [start, end] = *self.regs.pair(Reg::of_group(group));
        (start != UNSET).then_some(start..end)
    }

    fn first_captured(&mut self, groups: &[GroupId]) -> Option<Range<usize>> {
        self.meter.spend(groups.len() / 4);
        groups.iter().find_map(|&group| self.captured(group))
    }

    /// The position after `text`, if it stands at `at`.
    #[inline(always)]
    pub(super) fn after_text(&mut self, text: &[u8], at: usize) -> Option<usize> {
        let found = self.bytes.get(at..at + text.len())?;
        let is_same = match (text, found) {
            ([first, ..], [other, ..]) if first != other => false,
            ([] | [_], _) => true,
            _ => self.common_length(text, at) == text.len(),
        };
        is_same.then_some(at + text.len())
    }

    /// How many bytes at `at` are the same as those at the start of `text`.
    #[inline(never)]
    pub(super) fn common_length(&mut self, text: &[u8], at: usize) -> usize {
        let rest = &self.bytes[at..];
        let mut same = 0;
        if text.len() >= BLOCK {
            same = self.common_blocks(text, at) * BLOCK;
        }
        let tail = text[same..].iter().zip(&rest[same..]).take_while(|(a, b)| a == b).count();
        self.meter.spend(tail / BYTES_PER_STEP);
        same + tail
    }

    #[inline(never)]
    fn common_blocks(&mut self, text: &[u8], at: usize) -> usize {
        let pairs = text.as_chunks::<BLOCK>().0.iter().zip(self.bytes[at..].as_chunks::<BLOCK>().0);
        let blocks = pairs.take_while(|(a, b)| a == b).count();
        self.meter.spend(blocks);
        self.reads.effort = u8::MAX;
        blocks
    }

    /// The position after the text of `group`, if that stands at `at`.
    #[inline(always)]
    pub(super) fn after_capture(&mut self, group: GroupId, at: usize) -> Option<usize> {
        let Some(span) = self.captured(group) else {
            return self.ir.settings.match_unset_backref.then_some(at);
        };
        self.after_text(self.subject.bytes.get(span)?, at)
    }

    /// The same for any reference.
    pub(super) fn after_reference(&mut self, node: NodeId, at: usize) -> Result<usize, Mismatch> {
        let Node::BackRef { groups, caseless } = &self.ir[node] else {
            unreachable!("the instruction was made from a reference")
        };
        self.after_text_of(groups, caseless.as_ref(), at)
    }

    /// The position before the text of a reference, if that ends at `at`.
    pub(super) fn before_reference(&mut self, node: NodeId, at: usize) -> Option<usize> {
        let Node::BackRef { groups, .. } = &self.ir[node] else {
            unreachable!("the instruction was made from a reference")
        };
        let span = self.first_captured(groups).unwrap_or_default();
        self.meter.spend(span.len() / BYTES_PER_STEP);
        let chars = span.filter(|&at| self.subject.is_boundary(at)).count();
        let (start, 0) = self.retreat(at, chars) else { return None };
        self.after_reference(node, start).ok().map(|_| start)
    }

    pub(super) fn after_text_of(
        &mut self,
        groups: &[GroupId],
        caseless: Option<&CaseRule>,
        at: usize,
    ) -> Result<usize, Mismatch> {
        let Some(span) = self.first_captured(groups) else {
            return self.ir.settings.match_unset_backref.then_some(at).ok_or(Mismatch::Differs);
        };
        if let Some(rule) = caseless {
            return self.after_caseless(span, rule, at);
        }
        let text = self.subject.bytes.get(span).ok_or(Mismatch::Differs)?;
        match self.common_length(text, at) {
            same if same == text.len() => Ok(at + same),
            same if at + same == self.bytes.len() => Err(Mismatch::CutShort),
            _ => Err(Mismatch::Differs),
        }
    }

    fn after_caseless(
        &mut self,
        mut span: Range<usize>,
        rule: &CaseRule,
        mut at: usize,
    ) -> Result<usize, Mismatch> {
        while !span.is_empty() {
            // The next instruction reports the limit.
            if self.meter.is_exhausted() {
                return Err(Mismatch::Differs);
            }
            let found = self.subject.next_char(at).filter(|_| at < self.bytes.len());
            let (found, next) = found.ok_or(Mismatch::CutShort)?;
            let (wanted, rest) = self.subject.next_char(span.start).ok_or(Mismatch::Differs)?;
            self.meter.spend(if found == wanted { 1 } else { STEPS_PER_LOOKUP });
            self.reads.effort = self.reads.effort.saturating_add(1);
            if found != wanted && !rule.equal(found, wanted) {
                return Err(Mismatch::Differs);
            }
            (at, span.start) = (next.min(self.bytes.len()), rest);
        }
        Ok(at)
    }

    pub(super) fn condition_holds(&mut self, node: NodeId) -> bool {
        let Node::Conditional(conditional) = &self.ir[node] else {
            unreachable!("the instruction was made from a conditional group")
        };
        match &conditional.condition {
            Condition::GroupSet(groups) => self.first_captured(groups).is_some(),
            Condition::InCall(groups) => {
                self.meter.spend(groups.len() / BYTES_PER_STEP);
                self.read_call().is_some_and(|group| groups.contains(&group))
            }
            _ => self.read_call().is_some(),
        }
    }

    /// Where a look-behind of `min` to `max` characters that ends at `at` is tried first.
    pub(super) fn step_back(&mut self, pc: Pc, min: u32, max: u32, at: usize) -> Option<usize> {
        // With too few bytes there are too few characters, and no need to walk over them.
        at.checked_sub(min as usize)?;
        let (last, 0) = self.retreat(at, min as usize) else { return None };
        let (first, _) = self.retreat(last, (max - min) as usize);
        if first < last {
            self.stack.push(Frame::Behind { pc, at: first, last });
        }
        Some(first)
    }

    /// Goes back up to `count` characters. Returns where that is, and how many are missing.
    fn retreat(&mut self, mut at: usize, count: usize) -> (usize, usize) {
        let floor = self.subject.floor;
        if !self.subject.utf {
            let possible = count.min(at.saturating_sub(floor));
            return (at - possible, count - possible);
        }
        let mut left = count;
        while left > 0 && at > floor {
            (at, left) = (self.subject.char_start(at - 1), left - 1);
        }
        self.meter.spend((count - left) / 2);
        (at, left)
    }

    /// Tries the look-behind at `pc` one character later.
    pub(super) fn step_forward(&mut self, pc: Pc, at: usize, last: usize) -> Option<usize> {
        let at = self.subject.next_char(at)?.1.min(last);
        if at < last {
            self.stack.push(Frame::Behind { pc, at, last });
        }
        Some(at)
    }

    pub(super) fn begin_scan(
        &mut self,
        scan: NodeId,
        barrier: Barrier,
        at: usize,
    ) -> Option<usize> {
        let Node::ScanSubstring { groups, .. } = &self.ir[scan] else {
            unreachable!("the instruction was made from a substring scan")
        };
        let span = self.first_captured(groups).filter(|span| span.start <= span.end)?;
        self.meter.spend(2);
        self.write_pair(barrier.0, [self.stack.len(), at]);
        self.write(barrier.outer_end(), self.scan_end);
        self.stack.push(Frame::RestoreEnd(self.scan_end));
        self.set_scan_end(span.end);
        Some(span.start)
    }

    pub(super) fn end_scan(&mut self, barrier: Barrier) -> usize {
        self.stack.push(Frame::RestoreEnd(self.scan_end));
        self.set_scan_end(self.regs[barrier.outer_end()]);
        self.regs[barrier.origin()]
    }

    pub(super) fn set_scan_end(&mut self, end: usize) {
        self.scan_end = end;
        self.bytes = &self.subject.bytes[..end.min(self.subject.end())];
    }

    pub(super) fn is_script_run(&mut self, mut from: usize, to: usize) -> Result<bool, Halt> {
        let mut paid = Ok(());
        let is_run = unicode::is_script_run(
            std::iter::from_fn(|| {
                let (c, next) = self.subject.next_char(from).filter(|_| from < to)?;
                self.meter.spend(STEPS_PER_LOOKUP);
                paid = self.tick();
                from = next;
                paid.is_ok().then_some(c)
            })
            .fuse(),
        );
        paid.map(|()| is_run)
    }
}
