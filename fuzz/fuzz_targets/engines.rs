//! Every engine and tuning gives the answer of the reference semantics.
//!
//! An input chooses one variant. The plain backtracker runs too, since the reference does not
//! answer every search.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use pawl_fuzz::{check_case, run};
use pawl_testkit::differential::engines_agree;
use pawl_testkit::generate::Focus;
use pawl_testkit::variant::Variant;

fuzz_target!(|data: &[u8]| -> Corpus {
    run(data, |u| {
        let variants = [Variant::PLAIN, u.arbitrary()?];
        let focuses = [Focus::Regular, Focus::Regular, Focus::Irregular, Focus::Partial];
        check_case(u, &focuses, |case| engines_agree(&case.pattern(), &case.searches, &variants))
    })
});
