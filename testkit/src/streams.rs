//! A stream against a search of the whole text.

use pawl::Error;
use pawl::bytes::Regex;

use crate::case::{Pattern, Search};
use crate::differential::{Check, Finding};
use crate::variant::Variant;

/// A subject shorter than this is cut at every position, and a longer one at so many.
const MOST_CUTS: usize = 16;

/// A subject is searched once for each cut, so even a linear pattern is held to this.
const STEPS: u64 = 50_000;

/// Checks that each subject gets the same answer when it is cut in two, and when it comes a few
/// bytes at a time.
pub fn cuts_change_nothing(pattern: &Pattern, searches: &[Search], variant: Variant) -> Check {
    let limits = variant.limits().meter_linear(true).steps(STEPS).steps_per_byte(0);
    let Ok(regex) = variant.builder(pattern).limits(limits).build() else { return Ok(()) };
    for Search { subject, .. } in searches {
        let whole = regex.is_match(subject);
        if is_limit(&whole) {
            continue;
        }
        for chunks in chunkings(subject) {
            let streamed = stream(&regex, &chunks);
            if streamed != whole && !is_limit(&streamed) {
                let lengths: Vec<usize> = chunks.iter().map(|chunk| chunk.len()).collect();
                let problem =
                    format!("{variant}: {streamed:?} in chunks of {lengths:?}, {whole:?} whole");
                return Err(Finding::new(pattern, &Search::new(subject.clone()), problem));
            }
        }
    }
    Ok(())
}

pub(crate) fn is_limit<T>(answer: &Result<T, Error>) -> bool {
    matches!(answer, Err(Error::Limit(_)))
}

pub(crate) fn chunkings(subject: &[u8]) -> impl Iterator<Item = Vec<&[u8]>> {
    let cuts = (0..=subject.len()).step_by(subject.len() / MOST_CUTS + 1);
    let halves = cuts.map(|cut| vec![&subject[..cut], &subject[cut..]]);
    halves.chain([1, 2, 3, 7].map(|size| subject.chunks(size).collect()))
}

/// The answer at the end. A match that was announced on the way counts, whatever is said later.
fn stream(regex: &Regex, chunks: &[&[u8]]) -> Result<bool, Error> {
    let mut stream = regex.stream();
    let announced = chunks
        .iter()
        .try_fold(false, |so_far, chunk| stream.feed(chunk).map(|now| so_far | now))?;
    Ok(stream.finish()? || announced)
}
