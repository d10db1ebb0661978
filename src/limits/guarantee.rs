//! What the planner promises about a pattern's worst case, and why it may promise less.

use std::fmt;

/// The worst case of a pattern.
///
/// ```
/// use pawl::{Guarantee, Regex};
///
/// assert_eq!(Regex::new(r"^(?=.*\d)(a+)+$")?.guarantee(), Guarantee::Linear);
/// assert_eq!(Regex::new(r"(\w+) \1")?.guarantee(), Guarantee::Bounded);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Guarantee {
    /// Time grows in proportion to the subject, over all the matches of a call.
    Linear,
    /// The backtracker runs it, and stops with an error when its budget is spent.
    Bounded,
}

impl fmt::Display for Guarantee {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Guarantee::Linear => "linear",
            Guarantee::Bounded => "bounded",
        })
    }
}

/// Why a construct needs the backtracker.
///
/// ```
/// use pawl::{Error, PatternErrorKind, Reason, RegexBuilder};
///
/// let refused = RegexBuilder::new(r"(\w+) \1").require_linear(true).build();
/// let Err(Error::Pattern(error)) = refused else { panic!("it is not linear") };
/// assert_eq!(error.kind(), &PatternErrorKind::NotLinear(Reason::BackReference));
/// ```
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Reason {
    /// `\1` and its kin.
    BackReference,
    /// A call that can reach itself.
    Recursion,
    /// A condition on a group or on recursion.
    GroupCondition,
    /// A backtracking control verb other than `(*FAIL)`.
    Verb,
    /// A callout.
    Callout,
    /// `(*scan_substring:...)`.
    ScanSubstring,
    /// `(*script_run:...)`.
    ScriptRun,
    /// `\C` in UTF mode.
    CodeUnit,
    /// `\K` inside look-around.
    KeepInLookAround,
    /// `\G` inside an unbounded or nested look-around or atomic group.
    SearchStartInGroup,
    /// Look-around with captures, nested many levels deep.
    NestedCaptures,
    /// Repeats or calls that would unroll past the size limit.
    TooLarge,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Reason::BackReference => "a back reference depends on the text that was captured",
            Reason::Recursion => "recursion needs a stack",
            Reason::GroupCondition => "this condition depends on the path that was taken",
            Reason::Verb => "a verb depends on the order of backtracking",
            Reason::Callout => "a callout observes the order of backtracking",
            Reason::ScanSubstring => "a substring scan depends on the text that was captured",
            Reason::ScriptRun => "a script run depends on all the text that it covers",
            Reason::CodeUnit => r"\C can split a character in UTF mode",
            Reason::KeepInLookAround => r"\K in look-around moves the start out of the match",
            Reason::SearchStartInGroup => r"\G here changes the group's answers with every match",
            Reason::NestedCaptures => "look-around with captures is nested too deeply",
            Reason::TooLarge => "this unrolls past the limit on compiled size",
        })
    }
}
