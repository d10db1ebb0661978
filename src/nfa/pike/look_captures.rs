//! The captures inside a look-around that held.
//!
//! A guard only says whether its region matches. The captures come from a second run, on demand.
//! That is quadratic on `(?:(?=(a*)(b)?)a)*`, so as with guards there is an allowance, after which
//! one pass finds the region's captures for every position.

use fixedbitset::FixedBitSet;

use super::{Job, Vm, fill_unset};
use crate::byte_set::ByteSet;
use crate::ir::Side;
use crate::limits::{Buffer, Limit};
use crate::nfa::{Context, Neighbour, Nfa, Question, RegionId, Sides, State, StateId};
use crate::prefilter::ByteFinder;
use crate::subject::{Query, UNSET};

/// The bytes that any run may read. A constant for each is linear anyway, and quicker than a table.
const FREE_BYTES: usize = 16;

/// The captures of look-around by position.
#[derive(Debug, Default)]
pub(in crate::nfa) struct CaptureTables {
    /// By region. It is empty until any captures are asked for.
    regions: Vec<CaptureSource>,
    slots: Buffer<usize>,
}

#[derive(Clone, Copy, Debug)]
enum CaptureSource {
    /// This many characters were read on demand.
    OnDemand(usize),
    Table(CaptureTable),
}

/// A region's captures: `width` slots for each position, with those for `lowest` at `offset`.
#[derive(Clone, Copy, Debug)]
struct CaptureTable {
    offset: usize,
    lowest: usize,
    width: usize,
}

impl CaptureTable {
    fn row<'a>(self, cx: &'a mut Context<'_, '_>, at: usize) -> &'a mut [usize] {
        let first = self.offset + at.saturating_sub(self.lowest) * self.width;
        &mut cx.answers.captures.slots[first..first + self.width]
    }
}

impl CaptureTables {
    /// Returns the bytes that were reserved.
    #[inline]
    pub(in crate::nfa) fn forget(&mut self) -> usize {
        if self.regions.is_empty() {
            return 0;
        }
        self.regions.clear();
        self.slots.truncate(0);
        self.slots.release()
    }

    pub(in crate::nfa) fn memory_usage(&self) -> usize {
        self.regions.capacity() * size_of::<CaptureSource>() + self.slots.memory_usage()
    }
}

impl Context<'_, '_> {
    /// Whether `region` is a look-ahead that sets some of `slots`, and may be run on demand for
    /// them.
    #[inline]
    pub(crate) fn may_rerun_ahead(&mut self, region: RegionId, slots: &[usize]) -> bool {
        let look = &self.nfa[region];
        look.side == Side::Ahead
            && slots.get(look.slots.clone()).is_some_and(|slots| slots.contains(&UNSET))
            && self.may_rerun(region)
    }

    /// Whether `region` may set any more of its `slots` at `at`. In `(?:a(?<=(a{1,99})(b)?))*` each
    /// iteration is asked for the second group, and it takes only a scan to see that there is no `b`.
    fn may_set_more(
        &mut self,
        region: RegionId,
        at: usize,
        slots: &[usize],
    ) -> Result<bool, Limit> {
        let (nfa, look) = (self.nfa, &self.nfa[region]);
        let is_first = matches!(
            self.answers.captures.regions.get(region.index()),
            None | Some(CaptureSource::OnDemand(0))
        );
        let Some(sight) = look.sight.filter(|_| !is_first && !nfa.first_bytes.is_empty()) else {
            return Ok(true);
        };
        let groups = nfa.first_bytes[look.slots.start / 2..].iter().zip(slots.as_chunks::<2>().0);
        let unset = groups.filter(|(_, group)| group.contains(&UNSET));
        let wanted = unset.fold(ByteSet::EMPTY, |wanted, (&first, _)| wanted | first);
        if wanted == ByteSet::ALL {
            return Ok(true);
        }
        let text =
            &self.subject.bytes[at.saturating_sub(sight)..self.subject.end().min(at + sight)];
        self.budget.charge(8 + text.len() / 32)?;
        Ok(ByteFinder::new(wanted, nfa.tuning).find(text).is_some())
    }

    /// Counts a run for the captures of `region` that read so many `bytes`.
    #[inline]
    pub(crate) fn count_rerun(&mut self, region: RegionId, bytes: usize) {
        if let CaptureSource::OnDemand(read) = &mut self.answers.captures.regions[region.index()] {
            *read += (bytes + 1).saturating_sub(self.nfa.tuning.threshold(FREE_BYTES));
        }
    }

    #[inline]
    fn may_rerun(&mut self, region: RegionId) -> bool {
        self.answers.captures.regions.resize(self.nfa.regions.len(), CaptureSource::OnDemand(0));
        match self.answers.captures.regions[region.index()] {
            CaptureSource::OnDemand(read) => read < self.allowance() || self.nfa[region].unstable,
            CaptureSource::Table(_) => false,
        }
    }
}

