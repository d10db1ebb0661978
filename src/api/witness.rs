//! Evidence that a pattern is a risk on other engines.

use super::regex::Regex;
use super::text::Text;
use crate::witness::{self, Finding, Goal, Growth};

/// A subject on which a pattern stalls a backtracking engine: a prefix, many copies of a pump, and
/// a suffix. [`Regex::find_witness`] searches for one.
#[derive(Clone, Debug)]
pub struct Witness(Finding);

impl<T: Text + ?Sized> Regex<T> {
    /// Searches for a subject on which a plain backtracker, with no memo, takes more than linear time.
    ///
    /// This is about engines such as PCRE2, Java's and V8's, not about Pawl. `None` proves nothing.
    /// The search is deterministic, and has a fixed budget of its own: usually a fraction of
    /// a second, and some seconds for the largest patterns. It does not heed [`Limits`](crate::Limits).
    ///
    /// ```
    /// use pawl::{Growth, Regex};
    ///
    /// let witness = Regex::new(r"^(a+)+$")?.find_witness().unwrap();
    /// assert_eq!(witness.growth(), Growth::Exponential);
    /// assert!(witness.subject().starts_with(b"aaaa"));
    /// assert!(Regex::new(r"^a+$")?.find_witness().is_none());
    /// # Ok::<(), pawl::Error>(())
    /// ```
    pub fn find_witness(&self) -> Option<Witness> {
        let (ir, analysis) = (self.program().ir(), self.program().analysis());
        witness::find(ir, analysis[ir.root].min_len as usize).map(Witness)
    }
}

impl Witness {
    /// The whole subject. It is UTF-8 if the pattern is in UTF mode.
    pub fn subject(&self) -> Vec<u8> {
        self.0.attack.subject(self.0.repeats)
    }

    /// What comes before the pump.
    pub fn prefix(&self) -> &[u8] {
        &self.0.attack.prefix
    }

    /// The text that is repeated.
    pub fn pump(&self) -> &[u8] {
        &self.0.attack.pump
    }

    /// What comes after the pump.
    pub fn suffix(&self) -> &[u8] {
        &self.0.attack.suffix
    }

    /// The copies of the pump: by extrapolation, enough for some seconds of work, up to 1 MiB.
    pub fn repeats(&self) -> usize {
        self.0.repeats
    }

    /// How the work grows with the repeats.
    pub fn growth(&self) -> Growth {
        self.0.growth
    }

    /// What [`growth`](Self::growth) rests on: up to three counts of repeats, each with its steps.
    pub fn measurements(&self) -> &[(usize, u64)] {
        &self.0.measurements
    }

    /// Whether it takes a search for all matches to stall, as in replacing or splitting.
    pub fn needs_all_matches(&self) -> bool {
        self.0.goal == Goal::AllMatches
    }
}
