//! A linear pattern takes linear work, and no search runs past its limits.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use pawl_fuzz::{check_case, run};
use pawl_testkit::cost::{Stretch, stays_within_bounds};
use pawl_testkit::generate::Focus;
use pawl_testkit::variant::ENGINES;

fuzz_target!(|data: &[u8]| -> Corpus {
    run(data, |u| {
        let (engine, stretch) = (*u.choose(&ENGINES)?, *u.choose(&Stretch::ALL)?);
        check_case(u, &[Focus::Regular, Focus::Irregular], |case| {
            stays_within_bounds(&case.pattern(), &case.searches[0], engine, stretch)
        })
    })
});
