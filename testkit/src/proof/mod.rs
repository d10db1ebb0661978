//! Proves that two regular patterns give the same match and captures on every subject.
//!
//! Read a subject from its end to its start. At each position, each state of an ordered automaton
//! has a fate: what backtracking from there would give. The fates at one position follow from
//! those at the next and from the characters nearby. If only one capture slot is watched, and
//! positions are renamed so that only their equality shows, there are finitely many tables of
//! fates. So the product of two automata can be explored to the end, once for each slot. The
//! patterns are equivalent if their start states always share a fate.

mod automaton;
mod context;

use std::collections::{HashMap, HashSet, VecDeque};

use pawl::internals::ir::{Ir, NodeId};

use self::automaton::{Automaton, State, StateId};
use self::context::{Reach, alphabet, takes};
use crate::case::{Search, Task};
use crate::flags::MatchFlag;
use crate::reference;

/// The most fates that are worked out for one pair of patterns.
const MOST_WORK: usize = 300_000;

/// The most strings that can come before a position and matter.
const MOST_CONTEXTS: usize = 1_000;

/// A rewrite can be wrong under one of these alone: `a*+` at the end of a pattern is not `a*`.
const MATCH_OPTIONS: [&[MatchFlag]; 4] = [
    &[],
    &[MatchFlag::EndAnchored],
    &[MatchFlag::NotEmpty],
    &[MatchFlag::NotBol, MatchFlag::NotEol],
];

/// A pattern is not regular, has `\G`, `\X` or a capture in a look-behind, or is too large.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct OutOfScope;

/// A search on which `before` and `after` differ, or `None` if there is none.
pub fn counterexample(before: &Ir, after: &Ir) -> Result<Option<Search>, OutOfScope> {
    let automata = [Automaton::new(before)?, Automaton::new(after)?];
    let (reach, alphabet) = (Reach::of(&automata)?, alphabet([before, after]));
    let mut work_left = MOST_WORK;
    for flags in MATCH_OPTIONS {
        for slot in 0..2 * before.groups.count() {
            let product = Product { automata: &automata, alphabet: &alphabet, reach, flags, slot };
            if let Some(search) = product.explore(&mut work_left)? {
                return Ok(Some(search));
            }
        }
    }
    Ok(None)
}

/// What backtracking from a state gives.
#[derive(Clone, Copy, Eq, Hash, PartialEq)]
enum Fate {
    /// Failure, which also discards the choices of this many enclosing atomic groups.
    Failure(u8),
    /// A match, with the name of the last position that it writes to the watched slot.
    Match(Option<Position>),
}

/// The name of a position. Later positions are numbered from 1 as they come in a table.
type Position = u16;

const HERE: Position = 0;

/// A position in some subject, with all that matters about it.
#[derive(Clone, Eq, Hash, PartialEq)]
struct Point {
    /// The characters before it, nearest first. There are fewer than the reach near the start.
    before: VecDeque<u32>,
    /// The characters after it.
    after: VecDeque<u32>,
    /// For each automaton, the fates at the next position of the states that follow a character.
    fates: [Vec<Fate>; 2],
}

struct Product<'a> {
    automata: &'a [Automaton<'a>; 2],
    alphabet: &'a [u32],
    reach: Reach,
    flags: &'a [MatchFlag],
    slot: usize,
}

