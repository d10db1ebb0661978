//! Rule files, and the options that say what their patterns mean. `grep` and `check` share both.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use clap::ValueEnum;
use encoding_rs::Encoding;
use pawl::Limits;
use pawl::bytes::RegexBuilder;

use crate::complaint::describe;
use crate::text;

/// A pattern, and where it was written.
pub struct Rule {
    pub pattern: Vec<u8>,
    /// `FILE:LINE`, unless it came from the command line.
    pub origin: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Dialect {
    Pcre2,
    Pcre1,
    Perl,
}

#[derive(clap::Args)]
pub struct Options {
    /// Ignore case
    #[arg(short, long, short_alias = 'y', overrides_with = "no_ignore_case")]
    ignore_case: bool,
    /// Do not ignore case (the default)
    #[arg(long)]
    no_ignore_case: bool,
    /// Treat each byte as a character, with ASCII classes, as LC_ALL=C does
    #[arg(long)]
    no_unicode: bool,
    /// The pattern language: that of PCRE2 10.46, PCRE 8 or Perl 5
    #[arg(long, value_name = "NAME", value_enum, default_value = "pcre2")]
    dialect: Dialect,
    /// Use the tight limits that are meant for a stranger's patterns
    #[arg(long)]
    pub untrusted: bool,
    /// The encoding of files that have no byte-order mark, such as latin1
    #[arg(long, value_name = "NAME", value_parser = text::encoding)]
    pub encoding: Option<&'static Encoding>,
}

impl Options {
    /// Text is UTF-8 unless the user says otherwise, by the flag or by choosing the C locale.
    pub fn unicode(&self) -> bool {
        let variables = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().filter_map(std::env::var_os);
        let locale = variables.into_iter().find(|value| !value.is_empty());
        !self.no_unicode && !locale.is_some_and(|name| name == "C" || name == "POSIX")
    }

    /// As in GNU grep since 3.10, classes follow Unicode, except that `\d` is ASCII.
    pub fn builder(&self, pattern: &[u8]) -> RegexBuilder {
        let unicode = self.unicode();
        let mut builder = RegexBuilder::from_bytes(pattern);
        builder
            .unicode(unicode)
            .match_invalid_utf(unicode)
            .ascii_bsd(unicode)
            .case_insensitive(self.ignore_case)
            .limits(if self.untrusted { Limits::untrusted() } else { Limits::default() })
            .dialect(match self.dialect {
                Dialect::Pcre2 => pawl::Dialect::Pcre2,
                Dialect::Pcre1 => pawl::Dialect::Pcre1,
                Dialect::Perl => pawl::Dialect::Perl,
            });
        builder
    }

    /// Reads one rule from each line of a file, or of standard input if `path` is `-`.
    pub fn read(&self, path: &Path) -> Result<Vec<Rule>, String> {
        let name = path.display();
        let content = self.decode(path).map_err(|error| format!("{name}: {}", describe(&error)))?;
        if let Some(advice) = text::unmarked_utf16(&content) {
            return Err(format!("{name}: {advice}"));
        }
        let rule = |(line, number): (&[u8], usize)| {
            let origin = format!("{name}:{number}");
            if str::from_utf8(line).is_err() && self.unicode() {
                return Err(format!("{origin}: {}", text::NOT_UTF8));
            }
            Ok(Rule { pattern: line.to_vec(), origin: Some(origin) })
        };
        lines(&content).zip(1..).map(rule).collect()
    }

    fn decode(&self, path: &Path) -> io::Result<Vec<u8>> {
        let mut raw = Vec::new();
        if path == "-" {
            io::stdin().read_to_end(&mut raw)?;
        } else {
            File::open(path)?.read_to_end(&mut raw)?;
        }
        // `--encoding` may be meant for the searched files alone, so plain UTF-8 is left as it is.
        let is_plain = str::from_utf8(&raw).is_ok_and(|text| !text.contains('\0'));
        let mut content = Vec::new();
        text::decode(&raw[..], self.encoding.filter(|_| !is_plain))?.0.read_to_end(&mut content)?;
        Ok(content)
    }
}

/// Lines end in LF or CRLF, or in CR where the text has no LF at all.
fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
    text.split_inclusive(move |&byte| byte == end).map(|line| {
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        line.strip_suffix(b"\r").unwrap_or(line)
    })
}
