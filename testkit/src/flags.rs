//! Compile and match options: their names in the batch protocol, and their bits in PCRE2.

use std::fmt;
use std::str::FromStr;

#[cfg(feature = "pcre2")]
use pcre2_sys::*;

/// Where PCRE2 takes a compile option.
#[cfg(feature = "pcre2")]
pub(crate) enum Bits {
    Main(u32),
    Extra(u32),
    Newline(u32),
    Bsr(u32),
}

macro_rules! flags {
    ($(#[$doc:meta])* $type:ident: $bits:ty { $($flag:ident = $name:literal => $value:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Eq, Hash, PartialEq)]
        pub enum $type {
            $(#[doc = concat!("`", $name, "`.")] $flag,)*
        }

        impl $type {
            /// Every option.
            pub const ALL: &[$type] = &[$($type::$flag,)*];

            /// The option's name in the batch protocol.
            pub fn name(self) -> &'static str {
                match self {
                    $($type::$flag => $name,)*
                }
            }

            #[cfg(feature = "pcre2")]
            pub(crate) fn bits(self) -> $bits {
                match self {
                    $($type::$flag => $value,)*
                }
            }
        }

        impl FromStr for $type {
            type Err = String;

            fn from_str(name: &str) -> Result<$type, String> {
                let found = $type::ALL.iter().find(|flag| flag.name() == name);
                found.copied().ok_or_else(|| format!("unknown option {name:?}"))
            }
        }

        impl fmt::Debug for $type {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(self.name())
            }
        }
    };
}

