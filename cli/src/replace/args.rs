//! The options of `pawl replace`.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::rules;

const EXAMPLES: &str = r"Examples:
  pawl replace '(?<=rhost=)\S+' X auth.log
  pawl replace --in-place '(\w+)@(\w+)' '${1}_at_$2' *.txt
  tail -f app.log | pawl replace -f secrets.rules '[redacted]'

In a template, $1 and ${name} stand for groups, and $$ for $.
A file is one subject, so a match can span lines; ^ and $ hold at the ends of each.
After an error the output stops short of any text that might be part of a match.
The status is 0, or 2 after an error.";

#[derive(clap::Args)]
#[command(
    after_help = EXAMPLES,
    override_usage = "pawl replace [OPTIONS] PATTERN TEMPLATE [FILE]...\n       \
                      pawl replace [OPTIONS] (-e PATTERN | -f RULES)... TEMPLATE [FILE]..."
)]
pub struct Args {
    /// The pattern, unless -e or -f gives one; the template; then the files, where - is standard input
    #[arg(value_name = "PATTERN|TEMPLATE|FILE", required = true)]
    operands: Vec<OsString>,
    /// Replace this pattern; can be repeated. The leftmost match wins, and then the first pattern
    #[arg(short = 'e', long, value_name = "PATTERN", allow_hyphen_values = true)]
    regexp: Vec<OsString>,
    /// Replace the rules of this file; in JSON Lines each can have its own "template"
    #[arg(short, long, value_name = "RULES")]
    pub file: Vec<PathBuf>,
    #[command(flatten)]
    pub format: rules::FormatArg,
    /// Patterns and templates are plain strings
    #[arg(short = 'F', long)]
    pub fixed_strings: bool,
    /// Replace each file atomically, and leave it as it is after any error
    #[arg(long)]
    pub in_place: bool,
    /// Treat the CR of a CRLF as part of the line, as perl and sed do
    #[arg(long)]
    pub keep_cr: bool,
    /// The most text that is held back for one possible match, such as 500K or 64M
    #[arg(long, value_name = "BYTES", default_value = "8M", value_parser = size)]
    pub window: usize,
    #[command(flatten)]
    pub options: rules::Options,
}

pub struct Operands<'a> {
    pub patterns: Vec<&'a [u8]>,
    pub template: &'a [u8],
    pub files: Vec<&'a Path>,
}

impl Args {
    pub fn operands(&self) -> Result<Operands<'_>, String> {
        let takes_pattern = self.regexp.is_empty() && self.file.is_empty();
        let (pattern, [template, files @ ..]) = self.operands.split_at(takes_pattern.into()) else {
            return Err("the template is missing; to delete the matches, give ''".into());
        };
        let mut files = Vec::from_iter(files.iter().map(Path::new));
        if files.is_empty() {
            files.push(Path::new("-"));
        }
        let has_input = |path: &Path| path == "-";
        if files.iter().copied().any(has_input) {
            if self.in_place {
                return Err("--in-place needs files, and cannot replace standard input".into());
            } else if self.file.iter().any(|path| has_input(path)) {
                return Err("standard input cannot hold both the rules and the text".into());
            }
        }
        let patterns = self.regexp.iter().chain(pattern).map(|it| it.as_encoded_bytes());
        Ok(Operands { patterns: patterns.collect(), template: template.as_encoded_bytes(), files })
    }
}

fn size(text: &str) -> Result<usize, &'static str> {
    let shift = |(unit, shift)| Some((text.strip_suffix(unit)?, shift));
    let (number, shift) =
        [('K', 10), ('M', 20), ('G', 30)].into_iter().find_map(shift).unwrap_or((text, 0));
    let bytes = number.parse::<usize>().ok().and_then(|number| number.checked_mul(1 << shift));
    bytes.ok_or("give a number of bytes, perhaps with K, M or G after it")
}
