//! The 8-bit PCRE2 API of `include/pcre2.h`.

mod callout;
mod code;
mod config;
mod context;
mod convert;
mod hooks;
mod info;
mod jit;
mod match_data;
mod matching;
mod memory;
mod prefix;
mod serialize;
mod substitute;
mod substring;
