//! The captures inside a look-around that held.
//!
//! A guard only says whether its region matches. The captures come from a second run, on demand.
//! That is quadratic on `(?:(?=(a*)(b)?)a)*`, so as with guards there is an allowance, after which
//! one backward pass finds a look-ahead's captures for every position.

use super::guards::KEPT_SCRATCH;
use super::pike::{Job, Vm, fill_unset};
use super::{Context, Nfa, Question, RegionId, Sides, State, StateId};
use crate::ir::Side;
use crate::limits::Limit;
use crate::subject::{Query, UNSET};

/// The captures of look-aheads by position.
#[derive(Debug, Default)]
pub(super) struct CaptureTables {
    /// By region. It is empty until a look-ahead's captures are asked for.
    regions: Vec<Recalled>,
    slots: Vec<usize>,
}

#[derive(Clone, Copy, Debug)]
enum Recalled {
    /// This many characters were read on demand.
    OnDemand(usize),
    /// The slots for position `lowest` start at `offset`.
    Table { offset: usize, lowest: usize },
}

impl CaptureTables {
    #[inline]
    pub(super) fn forget(&mut self) {
        if !self.regions.is_empty() {
            self.regions.clear();
            self.slots.clear();
            self.slots.shrink_to(KEPT_SCRATCH / size_of::<usize>());
        }
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.regions.capacity() * size_of::<Recalled>() + self.slots.capacity() * size_of::<usize>()
    }
}