flags! {
    /// A compile option.
    Flag: Bits {
        AllowEmptyClass = "allow_empty_class" => Bits::Main(PCRE2_ALLOW_EMPTY_CLASS),
        AltBsux = "alt_bsux" => Bits::Main(PCRE2_ALT_BSUX),
        AltCircumflex = "alt_circumflex" => Bits::Main(PCRE2_ALT_CIRCUMFLEX),
        AltExtendedClass = "alt_extended_class" => Bits::Main(PCRE2_ALT_EXTENDED_CLASS),
        AltVerbnames = "alt_verbnames" => Bits::Main(PCRE2_ALT_VERBNAMES),
        Anchored = "anchored" => Bits::Main(PCRE2_ANCHORED),
        AutoCallout = "auto_callout" => Bits::Main(PCRE2_AUTO_CALLOUT),
        Caseless = "caseless" => Bits::Main(PCRE2_CASELESS),
        DollarEndonly = "dollar_endonly" => Bits::Main(PCRE2_DOLLAR_ENDONLY),
        Dotall = "dotall" => Bits::Main(PCRE2_DOTALL),
        Dupnames = "dupnames" => Bits::Main(PCRE2_DUPNAMES),
        EndAnchored = "endanchored" => Bits::Main(PCRE2_ENDANCHORED),
        Extended = "extended" => Bits::Main(PCRE2_EXTENDED),
        ExtendedMore = "extended_more" => Bits::Main(PCRE2_EXTENDED_MORE),
        Firstline = "firstline" => Bits::Main(PCRE2_FIRSTLINE),
        Literal = "literal" => Bits::Main(PCRE2_LITERAL),
        MatchInvalidUtf = "match_invalid_utf" => Bits::Main(PCRE2_MATCH_INVALID_UTF),
        MatchUnsetBackref = "match_unset_backref" => Bits::Main(PCRE2_MATCH_UNSET_BACKREF),
        Multiline = "multiline" => Bits::Main(PCRE2_MULTILINE),
        NeverBackslashC = "never_backslash_c" => Bits::Main(PCRE2_NEVER_BACKSLASH_C),
        NeverUcp = "never_ucp" => Bits::Main(PCRE2_NEVER_UCP),
        NeverUtf = "never_utf" => Bits::Main(PCRE2_NEVER_UTF),
        NoAutoCapture = "no_auto_capture" => Bits::Main(PCRE2_NO_AUTO_CAPTURE),
        NoAutoPossess = "no_auto_possess" => Bits::Main(PCRE2_NO_AUTO_POSSESS),
        NoStartOptimize = "no_start_optimize" => Bits::Main(PCRE2_NO_START_OPTIMIZE),
        Ucp = "ucp" => Bits::Main(PCRE2_UCP),
        Ungreedy = "ungreedy" => Bits::Main(PCRE2_UNGREEDY),
        Utf = "utf" => Bits::Main(PCRE2_UTF),
        AllowLookaroundBsk = "allow_lookaround_bsk" => Bits::Extra(PCRE2_EXTRA_ALLOW_LOOKAROUND_BSK),
        AllowSurrogateEscapes = "allow_surrogate_escapes" => Bits::Extra(PCRE2_EXTRA_ALLOW_SURROGATE_ESCAPES),
        AsciiBsd = "ascii_bsd" => Bits::Extra(PCRE2_EXTRA_ASCII_BSD),
        AsciiBss = "ascii_bss" => Bits::Extra(PCRE2_EXTRA_ASCII_BSS),
        AsciiBsw = "ascii_bsw" => Bits::Extra(PCRE2_EXTRA_ASCII_BSW),
        AsciiDigit = "ascii_digit" => Bits::Extra(PCRE2_EXTRA_ASCII_DIGIT),
        AsciiPosix = "ascii_posix" => Bits::Extra(PCRE2_EXTRA_ASCII_POSIX),
        BadEscapeIsLiteral = "bad_escape_is_literal" => Bits::Extra(PCRE2_EXTRA_BAD_ESCAPE_IS_LITERAL),
        CaselessRestrict = "caseless_restrict" => Bits::Extra(PCRE2_EXTRA_CASELESS_RESTRICT),
        EscapedCrIsLf = "escaped_cr_is_lf" => Bits::Extra(PCRE2_EXTRA_ESCAPED_CR_IS_LF),
        ExtraAltBsux = "extra_alt_bsux" => Bits::Extra(PCRE2_EXTRA_ALT_BSUX),
        MatchLine = "match_line" => Bits::Extra(PCRE2_EXTRA_MATCH_LINE),
        MatchWord = "match_word" => Bits::Extra(PCRE2_EXTRA_MATCH_WORD),
        NeverCallout = "never_callout" => Bits::Extra(PCRE2_EXTRA_NEVER_CALLOUT),
        NoBs0 = "no_bs0" => Bits::Extra(PCRE2_EXTRA_NO_BS0),
        PythonOctal = "python_octal" => Bits::Extra(PCRE2_EXTRA_PYTHON_OCTAL),
        TurkishCasing = "turkish_casing" => Bits::Extra(PCRE2_EXTRA_TURKISH_CASING),
        NewlineLf = "newline=lf" => Bits::Newline(PCRE2_NEWLINE_LF),
        NewlineCr = "newline=cr" => Bits::Newline(PCRE2_NEWLINE_CR),
        NewlineCrLf = "newline=crlf" => Bits::Newline(PCRE2_NEWLINE_CRLF),
        NewlineAnyCrLf = "newline=anycrlf" => Bits::Newline(PCRE2_NEWLINE_ANYCRLF),
        NewlineAny = "newline=any" => Bits::Newline(PCRE2_NEWLINE_ANY),
        NewlineNul = "newline=nul" => Bits::Newline(PCRE2_NEWLINE_NUL),
        BsrUnicode = "bsr=unicode" => Bits::Bsr(PCRE2_BSR_UNICODE),
        BsrAnyCrLf = "bsr=anycrlf" => Bits::Bsr(PCRE2_BSR_ANYCRLF),
    }
}

flags! {
    /// A match option.
    MatchFlag: u32 {
        Anchored = "anchored" => PCRE2_ANCHORED,
        EndAnchored = "endanchored" => PCRE2_ENDANCHORED,
        NotBol = "notbol" => PCRE2_NOTBOL,
        NotEol = "noteol" => PCRE2_NOTEOL,
        NotEmpty = "notempty" => PCRE2_NOTEMPTY,
        NotEmptyAtStart = "notempty_atstart" => PCRE2_NOTEMPTY_ATSTART,
        PartialSoft = "partial_soft" => PCRE2_PARTIAL_SOFT,
        PartialHard = "partial_hard" => PCRE2_PARTIAL_HARD,
        SubstituteExtended = "substitute_extended" => PCRE2_SUBSTITUTE_EXTENDED,
        SubstituteLiteral = "substitute_literal" => PCRE2_SUBSTITUTE_LITERAL,
        SubstituteUnsetEmpty = "substitute_unset_empty" => PCRE2_SUBSTITUTE_UNSET_EMPTY,
        SubstituteUnknownUnset = "substitute_unknown_unset" => PCRE2_SUBSTITUTE_UNKNOWN_UNSET,
        SubstituteReplacementOnly = "substitute_replacement_only" => PCRE2_SUBSTITUTE_REPLACEMENT_ONLY,
    }
}
