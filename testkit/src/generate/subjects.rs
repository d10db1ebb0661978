//! Subjects for a pattern that is given as text, and was not grown from a tree.

use arbitrary::{Result, Unstructured};
use pawl::bytes::Regex;
use pawl::internals::ir::Ir;
use pawl::internals::{parse_built, sample};

use crate::case::Pattern;
use crate::variant::Variant;

/// So many subjects are tried before the search for one is given up.
const TRIES: u32 = 64;
/// What an edit may put in.
const NOISE: &[u8] = b"a0 A_-.!\n";

/// Makes subjects that a pattern matches, or nearly does. Pawl is the judge of both.
///
/// ```
/// use pawl_testkit::{Pattern, Subjects};
///
/// let date = r"^\d{4}-(0[1-9]|1[0-2])$";
/// let subjects = Subjects::new(&Pattern::new(date))?;
/// let mut choices = arbitrary::Unstructured::new(b"any bytes at all");
///
/// let regex = pawl::bytes::Regex::new(date)?;
/// assert!(regex.is_match(&subjects.matching(&mut choices)?)?);
/// assert!(!regex.is_match(&subjects.near_miss(&mut choices)?)?);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Subjects {
    regex: Regex,
    ir: Ir,
}

impl Subjects {
    /// Compiles `pattern`.
    pub fn new(pattern: &Pattern) -> std::result::Result<Subjects, pawl::Error> {
        let builder = Variant::default().builder(pattern);
        Ok(Subjects { regex: builder.build()?, ir: parse_built(&builder)? })
    }

    /// A subject in which the pattern matches.
    ///
    /// # Errors
    ///
    /// [`IncorrectFormat`](arbitrary::Error::IncorrectFormat) if none is found. Look-around is met
    /// only by chance, and a sample has at most about 2,000 bytes.
    pub fn matching(&self, u: &mut Unstructured<'_>) -> Result<Vec<u8>> {
        let seed: u32 = u.arbitrary()?;
        let mut samples = (0..TRIES).map(|index| sample(&self.ir, seed.wrapping_add(index)));
        samples
            .find(|text| self.regex.is_match(text) == Ok(true))
            .ok_or(arbitrary::Error::IncorrectFormat)
    }

    /// A subject in which it does not match, one character away from one in which it does.
    ///
    /// # Errors
    ///
    /// [`IncorrectFormat`](arbitrary::Error::IncorrectFormat) if none is found.
    pub fn near_miss(&self, u: &mut Unstructured<'_>) -> Result<Vec<u8>> {
        let mut random = fastrand::Rng::with_seed(u.arbitrary::<u32>()?.into());
        let text = self.matching(u)?;
        let is_boundary = |&at: &usize| {
            !self.ir.settings.utf || text.get(at).is_none_or(|byte| byte & 0xC0 != 0x80)
        };
        let boundaries = Vec::from_iter((0..=text.len()).filter(is_boundary));
        let mut edits = (0..TRIES).map(|_| {
            let first = random.usize(..boundaries.len());
            let last = (first + random.usize(..=1)).min(boundaries.len() - 1);
            let inserted = &NOISE[random.usize(..NOISE.len())..][..random.usize(..=1)];
            [&text[..boundaries[first]], inserted, &text[boundaries[last]..]].concat()
        });
        edits
            .find(|text| self.regex.is_match(text) == Ok(false))
            .ok_or(arbitrary::Error::IncorrectFormat)
    }
}
