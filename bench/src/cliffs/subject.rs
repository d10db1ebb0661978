//! Subjects for the hunt: real text, and text that nearly matches over and over.

use fastrand::Rng;

use super::mutate::pick;
use crate::corpus::{self, Entry, fill};
use crate::engines::pawl::compile;

const LENGTHS: &[usize] = &[2_000, 20_000, 100_000, 100_000, 300_000];

/// A subject for a mutation of `entry`, whose source has `lines`; and the kind of that subject.
pub fn choose(
    rng: &mut Rng,
    entry: &Entry,
    lines: &[&str],
    texts: &[String],
) -> (&'static str, String) {
    let length = pick(rng, LENGTHS);
    let (kind, text) = match (rng.u8(..5), a_match(entry)) {
        (0, Some(found)) => ("near misses", near_misses(rng, &found, length)),
        (1, Some(found)) => ("a stretched match", stretched(rng, &found, length)),
        (2, _) => ("real text", excerpt(rng, texts, length)),
        _ => ("its source's lines", fill(&corpus::join(lines), length)),
    };
    (kind, if rng.u8(..3) == 0 { text.replace('\n', " ") } else { text })
}

/// The characters of something that the pattern matched before it was changed.
fn a_match(entry: &Entry) -> Option<Vec<char>> {
    let regex = compile::<[u8]>(&entry.pattern, entry.flags).ok()?;
    let mut matches = entry.subjects.iter().filter_map(|it| regex.find(it.as_bytes()).ok()?);
    let found = matches.find(|found| !found.is_empty())?;
    Some(String::from_utf8_lossy(found.as_bytes()).chars().collect())
}

/// Many beginnings of a match, and one whole at the end so that no missing literal settles it.
fn near_misses(rng: &mut Rng, found: &[char], length: usize) -> String {
    let separator = pick(rng, &["", " ", "\n"]);
    let mut text = String::new();
    while text.len() < length {
        let kept = if rng.bool() { found.len() - 1 } else { rng.usize(..found.len()) };
        text.extend(&found[..kept.max(1)]);
        text += separator;
    }
    text + &String::from_iter(found)
}

/// Matches in each of which one piece is repeated many times.
fn stretched(rng: &mut Rng, found: &[char], length: usize) -> String {
    let start = rng.usize(..found.len());
    let end = rng.usize(start + 1..=found.len().min(start + 8));
    let [before, piece, after] =
        [&found[..start], &found[start..end], &found[end..]].map(String::from_iter);
    let run = fill(&piece, pick(rng, &[50, 1000, length]));
    fill(&format!("{before}{run}{}{after}\n", pick(rng, &["", "!"])), length + 1000)
}

fn excerpt(rng: &mut Rng, texts: &[String], length: usize) -> String {
    let text = &texts[rng.usize(..texts.len())];
    let start = rng.usize(..=text.len().saturating_sub(length));
    fill(&text[text.floor_char_boundary(start)..], length)
}
