//! Finds where UTF-8 is valid, paying for each stretch of the subject before reading it.

use std::ops::Range;

use crate::limits::{Budget, Limit};
use crate::utf8::is_continuation;

/// The first stretch is short, so that text with many invalid bytes pays little for each.
const FIRST_STRETCH: usize = 256;
const CHECKED_BYTES_PER_STEP: usize = 32;
const SKIPPED_BYTES_PER_STEP: usize = 4;

/// Whether all of `text` is UTF-8.
pub(crate) fn is_valid_utf8(text: &[u8], budget: &mut Budget<'_>) -> Result<bool, Limit> {
    Ok(valid_prefix(text, 0..text.len(), budget)?.0 == text.len())
}

/// Where the valid UTF-8 at the start of `range` ends, and whether an invalid sequence ends it.
pub(super) fn valid_prefix(
    text: &[u8],
    Range { start: mut at, end }: Range<usize>,
    budget: &mut Budget<'_>,
) -> Result<(usize, bool), Limit> {
    let mut stretch = FIRST_STRETCH;
    loop {
        let stop = end.min(at + stretch);
        budget.charge_on_top((stop - at) / CHECKED_BYTES_PER_STEP)?;
        match simdutf8::compat::from_utf8(&text[at..stop]) {
            Ok(_) => at = stop,
            Err(error) if error.error_len().is_none() && stop < text.len() => {
                at += error.valid_up_to()
            }
            Err(error) => return Ok((at + error.valid_up_to(), true)),
        }
        if stop == end {
            return Ok((at, false));
        }
        stretch = Budget::STRIDE.min(2 * stretch);
    }
}

/// The first position from `at` on that is not inside a character.
pub(super) fn skip_continuations(
    text: &[u8],
    at: usize,
    budget: &mut Budget<'_>,
) -> Result<usize, Limit> {
    skip_until(text.len(), at, budget, |at| !is_continuation(text[at]))
}

/// The first position from `at` on at which a valid character may begin.
pub(super) fn skip_invalid(
    text: &[u8],
    at: usize,
    budget: &mut Budget<'_>,
) -> Result<usize, Limit> {
    skip_until(text.len(), at, budget, |at| match text[at] {
        0xC2..0xF5 => text.get(at + 1).is_some_and(|&next| is_continuation(next)),
        other => other.is_ascii(),
    })
}

fn skip_until(
    end: usize,
    mut at: usize,
    budget: &mut Budget<'_>,
    stops: impl Fn(usize) -> bool,
) -> Result<usize, Limit> {
    let mut stretch = 2 * SKIPPED_BYTES_PER_STEP;
    while at < end {
        let stop = end.min(at + stretch);
        budget.charge((stop - at).div_ceil(SKIPPED_BYTES_PER_STEP))?;
        if let Some(found) = (at..stop).find(|&at| stops(at)) {
            return Ok(found);
        }
        (at, stretch) = (stop, Budget::STRIDE.min(2 * stretch));
    }
    Ok(at)
}
