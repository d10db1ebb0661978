//! A set answers as its rules do one by one.
#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use pawl_testkit::generate::{Case, Focus};
use pawl_testkit::sets::set_agrees_with_its_rules;
use pawl_testkit::variant::Variant;

fn choose(u: &mut Unstructured<'_>) -> Result<(Vec<Case>, Variant)> {
    let variant = *u.choose(&Variant::all())?;
    let mut cases = Vec::new();
    while !u.is_empty() && cases.len() < 12 {
        let focus = *u.choose(&[Focus::Regular, Focus::Regular, Focus::Irregular])?;
        cases.push(Case::generate(u, focus)?);
    }
    Ok((cases, variant))
}

fuzz_target!(|data: &[u8]| {
    if let Ok((cases, variant)) = choose(&mut Unstructured::new(data)) {
        set_agrees_with_its_rules(&cases, variant).unwrap();
    }
});
