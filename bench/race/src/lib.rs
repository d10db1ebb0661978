//! The benchmark's workloads, peers, clock and reports.
//!
//! This crate does not depend on Pawl, so a change to the library recompiles only the thin
//! adapter in `pawl-bench`, which hands its engine to [`main`].

mod built_in;
mod chart;
mod command;
mod job;
mod measure;
mod memory;
mod peers;
mod report;
mod scaling;
mod table;
mod workload;

pub use command::{Champion, main};
pub use job::{Engine, Job, RuleSet, Spans, Text, prepare};
pub use memory::Footprint;
pub use workload::{Flags, Model, Workload};

/// Anything that stops an engine or the benchmark.
pub type Error = Box<dyn std::error::Error + Send + Sync>;

/// The result of anything that can fail here.
pub type Result<T> = std::result::Result<T, Error>;

/// The name of the engine that the others are compared with.
const PAWL: &str = "pawl";
