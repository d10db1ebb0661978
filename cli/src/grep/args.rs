//! The options of `pawl grep`, with GNU grep's names.

use std::ffi::OsString;
use std::num::{IntErrorKind, ParseIntError};
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgAction, ValueEnum};

use super::filters::FilterArgs;
use crate::rules;

const EXAMPLES: &str = r"Examples:
  pawl grep -no '(?<=rhost=)\S+' auth.log
  pawl grep -rni --include '*.rs' '\btodo\b' src
  pawl grep -f alerts.rules --show-rules auth.log
  pawl grep --rules-format slashed -f spam.rules mail.txt
  pawl grep -o --replace '$2 as $1' 'for (\w+) from (\S+)' auth.log
  pawl grep --untrusted --timeout 100ms -f uploaded.rules mail.txt

Files may have a byte-order mark (UTF-8 or UTF-16) and CRLF line ends.
A line whose search runs out of budget is named on standard error, and is not selected.
The status is 0 if a line was selected, 1 if none was, and 2 after an error.";

#[derive(clap::Args)]
#[command(
    after_help = EXAMPLES,
    args_override_self = true,
    disable_help_flag = true,
    infer_long_args = true,
    override_usage = "pawl grep [OPTIONS] PATTERN [FILE]...\n       \
                      pawl grep [OPTIONS] (-e PATTERN | -f RULES)... [FILE]..."
)]
pub struct Args {
    /// The pattern, unless -e or -f gives one; then the files, where - is standard input
    #[arg(value_name = "PATTERN|FILE", required_unless_present_any = ["regexp", "file"])]
    pub operands: Vec<OsString>,
    /// Print help
    #[arg(long, action = ArgAction::Help)]
    help: (),
    #[command(flatten, next_help_heading = "Patterns")]
    pub patterns: PatternArgs,
    #[command(flatten, next_help_heading = "Output")]
    pub output: OutputArgs,
    #[command(flatten, next_help_heading = "Context")]
    pub context: ContextArgs,
    #[command(flatten, next_help_heading = "Files")]
    pub files: FileArgs,
}

#[derive(clap::Args)]
pub struct PatternArgs {
    /// Search for this pattern; can be repeated
    #[arg(short = 'e', long, value_name = "PATTERN")]
    pub regexp: Vec<OsString>,
    /// Search for each line of this file; can be repeated
    #[arg(short, long, value_name = "RULES")]
    pub file: Vec<PathBuf>,
    /// A line matches only if this pattern does too; can be repeated
    #[arg(long, value_name = "PATTERN", conflicts_with = "multiline")]
    pub and: Vec<OsString>,
    /// A line matches only if this pattern does not; can be repeated
    #[arg(long, value_name = "PATTERN", conflicts_with = "multiline")]
    pub and_not: Vec<OsString>,
    #[command(flatten)]
    pub format: rules::FormatArg,
    /// Patterns are Perl-compatible (the default)
    #[arg(short = 'P', long)]
    perl_regexp: bool,
    #[arg(short = 'E', short_alias = 'G', long, alias = "basic-regexp", hide = true)]
    pub extended_regexp: bool,
    /// Patterns are plain strings
    #[arg(short = 'F', long, conflicts_with = "perl_regexp")]
    pub fixed_strings: bool,
    /// Match only whole words
    #[arg(short, long)]
    pub word_regexp: bool,
    /// Match only whole lines
    #[arg(short = 'x', long)]
    pub line_regexp: bool,
    /// Select the lines that do not match
    #[arg(short = 'v', long)]
    pub invert_match: bool,
    /// Let matches span lines; each file is read into memory
    #[arg(short = 'U', long, conflicts_with = "null_data")]
    pub multiline: bool,
    /// Lines end in a zero byte, in the input and the output
    #[arg(short = 'z', long)]
    pub null_data: bool,
    /// Treat the CR of a CRLF as part of the line, as GNU grep does
    #[arg(long, alias = "binary")]
    pub keep_cr: bool,
    /// Give up on a line (with -U, a file) after this long, such as 2s or 50ms
    #[arg(long, value_name = "TIME", value_parser = duration)]
    pub timeout: Option<Duration>,
    #[command(flatten)]
    pub options: rules::Options,
}

#[derive(clap::Args)]
pub struct OutputArgs {
    /// Print only the number of selected lines of each file
    #[arg(short, long)]
    count: bool,
    /// Print only the names of files with a selected line
    #[arg(short = 'l', long, overrides_with = "files_without_match")]
    files_with_matches: bool,
    /// Print only the names of files without a selected line
    #[arg(short = 'L', long)]
    files_without_match: bool,
    /// Print nothing, and stop at the first selected line
    #[arg(short, long, visible_alias = "silent")]
    quiet: bool,
    /// Print each match on a line of its own
    #[arg(short, long)]
    pub only_matching: bool,
    /// Print this in place of each match; $1 and ${name} stand for groups
    #[arg(long, value_name = "TEMPLATE")]
    pub replace: Option<OsString>,
    /// Print which patterns matched: their numbers from 1, or NAME@LINE with --rules-format
    #[arg(long, conflicts_with = "invert_match")]
    pub show_rules: bool,
    /// Stop reading a file after this many selected lines
    #[arg(short, long, value_name = "NUM", value_parser = most_lines)]
    max_count: Option<u64>,
    /// Print line numbers
    #[arg(short = 'n', long)]
    pub line_number: bool,
    /// Print the byte offset of each line, or with -o of each match
    #[arg(short, long)]
    pub byte_offset: bool,
    /// Print file names, even for one file
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    pub with_filename: bool,
    /// Do not print file names
    #[arg(short = 'h', long)]
    pub no_filename: bool,
    /// The name to print for standard input
    #[arg(long, default_value = "(standard input)", value_name = "NAME")]
    pub label: OsString,
    /// Print a zero byte after each file name
    #[arg(short = 'Z', long)]
    pub null: bool,
    /// Colour the output, in the colours of GREP_COLORS
    #[arg(long, alias = "colour", value_name = "WHEN", value_enum, default_value = "never")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "auto", ignore_case = true)]
    pub color: When,
    /// Flush the output after each line
    #[arg(long)]
    pub line_buffered: bool,
}

