//! The three jobs of the census, and the clock that times one pattern on them.

use std::hint::black_box;
use std::time::Instant;

use crate::Result;
use crate::corpus::{self, Entry};
use crate::engines::library::DropIn;
use crate::engines::pawl::Pawl;
use crate::engines::pcre2::{Pcre2, SearchError};
use crate::job::{FirstMatch, Job, Text};

pub const LINES: usize = 300;
const LINES_OF_A_LIFE: usize = 20;
const TEXT_LENGTH: usize = 16 << 10;

#[derive(Clone, Copy, Debug, Eq, PartialEq, clap::ValueEnum)]
pub enum Model {
    /// The captures of the first match, on each of 300 lines
    Lines,
    /// All matches in those lines, joined to 16 KB
    Text,
    /// Compiling, the captures on 20 lines, and freeing
    Life,
}

/// How Pawl is called.
#[derive(Clone, Copy)]
pub enum Interface {
    Rust,
    C,
}

/// What the patterns of one source search.
pub struct Subjects<'c> {
    pub lines: Vec<&'c str>,
    text: String,
}

impl<'c> Subjects<'c> {
    pub fn new(lines: Vec<&'c str>) -> Self {
        Subjects { text: corpus::fill(&corpus::join(&lines), TEXT_LENGTH), lines }
    }
}

impl Model {
    pub fn name(self) -> &'static str {
        match self {
            Model::Lines => "lines",
            Model::Text => "text",
            Model::Life => "life",
        }
    }

    pub fn peer(self) -> &'static str {
        match self {
            Model::Lines | Model::Text => "PCRE2's JIT",
            Model::Life => "the better of JIT and interpreter",
        }
    }

    /// The seconds of Pawl and of the best peer, or `None` if no peer compiles the pattern.
    pub fn time(
        self,
        interface: Interface,
        entry: &Entry,
        subjects: &Subjects<'_>,
        rounds: u32,
    ) -> Result<Option<(f64, f64)>> {
        let mut pawl = Runner::new(self.pawl_job(interface, entry, subjects)?);
        let mut peers = vec![self.job::<Pcre2<true>>(entry, subjects)];
        if self == Model::Life {
            peers.push(self.job::<Pcre2<false>>(entry, subjects));
        }
        let mut peers: Vec<_> = peers.into_iter().flatten().map(Runner::new).collect();
        let mut gave_up = Vec::new();
        for _ in 0..rounds {
            let ours = pawl.pass()?;
            for mut peer in std::mem::take(&mut peers) {
                match peer.pass() {
                    Ok(theirs) if theirs == ours => peers.push(peer),
                    Ok(_) => return Err("Pawl's matches are not PCRE2's".into()),
                    // The whole job would have taken longer, so this does not flatter Pawl.
                    Err(error) if error.is::<SearchError>() => gave_up.push(peer),
                    Err(_) => {}
                }
            }
        }
        let peer = peers.iter().chain(&gave_up).map(|peer| peer.best).reduce(f64::min);
        Ok(peer.map(|peer| (pawl.best, peer)))
    }

    /// The seconds of Pawl, with no peer run.
    pub fn time_alone(
        self,
        interface: Interface,
        entry: &Entry,
        subjects: &Subjects<'_>,
        rounds: u32,
    ) -> Result<f64> {
        let mut pawl = Runner::new(self.pawl_job(interface, entry, subjects)?);
        (0..rounds).try_for_each(|_| pawl.pass().map(drop))?;
        Ok(pawl.best)
    }

    fn pawl_job<'a>(
        self,
        interface: Interface,
        entry: &'a Entry,
        subjects: &'a Subjects<'_>,
    ) -> Result<Job<'a>> {
        match interface {
            Interface::C => self.job::<Pcre2<false, DropIn>>(entry, subjects),
            Interface::Rust if entry.flags.unicode => self.job::<Pawl<str>>(entry, subjects),
            Interface::Rust => self.job::<Pawl<[u8]>>(entry, subjects),
        }
    }

    fn job<'a, E: FirstMatch>(
        self,
        entry: &'a Entry,
        Subjects { lines, text }: &'a Subjects<'_>,
    ) -> Result<Job<'a>> {
        let compile = || E::compile(black_box(&entry.pattern), entry.flags);
        if self == Model::Life {
            return Ok(Box::new(move || each_line(&mut compile()?, &lines[..LINES_OF_A_LIFE])));
        }
        let mut engine = compile()?;
        if self == Model::Lines {
            return Ok(Box::new(move || each_line(&mut engine, lines)));
        }
        Ok(Box::new(move || Ok(engine.spans(E::Text::of(black_box(text)))?.count())))
    }
}

/// A checksum of where the first match of each line ends.
fn each_line<E: FirstMatch>(engine: &mut E, lines: &[&str]) -> Result<u64> {
    let mut checksum = 0;
    for line in lines {
        let end = engine.first_captures(E::Text::of(black_box(line)))?;
        checksum += end.map_or(0, |end| end as u64 + 1);
    }
    Ok(checksum)
}

struct Runner<'a> {
    job: Job<'a>,
    best: f64,
}

impl<'a> Runner<'a> {
    fn new(job: Job<'a>) -> Self {
        Runner { job, best: f64::INFINITY }
    }

    /// A pass can take a microsecond, and reading the thread's CPU time would be a good part of
    /// that. So this is the wall clock. It is not inlined, so that a profiler can collect under it.
    #[inline(never)]
    fn pass(&mut self) -> Result<u64> {
        let start = Instant::now();
        let answer = (self.job)();
        self.best = self.best.min(start.elapsed().as_secs_f64());
        answer
    }
}
