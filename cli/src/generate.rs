//! `pawl man` and `pawl completions`, both drawn from the command line's own definition.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, roman};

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
  mkdir -p ~/.local/share/bash-completion/completions
  pawl completions bash > ~/.local/share/bash-completion/completions/pawl")]
pub struct CompletionArgs {
    /// The shell to complete for
    shell: Shell,
}

pub fn man(args: ManArgs, pawl: Command) -> ExitCode {
    let mut pawl = pawl.disable_help_subcommand(true);
    pawl.build();
    if let Some(directory) = args.directory {
        return match write_pages(&pawl, &directory) {
            Ok(()) => ExitCode::SUCCESS,
            Err(error) => fail(format!("{}: {}", directory.display(), describe(&error))),
        };
    }
    let command = match args.page {
        None => &pawl,
        Some(name) => match pawl.find_subcommand(&name) {
            Some(command) => command,
            None => return fail(format!("there is no command '{name}'")),
        },
    };
    finish(write_page(command, &mut io::stdout()))
}

fn write_pages(pawl: &Command, directory: &Path) -> io::Result<()> {
    fs::create_dir_all(directory)?;
    pawl.get_subcommands().chain([pawl]).try_for_each(|command| {
        let name = Man::new(command.clone()).get_filename();
        write_page(command, &mut File::create(directory.join(name))?)
    })
}

/// The generator's own page lists every flag as its synopsis, and reflows the examples.
fn write_page(command: &Command, out: &mut impl Write) -> io::Result<()> {
    let man = Man::new(command.clone()).source(concat!("pawl ", env!("CARGO_PKG_VERSION")));
    man.render_title(out)?;
    man.render_name_section(out)?;
    let usage = command.clone().render_usage().to_string();
    verbatim("SYNOPSIS", usage.trim_start_matches("Usage:").lines()).to_writer(out)?;
    man.render_options_section(out)?;
    if command.has_subcommands() {
        man.render_subcommands_section(out)?;
    }
    // The help ends with a heading and its examples, and perhaps a paragraph of notes.
    let ending = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let (examples, notes) = ending.split_once("\n\n").unwrap_or((&ending, ""));
    let mut page = verbatim("EXAMPLES", examples.lines().skip(1));
    if !notes.is_empty() {
        page.control("SH", ["NOTES"]).text([roman(notes)]);
    }
    page.to_writer(out)
}

/// A section whose lines are neither joined nor broken.
fn verbatim<'a>(heading: &str, lines: impl Iterator<Item = &'a str>) -> Roff {
    let mut section = Roff::new();
    section.control("SH", [heading]).control("nf", []);
    for line in lines {
        section.text([roman(line.trim_start())]);
    }
    section.control("fi", []);
    section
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
