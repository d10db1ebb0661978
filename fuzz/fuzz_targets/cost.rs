//! A linear pattern takes linear work, and no search runs past its limits.
#![no_main]

use libfuzzer_sys::fuzz_target;
use pawl_testkit::cost::stays_within_bounds;
use pawl_testkit::generate::{Focus, fuzz};

fuzz_target!(|data: &[u8]| {
    let focuses = [Focus::Regular, Focus::Irregular];
    fuzz(data, &focuses, |case| stays_within_bounds(&case.pattern(), &case.searches[0]));
});
