//! The classic PCRE API of `include/pcre.h`.
//!
//! Its callers release a pattern with `free` and copy it with `memcpy`, so the library never learns
//! when one dies. A pattern is therefore a [`block`] of plain data that says how to compile it,
//! and the compiled form lives in the bounded [`cache`](crate::cache).

mod block;
mod compile;
mod exec;
mod hooks;
mod info;
mod options;
mod study;
mod substring;

use std::ffi::c_int;

use crate::boundary::shield;
use crate::status::{self, Status};

/// The classic API's error codes.
mod error {
    use std::ffi::c_int;

    pub const NO_MATCH: c_int = -1;
    pub const NULL: c_int = -2;
    pub const BAD_OPTION: c_int = -3;
    pub const BAD_MAGIC: c_int = -4;
    pub const NO_MEMORY: c_int = -6;
    pub const NO_SUBSTRING: c_int = -7;
    pub const MATCH_LIMIT: c_int = -8;
    pub const BAD_UTF8: c_int = -10;
    pub const BAD_UTF8_OFFSET: c_int = -11;
    pub const PARTIAL: c_int = -12;
    pub const INTERNAL: c_int = -14;
    pub const BAD_COUNT: c_int = -15;
    pub const DFA_UNSUPPORTED_ITEM: c_int = -16;
    pub const DFA_WORKSPACE_SIZE: c_int = -19;
    pub const RECURSION_LIMIT: c_int = -21;
    pub const BAD_NEWLINE: c_int = -23;
    pub const BAD_OFFSET: c_int = -24;
    pub const SHORT_UTF8: c_int = -25;
    pub const RECURSION_LOOP: c_int = -26;
    pub const DFA_BAD_RESTART: c_int = -30;
    pub const BAD_LENGTH: c_int = -32;
    pub const UNSET: c_int = -33;
}

/// The return value of a classic function whose work is `body`.
#[inline]
fn respond(body: impl FnOnce() -> Result<c_int, c_int>) -> c_int {
    shield(error::INTERNAL, body).unwrap_or_else(|code| code)
}

/// The classic code for a failure of the shared search.
fn classic_code(status: Status) -> c_int {
    match status {
        status::NULL => error::NULL,
        status::BAD_OFFSET => error::BAD_OFFSET,
        status::BAD_UTF_OFFSET => error::BAD_UTF8_OFFSET,
        status::MATCH_LIMIT => error::MATCH_LIMIT,
        status::DEPTH_LIMIT => error::RECURSION_LIMIT,
        status::HEAP_LIMIT | status::NO_MEMORY => error::NO_MEMORY,
        status::RECURSION_LOOP => error::RECURSION_LOOP,
        status::DFA_BAD_RESTART => error::DFA_BAD_RESTART,
        status::DFA_UNSUPPORTED_ITEM => error::DFA_UNSUPPORTED_ITEM,
        status::DFA_WORKSPACE_SIZE => error::DFA_WORKSPACE_SIZE,
        _ => error::INTERNAL,
    }
}
