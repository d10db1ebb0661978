//! Whole matches, partial matches and all the ends at one start are PCRE2's.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use pawl_fuzz::{check_case, run};
use pawl_testkit::conformance::agrees_with_pcre2;
use pawl_testkit::generate::Focus;

fuzz_target!(|data: &[u8]| -> Corpus {
    let focuses = [Focus::Regular, Focus::Irregular, Focus::Partial, Focus::Ends];
    run(data, |u| {
        check_case(u, &focuses, |case| agrees_with_pcre2(&case.pattern(), &case.searches))
    })
});
