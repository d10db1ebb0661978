//! Runs the built command as a user would, in a scratch directory.

mod batch;
mod check;
mod explain;
mod files;
mod generate;
#[cfg(unix)]
mod gnu;
mod grep;
mod limits;
mod lists;
mod replace;
mod rules;
mod sandbox;
