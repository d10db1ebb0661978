//! Text that arrives in chunks: whether it matches, where, and what it is with the matches replaced.

mod matches;
mod replace;
mod source;
mod verdicts;

pub use matches::{MatchStream, StreamMatch};
pub use replace::ReplaceStream;
pub use verdicts::{SetStream, Stream};
