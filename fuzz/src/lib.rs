//! What the fuzz targets share: reading an input as a case, and keeping the corpus quick.

use std::time::Duration;

use cpu_time::ThreadTime;
use libfuzzer_sys::Corpus;
use libfuzzer_sys::arbitrary::{Result, Unstructured};
use pawl_testkit::differential::Check;
use pawl_testkit::generate::{Case, Focus};

/// An input that takes longer is checked like any other, but is not kept to be mutated.
///
/// libFuzzer counts more trips round a loop as new coverage. Left alone, it fills the corpus with
/// the slowest inputs that it can find.
const SLOW: Duration = Duration::from_millis(10);

/// Runs `target` on the choices in `data`, and says whether the input is worth keeping.
pub fn run(data: &[u8], target: impl FnOnce(&mut Unstructured<'_>) -> Result<()>) -> Corpus {
    let start = ThreadTime::now();
    target(&mut Unstructured::new(data)).expect("choices that run out are taken as zeros");
    if start.elapsed() < SLOW { Corpus::Keep } else { Corpus::Reject }
}

/// Checks the case that the rest of `u` chooses. Panics on a finding, after shrinking it.
pub fn check_case(
    u: &mut Unstructured<'_>,
    focuses: &[Focus],
    check: impl Fn(&Case) -> Check,
) -> Result<()> {
    let focus = *u.choose(focuses)?;
    if let Err(report) = Case::generate(u, focus)?.check(check) {
        panic!("{report}");
    }
    Ok(())
}
