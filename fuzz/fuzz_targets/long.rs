//! On a long subject, where matches are found in batches, every variant agrees with the backtracker.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use pawl_fuzz::{check_case, run};
use pawl_testkit::differential::variants_agree;
use pawl_testkit::generate::Focus;
use pawl_testkit::variant::Variant;

fuzz_target!(|data: &[u8]| -> Corpus {
    run(data, |u| {
        let variants = [Variant::PLAIN, u.arbitrary()?];
        check_case(u, &[Focus::Regular, Focus::Irregular], |case| {
            variants_agree(&case.pattern(), &case.stitched(), &variants)
        })
    })
});
