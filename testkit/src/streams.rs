//! A stream against a search of the whole text.

use pawl::bytes::Regex;
use pawl::{Error, Limits};

use crate::case::{Pattern, Search};
use crate::differential::{Check, Finding};
use crate::variant::Variant;

/// Checks that each subject gets the same answer when it is cut in two anywhere, and when it
/// comes a few bytes at a time.
pub fn cuts_change_nothing(pattern: &Pattern, searches: &[Search]) -> Check {
    for eager in [false, true] {
        let variant = Variant { eager, ..Variant::default() };
        // Each subject is searched once for each cut, so even a linear pattern is metered.
        let limits = Limits::default().meter_linear(true).steps(50_000).steps_per_byte(0);
        let Ok(regex) = variant.builder(pattern).limits(limits).build() else { return Ok(()) };
        for Search { subject, .. } in searches {
            let whole = regex.is_match(subject);
            let halves = (0..=subject.len()).map(|cut| vec![&subject[..cut], &subject[cut..]]);
            let slices = [1, 2, 3, 7].map(|size| subject.chunks(size).collect());
            for chunks in halves.chain(slices) {
                let streamed = stream(&regex, &chunks);
                let is_limit = |answer| matches!(answer, &Err(Error::Limit(_)));
                if streamed != whole && !is_limit(&streamed) && !is_limit(&whole) {
                    let lengths: Vec<usize> = chunks.iter().map(|chunk| chunk.len()).collect();
                    let problem = format!(
                        "{variant}: {streamed:?} in chunks of {lengths:?}, {whole:?} whole"
                    );
                    return Err(Finding::new(pattern, &Search::new(subject.clone()), problem));
                }
            }
        }
    }
    Ok(())
}

/// The answer at the end. A match that was announced on the way counts, whatever is said later.
fn stream(regex: &Regex, chunks: &[&[u8]]) -> Result<bool, Error> {
    let mut stream = regex.stream();
    let announced = chunks
        .iter()
        .try_fold(false, |so_far, chunk| stream.feed(chunk).map(|now| so_far | now))?;
    Ok(stream.finish()? || announced)
}
