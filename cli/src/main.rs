//! The `pawl` command: reads the command line and hands it to a subcommand.

mod batch;
mod check;
mod complaint;
mod explain;
mod generate;
mod grep;
mod rules;
mod text;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

const EXAMPLES: &str = r"Examples:
  pawl grep -no '(?<=rhost=)\S+' auth.log   Search as grep -P does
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

fn main() -> ExitCode {
    match Cli::parse().command {
        Command::Grep(args) => grep::run(&args),
        Command::Explain(args) => explain::run(args),
        Command::Check(args) => check::run(&args),
        Command::Batch(args) => batch::run(args),
        Command::Man(args) => generate::man(args, Cli::command()),
        Command::Completions(args) => generate::completions(args, Cli::command()),
    }
}
