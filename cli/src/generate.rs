//! `pawl man` and `pawl completions`, both drawn from the command line's own definition.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Command;
use clap_complete::Shell;

use crate::complaint::{check_written, describe, fail};

#[derive(clap::Args)]
#[command(after_help = "Examples:
  pawl man grep | man -l -
  pawl man --directory ~/.local/share/man/man1")]
pub struct ManArgs {
    /// The subcommand to describe [default: pawl itself]
    #[arg(value_name = "COMMAND")]
    page: Option<String>,
    /// Write all the pages into this directory
    #[arg(long, value_name = "DIR", conflicts_with = "page")]
    directory: Option<PathBuf>,
}

#[derive(clap::Args)]
#[command(after_help = "Example:
  pawl completions bash > ~/.local/share/bash-completion/completions/pawl")]
pub struct CompletionArgs {
    /// The shell to complete for
    shell: Shell,
}

pub fn man(args: ManArgs, pawl: Command) -> ExitCode {
    let mut pawl = pawl.disable_help_subcommand(true);
    if let Some(directory) = args.directory {
        let written = std::fs::create_dir_all(&directory)
            .and_then(|()| clap_mangen::generate_to(pawl, &directory));
        return match written {
            Ok(()) => ExitCode::SUCCESS,
            Err(error) => fail(format!("{}: {}", directory.display(), describe(&error))),
        };
    }
    pawl.build();
    let command = match args.page {
        None => pawl,
        Some(name) => match pawl.find_subcommand(&name) {
            Some(command) => command.clone(),
            None => return fail(format!("there is no command '{name}'")),
        },
    };
    finish(clap_mangen::Man::new(command).render(&mut io::stdout()))
}

pub fn completions(args: CompletionArgs, mut pawl: Command) -> ExitCode {
    // The generator panics if it cannot write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut pawl, "pawl", &mut script);
    finish(io::stdout().write_all(&script))
}

fn finish(written: io::Result<()>) -> ExitCode {
    check_written(written).map_or_else(fail, |()| ExitCode::SUCCESS)
}
