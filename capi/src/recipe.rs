//! Everything that decides what a pattern compiles to, as plain data.
//!
//! A recipe is what gets saved: by `pcre2_serialize_encode`, and inside each classic pattern.
//! Its encoding is therefore fixed: six little-endian words, four switches of a byte each, the
//! tables if the last switch is on, and the text.

use pawl::bytes::{Regex, RegexBuilder};
use pawl::{ByteTables, Dialect, Error, Newline};

use crate::flags::{self, extra, has};
use crate::status::{self, Status};
use crate::tables::{self, Tables};
use crate::utf8;

/// The newline conventions, in the order of PCRE2's numbers from 1.
const NEWLINES: [Newline; 6] =
    [Newline::Cr, Newline::Lf, Newline::CrLf, Newline::Any, Newline::AnyCrLf, Newline::Nul];

/// The convention that PCRE2 gives this number.
pub fn newline_numbered(number: u32) -> Option<Newline> {
    NEWLINES.get(number.checked_sub(1)? as usize).copied()
}

/// PCRE2's number for this convention.
pub fn newline_number(newline: Newline) -> u32 {
    NEWLINES.iter().position(|&other| other == newline).map_or(0, |index| index as u32 + 1)
}

type Setter = fn(&mut RegexBuilder, bool) -> &mut RegexBuilder;

const OPTIONS: &[(u32, Setter)] = &[
    (flags::ALLOW_EMPTY_CLASS, RegexBuilder::allow_empty_class),
    (flags::ALT_BSUX, RegexBuilder::alt_bsux),
    (flags::ALT_CIRCUMFLEX, RegexBuilder::alt_circumflex),
    (flags::ALT_EXTENDED_CLASS, RegexBuilder::alt_extended_class),
    (flags::ALT_VERBNAMES, RegexBuilder::alt_verbnames),
    (flags::ANCHORED, RegexBuilder::anchored),
    (flags::AUTO_CALLOUT, RegexBuilder::auto_callout),
    (flags::CASELESS, RegexBuilder::case_insensitive),
    (flags::DOLLAR_END_ONLY, RegexBuilder::dollar_end_only),
    (flags::DOTALL, RegexBuilder::dot_matches_new_line),
    (flags::DUPNAMES, RegexBuilder::duplicate_names),
    (flags::END_ANCHORED, RegexBuilder::end_anchored),
    (flags::EXTENDED, RegexBuilder::ignore_whitespace),
    (flags::EXTENDED_MORE, RegexBuilder::extended_more),
    (flags::FIRST_LINE, RegexBuilder::first_line),
    (flags::LITERAL, RegexBuilder::literal),
    (flags::MATCH_INVALID_UTF, RegexBuilder::match_invalid_utf),
    (flags::MATCH_UNSET_BACKREF, RegexBuilder::match_unset_backref),
    (flags::MULTILINE, RegexBuilder::multi_line),
    (flags::NEVER_BACKSLASH_C, RegexBuilder::never_backslash_c),
    (flags::NEVER_UCP, RegexBuilder::never_ucp),
    (flags::NEVER_UTF, RegexBuilder::never_utf),
    (flags::NO_AUTO_CAPTURE, RegexBuilder::no_auto_capture),
    (flags::NO_AUTO_POSSESS, RegexBuilder::no_auto_possess),
    (flags::NO_DOTSTAR_ANCHOR, RegexBuilder::no_dotstar_anchor),
    (flags::NO_START_OPTIMIZE, RegexBuilder::no_start_optimize),
    (flags::UCP, RegexBuilder::ucp),
    (flags::UNGREEDY, RegexBuilder::swap_greed),
    (flags::UTF, RegexBuilder::utf),
];

