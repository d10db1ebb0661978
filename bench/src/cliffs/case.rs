//! One search, and its timing on one engine in a child process.

use std::time::Duration;

use cpu_time::ThreadTime;
use serde::{Deserialize, Serialize};

use crate::child::{self, Failure};
use crate::engines::library::DropIn;
use crate::engines::pawl::Pawl;
use crate::engines::pcre2::Pcre2;
use crate::job::{Engine, Text};
use crate::workload::Flags;
use crate::{Result, heap};

/// The hidden command that runs [`attempt`].
pub const CHILD: &str = "cliffs-child";

/// Compiling a pattern, and finding all its matches in a subject.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Case {
    pub pattern: String,
    pub flags: Flags,
    pub subject: String,
    /// Whether the groups of each match are wanted too.
    pub captures: bool,
}

#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize)]
pub enum Contender {
    Pawl,
    /// Pawl under the untrusted limits.
    Untrusted,
    /// Pawl's C library, called once for each match.
    DropIn,
    Interpreter,
    Jit,
}

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Answer {
    /// The matches, or with captures the groups that took part.
    pub count: u64,
    /// The CPU time of compiling and searching.
    pub seconds: f64,
    /// The most bytes that Rust's allocator held.
    pub peak: usize,
}

pub type Outcome = Result<Answer, Failure>;

impl Case {
    /// Runs in a child, which is ended after `cap`.
    pub fn run(&self, contender: Contender, cap: Duration) -> Result<Outcome> {
        child::ask(CHILD, &(contender, self), cap)
    }

    /// The quickest of three runs, or the first if it has no answer.
    pub fn best(&self, contender: Contender, cap: Duration) -> Result<Outcome> {
        let mut best = match self.run(contender, cap)? {
            Ok(answer) => answer,
            failure => return Ok(failure),
        };
        for _ in 0..2 {
            if let Ok(answer) = self.run(contender, cap)? {
                best.seconds = best.seconds.min(answer.seconds);
            }
        }
        Ok(Ok(best))
    }

    fn count<E: Engine>(&self, compile: fn(&str, Flags) -> Result<E>) -> Result<u64> {
        let (mut engine, text) = (compile(&self.pattern, self.flags)?, E::Text::of(&self.subject));
        if self.captures { engine.groups(text) } else { Ok(engine.spans(text)?.count()) }
    }
}

/// The child's part of [`Case::run`].
pub fn attempt((contender, case): (Contender, Case)) -> Result<Answer> {
    if contender == Contender::DropIn {
        DropIn::load()?;
    }
    let start = ThreadTime::now();
    let (count, usage) = heap::measure(|| match (contender, case.flags.unicode) {
        (Contender::Pawl, true) => case.count(Pawl::<str>::compile),
        (Contender::Pawl, false) => case.count(Pawl::<[u8]>::compile),
        (Contender::Untrusted, true) => case.count(Pawl::<str>::untrusted),
        (Contender::Untrusted, false) => case.count(Pawl::<[u8]>::untrusted),
        (Contender::DropIn, _) => case.count(Pcre2::<false, DropIn>::compile),
        (Contender::Interpreter, _) => case.count(Pcre2::<false>::compile),
        (Contender::Jit, _) => case.count(Pcre2::<true>::compile),
    });
    let seconds = start.elapsed().as_secs_f64();
    Ok(Answer { count: count?, seconds, peak: usage.peak as usize })
}
