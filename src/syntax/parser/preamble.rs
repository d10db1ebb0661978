//! What holds for the whole pattern: its options, and leading settings such as `(*UTF)`.

use super::{Fault, Kind, Result, Rules};
use crate::ir::Settings;
use crate::options::{Newline, Options};

/// The options once the leading settings have had their say.
pub(super) struct Preamble {
    /// The offset after the last leading setting.
    pub end: usize,
    pub settings: Settings,
    pub caseless_restrict: bool,
    pub turkish_casing: bool,
}

pub(super) fn read(pattern: &[u8], options: &Options, rules: &Rules) -> Result<Preamble> {
    let mut preamble = Preamble {
        end: 0,
        settings: Settings {
            utf: options.utf || options.match_invalid_utf,
            ucp: options.ucp,
            match_invalid_utf: options.match_invalid_utf,
            newline: options.newline,
            bsr_any_crlf: options.bsr_any_crlf,
            anchored: options.anchored,
            end_anchored: options.endanchored,
            first_line: options.firstline,
            no_start_optimize: options.no_start_optimize,
            no_auto_possess: options.no_auto_possess,
            no_dotstar_anchor: options.no_dotstar_anchor,
            match_unset_backref: options.match_unset_backref,
            ..Settings::default()
        },
        caseless_restrict: options.caseless_restrict,
        turkish_casing: options.turkish_casing,
    };
    if !options.literal {
        while preamble.read_setting(pattern, rules)? {}
    } else if has_syntax_option(options) {
        return Err(preamble.fault(Kind::OptionWithLiteral));
    }
    preamble.check(pattern, options)?;
    Ok(preamble)
}

impl Preamble {
    /// Reads a leading setting, if one is next.
    fn read_setting(&mut self, pattern: &[u8], rules: &Rules) -> Result<bool> {
        let Some(rest) = pattern[self.end..].strip_prefix(b"(*") else { return Ok(false) };
        let Some(length) = rest.iter().position(|byte| b")=".contains(byte)) else {
            return Ok(false);
        };
        let after = self.end + "(*".len() + length + 1;
        let settings = &mut self.settings;
        match &rest[..=length] {
            b"LIMIT_MATCH=" => (settings.limits.steps, self.end) = limit(pattern, after)?,
            b"LIMIT_HEAP=" if rules.newer_constructs => {
                (settings.limits.heap_kib, self.end) = limit(pattern, after)?
            }
            b"LIMIT_DEPTH=" | b"LIMIT_RECURSION=" => {
                (settings.limits.depth, self.end) = limit(pattern, after)?;
            }
            [name @ .., b')'] if self.switch_on(name, rules) => self.end = after,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Applies the setting `(*name)`, if there is one.
    fn switch_on(&mut self, name: &[u8], rules: &Rules) -> bool {
        let settings = &mut self.settings;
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
            _ if !rules.newer_constructs => return false,
            b"NUL" => settings.newline = Newline::Nul,
            b"NOTEMPTY" => settings.not_empty = true,
            b"NOTEMPTY_ATSTART" => settings.not_empty_at_start = true,
            b"CASELESS_RESTRICT" => self.caseless_restrict = true,
            b"TURKISH_CASING" => self.turkish_casing = true,
            b"NO_DOTSTAR_ANCHOR" => settings.no_dotstar_anchor = true,
            b"NO_JIT" => {}
            _ => return false,
        }
        true
    }

    fn check(&self, pattern: &[u8], options: &Options) -> Result<()> {
        let Settings { utf, ucp, .. } = self.settings;
        if options.bad_line_terminator {
            return Err(Fault { kind: Kind::BadLineTerminator, span: 0..0, offset: 0 });
        }
        if utf && options.never_utf {
            return Err(self.fault(Kind::UtfForbidden));
        }
        if utf && let Err(error) = str::from_utf8(pattern) {
            let offset = error.valid_up_to();
            let end = error.error_len().map_or(pattern.len(), |length| offset + length);
            return Err(Fault { kind: Kind::InvalidUtf8, span: offset..end, offset });
        }
        Err(self.fault(match self.turkish_casing {
            _ if ucp && options.never_ucp => Kind::UcpForbidden,
            true if !utf && !ucp => Kind::TurkishWithoutUnicode,
            true if !utf => Kind::TurkishWithoutUtf,
            true if self.caseless_restrict => Kind::TurkishWithRestrict,
            _ => return Ok(()),
        }))
    }

    fn fault(&self, kind: Kind) -> Fault {
        Fault { kind, span: 0..self.end, offset: self.end }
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
