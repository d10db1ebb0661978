//! Unicode properties, case folding, graphemes and script runs.

/// Which characters are the same when case is ignored.
#[derive(Clone, Debug, Eq, PartialEq)]
pub enum CaseRule {
    /// Each byte with the byte that this table maps it to: ASCII, or the caller's locale.
    Bytes(std::sync::Arc<[u8; 256]>),
    /// Unicode simple case folding.
    Unicode,
    /// The same, but never an ASCII character with one outside ASCII.
    Restricted,
    /// The same as `Unicode`, with the dotted and dotless I paired as in Turkish.
    Turkish,
}

impl CaseRule {
    /// Whether `a` and `b` are the same character, ignoring case.
    pub fn equal(&self, _a: u32, _b: u32) -> bool {
        todo!()
    }
}

/// Whether `chars` form a script run. The work is linear in their number.
pub(crate) fn is_script_run(_chars: impl Iterator<Item = u32>) -> bool {
    todo!()
}
