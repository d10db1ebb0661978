//! Every engine and tuning gives the answer of the reference semantics.
#![no_main]

use libfuzzer_sys::fuzz_target;
use pawl_testkit::differential::engines_agree;
use pawl_testkit::generate::{Focus, fuzz};
use pawl_testkit::variant::Variant;

fuzz_target!(|data: &[u8]| {
    let focuses = [Focus::Regular, Focus::Regular, Focus::Irregular, Focus::Partial];
    fuzz(data, &focuses, |case| engines_agree(&case.pattern(), &case.searches, &Variant::all()));
});
