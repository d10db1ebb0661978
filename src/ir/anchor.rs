//! Assertions that depend on the position alone. `Subject::holds` evaluates them.

/// A zero-width test of a position. A newline is one of the pattern's convention.
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
pub enum Anchor {
    /// `\A`.
    SubjectStart,
    /// `\z`.
    SubjectEnd,
    /// `\Z`: at the end, or before a newline that ends the subject.
    SubjectEndOrFinalNewline,
    /// `\G`.
    SearchStart,
    /// `^` outside multiline mode: `\A`, unless `notbol` is given.
    Circumflex,
    /// `$` outside multiline mode: `\Z`, unless `noteol` is given.
    Dollar,
    /// `$` under `dollar_endonly`: `\z`, unless `noteol` is given.
    DollarEndOnly,
    /// `^` in multiline mode. It does not hold after a newline that ends the subject.
    LineStart,
    /// `^` in multiline mode under `alt_circumflex`, which holds there too.
    LineStartOrAfterFinalNewline,
    /// `$` in multiline mode.
    LineEnd,
    /// An odd number of regional indicators comes directly before. Only `\X` uses it.
    InsideFlag,
}
