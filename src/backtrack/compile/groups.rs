//! Code for groups: captures, atomic groups, assertions and conditions.

use super::{Compiler, Task};
use crate::analysis::Traits;
use crate::backtrack::code::ScopeKind;
use crate::backtrack::inst::{Barrier, Discard, Inst, Pc, Reg, SymbolsId};
use crate::ir::{Condition, Conditional, GroupId, Look, Node, NodeId, Order};

impl Compiler<'_> {
    pub(super) fn capture(&mut self, id: NodeId, group: GroupId, body: NodeId) {
        self.highest_group = self.highest_group.max(group);
        let end_callee = self.begin_callee(group, id);
        let (from, close) = (self.registers(1), self.label());
        self.open_echo(id, group, from);
        // `(*ACCEPT)` closes groups by itself, and so needs their starts to be undone by
        // themselves.
        let (open, closing) = match self.store_position(from, body, self.loop_depth > 0) {
            open if self.is_leftward => (open, Inst::CloseLeftward { group, from }),
            Inst::Record(_) if !self.has(body, Traits::ACCEPT) => {
                (Inst::Note(from), Inst::CloseInLoop { group, from })
            }
            open => (open, Inst::Close { group, from }),
        };
        self.emit(open);
        let tell_callouts = self.code.last_closed.map(|reg| Inst::Assign { reg, value: group.0 });
        self.schedule([
            Task::BeginScope(ScopeKind::Capture { group, from, close }),
            Task::Node(body),
            end_callee.only_if(!self.ir.settings.calls_capture),
            Task::EndScope,
            Task::Label(close),
            Task::Emit(closing),
            end_callee.only_if(self.ir.settings.calls_capture),
            tell_callouts.map_or(Task::Nothing, Task::Emit),
        ]);
    }

    /// Stores where `body` begins. The old value matters only if an earlier pass through `body`
    /// can be resumed.
    pub(super) fn store_position(&self, reg: Reg, body: NodeId, in_loop: bool) -> Inst {
        if in_loop && self.has(body, Traits::CHOICE) { Inst::Record(reg) } else { Inst::Note(reg) }
    }

    pub(super) fn atomic(&mut self, body: NodeId) {
        self.enter_atomic(body);
        self.tasks.push(Task::Node(body));
    }

    /// Makes the tasks that are scheduled next, which contain `body`, an atomic group.
    pub(super) fn enter_atomic(&mut self, body: NodeId) {
        let barrier = self.barrier();
        self.emit(Inst::Enter(barrier));
        self.perform(Task::BeginScope(ScopeKind::Atomic));
        self.schedule([Task::EndScope, Task::Emit(self.cut(barrier, body)), Task::Merge]);
    }

    pub(super) fn barrier(&mut self) -> Barrier {
        Barrier(self.registers(2))
    }

    /// The instruction that ends the atomic group `body`.
    pub(super) fn cut(&self, barrier: Barrier, body: NodeId) -> Inst {
        Inst::Cut { barrier, discard: self.discard(body), rewind: false }
    }

    /// The same for an assertion, which also goes back to where it began.
    fn cut_and_rewind(&self, barrier: Barrier, body: NodeId) -> Inst {
        Inst::Cut { barrier, discard: self.discard(body), rewind: true }
    }

    fn discard(&self, body: NodeId) -> Discard {
        if self.has(body, Traits::CAPTURE | Traits::KEEP | Traits::VERB) {
            Discard::Choices
        } else if !self.remembers {
            Discard::All
        } else if self.can_shortcut(body) {
            Discard::Remembering
        } else {
            Discard::Choices
        }
    }

    /// Whether the memo may jump from a state in `body` to its end, if captures do not matter.
    fn can_shortcut(&self, body: NodeId) -> bool {
        self.remembers && !self.has(body, Traits::VERB | Traits::CALL)
    }

    pub(super) fn look(&mut self, look: &Look) {
        if let Some(test) = self.single_test(look) {
            return self.emit(test);
        }
        let (barrier, body) = (self.barrier(), look.body);
        if look.negated {
            let otherwise = self.label();
            self.tasks.push(Task::Join(otherwise));
            let end = Inst::Refute { barrier, remember: self.can_shortcut(body) };
            self.assertion(Inst::Try { barrier, otherwise }, barrier, body, end);
        } else if look.atomic {
            self.assertion(Inst::Enter(barrier), barrier, body, self.cut_and_rewind(barrier, body));
        } else {
            let end = Inst::Rewind(barrier.origin());
            self.assertion(Inst::EnterNonAtomic(barrier), barrier, body, end);
        }
    }

    /// The one instruction that does the work of `look`, if there is one.
    fn single_test(&mut self, &Look { side, negated, body, .. }: &Look) -> Option<Inst> {
        if !self.looks_ahead {
            return None;
        }
        if negated && let Some(group) = self.plain_reference(body) {
            return Some(Inst::BackRef { group, negated });
        }
        let item = if let Node::Behind { body, .. } = self.ir[body] { body } else { body };
        Some(Inst::Peek { class: self.class(item)?, side, negated })
    }

    fn assertion(&mut self, begin: Inst, barrier: Barrier, body: NodeId, last: Inst) {
        let end = self.label();
        let atomic = matches!(last, Inst::Cut { .. } | Inst::Refute { .. });
        let needs_fence =
            self.code.traits.intersects(Traits::THEN) && !matches!(begin, Inst::Try { .. });
        self.origins.push(barrier.origin());
        self.schedule([
            Task::Emit(begin),
            Task::Emit(Inst::Fence).only_if(needs_fence),
            Task::BeginScope(ScopeKind::Assertion { barrier, end, atomic }),
            // Attempts from different positions can meet inside.
            Task::Merge.only_if(self.has(body, Traits::LOOP)),
            Task::Leftward(false).only_if(self.is_leftward),
            Task::Node(body),
            Task::Leftward(true).only_if(self.is_leftward),
            Task::EndScope,
            Task::EndAssertion,
            Task::Join(end),
            Task::Emit(last),
        ]);
    }

    pub(super) fn behind(&mut self, min: u32, max: u32, body: NodeId, order: Order) {
        match order {
            Order::LongestFirst => self.emit(Inst::StepBack { min, max }),
            Order::ShortestFirst => self.step_back_lazily(min, max),
            Order::RightToLeft => {
                return self.schedule([
                    Task::Leftward(true),
                    Task::Node(body),
                    Task::Leftward(false),
                ]);
            }
        }
        match self.origins.last() {
            Some(&origin) if min != max => self.schedule([
                Task::BeginScope(ScopeKind::Measured(origin)),
                Task::Node(body),
                Task::EndScope,
                Task::Emit(Inst::EndsAt(origin)),
            ]),
            _ => self.tasks.push(Task::Node(body)),
        }
    }

    /// Steps back `min` characters, and on each failure one more, up to `max`.
    fn step_back_lazily(&mut self, min: u32, max: u32) {
        let (counter, [head, further, body]) = (self.registers(1), [(); 3].map(|()| self.label()));
        let choice = Inst::Split { first: body, second: further, admitted: [SymbolsId::ALL; 2] };
        for task in [
            Task::Emit(Inst::StepBack { min, max: min }),
            Task::Emit(Inst::Assign { reg: counter, value: min }),
            Task::Label(head),
            Task::Emit(Inst::Count { counter, min, max, exit: body }),
            Task::Emit(choice),
            Task::Label(further),
            Task::Emit(Inst::StepBack { min: 1, max: 1 }),
            Task::Emit(Inst::Increment { counter, cap: max }),
            Task::Emit(Inst::Jump(head)),
            Task::Label(body),
        ] {
            self.perform(task);
        }
    }

    pub(super) fn scan_substring(&mut self, scan: NodeId, body: NodeId) {
        let barrier = Barrier(self.registers(3));
        self.assertion(Inst::BeginScan { scan, barrier }, barrier, body, Inst::EndScan(barrier));
    }

    pub(super) fn script_run(&mut self, body: NodeId) {
        let from = self.registers(1);
        self.emit(self.store_position(from, body, self.loop_depth > 0));
        self.schedule([
            Task::BeginScope(ScopeKind::Measured(from)),
            Task::Node(body),
            Task::EndScope,
            Task::Emit(Inst::ScriptRun(from)),
        ]);
    }

    pub(super) fn conditional(&mut self, id: NodeId, conditional: &Conditional) {
        let Conditional { ref condition, yes, no } = *conditional;
        let otherwise = self.label();
        let test = match *condition {
            Condition::Always => Task::Nothing,
            Condition::Never => Task::Emit(Inst::Jump(otherwise)),
            Condition::GroupSet(ref groups) if groups.len() == 1 => {
                Task::Emit(Inst::IfSet { group: groups[0], otherwise })
            }
            Condition::Assertion { callout, look } => {
                let Node::Look(Look { negated, body, .. }) = self.ir[look] else {
                    unreachable!("the assertion of a condition is look-around")
                };
                let (matched, failed) = if negated { (no, yes) } else { (yes, no) };
                self.branches(matched, otherwise, failed);
                let barrier = self.barrier();
                let end = self.cut_and_rewind(barrier, body);
                self.assertion(Inst::Try { barrier, otherwise }, barrier, body, end);
                return self.tasks.extend(callout.map(Task::Node));
            }
            _ => Task::Emit(Inst::If { conditional: id, otherwise }),
        };
        self.branches(yes, otherwise, no);
        self.tasks.push(test);
    }

    /// Schedules `first`, and at `otherwise` the `second` branch.
    fn branches(&mut self, first: NodeId, otherwise: Pc, second: NodeId) {
        let end = self.label();
        self.schedule([
            Task::Node(first),
            Task::Emit(Inst::Jump(end)).only_if(self.ir[second] != Node::Empty),
            Task::Join(otherwise),
            Task::Node(second),
            Task::Join(end),
        ]);
    }
}
