//! Builds states and transitions, each from one step of the NFA.

use super::Dfa;
use super::captures::ActionWriter;
use super::prefix::PrefixMatch;
use super::state::{Flags, Header, Mode, guard_run, when};
use super::table::{Entry, Lists, Row};
use crate::ir::Side;
use crate::limits::Limit;
use crate::nfa::{
    Acceptance, Alphabet, Column, Context, GuardId, Neighbour, Nfa, Question, RegionId, Rules,
    Sides, Stepper, Thread,
};
use crate::tuning::Optimisation;

/// Works out one transition.
#[derive(Debug, Default)]
pub(super) struct Builder {
    stepper: Stepper,
    actions: ActionWriter,
    /// The state that the transition leaves.
    pub(super) key: Vec<u32>,
    /// The state that it enters.
    pub(super) next_key: Vec<u32>,
    /// What its payload refers to, if it is not empty.
    pub(super) list: Vec<u32>,
    /// What the step asked, in order: the path to its leaf in the decision tree.
    answers: Vec<(Question, bool)>,
    /// The steps to charge.
    pub(super) work: usize,
}

impl Dfa<'_> {
    /// The first state of a run in `mode` for `guard`, from `at`.
    #[inline(always)]
    pub(super) fn start(
        &mut self,
        cx: &Context<'_, '_>,
        mode: Mode,
        guard: GuardId,
        at: usize,
    ) -> Row {
        // The first level runs the pattern, in every mode. The others run guards and tabulate
        // regions.
        let run = match guard {
            GuardId::MAIN => mode.bits() as usize,
            _ => guard_run(guard, mode),
        };
        let column = self.alphabet.column_at(cx.subject, context_side(mode), at).0;
        match self.table.start(run, column) {
            Some(row) => row,
            None => self.build_start(cx.nfa, mode, guard, run, column),
        }
    }

    #[cold]
    fn build_start(
        &mut self,
        nfa: &Nfa,
        mode: Mode,
        guard: GuardId,
        run: usize,
        column: Column,
    ) -> Row {
        let context = self.alphabet.context(context_side(mode), column);
        let guard = &nfa[guard];
        let threads = match mode {
            _ if mode.intersects(Mode::SEEDING) => &[],
            _ if mode.intersects(Mode::BACKWARD) => &nfa[guard.region].ends[..],
            _ => std::slice::from_ref(&guard.entry),
        };
        let leaders = if tracks_start(nfa, mode, guard.region) { threads.len() as u32 } else { 0 };
        let header = Header { mode, region: guard.region, context, leaders };
        header.write(threads.iter().copied(), &mut self.builder.key);
        self.table.empty_if_full(Lists::during(mode));
        let row = self.table.state(&self.builder.key);
        self.table.set_start(run, column, row);
        row
    }

    /// The transition from `row` for `column`, with its questions answered at `at`.
    ///
    /// The table may be emptied meanwhile, after which only the result's target is valid.
    #[inline(always)]
    pub(super) fn transition(
        &mut self,
        cx: &mut Context<'_, '_>,
        row: Row,
        column: Column,
        at: usize,
    ) -> Result<Entry, Limit> {
        let mut entry = self.table.entry(row, column);
        if entry.flags.intersects(Flags::ASK) {
            let fork = self.table.fork(entry);
            if let Some(PrefixMatch { matches, read }) =
                self.deeper.match_prefix(cx, fork.question, at)
            {
                cx.budget.charge(read + 2)?;
                entry = fork.branches[usize::from(matches)];
            }
        }
        if entry.flags.intersects(Flags::ASK | Flags::UNKNOWN) {
            self.decide(cx, row, column, entry, at)
        } else {
            Ok(entry)
        }
    }

    /// Walks on from `entry`, a node of the transition's decision tree.
    #[inline(never)]
    fn decide(
        &mut self,
        cx: &mut Context<'_, '_>,
        row: Row,
        column: Column,
        mut entry: Entry,
        at: usize,
    ) -> Result<Entry, Limit> {
        while entry.flags.intersects(Flags::ASK) {
            let fork = self.table.fork(entry);
            entry = fork.branches[usize::from(cx.answer(&mut self.deeper, fork.question, at)?)];
        }
        if entry.flags.intersects(Flags::UNKNOWN) {
            self.build(cx, row, column, at)
        } else {
            Ok(entry)
        }
    }

    #[cold]
    fn build(
        &mut self,
        cx: &mut Context<'_, '_>,
        mut row: Row,
        column: Column,
        at: usize,
    ) -> Result<Entry, Limit> {
        let (nfa, Dfa { alphabet, table, builder, deeper, .. }) = (cx.nfa, &mut *self);
        builder.key.clear();
        builder.key.extend_from_slice(table.key(row));
        let mode = Header::read(&builder.key).0.mode;
        if table.refuses_to_build(mode, cx.budget) {
            return Ok(Entry { next: row, flags: Flags::DEAD });
        }
        if table.empty_if_full(Lists::during(mode)) {
            row = table.state(&builder.key);
        }
        let mut flags =
            builder.step(nfa, alphabet, column, |asked| cx.answer(deeper, asked, at))?;
        let work = builder.work + builder.next_key.len() + alphabet.width() / 8 + 8;
        table.work += work as u64;
        cx.budget.charge(work)?;
        if !builder.list.is_empty() {
            flags = flags.carrying(table.lists.intern(&builder.list, 0).0);
        }
        let next = if flags.intersects(Flags::DEAD) { row } else { table.state(&builder.next_key) };
        table.set(row, column, &builder.answers, Entry { next, flags });
        if next == row && builder.answers.is_empty() && !flags.intersects(Flags::DEAD) {
            self.accelerate(cx, row, column)?;
            return Ok(self.table.entry(row, column));
        }
        Ok(Entry { next, flags })
    }
}

