//! What holds for a pattern as a whole.

use crate::limits::DeclaredLimits;
use crate::options::Newline;

/// The options that outlive parsing, after leading settings such as `(*UTF)` have had their say.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Characters are UTF-8 sequences, not bytes.
    pub utf: bool,
    /// Classes follow Unicode properties.
    pub ucp: bool,
    /// Invalid UTF-8 in a subject is a barrier, not an error.
    pub match_invalid_utf: bool,
    /// What ends a line.
    pub newline: Newline,
    /// `\R` matches only CR, LF and CRLF.
    pub bsr_any_crlf: bool,
    /// The pattern names CR or LF.
    pub names_cr_or_lf: bool,
    /// No match starts between a CR and an LF, unless its search does.
    pub skips_crlf_gap: bool,
    /// The pattern has `(?J)` or `(?-J)`.
    pub changes_dupnames: bool,
    /// The pattern has `\C`.
    pub has_code_unit: bool,
    /// A match starts where the search does.
    pub anchored: bool,
    /// A match ends where the subject does.
    pub end_anchored: bool,
    /// A match starts no later than the first newline.
    pub first_line: bool,
    /// `(*NOTEMPTY)`.
    pub not_empty: bool,
    /// `(*NOTEMPTY_ATSTART)`.
    pub not_empty_at_start: bool,
    /// Every start position is tried, which verbs and callouts can observe.
    pub no_start_optimize: bool,
    /// Repeats are never made possessive, which callouts can observe.
    pub no_auto_possess: bool,
    /// A leading `.*` is not taken to tie a match to the start of a line.
    pub no_dotstar_anchor: bool,
    /// A reference to an unset group matches the empty string.
    pub match_unset_backref: bool,
    /// It names a character of several bytes, with no other case, where case is ignored. PCRE2 does
    /// not look for such a first character, and verbs can tell.
    pub has_caseless_wide_char: bool,
    /// A call sets its group, and the groups inside it stay as it left them.
    pub calls_capture: bool,
    /// After an empty match the next search starts a character later, and not at the same place.
    pub steps_over_empty_match: bool,
    /// The longest look-behind in characters, as PCRE2 reports it.
    pub max_look_behind: u32,
    /// `(*LIMIT_MATCH=n)` and its kin.
    pub limits: DeclaredLimits,
}

impl Settings {
    /// Whether a subject that is not UTF-8 is an error.
    #[inline]
    pub(crate) fn needs_utf8(&self) -> bool {
        self.utf && !self.match_invalid_utf
    }
}
