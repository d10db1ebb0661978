//! What holds for the whole pattern: its options, and leading settings such as `(*UTF)`.

use super::{Fault, Flags, Kind, Parser, Result};
use crate::options::{Newline, Options};

impl Parser<'_> {
    /// Applies the options that only this grammar has, and then the leading settings.
    pub(super) fn preamble(&mut self) -> Result<()> {
        let (options, settings) = (self.options, &mut self.ast.settings);
        (settings.ucp, settings.newline) = (options.ucp, options.newline);
        settings.no_dotstar_anchor = options.no_dotstar_anchor;
        settings.bsr_any_crlf = options.bsr_any_crlf;
        settings.match_unset_backref = options.match_unset_backref;
        self.flags = self.flags.with(Flags::those([
            (Flags::EXTENDED_MORE, options.extended_more || options.flags.contains("xx")),
            (Flags::RESTRICT, options.caseless_restrict),
            (Flags::DUPNAMES, options.dupnames || self.rules.duplicate_names),
            (Flags::UNGREEDY, options.ungreedy),
            (Flags::ASCII_D, options.ascii_bsd),
            (Flags::ASCII_S, options.ascii_bss),
            (Flags::ASCII_W, options.ascii_bsw),
            (Flags::ASCII_DIGIT, options.ascii_digit),
            (Flags::ASCII_POSIX, options.ascii_posix),
            (Flags::STRICT_ESCAPES, options.extra || !self.rules.lenient_escapes),
            (Flags::TURKISH, options.turkish_casing),
        ]));
        self.own.quoting = options.literal;
        if !options.literal {
            while self.leading_setting()? {}
        } else if has_syntax_option(options) {
            return Err(self.fault(Kind::OptionWithLiteral));
        }
        self.check_modes()
    }

    /// Reads a leading setting, if one is next.
    fn leading_setting(&mut self) -> Result<bool> {
        let Some(rest) = self.rest().strip_prefix(b"(*") else { return Ok(false) };
        let Some(length) = rest.iter().position(|byte| b")=".contains(byte)) else {
            return Ok(false);
        };
        let (pattern, after) = (self.pattern, self.at + "(*".len() + length + 1);
        let limits = &mut self.ast.settings.limits;
        match &rest[..=length] {
            b"LIMIT_MATCH=" => (limits.steps, self.at) = limit(pattern, after)?,
            b"LIMIT_HEAP=" if self.rules.newer_constructs => {
                (limits.heap_kib, self.at) = limit(pattern, after)?
            }
            b"LIMIT_DEPTH=" | b"LIMIT_RECURSION=" => {
                (limits.depth, self.at) = limit(pattern, after)?;
            }
            [name @ .., b')'] if self.switch_on(name) => self.at = after,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Applies the setting `(*name)`, if there is one.
    fn switch_on(&mut self, name: &[u8]) -> bool {
        let settings = &mut self.ast.settings;
        match name {
            b"UTF" | b"UTF8" => settings.utf = true,
            b"UCP" => settings.ucp = true,
            b"NO_AUTO_POSSESS" => settings.no_auto_possess = true,
            b"NO_START_OPT" => settings.no_start_optimize = true,
            b"CR" => settings.newline = Newline::Cr,
            b"LF" => settings.newline = Newline::Lf,
            b"CRLF" => settings.newline = Newline::CrLf,
            b"ANY" => settings.newline = Newline::Any,
            b"ANYCRLF" => settings.newline = Newline::AnyCrLf,
            b"BSR_ANYCRLF" => settings.bsr_any_crlf = true,
            b"BSR_UNICODE" => settings.bsr_any_crlf = false,
            _ if !self.rules.newer_constructs => return false,
            b"NUL" => settings.newline = Newline::Nul,
            b"NOTEMPTY" => settings.not_empty = true,
            b"NOTEMPTY_ATSTART" => settings.not_empty_at_start = true,
            b"CASELESS_RESTRICT" => self.flags = self.flags.with(Flags::RESTRICT),
            b"TURKISH_CASING" => self.flags = self.flags.with(Flags::TURKISH),
            b"NO_DOTSTAR_ANCHOR" => settings.no_dotstar_anchor = true,
            b"NO_JIT" => {}
            _ => return false,
        }
        true
    }

    fn check_modes(&mut self) -> Result<()> {
        let (utf, ucp) = (self.ast.settings.utf, self.ast.settings.ucp);
        if self.options.bad_line_terminator {
            return Err(Fault::in_options(Kind::BadLineTerminator));
        }
        self.settle_encoding()?;
        Err(self.fault(match self.flags.has(Flags::TURKISH) {
            _ if ucp && self.options.never_ucp => Kind::UcpForbidden,
            true if !utf && !ucp => Kind::TurkishWithoutUnicode,
            true if !utf => Kind::TurkishWithoutUtf,
            true if self.flags.has(Flags::RESTRICT) => Kind::TurkishWithRestrict,
            _ => return Ok(()),
        }))
    }
}

/// Reads the number of a limit from `start`, and gives it with the offset after its `)`.
fn limit(pattern: &[u8], start: usize) -> Result<(Option<u32>, usize)> {
    let (mut value, mut at) = (0, start);
    while let Some(digit @ b'0'..=b'9') = pattern.get(at).filter(|_| value < u32::MAX / 10) {
        (value, at) = (value * 10 + u32::from(digit - b'0'), at + 1);
    }
    if at == start || pattern.get(at) != Some(&b')') {
        return Err(Fault { kind: Kind::UnknownVerb, span: start..at, offset: at });
    }
    Ok((Some(value), at + 1))
}

/// Whether an option is set that PCRE2 refuses for a literal pattern.
#[rustfmt::skip]
fn has_syntax_option(o: &Options) -> bool {
    [
        o.allow_empty_class, o.allow_lookaround_bsk, o.allow_surrogate_escapes, o.alt_bsux,
        o.alt_circumflex, o.alt_extended_class, o.alt_verbnames, o.ascii_bsd, o.ascii_bss,
        o.ascii_bsw, o.ascii_digit, o.ascii_posix, o.bad_escape_is_literal, o.dollar_endonly,
        o.dotall, o.dupnames, o.escaped_cr_is_lf, o.extended, o.extended_more, o.extra_alt_bsux,
        o.match_unset_backref, o.multiline, o.never_backslash_c, o.never_callout, o.never_ucp,
        o.never_utf, o.no_auto_capture, o.no_auto_possess, o.no_bs0, o.python_octal, o.ucp,
        o.ungreedy,
    ].contains(&true)
}
