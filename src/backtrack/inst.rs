//! The instructions of the machine.

use super::recipe::PieceId;
use crate::id::define_id;
use crate::ir::{Anchor, CalloutId, GroupId, NodeId, Side, Verb};

define_id! {
    /// An instruction. While compiling, a label that stands for one.
    Pc
}
define_id! {
    /// A register. They hold positions, counts and heights of the stack.
    Reg
}
define_id! {
    /// A set of characters in the code.
    ClassId
}
define_id! {
    /// The symbols before which a path is worth taking.
    SymbolsId
}

define_id! {
    /// A [`Periodic`].
    PeriodicId
}

/// The `max` of a repeat that has none.
pub(super) const UNBOUNDED: u32 = u32::MAX;

impl Reg {
    /// The start of the match. With `MARK` it takes the place of group 0 among the captures.
    pub(super) const START: Reg = Reg(0);
    /// The last mark on the current path.
    pub(super) const MARK: Reg = Reg(1);

    /// The first of the two registers that hold a capture.
    #[inline]
    pub(super) fn of_group(group: GroupId) -> Reg {
        Reg(2 * group.0)
    }

    #[inline]
    pub(super) fn plus(self, offset: u32) -> Reg {
        Reg(self.0 + offset)
    }
}

impl SymbolsId {
    /// Admits everything.
    pub(super) const ALL: SymbolsId = SymbolsId(0);
}

impl Pc {
    #[inline]
    pub(super) fn next(self) -> Pc {
        Pc(self.0 + 1)
    }
}

/// Two registers that say how a group was entered.
#[derive(Clone, Copy, Debug)]
pub(super) struct Barrier(pub(super) Reg);

impl Barrier {
    /// The height of the stack then.
    #[inline]
    pub(super) fn height(self) -> Reg {
        self.0
    }

    /// The position then.
    #[inline]
    pub(super) fn origin(self) -> Reg {
        self.0.plus(1)
    }

    /// For a substring scan only, a third: where the text ended outside it.
    pub(super) fn outer_end(self) -> Reg {
        self.0.plus(2)
    }
}

/// A repeat of one class.
#[derive(Clone, Copy, Debug)]
pub(super) struct Run {
    pub(super) class: ClassId,
    pub(super) min: u32,
    pub(super) max: u32,
    pub(super) follow: Follow,
}

/// What must come after a run.
#[derive(Clone, Copy, Debug)]
pub(super) enum Follow {
    Symbols(SymbolsId),
    /// The byte at the position in this register.
    ByteAt(Reg),
    /// The first byte of what this group captured, if it has one.
    FirstOf(GroupId),
}

impl Follow {
    pub(super) const ANYTHING: Follow = Follow::Symbols(SymbolsId::ALL);
}

/// A counted repeat of a few classes in a row, such as `(?:\w\d){0,5000}`.
#[derive(Clone, Debug)]
pub(super) struct Periodic {
    pub(super) classes: Box<[ClassId]>,
    pub(super) min: u32,
    pub(super) max: u32,
    pub(super) follow: SymbolsId,
    pub(super) is_outermost: bool,
}

/// What becomes of the frames of an atomic group that has matched.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub(super) enum Discard {
    /// The group left nothing behind that would have to be undone.
    All,
    /// It did, so the frames that undo its writes stay.
    Choices,
    /// As `All`, but the memo first learns where the states on the path led.
    Remembering,
}

