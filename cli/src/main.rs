//! The `pawl` command: reads the command line and hands it to a subcommand.

mod batch;
mod check;
mod complaint;
mod explain;
mod generate;
mod grep;
mod invisible;
mod replace;
mod rules;
mod standard;
mod text;
mod witness;

use std::env;
use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

const EXAMPLES: &str = r"Examples:
  pawl grep -no '(?<=rhost=)\S+' auth.log   Search as grep -P does
  pawl replace '(?<=rhost=)\S+' X auth.log  Blank out what matches
  pawl explain '^(\w+\s?)*$'                Is this pattern safe to run?
  pawl check --require-linear spam.rules    Vet a file of rules in CI
  pawl batch < requests.jsonl               Drive the engine from another language";

/// Search with, explain and vet Perl-compatible patterns, safely.
#[derive(Parser)]
#[command(name = "pawl", version, propagate_version = true, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print the lines that match a pattern, as grep -P does
    Grep(Box<grep::Args>),
    /// Copy files with every match replaced, or change them in place
    Replace(Box<replace::Args>),
    /// Say what a pattern is guaranteed to cost, and why
    Explain(explain::Args),
    /// Report the rules of a file that are invalid, too large or not linear
    Check(check::Args),
    /// Answer JSON Lines requests from standard input
    Batch(batch::Args),
    /// Print a manual page
    Man(generate::ManArgs),
    /// Print a shell's completion script
    Completions(generate::CompletionArgs),
}

/// Reads the command line, or exits with help or a complaint.
fn parse() -> Cli {
    let pawl = Cli::command();
    let mut rest = env::args_os();
    let mut words: Vec<OsString> = rest.by_ref().take(2).collect();
    match (&words[..], pawl.find_subcommand("grep")) {
        ([_, name], Some(grep)) if name == "grep" => words.extend(grep::respell(grep, rest)),
        _ => words.extend(rest),
    }
    Cli::from_arg_matches(&pawl.get_matches_from(words)).unwrap_or_else(|error| error.exit())
}

fn main() -> ExitCode {
    match parse().command {
        Command::Grep(args) => grep::run(&args),
        Command::Replace(args) => replace::run(&args),
        Command::Explain(args) => explain::run(args),
        Command::Check(args) => check::run(&args),
        Command::Batch(args) => batch::run(args),
        Command::Man(args) => generate::man(args, Cli::command()),
        Command::Completions(args) => generate::completions(args, Cli::command()),
    }
}
