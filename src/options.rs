//! The compile options: everything besides its text that decides what a pattern means.

use std::fmt;
use std::sync::Arc;

use crate::unicode::ByteTables;

/// The compile options. A flag with no comment has the name and the meaning that PCRE2 gives it.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs, reason = "the builder documents each option")]
pub struct Options {
    pub allow_empty_class: bool,
    pub allow_lookaround_bsk: bool,
    pub allow_surrogate_escapes: bool,
    pub alt_bsux: bool,
    pub alt_circumflex: bool,
    pub alt_extended_class: bool,
    pub alt_verbnames: bool,
    pub anchored: bool,
    pub ascii_bsd: bool,
    pub ascii_bss: bool,
    pub ascii_bsw: bool,
    pub ascii_digit: bool,
    pub ascii_posix: bool,
    pub auto_callout: bool,
    pub bad_escape_is_literal: bool,
    pub caseless: bool,
    pub caseless_restrict: bool,
    pub dollar_endonly: bool,
    pub dotall: bool,
    pub dupnames: bool,
    pub endanchored: bool,
    pub escaped_cr_is_lf: bool,
    pub extended: bool,
    pub extended_more: bool,
    pub extra_alt_bsux: bool,
    pub firstline: bool,
    pub literal: bool,
    pub match_invalid_utf: bool,
    pub match_line: bool,
    pub match_unset_backref: bool,
    pub match_word: bool,
    pub multiline: bool,
    pub never_backslash_c: bool,
    pub never_callout: bool,
    pub never_ucp: bool,
    pub never_utf: bool,
    pub no_auto_capture: bool,
    pub no_auto_possess: bool,
    pub no_bs0: bool,
    pub no_dotstar_anchor: bool,
    pub no_start_optimize: bool,
    pub python_octal: bool,
    pub turkish_casing: bool,
    pub ucp: bool,
    pub ungreedy: bool,
    pub utf: bool,
    /// `(?X)` from the start, in the `pcre1` dialect: an unknown escape is an error.
    pub extra: bool,
    /// Octal escapes are errors.
    pub never_octal: bool,
    pub newline: Newline,
    /// The caller asked for a line terminator that no [`Newline`] stands for.
    pub bad_line_terminator: bool,
    /// `\R` matches only CR, LF and CRLF.
    pub bsr_any_crlf: bool,
    /// The longest variable-length look-behind; 255 characters if unset.
    pub max_variable_look_behind: Option<u32>,
    /// A look-behind may have any length, in the dialects that otherwise bound it.
    pub unbounded_look_behind: bool,
    pub dialect: Dialect,
    /// The dialect's flag letters, which are checked when a pattern is compiled.
    pub flags: String,
    pub tables: Option<Arc<ByteTables>>,
}

/// What ends a line, for `^`, `$`, `.` and `\N`.
///
/// ```
/// let re = pawl::RegexBuilder::new("end$").newline(pawl::Newline::CrLf).build()?;
/// assert!(re.is_match("the end\r\n")?);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Newline {
    /// A line feed.
    #[default]
    Lf,
    /// A carriage return.
    Cr,
    /// A carriage return and then a line feed.
    CrLf,
    /// Any of the three above.
    AnyCrLf,
    /// Any of those, or VT, FF, NEL, or the line or paragraph separator.
    Any,
    /// A zero byte.
    Nul,
}

/// Whose pattern language is spoken.
///
/// ```
/// let re = pawl::RegexBuilder::new("^a{,6}$").dialect(pawl::Dialect::Pcre1).build()?;
/// assert!(re.is_match("a{,6}")? && !re.is_match("aaa")?);
/// # Ok::<(), pawl::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, Eq, Hash, PartialEq)]
#[non_exhaustive]
pub enum Dialect {
    /// PCRE2 10.46.
    #[default]
    Pcre2,
    /// PCRE 8.39, and the manuals of older PCRE, PHP and GLib.
    Pcre1,
    /// Perl 5.
    Perl,
    /// JavaScript's, as in V8 of Node 24. JSON Schema and OpenAPI use it with the flag `u`. It is
    /// always in UTF mode.
    Ecmascript,
    /// The default syntax of Oniguruma 6.9.10, as in TextMate grammars. It is always in UTF mode.
    Oniguruma,
    /// The `re` module of CPython 3.11: for `str`, or for `bytes` under the option `never_utf`.
    Python,
}

impl Dialect {
    /// Every dialect.
    pub const ALL: &[Dialect] = {
        use Dialect::*;
        &[Pcre2, Pcre1, Perl, Ecmascript, Oniguruma, Python]
    };

    /// Its name in lower case, as the command and the batch protocol spell it.
    pub fn name(self) -> &'static str {
        match self {
            Dialect::Pcre2 => "pcre2",
            Dialect::Pcre1 => "pcre1",
            Dialect::Perl => "perl",
            Dialect::Ecmascript => "ecmascript",
            Dialect::Oniguruma => "oniguruma",
            Dialect::Python => "python",
        }
    }

    /// The dialect that has this [`name`](Self::name).
    ///
    /// ```
    /// assert_eq!(pawl::Dialect::from_name("python"), Some(pawl::Dialect::Python));
    /// ```
    pub fn from_name(name: &str) -> Option<Dialect> {
        Dialect::ALL.iter().copied().find(|dialect| dialect.name() == name)
    }

    /// The letters that a builder's [`flags`](crate::RegexBuilder::flags) may have.
    pub fn flag_letters(self) -> &'static str {
        match self {
            Dialect::Pcre2 => "aiJmnrsUx",
            Dialect::Pcre1 => "iJmsUXx",
            Dialect::Perl => "adilmnpsux",
            Dialect::Ecmascript => "dgimsuvy",
            Dialect::Oniguruma => "imxDIPSW",
            Dialect::Python => "aiLmsux",
        }
    }

    /// Whether it has PCRE's grammar.
    pub(crate) fn is_pcre(self) -> bool {
        matches!(self, Dialect::Pcre2 | Dialect::Pcre1 | Dialect::Perl)
    }

    pub(crate) fn has_flag(self, letter: u8) -> bool {
        self.flag_letters().as_bytes().contains(&letter)
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Newline {
    /// The characters that are a newline by themselves.
    #[inline]
    pub(crate) fn singles(self) -> &'static [u32] {
        match self {
            Newline::Lf => &[0x0A],
            Newline::Cr => &[0x0D],
            Newline::CrLf => &[],
            Newline::AnyCrLf => &[0x0A, 0x0D],
            Newline::Any => &[0x0A, 0x0B, 0x0C, 0x0D, 0x85, 0x2028, 0x2029],
            Newline::Nul => &[0],
        }
    }

    /// Whether CR and LF together are one newline.
    #[inline]
    pub(crate) fn has_crlf(self) -> bool {
        matches!(self, Newline::CrLf | Newline::AnyCrLf | Newline::Any)
    }
}