/// One instruction. It goes on to the next unless it says otherwise.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Inst {
    Byte(u8),
    /// These bytes of the code's literals.
    Literal {
        start: u32,
        len: u32,
    },
    Class(ClassId),
    /// Takes a character from the left.
    ClassLeftward(ClassId),
    AnyByte,
    /// Look-around on one character.
    Peek {
        class: ClassId,
        side: Side,
        negated: bool,
    },
    Anchor(Anchor),
    WordBoundary {
        word: ClassId,
        negated: bool,
    },
    Possessive(Run),
    Greedy {
        /// Giving back a character of one byte cannot help.
        keeps_ascii: bool,
        /// It is in no loop or assertion, and what follows it depends on nothing but the position.
        /// So an end that one entry has tried is of no use to a later one.
        is_outermost: bool,
        run: Run,
    },
    Lazy {
        is_outermost: bool,
        run: Run,
    },
    Periodic(PeriodicId),
    /// At the head of a loop of `\X`, takes all the next clusters that are one byte each, and counts
    /// them. It skips two instructions: a greedy run of such bytes, which gives them back, and that
    /// run's way out of the loop.
    Clusters {
        counter: Reg,
    },
    /// A greedy run without a bound, whose failed ends the memo keeps as one interval.
    Remembered(Run),
    /// A case-sensitive reference to one group, or a negative look-ahead on one.
    BackRef {
        group: GroupId,
        negated: bool,
    },
    /// Any other reference.
    AnyBackRef(NodeId),
    /// A reference whose text ends at the position.
    BackRefLeftward(NodeId),

    Jump(Pc),
    /// Takes `first`, and on failure `second`, each only if the next symbol is admitted to it.
    Split {
        first: Pc,
        second: Pc,
        admitted: [SymbolsId; 2],
    },
    /// Begins a branch that `(*THEN)` can fail, if the verb stands before `next`.
    Branch {
        next: Pc,
    },
    /// Skips an instruction while `counter` is below `min`, and goes to `exit` when it is at `max`.
    Count {
        counter: Reg,
        min: u32,
        max: u32,
        exit: Pc,
    },
    /// Adds one to `counter`, up to `cap`.
    Increment {
        counter: Reg,
        cap: u32,
    },
    ExitIfEmpty {
        from: Reg,
        exit: Pc,
    },
    /// Fails if the position is the one in a register.
    FailIfEmpty(Reg),
    /// Goes to `otherwise` unless `group` is set.
    IfSet {
        group: GroupId,
        otherwise: Pc,
    },
    /// The same for any other condition on groups or calls.
    If {
        conditional: NodeId,
        otherwise: Pc,
    },

    /// Stores the position where no backtracking will need the old value.
    Note(Reg),
    /// Stores the position, to be undone on backtracking.
    Record(Reg),
    /// Stores a number, to be undone on backtracking.
    Assign {
        reg: Reg,
        value: u32,
    },
    /// Captures the text from the position in `from`.
    Close {
        group: GroupId,
        from: Reg,
    },
    /// The same, where the next iteration will overwrite `from`.
    CloseInLoop {
        group: GroupId,
        from: Reg,
    },
    /// The same as `Close`, where `from` is the end of the text.
    CloseLeftward {
        group: GroupId,
        from: Reg,
    },
    Unset(GroupId),

    /// Enters an atomic group or assertion.
    Enter(Barrier),
    /// Enters an assertion that can be backtracked into.
    EnterNonAtomic(Barrier),
    /// Enters an assertion whose failure leads to `otherwise`.
    Try {
        barrier: Barrier,
        otherwise: Pc,
    },
    /// Keeps `(*THEN)` inside a positive assertion.
    Fence,
    /// Drops the choices made since the barrier. An assertion then rewinds to its origin.
    Cut {
        barrier: Barrier,
        discard: Discard,
        rewind: bool,
    },
    /// The body of a negative assertion matched: undoes it, and fails.
    Refute {
        barrier: Barrier,
        remember: bool,
    },
    /// Goes back to the position in a register.
    Rewind(Reg),
    /// Steps back `max` characters, and on each failure one fewer, down to `min`.
    StepBack {
        min: u32,
        max: u32,
    },
    /// Fails unless the position is the one in a register.
    EndsAt(Reg),
    /// Moves to the captured text that this node scans, and makes its end the subject's.
    BeginScan {
        scan: NodeId,
        barrier: Barrier,
    },
    EndScan(Barrier),
    /// Fails unless the text from the position in a register is a script run.
    ScriptRun(Reg),

    Call(GroupId),
    /// Returns if the innermost call is to this group.
    Return(GroupId),
    Verb(Verb),
    Callout(CalloutId),
    /// Asks the memo about this state, and has it told when the state fails.
    Memo,
    /// Begins a loop that keeps no frames, and whose body follows. The register names its record.
    BeginFlatLoop(Reg),
    /// Ends the body of such a loop: goes on to iterate, or to `exit`.
    EndIteration {
        walk: Reg,
        lazy: bool,
        exit: Pc,
    },
    /// Forgets the iteration that has just ended, and begins the next.
    Iterate(Reg),
    /// Has the automata run `piece`, and goes to `done`. If they give up, its own code follows.
    Delegate {
        piece: PieceId,
        done: Pc,
    },
    Fail,
    Match,
}

impl Inst {
    /// Calls `visit` on each place that the instruction can jump to.
    pub(super) fn for_each_target(&mut self, mut visit: impl FnMut(&mut Pc)) {
        match self {
            Inst::Split { first, second, .. } => {
                visit(first);
                visit(second);
            }
            Inst::Jump(target)
            | Inst::Branch { next: target }
            | Inst::Delegate { done: target, .. }
            | Inst::Count { exit: target, .. }
            | Inst::EndIteration { exit: target, .. }
            | Inst::ExitIfEmpty { exit: target, .. }
            | Inst::IfSet { otherwise: target, .. }
            | Inst::If { otherwise: target, .. }
            | Inst::Try { otherwise: target, .. } => visit(target),
            _ => {}
        }
    }
}
