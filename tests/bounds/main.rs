//! The promises about time and memory. Growth is measured in steps, never by the clock.

mod growth;
mod limits;
mod planner;
mod sharing;
mod streams;
mod sweeps;

use pawl::bytes::{Regex, RegexBuilder};
use pawl::{Error, Limits};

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

/// `len` letters of `alphabet` in an order that is always the same and has no pattern.
fn noise(alphabet: &[u8], len: usize) -> String {
    let mut state = 0x2545_F491_4F6C_DD1D_u64;
    let mut letter = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        char::from(alphabet[(state >> 40) as usize % alphabet.len()])
    };
    (0..len).map(|_| letter()).collect()
}
