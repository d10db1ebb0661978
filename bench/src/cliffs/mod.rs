//! Cliffs: searches that PCRE2's interpreter answers quickly, and Pawl slowly or not at all.
//!
//! `named` times the kinds that are known, and `hunt` looks for new ones.

mod case;
mod hunt;
mod mutate;
mod named;
mod subject;

use std::path::PathBuf;

pub use self::case::{CHILD, attempt};
use crate::{Result, built_in, workload};

#[derive(clap::Args)]
pub struct Args {
    /// Hunt among mutations of the patterns in this file of `pawl batch` requests
    /// [default: time the known kinds of cliff]
    corpus: Option<PathBuf>,
    /// Real text to search. The known kinds use the first [default: a generated log]
    #[arg(long, value_name = "FILE")]
    text: Vec<PathBuf>,
    /// Time only the known kinds whose names contain one of these
    #[arg(short, long, value_delimiter = ',', value_name = "TEXT,...", conflicts_with = "corpus")]
    filter: Vec<String>,
    #[command(flatten)]
    hunt: hunt::Args,
}

impl Args {
    pub fn run(&self) -> Result<()> {
        let mut texts: Vec<String> =
            self.text.iter().map(|path| workload::read(path)).collect::<Result<_>>()?;
        if texts.iter().any(String::is_empty) {
            return Err("a file of text is empty".into());
        }
        if texts.is_empty() {
            texts.push(built_in::log());
        }
        match &self.corpus {
            Some(corpus) => self.hunt.run(corpus, &texts),
            None => named::run(&texts[0], &self.filter),
        }
    }
}
