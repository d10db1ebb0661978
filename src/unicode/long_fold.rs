//! The characters whose full case fold is several characters, as that of `ß` is `ss`.

use std::sync::LazyLock;

use super::CaseRule;

/// The ranges that hold every such character.
#[rustfmt::skip]
const CANDIDATES: [(char, char); 10] = [
    ('ß', 'ß'), ('İ', 'İ'), ('ŉ', 'ŉ'), ('ǰ', 'ǰ'), ('\u{390}', '\u{3B0}'), ('և', 'և'),
    ('\u{1E96}', '\u{1E9E}'), ('\u{1F50}', '\u{1F56}'), ('\u{1F80}', '\u{1FFC}'), ('ﬀ', 'ﬗ'),
];

/// A full case fold of two or three characters.
#[derive(Debug)]
pub(crate) struct LongFold {
    pub(crate) letters: Vec<u32>,
    /// The characters that fold to them.
    pub(crate) singles: Vec<u32>,
}

/// Longest first.
static FOLDS: LazyLock<Vec<LongFold>> = LazyLock::new(|| {
    let mut folds: Vec<LongFold> = Vec::new();
    for c in CANDIDATES.into_iter().flat_map(|(first, last)| first..=last) {
        let folded = c.to_lowercase().flat_map(char::to_uppercase).flat_map(char::to_lowercase);
        let letters: Vec<u32> = folded.map(u32::from).collect();
        match folds.iter_mut().find(|fold| fold.letters == letters) {
            Some(fold) => fold.singles.push(c.into()),
            None if letters.len() > 1 => folds.push(LongFold { letters, singles: vec![c.into()] }),
            None => {}
        }
    }
    folds.sort_by_key(|fold| std::cmp::Reverse(fold.letters.len()));
    folds
});

impl LongFold {
    pub(crate) fn all() -> &'static [LongFold] {
        &FOLDS
    }

    /// The fold that `text` starts with, in either form, and how many characters of it that takes.
    /// Also gives the steps that finding it took.
    pub(crate) fn at_start_of(
        text: impl Iterator<Item = u32> + Clone,
    ) -> (Option<(&'static LongFold, usize)>, usize) {
        let mut pair = text.clone().chain([0, 0]);
        let [first, second] = [pair.next(), pair.next()].map(Option::unwrap_or_default);
        // Every fold that is all ASCII starts with one of these pairs.
        let lower = [first, second].map(|c| (c as u8).to_ascii_lowercase());
        if first.max(second) < 0x80 && !matches!(&lower, b"ff" | b"fi" | b"fl" | b"ss" | b"st") {
            return (None, 1);
        }
        let same = |a: u32, b: u32| match a.max(b) < 0x80 {
            true => a == u32::from((b as u8).to_ascii_lowercase()),
            false => CaseRule::Unicode.equal(b, a),
        };
        let is_spelt_out = |fold: &&LongFold| {
            let mut text = text.clone();
            fold.letters.iter().all(|&letter| text.next().is_some_and(|c| same(letter, c)))
        };
        let spelt_out = FOLDS.iter().find(is_spelt_out).map(|fold| (fold, fold.letters.len()));
        let single =
            || FOLDS.iter().find(|fold| fold.singles.contains(&first)).map(|fold| (fold, 1));
        (spelt_out.or_else(single), 8 * FOLDS.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_character_with_a_longer_case_is_known() {
        let grows = |c: &char| c.to_uppercase().len() > 1 || c.to_lowercase().len() > 1;
        for c in ('\0'..=char::MAX).filter(grows) {
            assert!(FOLDS.iter().any(|fold| fold.singles.contains(&c.into())), "{c}");
        }
    }
}
