//! Finds a match near the start of a long subject without checking all the rest of its UTF-8.
//!
//! Under `PCRE2_MATCH_INVALID_UTF` a search first looks for the next invalid byte. `git grep -i`
//! searches the whole rest of a file once for each matching line, which would be quadratic. So we
//! check a window, and search as if all were valid, with too few steps to read past the window.
//! The window grows geometrically, so failed trials cost a fraction of the search that succeeds.

use pawl::bytes::CaptureLocations;

use crate::pattern::Pattern;
use crate::search::{Ending, Request, Verdict, first_match};
use crate::status;
use crate::utf8::first_invalid;

/// No engine reads more bytes than this for one step.
const BYTES_PER_STEP: usize = 16;
const FIRST_STEPS: usize = 256;
const GROWTH: usize = 4;

/// The first match, if it is near enough to be sure of.
pub fn find(
    pattern: &Pattern,
    request: &Request<'_>,
    groups: &mut CaptureLocations,
) -> Option<Ending> {
    let Request { subject, start, .. } = *request;
    let mut checked = pattern.look_back(subject, start.min(subject.len()), 1);
    let mut steps = FIRST_STEPS;
    loop {
        let reach = steps.checked_mul(BYTES_PER_STEP)?;
        let end = start.checked_add(reach.checked_mul(2)?)?;
        let window = subject.get(checked..end)?;
        checked += first_invalid(window).unwrap_or(window.len());
        // The window may end inside a character.
        if checked + 3 < end {
            return None;
        }
        let limits = request.caps.limits().steps(steps as u64).steps_per_byte(0).meter_linear(true);
        let mut search =
            pattern.regex.search(request.input().assume_valid_utf8(true).limits(&limits));
        match first_match(&mut search, pattern, groups, None, None) {
            // No attempt began after this match, nor read further than `reach`.
            ending @ (Verdict::Match(_), _) if groups.get(0)?.1 + reach <= checked => {
                return Some(ending);
            }
            (Verdict::Match(_) | Verdict::Failed(status::MATCH_LIMIT), _) => steps *= GROWTH,
            _ => return None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::flags;
    use crate::recipe::{Recipe, Settings};

    fn compiled(text: &str) -> Pattern {
        let settings = Settings { options: flags::MATCH_INVALID_UTF, ..Settings::default() };
        Pattern::new(&Recipe { text: text.as_bytes(), tables: None, settings }).unwrap()
    }

    fn nearby_span(pattern: &Pattern, subject: &[u8]) -> Option<(usize, usize)> {
        let mut groups = CaptureLocations::default();
        find(pattern, &Request::new(subject, 0, 0), &mut groups).and(groups.get(0))
    }

    #[test]
    fn a_near_match_is_found_whatever_lies_far_away() {
        let subject = ["é12".as_bytes(), "é".repeat(500_000).as_bytes(), b"\xFF"].concat();
        assert_eq!(nearby_span(&compiled(r"\d+"), &subject), Some((2, 4)));
    }

    /// Each pattern matches one way if it can see past the invalid byte, and another if it cannot.
    #[test]
    fn no_trial_reads_past_its_window() {
        let patterns = [
            r"a(?=[^x]*x)|ab",
            r"a(?=.*x)|ab",
            r"(?s)a(?!.*+\z)b|a",
            r"(a)(?=[^x]*+x)\1?|ab",
            r"(a)(?=.*?x)\1?|ab",
            r"a[^x]*x|ab",
        ];
        for text in patterns {
            let pattern = compiled(text);
            for distance in (8..19).flat_map(|power| [2 << power, 3 << power]) {
                let subject =
                    [b"ab", &vec![b'-'; distance][..], b"\xA0x", &[b'-'; 1 << 16]].concat();
                let exact = pattern.regex.find(&subject).unwrap().map(|it| (it.start(), it.end()));
                assert_eq!(exact, Some((0, 2)), "{text}");
                assert_eq!(
                    nearby_span(&pattern, &subject).or(exact),
                    exact,
                    "{text} at {distance}"
                );
            }
        }
    }
}
