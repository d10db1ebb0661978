//! Builds states and transitions, each from one step of the NFA.

use super::captures::ActionWriter;
use super::state::{Header, Mode, Note};
use super::table::{Entry, Lists, Row};
use super::{Dfa, Glimpse};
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
        // The first level runs the pattern, in every mode. The others probe guards and survey
        // regions.
        let run = match guard {
            GuardId::MAIN => mode.0 as usize,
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
        let context = self.alphabet.context(context_side(mode), self.alphabet.member(column));
        let guard = &nfa[guard];
        let threads = match mode {
            _ if mode.has(Mode::SEEDING) => &[],
            _ if mode.has(Mode::BACKWARD) => &nfa[guard.region].ends[..],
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
        if entry.note.has(Note::ASK) {
            let fork = self.table.fork(entry);
            if let Some(Glimpse { matches, read }) = self.deeper.glance(cx, fork.question, at) {
                cx.budget.charge(read + 2)?;
                entry = fork.branches[usize::from(matches)];
            }
        }
        if entry.note.has(Note::ASK | Note::UNKNOWN) {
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
        while entry.note.has(Note::ASK) {
            let fork = self.table.fork(entry);
            entry = fork.branches[usize::from(cx.answer(&mut self.deeper, fork.question, at)?)];
        }
        if entry.note.has(Note::UNKNOWN) { self.build(cx, row, column, at) } else { Ok(entry) }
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
        if mode.has(Mode::TAGGED)
            && let Some(note) = table.overflow(cx.budget)
        {
            return Ok(Entry { next: row, note });
        }
        if table.empty_if_full(Lists::during(mode)) {
            row = table.state(&builder.key);
        }
        let mut note = builder.step(nfa, alphabet, column, |asked| cx.answer(deeper, asked, at))?;
        cx.budget.charge(builder.work + builder.next_key.len() + alphabet.width() / 8 + 8)?;
        if !builder.list.is_empty() {
            note = note.carrying(table.lists.intern(&builder.list, 0).0);
        }
        let next = if note.has(Note::DEAD) { row } else { table.state(&builder.next_key) };
        table.set(row, column, &builder.answers, Entry { next, note });
        if next == row && builder.answers.is_empty() && !note.has(Note::DEAD) {
            self.accelerate(cx, row, column)?;
            return Ok(self.table.entry(row, column));
        }
        Ok(Entry { next, note })
    }
}

impl Builder {
    /// Steps the state in `key` over `column`, and returns the note without a list's offset.
    pub(super) fn step(
        &mut self,
        nfa: &Nfa,
        alphabet: &Alphabet,
        column: Column,
        mut ask: impl FnMut(Question) -> Result<bool, Limit>,
    ) -> Result<Note, Limit> {
        let mut answers = std::mem::take(&mut self.answers);
        answers.clear();
        self.list.clear();
        self.work = 0;
        let ask = |question| ask(question).inspect(|&answer| answers.push((question, answer)));
        let (header, read) = (Header::read(&self.key).0, alphabet.member(column));
        let context = alphabet.context(context_side(header.mode), read);
        let (note, next) = if header.mode.has(Mode::BACKWARD) {
            self.step_backward(nfa, read, ask)?
        } else {
            self.step_forward(nfa, read, ask)?
        };
        self.answers = answers;
        if next.mode.has(Mode::UNORDERED) {
            self.work += self.stepper.threads.len();
            self.stepper.drop_covered_threads(nfa);
        }
        let threads = &self.stepper.threads;
        Header { context, ..next }
            .write(threads.iter().map(|thread| thread.state), &mut self.next_key);
        let answered = note.has(Note::MATCH)
            && next.region != RegionId::MAIN
            && !next.mode.has(Mode::SURVEY | Mode::TAGGED);
        let ends = read.char().is_none()
            || answered
            || (threads.is_empty() && !next.mode.has(Mode::SEEDING));
        Ok(note | if ends { Note::DEAD } else { Note::IDLE.when(threads.is_empty()) })
    }

    fn step_backward(
        &mut self,
        nfa: &Nfa,
        read: Neighbour,
        ask: impl FnMut(Question) -> Result<bool, Limit>,
    ) -> Result<(Note, Header), Limit> {
        let (header, threads) = Header::read(&self.key);
        let seeds = if header.mode.has(Mode::SEEDING) { &nfa[header.region].ends[..] } else { &[] };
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
        Ok((Note::MATCH.when(!self.list.is_empty()), header))
    }

    fn step_forward(
        &mut self,
        nfa: &Nfa,
        read: Neighbour,
        mut ask: impl FnMut(Question) -> Result<bool, Limit>,
    ) -> Result<(Note, Header), Limit> {
        let (mut header, threads) = Header::read(&self.key);
        self.stepper.forward(nfa, &rules(nfa, header, read), threads, &mut ask)?;
        let settles = self.settles(header, read);
        if settles {
            header.mode = header.mode | Mode::SEEDING;
            self.stepper.begin_next_search(nfa, &rules(nfa, header, read), &mut ask)?;
        }
        self.work += self.stepper.work;
        let note = self.note(header, settles);
        if tracks_start(nfa, header.mode, header.region) {
            let leads = |thread: &Thread| note.has(Note::RESTART) || thread.parent < header.leaders;
            header.leaders = self.stepper.threads.partition_point(leads) as u32;
        }
        let stops_seeding =
            self.stepper.matched.is_some() && !settles && !header.mode.has(Mode::SURVEY);
        header.mode = header.mode.without(Mode::NOT_HERE | Mode::SEEDING.when(stops_seeding));
        Ok((note, header))
    }

    /// Whether the last step of a sweep left a match with a known start, and no thread that could
    /// still find a better one.
    fn settles(&self, header: Header, read: Neighbour) -> bool {
        let has_start =
            |matched: Thread| header.mode.has(Mode::TAGGED) || matched.parent < header.leaders;
        header.mode.has(Mode::SWEEP)
            && read.char().is_some()
            && self.stepper.threads.is_empty()
            && self.stepper.matched.is_some_and(has_start)
    }

    /// What the last step forward tells the search loop.
    fn note(&mut self, header: Header, settles: bool) -> Note {
        let Stepper { threads, matched, .. } = &self.stepper;
        // The seed has the lowest priority, so if it comes first no older thread is left.
        let restarts = threads.first().is_some_and(|first| first.parent == Thread::SEED);
        let note = Note::RESTART.when(restarts);
        if header.mode.has(Mode::TAGGED) {
            let record = self.actions.write(&self.stepper, &mut self.list);
            return note
                | record
                | Note::MATCH.when(matched.is_some())
                | Note::SETTLES.when(settles);
        }
        let start = match matched.map(|matched| matched.parent) {
            None => return note,
            Some(_) if settles => return note | Note::RECORD,
            Some(Thread::SEED) => Note::FROM_HERE,
            Some(parent) if parent < header.leaders => Note::FROM_RESTART,
            Some(_) => Note::FROM_UNKNOWN,
        };
        (note | Note::MATCH).carrying(start)
    }

    pub(super) fn memory_usage(&self) -> usize {
        let words = self.key.capacity() + self.next_key.capacity() + self.list.capacity();
        self.stepper.memory_usage() + words * 4
    }
}

fn rules(nfa: &Nfa, Header { mode, region, context, .. }: Header, read: Neighbour) -> Rules {
    let too_early = mode.has(Mode::END_ANCHORED) && read.char().is_some();
    Rules {
        region,
        sides: Sides { behind: context, ahead: read },
        seed: mode.has(Mode::SEEDING).then(|| nfa[nfa[region].guards[0]].entry),
        acceptance: match mode {
            _ if mode.has(Mode::NOT_HERE) || too_early => Acceptance::None,
            _ if mode.has(Mode::NOT_EMPTY) => Acceptance::NotEmpty,
            _ => Acceptance::Any,
        },
        exhaustive: mode.has(Mode::SURVEY),
        captures: mode.has(Mode::TAGGED),
    }
}

/// Whether the states of this run count their leaders, which spares most matches a backward run.
fn tracks_start(nfa: &Nfa, mode: Mode, region: RegionId) -> bool {
    region == RegionId::MAIN
        && !mode.has(Mode::TAGGED | Mode::UNORDERED | Mode::BACKWARD)
        && nfa.tuning.allows(Optimisation::TrackStart)
}

/// The number under which a table keeps the start states of a run for `guard`.
#[inline]
pub(super) fn guard_run(guard: GuardId, mode: Mode) -> usize {
    let kind = match mode {
        _ if mode.has(Mode::TAGGED) => 3,
        _ if mode.has(Mode::SURVEY) => 2,
        _ => usize::from(mode.has(Mode::BACKWARD)),
    };
    guard.index() * 4 + kind
}

/// The side on which a run has already read.
fn context_side(mode: Mode) -> Side {
    if mode.has(Mode::BACKWARD) { Side::Ahead } else { Side::Behind }
}
