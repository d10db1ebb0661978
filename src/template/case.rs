//! Changes the case of a stretch of output, one character for one, as PCRE2 does.

use std::sync::LazyLock;

use super::Host;
use crate::unicode::{CaseRule, Class, Property};

/// The case that a template asks for.
///
/// ```
/// use pawl::{Case, Regex, Substitution};
///
/// // The built-in change of case is one character for one. This one turns ß into SS.
/// let mut full_upper = |text: &[u8], case: Case, output: &mut Vec<u8>| {
///     output.extend(String::from_utf8_lossy(text).to_uppercase().bytes());
///     case == Case::Upper
/// };
/// let shout = Substitution::new(r"\U$0").extended(true).change_case(&mut full_upper);
/// assert_eq!(Regex::new(r"\w+")?.search("Maße").substitute(shout)?, "MASSE");
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Case {
    /// Every character in lower case.
    Lower,
    /// Every character in upper case.
    Upper,
    /// The first character in title case, and the rest in lower case.
    Title,
}

/// A closure that appends text in another case, and says whether it could.
pub(crate) type CaseHandler<'a> = dyn FnMut(&[u8], Case, &mut Vec<u8>) -> bool + 'a;

/// What happens to the output between two case escapes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Casing {
    All(Case),
    /// One case for the first character, and perhaps another for the rest.
    First(Case, Option<Case>),
}

impl Host<'_> {
    /// Appends `text` to `output` in `case`.
    pub(super) fn change_case(&self, text: &[u8], case: Case, output: &mut Vec<u8>) {
        let mut upper = case != Case::Lower;
        let mut change =
            |c| self.change_char(c, std::mem::replace(&mut upper, case == Case::Upper));
        if !self.ir.settings.utf {
            return output
                .extend(text.iter().map(|&b| u8::try_from(change(b.into())).unwrap_or(b)));
        }
        for chunk in text.utf8_chunks() {
            for c in chunk.valid().chars() {
                output.extend_from_slice(change(c).encode_utf8(&mut [0; 4]).as_bytes());
            }
            output.extend_from_slice(chunk.invalid());
        }
    }

    fn change_char(&self, c: char, upper: bool) -> char {
        let settings = &self.ir.settings;
        if !c.is_ascii() && (settings.utf || settings.ucp) {
            let already = if upper { c.is_uppercase() } else { c.is_lowercase() };
            return if already { c } else { other_case(c) };
        }
        match &self.options.tables {
            Some(tables)
                if tables.has(if upper { Class::Upper } else { Class::Lower }, c as u8) =>
            {
                c
            }
            Some(tables) => tables.other_case(c as u8).into(),
            None if upper => c.to_ascii_uppercase(),
            None => c.to_ascii_lowercase(),
        }
    }
}

/// The partner of a letter beyond ASCII, or the character itself if it has none.
fn other_case(c: char) -> char {
    static PARTNERS: LazyLock<Vec<(char, char)>> = LazyLock::new(|| {
        let cased = Property::category("lc").into_iter().flat_map(|letters| letters.set().ranges());
        let letters = cased.flat_map(|&(first, last)| first..=last).filter_map(char::from_u32);
        letters.filter_map(|c| Some((c, partner(c)?))).collect()
    });
    PARTNERS.binary_search_by_key(&c, |pair| pair.0).map_or(c, |index| PARTNERS[index].1)
}

/// Of the characters that equal `c` when case is ignored: its folded form, or else the lowest.
fn partner(c: char) -> Option<char> {
    let mut others = Vec::new();
    CaseRule::Restricted
        .other_cases(c.into(), c.into(), |other, _| others.extend(char::from_u32(other)));
    let is_folded = |other: char| c.to_uppercase().flat_map(char::to_lowercase).eq([other]);
    others.into_iter().min_by_key(|&other| (!is_folded(other), other))
}