impl Product<'_> {
    /// Visits every point, breadth first from the end of the subject.
    fn explore(&self, work_left: &mut usize) -> Result<Option<Search>, OutOfScope> {
        let mut queue: VecDeque<(Point, Vec<u32>)> =
            self.ends()?.map(|end| (end, Vec::new())).collect();
        let mut seen = HashSet::new();
        let work_per_point = self.automata.iter().map(|automaton| automaton.states.len()).sum();
        while let Some((point, rest)) = queue.pop_front() {
            if !seen.insert(point.clone()) {
                continue;
            }
            *work_left = work_left.checked_sub(work_per_point).ok_or(OutOfScope)?;
            let window = self.search(&point.before, point.after.iter());
            let mut tables = [0, 1].map(|side| Table::new(self, side, &point, &window));
            if tables[0].outcome() != tables[1].outcome() {
                return Ok(Some(self.search(&point.before, rest.iter().rev())));
            }
            let fates = renamed(tables.map(Table::resumed));
            for earlier in self.step_back(&point, fates) {
                let rest = [&rest[..], &[earlier.after[0]]].concat();
                queue.push_back((earlier, rest));
            }
        }
        Ok(None)
    }

    /// The points at the end of a subject.
    fn ends(&self) -> Result<impl Iterator<Item = Point>, OutOfScope> {
        let count = self.alphabet.len().checked_pow(self.reach.left as u32);
        count.filter(|&count| count <= MOST_CONTEXTS).ok_or(OutOfScope)?;
        let longer = |contexts: &Vec<VecDeque<u32>>| {
            Some(contexts.iter().flat_map(|context| self.extensions(context)).collect())
        };
        let contexts = std::iter::successors(Some(vec![VecDeque::new()]), longer);
        let point = |before| Point { before, after: VecDeque::new(), fates: Default::default() };
        Ok(contexts.take(self.reach.left + 1).flatten().map(point))
    }

    fn extensions(&self, context: &VecDeque<u32>) -> impl Iterator<Item = VecDeque<u32>> {
        self.alphabet.iter().map(|&c| context.iter().copied().chain([c]).collect())
    }

    /// The points that can come one character before `point`.
    fn step_back(&self, point: &Point, fates: [Vec<Fate>; 2]) -> Vec<Point> {
        let mut contexts = vec![point.before.clone()];
        if point.before.len() == self.reach.left {
            contexts.extend(self.extensions(&point.before));
        }
        let earlier = |mut before: VecDeque<u32>| {
            let after = [before.pop_front()?].into_iter().chain(point.after.iter().copied());
            Some(Point {
                before,
                after: after.take(self.reach.right).collect(),
                fates: fates.clone(),
            })
        };
        contexts.into_iter().filter_map(earlier).collect()
    }

    /// The search that is anchored between `before` and `after`.
    fn search<'c>(&self, before: &VecDeque<u32>, after: impl Iterator<Item = &'c u32>) -> Search {
        let encode = |&c: &u32| match char::from_u32(c) {
            Some(c) if self.automata[0].ir.settings.utf => c.to_string().into_bytes(),
            _ => vec![c as u8],
        };
        let mut subject: Vec<u8> = before.iter().rev().flat_map(encode).collect();
        let start = subject.len();
        subject.extend(after.flat_map(encode));
        Search {
            subject,
            start,
            flags: [self.flags, &[MatchFlag::Anchored]].concat(),
            task: Task::First,
        }
    }
}

/// The same fates, with positions numbered in the order in which they come.
fn renamed(mut fates: [Vec<Fate>; 2]) -> [Vec<Fate>; 2] {
    let mut names = HashMap::new();
    for fate in fates.iter_mut().flatten() {
        if let Fate::Match(Some(position)) = fate {
            let unused = names.len() as Position + 1;
            *position = *names.entry(*position).or_insert(unused);
        }
    }
    fates
}

/// What a path has done since it last consumed a character.
#[derive(Clone, Copy, Default)]
struct Path {
    /// How many enclosing loops began their iteration here.
    fresh_loops: u8,
    /// Whether the reported match begins here.
    is_empty: bool,
}

/// The fates of one automaton's states at one point.
struct Table<'a> {
    product: &'a Product<'a>,
    automaton: &'a Automaton<'a>,
    next_char: Option<u32>,
    next_fates: &'a [Fate],
    window: &'a Search,
    /// By path, and then by state.
    known: Vec<Option<Fate>>,
}

