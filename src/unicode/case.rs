//! Which characters are the same when case is ignored.

use std::sync::{Arc, LazyLock};

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::property::load;

/// Which characters are the same when case is ignored.
#[derive(Clone, Debug, Eq, PartialEq)]
pub enum CaseRule {
    /// Each byte with the byte that this table maps it to: ASCII, or the caller's locale.
    Bytes(Arc<[u8; 256]>),
    /// Unicode simple case folding.
    Unicode,
    /// The same, but never an ASCII character with one outside ASCII.
    Restricted,
    /// The same as `Unicode`, with the dotted and dotless I paired as in Turkish.
    Turkish,
    /// The same as `Unicode`, with every I alike, dotted or not: Python's rule.
    AnyI,
    /// Those that have the same lower case: Python's rule for back references.
    Lowercase,
    /// Those that have the same upper case, within ASCII or outside it: ECMAScript's older rule.
    Uppercase,
}

type Pair = (u32, u32);

/// The pairs of [`PAIRS`] that have an ASCII member. With these, ASCII text needs no table.
const ASCII_AND_BEYOND: [Pair; 4] = [(0x4B, 0x212A), (0x6B, 0x212A), (0x53, 0x17F), (0x73, 0x17F)];
const TURKISH_PAIRS: [Pair; 4] = [(0x49, 0x131), (0x69, 0x130), (0x130, 0x69), (0x131, 0x49)];
#[rustfmt::skip]
const ANY_I_PAIRS: [Pair; 10] = [
    (0x49, 0x130), (0x49, 0x131), (0x69, 0x130), (0x69, 0x131), (0x130, 0x49), (0x130, 0x69),
    (0x130, 0x131), (0x131, 0x49), (0x131, 0x69), (0x131, 0x130),
];

/// Each character above ASCII with each of its other cases, in order.
static PAIRS: LazyLock<Vec<Pair>> = LazyLock::new(|| {
    let cased = load("changeswhencasemapped");
    let chars = cased.ranges().iter().flat_map(|&(first, last)| first.max(0x80)..=last);
    let mut pairs = Vec::new();
    for c in chars.filter_map(char::from_u32) {
        let mut cases = ClassUnicode::new([ClassUnicodeRange::new(c, c)]);
        cases.case_fold_simple();
        let others = cases.iter().flat_map(|range| range.start()..=range.end());
        pairs.extend(others.filter(|&other| other != c).map(|other| (c.into(), other.into())));
    }
    pairs
});

impl CaseRule {
    /// The rule of the C locale.
    pub(crate) fn ascii() -> CaseRule {
        static LOWER: LazyLock<Arc<[u8; 256]>> =
            LazyLock::new(|| Arc::new(std::array::from_fn(|b| (b as u8).to_ascii_lowercase())));
        CaseRule::Bytes(LOWER.clone())
    }

    /// Whether `a` and `b` are the same character, ignoring case.
    #[inline]
    pub fn equal(&self, a: u32, b: u32) -> bool {
        if a == b {
            return true;
        }
        if let CaseRule::Bytes(lower) = self {
            return a.max(b) < 256 && lower[a as usize] == lower[b as usize];
        }
        let mut found = false;
        self.other_cases(a, a, |first, _| found |= first == b);
        found
    }

    /// Reports, as ranges, the other cases of `first..=last`. Some that are within it may be left
    /// out.
    ///
    /// Returns the number of table entries read.
    pub(crate) fn other_cases(
        &self,
        first: u32,
        last: u32,
        mut add: impl FnMut(u32, u32),
    ) -> usize {
        let within = |c: u32| (first..=last).contains(&c);
        let mut add_ascii = |letters: &[(u8, u8)]| {
            for &(low, high) in letters {
                let (low, high) = (first.max(low.into()), last.min(high.into()));
                if low <= high {
                    add(low ^ 0x20, high ^ 0x20);
                }
            }
        };
        let special: [&[Pair]; 2] = match self {
            // A locale's cases come from `ByteTables::other_case`, so this table is ASCII's.
            CaseRule::Bytes(_) => {
                add_ascii(&[(b'A', b'Z'), (b'a', b'z')]);
                return 0;
            }
            CaseRule::Turkish => {
                add_ascii(&[(b'A', b'H'), (b'J', b'Z'), (b'a', b'h'), (b'j', b'z')]);
                [&ASCII_AND_BEYOND, &TURKISH_PAIRS]
            }
            CaseRule::AnyI | CaseRule::Lowercase => {
                add_ascii(&[(b'A', b'Z'), (b'a', b'z')]);
                [&ASCII_AND_BEYOND, &ANY_I_PAIRS]
            }
            CaseRule::Unicode | CaseRule::Restricted | CaseRule::Uppercase => {
                add_ascii(&[(b'A', b'Z'), (b'a', b'z')]);
                [&ASCII_AND_BEYOND, &[]]
            }
        };
        let table = if last < 0x80 { &[] } else { pairs_of(first, last) };
        for &(c, other) in special.into_iter().chain([table]).flatten() {
            if within(c) && !within(other) && self.keeps((c, other)) {
                add(other, other);
            }
        }
        table.len()
    }

    /// Whether this rule keeps a pair of the tables.
    fn keeps(&self, (a, b): Pair) -> bool {
        let crosses_ascii = (a < 0x80) != (b < 0x80);
        let chars = [a, b].map(|c| char::from_u32(c).unwrap_or_default());
        match self {
            CaseRule::Restricted => !crosses_ascii,
            CaseRule::Lowercase => chars[0].to_lowercase().next() == chars[1].to_lowercase().next(),
            CaseRule::Uppercase => {
                let upper =
                    |c: char| c.to_uppercase().next().filter(|_| c.to_uppercase().len() == 1);
                let [first, second] = chars.map(|c| upper(c).unwrap_or(c));
                !crosses_ascii && a <= 0xFFFF && first == second
            }
            _ => true,
        }
    }
}

fn pairs_of(first: u32, last: u32) -> &'static [Pair] {
    let rest = &PAIRS[PAIRS.partition_point(|&(c, _)| c < first)..];
    &rest[..rest.iter().take_while(|&&(c, _)| c <= last).count()]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pair_holds_both_ways() {
        for &(c, other) in PAIRS.iter() {
            assert!(CaseRule::Unicode.equal(other, c), "{c:x} {other:x}");
        }
    }

    #[test]
    fn the_rules_differ_where_ascii_meets_the_rest() {
        let rules = [CaseRule::ascii(), CaseRule::Unicode, CaseRule::Restricted, CaseRule::Turkish];
        for (a, b, expected) in [
            ('k', 'K', [true, true, true, true]),
            ('k', '\u{212A}', [false, true, false, true]),
            ('i', 'I', [true, true, true, false]),
            ('i', 'İ', [false, false, false, true]),
            ('ς', 'Σ', [false, true, true, true]),
            ('[', '{', [false; 4]),
        ] {
            assert_eq!(rules.each_ref().map(|rule| rule.equal(a.into(), b.into())), expected);
            assert_eq!(rules.each_ref().map(|rule| rule.equal(b.into(), a.into())), expected);
        }
    }
}
