//! PCRE2's own test suite, read from the folder that `PCRE2_TESTDATA` names.

use std::path::PathBuf;

use pawl_testkit::conformance::{Tally, agrees_and_counts};
use pawl_testkit::differential::engines_agree;
use pawl_testkit::testinput;
use pawl_testkit::variant::Variant;

use crate::assert_few_skipped;

/// The files for the 8-bit library that do not depend on a locale, the JIT or `pcre2_dfa_match`.
const FILES: [u8; 7] = [1, 2, 4, 5, 9, 10, 27];

#[test]
#[cfg_attr(not(pcre2_testdata), ignore = "set PCRE2_TESTDATA to PCRE2's testdata folder")]
fn pcre2_test_suite() {
    let folder =
        PathBuf::from(std::env::var_os("PCRE2_TESTDATA").expect("PCRE2_TESTDATA is not set"));
    let (mut findings, mut tally) = (Vec::new(), Tally::default());
    for number in FILES {
        let path = folder.join(format!("testinput{number}"));
        let text =
            std::fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        let script = testinput::read(&text);
        let earlier = findings.len();
        for (pattern, searches) in &script.tests {
            let check = agrees_and_counts(pattern, searches, &mut tally);
            findings.extend(
                check.and_then(|()| engines_agree(pattern, searches, &Variant::engines())).err(),
            );
        }
        println!(
            "testinput{number}: {} patterns, {} subjects, {} findings; skipped {} patterns and {} subjects",
            script.tests.len(),
            script.tests.iter().map(|(_, searches)| searches.len()).sum::<usize>(),
            findings.len() - earlier,
            script.skipped_patterns,
            script.skipped_subjects,
        );
        assert!(
            script.tests.len() > script.skipped_patterns,
            "{} was not understood",
            path.display()
        );
    }
    assert!(findings.is_empty(), "{findings:#?}");
    assert_few_skipped(&tally);
}