impl Vm<'_> {
    /// Fills those of `slots` that are unset with what the look-around `region` captures at `at`.
    pub(super) fn capture_look(
        &mut self,
        cx: &mut Context<'_, '_>,
        region: RegionId,
        at: usize,
        slots: &mut [usize],
    ) -> Result<(), Limit> {
        cx.budget.charge(slots.len() / 2)?;
        if !slots.contains(&UNSET) || !cx.may_set_more(region, at, slots)? {
            return Ok(());
        }
        if cx.may_rerun(region) {
            let read = self.rerun(cx, region, at, slots)?;
            cx.count_rerun(region, read);
            return Ok(());
        }
        let table = match cx.answers.captures.regions[region.index()] {
            CaptureSource::Table(table) => table,
            CaptureSource::OnDemand(_) => self.table_captures(cx, region)?,
        };
        cx.answers.captures.regions[region.index()] = CaptureSource::Table(table);
        fill_unset(slots, table.row(cx, at));
        Ok(())
    }

    /// Returns how many bytes it read.
    fn rerun(
        &mut self,
        cx: &mut Context<'_, '_>,
        region: RegionId,
        at: usize,
        slots: &mut [usize],
    ) -> Result<usize, Limit> {
        let (look, subject) = (&cx.nfa[region], cx.subject);
        let job = |entry| Job { slots: look.slots.clone(), ..Job::anchored(region, entry, at) };
        if look.side == Side::Ahead {
            return Ok(self.run(cx, &job(cx.nfa[look.guards[0]].entry), slots)?.1 - at);
        }
        if look.reads == Side::Behind {
            return self.run_mirror(cx, job(look.branches[0].0), slots);
        }
        let mut read = 0;
        for &(entry, length) in &look.branches {
            let query =
                Query { start: subject.back(at, length), last_start: at, ..Query::default() };
            read += at - query.start;
            if self.run(cx, &Job { query, end: Some(at), ..job(entry) }, slots)?.0.is_some() {
                break;
            }
        }
        Ok(read)
    }

    /// Runs `job` from right to left, and returns how many bytes it read.
    fn run_mirror(
        &mut self,
        cx: &mut Context<'_, '_>,
        job: Job,
        slots: &mut [usize],
    ) -> Result<usize, Limit> {
        let (level, mut deeper) = self.split();
        level.states.clear();
        level.best.clear();
        let mut at = job.query.start;
        loop {
            let rules = job.rules(cx, at, at == job.query.start);
            level.step_forward(cx, &mut deeper, &rules, at)?;
            level.carry_rows(cx, &mut deeper, &job, at)?;
            if level.states.is_empty() {
                fill_unset(slots, level.best.get(1..).unwrap_or_default());
                return Ok(job.query.start - at);
            }
            at = Neighbour::of(cx.subject, Side::Behind, at).1;
        }
    }

    #[cold]
    fn table_captures(
        &mut self,
        cx: &mut Context<'_, '_>,
        region: RegionId,
    ) -> Result<CaptureTable, Limit> {
        let (look, lowest) = (&cx.nfa[region], cx.lowest());
        let table = CaptureTable {
            offset: cx.answers.captures.slots.len(),
            lowest,
            width: look.slots.len(),
        };
        let words = (cx.subject.end() - lowest + 1).saturating_mul(table.width);
        cx.answers.captures.slots.grow(table.offset.saturating_add(words), UNSET, cx.budget)?;
        if look.side == look.reads {
            self.split().1.table_paths(cx, region, table)?;
            return Ok(table);
        }
        // The preferred branch goes last, and writes over the others.
        for &(entry, _) in look.branches.iter().rev() {
            self.each_end(cx, region, entry, look.slots.clone(), |cx, at, slots| {
                table.row(cx, at).copy_from_slice(slots);
            })?;
        }
        Ok(table)
    }

    /// Against the direction in which `region` reads, works out what the preferred path from each
    /// state captures. A row is a flag for whether there is a path, and then the slots.
    fn table_paths(
        &mut self,
        cx: &mut Context<'_, '_>,
        region: RegionId,
        table: CaptureTable,
    ) -> Result<(), Limit> {
        let nfa = cx.nfa;
        let (entry, mut at, last, onward) = match nfa[region].reads {
            Side::Ahead => {
                (nfa[nfa[region].guards[0]].entry, cx.subject.end(), table.lowest, Side::Behind)
            }
            Side::Behind => {
                (nfa[region].branches[0].0, table.lowest, cx.subject.end(), Side::Ahead)
            }
        };
        let order = Order::new(nfa, entry);
        let words = order.states.len() * (table.width + 1);
        cx.budget.charge(nfa.states.len() / 8)?;
        let (mut rows, mut later) = (Buffer::default(), Buffer::default());
        rows.grow(words, UNSET, cx.budget)?;
        later.grow(words, UNSET, cx.budget)?;
        loop {
            cx.budget.charge(order.states.len() + words / 4)?;
            self.fill_rows(cx, region, &order, at, &mut rows, &later)?;
            let found = &rows[order.rank(entry) * (table.width + 1) + 1..][..table.width];
            table.row(cx, at).copy_from_slice(found);
            std::mem::swap(&mut rows, &mut later);
            let next = Neighbour::of(cx.subject, onward, at).1;
            if next == at || at.abs_diff(next) > at.abs_diff(last) {
                break;
            }
            at = next;
        }
        cx.budget.release(rows.release() + later.release());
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
                State::Consume { chars, next }
                    if nfa.accepts(chars, sides.on(nfa[region].reads)) =>
                {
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
        let mut entered = FixedBitSet::with_capacity(nfa.states.len());
        let (mut roots, mut stack) = (vec![entry], Vec::new());
        while let Some((state, leaving)) = stack.pop().or_else(|| Some((roots.pop()?, false))) {
            if leaving {
                order.ranks[state.index()] = order.states.len() as u32;
                order.states.push(state);
            } else if !entered.put(state.index()) {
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
