//! Shared by the tests and the fuzzers.
