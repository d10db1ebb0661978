//! A set answers as its rules do one by one: which match, and where, whole or in a stream.
#![no_main]

use libfuzzer_sys::{Corpus, fuzz_target};
use pawl_fuzz::run;
use pawl_testkit::generate::{Case, Focus};
use pawl_testkit::scans::scans_agree_with_rules;
use pawl_testkit::sets::set_agrees_with_its_rules;

const MOST_RULES: usize = 12;
/// A scan is checked for many ways to cut each subject, which takes far longer.
const MOST_SCANNED: usize = 4;

fuzz_target!(|data: &[u8]| -> Corpus {
    run(data, |u| {
        let variant = u.arbitrary()?;
        let mut cases = Vec::new();
        while !u.is_empty() && cases.len() < MOST_RULES {
            let focus = *u.choose(&[Focus::Regular, Focus::Regular, Focus::Irregular])?;
            cases.push(Case::generate(u, focus)?);
        }
        set_agrees_with_its_rules(&cases, variant).unwrap();
        scans_agree_with_rules(&cases[..cases.len().min(MOST_SCANNED)], variant).unwrap();
        Ok(())
    })
});