impl Builder {
    /// Steps the state in `key` over `column`, and returns the flags without a list's offset.
    pub(super) fn step(
        &mut self,
        nfa: &Nfa,
        alphabet: &Alphabet,
        column: Column,
        mut ask: impl FnMut(Question) -> Result<bool, Limit>,
    ) -> Result<Flags, Limit> {
        let mut answers = std::mem::take(&mut self.answers);
        answers.clear();
        self.list.clear();
        self.work = 0;
        let ask = |question| ask(question).inspect(|&answer| answers.push((question, answer)));
        let (header, read) = (Header::read(&self.key).0, alphabet.member(column));
        let (flags, next) = if header.mode.intersects(Mode::BACKWARD) {
            self.step_backward(nfa, read, ask)?
        } else {
            self.step_forward(nfa, read, ask)?
        };
        self.answers = answers;
        if next.mode.intersects(Mode::UNORDERED) {
            self.work += self.stepper.threads.len();
            self.stepper.drop_covered_threads(nfa);
        }
        let threads = &self.stepper.threads;
        // Without its context, the state of `\bx.*y` loops on every byte, and can be skipped through.
        let needs_context = next.mode.intersects(Mode::SEEDING | Mode::BATCH | Mode::BACKWARD)
            || threads.iter().any(|thread| nfa.looks_behind(thread.state));
        let context = match needs_context {
            true => alphabet.context(context_side(header.mode), column),
            false => Neighbour::EDGE,
        };
        Header { context, ..next }
            .write(threads.iter().map(|thread| thread.state), &mut self.next_key);
        let answered = flags.intersects(Flags::MATCH)
            && next.region != RegionId::MAIN
            && !next.mode.intersects(Mode::TABULATING | Mode::TAGGED);
        let ends = read.char().is_none()
            || answered
            || (threads.is_empty() && !next.mode.intersects(Mode::SEEDING));
        Ok(flags | if ends { Flags::DEAD } else { when(threads.is_empty(), Flags::START) })
    }

    fn step_backward(
        &mut self,
        nfa: &Nfa,
        read: Neighbour,
        ask: impl FnMut(Question) -> Result<bool, Limit>,
    ) -> Result<(Flags, Header), Limit> {
        let (header, threads) = Header::read(&self.key);
        let seeds =
            if header.mode.intersects(Mode::SEEDING) { &nfa[header.region].ends[..] } else { &[] };
        let sides = Sides { behind: read, ahead: header.context };
        self.stepper.backward(
            nfa,
            header.region,
            sides,
            threads.chain(seeds.iter().copied()),
            ask,
        )?;
        self.work += self.stepper.work + self.stepper.threads.len();
        self.list.extend(self.stepper.guards_reached(nfa, header.region).map(|guard| guard.0));
        Ok((when(!self.list.is_empty(), Flags::MATCH), header))
    }