const EXTRA_OPTIONS: &[(u32, Setter)] = &[
    (extra::ALLOW_LOOKAROUND_BSK, RegexBuilder::allow_lookaround_bsk),
    (extra::ALLOW_SURROGATE_ESCAPES, RegexBuilder::allow_surrogate_escapes),
    (extra::ALT_BSUX, RegexBuilder::extra_alt_bsux),
    (extra::ASCII_BSD, RegexBuilder::ascii_bsd),
    (extra::ASCII_BSS, RegexBuilder::ascii_bss),
    (extra::ASCII_BSW, RegexBuilder::ascii_bsw),
    (extra::ASCII_DIGIT, RegexBuilder::ascii_digit),
    (extra::ASCII_POSIX, RegexBuilder::ascii_posix),
    (extra::BAD_ESCAPE_IS_LITERAL, RegexBuilder::bad_escape_is_literal),
    (extra::CASELESS_RESTRICT, RegexBuilder::caseless_restrict),
    (extra::ESCAPED_CR_IS_LF, RegexBuilder::escaped_cr_is_lf),
    (extra::MATCH_LINE, RegexBuilder::match_line),
    (extra::MATCH_WORD, RegexBuilder::match_word),
    (extra::NEVER_CALLOUT, RegexBuilder::never_callout),
    (extra::NO_BS0, RegexBuilder::no_bs0),
    (extra::PYTHON_OCTAL, RegexBuilder::python_octal),
    (extra::TURKISH_CASING, RegexBuilder::turkish_casing),
];

/// Options that are accepted, and that the compiler does not need to know of.
const OTHER_OPTIONS: u32 = flags::NO_UTF_CHECK | flags::USE_OFFSET_LIMIT;

const OPTIONS_FOR_LITERALS: u32 = flags::LITERAL
    | flags::ANCHORED
    | flags::AUTO_CALLOUT
    | flags::CASELESS
    | flags::END_ANCHORED
    | flags::FIRST_LINE
    | flags::MATCH_INVALID_UTF
    | flags::NO_START_OPTIMIZE
    | flags::NO_UTF_CHECK
    | flags::USE_OFFSET_LIMIT
    | flags::UTF;
const EXTRA_OPTIONS_FOR_LITERALS: u32 =
    extra::MATCH_LINE | extra::MATCH_WORD | extra::CASELESS_RESTRICT | extra::TURKISH_CASING;

/// Why a pattern did not compile, and where in it.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Refusal {
    pub status: Status,
    pub offset: usize,
}

impl From<Status> for Refusal {
    fn from(status: Status) -> Refusal {
        Refusal { status, offset: 0 }
    }
}

/// A pattern's text, options and tables.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Recipe<'a> {
    pub text: &'a [u8],
    /// In PCRE2's layout, for either API.
    pub tables: Option<&'a Tables>,
    pub settings: Settings,
}

/// The part of a recipe that has a fixed size.
#[derive(Clone, Copy, Debug, Eq, PartialEq)]
pub struct Settings {
    pub options: u32,
    pub extra_options: u32,
    /// What `pcre2_set_optimize` has turned off, as the options that would do the same.
    pub unoptimised: u32,
    pub newline: Newline,
    pub bsr_any_crlf: bool,
    pub most_nesting: u32,
    pub longest_look_behind: u32,
    /// Whether the dialect is that of the classic API.
    pub classic: bool,
    /// `PCRE_EXTRA`.
    pub strict_escapes: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            options: 0,
            extra_options: 0,
            unoptimised: 0,
            newline: Newline::Lf,
            bsr_any_crlf: false,
            most_nesting: 250,
            longest_look_behind: 255,
            classic: false,
            strict_escapes: false,
        }
    }
}

impl Settings {
    /// Refuses options that do not exist, or do not go together.
    pub fn check(&self) -> Result<(), Status> {
        let only = |options: u32, extra_options: u32| {
            !has(self.options, !options) && !has(self.extra_options, !extra_options)
        };
        if !only(flags::known(OPTIONS) | OTHER_OPTIONS, flags::known(EXTRA_OPTIONS)) {
            return Err(status::BAD_COMPILE_OPTIONS);
        }
        let is_literal = has(self.options, flags::LITERAL);
        if is_literal && !only(OPTIONS_FOR_LITERALS, EXTRA_OPTIONS_FOR_LITERALS) {
            return Err(status::BAD_LITERAL_OPTIONS);
        }
        Ok(())
    }
}

impl<'a> Recipe<'a> {
    /// Compiles the pattern.
    pub fn compile(&self) -> Result<Regex, Refusal> {
        self.settings.check()?;
        self.builder().build().map_err(|error| self.refusal(&error))
    }

