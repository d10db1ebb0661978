//! Replacement gives what `pcre2_substitute` gives.
//!
//! The first line of the input is a template. The rest chooses a pattern and its subjects.
#![no_main]

use libfuzzer_sys::fuzz_target;
use pawl_testkit::case::Task;
use pawl_testkit::differential::agrees_with_pcre2;
use pawl_testkit::generate::{Focus, fuzz};

fuzz_target!(|data: &[u8]| {
    let mut parts = data.splitn(2, |&byte| byte == b'\n');
    let (raw, choices) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    fuzz(choices, &[Focus::Replace], |case| {
        let mut searches = case.searches.clone();
        if let Task::Replace { template, .. } = &mut searches[0].task {
            *template = raw.to_vec();
        }
        agrees_with_pcre2(&case.pattern(), &searches)
    });
});