impl Vm<'_> {
    /// Fills those of `slots` that are unset with what the look-around `region` captures at `at`.
    pub(super) fn recall(
        &mut self,
        cx: &mut Context<'_, '_>,
        region: RegionId,
        at: usize,
        slots: &mut [usize],
    ) -> Result<(), Limit> {
        let (nfa, look) = (cx.nfa, &cx.nfa[region]);
        cx.budget.charge(slots.len() / 2)?;
        if !slots.contains(&UNSET) {
            return Ok(());
        } else if look.side == Side::Behind {
            return self.recall_behind(cx, region, at, slots);
        }
        cx.answers.captures.regions.resize(nfa.regions.len(), Recalled::OnDemand(0));
        loop {
            match cx.answers.captures.regions[region.index()] {
                Recalled::Table { offset, lowest } => {
                    let row = offset + at.saturating_sub(lowest) * slots.len();
                    fill_unset(slots, &cx.answers.captures.slots[row..]);
                    return Ok(());
                }
                Recalled::OnDemand(read) if read < cx.allowance(2) || look.unstable => {
                    let job = Job::anchored(region, nfa[look.guards[0]].entry, at);
                    let (_, stopped) =
                        self.run(cx, &Job { slots: look.slots.clone(), ..job }, slots)?;
                    let read = Recalled::OnDemand(read + stopped - at + 1);
                    cx.answers.captures.regions[region.index()] = read;
                    return Ok(());
                }
                Recalled::OnDemand(_) => self.split().1.table_captures(cx, region)?,
            }
        }
    }

    /// PCRE2 tries the branches in order, and each from its longest length to its shortest.
    fn recall_behind(
        &mut self,
        cx: &mut Context<'_, '_>,
        region: RegionId,
        at: usize,
        slots: &mut [usize],
    ) -> Result<(), Limit> {
        let (look, subject) = (&cx.nfa[region], cx.subject);
        for &(entry, length) in &look.branches {
            let step_back = |at, _| subject.previous_char(at).map(|(_, before)| before).ok_or(at);
            let (Ok(start) | Err(start)) = (0..length).try_fold(at, step_back);
            let query = Query { start, last_start: at, ..Query::default() };
            let wanted = look.slots.clone();
            let job = Job { region, entry, query, end: Some(at), slots: wanted, earliest: false };
            if self.run(cx, &job, slots)?.0.is_some() {
                break;
            }
        }
        Ok(())
    }

    /// From the end of the text backwards, works out what the preferred path from each state
    /// captures. A row is a flag for whether there is a path, and then the slots.
    #[cold]
    fn table_captures(&mut self, cx: &mut Context<'_, '_>, region: RegionId) -> Result<(), Limit> {
        let (nfa, lowest) = (cx.nfa, cx.lowest());
        let entry = nfa[nfa[region].guards[0]].entry;
        let order = Order::new(nfa, entry);
        let slots = nfa[region].slots.len();
        let table_words = (cx.subject.end() - lowest + 1).saturating_mul(slots);
        let row_words = order.states.len() * (slots + 1);
        cx.reserve(table_words.saturating_add(2 * row_words).saturating_mul(size_of::<usize>()))?;
        cx.budget.charge(nfa.states.len() / 8)?;
        let offset = cx.answers.captures.slots.len();
        cx.answers.captures.slots.resize(offset + table_words, UNSET);
        let (mut rows, mut later) = (vec![UNSET; row_words], vec![UNSET; row_words]);
        let mut at = cx.subject.end();
        loop {
            cx.budget.charge(order.states.len() + row_words / 4)?;
            self.fill_rows(cx, region, &order, at, &mut rows, &later)?;
            let found = &rows[order.rank(entry) * (slots + 1) + 1..][..slots];
            let row = offset + (at - lowest) * slots;
            cx.answers.captures.slots[row..row + slots].copy_from_slice(found);
            std::mem::swap(&mut rows, &mut later);
            match cx.subject.previous_char(at) {
                Some((_, before)) if before >= lowest => at = before,
                _ => break,
            }
        }
        cx.answers.captures.regions[region.index()] = Recalled::Table { offset, lowest };
        Ok(())
    }

    /// Computes the `rows` for `at` from those for the `later` position.
    fn fill_rows(
        &mut self,
        cx: &mut Context<'_, '_>,
        region: RegionId,
        order: &Order,
        at: usize,
        rows: &mut [usize],
        later: &[usize],
    ) -> Result<(), Limit> {
        let (nfa, sides) = (cx.nfa, Sides::at(cx.subject, at));
        let width = nfa[region].slots.len() + 1;
        for (rank, &state) in order.states.iter().enumerate() {
            let (done, rest) = rows.split_at_mut(rank * width);
            let row = &mut rest[..width];
            let here = |state| &done[order.rank(state) * width..][..width];
            let either = |holds, yes, no| here(if holds { yes } else { no });
            row.fill(UNSET);
            let source = match nfa.state(state) {
                State::Consume { chars, next } if nfa.accepts(chars, sides.ahead) => {
                    &later[order.rank(next) * width..][..width]
                }
                State::Fail | State::Consume { .. } => continue,
                State::End { region: ended, .. } if ended == region => &[at],
                State::Split { first, second } => either(here(first)[0] != UNSET, first, second),
                State::Choice { guard, first, second } => {
                    either(cx.answer(self, Question::Guard(guard), at)?, first, second)
                }
                State::Test { test, yes, no } => {
                    let ask = |question| cx.answer(self, question, at);
                    either(sides.settle(nfa, test).or_else(ask)?, yes, no)
                }
                State::Effect { next, .. }
                | State::Begin { next, .. }
                | State::End { next, .. } => here(next),
            };
            row[..source.len()].copy_from_slice(source);
            if let State::Effect { effect, .. } = nfa.state(state)
                && row[0] != UNSET
            {
                self.apply(cx, effect, at, &mut row[1..], nfa[region].slots.start)?;
            }
        }
        Ok(())
    }
}

/// The states of a look-ahead, each after those that its epsilon edges lead to.
struct Order {
    states: Vec<StateId>,
    ranks: Vec<u32>,
}

impl Order {
    fn new(nfa: &Nfa, entry: StateId) -> Order {
        let mut order = Order { states: Vec::new(), ranks: vec![0; nfa.states.len()] };
        let mut entered = vec![false; nfa.states.len()];
        let (mut roots, mut stack) = (vec![entry], Vec::new());
        while let Some((state, leaving)) = stack.pop().or_else(|| Some((roots.pop()?, false))) {
            if leaving {
                order.ranks[state.index()] = order.states.len() as u32;
                order.states.push(state);
            } else if !std::mem::replace(&mut entered[state.index()], true) {
                stack.push((state, true));
                match nfa.state(state) {
                    State::Consume { next, .. } => roots.push(next),
                    other => other.for_each_target(|target| stack.push((target, false))),
                }
            }
        }
        order
    }

    fn rank(&self, state: StateId) -> usize {
        self.ranks[state.index()] as usize
    }
}