    fn builder(&self) -> RegexBuilder {
        let settings = &self.settings;
        let mut builder = RegexBuilder::from_bytes(self.text);
        // A literal has no repeat to make possessive, and would refuse the option.
        let is_literal = has(settings.options, flags::LITERAL);
        let moot = if is_literal { flags::NO_AUTO_POSSESS } else { 0 };
        let options = settings.options | settings.unoptimised & !moot;
        for (table, bits) in [(OPTIONS, options), (EXTRA_OPTIONS, settings.extra_options)] {
            for (_, set) in table.iter().filter(|(bit, _)| has(bits, *bit)) {
                set(&mut builder, true);
            }
        }
        if let Some(tables) = self.own_tables() {
            builder.tables(ByteTables::from_pcre2(tables));
        }
        builder
            .newline(settings.newline)
            .bsr_any_crlf(settings.bsr_any_crlf)
            .nest_limit(settings.most_nesting)
            .max_variable_look_behind(settings.longest_look_behind)
            .dialect(if settings.classic { Dialect::Pcre1 } else { Dialect::Pcre2 })
            .strict_escapes(settings.strict_escapes);
        builder
    }

    /// The tables, unless they say nothing new, as in the "C" locale and in UTF-8 locales.
    fn own_tables(&self) -> Option<&'a Tables> {
        self.tables.filter(|&tables| *tables != *tables::ASCII)
    }

    fn refusal(&self, error: &Error) -> Refusal {
        let Error::Pattern(error) = error else { return status::COMPILE_INTERNAL.into() };
        let status = error.kind().pcre2_code();
        match utf8::first_invalid(self.text) {
            Some(offset) if status::BAD_UTF8.contains(&status) => {
                Refusal { status: utf8::status(&self.text[offset..]), offset }
            }
            _ => Refusal { status, offset: error.offset() },
        }
    }

    /// The recipe as bytes that mean the same in any process.
    pub fn encode(&self) -> Vec<u8> {
        let (settings, tables) = (&self.settings, self.own_tables());
        let words: [u32; 6] = [
            settings.options,
            settings.extra_options,
            settings.unoptimised,
            newline_number(settings.newline),
            settings.most_nesting,
            settings.longest_look_behind,
        ];
        let switches =
            [settings.bsr_any_crlf, settings.classic, settings.strict_escapes, tables.is_some()];
        let (words, switches) = (words.map(u32::to_le_bytes), switches.map(u8::from));
        [words.as_flattened(), &switches, tables.map_or(&[], |tables| tables), self.text].concat()
    }

    /// Reads what [`Recipe::encode`] wrote.
    pub fn decode(bytes: &'a [u8]) -> Option<Recipe<'a>> {
        let (words, rest) = bytes.split_first_chunk::<24>()?;
        let [options, extra_options, unoptimised, newline, most_nesting, longest_look_behind] =
            std::array::from_fn(|index| u32::from_le_bytes(words.as_chunks().0[index]));
        let (switches, rest) = rest.split_first_chunk::<4>()?;
        if switches.iter().any(|&byte| byte > 1) || has(unoptimised, !flags::NO_OPTIMIZATION) {
            return None;
        }
        let [bsr_any_crlf, classic, strict_escapes, has_tables] = switches.map(|byte| byte != 0);
        let (tables, text) = match has_tables {
            true => rest.split_first_chunk().map(|(tables, text)| (Some(tables), text))?,
            false => (None, rest),
        };
        let settings = Settings {
            options,
            extra_options,
            unoptimised,
            newline: newline_numbered(newline)?,
            bsr_any_crlf,
            most_nesting,
            longest_look_behind,
            classic,
            strict_escapes,
        };
        Some(Recipe { text, tables, settings })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_recipe_survives_encoding_and_a_cut_one_is_refused() {
        let settings = Settings {
            options: flags::UTF,
            extra_options: extra::MATCH_WORD,
            unoptimised: flags::NO_AUTO_POSSESS,
            newline: Newline::Nul,
            classic: true,
            ..Settings::default()
        };
        let recipe = Recipe { text: b"a\0b", tables: Some(&[7; tables::LENGTH]), settings };
        let bytes = recipe.encode();
        assert_eq!(Recipe::decode(&bytes), Some(recipe));
        for length in 0..bytes.len() - recipe.text.len() {
            assert_eq!(Recipe::decode(&bytes[..length]), None);
        }
    }
}