impl<'a> Table<'a> {
    fn new(
        product: &'a Product<'a>,
        side: usize,
        point: &'a Point,
        window: &'a Search,
    ) -> Table<'a> {
        Table {
            product,
            automaton: &product.automata[side],
            next_char: point.after.front().copied(),
            next_fates: &point.fates[side],
            window,
            known: Vec::new(),
        }
    }

    /// The fate of a match that starts here.
    fn outcome(&mut self) -> Fate {
        let fate = self.fate(self.automaton.start, Path { fresh_loops: 0, is_empty: true });
        self.save(0, fate)
    }

    fn resumed(mut self) -> Vec<Fate> {
        self.automaton.resumes.iter().map(|&state| self.fate(state, Path::default())).collect()
    }

    /// `fate`, for a path that first writes `slot` here.
    fn save(&self, slot: usize, fate: Fate) -> Fate {
        if slot == self.product.slot && fate == Fate::Match(None) {
            Fate::Match(Some(HERE))
        } else {
            fate
        }
    }

    fn holds(&self, test: NodeId) -> bool {
        reference::holds(self.automaton.ir, test, self.window)
    }

    fn fate(&mut self, state: StateId, path: Path) -> Fate {
        let row = 2 * usize::from(path.fresh_loops) + usize::from(path.is_empty);
        let index = row * self.automaton.states.len() + state;
        self.known.resize(self.known.len().max(index + 1), None);
        let fate =
            self.known[index].unwrap_or_else(|| self.work_out(self.automaton.states[state], path));
        *self.known[index].insert(fate)
    }

    fn work_out(&mut self, state: State, path: Path) -> Fate {
        const FAILURE: Fate = Fate::Failure(0);
        let (ir, loops) = (self.automaton.ir, path.fresh_loops);
        match state {
            State::Take(node, resume) if self.next_char.is_some_and(|c| takes(ir, node, c)) => {
                self.next_fates[resume]
            }
            State::Test(node, next) if self.holds(node) => self.fate(next, path),
            State::Choice(first, second) => match self.fate(first, path) {
                FAILURE => self.fate(second, path),
                fate => fate,
            },
            State::Save(slot, next) => {
                let fate = self.fate(next, path);
                self.save(slot, fate)
            }
            State::Keep(next) => {
                self.work_out(State::Save(0, next), Path { is_empty: true, ..path })
            }
            State::Ahead { body, matched, failed } => match self.fate(body, Path::default()) {
                Fate::Failure(_) => self.fate(failed, path),
                captured => match self.fate(matched, path) {
                    Fate::Match(None) => captured,
                    fate => fate,
                },
            },
            State::EnterAtomic(next) | State::LeaveAtomic(next) => {
                match (state, self.fate(next, path)) {
                    (State::EnterAtomic(_), Fate::Failure(cuts)) => {
                        Fate::Failure(cuts.saturating_sub(1))
                    }
                    (_, Fate::Failure(cuts)) => Fate::Failure(cuts + 1),
                    (_, fate) => fate,
                }
            }
            State::BeginIteration(next) => self.fate(next, Path { fresh_loops: loops + 1, ..path }),
            State::EndIteration { again, leave } => match loops.checked_sub(1) {
                Some(fresh_loops) => self.fate(leave, Path { fresh_loops, ..path }),
                None => self.fate(again, path),
            },
            State::Return => Fate::Match(None),
            State::Accept if self.may_end(path) => self.save(1, Fate::Match(None)),
            State::Take(..) | State::Test(..) | State::Accept | State::Fail => FAILURE,
        }
    }

    fn may_end(&self, path: Path) -> bool {
        let has = |flag| self.product.flags.contains(&flag);
        let is_short = has(MatchFlag::EndAnchored) && self.next_char.is_some();
        !(is_short || (has(MatchFlag::NotEmpty) && path.is_empty))
    }
}