#[derive(clap::Args)]
pub struct ContextArgs {
    /// Print this many lines after each selected line
    #[arg(short = 'A', long, value_name = "NUM", value_parser = lines)]
    after_context: Option<usize>,
    /// Print this many lines before each selected line
    #[arg(short = 'B', long, value_name = "NUM", value_parser = lines)]
    before_context: Option<usize>,
    /// Print this many lines on both sides; -NUM does the same
    #[arg(short = 'C', long, value_name = "NUM", value_parser = lines)]
    context: Option<usize>,
    /// Print this between groups of lines
    #[arg(long, value_name = "TEXT", default_value = "--")]
    group_separator: OsString,
    /// Print nothing between groups of lines
    #[arg(long, overrides_with = "group_separator")]
    no_group_separator: bool,
}

#[derive(clap::Args)]
pub struct FileArgs {
    /// Search directories, or with no file the current one
    #[arg(short, long)]
    recursive: bool,
    /// The same, and follow all symbolic links
    #[arg(short = 'R', long)]
    pub dereference_recursive: bool,
    /// What to do with a directory
    #[arg(short, long, value_name = "ACTION", value_enum, default_value = "read")]
    #[arg(overrides_with_all = ["recursive", "dereference_recursive"])]
    directories: Directories,
    #[command(flatten)]
    pub filters: FilterArgs,
    /// Search binary files as text
    #[arg(short = 'a', long, overrides_with_all = ["skip_binary", "binary_files"])]
    text: bool,
    /// Skip binary files
    #[arg(short = 'I', overrides_with = "binary_files")]
    skip_binary: bool,
    /// What to do with a file that holds a zero byte
    #[arg(long, value_name = "TYPE", value_enum, default_value = "binary")]
    binary_files: BinaryFiles,
    /// Say nothing about files that cannot be read
    #[arg(short = 's', long)]
    pub no_messages: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum When {
    #[value(aliases = ["no", "none"])]
    Never,
    #[value(aliases = ["yes", "force"])]
    Always,
    #[value(aliases = ["tty", "if-tty"])]
    Auto,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Directories {
    Read,
    Skip,
    Recurse,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum BinaryFiles {
    Binary,
    Text,
    WithoutMatch,
}

/// What is printed about a file.
#[derive(Clone, Copy, PartialEq)]
pub enum Report {
    Lines,
    Count,
    NameIfSelected,
    NameUnlessSelected,
    Nothing,
}

impl PatternArgs {
    /// The byte that ends a line.
    pub fn terminator(&self) -> u8 {
        if self.null_data { 0 } else { b'\n' }
    }
}

impl OutputArgs {
    pub fn report(&self) -> Report {
        match self {
            OutputArgs { quiet: true, .. } => Report::Nothing,
            OutputArgs { files_with_matches: true, .. } => Report::NameIfSelected,
            OutputArgs { files_without_match: true, .. } => Report::NameUnlessSelected,
            OutputArgs { count: true, .. } => Report::Count,
            _ => Report::Lines,
        }
    }

    /// `u64::MAX` if there is no limit.
    pub fn max_count(&self) -> u64 {
        self.max_count.unwrap_or(u64::MAX)
    }
}

impl ContextArgs {
    pub fn before(&self) -> Option<usize> {
        self.before_context.or(self.context)
    }

    pub fn after(&self) -> Option<usize> {
        self.after_context.or(self.context)
    }

    /// Groups are set apart if any context was asked for, even of no lines.
    pub fn separator(&self) -> Option<&[u8]> {
        let wanted = self.before().or(self.after()).is_some() && !self.no_group_separator;
        wanted.then(|| self.group_separator.as_encoded_bytes())
    }
}

impl FileArgs {
    pub fn directories(&self) -> Directories {
        let recursive = self.recursive || self.dereference_recursive;
        if recursive { Directories::Recurse } else { self.directories }
    }

    pub fn binary_files(&self) -> BinaryFiles {
        match self {
            FileArgs { text: true, .. } => BinaryFiles::Text,
            FileArgs { skip_binary: true, .. } => BinaryFiles::WithoutMatch,
            _ => self.binary_files,
        }
    }
}

/// A number of lines. As in grep, one that is too large to hold is as good as the largest.
fn lines(text: &str) -> Result<usize, &'static str> {
    text.parse().or_else(|error: ParseIntError| match error.kind() {
        IntErrorKind::PosOverflow => Ok(usize::MAX),
        _ => Err("give a number of lines"),
    })
}

/// The value of `-m`, where a negative number sets no limit.
fn most_lines(text: &str) -> Result<u64, &'static str> {
    match text.strip_prefix('-') {
        Some(digits) => lines(digits).map(|count| if count == 0 { 0 } else { u64::MAX }),
        None => lines(text).map(|count| count as u64),
    }
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let (number, unit) = match text.strip_suffix("ms") {
        Some(number) => (number, 1e-3),
        None => (text.strip_suffix('s').unwrap_or(text), 1.0),
    };
    let seconds = number.parse::<f64>().ok().filter(|&number| number > 0.0);
    seconds
        .and_then(|number| Duration::try_from_secs_f64(number * unit).ok())
        .ok_or("give a time above zero, such as 2s, 0.5 or 50ms")
}
