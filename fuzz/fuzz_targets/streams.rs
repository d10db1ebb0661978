//! A stream's answer does not depend on where its text is cut.
#![no_main]

use libfuzzer_sys::fuzz_target;
use pawl_testkit::generate::{Focus, fuzz};
use pawl_testkit::streams::cuts_change_nothing;

fuzz_target!(|data: &[u8]| {
    let focuses = [Focus::Regular, Focus::Regular, Focus::Irregular];
    fuzz(data, &focuses, |case| cuts_change_nothing(&case.pattern(), &case.searches));
});
