//! The `pawl` command: reads the command line and hands it to a subcommand.

mod batch;
mod explain;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

const EXAMPLES: &str = r"Examples:
  pawl explain '^(\w+\s?)*$'           Is this pattern safe to run?
  pawl batch < requests.jsonl          Drive the engine from another language";

/// Search with, explain and vet Perl-compatible patterns, safely.
#[derive(Parser)]
#[command(name = "pawl", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Say what a pattern is guaranteed to cost, and why
    Explain(explain::Args),
    /// Answer JSON Lines requests from standard input
    Batch(batch::Args),
}

fn main() -> ExitCode {
    match Cli::parse().command {
        Command::Explain(args) => explain::run(args),
        Command::Batch(args) => batch::run(args),
    }
}
