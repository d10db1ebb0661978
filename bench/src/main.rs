//! Times Pawl beside its peers.

fn main() {}
