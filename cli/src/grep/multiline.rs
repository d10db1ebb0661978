//! `-U`: a file is one subject, and a line matches if some match touches it.

use std::borrow::Cow;

use memchr::{memchr_iter, memmem, memrchr};

use super::judge::{Hit, Judge, Undecided, Verdict};
use super::patterns::Patterns;

/// The matches of a whole file, found beforehand and handed out a line at a time.
pub struct Spanning<'t> {
    /// The lines whose fate is known: all, unless the search ran out of budget.
    pub text: &'t [u8],
    /// What stopped the search, with the first line that it left undecided.
    pub undecided: Option<(u64, Undecided)>,
    hits: Vec<Hit>,
}

impl<'t> Spanning<'t> {
    pub fn new(text: &'t [u8], patterns: &Patterns<'_>) -> Spanning<'t> {
        let (subject, dropped) =
            if patterns.sees_cr() { (text.into(), Vec::new()) } else { drop_crs(text) };
        let mut hits = Vec::new();
        let undecided =
            patterns.find_all(&subject, &Vec::from_iter(0..patterns.len()), &mut hits).err();
        let original = |offset: usize| offset + dropped.partition_point(|&lf| lf < offset);
        for hit in &mut hits {
            hit.span = original(hit.span.start)..original(hit.span.end);
        }
        let Some(undecided) = undecided else { return Spanning { text, undecided: None, hits } };
        let reached = hits.last().map_or(0, |hit| hit.span.end);
        let text = &text[..memrchr(b'\n', &text[..reached]).map_or(0, |lf| lf + 1)];
        let line = 1 + memchr_iter(b'\n', text).count() as u64;
        Spanning { text, undecided: Some((line, undecided)), hits }
    }

    /// The offset of `line`, which the searcher cut from `self.text`, and the matches that touch
    /// it.
    fn touching(&self, line: &[u8]) -> (usize, &[Hit]) {
        let start = line.as_ptr().addr() - self.text.as_ptr().addr();
        let first =
            self.hits.partition_point(|hit| hit.span.start < start && hit.span.end <= start);
        let end = self.hits.partition_point(|hit| hit.span.start <= start + line.len());
        (start, &self.hits[first..end])
    }
}

/// `text` with each CRLF as LF, and the offsets of those LFs in the result.
fn drop_crs(text: &[u8]) -> (Cow<'_, [u8]>, Vec<usize>) {
    let (mut subject, mut dropped, mut at) = (Vec::new(), Vec::new(), 0);
    for cr in memmem::find_iter(text, b"\r\n") {
        subject.extend_from_slice(&text[at..cr]);
        dropped.push(subject.len());
        at = cr + 1;
    }
    if dropped.is_empty() {
        return (text.into(), dropped);
    }
    subject.extend_from_slice(&text[at..]);
    (subject.into(), dropped)
}

impl Judge for Spanning<'_> {
    fn skip(&self, _lines: &[u8]) -> usize {
        0
    }

    fn judge(&self, line: &[u8], verdict: &mut Verdict) {
        let (start, touching) = self.touching(line);
        verdict.runs_on = touching.last().is_some_and(|hit| hit.span.end > start + line.len() + 1);
        verdict.matched.extend(touching.iter().map(|hit| hit.rule));
        verdict.matched.sort_unstable();
        verdict.matched.dedup();
    }

    fn hits(&self, line: &[u8], _rules: &[usize], hits: &mut Vec<Hit>) -> Result<(), Undecided> {
        let (start, touching) = self.touching(line);
        hits.extend(touching.iter().map(|hit| {
            // A replacement goes on the line where its match begins.
            let continued = hit.span.start < start;
            let replacement =
                hit.replacement.as_ref().map(|it| if continued { Vec::new() } else { it.clone() });
            let span = hit.span.start.saturating_sub(start)..hit.span.end - start;
            Hit { span, rule: hit.rule, replacement }
        }));
        Ok(())
    }
}
