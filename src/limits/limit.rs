//! The name of a limit, as an error gives it.

use std::fmt;

/// The limit that ran out.
///
/// ```
/// use pawl::{Error, Input, Limit, Regex};
///
/// let cancel = true.into();
/// let outcome = Regex::new(r"\d+")?.is_match_with(Input::new("42").cancel(&cancel));
/// assert_eq!(outcome, Err(Error::Limit(Limit::Cancelled)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
// A byte in an error makes the engines' results be copied at odd offsets, which stalls the processor.
#[repr(usize)]
pub enum Limit {
    /// [`Limits::pattern_length`](crate::Limits::pattern_length).
    PatternLength,
    /// [`Limits::nesting`](crate::Limits::nesting).
    Nesting,
    /// [`Limits::compiled_size`](crate::Limits::compiled_size).
    CompiledSize,
    /// [`Limits::compile_work`](crate::Limits::compile_work).
    CompileWork,
    /// [`Limits::memory`](crate::Limits::memory), or `(*LIMIT_HEAP=n)`.
    Memory,
    /// [`Limits::steps`](crate::Limits::steps), or `(*LIMIT_MATCH=n)`.
    Steps,
    /// [`Limits::depth`](crate::Limits::depth), or `(*LIMIT_DEPTH=n)`.
    Depth,
    /// [`Limits::output_size`](crate::Limits::output_size).
    OutputSize,
    /// The deadline passed.
    Deadline,
    /// The cancel flag was set.
    Cancelled,
    /// A stream would have had to hold more text than its [window](crate::generic::MatchStream::window).
    Window,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Limit::PatternLength => "the pattern is too long",
            Limit::Nesting => "the pattern nests too deeply",
            Limit::CompiledSize => "the compiled pattern is too large",
            Limit::CompileWork => "the pattern takes too much work to compile",
            Limit::Memory => "the search ran out of scratch memory",
            Limit::Steps => "the search ran out of steps",
            Limit::Depth => "the search backtracks too deeply",
            Limit::OutputSize => "the replacement is too large",
            Limit::Window => "a possible match is longer than the window of the stream",
            Limit::Deadline => "the deadline passed",
            Limit::Cancelled => "the work was cancelled",
        })
    }
}
