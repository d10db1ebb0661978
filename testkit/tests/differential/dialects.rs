//! Random cases in the ECMAScript, Oniguruma and Python dialects.

use std::collections::{BTreeMap, BTreeSet};

use pawl::Dialect;
use pawl_testkit::dialects::{
    Case, Model, Verdict, check_engines, check_model, random_case, shrink,
};
use pawl_testkit::variant::Variant;
use quickcheck::Gen;

use crate::setting;

const MOST_FAULTS: usize = 20;

/// Runs `check` on `usual` cases, multiplied by `PAWL_SCALE`, and reports the first few faults.
/// It is told whether a case is a random one, and not one that is tried while shrinking.
fn for_random_cases(
    dialect: Dialect,
    usual: usize,
    mut check: impl FnMut(&Case, bool) -> Result<(), String>,
) {
    let mut source = Gen::from_size_and_seed(0, setting("PAWL_SEED", 1) as u64);
    let cases = (0..usual * setting("PAWL_SCALE", 1)).map(|_| random_case(&mut source, dialect));
    let faults = cases.filter_map(|case| {
        let fault = check(&case, true).err()?;
        Some(shrink(case, fault, |case| check(case, false)))
    });
    let faults: BTreeSet<_> = faults.take(MOST_FAULTS).collect();
    assert!(faults.is_empty(), "{}", Vec::from_iter(faults).join("\n"));
}

#[test]
fn every_engine_follows_the_reference_in_each_dialect() {
    let variants = Variant::all();
    for dialect in [Dialect::Ecmascript, Dialect::Oniguruma, Dialect::Python] {
        for_random_cases(dialect, 200, |case, _| check_engines(case, &variants));
    }
}

fn agrees_with_its_model(dialect: Dialect) {
    let (mut model, mut tally) = (Model::start(dialect), BTreeMap::<Verdict, usize>::new());
    for_random_cases(dialect, 2_000, |case, is_random| {
        let verdicts = check_model(case, &mut model)?;
        verdicts
            .into_iter()
            .filter(|_| is_random)
            .for_each(|it| *tally.entry(it).or_default() += 1);
        Ok(())
    });
    println!("{dialect}: {tally:?}");
    assert!(tally[&Verdict::SameAnswer] > tally.values().sum::<usize>() / 2, "{tally:?}");
}

#[test]
#[ignore = "needs Node 24; see docs/testing.md"]
fn ecmascript_agrees_with_v8() {
    agrees_with_its_model(Dialect::Ecmascript);
}

#[test]
#[ignore = "needs Oniguruma 6.9.10; see docs/testing.md"]
fn oniguruma_agrees_with_the_library() {
    agrees_with_its_model(Dialect::Oniguruma);
}

#[test]
#[ignore = "needs CPython 3.11"]
fn python_agrees_with_cpython() {
    agrees_with_its_model(Dialect::Python);
}
