//! A compiled pattern: its instructions, and the tables that they refer to.

use std::ops::Range;

use super::class::Class;
use super::inst::{Barrier, Inst, Pc, Periodic, Reg};
use super::memo::Liveness;
use super::recipe::Piece;
use super::start::{Filter, Starts};
use crate::analysis::{Next, Symbols, Traits};
use crate::byte_set::ByteSet;
use crate::id::define_id;
use crate::ir::GroupId;
use crate::tuning::Tuning;

define_id! {
    /// A [`Scope`].
    ScopeId
}

impl ScopeId {
    /// The whole pattern.
    pub(super) const ROOT: ScopeId = ScopeId(0);
}

/// A compiled pattern.
#[derive(Debug, Default)]
pub(crate) struct Code {
    pub(super) insts: Vec<Inst>,
    pub(super) literals: Vec<u8>,
    pub(super) classes: Vec<Class>,
    pub(super) admitted: Vec<Symbols>,
    pub(super) periodics: Vec<Periodic>,
    /// For each group, how to call it. Empty if the pattern has no calls.
    pub(super) callees: Vec<Option<Callee>>,
    pub(super) pieces: Vec<Piece>,
    pub(super) scopes: Vec<Scope>,
    /// The innermost scope of each instruction. Empty unless the memo or `(*ACCEPT)` needs it.
    pub(super) scope_at: Vec<ScopeId>,
    pub(super) register_count: usize,
    /// What it costs to decode a character of three bytes or more, and look it up in a set.
    pub(super) steps_per_lookup: usize,
    /// Holds the group that was closed last, if there are callouts to tell.
    pub(super) last_closed: Option<Reg>,
    /// What is known of the whole pattern.
    pub(super) traits: Traits,
    pub(super) is_nullable: bool,
    pub(super) starts: Starts,
    /// Present in code that remembers.
    pub(super) liveness: Option<Liveness>,
    /// Whether every failure must be looked at, for partial matches, callouts or left recursion.
    pub(super) watches_failures: bool,
    pub(super) tuning: Tuning,
}

impl Code {
    /// Whether it offers pieces to the automata.
    #[inline]
    pub(crate) fn has_delegates(&self) -> bool {
        !self.pieces.is_empty()
    }

    #[inline]
    pub(crate) fn has_filter(&self) -> bool {
        self.starts.filter.is_some()
    }

    /// Tells cold code the `bytes` at which a match can start.
    pub(crate) fn start_only_at(&mut self, bytes: ByteSet, utf: bool) {
        self.starts.filter = Filter::new(Next::of(bytes.into()), utf, self.tuning);
    }

    /// The scopes around `pc`, innermost first, without the root.
    #[inline]
    pub(super) fn scopes_around(&self, pc: Pc) -> impl Iterator<Item = ScopeKind> {
        let mut id = self.scope_at[pc.index()];
        std::iter::from_fn(move || {
            let scope = (id != ScopeId::ROOT).then(|| self.scopes[id.index()])?;
            id = scope.parent;
            Some(scope.kind)
        })
    }

    #[inline]
    pub(super) fn literal(&self, start: u32, len: u32) -> &[u8] {
        &self.literals[start as usize..][..len as usize]
    }

    #[inline]
    pub(super) fn callee(&self, group: GroupId) -> &Callee {
        self.callees[group.index()].as_ref().expect("every group that is called has an entry")
    }

    pub(crate) fn memory_usage(&self) -> usize {
        size_of::<Code>()
            + self.insts.capacity() * size_of::<Inst>()
            + self.literals.capacity()
            + self.classes.iter().map(Class::memory_usage).sum::<usize>()
            + self.admitted.capacity() * size_of::<Symbols>()
            + self.classes.capacity() * size_of::<Class>()
            + self
                .periodics
                .iter()
                .map(|it| size_of_val(it) + size_of_val(&*it.classes))
                .sum::<usize>()
            + size_of_val(&*self.pieces)
            + size_of_val(&*self.callees)
            + size_of_val(&*self.scopes)
            + size_of_val(&*self.scope_at)
            + self.starts.memory_usage()
            + self.liveness.as_ref().map_or(0, Liveness::memory_usage)
    }
}

/// A group that is called.
#[derive(Clone, Debug, Default)]
pub(super) struct Callee {
    pub(super) entry: Pc,
    /// The captures inside the group. A call saves them, and its return puts them back.
    pub(super) captures: Range<u32>,
    /// The same for its other registers.
    pub(super) locals: Range<u32>,
    /// Two of those, if the recursion could be a loop: where the innermost call to the group
    /// began, and how far the attempt had looked by then.
    pub(super) progress: Option<Reg>,
    /// Two more, in code that remembers: a name for the calls in progress, and their number.
    pub(super) identity: Option<Reg>,
}

/// A construct that has registers in use while the machine is inside it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    pub(super) parent: ScopeId,
    pub(super) kind: ScopeKind,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum ScopeKind {
    Root,
    /// A capture group that began at `from`, and is closed by the instruction at `close`.
    Capture {
        group: GroupId,
        from: Reg,
        close: Pc,
    },
    /// A repeat that counts its iterations.
    Counter(Reg),
    /// An iteration that ends its loop if it ends where it began.
    Iteration(Reg),
    /// A script run or a look-behind, whose end is checked against this position.
    Measured(Reg),
    Atomic,
    /// An assertion, which the instruction at `end` ends.
    Assertion {
        barrier: Barrier,
        end: Pc,
        atomic: bool,
    },
}
