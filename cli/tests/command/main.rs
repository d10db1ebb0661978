//! Runs the built command as a user would, in a scratch directory.

mod check;
mod files;
mod generate;
mod gnu;
mod grep;
mod limits;
mod sandbox;
