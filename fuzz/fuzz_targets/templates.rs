//! Replacement gives what `pcre2_substitute` gives.
//!
//! The first line of the input is a template. The rest chooses a pattern and its subjects.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use pawl_fuzz::{check_case, run};
use pawl_testkit::case::Task;
use pawl_testkit::conformance::agrees_with_pcre2;
use pawl_testkit::generate::Focus;

fuzz_target!(|data: &[u8]| -> Corpus {
    let mut parts = data.splitn(2, |&byte| byte == b'\n');
    let [raw, choices] = [(); 2].map(|()| parts.next().unwrap_or_default());
    run(choices, |u| {
        check_case(u, &[Focus::Replace], |case| {
            let mut searches = case.searches.clone();
            if let Task::Replace { template, .. } = &mut searches[0].task {
                *template = raw.to_vec();
            }
            agrees_with_pcre2(&case.pattern(), &searches)
        })
    })
});
