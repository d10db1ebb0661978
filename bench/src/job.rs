//! What each model of workload does, written once over what every engine can do.

use std::hint::black_box;

use crate::Result;
use crate::workload::{Flags, Model, Workload};

/// One run of a workload on one engine. It gives the count.
pub type Job<'w> = Box<dyn FnMut() -> Result<u64> + 'w>;

/// The type of text that an engine searches.
pub trait Text: 'static {
    /// The same text, as this type.
    fn of(text: &str) -> &Self;
}

impl Text for str {
    fn of(text: &str) -> &str {
        text
    }
}

impl Text for [u8] {
    fn of(text: &str) -> &[u8] {
        text.as_bytes()
    }
}

/// A tally of matches.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spans {
    count: u64,
    bytes: u64,
}

impl Spans {
    /// How many matches there were.
    pub fn count(self) -> u64 {
        self.count
    }

    /// Counts a match of `length` bytes.
    #[inline]
    pub fn add(&mut self, length: usize) {
        self.count += 1;
        self.bytes += length as u64;
    }
}

/// A compiled pattern, with whatever scratch it reuses.
pub trait Engine: Sized + 'static {
    /// What it searches.
    type Text: Text + ?Sized;
    /// How it runs many patterns.
    type Set: RuleSet<Text = Self::Text>;

    /// Compiles `pattern`.
    fn compile(pattern: &str, flags: Flags) -> Result<Self>;
    /// Whether there is a match.
    fn is_match(&mut self, text: &Self::Text) -> Result<bool>;
    /// All matches.
    fn spans(&mut self, text: &Self::Text) -> Result<Spans>;
    /// The groups that took part, over all matches.
    fn groups(&mut self, text: &Self::Text) -> Result<u64>;
}

/// An engine that can stop at the first match, and still fill in its groups.
pub trait FirstMatch: Engine {
    /// Where the first match ends.
    fn first_captures(&mut self, text: &Self::Text) -> Result<Option<usize>>;
}

/// Many compiled patterns.
pub trait RuleSet: Sized + 'static {
    /// What it searches.
    type Text: Text + ?Sized;

    /// Compiles `rules`.
    fn compile(rules: &[&str], flags: Flags) -> Result<Self>;
    /// How many of the rules match.
    fn matching(&mut self, text: &Self::Text) -> Result<u64>;
}

/// An engine without sets runs the rules one by one.
impl<E: Engine> RuleSet for Vec<E> {
    type Text = E::Text;

    fn compile(rules: &[&str], flags: Flags) -> Result<Self> {
        rules.iter().map(|rule| E::compile(rule, flags)).collect()
    }

    fn matching(&mut self, text: &E::Text) -> Result<u64> {
        self.iter_mut().map(|rule| rule.is_match(text).map(u64::from)).sum()
    }
}

/// Does the untimed part of `workload` on the engine `E`, and gives the timed part.
pub fn prepare<E: Engine>(workload: &Workload) -> Result<Job<'_>> {
    let compile = || E::compile(black_box(&workload.pattern), workload.flags);
    let whole = || vec![E::Text::of(&workload.haystack)];
    Ok(match workload.model {
        Model::Count => sum(compile()?, whole(), |re, text| Ok(re.spans(text)?.count)),
        Model::CountSpans => sum(compile()?, whole(), |re, text| Ok(re.spans(text)?.bytes)),
        Model::CountCaptures => sum(compile()?, whole(), E::groups),
        Model::Grep => sum(compile()?, lines(workload), |re, line| Ok(re.is_match(line)?.into())),
        Model::GrepCaptures => sum(compile()?, lines(workload), E::groups),
        Model::Rules => prepare_rules::<E::Set>(workload)?,
        Model::OneShot => sum((), whole(), move |(), text| Ok(compile()?.is_match(text)?.into())),
    })
}

/// [`prepare`] for [`Model::Rules`].
pub fn prepare_rules<S: RuleSet>(workload: &Workload) -> Result<Job<'_>> {
    let rules: Vec<&str> = workload.pattern.lines().collect();
    Ok(sum(S::compile(&rules, workload.flags)?, lines(workload), S::matching))
}

fn lines<T: Text + ?Sized>(workload: &Workload) -> Vec<&T> {
    workload.haystack.lines().map(T::of).collect()
}

fn sum<'w, S: 'w, T: ?Sized>(
    mut state: S,
    texts: Vec<&'w T>,
    count: impl Fn(&mut S, &T) -> Result<u64> + 'w,
) -> Job<'w> {
    Box::new(move || texts.iter().map(|&text| count(&mut state, black_box(text))).sum())
}
