//! Which captures the rest of a match can still look at.
//!
//! A capture that is sure to be set again before it is read is no part of a state. Leaving it in
//! would make states that are alike look different, and the memo would never be hit.

use crate::backtrack::code::Code;
use crate::backtrack::inst::{Inst, Pc};
use crate::ir::{Condition, GroupId, Ir, Node, NodeId, Verb};
use crate::limits::{Budget, Limit};

/// Loops nested deeper than this are not worth following: every capture then counts as live.
const MOST_PASSES: usize = 12;
/// All referenced groups past the first 63 share the last bit, which nothing clears.
const SHARED_BIT: u64 = 1 << 63;

/// How much of a capture the pattern can tell.
#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub(crate) enum Seen {
    Nothing,
    WhetherSet,
    Text,
    Position,
}

/// The live captures at each instruction.
#[derive(Debug)]
pub(crate) struct Liveness {
    /// The groups that something refers to.
    referenced: Vec<(GroupId, Seen)>,
    /// The bit of each group, or 0.
    bits: Vec<u64>,
    live: Vec<u64>,
}

impl Liveness {
    pub(crate) fn new(ir: &Ir, code: &Code, budget: &mut Budget<'_>) -> Result<Liveness, Limit> {
        let mut seen = vec![Seen::Nothing; ir.groups.count()];
        for (id, _) in ir.iter() {
            let (groups, how) = references(ir, id);
            groups.iter().for_each(|group| seen[group.index()] = seen[group.index()].max(how));
        }
        let groups = seen.into_iter().enumerate().map(|(index, how)| (GroupId::new(index), how));
        let referenced: Vec<_> = groups.filter(|&(_, how)| how != Seen::Nothing).collect();
        let mut bits = vec![0; ir.groups.count()];
        for (index, (group, _)) in referenced.iter().enumerate() {
            bits[group.index()] = 1 << index.min(63);
        }
        let mut liveness = Liveness { referenced, bits, live: vec![0; code.insts.len() + 1] };
        for _ in 0..MOST_PASSES {
            budget.charge(2 * code.insts.len())?;
            if liveness.is_stable_after_pass(ir, code) {
                return Ok(liveness);
            }
        }
        liveness.live.fill(u64::MAX);
        Ok(liveness)
    }

    /// The groups that are live before the instruction at `pc`.
    #[inline]
    pub(crate) fn groups_at(&self, pc: Pc) -> impl Iterator<Item = (GroupId, Seen)> {
        self.referenced.iter().copied().filter(move |&(group, _)| self.is_live(group, pc))
    }

    /// Whether the text that `group` captures can be told after it is closed at `close`.
    pub(crate) fn needs_start(&self, group: GroupId, close: Pc) -> bool {
        let index = self.referenced.partition_point(|&(other, _)| other < group);
        self.is_live(group, close.next()) && self.referenced[index].1 >= Seen::Text
    }

    /// How many groups something refers to.
    pub(crate) fn referenced_count(&self) -> usize {
        self.referenced.len()
    }

    pub(crate) fn memory_usage(&self) -> usize {
        size_of_val(&*self.referenced) + size_of_val(&*self.bits) + size_of_val(&*self.live)
    }

    #[inline]
    fn is_live(&self, group: GroupId, pc: Pc) -> bool {
        self.live[pc.index()] & self.bits[group.index()] != 0
    }

    fn is_stable_after_pass(&mut self, ir: &Ir, code: &Code) -> bool {
        let mut stable = true;
        for (index, &inst) in code.insts.iter().enumerate().rev() {
            let live = self.live_before(ir, code, index, inst);
            stable &= std::mem::replace(&mut self.live[index], live) == live;
        }
        stable
    }

    fn live_before(&self, ir: &Ir, code: &Code, index: usize, mut inst: Inst) -> u64 {
        let mut targets = 0;
        inst.for_each_target(|target| targets |= self.live[target.index()]);
        let after = targets | self.live[index + 1];
        match inst {
            Inst::Jump(_) | Inst::Split { .. } => targets,
            // The body of a flat loop reads no capture, and sets all of its own each time.
            Inst::Fail | Inst::Match | Inst::Refute { .. } | Inst::Iterate(_) => 0,
            Inst::Count { .. } => after | self.live[index + 2],
            Inst::Close { group, .. }
            | Inst::CloseInLoop { group, .. }
            | Inst::CloseLeftward { group, .. }
            | Inst::Unset(group) => after & (!self.bits[group.index()] | SHARED_BIT),
            Inst::BackRef { group, .. } | Inst::IfSet { group, .. } => {
                after | self.bits[group.index()]
            }
            Inst::AnyBackRef(node)
            | Inst::BackRefLeftward(node)
            | Inst::If { conditional: node, .. }
            | Inst::BeginScan { scan: node, .. } => references(ir, node)
                .0
                .iter()
                .fold(after, |all, group| all | self.bits[group.index()]),
            Inst::Call(group) => after | self.live[code.callee(group).entry.index()],
            Inst::Return(_) if ir.settings.calls_capture => u64::MAX,
            Inst::Verb(Verb::Accept) => u64::MAX,
            _ => after,
        }
    }
}

/// The groups that `node` refers to, and what it can tell of them.
fn references(ir: &Ir, node: NodeId) -> (&[GroupId], Seen) {
    match &ir[node] {
        Node::BackRef { groups, .. } => (groups, Seen::Text),
        Node::ScanSubstring { groups, .. } => (groups, Seen::Position),
        Node::Conditional(conditional) => match &conditional.condition {
            Condition::GroupSet(groups) => (groups, Seen::WhetherSet),
            _ => (&[], Seen::Nothing),
        },
        _ => (&[], Seen::Nothing),
    }
}
