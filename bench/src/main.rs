//! Times Pawl beside its peers. `README.md` gives the method.
//!
//! A `workload` says what to search. `job` turns it into a closure on one of the `engines`, `measure`
//! times those in turns, and `report` and `chart` show the ratios. `scaling` and `memory` measure
//! Pawl alone.
//!
//! Three commands stand apart from the workloads: the `census` of a `corpus` of real patterns, the
//! hunt for `cliffs`, and the lateness of `deadlines`. The last two run each case in a `child`.

mod built_in;
mod census;
mod chart;
mod child;
mod cliffs;
mod command;
mod corpus;
mod deadlines;
mod engines;
mod heap;
mod job;
mod measure;
mod memory;
mod report;
mod scaling;
mod table;
mod workload;

use std::process::ExitCode;

use clap::Parser;

/// Anything that stops an engine or the benchmark.
type Error = Box<dyn std::error::Error + Send + Sync>;

type Result<T, E = Error> = std::result::Result<T, E>;

fn main() -> ExitCode {
    match command::Args::parse().run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("pawl-bench: {error}");
            ExitCode::FAILURE
        }
    }
}
