//! The two kinds of text, and the few operations in which they differ.

use std::fmt::Debug;
use std::ops::Range;

use crate::utf8;

/// `str` or `[u8]`. No other type can implement it.
///
/// ```
/// use pawl::generic::{Regex, Text};
///
/// fn is_blank<T: Text + ?Sized>(text: &T) -> Result<bool, pawl::Error> {
///     Regex::<T>::new(r"^\s*$")?.is_match(text)
/// }
/// assert!(is_blank("\u{A0}")? && !is_blank("\u{A0}".as_bytes())?);
/// # Ok::<(), pawl::Error>(())
/// ```
pub trait Text: Sealed + AsRef<[u8]> + AsRef<Self> + Debug + Eq + 'static {}

impl Text for str {}
impl Text for [u8] {}

/// The operations behind [`Text`], which users cannot name. They are not part of the API.
pub trait Sealed: ToOwned<Owned: Default + Debug> {
    /// Whether the text is always UTF-8, and may be cut only between characters.
    const IS_STR: bool;

    fn raw(&self) -> &[u8];

    /// Whether cutting at `offset` would split a character of a `str`.
    fn splits_character(&self, offset: usize) -> bool;

    /// The text in `range`, or nothing if the range is reversed or cannot be cut out.
    fn slice(&self, range: Range<usize>) -> &Self;

    /// `bytes` as text. For `str` it stops before anything that is not UTF-8.
    fn from_raw(bytes: &[u8]) -> &Self;

    /// `bytes` as text. For `str`, anything that is not UTF-8 becomes U+FFFD.
    fn from_raw_owned(bytes: Vec<u8>) -> Self::Owned;

    fn push_onto(&self, owned: &mut Self::Owned);
}

impl Sealed for str {
    const IS_STR: bool = true;

    #[inline]
    fn raw(&self) -> &[u8] {
        self.as_bytes()
    }

    #[inline]
    fn splits_character(&self, offset: usize) -> bool {
        !utf8::is_boundary(self.as_bytes(), offset)
    }

    #[inline]
    fn slice(&self, range: Range<usize>) -> &str {
        self.get(range).unwrap_or_default()
    }

    fn from_raw(bytes: &[u8]) -> &str {
        bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid())
    }

    fn from_raw_owned(bytes: Vec<u8>) -> String {
        String::from_utf8(bytes)
            .unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into())
    }

    #[inline]
    fn push_onto(&self, owned: &mut String) {
        owned.push_str(self);
    }
}

impl Sealed for [u8] {
    const IS_STR: bool = false;

    #[inline]
    fn raw(&self) -> &[u8] {
        self
    }

    #[inline]
    fn splits_character(&self, _offset: usize) -> bool {
        false
    }

    #[inline]
    fn slice(&self, range: Range<usize>) -> &[u8] {
        self.get(range).unwrap_or_default()
    }

    fn from_raw(bytes: &[u8]) -> &[u8] {
        bytes
    }

    fn from_raw_owned(bytes: Vec<u8>) -> Vec<u8> {
        bytes
    }

    #[inline]
    fn push_onto(&self, owned: &mut Vec<u8>) {
        owned.extend_from_slice(self);
    }
}

/// Shows bytes as a quoted string, with `\xNN` for those that are not UTF-8.
pub(crate) struct Quoted<'a>(pub(crate) &'a [u8]);

impl Debug for Quoted<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("\"")?;
        for chunk in self.0.utf8_chunks() {
            write!(f, "{}{}", chunk.valid().escape_debug(), chunk.invalid().escape_ascii())?;
        }
        f.write_str("\"")
    }
}
