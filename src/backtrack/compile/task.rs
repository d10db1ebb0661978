//! The compiler's work list, which stands in for recursion.

use super::Compiler;
use crate::backtrack::code::{Scope, ScopeId, ScopeKind};
use crate::backtrack::inst::{Inst, Pc};
use crate::ir::{GroupId, NodeId};

/// Something that is still to be emitted.
#[derive(Clone, Copy)]
pub(super) enum Task {
    Node(NodeId),
    /// The items of a concatenation, from this one on.
    Items(NodeId, u32),
    Emit(Inst),
    /// Places a label that one path leads to.
    Label(Pc),
    /// Places a label where paths meet.
    Join(Pc),
    /// Consults the memo, if paths have met since it was last consulted.
    AskMemo,
    /// Notes that paths have met.
    Merge,
    /// The body of a flat loop does not use the memo.
    BeginFlatBody,
    EndFlatBody {
        remembers: bool,
    },
    BeginScope(ScopeKind),
    EndScope,
    BeginLoop,
    EndLoop,
    EndAssertion,
    /// Says whether what follows is matched from right to left.
    Leftward(bool),
    EndCallee(GroupId),
    Nothing,
}

impl Task {
    pub(super) fn only_if(self, wanted: bool) -> Task {
        if wanted { self } else { Task::Nothing }
    }
}

impl Compiler<'_> {
    /// Has `tasks` done next, in order.
    pub(super) fn schedule<const N: usize>(&mut self, tasks: [Task; N]) {
        self.tasks.extend(tasks.into_iter().rev().filter(|task| !matches!(task, Task::Nothing)));
    }

    pub(super) fn perform(&mut self, task: Task) {
        match task {
            Task::Node(node) => self.node(node),
            Task::Items(concat, from) => self.items(concat, from as usize),
            Task::Emit(inst) => self.emit(inst),
            Task::Label(label) | Task::Join(label) => {
                self.labels[label.index()] = self.here();
                self.paths_met |= matches!(task, Task::Join(_));
            }
            Task::AskMemo => self.ask_memo(),
            Task::BeginFlatBody => (self.remembers, self.flat_depth) = (false, self.flat_depth + 1),
            Task::EndFlatBody { remembers } => {
                (self.remembers, self.flat_depth) = (remembers, self.flat_depth - 1);
            }
            Task::Merge => self.paths_met = true,
            Task::BeginScope(kind) => self.begin_scope(kind),
            Task::EndScope => self.end_scope(),
            Task::BeginLoop => self.loop_depth += 1,
            Task::EndLoop => self.loop_depth -= 1,
            Task::EndAssertion => _ = self.origins.pop(),
            Task::Leftward(leftward) => self.is_leftward = leftward,
            Task::EndCallee(group) => self.end_callee(group),
            Task::Nothing => {}
        }
    }

    fn begin_scope(&mut self, kind: ScopeKind) {
        let only_captures = self.inner_scopes == 0 && matches!(kind, ScopeKind::Capture { .. });
        self.inner_scopes += u32::from(!only_captures);
        if self.tracks_scopes {
            let parent = std::mem::replace(&mut self.scope, ScopeId::new(self.code.scopes.len()));
            self.code.scopes.push(Scope { parent, kind });
        }
    }

    fn end_scope(&mut self) {
        self.inner_scopes = self.inner_scopes.saturating_sub(1);
        if self.tracks_scopes {
            self.scope = self.code.scopes[self.scope.index()].parent;
        }
    }
}
