//! Random and exhaustive cases.
//!
//! One generator reads its choices from a string of bytes. The fuzzers mutate those bytes, and
//! quickcheck draws them from a seed and shrinks the tree that results.

mod exhaustive;
mod grammar;
mod grow;
mod subjects;
mod tree;
mod vocabulary;

use std::fmt;

use arbitrary::{Result, Unstructured};
pub use exhaustive::{all_subjects, all_trees};
pub use grammar::{Construct, Grammar, Restriction, Within};
pub use subjects::Subjects;
pub use tree::{Atom, Tree};

use self::grow::{Grower, Syntax};
use self::vocabulary::{RARE_FLAGS, TEMPLATE_PIECES, THEMES, Theme};
use crate::case::{Pattern, Search, Task};
use crate::differential::Check;
use crate::flags::{Flag, MatchFlag};
use crate::protocol::write_request;

/// The searches of one case.
const SEARCHES: usize = 4;

/// The characters of a subject that one sample of the pattern may take.
const LONGEST_SAMPLE: usize = 40;

/// A stitched subject has at least this many bytes: several times what one batch covers.
const STITCHED_LENGTH: usize = 7_000;

/// What a generated case exercises.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub enum Focus {
    /// All matches of a pattern that is nearly always linear.
    Regular,
    /// All matches of a pattern with any syntax.
    Irregular,
    /// Soft and hard partial matches.
    Partial,
    /// Replacement templates.
    Replace,
    /// Every end of the matches at one start.
    Ends,
}

/// A pattern and a few searches.
#[derive(Clone)]
pub struct Case {
    /// The pattern.
    pub tree: Tree,
    /// Its options.
    pub flags: Vec<Flag>,
    /// They run in order on one compiled pattern, so a stale cache shows.
    pub searches: Vec<Search>,
}

impl Case {
    /// The case that the bytes of `u` choose.
    pub fn generate(u: &mut Unstructured<'_>, focus: Focus) -> Result<Case> {
        let theme = **u.choose(THEMES)?;
        Case::grow(u, focus, theme, Tree::clone)
    }

    /// The same in a theme. The subjects are made for the tree that `prune` leaves.
    fn grow(
        u: &mut Unstructured<'_>,
        focus: Focus,
        theme: Theme,
        prune: impl Fn(&Tree) -> Tree,
    ) -> Result<Case> {
        let mut flags =
            [theme.flags, &some_of(u, theme.optional_flags, 5)?, &some_of(u, RARE_FLAGS, 30)?]
                .concat();
        let syntax = match focus {
            Focus::Regular => Syntax::Regular,
            Focus::Irregular if rarely(u, 5)? => Syntax::GroupConditions,
            Focus::Irregular => Syntax::Irregular,
            _ if rarely(u, 4)? => Syntax::Irregular,
            _ => Syntax::Regular,
        };
        let tree = prune(&Grower::new(theme, syntax).pattern(u)?);
        if tree.to_string().matches("(?<n>").count() > 1 {
            flags.push(Flag::Dupnames);
        }
        if syntax == Syntax::Irregular && rarely(u, 2)? {
            flags.push(Flag::NoStartOptimize);
        }
        if focus == Focus::Ends {
            flags.push(Flag::NoAutoPossess);
        }
        let searches = (0..SEARCHES).map(|_| search(u, &theme, &tree, focus));
        Ok(Case { searches: searches.collect::<Result<_>>()?, tree, flags })
    }

    /// The case that the next bytes of `source` choose.
    pub fn random(source: &mut quickcheck::Gen, focus: Focus) -> Case {
        let bytes = bytes_from(|| quickcheck::Arbitrary::arbitrary(source));
        Case::generate(&mut Unstructured::new(&bytes), focus).expect("no list of choices is empty")
    }

    /// The pattern as text.
    pub fn pattern(&self) -> Pattern {
        Pattern { text: self.tree.to_string().into(), flags: self.flags.clone() }
    }

    /// The first search, on a long subject that is stitched together from those of all of them.
    pub fn stitched(&self) -> Search {
        let pieces: Vec<&[u8]> = self.searches.iter().map(|search| &search.subject[..]).collect();
        let mut subject = Vec::new();
        // Counting bits gives an order that starts with the first piece and has no period.
        for index in 0..STITCHED_LENGTH {
            if subject.len() < STITCHED_LENGTH {
                subject.extend(pieces[index.count_ones() as usize % pieces.len()]);
            }
        }
        Search { subject, ..self.searches[0].clone() }
    }

    /// Cases that are a little simpler than this one.
    pub fn simpler(&self) -> Vec<Case> {
        let with_searches = |searches| Case { searches, ..self.clone() };
        let mut cases = Vec::new();
        if self.searches.len() > 1 {
            cases.extend(without_one(&self.searches).map(with_searches));
        }
        cases.extend(self.tree.simpler().into_iter().map(|tree| Case { tree, ..self.clone() }));
        cases.extend(without_one(&self.flags).map(|flags| Case { flags, ..self.clone() }));
        for (index, search) in self.searches.iter().enumerate() {
            let (before, after) = (&self.searches[..index], &self.searches[index + 1..]);
            let replace = |simpler| with_searches([before, &[simpler], after].concat());
            cases.extend(simpler_searches(search).into_iter().map(replace));
        }
        cases
    }

