//! A stream's answer, its matches and its replacement do not depend on where its text is cut.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use pawl::Engine;
use pawl_fuzz::{check_case, run};
use pawl_testkit::generate::Focus;
use pawl_testkit::scans::stream_has_the_same_matches;
use pawl_testkit::streams::cuts_change_nothing;
use pawl_testkit::variant::Variant;

fuzz_target!(|data: &[u8]| -> Corpus {
    run(data, |u| {
        let variant = Variant { engine: Engine::Auto, ..u.arbitrary()? };
        check_case(u, &[Focus::Regular, Focus::Regular, Focus::Irregular], |case| {
            cuts_change_nothing(&case.pattern(), &case.searches, variant)?;
            stream_has_the_same_matches(&case.pattern(), &case.searches, variant)
        })
    })
});
