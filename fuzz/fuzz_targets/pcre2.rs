//! Whole and partial matches are PCRE2's.
#![no_main]

use libfuzzer_sys::fuzz_target;
use pawl_testkit::differential::agrees_with_pcre2;
use pawl_testkit::generate::{Focus, fuzz};

fuzz_target!(|data: &[u8]| {
    let focuses = [Focus::Regular, Focus::Irregular, Focus::Partial];
    fuzz(data, &focuses, |case| agrees_with_pcre2(&case.pattern(), &case.searches));
});
