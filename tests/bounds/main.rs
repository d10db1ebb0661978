//! The promises about time and memory. Growth is measured in steps, never by the clock.

mod building;
mod counting;
mod growth;
mod limits;
mod lists;
mod memory;
mod planner;
mod read_ahead;
mod reading;
mod routing;
mod sharing;
mod streams;

use pawl::bytes::{Input, Regex, RegexBuilder};
use pawl::{Error, Limits, Stage, Trace};

fn compile(pattern: &str, limits: Limits) -> Regex {
    RegexBuilder::new(pattern).limits(limits).build().unwrap()
}

/// The number of matches, found with their captures, and the steps that took.
fn count_and_steps(regex: &Regex, subject: &str) -> Result<(usize, u64), Error> {
    let mut search = regex.search(subject.as_bytes());
    let mut locations = regex.capture_locations();
    let mut count = 0;
    while search.captures_read(&mut locations)?.is_some() {
        count += 1;
    }
    Ok((count, search.steps()))
}

/// The number of matches, found with their captures, and what each stage did for them.
fn count_and_trace(regex: &Regex, subject: impl AsRef<[u8]>) -> (Result<usize, Error>, Trace) {
    let trace = Trace::new();
    let matches = regex.search(Input::new(subject.as_ref()).trace(&trace)).captures_iter();
    let count = matches.map(|found| found.map(|_| 1)).sum();
    (count, trace)
}

/// The steps of `trace`, but for those of building.
fn search_steps(trace: &Trace) -> u64 {
    trace.stages().filter(|&(stage, _)| stage != Stage::Build).map(|(_, steps)| steps).sum()
}

/// `len` letters of `alphabet` in an order that is always the same and has no pattern.
fn noise(alphabet: &[u8], len: usize) -> String {
    let mut state = 0x2545_F491_4F6C_DD1D_u64;
    let mut letter = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        char::from(alphabet[(state >> 40) as usize % alphabet.len()])
    };
    (0..len).map(|_| letter()).collect()
}
