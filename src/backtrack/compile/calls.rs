//! Code for the groups that are called: their entries, their returns, and what a call saves.

use super::{Compiler, Task};
use crate::analysis::Traits;
use crate::backtrack::code::Callee;
use crate::backtrack::inst::{Inst, Reg};
use crate::ir::{GroupId, Node, NodeId};

impl Compiler<'_> {
    pub(super) fn find_callees(&mut self) {
        if !self.code.traits.intersects(Traits::CALL) {
            return;
        }
        self.code.callees = vec![None; self.ir.groups.count()];
        for node in &self.ir.nodes {
            if let Node::Call(group) = node {
                self.code.callees[group.index()] = Some(Callee::default());
            }
        }
    }

    /// If calls to `group` run `node`, makes this their entry. Returns the task that ends them.
    pub(super) fn begin_callee(&mut self, group: GroupId, node: NodeId) -> Task {
        let is_called = self.code.callees.get(group.index()).is_some_and(Option::is_some);
        if !is_called || self.ir.callee(group) != node {
            return Task::Nothing;
        }
        let (captures, locals) = (Reg::of_group(group).0 + 2, self.code.register_count as u32);
        self.code.callees[group.index()] = Some(Callee {
            entry: self.here(),
            captures: captures..captures,
            locals: locals..locals,
            progress: self.code.watches_failures.then(|| self.registers(2)),
            identity: self.remembers.then(|| self.registers(2)),
        });
        self.paths_met = true;
        self.ask_memo();
        Task::EndCallee(group)
    }

    pub(super) fn end_callee(&mut self, group: GroupId) {
        if let Some(callee) = &mut self.code.callees[group.index()] {
            if !self.ir.settings.calls_capture {
                callee.captures.end = Reg::of_group(self.highest_group).0 + 2;
            }
            callee.locals.end = self.code.register_count as u32;
        }
        self.emit(Inst::Return(group));
    }
}
