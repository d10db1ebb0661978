//! The key of a state: all that the rest of the match can see, besides instruction and position.
//!
//! A key that says too little would make the memo wrong, and one that says too much would make it
//! useless. So a register is left out wherever it cannot matter, and cut down to what can.

use super::Machine;
use super::calls::CallIdentity;
use crate::analysis::Traits;
use crate::backtrack::code::ScopeKind;
use crate::backtrack::inst::{Inst, Pc, Reg};
use crate::backtrack::memo::{Kind, Liveness, Memo, Seen};
use crate::subject::UNSET;

/// A position closer than this to the state's is keyed by its distance, so that keys are few.
const NEAR: usize = 8;

/// A state whose key is being made.
#[derive(Clone, Copy)]
struct State<'a> {
    kind: Kind,
    pc: Pc,
    at: usize,
    usage: Usage,
    liveness: &'a Liveness,
}

/// Where a key will be used.
#[derive(Clone, Copy, Eq, PartialEq)]
enum Usage {
    /// At the state's position only, so it may hold distances from there.
    Here,
    /// All through a call.
    Anywhere,
}

impl State<'_> {
    fn word_for(&self, position: usize) -> u64 {
        match self.at.wrapping_sub(position).wrapping_add(NEAR) {
            offset if offset < 2 * NEAR && self.usage == Usage::Here => offset as u64,
            _ => position.wrapping_add(2 * NEAR) as u64,
        }
    }
}

impl Machine<'_, '_, '_> {
    /// The memo, with the key of the state at `pc` and `at`.
    pub(super) fn make_key(&mut self, kind: Kind, pc: Pc, at: usize) -> &mut Memo {
        self.fill_key(kind, pc, at, Usage::Here)
    }

    /// The calls in progress once the one at `pc` has begun.
    pub(super) fn identify_call(&mut self, pc: Pc, at: usize) -> CallIdentity {
        let depth = self.call_identity().depth.saturating_add(1);
        let name = self.fill_key(Kind::Particular, pc, at, Usage::Anywhere).name_call(pc);
        CallIdentity { name, depth }
    }

    fn fill_key(&mut self, kind: Kind, pc: Pc, at: usize, usage: Usage) -> &mut Memo {
        let (Some(mut memo), Some(liveness)) = (self.memo.take(), &self.code.liveness) else {
            unreachable!("only code that remembers makes keys")
        };
        let (state, key) = (State { kind, pc, at, usage, liveness }, &mut memo.key);
        key.clear();
        if self.scan_end != UNSET {
            key.push(!(self.scan_end as u64));
        }
        let outside = self.push_scopes(key, &state);
        if kind == Kind::Particular {
            self.push_particulars(key, &state, outside);
        }
        self.meter.spend(2 + key.len() / 4);
        self.memo.insert(memo)
    }

    /// Adds the registers of the scopes around a state, as far out as the innermost call.
    ///
    /// Returns the position as it is outside them, which non-atomic assertions go back to.
    fn push_scopes(&mut self, key: &mut Vec<u64>, state: &State<'_>) -> usize {
        let (called, calls_capture) = (self.called_group(), self.ir.settings.calls_capture);
        // Nothing outside an atomic group has a say in whether its end is reached.
        let (mut at, mut in_atomic, mut count) = (state.at, false, 0);
        for scope in self.code.scopes_around(state.pc) {
            count += 1;
            match scope {
                ScopeKind::Capture { group, .. } if Some(group) == called && !calls_capture => {
                    break;
                }
                ScopeKind::Capture { group, from, close } => {
                    if state.kind == Kind::Particular && state.liveness.needs_start(group, close) {
                        key.push(state.word_for(self.regs[from]));
                    }
                    if Some(group) == called {
                        break;
                    }
                }
                _ if in_atomic => {}
                ScopeKind::Counter(counter) => key.push(self.regs[counter] as u64),
                ScopeKind::Iteration(from) => key.push(u64::from(self.regs[from] == at)),
                ScopeKind::Measured(reg) => key.push(state.word_for(self.regs[reg])),
                ScopeKind::Assertion { barrier, end, atomic: false } => {
                    at = self.regs[barrier.origin()];
                    key.push(state.word_for(at));
                    if let Inst::EndScan(_) = self.inst(end) {
                        key.push(self.regs[barrier.outer_end()] as u64);
                    }
                }
                ScopeKind::Atomic | ScopeKind::Assertion { .. } | ScopeKind::Root => {
                    in_atomic = true
                }
            }
        }
        self.meter.spend(count / 4);
        at
    }

    /// Adds the live captures, the calls in progress, and whether the match would be empty.
    fn push_particulars(&mut self, key: &mut Vec<u64>, state: &State<'_>, at: usize) {
        self.meter.spend(state.liveness.referenced_count() / 4);
        for (group, seen) in state.liveness.groups_at(state.pc) {
            push_capture(key, self.subject.bytes, *self.regs.pair(Reg::of_group(group)), seen);
        }
        let (calls, refused) = (self.call_identity().name.0 as u64, self.refused_end());
        key.push(calls << 2 | u64::from(self.was_called_at(at)) << 1 | u64::from(refused == at));
        if self.code.traits.intersects(Traits::KEEP) {
            key.push(refused as u64);
        }
    }
}

/// Adds to `key` as much of a capture as can be seen. Short texts are equal wherever they stand.
///
/// The first word tells the four forms apart: 0, 1, a 2 with the text shifted in after it, or 3.
#[inline]
fn push_capture(key: &mut Vec<u64>, bytes: &[u8], [start, end]: [usize; 2], seen: Seen) {
    match bytes.get(start..end) {
        _ if start == UNSET => key.push(0),
        _ if seen == Seen::WhetherSet => key.push(1),
        Some(text) if seen == Seen::Text && text.len() < 8 => {
            key.push(text.iter().fold(2, |word, &byte| word << 8 | u64::from(byte)));
        }
        _ => key.extend([3, start as u64, end as u64]),
    }
}
