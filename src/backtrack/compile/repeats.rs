//! Code for repeats: one instruction for a run of a class, and a loop for anything else.
//!
//! What is scheduled last is emitted first, so the loops here are put together from their ends.

use super::{Compiler, Task};
use crate::analysis::{Next, Symbols, Traits};
use crate::backtrack::class::Class;
use crate::backtrack::code::ScopeKind;
use crate::backtrack::inst::{ClassId, Discard, Follow, Inst, Pc, Run, UNBOUNDED};
use crate::ir::{EmptyIteration, Greed, NodeId, Repeat};

/// The labels of a repeat.
#[derive(Clone, Copy)]
struct Labels {
    head: Pc,
    body: Pc,
    exit: Pc,
}

impl Compiler<'_> {
    pub(super) fn repeat(&mut self, id: NodeId, repeat: &Repeat) {
        let repeat = &self.flattened(repeat);
        let greed = self.greed(id, repeat);
        // A lazy run is a loop where that has a `stride`, or where the memo must see each step.
        let by_steps = greed == Greed::Lazy
            && repeat.max.is_none()
            && (self.remembers
                || repeat.min <= 1
                    && self.echo_of(id).is_none()
                    && self.sure_bytes(repeat, self.after(id)) != Symbols::NONE);
        if !by_steps
            && !self.is_leftward
            && let Some(class) = self.class(repeat.body)
        {
            return self.run(id, class, &Repeat { greed, ..*repeat });
        }
        let labels = Labels { head: self.label(), body: self.label(), exit: self.label() };
        let mut after = self.after(id);
        if greed == Greed::Possessive {
            if is_plain_loop(repeat) && !self.remembers && !self.strides_over_clusters(repeat) {
                return self.possessive_loop(repeat, labels, after);
            }
            self.enter_atomic(repeat.body);
            after = Next::ALL;
        }
        if self.periodic(repeat, after) {
            return;
        }
        let choice = self.choice(repeat, labels, after);
        let body = Task::Node(repeat.body);
        match (repeat.min, repeat.max) {
            // The body may still be called.
            (_, Some(0)) => {
                self.schedule([Task::Emit(Inst::Jump(labels.exit)), body, Task::Join(labels.exit)]);
            }
            (1, Some(1)) => self.tasks.push(body),
            (0, Some(1)) if repeat.empty != EmptyIteration::Fails => self.schedule([
                Task::AskMemo,
                Task::Emit(choice),
                Task::Label(labels.body),
                body,
                Task::Join(labels.exit),
            ]),
            (0 | 1, None) if !self.is_leftward && self.flat_loops.binary_search(&id).is_ok() => {
                self.flat_loop(repeat, labels, choice);
            }
            _ if is_plain_loop(repeat) && !self.strides_over_clusters(repeat) => {
                self.plain_loop(repeat, labels, choice, after);
            }
            _ => self.counted_loop(repeat, labels, choice),
        }
    }

    /// The greed of `repeat`, or possessive if it is a run and only its longest end can be
    /// followed.
    fn greed(&self, id: NodeId, repeat: &Repeat) -> Greed {
        if self.can_give_back(id, repeat, Symbols::ALL) { repeat.greed } else { Greed::Possessive }
    }

    /// Whether the match may go on from inside `repeat`, where its characters start with `bytes`.
    fn can_give_back(&self, id: NodeId, repeat: &Repeat, bytes: Symbols) -> bool {
        let follows = self.follows.as_ref().filter(|_| self.possessifies && !self.is_leftward);
        follows.is_none_or(|follows| follows.can_give_back(id, repeat, bytes))
    }

    fn run(&mut self, id: NodeId, class: ClassId, repeat: &Repeat) {
        let possessive = repeat.greed == Greed::Possessive || repeat.max == Some(repeat.min);
        let follow = match self.echo_of(id) {
            _ if possessive => Follow::ANYTHING,
            Some(follow) => follow,
            None => Follow::Symbols(self.admitting(self.after(id))),
        };
        let run = Run { class, min: repeat.min, max: repeat.max.unwrap_or(UNBOUNDED), follow };
        if possessive {
            return self.emit_merging(Inst::Possessive(run));
        }
        self.ask_memo();
        let is_outermost = self.is_outermost();
        self.emit_merging(match repeat.greed {
            Greed::Lazy => Inst::Lazy { run, is_outermost },
            _ if self.remembers && repeat.max.is_none() => Inst::Remembered(run),
            _ => Inst::Greedy {
                run,
                is_outermost,
                keeps_ascii: !self.can_give_back(id, repeat, !Symbols::HIGH)
                    && self.ir.settings.utf,
            },
        });
    }

    /// The choice between another iteration and leaving the repeat, before `after`.
    fn choice(&mut self, repeat: &Repeat, labels: Labels, after: Next) -> Inst {
        let (enter, leave) = (self.admitting(self.before(repeat.body)), self.admitting(after));
        if repeat.greed == Greed::Lazy {
            Inst::Split { first: labels.exit, second: labels.body, admitted: [leave, enter] }
        } else {
            Inst::Split { first: labels.body, second: labels.exit, admitted: [enter, leave] }
        }
    }

    /// The bytes before which a loop must go round, and takes one character in doing so.
    fn sure_bytes(&self, repeat: &Repeat, after: Next) -> Symbols {
        let follows = self.follows.as_ref().filter(|_| {
            self.looks_ahead && !self.is_leftward && !self.code.traits.intersects(Traits::THEN)
        });
        follows.map_or(Symbols::NONE, |follows| follows.sure_bytes(repeat.body) & !after.symbols())
    }

    /// The *stride*: a run that takes all such iterations at once, as in the plain text of
    /// `(?:[^"\\]|\\.)*"`.
    fn stride(&mut self, repeat: &Repeat, after: Next) -> Task {
        let bytes = self.sure_bytes(repeat, after);
        if bytes == Symbols::NONE {
            return Task::Nothing;
        }
        let class = ClassId::new(self.code.classes.len());
        self.code.classes.push(Class::of_bytes(bytes, self.ir.settings.utf));
        Task::Emit(Inst::Possessive(Run {
            class,
            min: 0,
            max: UNBOUNDED,
            follow: Follow::ANYTHING,
        }))
    }

    /// `X*` and `X+`.
    fn plain_loop(&mut self, repeat: &Repeat, labels: Labels, choice: Inst, after: Next) {
        let stride =
            self.stride(repeat, if repeat.greed == Greed::Possessive { Next::NONE } else { after });
        self.schedule([
            Task::Join(labels.head),
            stride,
            Task::AskMemo,
            Task::Emit(choice),
            Task::Join(labels.exit),
        ]);
        self.iteration(repeat, labels, [Task::Nothing; 2]);
        if repeat.min == 0 {
            let is_only_choice = !self.remembers && matches!(stride, Task::Nothing);
            self.emit(if is_only_choice { choice } else { Inst::Jump(labels.head) });
        }
    }

    /// The same, with no frame for each iteration. The memo does not look inside the body.
    fn flat_loop(&mut self, repeat: &Repeat, labels: Labels, choice: Inst) {
        let (walk, lazy) = (self.registers(1), repeat.greed == Greed::Lazy);
        self.schedule([
            Task::AskMemo.only_if(repeat.min == 0),
            Task::Emit(choice).only_if(repeat.min == 0),
            Task::Label(labels.body),
            Task::Emit(Inst::BeginFlatLoop(walk)),
            Task::BeginFlatBody,
            Task::Node(repeat.body),
            Task::EndFlatBody { remembers: self.remembers },
            Task::Emit(Inst::EndIteration { walk, lazy, exit: labels.exit }),
            Task::Emit(Inst::Iterate(walk)),
            Task::Join(labels.exit),
        ]);
    }

    /// `X*+` and `X++`. No iteration is ever given back, so each is cut and the stack stays flat.
    fn possessive_loop(&mut self, repeat: &Repeat, labels: Labels, after: Next) {
        let barrier = self.barrier();
        let (cut, choice) = (self.cut(barrier, repeat.body), self.choice(repeat, labels, after));
        let stride = self.stride(repeat, Next::NONE);
        let keeps_frames = !matches!(cut, Inst::Cut { discard: Discard::All, .. });
        self.schedule([
            Task::Emit(Inst::Enter(barrier)).only_if(keeps_frames),
            stride,
            Task::Emit(choice),
            Task::Join(labels.exit),
        ]);
        self.iteration(repeat, labels, [Task::Emit(cut), Task::Nothing]);
        self.emit(Inst::Enter(barrier));
        if repeat.min == 0 {
            self.perform(stride);
            self.emit(choice);
        }
    }

    fn counted_loop(&mut self, repeat: &Repeat, labels: Labels, choice: Inst) {
        let (counter, min) = (self.registers(1), repeat.min);
        let count =
            Inst::Count { counter, min, max: repeat.max.unwrap_or(UNBOUNDED), exit: labels.exit };
        // Without a bound all counts from `min` up are alike, and the memo should see them so.
        let increment = Inst::Increment { counter, cap: repeat.max.unwrap_or(min) };
        let may_be_empty = self.checks_for_empty(repeat);
        self.schedule([
            Task::Emit(Inst::Jump(labels.head)),
            Task::EndScope,
            Task::Join(labels.exit),
        ]);
        // While the count is below `min`, `Count` skips the test for an empty iteration.
        if repeat.empty == EmptyIteration::EndsLoop {
            self.iteration(
                repeat,
                labels,
                [Task::Emit(increment), Task::Emit(count).only_if(may_be_empty)],
            );
        } else {
            self.tasks.push(Task::Emit(increment));
            self.iteration(
                repeat,
                labels,
                [Task::Emit(count).only_if(may_be_empty), Task::Nothing],
            );
        }
        self.schedule([
            Task::AskMemo.only_if(repeat.max != Some(min)),
            Task::Emit(count),
            Task::Emit(choice),
        ]);
        if self.strides_over_clusters(repeat) {
            self.cluster_stride(repeat, counter, labels.exit);
        }
        self.schedule([
            Task::Emit(Inst::Assign { reg: counter, value: 0 }),
            Task::BeginScope(ScopeKind::Counter(counter)),
            Task::Join(labels.head),
        ]);
    }

    /// Schedules the body of a loop, then `tail`, then the test for an empty iteration.
    fn iteration(&mut self, repeat: &Repeat, labels: Labels, tail: [Task; 2]) {
        let body = [Task::BeginLoop, Task::Node(repeat.body), Task::EndLoop, tail[0], tail[1]];
        if self.checks_for_empty(repeat) {
            let from = self.registers(1);
            let test = match repeat.empty {
                EmptyIteration::Fails => Inst::FailIfEmpty(from),
                _ => Inst::ExitIfEmpty { from, exit: labels.exit },
            };
            self.schedule([Task::EndScope, Task::Emit(test)]);
            self.schedule(body);
            self.schedule([
                Task::Emit(self.store_position(from, repeat.body, true)),
                Task::BeginScope(ScopeKind::Iteration(from)),
            ]);
        } else {
            self.schedule(body);
        }
        self.tasks.push(Task::Label(labels.body));
    }

    fn checks_for_empty(&self, repeat: &Repeat) -> bool {
        (repeat.max.is_none() || repeat.empty != EmptyIteration::EndsLoop)
            && self.analysis[repeat.body].is_nullable()
    }
}

/// Whether `repeat` needs no counter: it is `*`, or a `+` whose first iteration is like the rest.
fn is_plain_loop(repeat: &Repeat) -> bool {
    repeat.max.is_none() && repeat.min <= u32::from(repeat.empty == EmptyIteration::EndsLoop)
}
