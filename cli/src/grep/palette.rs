//! Colours, with the very escape sequences that GNU grep writes.

use std::env;
use std::io::{self, IsTerminal, Write};

use super::args::When;
use crate::complaint::complain;

/// What a piece of the output is.
#[derive(Clone, Copy)]
pub enum Role {
    SelectedMatch,
    ContextMatch,
    FileName,
    LineNumber,
    ByteOffset,
    Separator,
}

/// For each [`Role`] in order, its key in `GREP_COLORS` and its usual colour.
const ROLES: [(&str, &str); 6] =
    [("ms", "01;31"), ("mc", "01;31"), ("fn", "35"), ("ln", "32"), ("bn", "32"), ("se", "36")];

/// The parameters of each role's escape sequence; empty for no colour.
#[derive(Default)]
pub struct Palette {
    colours: [String; ROLES.len()],
    /// Clears to the end of the line, so that a background colour does not run on.
    erase: &'static str,
}

fn is_colour(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_digit() || c == ';')
}

impl Palette {
    pub fn new(when: When) -> Palette {
        let on_terminal = || {
            let capable = env::var_os("TERM").is_some_and(|name| name != "dumb");
            capable
                && io::stdout().is_terminal()
                && env::var_os("NO_COLOR").is_none_or(|it| it.is_empty())
        };
        match when {
            When::Never => Palette::default(),
            When::Auto if !on_terminal() => Palette::default(),
            When::Auto | When::Always => Palette::from_environment(),
        }
    }

    fn from_environment() -> Palette {
        let [older, settings] =
            ["GREP_COLOR", "GREP_COLORS"].map(|it| env::var(it).unwrap_or_default());
        let mut palette =
            Palette { colours: ROLES.map(|(_, usual)| usual.into()), erase: "\x1B[K" };
        let has_older = !older.is_empty() && is_colour(&older);
        if has_older {
            palette.set("mt", &older);
        }
        let mut overridden = [false; 2];
        for setting in settings.split(':') {
            match setting.split_once('=') {
                // As in grep, what follows a malformed setting is ignored.
                Some((key, colour)) if key.is_empty() || !is_colour(colour) => break,
                Some((key, colour)) => {
                    palette.set(key, colour);
                    overridden[0] |= matches!(key, "mt" | "ms");
                    overridden[1] |= matches!(key, "mt" | "mc");
                }
                None if setting == "ne" => palette.erase = "",
                None => {}
            }
        }
        if has_older && overridden.contains(&false) {
            complain(format_args!(
                "warning: GREP_COLOR='{older}' is deprecated; use GREP_COLORS='mt={older}'"
            ));
        }
        palette
    }

    /// The key `mt` sets both kinds of match.
    fn set(&mut self, key: &str, colour: &str) {
        for (place, (role, _)) in self.colours.iter_mut().zip(ROLES) {
            if key == role || key == "mt" && role.starts_with('m') {
                colour.clone_into(place);
            }
        }
    }

    pub fn marks_matches(&self) -> bool {
        [Role::SelectedMatch, Role::ContextMatch]
            .iter()
            .any(|&role| !self.colours[role as usize].is_empty())
    }

    #[inline]
    pub fn write(&self, out: &mut impl Write, role: Role, text: &[u8]) -> io::Result<()> {
        let (colour, erase) = (&self.colours[role as usize], self.erase);
        if colour.is_empty() || text.is_empty() {
            return out.write_all(text);
        }
        write!(out, "\x1B[{colour}m{erase}")?;
        out.write_all(text)?;
        write!(out, "\x1B[m{erase}")
    }
}
