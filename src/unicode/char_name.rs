//! Characters by name, where the `character-names` feature brings the table.

/// The character that has this name, in either case.
#[cfg(feature = "character-names")]
pub(crate) fn char_by_name(name: &[u8]) -> Option<u32> {
    // Every name starts with a letter, and `unicode_names2` panics on a leading hyphen.
    let name = str::from_utf8(name).ok().filter(|name| name.starts_with(char::is_alphabetic))?;
    unicode_names2::character(name).map(u32::from)
}

#[cfg(not(feature = "character-names"))]
pub(crate) fn char_by_name(_: &[u8]) -> Option<u32> {
    None
}
