//! Colours, with the very escape sequences that GNU grep writes.

use std::env;
use std::io::{self, IsTerminal, Write};

use super::args::When;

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
            When::Auto | When::Always => {
                Palette::parse(&env::var("GREP_COLORS").unwrap_or_default())
            }
        }
    }

    fn parse(settings: &str) -> Palette {
        let erase = if settings.split(':').any(|setting| setting == "ne") { "" } else { "\x1B[K" };
        let colours = ROLES.map(|(role, usual)| {
            let pairs = settings.rsplit(':').filter_map(|setting| setting.split_once('='));
            let mut valid =
                pairs.filter(|(_, it)| it.chars().all(|c| c.is_ascii_digit() || c == ';'));
            // `mt` sets both kinds of match.
            let chosen =
                valid.find(|&(key, _)| key == role || key == "mt" && role.starts_with('m'));
            chosen.map_or(usual, |(_, colour)| colour).to_owned()
        });
        Palette { colours, erase }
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