    fn step_forward(
        &mut self,
        nfa: &Nfa,
        read: Neighbour,
        mut ask: impl FnMut(Question) -> Result<bool, Limit>,
    ) -> Result<(Flags, Header), Limit> {
        let (mut header, threads) = Header::read(&self.key);
        self.stepper.forward(nfa, &rules(nfa, header, read), threads, &mut ask)?;
        let settles = self.settles(header, read);
        if settles {
            header.mode |= Mode::SEEDING;
            self.stepper.begin_next_search(nfa, &rules(nfa, header, read), &mut ask)?;
        }
        self.work += self.stepper.work;
        let flags = self.flags(header, settles);
        if tracks_start(nfa, header.mode, header.region) {
            let leads = |thread: &Thread| {
                flags.intersects(Flags::RESTART) || thread.parent < header.leaders
            };
            header.leaders = self.stepper.threads.partition_point(leads) as u32;
        }
        let stops_seeding =
            self.stepper.matched.is_some() && !settles && !header.mode.intersects(Mode::TABULATING);
        header.mode = header.mode.difference(Mode::NOT_HERE | when(stops_seeding, Mode::SEEDING));
        Ok((flags, header))
    }

    /// Whether the last step of a batch run left a match with a known start, and no thread that could
    /// still find a better one.
    fn settles(&self, header: Header, read: Neighbour) -> bool {
        let has_start = |matched: Thread| {
            header.mode.intersects(Mode::TAGGED) || matched.parent < header.leaders
        };
        header.mode.intersects(Mode::BATCH)
            && read.char().is_some()
            && self.stepper.threads.is_empty()
            && self.stepper.matched.is_some_and(has_start)
    }

    /// What the last step forward tells the search loop.
    fn flags(&mut self, header: Header, settles: bool) -> Flags {
        let Stepper { threads, matched, .. } = &self.stepper;
        // The seed has the lowest priority, so if it comes first no older thread is left.
        let restarts = threads.first().is_some_and(|first| first.parent == Thread::SEED);
        let flags = when(restarts, Flags::RESTART);
        if header.mode.intersects(Mode::TAGGED) {
            let record = self.actions.write(&self.stepper, &mut self.list);
            return flags
                | record
                | when(matched.is_some(), Flags::MATCH)
                | when(settles, Flags::SETTLES);
        }
        let start = match matched.map(|matched| matched.parent) {
            None => return flags,
            Some(_) if settles => return flags | Flags::RECORD,
            Some(Thread::SEED) => Flags::FROM_HERE,
            Some(parent) if parent < header.leaders => Flags::FROM_RESTART,
            Some(_) => Flags::FROM_UNKNOWN,
        };
        (flags | Flags::MATCH).carrying(start)
    }

    pub(super) fn memory_usage(&self) -> usize {
        let words = self.key.capacity() + self.next_key.capacity() + self.list.capacity();
        self.stepper.memory_usage() + words * 4
    }
}

fn rules(nfa: &Nfa, Header { mode, region, context, .. }: Header, read: Neighbour) -> Rules {
    let too_early = mode.intersects(Mode::END_ANCHORED) && read.char().is_some();
    Rules {
        region,
        sides: Sides { behind: context, ahead: read },
        seed: mode.intersects(Mode::SEEDING).then(|| nfa[nfa[region].guards[0]].entry),
        acceptance: match mode {
            _ if mode.intersects(Mode::NOT_HERE) || too_early => Acceptance::None,
            _ if mode.intersects(Mode::NOT_EMPTY) => Acceptance::NotEmpty,
            _ => Acceptance::Any,
        },
        exhaustive: mode.intersects(Mode::TABULATING),
        captures: mode.intersects(Mode::TAGGED),
    }
}

/// Whether the states of this run count their leaders, which spares most matches a backward run.
fn tracks_start(nfa: &Nfa, mode: Mode, region: RegionId) -> bool {
    region == RegionId::MAIN
        && !mode.intersects(Mode::TAGGED | Mode::UNORDERED | Mode::BACKWARD)
        && nfa.tuning.allows(Optimisation::TrackStart)
}

/// The side on which a run has already read.
fn context_side(mode: Mode) -> Side {
    if mode.intersects(Mode::BACKWARD) { Side::Ahead } else { Side::Behind }
}