    /// Runs `check`. If it fails, so does this, with a report on the simplest case that still does.
    pub fn check(mut self, check: impl Fn(&Case) -> Check) -> std::result::Result<(), String> {
        let Err(mut finding) = check(&self) else { return Ok(()) };
        let failure = |case: Case| check(&case).err().map(|finding| (case, finding));
        while let Some(simpler) = self.simpler().into_iter().find_map(failure) {
            (self, finding) = simpler;
        }
        Err(format!("{finding:?}\nin the case {self:?}"))
    }
}

/// One request of the batch protocol for each search.
impl fmt::Debug for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pattern = self.pattern();
        self.searches
            .iter()
            .try_for_each(|search| write!(f, "\n{}", write_request(&pattern, search)))
    }
}

/// Enough choices for any one case.
pub(crate) fn bytes_from(source: impl FnMut() -> u8) -> Vec<u8> {
    std::iter::repeat_with(source).take(768).collect()
}

/// True once in `times`, and false when the bytes have run out.
fn rarely(u: &mut Unstructured<'_>, times: u8) -> Result<bool> {
    Ok(u.int_in_range(1..=times)? == times)
}

/// Keeps each of `items` once in `times`.
fn some_of<T: Copy>(u: &mut Unstructured<'_>, items: &[T], times: u8) -> Result<Vec<T>> {
    let keep = |&item| rarely(u, times).map(|keep| keep.then_some(item)).transpose();
    items.iter().filter_map(keep).collect()
}

fn search(u: &mut Unstructured<'_>, theme: &Theme, tree: &Tree, focus: Focus) -> Result<Search> {
    use MatchFlag::*;
    let mut search = Search::new(subject(u, theme, tree)?);
    if rarely(u, 6)? {
        search.start = u.int_in_range(0..=search.subject.len())?;
    }
    if rarely(u, 4)? {
        search.flags =
            some_of(u, &[Anchored, EndAnchored, NotBol, NotEol, NotEmpty, NotEmptyAtStart], 4)?;
    }
    match focus {
        Focus::Regular | Focus::Irregular => {}
        Focus::Ends => search.task = Task::Ends,
        Focus::Partial => {
            search.task = Task::First;
            search.flags.retain(|&flag| flag != EndAnchored);
            search.flags.push(*u.choose(&[PartialSoft, PartialHard])?);
            let cut = u.int_in_range(0..=search.subject.len().min(3))?;
            search.subject.truncate(search.subject.len() - cut);
        }
        Focus::Replace => {
            let pieces = (0..u.int_in_range(0..=5)?).map(|_| u.choose(TEMPLATE_PIECES).copied());
            let template = pieces.collect::<Result<String>>()?.into();
            search.task = Task::Replace { template, all: u.arbitrary()? };
            let common = [SubstituteExtended, SubstituteUnsetEmpty, SubstituteUnknownUnset];
            search.flags.extend(some_of(u, &common, 2)?);
            search.flags.extend(some_of(u, &[SubstituteLiteral, SubstituteReplacementOnly], 10)?);
        }
    }
    Ok(search)
}

/// Noise, samples of the pattern, and now and then a run that is longer than a vector.
fn subject(u: &mut Unstructured<'_>, theme: &Theme, tree: &Tree) -> Result<Vec<u8>> {
    let is_long = rarely(u, 5)?;
    let mut subject = Vec::new();
    for _ in 0..u.int_in_range(1..=6)? {
        let noise = *u.choose(theme.noise)?;
        match u.choose_index(6)? {
            0 | 1 => {
                let mut sample = Vec::new();
                tree.sample(u, &mut sample)?;
                let sample = String::from_utf8_lossy(&sample);
                subject.extend(String::from_iter(sample.chars().take(LONGEST_SAMPLE)).bytes());
            }
            2 if is_long => subject.extend(noise.repeat(u.int_in_range(8..=70)? / noise.len())),
            3 if is_long => subject.extend(b"~".repeat(u.int_in_range(12..=140)?)),
            _ => subject.extend(noise),
        }
    }
    Ok(subject)
}

fn without_one<T: Clone>(items: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..items.len()).map(|index| [&items[..index], &items[index + 1..]].concat())
}

/// Each way of cutting a stretch out of `text`, with where it was: the longest first.
fn cuts(text: &[u8]) -> impl Iterator<Item = (Vec<u8>, usize)> {
    let lengths = [64, 16, 4, 3, 2, 1].into_iter().filter(|&len| len <= text.len());
    lengths.flat_map(move |len| {
        let starts = (0..=text.len() - len).step_by(if len > 4 { len } else { 1 });
        starts.map(move |at| ([&text[..at], &text[at + len..]].concat(), at))
    })
}

fn simpler_searches(search: &Search) -> Vec<Search> {
    let mut simpler =
        Vec::from_iter((search.start > 0).then(|| Search { start: 0, ..search.clone() }));
    simpler.extend(without_one(&search.flags).map(|flags| Search { flags, ..search.clone() }));
    for (subject, at) in cuts(&search.subject) {
        let removed = search.subject.len() - subject.len();
        let start = search.start - removed.min(search.start.saturating_sub(at));
        simpler.push(Search { subject, start, ..search.clone() });
    }
    if let Task::Replace { ref template, all } = search.task {
        let tasks = cuts(template).map(|(template, _)| Task::Replace { template, all });
        simpler.extend(tasks.map(|task| Search { task, ..search.clone() }));
    }
    simpler
}
